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
    draws = rates.levels.shape[0]
    working, born = np.tile(units, (draws, 1)), -age_days
    failed = np.zeros((draws, edges_days.size))
    for step in range(edges_days.size - 1):
        failed[:, step + 1] = failed[:, step]
        width = (edges_days[step + 1] - edges_days[step]) / _SLICES_PER_STEP
        for middle in edges_days[step] + width * (np.arange(_SLICES_PER_STEP) + 0.5):
            ages = np.append(middle - born, width / 4)
            hazard = width * rates.per_day(np.full(ages.size, step), ages)
            lost = -np.expm1(-hazard[:, :-1]) * working
            # Those renewed may fail again in what is left of the slice.
            failed[:, step + 1] += lost.sum(axis=1) / special.exprel(-hazard[:, -1])
            working = np.column_stack([working - lost, lost.sum(axis=1)])
            born = np.append(born, middle)
    return failed
