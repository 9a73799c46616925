"""Failures to come among units that are still working, each of which fails once at most."""

from dataclasses import dataclass

import numpy as np

from reliability_core.checks import require_positive
from reliability_core.forecast.counts import FailureCount
from reliability_core.life.distributions import CompetingRisks, Distribution, quietly
from reliability_core.life.fit import Fit
from reliability_core.life.modes import ModesFit
from reliability_core.units import Floats

_DRAWS = 1000
# Beyond this many ages, the bounds come from survivors pooled into groups of neighbouring ages.
_MAX_GROUPS = 500


@dataclass(frozen=True)
class FailureForecast:
    """The failures that the best fit expects, and a 90% prediction interval with its ends.

    The interval allows for chance, and for what the data leave unknown about the life.
    """

    expected: float
    lower: int
    upper: int


def forecast_survivors(fit: Fit[Distribution] | ModesFit, horizon: float) -> FailureForecast | None:
    """Among the survivors in the fit's data, as each ages by `horizon`; None with no fit.

    >>> from reliability_core import LifeData, fit_exponential
    >>> fit = fit_exponential(LifeData.from_times([50, 100], [1, 0], count=[20, 990]))
    >>> round(forecast_survivors(fit, horizon=100).expected, 2)
    19.6
    """
    require_positive(horizon=horizon)
    best, plausible = fit.distribution, _plausible_lives(fit)
    if best is None or plausible is None:
        return None
    # To each mode's fit the others' failures are survivors, but a true survivor is one to all.
    fits = [fit] if isinstance(fit, Fit) else list(fit.modes.values())
    data, is_working = fits[0].data, ~np.any([each.data.failed for each in fits], axis=0)
    ages, place = np.unique(data.lower[is_working], return_inverse=True)
    units = np.bincount(place, data.count[is_working], minlength=ages.size).astype(float)
    expected = float(chance_between(best, ages, ages, ages + horizon) @ units)
    ages, units = _pooled(ages, units)
    return forecast_of(expected, chance_between(plausible, ages, ages, ages + horizon), units)


@quietly
def chance_between(life: Distribution, now: Floats, start: Floats, end: Floats) -> Floats:
    """The chance that a unit working at the age `now` fails in (start, end].

    The ages have shape (n,). For a batch of lives the result has shape (draws, n).
    """
    at_now, at_start, at_end = (life.cumulative_hazard(age) for age in (now, start, end))
    chance = np.exp(at_now - at_start) * -np.expm1(at_start - at_end)
    # A hazard too large to hold means that the unit fails at once.
    return np.asarray(np.where(np.isnan(chance), (start == now) & (end > start), chance))


def forecast_of(expected: float, chances: Floats, units: Floats) -> FailureForecast:
    """`chances`, of shape (draws, n), is that of each group of `units` under each life drawn."""
    exposed = np.ceil(units[chances.any(axis=0)].sum())
    lower, upper = FailureCount(chances @ units, int(exposed)).interval()
    return FailureForecast(expected, lower, upper)


def _plausible_lives(fit: Fit[Distribution] | ModesFit) -> Distribution | None:
    if isinstance(fit, Fit):
        return fit.draws(_DRAWS)
    drawn = (each.draws(_DRAWS, seed) for seed, each in enumerate(fit.modes.values()))
    causes = tuple(each for each in drawn if each)
    return CompetingRisks(causes) if causes else None


def _pooled(ages: Floats, units: Floats) -> tuple[Floats, Floats]:
    ages, units = ages[units > 0], units[units > 0]
    if ages.size <= _MAX_GROUPS:
        return ages, units
    group = np.arange(ages.size) * _MAX_GROUPS // ages.size
    pooled = np.bincount(group, units).astype(float)
    return np.bincount(group, ages * units) / pooled, pooled
