"""The power-law process (Crow-AMSAA): a unit has (age / scale) ** shape failures on average.

Its likelihood is that of Weibull lives which each enter at the age of the failure before.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from scipy import special

from reliability_core.estimate import Estimate, Status
from reliability_core.fleet.rates import field_mtbf
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Weibull
from reliability_core.life.weibull import fit_weibull
from reliability_core.life.weibull_profile import WeibullProfile
from reliability_core.recurrence.bad_actors import UnitSpread
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.units import Floats

_MIN_UNITS_FOR_OWN_SCATTER = 20
_MAX_PRESENT_AGES = 200


class Trend(StrEnum):
    """Whether failures come faster as units age."""

    IMPROVING = "improving"
    NONE_SHOWN = "no_trend_shown"
    WORSENING = "worsening"


@dataclass(frozen=True)
class TrendTest:
    """A statistic that is standard normal with no trend, and positive for a worsening one."""

    z: float

    @property
    def p_value(self) -> float:
        """Two-sided."""
        return float(2 * special.ndtr(-abs(self.z)))

    @property
    def trend(self) -> Trend:
        """The verdict at the 5% level."""
        if self.p_value >= 0.05:
            return Trend.NONE_SHOWN
        return Trend.WORSENING if self.z > 0 else Trend.IMPROVING


@dataclass(frozen=True)
class PowerLawFit:
    """A fitted process, or with `model` None the reason why there is none.

    Bounds are by profile likelihood. Where units are shown to differ, the likelihood is flattened
    by the sandwich variance of each quantity, which widens its bounds and leaves its value.
    """

    data: RecurrenceData
    status: Status
    reason: str | None
    model: Weibull | None

    def expected(self, entry: Floats, exit: Floats) -> Floats:
        """The mean failures between these ages; at the mean rate for want of a fit."""
        if self.model is None:
            return (exit - entry) * self.data.failures / self.data.exposure
        shape, scale = self.model.shape, self.model.scale
        return np.asarray((exit / scale) ** shape - (entry / scale) ** shape)

    @cached_property
    def spread(self) -> UnitSpread:
        """How the units differ, given the ages over which each was watched."""
        data = self.data
        expected = self.expected(data.entry, data.exit)
        return UnitSpread.of(data.by_unit(data.count), data.by_unit(expected))

    @cached_property
    def shape(self) -> Estimate | None:
        """Below 1 failures grow rarer with age, and above 1 more frequent."""
        return self._profile(self._widening(_shape)).shape_estimate if self.model else None

    @property
    def shape_if_alike(self) -> Estimate | None:
        """With the bounds of a Poisson process, which take all units to be alike."""
        return self._profile(1.0).shape_estimate if self.model else None

    @property
    def scale(self) -> Estimate | None:
        """The age by which a unit has had one failure on average."""
        return self._estimate(lambda model: model.scale)

    @cached_property
    def test(self) -> TrendTest | None:
        """The likelihood-ratio test of shape 1, which agrees with the shape's bounds."""
        if self.model is None:
            return None
        data, failed = self.data, self.data.count > 0
        rates = self.model.hazard(data.exit[failed]) * data.exposure / data.failures
        gain = max(float(data.count[failed] @ np.log(rates)), 0) / self._widening(_shape)
        return TrendTest(float(np.sign(self.model.shape - 1) * np.sqrt(2 * gain)))

    @property
    def trend(self) -> Trend | None:
        """The test's verdict."""
        return self.test.trend if self.test else None

    @property
    def cumulative_mtbf(self) -> Estimate:
        """All the time watched over all the failures."""
        dispersion = self.spread.dispersion()
        return field_mtbf(self.data.failures / dispersion, self.data.exposure / dispersion)

    def present_mtbf(self, ages: Floats | None = None) -> Estimate | None:
        """One over the mean rate of units of these ages; by default, each unit's last."""
        now = self.data.exit[self.data.is_last] if ages is None else ages
        if now.size > _MAX_PRESENT_AGES:
            now = np.quantile(now, (np.arange(_MAX_PRESENT_AGES) + 0.5) / _MAX_PRESENT_AGES)
        return self._estimate(lambda model: 1 / model.hazard(now).mean(axis=-1))

    def _estimate(self, quantity: Callable[[Weibull], Floats | float]) -> Estimate | None:
        return self._profile(self._widening(quantity)).estimate(quantity) if self.model else None

    def _profile(self, widening: float) -> WeibullProfile:
        return WeibullProfile(_as_lives(self.data, 1 / widening).terms)

    def _widening(self, quantity: Callable[[Weibull], Floats | float]) -> float:
        """The variance of a quantity among units that differ, over that among units alike."""
        if self.model is None or not self.spread.is_shown:
            return 1.0
        shape, scale, step = float(self.model.shape), float(self.model.scale), 1e-5
        # In the parameters (level, slope) of: log rate = level + slope × log(age / scale) + fixed.
        moved = (
            Weibull(shape, scale * np.exp(-step / shape)),
            Weibull(shape + step, scale * (1 + step / shape) ** (1 / (shape + step))),
        )
        ratios = np.array([quantity(each) for each in moved]) / quantity(self.model)
        gradient = np.log(ratios) / step
        observed, expected, information = _scores(self.data, shape, scale)
        direction = np.linalg.solve(information, gradient)
        if_alike = direction @ gradient
        failures = expected[0]
        among_units = (self.spread.dispersion() - 1) / (failures**2).sum() * failures.sum()
        variance = if_alike + among_units * ((direction @ expected) ** 2).sum()
        if self.data.units >= _MIN_UNITS_FOR_OWN_SCATTER:
            # The units' own scatter also holds failures that come in bunches.
            variance = max(variance, ((direction @ (observed - expected)) ** 2).sum())
        return float(variance / if_alike)


