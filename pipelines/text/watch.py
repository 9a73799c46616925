"""The watch list's track record in words."""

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
