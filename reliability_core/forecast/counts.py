"""The predictive distribution of a number of failures, and how it is scored."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reliability_core.checks import require_fraction, require_positive
from reliability_core.units import Floats

INTERVAL_LEVEL = 0.9
_SUPPORT_POINTS = 250


@dataclass(frozen=True)
class FailureCount:
    """An equal mixture of Poisson counts with the given `means`, of shape (draws,).

    With `units`, each of which can fail only once, the counts are binomial instead.
    """

    means: Floats
    units: int | None = None

    @classmethod
    def poisson(cls, mean: float) -> "FailureCount":
        """A count whose mean is known."""
        return cls(np.array([mean], dtype=float))

    @property
    def expected(self) -> float:
        """The mean."""
        return float(self.means.mean())

    def at_most(self, count: int) -> float:
        """The chance of `count` failures or fewer."""
        if count < 0:
            return 0.0
        if self.units is None:
            return float(special.pdtr(count, self._support).mean())
        if count >= self.units:
            return 1.0
        return float(
            special.bdtr(count, self.units, np.minimum(self._support / self.units, 1)).mean()
        )

    def quantile(self, probability: float) -> int:
        """The least count that is not exceeded with at least this probability."""
        require_fraction(probability=probability)
        top = self._support[-1]
        limit = int(top + 12 * np.sqrt(top) + 40)
        # A normal approximation is nearly always within a few counts, so the search starts there.
        sd = np.sqrt(self.expected + self._support.var())
        guess = int(np.clip(self.expected + special.ndtri(probability) * sd, 0, limit))
        return _first_where(lambda count: self.at_most(count) >= probability, guess, limit)

    def interval(self, level: float = INTERVAL_LEVEL) -> tuple[int, int]:
        """The central interval, ends included."""
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    def log_score(self, actual: int) -> float:
        """Minus the log of the chance given to what happened, for a Poisson mixture."""
        logs = special.xlogy(actual, self.means) - self.means - special.gammaln(actual + 1)
        return float(np.log(self.means.size) - special.logsumexp(logs))

    @cached_property
    def _support(self) -> Floats:
        """The sorted means, averaged in equal groups so that quantiles are quick."""
        ordered = np.sort(self.means)
        if ordered.size % _SUPPORT_POINTS:
            return ordered
        return np.asarray(ordered.reshape(_SUPPORT_POINTS, -1).mean(axis=1))


def _first_where(holds: Callable[[int], bool], guess: int, limit: int) -> int:
    """The least count from which `holds` is true, or else `limit`, in steps that double."""
    too_low, high_enough, step = guess - 1, guess, 1
    while high_enough < limit and not holds(high_enough):
        too_low, high_enough, step = high_enough, min(high_enough + step, limit), 2 * step
    if high_enough == guess:
        while too_low >= 0 and holds(too_low):
            too_low, high_enough, step = max(too_low - step, -1), too_low, 2 * step
    return bisect_left(range(limit), True, too_low + 1, high_enough, key=holds)


def interval_score(
    lower: float, upper: float, actual: float, level: float = INTERVAL_LEVEL
) -> float:
    """The width plus a penalty for a miss; lower is better (Gneiting and Raftery 2007)."""
    return upper - lower + 2 / (1 - level) * max(lower - actual, actual - upper, 0)


def spares_needed(
    mtbf_hours: float, units: int, lead_time_hours: float, service_level: float = 0.95
) -> int:
    """The stock that covers a lead time with the chance `service_level`, at a known MTBF.

    >>> spares_needed(mtbf_hours=100_000, units=1000, lead_time_hours=720)
    12
    """
    require_positive(mtbf_hours=mtbf_hours, units=units, lead_time_hours=lead_time_hours)
    require_fraction(service_level=service_level)
    return FailureCount.poisson(units * lead_time_hours / mtbf_hours).quantile(service_level)
