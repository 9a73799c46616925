"""What needs attention in a component that is still in service, and what to do about it."""

from pipelines.analysis.fits import LifeFits
from pipelines.analysis.history import AgeBasis, History
from pipelines.analysis.rows import Row
from reliability_core.fleet.handbook import Comparison
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.forecast.evidence import Evidence
from reliability_core.forecast.outlook import RECENT_DAYS, recent_failures
from reliability_core.life.weibull import Phase
from reliability_core.units import Floats

KINDS = ("rate_jump", "wear_out", "above_rating")

# Stricter than a 95% interval, so that all alerts together trouble under 5% of healthy components.
_TOO_UNLIKELY = 0.005
_JUMP_FACTOR = 1.5
_SHARE_IN_WEAROUT = 0.05


def alert_rows(history: History, fits: LifeFits, comparison: Row, evidence: Evidence) -> list[Row]:
    """At most one alert of each kind."""
    ages = history.exposure.in_service(history.as_of)[1]
    if not ages.size:
        return []
    messages = (_rate_jump(evidence), _wear_out(history, fits, ages), _above_rating(comparison))
    return [{"kind": k, "message": m} for k, m in zip(KINDS, messages, strict=True) if m]


def _rate_jump(evidence: Evidence) -> str | None:
    if (recent := recent_failures(evidence.past)) is None:
        return None
    observed, predicted = recent
    if observed < _JUMP_FACTOR * predicted.expected:
        return None
    if 1 - predicted.at_most(observed - 1) >= _TOO_UNLIKELY:
        return None
    return (
        f"{observed:,} failed in the last {RECENT_DAYS} days, where the fit by age to the days "
        f"before expects {predicted.expected:,.1f}. Look for a recent cause, such as a batch, "
        "firmware, a move or cooling, and check the spares."
    )


def _wear_out(history: History, fits: LifeFits, ages: Floats) -> str | None:
    shape, onset, found = fits.weibull.shape, fits.bathtub.wearout_from, []
    if shape and fits.weibull.phase is Phase.WEAR_OUT:
        bounds = f"{shape.lower:.2f} to {shape.upper:.2f}"
        found.append(f"the Weibull shape is {shape.value:.2f} ({bounds})")
    if onset and (onset.value > 0 or not found):
        past = int((ages >= onset.value).sum())
        if past >= _SHARE_IN_WEAROUT * ages.size:
            found.append(
                f"{past:,} of {ages.size:,} units in service are past {onset.value:,.0f} h, "
                f"where wear-out takes over{_either_side(history, onset.value)}"
            )
    if not found:
        return None
    basis = " (age counts from first sight)" * (history.age_basis is AgeBasis.FIRST_SIGHT)
    return (
        f"The failure rate rises with age{basis}: {', and '.join(found)}. Expect more failures: "
        "raise the spares, and weigh replacing the oldest units."
    )


def _either_side(history: History, age_hours: float) -> str:
    """The plain rates before and after an age, so that a reader can judge the size of the rise."""
    exposure = history.exposure
    sides = exposure.entry_hours < age_hours, exposure.entry_hours >= age_hours
    if not all(side.any() for side in sides):
        return ""
    before, after = (
        annual_failure_rate(s.failures, s.unit_days) for s in map(exposure.select, sides)
    )
    return f" (AFR {before.value:.1%} before that age, {after.value:.1%} after)"


def _above_rating(row: Row) -> str | None:
    if row.get("rating_assumed", True):
        return None
    counts = Comparison(row["observed_failures"], row["expected_failures"])
    if counts.chance_of_so_many >= _TOO_UNLIKELY:
        return None
    is_heat = row.get("arrhenius_ratio_lower", 2) <= 1
    return (
        f"The field AFR of {row['field_afr']:.2%} is {row['ratio']:.1f} times the rated "
        f"{row['handbook_afr']:.2%} ({row['ratio_lower']:.1f} to {row['ratio_upper']:.1f}). "
        "Plan on the field rate, and "
        + (
            "check the cooling: heat could explain it."
            if is_heat
            else "take it up with the supplier."
        )
    )
