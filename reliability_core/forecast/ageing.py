"""Whether a failure rate changes with age, once drift over the calendar is allowed for.

Units bought together age together, so a fit by age alone takes a bad season for wear-out. The
forecast's model has terms for both, and so can say how far the data tell them apart.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.forecast.drift import weigh_drifts
from reliability_core.forecast.evidence import RateCells
from reliability_core.forecast.outlook import level_prior
from reliability_core.forecast.rate_model import RateModel
from reliability_core.units import Floats

# The young and the old end of the ages observed, as shares of the days at risk.
_YOUNG, _OLD = 0.05, 0.95


@dataclass(frozen=True, kw_only=True)
class AgeTrend:
    """The chance that the rate rises at the oldest ages seen, and that it falls at the youngest.

    Both are high for a bathtub, and both are low for a constant rate.
    """

    probability_rising: float
    probability_falling: float


def age_trend(past: RateCells) -> AgeTrend | None:
    """Judge one component by its own past; None if no unit of known age has failed."""
    if not past.failures[~np.isnan(past.age_days)].sum():
        return None
    model = RateModel.fit(past, *level_prior(past, None))
    (drift_weights,) = weigh_drifts(special.logsumexp(model.log_evidence, axis=1)[None])
    young_days, old_days = _age_quantiles(past, [_YOUNG, _OLD])
    return AgeTrend(
        probability_rising=model.slope_chances(drift_weights, old_days)[0],
        probability_falling=model.slope_chances(drift_weights, young_days)[1],
    )


def rate_before_wear_out(past: RateCells) -> float:
    """Failures per unit-day in the youngest or the middle third of the days, whichever is lower.

    The middle third is the lower where early failures crowd the youngest.
    """
    young_days, middle_days = _age_quantiles(past, [1 / 3, 2 / 3])
    thirds = (
        past.select(past.age_days <= young_days),
        past.select((past.age_days > young_days) & (past.age_days <= middle_days)),
    )
    return min(each.rate_per_day for each in thirds if each.unit_days.size)


def _age_quantiles(past: RateCells, shares: list[float]) -> Floats:
    """The ages below which these shares of the days of known age were spent."""
    known = past.select(~np.isnan(past.age_days))
    ages = np.quantile(known.age_days, shares, weights=known.unit_days, method="inverted_cdf")
    return np.asarray(ages)
