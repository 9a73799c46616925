"""The command that looks for dead feeds, for those who call the single steps."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from pipelines.cli import options
from pipelines.cli.options import FailOnAlert, Flags, Format, OutputFormat, with_settings
from pipelines.cli.output import note, print_rows
from pipelines.errors import ExitCode
from pipelines.settings import Settings

if TYPE_CHECKING:
    from pipelines.feeds.step import FeedSummary

FEEDS: Flags = {"feed_delay_days": "N", "site_attribute": "HEADER", "closed_feeds": "PATTERN..."}

_COLUMNS = ("feed", "site", "status", "newest_date", "due_date", "step_days")


@with_settings(options.STORE, FEEDS, {"cadence_days": "N", "lock_wait_seconds": "N"})
def feeds(
    settings: Settings, fail_on_alert: FailOnAlert = False, form: OutputFormat = Format.TABLE
) -> None:
    """Say whether data have stopped arriving. Call it between analyze and report.

    Example: fleetlife feeds --closed-feeds old-site --fail-on-alert
    """
    from pipelines.feeds.step import check_feeds

    summary = check_feeds(settings)
    print_rows([asdict(each) for each in summary.verdicts], form, _COLUMNS)
    tell_feeds(summary)
    if fail_on_alert and summary.late:
        raise typer.Exit(ExitCode.ALERT)


def tell_feeds(summary: "FeedSummary") -> None:
    """Print the late feeds to standard error, which cron sends on."""
    for verdict in summary.late:
        note(verdict.sentence)