def fit_power_law(data: RecurrenceData, *, min_failures: int = 2) -> PowerLawFit:
    """Fit by maximum likelihood.

    >>> fit = fit_power_law(RecurrenceData.from_events("A", [40, 70, 85, 95, 100], [1, 1, 1, 1, 0]))
    >>> round(fit.shape.value, 3), str(fit.trend), round(fit.present_mtbf().value, 2)
    (2.69, 'no_trend_shown', 9.29)
    """
    fit = fit_weibull(_as_lives(data, 1.0), min_failures=min_failures)
    return PowerLawFit(data, fit.status, fit.reason, fit.distribution)


def laplace_test(data: RecurrenceData) -> TrendTest | None:
    """Laplace's test: do failures come late in the time watched? It takes units to be alike."""
    if not data.failures:
        return None
    middle = ((data.exit**2 - data.entry**2) / 2).sum() / data.exposure
    variance = (((data.exit - middle) ** 3 - (data.entry - middle) ** 3) / 3).sum() / data.exposure
    return TrendTest(float(data.count @ (data.exit - middle) / np.sqrt(data.failures * variance)))


def _shape(model: Weibull) -> Floats | float:
    return model.shape


def _as_lives(data: RecurrenceData, weight: float) -> LifeData:
    """Each row as a survivor, and its failures as lives of no length."""
    failed = data.count > 0
    return LifeData.from_times(
        np.append(data.exit, data.exit[failed]),
        failed=np.repeat([False, True], [failed.size, failed.sum()]),
        entry=np.append(data.entry, data.exit[failed]),
        count=weight * np.append(np.ones(failed.size), data.count[failed]),
    )


def _scores(data: RecurrenceData, shape: float, scale: float) -> tuple[Floats, Floats, Floats]:
    """Each unit's observed and expected sums of 1 and of log age, (2, units); the information."""

    def integrals(ages: Floats) -> Floats:
        """Of 1, log(age / scale) and its square, against the failure rate, up to each age."""
        mean = (ages / scale) ** shape
        log = np.log(np.where(ages > 0, ages / scale, 1)) - 1 / shape
        return np.array([mean, mean * log, mean * (log**2 + shape**-2)])

    rows = integrals(data.exit) - integrals(data.entry)
    observed = [data.by_unit(each) for each in (data.count, data.count * np.log(data.exit / scale))]
    of_one, of_log, of_log_squared = rows.sum(axis=1)
    information = np.array([[of_one, of_log], [of_log, of_log_squared]])
    return np.array(observed), np.array([data.by_unit(each) for each in rows[:2]]), information
