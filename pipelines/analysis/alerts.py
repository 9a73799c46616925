"""What needs attention in a component that is still in service, and what to do about it."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from pipelines.analysis.ageing import Ageing
from pipelines.analysis.comparison import RatingCheck
from pipelines.analysis.peers import PEER_DAYS, worse_than_peers
from pipelines.analysis.persistence import HOLD_DAYS, DailyTotals, Hindsight, Strength, stands
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.results.alerts import AlertRow
from pipelines.text.wording import age, percent
from reliability_core.fleet.handbook import Comparison
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.forecast.ageing import rate_before_wear_out
from reliability_core.forecast.evidence import RateCells
from reliability_core.forecast.outlook import RECENT_DAYS, Outlook, recent_failures
from reliability_core.life.weibull import Phase, WeibullFit
from reliability_core.units import DAYS_PER_AFR_YEAR

KINDS = ("rate_jump", "wear_out", "above_rating", "worse_than_peers")
EXCESS_DAYS = 90

_STRONG_JUMP = 1.5
_FAIR_JUMP = 1.25
_SHARE_IN_WEAROUT = 0.05


@dataclass(frozen=True, kw_only=True)
class Alert:
    """`norm_afr` is the rate that the component would have if the alert were false."""

    kind: str
    message: str
    norm_afr: float


@dataclass(frozen=True, kw_only=True)
class Signs:
    """The alerts that a component raises by itself, and what its peers need to know of it."""

    alerts: list[Alert]
    recent: DailyTotals
    is_in_service: bool


def find_signs(
    hindsight: Hindsight,
    ageing: Ageing | None,
    check: RatingCheck | None,
    replacement_advice: str | None = None,
) -> Signs:
    """Look at one component. `ageing` may be None for one whose rate is known not to rise."""
    history = hindsight.history
    recent = DailyTotals.of(history, PEER_DAYS + HOLD_DAYS)
    if not history.units_in_service:
        return Signs(alerts=[], recent=recent, is_in_service=False)
    found = (
        _rate_jump(hindsight),
        _wear_out(hindsight, ageing, replacement_advice) if ageing else None,
        _above_rating(history, check, recent) if check else None,
    )
    return Signs(alerts=[each for each in found if each], recent=recent, is_in_service=True)


def fleet_alerts(fleet: dict[str, Signs]) -> dict[str, list[Alert]]:
    """Give each component's alerts, with those that come from comparing it with the others."""
    alerts = {name: list(signs.alerts) for name, signs in fleet.items()}
    for name, gap in worse_than_peers({name: each.recent for name, each in fleet.items()}).items():
        if fleet[name].is_in_service:
            alert = Alert(kind="worse_than_peers", message=gap.message, norm_afr=gap.peer_afr)
            alerts[name].append(alert)
    return alerts


def alert_rows(
    fleet: dict[str, Signs], outlooks: dict[str, Outlook], earlier: Collection[AlertRow]
) -> list[AlertRow]:
    """Rank the alerts by their excess failures. The outlooks must reach EXCESS_DAYS."""
    known = {(row.component, row.kind) for row in earlier}
    rows = [
        AlertRow(
            component=name,
            kind=alert.kind,
            message=alert.message,
            is_new=(name, alert.kind) not in known,
            excess_failures=_excess_failures(outlooks[name], alert.norm_afr),
            norm_afr=alert.norm_afr,
        )
        for name, alerts in fleet_alerts(fleet).items()
        for alert in alerts
    ]
    return sorted(
        rows, key=lambda row: (-(row.excess_failures or 0), KINDS.index(row.kind), row.component)
    )


def _excess_failures(outlook: Outlook, norm_afr: float) -> float:
    hazard = norm_afr * EXCESS_DAYS / DAYS_PER_AFR_YEAR
    per_unit = hazard if outlook.evidence.is_repaired else -math.expm1(-hazard)
    at_norm = per_unit * outlook.evidence.units_in_service
    return max(outlook.failures(EXCESS_DAYS).expected - at_norm, 0.0)


