"""What needs attention in a component that is still in service, and what to do about it."""

from collections.abc import Collection

from pipelines.analysis.comparison import RatingCheck
from pipelines.analysis.fits import LifeFits
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.results.alerts import AlertRow
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.forecast.evidence import Evidence
from reliability_core.forecast.outlook import recent_failures
from reliability_core.life.weibull import Phase
from reliability_core.units import Floats

KINDS = ("rate_jump", "wear_out", "above_rating")

# Stricter than a 95% interval, so that all alerts together trouble under 5% of healthy components.
_TOO_UNLIKELY = 0.005
_JUMP_FACTOR = 1.5
_SHARE_IN_WEAROUT = 0.05


def find_alerts(
    history: History, fits: LifeFits, check: RatingCheck | None, evidence: Evidence
) -> dict[str, str]:
    """Give the message of each kind of alert that the component raises."""
    _, ages = history.exposure.in_service(history.as_of)
    if not history.units_in_service:
        return {}
    messages = {
        "rate_jump": _rate_jump(evidence),
        "wear_out": _wear_out(history, fits, ages),
        "above_rating": _above_rating(history, check),
    }
    return {kind: message for kind, message in messages.items() if message}


def alert_rows(
    messages: dict[str, dict[str, str]], earlier: Collection[AlertRow]
) -> list[AlertRow]:
    """Rank each component's alerts: first those that the earlier run lacked, and then by kind."""
    known = {(row.component, row.kind) for row in earlier}
    rows = [
        AlertRow(
            component=component, kind=kind, message=message, is_new=(component, kind) not in known
        )
        for component, by_kind in messages.items()
        for kind, message in by_kind.items()
    ]
    return sorted(rows, key=lambda row: (not row.is_new, KINDS.index(row.kind)))


def _rate_jump(evidence: Evidence) -> str | None:
    if (recent := recent_failures(evidence.past)) is None:
        return None
    days, observed, predicted = recent
    if observed < _JUMP_FACTOR * predicted.expected:
        return None
    if 1 - predicted.at_most(observed - 1) >= _TOO_UNLIKELY:
        return None
    return (
        f"{observed:,} failed in the last {days} days, where the fit to the days "
        f"before expects {predicted.expected:,.1f}. Look for a recent cause, such as a batch, "
        "firmware, a move or cooling, and check the spares."
    )


def _wear_out(history: History, fits: LifeFits, ages: Floats) -> str | None:
    shape, onset = fits.weibull.shape, fits.bathtub.wearout_from
    found = []
    if shape and fits.weibull.phase is Phase.WEAR_OUT:
        bounds = f"{shape.lower:.2f} to {shape.upper:.2f}"
        found.append(f"the Weibull shape is {shape.value:.2f} ({bounds})")
    if onset and ages.size and (onset.value > 0 or not found):
        past = int((ages >= onset.value).sum())
        if past >= _SHARE_IN_WEAROUT * ages.size:
            found.append(
                f"{past:,} of {ages.size:,} units in service are past {onset.value:,.0f} h, "
                f"where wear-out takes over{_either_side(history, onset.value)}"
            )
    if not found:
        return None
    basis = " (age counts from first sight)" if history.age_basis is AgeBasis.FIRST_SIGHT else ""
    return (
        f"The failure rate rises with age{basis}: {', and '.join(found)}. Expect more failures: "
        "raise the spares, and weigh replacing the oldest units."
    )


def _either_side(history: History, age_hours: float) -> str:
    """Word the plain rates before and after an age, so that a reader can judge the rise."""
    exposure = history.exposure.by_month()
    younger = exposure.select(exposure.entry_hours < age_hours)
    older = exposure.select(exposure.entry_hours >= age_hours)
    if not (younger.unit_days and older.unit_days):
        return ""
    before = annual_failure_rate(younger.failures, younger.unit_days)
    after = annual_failure_rate(older.failures, older.unit_days)
    return f" (AFR {before.value:.1%} before that age, {after.value:.1%} after)"


def _above_rating(history: History, check: RatingCheck | None) -> str | None:
    if check is None or check.rating.assumed:
        return None
    if check.printed.chance_of_so_many >= _TOO_UNLIKELY:
        return None
    if check.adjusted and check.adjusted.ratio.lower <= 1:
        action = "check the cooling: heat could explain it"
    else:
        action = "take it up with the supplier"
    field_afr = annual_failure_rate(history.failures, history.unit_days)
    ratio = check.printed.ratio
    return (
        f"The field AFR of {field_afr.value:.2%} is {ratio.value:.1f} times the rated "
        f"{check.printed_afr:.2%} ({ratio.lower:.1f} to {ratio.upper:.1f}). "
        f"Plan on the field rate, and {action}."
    )
