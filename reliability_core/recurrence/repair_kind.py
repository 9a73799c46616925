"""As good as new, or as bad as old? Which clock the risk of failure follows.

Under both, a unit's rate is a power of an age times a gamma multiplier of its own. The age counts
from the last repair, or from new. Without the multipliers, the short gaps of bad actors would pass
for early failures after a repair.

`since_repair` is always the first of those ages at the entry of each row, and NaN where unknown.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from reliability_core.estimate import Z_95, Estimate
from reliability_core.recurrence.bad_actors import VARIANCE_RANGE, mixed_log_likelihood
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.recurrence.power_law import PowerLawFit, TrendTest
from reliability_core.units import Floats

MIN_FAILURES = 5
_CLEAR_LOG_RATIO = np.log(10)
_LOG_SHAPE_RANGE = (np.log(0.02), np.log(30))
# Places among the parameters of a _Process.
_LOG_SHAPES, _LEVELS, _SLOPE, _VARIANCE = slice(0, 2), slice(2, 4), 4, 5


@dataclass(frozen=True)
class RepairEvidence:
    """The log of how much better renewal explains the failures than minimal repair does.

    `penalty` is what has been taken off it for renewal's extra parameters.
    """

    log_ratio: float
    penalty: float = 0.0

    @property
    def favours_renewal(self) -> bool:
        """A tie goes to renewal."""
        return self.log_ratio > -1e-3

    @property
    def is_clear(self) -> bool:
        """Whether one makes the data ten times as likely, and not by the penalty alone."""
        return bool(max(self.log_ratio, -self.log_ratio - self.penalty) >= _CLEAR_LOG_RATIO)


def weigh_repairs(data: RecurrenceData, since_repair: Floats) -> RepairEvidence | None:
    """Compare the two by AIC. None with too few failures, or if no unit ran on after one.

    Rows with no known last repair keep their age from new, under a power law of their own.
    """
    if data.failures < MIN_FAILURES or not (since_repair < data.entry).any():
        return None
    renewal, minimal = _Process(data, since_repair), _Process(data, data.entry)
    # Those rows cost a shape and a level of their own.
    penalty = 2.0 if np.isnan(since_repair).any() else 0.0
    return RepairEvidence(float(renewal.climb()[0] - penalty - minimal.climb()[0]), penalty)


def trend_of_lives(fit: PowerLawFit, since_repair: Floats) -> TrendTest | None:
    """The trend of renewed units: the power law's, if later lives are also shorter or longer.

    The power law alone is misled by new units that wear out, which fail faster and faster until
    their lives mix. The lives alone are misled by failures in bunches, which shorten all but the
    first. So the weaker of the two tests counts.
    """
    known = ~np.isnan(since_repair)
    data, since_repair = fit.data.select(known), since_repair[known]
    if fit.test is None or data.failures < MIN_FAILURES:
        return None
    # The unit's age when each life began, kept off zero by one mean life.
    born = np.log(np.maximum(data.entry - since_repair, 0) + data.exposure / data.failures)
    steady = _Process(data, since_repair).climb()[0]
    best, parameters = _Process(data, since_repair, born - born.mean()).climb()
    z = np.sign(parameters[_SLOPE]) * np.sqrt(2 * max(best - steady, 0))
    if z * fit.test.z <= 0:
        return TrendTest(0.0)
    return TrendTest(float(min(z, fit.test.z, key=abs)))


def shape_within_units(data: RecurrenceData, since_repair: Floats) -> Estimate | None:
    """The Weibull shape of one unit's own lives, with profile bounds.

    One Weibull through the lives of units that differ has a lower shape than any of them.
    """
    known = ~np.isnan(since_repair)
    if data.count[known].sum() < MIN_FAILURES:
        return None
    process = _Process(data.select(known), since_repair[known])
    top, best = process.climb()
    if not _LOG_SHAPE_RANGE[0] < best[0] < _LOG_SHAPE_RANGE[1]:
        return None

    def slack(log_shape: float) -> float:
        return process.climb(log_shape)[0] - top + Z_95**2 / 2

    def bound(edge: float) -> float:
        inside, step = best[0], np.sign(edge - best[0]) * 2 / np.sqrt(process.data.failures)
        while inside != edge:
            outside = np.clip(inside + step, *_LOG_SHAPE_RANGE)
            if slack(outside) < 0:
                return float(optimize.brentq(slack, inside, outside, xtol=1e-5))
            inside, step = outside, 2 * step
        return float(np.sign(step) * np.inf)

    return Estimate(best[0], *map(bound, _LOG_SHAPE_RANGE)).exp()


def expected_in_bunches(data: RecurrenceData, since_repair: Floats) -> Floats | None:
    """Each row's expected failures if the risk is highest just after a repair, and else None.

    A unit that had a bunch of failures is then expected to have had them, and is no bad actor.
    """
    if data.failures < MIN_FAILURES:
        return None
    process = _Process(data, since_repair)
    best = process.climb()[1]
    is_falling = best[_LOG_SHAPES][0] < 0
    if not is_falling:
        return None
    at_exit, at_entry = process.means(best)
    return at_exit - at_entry


class _Process:
    """The likelihood under one clock, with a covariate on the log rate if one is given.

    Its parameters are two log shapes and two levels, of the rows whose clock is known and of the
    others; then the covariate's slope, and the variance of the units' multipliers.
    """

    def __init__(self, data: RecurrenceData, clock: Floats, covariate: Floats | None = None):
        self.data = data
        self._group = np.isnan(clock).astype(np.int64)
        self._covariate = np.zeros(clock.size) if covariate is None else covariate
        entry = np.where(self._group, data.entry, clock)
        length = data.exit - data.entry
        log_exit = np.log(entry + length)
        # Ages are taken relative to a typical one, so that shape and level hardly interact.
        weight = data.count + 1e-6 * length / length.mean()
        centres = self._by_group(weight * log_exit) / (self._by_group(weight) + 1e-300)
        centre = centres[self._group]
        self._log_exit, self._has_entry = log_exit - centre, entry > 0
        self._log_entry = np.log(np.where(self._has_entry, entry, 1)) - centre
        self._fixed = -float(data.count @ log_exit)
        self._place = np.cumsum(data.is_first) - 1
        self._failures = data.by_unit(data.count)

    def climb(self, log_shape: float | None = None) -> tuple[float, Floats]:
        """The greatest log-likelihood and its parameters, with the first held if it is given."""
        start = np.array([log_shape or 0.0, 0, 0, 0, 0, 0.3])
        at_exit, at_entry = self.means(start)
        start[_LEVELS] = np.log(
            (self._by_group(self.data.count) + 0.1) / (self._by_group(at_exit - at_entry) + 0.1)
        )
        first = _LOG_SHAPE_RANGE if log_shape is None else (log_shape, log_shape)
        bounds = [first, _LOG_SHAPE_RANGE, (-200, 30), (-200, 30), (-20, 20), VARIANCE_RANGE]
        found = optimize.minimize(
            self._loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-12}
        )
        return self._fixed - float(found.fun) * self.data.failures, found.x

    def means(self, parameters: Floats) -> tuple[Floats, Floats]:
        """An average unit's cumulative hazard at the exit of each row, and at its entry."""
        shape, level = np.exp(parameters[_LOG_SHAPES])[self._group], self._level(parameters)
        at_exit, at_entry = (
            np.exp(np.minimum(level + shape * log, 200))
            for log in (self._log_exit, self._log_entry)
        )
        return at_exit, at_entry * self._has_entry

    def _level(self, parameters: Floats) -> Floats:
        return np.asarray(parameters[_LEVELS][self._group] + parameters[_SLOPE] * self._covariate)

    def _loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood per failure, and its gradient."""
        count, variance = self.data.count, parameters[_VARIANCE]
        log_shape = parameters[_LOG_SHAPES][self._group]
        shape = np.exp(log_shape)
        at_exit, at_entry = self.means(parameters)
        expected = self.data.by_unit(at_exit - at_entry)
        value, by_variance = mixed_log_likelihood(self._failures, expected, variance)
        value += count @ (self._level(parameters) + log_shape + shape * self._log_exit)

        multiplier = ((1 + variance * self._failures) / (1 + variance * expected))[self._place]
        by_level = count - multiplier * (at_exit - at_entry)
        growth = at_exit * self._log_exit - at_entry * self._log_entry
        by_shape = count + shape * (count * self._log_exit - multiplier * growth)
        rest = [by_level @ self._covariate, by_variance]
        gradient = np.concatenate([self._by_group(by_shape), self._by_group(by_level), rest])
        return -value / self.data.failures, -gradient / self.data.failures

    def _by_group(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self._group, values, minlength=2))
