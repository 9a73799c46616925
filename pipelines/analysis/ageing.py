"""The one verdict on how a component ages, and the one life model that follows from it."""

import math
from dataclasses import dataclass

from pipelines.analysis.fits import LifeFits
from pipelines.analysis.persistence import Hindsight, Strength, stands
from pipelines.history.history import History
from pipelines.results.fits import AgeingRow
from reliability_core.estimate import Estimate, Status
from reliability_core.fleet.rates import field_mtbf
from reliability_core.forecast.ageing import AgeTrend
from reliability_core.life.bathtub import BathtubFit
from reliability_core.life.weibull import Phase, WeibullFit
from reliability_core.units import HOURS_PER_DAY

STRONG_PROBABILITY = 0.975
_FAIR_PROBABILITY = 0.8


@dataclass(frozen=True, kw_only=True)
class Ageing:
    """What the data say of age, allowing for drift over the calendar.

    Attributes:
        verdict: None where the data cannot say, and then `fits.weibull` has the reason.
        preferred: The fit to plan on. None stands for a constant rate.
        weak_sign: "rising", "falling" or "both", for a trend that falls short of a verdict.
    """

    fits: LifeFits
    verdict: Phase | None = None
    trend: AgeTrend | None = None
    preferred: WeibullFit | BathtubFit | None = None
    weak_sign: str | None = None

    @property
    def goodness(self) -> str | None:
        """How the preferred model fits the failures by age; None for a constant rate."""
        tested = self.preferred.goodness if self.preferred else None
        return tested.verdict if tested else None

    @property
    def wearout_from_hours(self) -> float:
        """The age from which wear-out dominates, which is infinite if it never does."""
        if self.verdict is not Phase.WEAR_OUT:
            return math.inf
        if isinstance(self.preferred, BathtubFit) and self.preferred.distribution:
            return float(self.preferred.distribution.wearout_from())
        return 0.0


def judge_ageing(hindsight: Hindsight, fits: LifeFits) -> Ageing:
    """A trend must outlast the allowance for drift, and a life fit must have it too."""
    has_fit = fits.weibull.distribution or fits.bathtub.distribution
    trend = hindsight.trend(0) if has_fit else None
    if trend is None:
        return Ageing(fits=fits)
    wearing, settling = _wearing_fit(fits), _settling_fit(fits)
    if wearing and is_rising(hindsight):
        return Ageing(fits=fits, verdict=Phase.WEAR_OUT, trend=trend, preferred=wearing)

    may_rise = (
        trend.probability_rising >= _FAIR_PROBABILITY
        or fits.weibull.phase is Phase.WEAR_OUT
        or "wearout" in fits.bathtub.phases
    )
    if settling and _is_falling(hindsight):
        return Ageing(
            fits=fits,
            verdict=Phase.INFANT_MORTALITY,
            trend=trend,
            preferred=settling,
            weak_sign="rising" if may_rise else None,
        )

    may_fall = (
        trend.probability_falling >= _FAIR_PROBABILITY
        or fits.weibull.phase is Phase.INFANT_MORTALITY
        or "early" in fits.bathtub.phases
    )
    signs = {(True, True): "both", (True, False): "rising", (False, True): "falling"}
    return Ageing(
        fits=fits,
        verdict=Phase.CONSTANT_NOT_REJECTED,
        trend=trend,
        weak_sign=signs.get((may_rise, may_fall)),
    )


def is_rising(hindsight: Hindsight) -> bool:
    """Whether the rate rises at the oldest ages. No component wears out without this."""

    def strength(days_ago: int) -> Strength:
        trend = hindsight.trend(days_ago)
        return _strength_of(trend.probability_rising if trend else 0.0)

    return stands(strength)


def _is_falling(hindsight: Hindsight) -> bool:
    def strength(days_ago: int) -> Strength:
        trend = hindsight.trend(days_ago)
        return _strength_of(trend.probability_falling if trend else 0.0)

    return stands(strength)


def _strength_of(probability: float) -> Strength:
    if probability >= STRONG_PROBABILITY:
        return Strength.STRONG
    return Strength.FAIR if probability >= _FAIR_PROBABILITY else Strength.ABSENT


def _wearing_fit(fits: LifeFits) -> WeibullFit | BathtubFit | None:
    """The fit whose rate rises, if any does. A bathtub of one phase is the Weibull."""
    phases, weibull = fits.bathtub.phases, fits.weibull.distribution
    if "wearout" in phases and (len(phases) > 1 or weibull is None):
        return fits.bathtub
    return fits.weibull if weibull and weibull.shape > 1 else None


def _settling_fit(fits: LifeFits) -> WeibullFit | BathtubFit | None:
    """The fit whose rate falls and never rises, if any does."""
    phases, weibull = fits.bathtub.phases, fits.weibull.distribution
    if phases == ("early", "constant") or (phases == ("early",) and weibull is None):
        return fits.bathtub
    return fits.weibull if weibull and weibull.shape < 1 else None


def ageing_row(history: History, ageing: Ageing) -> AgeingRow:
    """Make the component's row."""
    weibull, trend = ageing.fits.weibull, ageing.trend
    life_model = "exponential" if history.failures else None
    b10_hours = None
    if ageing.preferred:
        life_model, b10_hours = ageing.preferred.model, ageing.preferred.b10
    elif ageing.verdict:
        b10_hours = _constant_b10(history)
    return AgeingRow(
        component=history.component,
        status=(Status.OK if ageing.verdict else weibull.status).value,
        reason=None if ageing.verdict else weibull.reason,
        verdict=ageing.verdict.value if ageing.verdict else None,
        weak_sign=ageing.weak_sign,
        probability_rising=trend.probability_rising if trend else None,
        probability_falling=trend.probability_falling if trend else None,
        life_model=life_model,
        b10_hours=b10_hours,
        b10_extrapolated=weibull.is_extrapolated(b10_hours.value) if b10_hours else None,
        goodness=ageing.goodness,
    )


def _constant_b10(history: History) -> Estimate:
    mtbf = field_mtbf(history.failures, history.unit_days * HOURS_PER_DAY)
    share = -math.log(0.9)
    return Estimate(share * mtbf.value, share * mtbf.lower, share * mtbf.upper)
