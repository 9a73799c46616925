"""The estimates in a flat row: where their bounds are, and which of them cannot be leant on."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pipelines.results.rows import Row, bound_names
from pipelines.text.wording import is_vague

POOR_FIT = "!"

# The bounds that are not named after their estimate.
_OTHER_BOUNDS = {
    **dict.fromkeys(("expected", "availability", "mcf", "value"), ("lower", "upper")),
    "hazard_ratio": ("ratio_lower", "ratio_upper"),
    "activation_energy_ev": ("ea_lower", "ea_upper"),
}
_OTHER_FLAGS = {"expected": "forecast_extrapolated", "replacement_age_hours": "extrapolated"}
_AGES = r"b[\d.]+|\w*scale|mean_life|median|\w*mttf|useful_life_from|wearout_from"
_FITTED = re.compile(
    rf"({_AGES}|\w*shape|mu|sigma|threshold|fraction|survival_at_.+|expected|constant_afr"
    r"|share_returned_in_warranty|chi_square_mtbf)(_hours)?"
)
_POSITIVE = re.compile(rf"(.+\.)?({_AGES}|\w*mtbf|\w*shape|sigma|hazard_ratio|factor)(_hours)?")
_RATED = re.compile(r"(handbook|arrhenius)_\w+|ratio|expected_failures|probability_meets_rating")


@dataclass(frozen=True)
class RowEstimate:
    """A value with the bounds that its row gives it."""

    value: float
    lower: float
    upper: float


def named_bounds(name: str, row: Row) -> tuple[str, str] | None:
    """Find the bounds that are named after a column, or after its group as in `a_lower.b`."""
    group, dot, key = name.rpartition(".")
    of_group = f"{group}_lower{dot}{key}", f"{group}_upper{dot}{key}"
    for lower, upper in (bound_names(name), of_group):
        if lower in row and upper in row:
            return lower, upper
    return None


def bounds_of(name: str, row: Row) -> tuple[str, str] | None:
    """Find the columns of an estimate's bounds, whatever they are called."""
    other = _OTHER_BOUNDS.get(name)
    return named_bounds(name, row) or (other if other and row.keys() >= set(other) else None)


def estimate_in(name: str, row: Row) -> RowEstimate | None:
    """Give a column with its bounds, if it has a value and a bound. A null bound is no limit."""
    keys = bounds_of(name, row)
    if keys is None or row.get(name) is None:
        return None
    lower, upper = (None if row[key] is None or math.isnan(row[key]) else row[key] for key in keys)
    if lower is None and upper is None:
        return None
    return RowEstimate(
        row[name], -math.inf if lower is None else lower, math.inf if upper is None else upper
    )


def extrapolation_flag(name: str) -> str:
    """Name the column that says whether this one lies far outside the ages observed."""
    return _OTHER_FLAGS.get(name, f"{name.removesuffix('_hours')}_extrapolated")


def is_from_poor_fit(name: str, row: Row) -> bool:
    """Whether the column comes from a model that the row's own test rejects."""
    return row.get("goodness") == "poor" and _FITTED.fullmatch(name) is not None


def is_too_uncertain(name: str, row: Row) -> bool:
    """Whether the column is a life, a shape or a ratio whose bounds leave it meaningless."""
    estimate = estimate_in(name, row) if _POSITIVE.fullmatch(name) else None
    return estimate is not None and is_vague(estimate)


def unknown_shapes(row: Row) -> list[str]:
    """Find the shapes that the data leave open. A fit that has any is no basis for a choice."""
    return [name for name in row if name.endswith("shape") and is_too_uncertain(name, row)]


def _is_extrapolated(name: str, row: Row) -> bool:
    return bool(row.get(extrapolation_flag(name)))


def _rests_on_no_rating(name: str, row: Row) -> bool:
    return bool(row.get("rating_assumed")) and _RATED.fullmatch(name) is not None


_MARKS: dict[str, tuple[Callable[[str, Row], bool], str]] = {
    POOR_FIT: (is_from_poor_fit, "The model fits poorly: do not lean on this."),
    "?": (is_too_uncertain, "The bounds are too wide to act on."),
    "*": (_is_extrapolated, "Extrapolated, far outside the ages observed."),
    "~": (_rests_on_no_rating, "No rating: this is for a generic disk."),
}


def marks_on(name: str, row: Row) -> str:
    """Give the signs that warn a reader of this column's value."""
    if row.get(name) is None:
        return ""
    return "".join(sign for sign, (applies, _) in _MARKS.items() if applies(name, row))


def legend(names: Iterable[str], rows: Iterable[Row]) -> list[str]:
    """Explain each sign that these columns of these rows carry."""
    columns = list(names)
    used = "".join(marks_on(name, row) for row in rows for name in columns)
    return [f"{sign} {meaning}" for sign, (_, meaning) in _MARKS.items() if sign in used]


def bounds_level(row: Row) -> str:
    """Word how sure the row's bounds are."""
    level = f"{100 * (row.get('confidence') or 0.95):.10g}%"
    if row.get("bounds") == "one-sided":
        return f"one-sided {level} bounds, each of which holds alone"
    return f"{level} bounds"
