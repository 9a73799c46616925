"""Numbers and codes as a reader wants them."""

import math

from pipelines.results.rows import Bounded, Row

_PHRASES = {
    "infant_mortality": "Infant mortality",
    "wear_out": "Wear-out",
    "constant_not_rejected": "No trend shown",
    "worse_than_rating": "Worse",
    "consistent_with_rating": "Consistent",
    "better_than_rating": "Better",
    "no_finite_maximum": "No finite fit",
    "above_rating": "Above its rating",
    "worse_than_peers": "Worse than its peers",
    "unrated": "No rating",
    "longer_than_history": "Longer than the log",
    "constant_afr": "Constant AFR (baseline)",
    "fleetlife": "fleetlife",
}
_NORMS = {
    "rate_jump": "its earlier",
    "wear_out": "its younger units'",
    "above_rating": "the rated",
    "worse_than_peers": "its peers'",
}
NOTHING = "–"
REPAIR_SPARES = "Where units are repaired, a spare is whatever one failure uses up."
_HOURS_IN_YEAR = 8760
# Bounds that are further apart than this factor leave the estimate between them meaningless.
_WIDEST_USEFUL = 50
_MOST_NINES_SPELT = 9


def phrase(code: str | None) -> str:
    """Put a status, phase or verdict in words."""
    return NOTHING if not code else _PHRASES.get(code, code.replace("_", " ").capitalize())


def percent(fraction: float | None) -> str:
    """Write a rate to about three digits."""
    if fraction is None:
        return NOTHING
    if 0 < fraction < 0.001:
        return f"{fraction * 100:.2g}%"
    if fraction >= 1 or fraction == 0:
        places = 0
    elif fraction < 0.005:
        places = 3
    else:
        places = 2
    return f"{fraction * 100:,.{places}f}%"


def number(value: float | None) -> str:
    """Write a count in full, and an estimate to three digits."""
    if value is None:
        return NOTHING
    if isinstance(value, int) or not value:
        return f"{value:,.0f}"
    if not math.isfinite(value):
        return "∞"
    if not 1e-3 <= abs(value) < 1e10:
        return f"{value:.2g}"
    rounded = float(f"{value:.3g}")
    places = max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{rounded:,.{places}f}"


def about(expected: float) -> str:
    """Write an expected count no more finely than anybody could act on."""
    if expected >= 10:
        return number(round(expected) if expected < 1000 else expected)
    return f"{expected:.1f}" if expected >= 0.05 else "under 0.1"


def times(ratio: float) -> str:
    """Write a ratio to two digits."""
    return f"{float(f'{ratio:.2g}'):,g}×"


def decimals(value: float | None) -> str:
    """Write a shape or an activation energy to two places."""
    return NOTHING if value is None else f"{value:,.2f}"


def hours(value: float | None) -> str:
    """Write an age or an MTBF with its unit."""
    if value is None:
        return NOTHING
    if 0 < value < 1:
        return "under 1 h"
    shown = round(value) if value < 1000 else float(value)
    return f"{number(shown)}\u00a0h"


def years(age_hours: float) -> str:
    """Write hours as years, or as days if that would be a small fraction."""
    if age_hours < _HOURS_IN_YEAR / 4:
        return counted(round(age_hours / 24), "day").replace(" ", "\u00a0")
    amount = age_hours / _HOURS_IN_YEAR
    return f"{amount:.1f}\u00a0years" if amount < 100 else f"{number(amount)}\u00a0years"


def age(value: float | None) -> str:
    """Write an age in hours and in years, as in "10,900 h (1.2 years)"."""
    if value is None or not 48 <= value < math.inf:
        return hours(value)
    return f"{hours(value)} ({years(value)})"


def is_vague(estimate: Bounded) -> bool:
    """Whether the bounds of a positive amount are too far apart for its estimate to be quoted."""
    return estimate.upper > _WIDEST_USEFUL * estimate.lower


def capacity(size_bytes: int | None) -> str:
    """Write a drive's size as it is sold, or nothing if it is not known."""
    if not size_bytes:
        return ""
    size, unit = (1e12, "TB") if size_bytes >= 0.9995e12 else (1e9, "GB")
    return f"{size_bytes / size:.3g}\u00a0{unit}"


def chance(probability: float | None) -> str:
    """Write a probability, never rounding it to a certainty."""
    if probability is None:
        return NOTHING
    if probability < 0.001:
        return "under 0.1%"
    if probability > 0.999:
        return "over 99.9%"
    return f"{probability:.1%}"


def nines(share_down: float) -> str:
    """Write an availability or reliability from its complement, with the digits after its nines."""
    if share_down <= 0:
        return "100%"
    if share_down < 10**-_MOST_NINES_SPELT:
        return f"{math.floor(-math.log10(share_down))}\u00a0nines"
    return f"{100 * (1 - share_down):.{max(2, -math.floor(math.log10(share_down)))}f}%"


def duration(length_hours: float) -> str:
    """Write downtime in the unit that suits it."""
    for size, unit in ((1.0, "h"), (1 / 60, "min")):
        if length_hours >= size:
            return f"{number(length_hours / size)} {unit}"
    return f"{number(length_hours * 3600)} s"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, as in "1 failure" or "2 failures"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: list[str], most: int = 4) -> str:
    """Join names as "A, B and C", or as "A, B, C, D and 5 more"."""
    shown = names if len(names) <= most else [*names[:most], f"{len(names) - most} more"]
    if len(shown) == 1:
        return shown[0]
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def excess_sentence(alert: Row) -> str:
    """Word what is at stake in a flat row of alerts. Runs of format 0001 did not work it out."""
    excess = alert["excess_failures"]
    if excess is None:
        return ""
    amount = counted(round(excess), "failure") if excess >= 1 else "1 failure"
    return (
        f"The next 90 days should bring {'about' if excess >= 1 else 'under'} {amount} "
        f"more than at {_NORMS[alert['kind']]} AFR of {percent(alert['norm_afr'])}."
    )


def rate_sentence(row: Row) -> str:
    """Word the rate in a flat row of fleet_summary or component_summary."""
    seen = f"{counted(row['units'], 'unit')} ran for {counted(row['unit_days'], 'unit-day')}"
    if not row["failures"]:
        return f"{seen} with no failure, so the AFR is below {percent(row['afr_upper'])}."
    return (
        f"{seen} and had {counted(row['failures'], 'failure')}: an AFR of {percent(row['afr'])} "
        f"({percent(row['afr_lower'])} to {percent(row['afr_upper'])}), or one failure in "
        f"{hours(row['mtbf_hours'])}."
    )
