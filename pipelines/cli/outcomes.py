"""How the outcome of each step is printed, and the exit code that follows from it."""

from typing import TYPE_CHECKING

import typer

from pipelines.cli.options import Format
from pipelines.cli.output import note, print_record, print_rows, tell, terminal_width
from pipelines.errors import ExitCode
from pipelines.results.factors import FactorEffectRow
from pipelines.results.rows import Row
from pipelines.settings import Settings
from pipelines.text import decisions
from pipelines.text.watch import record_sentences, warnings_sentence
from pipelines.text.wording import REPAIR_SPARES, counted, rate_sentence

if TYPE_CHECKING:
    from pipelines.analysis.backtest import BacktestSummary
    from pipelines.analysis.step import AnalysisSummary
    from pipelines.ingest.step import IngestSummary

_MOST_ALERTS_ON_SCREEN = 5


def tell_ingest(summary: "IngestSummary", form: Format) -> Row:
    """Print the remarks, and in a table the counts. Returns the record for other formats."""
    for remark in summary.remarks:
        note(remark)
    for name, cause in summary.rejected.items():
        note(f"rejected: {name}: {cause}")
    if form is Format.TABLE:
        tell(str(summary))
    counts = {key: value for key, value in vars(summary).items() if isinstance(value, int)}
    return counts | {"files_rejected": len(summary.rejected), "rejected": summary.rejected}


def tell_analysis(
    summary: "AnalysisSummary", form: Format, settings: Settings | None = None
) -> Row:
    """In a table, print what to do, and then why. Returns the record for other formats.

    `settings` name the store, from which the forecast and the spares are read.
    """
    if form is Format.TABLE:
        tell(*_decisions(summary, settings))
        for paragraph in (*summary.cautions, *_alerts(summary)):
            tell("", paragraph)
        tell("", _basis(summary))
    return {
        "run_id": summary.run_id,
        **summary.fleet,
        "cautions": summary.cautions,
        "alerts": summary.alerts,
        "cadence": summary.cadence,
    }


def _decisions(summary: "AnalysisSummary", settings: Settings | None) -> list[str]:
    from pipelines.store.access import reading
    from pipelines.store.views import VIEWS, read_typed

    sentences = [decisions.action_sentence(summary.alerts, summary.fleet["components"])]
    if (origin := summary.fleet["data_origin"]) != "field":
        sentences[0] += f" These data are {origin.replace('_', ' ')}."
    if settings:
        with reading(settings) as connection:
            sentences.append(decisions.forecast_sentence(VIEWS["forecasts"].read(connection)))
            stock = decisions.stock_sentence(VIEWS["spares"].read(connection))
            is_repaired = stock and VIEWS["repair_trends"].read(connection)
            sentences.append(f"{stock} {REPAIR_SPARES}" if is_repaired else stock)
            sentences.append(warnings_sentence(VIEWS["watch_summary"].read(connection)))
            sentences.append(decisions.cause_sentence(read_typed(connection, FactorEffectRow)))
    return list(filter(None, sentences))


def _alerts(summary: "AnalysisSummary") -> list[str]:
    """On a terminal, a long list would push the decisions off the screen."""
    shown = summary.alerts[: _MOST_ALERTS_ON_SCREEN if terminal_width() else None]
    sentences = [decisions.alert_sentence(alert) for alert in shown]
    if rest := len(summary.alerts) - len(shown):
        sentences.append(f"`fleetlife show alerts` has {counted(rest, 'lesser alert')} too.")
    return sentences


def _basis(summary: "AnalysisSummary") -> str:
    fleet = summary.fleet
    words = (
        f"Run {summary.run_id}, as of {fleet['as_of']}: "
        f"{counted(fleet['components'], 'component')}. {rate_sentence(fleet)}"
    )
    if summary.cadence and not any(summary.cadence in each for each in summary.cautions):
        words += f" {summary.cadence}"
    return words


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
    remark = tell if form is Format.TABLE else note
    for horizon_days, records in summary.alerts.items():
        for record in records:
            remark(f"Alerts of {record.kind}, over the next {horizon_days} days: {record}.")
    for line in record_sentences(summary.watch):
        remark(line)


def finish(record: Row, form: Format, *, fail_on_alert: bool = False) -> None:
    """Print the record unless it was told in words, and exit with the code that it calls for."""
    if form is not Format.TABLE:
        print_record(record, form)
    if fail_on_alert and record.get("alerts"):
        raise typer.Exit(ExitCode.ALERT)
    if record.get("files_rejected"):
        raise typer.Exit(ExitCode.FILE_REJECTED)
