"""The mean cumulative function, with Lawless and Nadeau's robust variance."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from reliability_core.estimate import Band
from reliability_core.recurrence.data import RecurrenceData
from reliability_core.units import Floats, Ints


@dataclass(frozen=True, kw_only=True)
class MeanCumulative:
    """Failures, or cost, per unit from `from_age` up to each of `ages`, which have shape (k,).

    Errors come from how the units differ, so they assume no model. They are NaN for a single unit.

    Attributes:
        to_age: The oldest age watched.
        units: How many units were ever watched.
    """

    from_age: float
    to_age: float
    ages: Floats
    mean: Floats
    standard_error: Floats
    units: int
    _data: RecurrenceData = field(repr=False)

    @property
    def at_risk(self) -> Ints:
        """How many units were being watched at each age."""
        entered = np.searchsorted(np.sort(self._data.entry), self.ages)
        return np.asarray(entered - np.searchsorted(np.sort(self._data.exit), self.ages))

    @property
    def band(self) -> Band:
        """With pointwise 95% bounds, which are Student's on the log scale."""
        ratio = self.standard_error / np.where(self.mean > 0, self.mean, np.inf)
        others = max(self.units - 1, 1)
        factor = np.exp(special.stdtrit(others, 0.975) * np.sqrt(self.units / others) * ratio)
        return Band(self.mean, self.mean / factor, self.mean * factor)

    def at(self, ages: Floats) -> "MeanCumulative":
        """The curve read at these ages. It is NaN outside the ages watched."""
        step = np.searchsorted(self.ages, ages, side="right")
        is_watched = (ages >= self.from_age) & (ages <= self.to_age)
        return replace(
            self,
            ages=ages,
            mean=np.where(is_watched, np.append(0, self.mean)[step], np.nan),
            standard_error=np.where(is_watched, np.append(0, self.standard_error)[step], np.nan),
        )


def mean_cumulative(data: RecurrenceData, *, of_cost: bool = False) -> MeanCumulative:
    """At each failure, add its count or cost divided by the units then being watched.

    >>> data = RecurrenceData.from_events(["A", "A", "A", "B"], [5, 8, 10, 7], [1, 2, 0, 0])
    >>> mean_cumulative(data).mean.tolist()
    [0.5, 2.5]
    """
    amounts = data.cost if of_cost else data.count
    if amounts is None:
        raise ValueError("these data have no costs")
    ages = np.unique(data.exit[data.count > 0])
    # A row is at risk at ages[first:after], and a failure of its own is at the last of them.
    first, after = (np.searchsorted(ages, each, side="right") for each in (data.entry, data.exit))
    at_risk = _sum_over(first, after, np.ones(first.size), ages.size)
    shares = amounts / np.append(1, at_risk)[after]
    steps = np.bincount(after, shares, minlength=ages.size + 1)[1:]
    variance = _robust_variance(data, first, after, shares, steps / at_risk)
    return MeanCumulative(
        from_age=float(data.entry.min()),
        to_age=float(data.exit.max()),
        ages=ages,
        mean=np.cumsum(steps),
        standard_error=np.sqrt(variance) if data.units > 1 else np.full(ages.size, np.nan),
        units=data.units,
        _data=data,
    )


def _robust_variance(
    data: RecurrenceData, first: Ints, after: Ints, shares: Floats, fair_shares: Floats
) -> Floats:
    """The sum over units of (what it added to the curve - its fair share while watched) squared.

    While a unit is watched, its residual is a constant less the running fair share, and otherwise
    it stands still. So the squares add up row by row, with no table of units by ages.
    """
    size = fair_shares.size
    fair = np.append(0, np.cumsum(fair_shares))
    change = shares - (fair[after] - fair[first])
    at_exit = data.running_total(change)
    constant = at_exit - change + fair[first]
    settled = after - (data.count > 0)
    squares, plain, watched = (
        _sum_over(first, settled, constant**power, size) for power in (2, 1, 0)
    )
    resumes = np.where(data.is_last, size, np.roll(first, -1))
    standing = _sum_over(settled, resumes, at_exit**2, size)
    return np.asarray(
        np.maximum(squares - 2 * plain * fair[1:] + watched * fair[1:] ** 2 + standing, 0)
    )


def _sum_over(first: Ints, after: Ints, values: Floats, size: int) -> Floats:
    """At each place below `size`, the sum of the values whose range [first, after) holds it."""
    begun, ended = (np.bincount(each, values, minlength=size + 1) for each in (first, after))
    return np.asarray(np.cumsum(begun - ended)[:size])
