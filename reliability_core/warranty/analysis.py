"""The life that warranty returns show, the returns to come, and shipments that stand out."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.checks import require_positive
from reliability_core.forecast.survivors import FailureForecast, chance_between, forecast_of
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.weibull import WeibullFit, fit_weibull
from reliability_core.units import Bools, Floats
from reliability_core.warranty.data import WarrantyData

_DRAWS = 1000
_FALSE_ALARM_CHANCE = 0.05


@dataclass(frozen=True)
class ReturnsForecast:
    """The returns in each period ahead, and in all of them together."""

    periods: list[FailureForecast]
    total: FailureForecast


@dataclass(frozen=True)
class WorseShipment:
    """A shipment with more returns than the others' rates at the same ages would give it.

    `p_value` allows for the number of shipments that were looked at.
    """

    row: int
    returns: float
    expected: float
    p_value: float


def fit_warranty(data: WarrantyData, *, exact_ages: bool = False) -> WeibullFit:
    """A Weibull of age in periods. `exact_ages` is biased, and serves to match other tools.

    >>> data = WarrantyData.from_rows([100, 140, 150], [[3, 3, 5], [2, 4], [4]])
    >>> round(forecast_returns(data, fit_warranty(data), horizon=1).total.expected, 1)
    15.4
    """
    return fit_weibull(data.life_data(exact_ages=exact_ages))


def forecast_returns(
    data: WarrantyData, fit: Fit[Distribution], horizon: int
) -> ReturnsForecast | None:
    """Within the warranty, over the next `horizon` periods; None with no fit.

    A unit is returned once: its replacement counts only if it is among the shipments.
    """
    require_positive(horizon=horizon)
    best, plausible = fit.distribution, fit.draws(_DRAWS)
    if best is None or plausible is None:
        return None

    def between(first: int, last: int) -> FailureForecast:
        now, start, end = (
            np.minimum(data.age_after(data.served + ahead), data.length or np.inf)
            for ahead in (0, first, last)
        )
        expected = float(chance_between(best, now, start, end) @ data.survivors)
        return forecast_of(expected, chance_between(plausible, now, start, end), data.survivors)

    periods = [between(ahead, ahead + 1) for ahead in range(horizon)]
    return ReturnsForecast(periods, between(0, horizon))


def worse_shipments(data: WarrantyData) -> list[WorseShipment]:
    """Compare each shipment with the rest at the same ages, with no model of life.

    Of tables whose shipments are all alike, one in twenty at most has any pointed out.
    """
    returns, at_risk = np.nan_to_num(data.covered), data.at_risk
    is_usual = at_risk.sum(axis=1) > 0
    looked_at = int(is_usual.sum())
    p_values: dict[int, float] = {}
    # A bad shipment would hide a second one, so each that is found leaves the comparison.
    while is_usual.sum() > 1:
        rows = np.flatnonzero(is_usual)
        chances = _chances_of_so_many(returns[rows], at_risk[rows]) * looked_at
        if chances.min() > _FALSE_ALARM_CHANCE:
            break
        worst = int(rows[chances.argmin()])
        p_values[worst], is_usual[worst] = float(chances.min()), False
    return [
        WorseShipment(row, *_against_rest(returns, at_risk, row, is_usual), p_value)
        for row, p_value in sorted(p_values.items())
    ]


def _chances_of_so_many(returns: Floats, at_risk: Floats) -> Floats:
    """Each return of an age falls to a shipment by its share of the units at risk.

    The binomial tail at the mean of those shares is a bound on the exact one.
    """
    is_shared = (at_risk > 0) & (at_risk < at_risk.sum(axis=0))
    of_age = returns.sum(axis=0) * is_shared
    expected = (of_age * at_risk / np.maximum(at_risk.sum(axis=0), 1e-300)).sum(axis=1)
    own, total = (returns * is_shared).sum(axis=1), of_age.sum(axis=1)
    tail = special.betainc(np.maximum(own, 1e-9), total - own + 1, expected / np.maximum(total, 1))
    return np.where(own > expected, tail, 1.0)


def _against_rest(
    returns: Floats, at_risk: Floats, row: int, is_usual: Bools
) -> tuple[float, float]:
    """Its returns at the ages that the usual shipments have reached, and what their rates give."""
    watched = at_risk[is_usual].sum(axis=0)
    ages = watched > 0
    rates = returns[is_usual].sum(axis=0)[ages] / watched[ages]
    return float(returns[row, ages].sum()), float(at_risk[row, ages] @ rates)
