"""The single steps, which never import Prefect."""

from typing import Annotated

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import FailOnAlert, Format, OutputFormat, with_settings
from pipelines.cli.outcomes import finish, tell_analysis, tell_backtest, tell_ingest
from pipelines.cli.output import note, print_rows, say
from pipelines.cli.progress import with_progress
from pipelines.parallel.tuning import importing
from pipelines.settings import Settings

Sources = Annotated[
    list[str] | None,
    Argument(help="Files, folders, globs, zips or URLs. Default: the sources in fleetlife.toml."),
]


@with_settings(options.STORE, options.WRITING, options.LOGS, options.TABLES)
def ingest(
    settings: Settings,
    sources: Sources = None,
    reread: Annotated[
        bool, Option("--reread", help="Load unchanged and withdrawn files too.")
    ] = False,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Load snapshots, service records, registers, events or counts into the store.

    Example: fleetlife ingest data_2013.zip 'logs/*.csv.gz'
    """
    with importing():
        from pipelines.ingest import step

    summary = step.ingest(sources or [], settings, with_progress(), reread=reread)
    finish(tell_ingest(summary, form), form)


@with_settings(options.STORE, options.WRITING, options.FLEET, options.ANALYSIS, options.TABLES)
def analyze(
    settings: Settings, fail_on_alert: FailOnAlert = False, form: OutputFormat = Format.TABLE
) -> None:
    """Fit, compare and forecast every component, as a new run.

    Example: fleetlife analyze --as-of 2013-10-31 --handbook ratings.csv
    """
    from pipelines.analysis import step

    summary = step.analyze(settings, with_progress())
    finish(tell_analysis(summary, form, settings), form, fail_on_alert=fail_on_alert)


@with_settings(options.STORE, options.WRITING, options.FLEET, options.ALERTS)
def backtest(
    settings: Settings,
    horizon_days: Annotated[int | None, Option(min=1, max=3660, help="Default: 30.")] = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Score past forecasts against what happened, beside a constant AFR.

    Example: fleetlife backtest --horizon-days 90
    """
    from pipelines.analysis import backtest as step

    if horizon_days:
        settings = settings.model_copy(update={"backtest_horizon_days": horizon_days})
    tell_backtest(step.backtest(settings, with_progress()), form)


@with_settings(options.STORE)
def report(settings: Settings, form: OutputFormat = Format.TABLE) -> None:
    """Publish the newest run as static pages, with every table as CSV and JSON.

    Example: fleetlife report --workspace fleetlife-data
    """
    from pipelines.report.step import publish

    page = publish(settings, with_progress())
    if form is Format.TABLE:
        say(f"Report: {page}")
    finish({"report": page}, form)


@with_settings(options.STORE, options.WRITING)
def withdraw(
    settings: Settings,
    sources: Annotated[list[str], Argument(help="Files, folders, zips, globs or BOOK::SHEET.")],
    form: OutputFormat = Format.TABLE,
) -> None:
    """Take sources out of the store. Later runs skip them until `ingest --reread`.

    Example: fleetlife withdraw logs/2024-03-01.csv
    """
    from pipelines.ingest import step

    print_rows([{"withdrawn": name} for name in step.withdraw(sources, settings)], form)
    note("Run `fleetlife analyze` to bring the results up to date.")
