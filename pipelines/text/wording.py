"""Numbers and codes as a reader wants them."""

import math
from collections.abc import Iterator
from typing import Any

Row = dict[str, Any]

_PHRASES = {
    "infant_mortality": "Infant mortality",
    "wear_out": "Wear-out",
    "constant_not_rejected": "Constant not rejected",
    "worse_than_rating": "Worse",
    "consistent_with_rating": "Consistent",
    "better_than_rating": "Better",
    "no_finite_maximum": "No finite fit",
    "above_rating": "Above its rating",
    "longer_than_history": "Longer than the history",
    "constant_afr": "Constant AFR (baseline)",
    "fleetlife": "fleetlife",
}
NOTHING = "–"


def phrase(code: str | None) -> str:
    """A status, phase or verdict in words."""
    return NOTHING if not code else _PHRASES.get(code, code.replace("_", " ").capitalize())


def percent(fraction: float | None) -> str:
    """A rate, to about three digits."""
    if fraction is None:
        return NOTHING
    if 0 < fraction < 0.001:
        return f"{fraction * 100:.2g}%"
    places = 0 if fraction >= 1 or not fraction else 3 if fraction < 0.005 else 2
    return f"{fraction * 100:,.{places}f}%"


def number(value: float | None) -> str:
    """A count in full, and an estimate to three digits."""
    if value is None:
        return NOTHING
    if isinstance(value, int) or not value:
        return f"{value:,.0f}"
    if not math.isfinite(value):
        return "∞"
    if not 1e-3 <= abs(value) < 1e10:
        return f"{value:.2g}"
    return f"{float(f'{value:.3g}'):,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def decimals(value: float | None) -> str:
    """A shape or an activation energy."""
    return NOTHING if value is None else f"{value:,.2f}"


def hours(value: float | None) -> str:
    """An age or an MTBF."""
    if value is None:
        return NOTHING
    return (
        "under 1 h"
        if 0 < value < 1
        else f"{number(round(value) if value < 1000 else float(value))}\u00a0h"
    )


def chance(probability: float | None) -> str:
    """A probability that is never rounded to a certainty."""
    if probability is None:
        return NOTHING
    return (
        "under 0.1%"
        if probability < 0.001
        else "over 99.9%"
        if probability > 0.999
        else f"{probability:.1%}"
    )


def nines(share_down: float) -> str:
    """An availability or a reliability from its complement, with the digits after its nines."""
    if share_down < 1e-13:
        return f"1 − {share_down:.2g}" if share_down else "100%"
    return f"{100 * (1 - share_down):.{max(2, -math.floor(math.log10(share_down)))}f}%"


def duration(length_hours: float) -> str:
    """Downtime in the unit that suits it."""
    for size, unit in ((1.0, "h"), (1 / 60, "min")):
        if length_hours >= size:
            return f"{number(length_hours / size)} {unit}"
    return f"{number(length_hours * 3600)} s"


def counted(count: int, noun: str) -> str:
    """ "1 failure", "2 failures"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: list[str], most: int = 4) -> str:
    """ "A, B and C", or "A, B, C, D and 5 more"."""
    shown = names if len(names) <= most else [*names[:most], f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def rate_sentence(row: Row) -> str:
    """From a row of fleet_summary or component_summary."""
    seen = f"{counted(row['units'], 'unit')} ran for {counted(row['unit_days'], 'unit-day')}"
    if not row["failures"]:
        return f"{seen} with no failure, so the AFR is below {percent(row['afr_upper'])}."
    return (
        f"{seen} and had {counted(row['failures'], 'failure')}: an AFR of {percent(row['afr'])} "
        f"({percent(row['afr_lower'])} to {percent(row['afr_upper'])}), or one failure in "
        f"{hours(row['mtbf_hours'])}."
    )


def cautions(quality: list[Row]) -> Iterator[str]:
    """What a reader must know before trusting any number, from the rows of data_quality."""
    if unaged := [row["source"] for row in quality if row["reason"] == "age_from_first_sight"]:
        yield (
            f"The log has no hours for {listed(unaged)}: age counts from first sight, not from new."
        )
    if rejected := [row for row in quality if row["reason"] == "file_rejected"]:
        yield f"{counted(len(rejected), 'file')} could not be loaded; see data_quality."
    for row in quality:
        if row["reason"] == "log_ends_thin":
            yield (
                f"The log ends thin ({row['example']}). Forecasts "
                "and spares cover only those units."
            )
