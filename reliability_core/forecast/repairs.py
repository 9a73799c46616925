"""The mean number of failures among units that are repaired, and so may fail again."""

from dataclasses import replace

import numpy as np
from scipy import special

from reliability_core.forecast.rate_model import RateDraws
from reliability_core.units import Floats, Ints

_SLICES_PER_STEP = 8


def with_unit_mix(
    rates: RateDraws, unit_mix: tuple[float, float], rng: np.random.Generator
) -> RateDraws:
    """Allow for the units in service being better or worse than those that made the past.

    `unit_mix` is the mean and deviation of the log of that ratio, as `UnitSpread.mix` gives them.
    """
    return replace(rates, levels=rates.levels + rng.normal(*unit_mix, (len(rates.levels), 1)))


def renewals_by(rates: RateDraws, edges_days: Ints, age_days: Floats, units: Floats) -> Floats:
    """The failures by each edge, of shape (draws, edges), if each makes its unit new again.

    The units that fail in a slice of time are a new cohort, born in its middle.
    """
    draws, steps = rates.levels.shape[0], edges_days.size - 1
    working, born = np.zeros((draws, units.size + steps * _SLICES_PER_STEP)), -age_days
    working[:, : units.size] = units
    failed = np.zeros((draws, edges_days.size))
    for step in range(steps):
        failed[:, step + 1] = failed[:, step]
        width = (edges_days[step + 1] - edges_days[step]) / _SLICES_PER_STEP
        for middle in edges_days[step] + width * (np.arange(_SLICES_PER_STEP) + 0.5):
            cohorts = working[:, : born.size]
            change = rates.per_day(step, middle - born)
            change *= -width
            np.expm1(change, out=change)
            change *= cohorts
            cohorts += change
            working[:, born.size] = renewed = -change.sum(axis=1)
            # Those renewed may fail again in what is left of the slice.
            hazard_when_new = width * rates.per_day(step, np.array([width / 4]))[:, 0]
            failed[:, step + 1] += renewed / special.exprel(-hazard_when_new)
            born = np.append(born, middle)
    return failed
