"""What `fit --covariate` prints."""

from collections.abc import Sequence

from pipelines.cli.options import Format
from pipelines.cli.output import note, plain_errors, print_rows, say
from pipelines.lifetimes.comparisons import covariate_rows
from pipelines.lifetimes.table import Lifetimes

_REMARKS = {
    "reason": "no ratio, as {}.",
    "confounded_with": "the data cannot tell it from {}.",
    "change_with_age": "hazards are not proportional. The ratio is {}.",
}


def print_hazard_ratios(lifetimes: Lifetimes, covariates: Sequence[str], form: Format) -> None:
    """On screen, the remarks on each ratio follow the table."""
    with plain_errors(f"{lifetimes.table.path}: "):
        rows, remarks = covariate_rows(lifetimes, covariates)
    for remark in remarks:
        note(f"{lifetimes.table.path.name}: {remark}")
    if form is not Format.TABLE:
        print_rows(rows, form)
        return
    filled = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    print_rows(rows, form, [name for name in filled if name not in _REMARKS])
    say("")
    for row in rows:
        subject = " ".join(filter(None, map(row.get, ("group", "mode", "factor", "level"))))
        for name, words in _REMARKS.items():
            if row[name]:
                say(f"{subject}: {words.format(row[name])}")
    say("Ratios compare units of the same age. Each is an association, not proof of a cause.")
