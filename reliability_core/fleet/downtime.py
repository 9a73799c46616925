"""Availability as it was observed, and how long outages last."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.estimate import Z_95, Estimate
from reliability_core.life.data import LifeData
from reliability_core.life.nonparametric import SurvivalSteps, kaplan_meier
from reliability_core.units import Floats, Ints

# Life data take a failure at age zero for an interval, so an outage of no length gets this one.
_INSTANT_HOURS = 1e-9


@dataclass(frozen=True)
class Grouping:
    """Outages that may go together, such as those of one unit or of one day.

    Attributes:
        of_outage: The number of each outage's group, of shape (outages,).
        watched_hours: Up or down, in each group, also those with no outage; of shape (groups,).
    """

    of_outage: Ints
    watched_hours: Floats


def observed_availability(
    down_hours: ArrayLike, watched_hours: float, *groupings: Grouping
) -> Estimate:
    """The share of the watched hours that were not down, with 95% bounds on its expected value.

    `down_hours` has the length of each outage. The variance is the largest that any grouping
    shows, or with none that of independent outages. A sample that happens to lack long outages has
    a small variance too, so the lower bound allows for skewness (Hall's transformation).

    >>> round(observed_availability([5, 30, 12, 1], watched_hours=4800).value, 4)
    0.99
    """
    hours = np.asarray(down_hours, dtype=float)
    require_non_negative(down_hours=hours)
    require_positive(watched_hours=watched_hours)
    total = float(hours.sum())
    if not 0 < total <= watched_hours * (1 + 1e-9):
        raise ValueError("the hours down must add up to more than 0, and to no more than watched")
    if_independent = float(hours @ hours), _skewness(hours)
    spreads = [_spread(hours, each) for each in groupings]
    variance, skewness = max((each for each in spreads if each[0] > 0), default=if_independent)
    skewness, error = max(skewness, _skewness(hours)), np.sqrt(variance)
    least_down = total * np.exp(-Z_95 * error / total)
    most_down = total + error * 3 / skewness * (1 - np.cbrt(1 - skewness * (Z_95 + skewness / 6)))

    def share_up(down: float) -> float:
        return max(1 - float(down) / watched_hours, 0.0)

    return Estimate(share_up(total), lower=share_up(most_down), upper=share_up(least_down))


def _spread(hours: Floats, grouping: Grouping) -> tuple[float, float]:
    """The variance and the skewness of the total, from how the groups differ."""
    watched = grouping.watched_hours
    groups = np.count_nonzero(watched)
    if groups < 2:
        return 0.0, 0.0
    down = np.bincount(grouping.of_outage, hours, minlength=watched.size)
    excess = down - watched * hours.sum() / watched.sum()
    if not excess.any():
        return 0.0, 0.0
    return float(excess @ excess) * groups / (groups - 1), _skewness(excess)


def _skewness(terms: Floats) -> float:
    """The skewness of a sum of independent terms."""
    return float((terms**3).sum() / (terms**2).sum() ** 1.5)


@dataclass(frozen=True)
class Downtimes:
    """The Kaplan-Meier distribution of the length of an outage, in hours.

    Attributes:
        steps: The share of outages that last longer than each length.
        longest_hours: Of any outage, ended or not.
    """

    steps: SurvivalSteps
    longest_hours: float

    @property
    def mean_hours(self) -> float:
        """The area under the curve up to the longest outage: too low if that one is still open."""
        edges = np.concatenate([[0], self.steps.ages, [self.longest_hours]])
        return float(np.diff(edges) @ np.append(1, self.steps.survival.value))

    def quantile(self, fraction: float) -> float | None:
        """The hours within which `fraction` of outages end; None if too many are still open."""
        ages, left = self.steps.ages, self.steps.survival.value
        reached, passed = (ages[left <= 1 - fraction + slack] for slack in (1e-9, -1e-9))
        if not reached.size:
            return None
        # Where the curve rests on the fraction, take the middle, as the usual median does.
        return round(float(reached[0] + passed[0]) / 2 if passed.size else float(reached[0]), 8)


def fit_downtimes(hours: ArrayLike, is_open: ArrayLike = False) -> Downtimes:
    """An outage that is still open counts as lasting longer than its `hours` so far.

    >>> round(fit_downtimes([2, 4, 5, 10], is_open=[0, 0, 1, 0]).mean_hours, 6)
    6.5
    """
    require_non_negative(hours=hours)
    lengths = np.maximum(np.asarray(hours, dtype=float), _INSTANT_HOURS)
    data = LifeData.from_times(lengths, ~np.asarray(is_open, dtype=bool))
    if not data.failures:
        raise ValueError("no outage has ended, so their length is not known")
    return Downtimes(kaplan_meier(data), float(lengths.max()))
