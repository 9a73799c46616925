"""The watch list's warnings and its track record in words."""

from pipelines.results.rows import Row
from pipelines.text.wording import counted

_METHODS = {
    "fleetlife": "The riskiest {flagged:.0%}",
    "any_counter": "The {flagged:.1%} with any counter above zero",
    "age_alone": "The riskiest {flagged:.0%} by model and age alone",
}


def record_sentences(record: list[Row]) -> list[str]:
    """A heading, and a line for each row of the view watch_record. Nothing if no unit failed."""
    by_method = {row["method"]: row for row in record if row["failures"]}
    if "fleetlife" not in by_method:
        return []
    ours = by_method["fleetlife"]
    lines = [
        f"Watch lists at {counted(ours['cutoffs'], 'month-end')}, and the "
        f"{counted(ours['failures'], 'failure')} of the 30 days after them:"
    ]
    for method, subject in _METHODS.items():
        if row := by_method.get(method):
            line = (
                f"  {subject.format(flagged=row['share_flagged'])} held {row['share_caught']:.1%}"
            )
            if row["share_failing"] is not None:
                line += f"; {row['share_failing']:.1%} of them failed"
            if row["observed_to_predicted"] is not None:
                line += f", {row['observed_to_predicted']:.2f} times as many as predicted"
            lines.append(f"{line}.")
    return lines


def is_unweighed(risk: Row) -> bool:
    """Whether a row of unit_risks shows a warning of which its probability takes no account."""
    return bool(risk["has_warning"]) and risk["basis"] != "counters"


def unweighed_warnings(summary: Row) -> int:
    """In a row of watch_summary, the units whose warnings there are too few failures to weigh."""
    return int(summary["units_warning"]) if summary["status"] == "too_few_failures" else 0


def warnings_sentence(summaries: list[Row]) -> str:
    """Word the fleet's row among those of watch_summary, if any unit shows a warning."""
    count = sum(row["units_warning"] for row in summaries if row["component"] is None)
    if not count:
        return ""
    return (
        f"The counters of {counted(count, 'unit')} show a warning; see `fleetlife show unit_risks`."
    )