def _rate_jump(hindsight: Hindsight) -> Alert | None:
    if not stands(lambda days_ago: _jump_strength(hindsight.past(days_ago))):
        return None
    past = hindsight.past(0)
    recent = recent_failures(past)
    assert recent is not None
    days, observed, predicted = recent
    unit_days = float(past.unit_days[past.end_day > -RECENT_DAYS].sum())
    return Alert(
        kind="rate_jump",
        message=(
            f"{observed:,} failed in the last {days} days, where the fit to the days "
            f"before expects {predicted.expected:,.1f}. Look for a recent cause, such as a batch, "
            "firmware, a move or cooling, and check the spares."
        ),
        norm_afr=predicted.expected / unit_days * DAYS_PER_AFR_YEAR,
    )


def _jump_strength(past: RateCells) -> Strength:
    has_failed_lately = past.failures[past.end_day > -RECENT_DAYS].any()
    if not has_failed_lately or (recent := recent_failures(past)) is None:
        return Strength.ABSENT
    _, observed, predicted = recent
    if observed < _FAIR_JUMP * predicted.expected:
        return Strength.ABSENT
    strength = Strength.of_p_value(1 - predicted.at_most(observed - 1))
    if strength is Strength.STRONG and observed < _STRONG_JUMP * predicted.expected:
        return Strength.FAIR
    return strength


def _wear_out(hindsight: Hindsight, ageing: Ageing, replacement_advice: str | None) -> Alert | None:
    if ageing.verdict is not Phase.WEAR_OUT:
        return None
    history, onset_hours = hindsight.history, ageing.wearout_from_hours
    _, ages = history.exposure.in_service(history.as_of)
    worn = int((ages >= onset_hours).sum())
    if isinstance(ageing.preferred, WeibullFit) and (shape := ageing.preferred.shape):
        found = f"the Weibull shape is {shape.value:.2f} ({shape.lower:.2f} to {shape.upper:.2f})"
    elif worn and (
        worn >= _SHARE_IN_WEAROUT * ages.size or ageing.fits.weibull.phase is Phase.WEAR_OUT
    ):
        found = (
            f"{worn:,} of {ages.size:,} units in service are past {age(onset_hours)}, "
            f"where wear-out takes over{_either_side(history, onset_hours)}"
        )
    else:
        return None
    if ageing.goodness == "poor":
        found += ", by a fit that is poor"
    basis = " (age counts from first sight)" if history.age_basis is AgeBasis.FIRST_SIGHT else ""
    if history.repairs and history.repairs.is_renewal:
        advice = replacement_advice or "Weigh replacing units before they fail."
        action = f"Each repair starts a unit anew, so the fleet's rate need not rise. {advice}"
    elif replacement_advice:
        action = f"Expect more failures: raise the spares. {replacement_advice}"
    else:
        action = "Expect more failures: raise the spares, and weigh replacing the oldest units."
    return Alert(
        kind="wear_out",
        message=f"The failure rate rises with age{basis}: {found}. {action}",
        norm_afr=rate_before_wear_out(hindsight.past(0)) * DAYS_PER_AFR_YEAR,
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


def _above_rating(history: History, check: RatingCheck, recent: DailyTotals) -> Alert | None:
    all_failures, all_unit_days = history.failures, history.unit_days

    def strength(days_ago: int) -> Strength:
        later_failures, later_unit_days = recent.over(days_ago)
        failures, unit_days = all_failures - later_failures, all_unit_days - later_unit_days
        if not unit_days:
            return Strength.ABSENT
        then = Comparison.at_mtbf(failures, unit_days, check.rating.mtbf_hours)
        # An alert is not held beside a table that calls the component consistent with its rating.
        if then.ratio.lower <= 1:
            return Strength.ABSENT
        return Strength.of_p_value(then.chance_of_so_many)

    if check.rating.assumed or not stands(strength):
        return None
    if check.adjusted and check.adjusted.ratio.lower <= 1:
        action = "check the cooling: heat could explain it"
    else:
        action = "take it up with the supplier"
    field_afr = annual_failure_rate(all_failures, all_unit_days)
    ratio = check.printed.ratio
    return Alert(
        kind="above_rating",
        message=(
            f"The field AFR of {percent(field_afr.value)} is {ratio.value:.1f} times the rated "
            f"{percent(check.printed_afr)} ({ratio.lower:.1f} to {ratio.upper:.1f}). "
            f"Plan on the field rate, and {action}."
        ),
        norm_afr=check.printed_afr,
    )
