"""The activation energy that field exposure shows, within component and age.

Each stratum of component and age has a free rate of its own, which is profiled out. What is left
asks whether the units that failed ran warmer than their peers. That is an association only.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

from reliability_core.estimate import Z_95, Estimate, Status
from reliability_core.fleet.exposure import Exposure
from reliability_core.stress.acceleration import inverse_thermal_energy
from reliability_core.units import Floats, Ints

# The first week and month, and then quarters of a year.
_AGE_EDGES_HOURS = np.append([168.0, 720.0], 2190.0 * np.arange(1, 400))
_LIMIT_EV = 15.0
_MIN_SPREAD_C = 1.0


@dataclass(frozen=True)
class HeatCells:
    """Unit-days and failures of one component by age stratum and temperature. Shapes are (n,)."""

    stratum: Ints
    temp_c: Floats
    unit_days: Floats
    failures: Floats

    @classmethod
    def of(cls, exposure: Exposure) -> "HeatCells":
        """Each day counts at its unit's mean temperature in the last earlier month that has one.

        A drive may run hot or cold because it is dying. Earlier readings cannot know that. A
        unit's first month counts at its own mean.
        """
        has_temp = np.isin(exposure.unit, exposure.unit[~np.isnan(exposure.temp_c)])
        exposure = exposure.select(has_temp).by_month()
        temp_c = _temperature_a_month_before(exposure)
        known = ~np.isnan(temp_c)
        stratum = np.searchsorted(_AGE_EDGES_HOURS, exposure.entry_hours[known])
        # One key holds the stratum, and the tenths of a degree above -300 °C.
        tenths = np.round((temp_c[known] + 300) * 10).astype(np.int64)
        keys, cell = np.unique(stratum * 100_000 + tenths, return_inverse=True)
        return cls(
            stratum=keys // 100_000,
            temp_c=keys % 100_000 / 10 - 300,
            unit_days=np.bincount(cell, exposure.days[known]).astype(float),
            failures=np.bincount(cell, exposure.failed[known]).astype(float),
        )


def _temperature_a_month_before(exposure: Exposure) -> Floats:
    """The lag goes by the calendar and not by spells, since a failure often starts a new spell."""
    seen_on = exposure.first_date + (exposure.known_days - 1).astype("timedelta64[D]")
    month = seen_on.astype("datetime64[M]").astype(np.int64)
    is_new = (np.diff(exposure.unit, prepend=-1) != 0) | (np.diff(month, prepend=0) != 0)
    unit_month, unit = np.cumsum(is_new) - 1, exposure.unit[is_new]
    days = np.where(np.isnan(exposure.temp_c), 0, exposure.days)
    total = np.bincount(unit_month, days * np.nan_to_num(exposure.temp_c))
    weight = np.bincount(unit_month, days)
    mean = total / np.where(weight > 0, weight, np.nan)
    latest = np.maximum.accumulate(np.where(weight > 0, np.arange(mean.size), -1))
    earlier = np.append(-1, latest)[:-1]
    has_earlier = (earlier >= 0) & (unit[earlier] == unit)
    return np.asarray(np.where(has_earlier, mean[earlier], mean)[unit_month])


@dataclass(frozen=True)
class TemperatureEffect:
    """`temp_spread_c` is the standard deviation within strata: the contrast behind the estimate."""

    status: Status
    reason: str | None
    failures: int
    mean_temp_c: float | None = None
    temp_spread_c: float | None = None
    activation_energy_ev: Estimate | None = None


def fit_activation_energy(
    components: Sequence[HeatCells], min_failures: int = 20
) -> TemperatureEffect:
    """One activation energy for the components given, with a profile-likelihood interval."""
    failures = int(sum(cells.failures.sum() for cells in components))
    if failures < min_failures:
        reason = f"{failures} failures with a temperature; at least {min_failures} are needed"
        return TemperatureEffect(Status.TOO_FEW_FAILURES, reason, failures)
    labels = np.concatenate([c.stratum * len(components) + i for i, c in enumerate(components)])
    stratum = np.unique(labels, return_inverse=True)[1]
    temp_c, days, failed = (
        np.concatenate([getattr(cells, name) for cells in components])
        for name in ("temp_c", "unit_days", "failures")
    )
    stratum_failures = np.bincount(stratum, failed)

    def mean_by_stratum(values: Floats, weights: Floats) -> Floats:
        return np.bincount(stratum, weights * values) / np.bincount(stratum, weights)

    offset_c = temp_c - mean_by_stratum(temp_c, days)[stratum]
    spread_c = float(np.sqrt(stratum_failures @ mean_by_stratum(offset_c**2, days) / failures))
    result = partial(
        TemperatureEffect,
        failures=failures,
        mean_temp_c=float(np.average(temp_c, weights=days)),
        temp_spread_c=spread_c,
    )
    if spread_c < _MIN_SPREAD_C:
        reason = f"units of one age differ by only {spread_c:.1f} °C, too little to show an effect"
        return result(Status.NO_FINITE_MAXIMUM, reason)

    heat = -np.asarray(inverse_thermal_energy(temp_c))
    heat -= mean_by_stratum(heat, days)[stratum]

    def score(energy: float) -> float:
        tilted = days * np.exp(energy * heat)
        return float(failed @ heat - stratum_failures @ mean_by_stratum(heat, tilted))

    def log_likelihood(energy: float) -> float:
        totals = np.bincount(stratum, days * np.exp(energy * heat))
        return float(energy * (failed @ heat) - stratum_failures @ np.log(totals))

    peaks_within_limits = score(-_LIMIT_EV) > 1e-9 and score(_LIMIT_EV) < -1e-9
    if not peaks_within_limits:
        reason = (
            "every failure came at one extreme of temperature, so the effect has no finite size"
        )
        return result(Status.NO_FINITE_MAXIMUM, reason)
    best = float(brentq(score, -_LIMIT_EV, _LIMIT_EV))
    floor = log_likelihood(best) - Z_95**2 / 2

    def bound(edge: float) -> float:
        if log_likelihood(edge) >= floor:
            return edge * np.inf
        return float(brentq(lambda energy: log_likelihood(energy) - floor, best, edge))

    energy_ev = Estimate(best, bound(-_LIMIT_EV), bound(_LIMIT_EV))
    return result(Status.OK, None, activation_energy_ev=energy_ev)
