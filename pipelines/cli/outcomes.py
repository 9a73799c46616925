"""How the outcome of each step is printed, and the exit code that follows from it."""

from typing import TYPE_CHECKING

import typer

from pipelines.cli.options import Format
from pipelines.cli.output import note, print_record, print_rows, say
from pipelines.errors import ExitCode
from pipelines.results.rows import Row
from pipelines.text.watch import record_sentences

if TYPE_CHECKING:
    from pipelines.analysis.backtest import BacktestSummary
    from pipelines.analysis.step import AnalysisSummary
    from pipelines.ingest.step import IngestSummary


def tell_ingest(summary: "IngestSummary", form: Format) -> Row:
    """Print the remarks, and in a table the counts. Returns the record for other formats."""
    for remark in summary.remarks:
        note(remark)
    for name, cause in summary.rejected.items():
        note(f"rejected: {name}: {cause}")
    if form is Format.TABLE:
        say(str(summary))
    counts = {key: value for key, value in vars(summary).items() if isinstance(value, int)}
    return counts | {"files_rejected": len(summary.rejected), "rejected": summary.rejected}


def tell_analysis(summary: "AnalysisSummary", form: Format) -> Row:
    """In a table, print the fleet's rate and the alerts. Returns the record for other formats."""
    from pipelines.text.wording import counted, excess_sentence, rate_sentence

    if form is Format.TABLE:
        origin = summary.fleet["data_origin"].replace("_", " ")
        label = "" if origin == "field" else f" ({origin} data)"
        say(
            f"Run {summary.run_id}, as of {summary.fleet['as_of']}{label}: "
            f"{counted(summary.fleet['components'], 'component')}."
        )
        say(rate_sentence(summary.fleet))
        if summary.cadence and not any(summary.cadence in each for each in summary.cautions):
            say(summary.cadence)
        for caution in summary.cautions:
            say(caution)
        for alert in summary.alerts:
            say(
                f"{'New alert' if alert['is_new'] else 'Alert'}, "
                f"{alert['component']}: {alert['message']} {excess_sentence(alert)}"
            )
    return {
        "run_id": summary.run_id,
        **summary.fleet,
        "cautions": summary.cautions,
        "alerts": summary.alerts,
        "cadence": summary.cadence,
    }


def tell_backtest(summary: "BacktestSummary", form: Format) -> None:
    """Print the scores of both methods."""
    note(f"Cutoffs: {summary.computed:,} worked out, {summary.reused:,} unchanged.")
    if not summary.scores:
        note(
            "Nothing to score: that takes 30 days of history before a month's end, the "
            "horizon after it, and a component with 100 units in service."
        )
    if summary.scores or form is not Format.TABLE:
        print_rows(summary.scores, form)
    for horizon_days, records in summary.alerts.items():
        for record in records:
            tell = say if form is Format.TABLE else note
            tell(f"Alerts of {record.kind}, over the next {horizon_days} days: {record}.")
    for line in record_sentences(summary.watch):
        (say if form is Format.TABLE else note)(line)


def finish(record: Row, form: Format, *, fail_on_alert: bool = False) -> None:
    """Print the record unless it was told in words, and exit with the code that it calls for."""
    if form is not Format.TABLE:
        print_record(record, form)
    if fail_on_alert and record.get("alerts"):
        raise typer.Exit(ExitCode.ALERT)
    if record.get("files_rejected"):
        raise typer.Exit(ExitCode.FILE_REJECTED)
