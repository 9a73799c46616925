"""What `fleetlife fit` prints: a verdict, and then one fit or a table that compares several."""

import math
import re
from collections.abc import Sequence

from pipelines.cli.options import Format
from pipelines.cli.output import (
    note,
    plain_errors,
    print_record,
    print_rows,
    print_summary,
    tell,
    terminal_width,
)
from pipelines.cli.screen import Focus
from pipelines.lifetimes.answers import Answers
from pipelines.lifetimes.comparisons import covariate_rows, crossing_sentence
from pipelines.lifetimes.fit_rows import PARAMETERS
from pipelines.lifetimes.hazard_rows import near_misses_sentence
from pipelines.lifetimes.table import Lifetimes
from pipelines.lifetimes.verdicts import models_notes
from pipelines.results.rows import Row
from pipelines.text.cells import worded_cell
from pipelines.text.estimates import bounds_of
from pipelines.text.export import column_names
from pipelines.text.wording import listed

_ASKED = re.compile(r"(b[\d.]+|survival_at_[\d.e+-]+)(_lower_one_sided)?|expected")
_MOST_CAUTIONS = 8
_RATIO_REMARKS = {
    "reason": "no ratio, as {}.",
    "confounded_with": "the data cannot tell it from {}.",
    "change_with_age": "hazards are not proportional. The ratio is {}.",
}


def print_fits(answers: Answers, form: Format) -> None:
    """A pipe gets every fit in full after the comparison."""
    rows = answers.rows
    if form is not Format.TABLE:
        print_rows([row | answers.comparison for row in rows], form)
        return
    tell(*answers.verdicts)
    if len(rows) > 1:
        tell("")
        _print_comparison(answers)
    elif rows[0].get("goodness") == "poor":
        tell("--model all tries the other models.")
    if len(rows) == 1 or not terminal_width():
        for row in rows:
            tell("")
            print_record(row, form)


def print_hazard_ratios(lifetimes: Lifetimes, covariates: Sequence[str], form: Format) -> None:
    """In a table, the findings come first, and the remarks on each ratio follow."""
    with plain_errors(f"{lifetimes.table.path}: "):
        rows, crossings, remarks = covariate_rows(lifetimes, covariates)
    for remark in remarks:
        note(f"{lifetimes.table.path.name}: {remark}")
    cautions = [
        f"{_subject(each, ('group', 'mode', 'factor'))}: {crossing_sentence(each)}"
        for each in crossings
    ]
    if form is not Format.TABLE:
        print_rows(rows, form)
        for caution in cautions:
            note(caution)
        return
    verdict = "No covariate is shown to change the failure rate."
    if factors := list(dict.fromkeys(row["factor"] for row in rows if row["is_finding"])):
        verdict = f"The failure rate differs with {listed(factors)}."
    elif factors := list(dict.fromkeys(each["factor"] for each in crossings)):
        verdict = f"The failure rate differs with {listed(factors)}, but not by a steady ratio."
    tell(*filter(None, [verdict, *cautions, near_misses_sentence(rows)]), "")
    filled = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    focus = Focus(
        columns=("group", "mode", "factor", "level", "hazard_ratio", "reference_level", "p_value"),
        rank=lambda row: not row["is_finding"],
    )
    print_rows(rows, form, [name for name in filled if name not in _RATIO_REMARKS], focus)
    tell("")
    for row in rows:
        for name, words in _RATIO_REMARKS.items():
            if row[name]:
                subject = _subject(row, ("group", "mode", "factor", "level"))
                tell(f"{subject}: {words.format(row[name])}")
    tell("Ratios compare units of the same age. Each is an association, not proof of a cause.")


def _print_comparison(answers: Answers) -> None:
    request, rows = answers.request, answers.compared_rows
    asked = [name for name in column_names(rows) if _ASKED.fullmatch(name)]
    # B10 is always given, so it yields its room to what the user asked for.
    usual = [name for name in asked if name.removesuffix("_lower_one_sided") == "b10"]
    extra = [name for name in asked if name not in usual]
    labels = ["group"] if answers.comparison else []
    if request.by_mode:
        labels.append("mode")
    rank, order = None, []
    if request.model == "all":
        labels.append("model")
        rows = [row | {"parameters": _parameters(row)} for row in rows]
        leading, others = [*labels, "aic_gap", *extra, *usual, "goodness"], ["parameters"]
        order.append("The lowest AIC comes first, and aic_gap is the distance from it.")
    else:
        first, *rest = PARAMETERS.get(request.model, ("shape", "scale"))
        leading = [*labels, "failures", *usual, first]
        if extra:
            leading = [*labels, *extra, *usual, first, "failures"]
        others = [*rest, "survivors", "phase", "goodness", "r_squared"]
        if len(labels) == 1 and any(row["b10"] for row in rows if "b10" in row):
            rank = _by_b10
            order.append("The shortest B10 life comes first.")
    if answers.unit.name:
        order.append(f"Ages are in {answers.unit.name}.")
    focus = Focus(
        columns=leading,
        rank=rank,
        order=" ".join(order),
        nulls={"mode": "(all modes)"},
        advice="A pipe or --format csv has every fit in full.",
    )
    print_summary(rows, _with_their_bounds([*leading, *others], rows), focus)
    if request.model == "all":
        tell(*models_notes(rows))

    cautions = [f"{_subject(row, labels)}: {row['reason']}." for row in rows if row["reason"]]
    tell(*cautions[:_MOST_CAUTIONS])
    if len(cautions) > _MOST_CAUTIONS:
        tell(f"--format csv has the reasons of {len(cautions) - _MOST_CAUTIONS:,} more.")


def _with_their_bounds(names: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """Those of the columns that have a value, and the columns of their bounds."""
    present = dict.fromkeys(column_names(rows))
    filled = [name for name in names if any(row.get(name) is not None for row in rows)]
    return [*filled, *(key for name in filled for key in bounds_of(name, present) or ())]


def _by_b10(row: Row) -> tuple[bool, float]:
    return row["model"] == "competing-risks", row.get("b10") or math.inf


def _parameters(row: Row) -> str | None:
    names = [name for name in PARAMETERS[row["model"]] if row[name] is not None]
    return ", ".join(f"{n} {worded_cell(n, row[n], is_brief=True)}" for n in names) or None


def _subject(row: Row, labels: Sequence[str]) -> str:
    return " ".join(filter(None, map(row.get, labels))) or "All modes"
