"""Repeated failures, in the one form that every method for them takes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability_core.checks import MISSING, for_each_row, refuse_rows, require_ages
from reliability_core.units import Bools, Floats, Ints


@dataclass(frozen=True, kw_only=True, eq=False)
class RecurrenceData:
    """Each row says that a unit was watched over the ages (entry, exit], and what ended that.

    Rows are sorted by unit and age, and have shape (n,). Build one with `from_events`.

    Attributes:
        unit: The unit's number, 0 or more.
        count: The failures at the age `exit`; 0 if watching stopped there.
        cost: What those failures cost together, where costs are known.
        names: The name of each unit number, where they have names.
    """

    unit: Ints
    entry: Floats
    exit: Floats
    count: Floats
    cost: Floats | None = None
    names: NDArray[Any] | None = None

    @classmethod
    def from_events(
        cls,
        unit: ArrayLike,
        time: ArrayLike,
        count: ArrayLike = 1,
        entry: ArrayLike = 0.0,
        cost: ArrayLike | None = None,
    ) -> "RecurrenceData":
        """From rows in any order: `count` failures at the age `time`, and 0 for an end of watching.

        A row says that its unit was watched from `entry` to `time`. Ages that no row covers are a
        gap. A failure at age zero, where no power law has a density, is put at half the least age.

        >>> data = RecurrenceData.from_events(["A", "A", "A", "B"], [5, 8, 10, 7], [1, 2, 0, 0])
        >>> data.units, data.failures, data.exposure
        (2, 3, 17.0)
        """
        require_ages(time=time, entry=entry)
        ages = np.array(time, dtype=float, ndmin=1)
        counts = for_each_row(count, ages, "count")
        entries = for_each_row(entry, ages, "entry")
        costs = for_each_row(0.0 if cost is None else cost, ages, "cost")
        labels = for_each_row(unit, ages, "unit", dtype=None)
        refuse_rows(_is_missing(labels), "the unit is missing")
        names, units = np.unique(labels, return_inverse=True)
        refuse_rows(~np.isfinite(ages), "the age is missing or infinite")
        refuse_rows(ages < 0, "the age is negative")
        refuse_rows(~(entries >= 0), "the entry age is missing or negative")
        refuse_rows(ages < entries, "the age is before the entry age")
        is_whole = np.isfinite(counts) & (counts >= 0) & (counts == np.round(counts))
        refuse_rows(~is_whole, "the count must be a whole number, 0 or more")
        refuse_rows((counts > 0) & ~(costs >= 0), "the cost is missing or negative")
        refuse_rows((counts == 0) & (costs > 0), "there is a cost, but no failure")
        if not (ages > entries).any():
            raise ValueError("no unit was watched for any time")

        ages = np.where((ages == 0) & (counts > 0), ages[ages > 0].min() / 2, ages)
        # A failure at the very age of entry was seen, so its unit was at risk then.
        entries = np.where((ages == entries) & (counts > 0), np.nextafter(ages, 0), entries)
        order = np.lexsort((ages, units))
        order = order[ages[order] > entries[order]]
        units, ages, entries = units[order], ages[order], entries[order]
        # The rows of one unit and age become one.
        first = np.flatnonzero((np.diff(units, prepend=-1) != 0) | (np.diff(ages, prepend=-1) != 0))
        return cls(
            unit=units[first],
            entry=_watched_from(units, ages, entries)[first],
            exit=ages[first],
            count=np.add.reduceat(counts[order], first),
            cost=None if cost is None else np.add.reduceat(np.nan_to_num(costs[order]), first),
            names=names,
        )

    @property
    def units(self) -> int:
        """How many units were watched."""
        return int(self.is_first.sum())

    @property
    def failures(self) -> int:
        """How many failures there were."""
        return int(self.count.sum())

    @property
    def exposure(self) -> float:
        """The time for which all units were watched."""
        return float((self.exit - self.entry).sum())

    @property
    def unwatched(self) -> float:
        """The total length of the ages, within their span, at which no unit was watched."""
        return float(np.maximum(np.sort(self.entry)[1:] - np.sort(self.exit)[:-1], 0).sum())

    @cached_property
    def is_first(self) -> Bools:
        """Whether each row is its unit's first."""
        return np.asarray(np.diff(self.unit, prepend=-1) != 0)

    @property
    def is_last(self) -> Bools:
        """Whether each row is its unit's last."""
        return np.roll(self.is_first, -1)

    def by_unit(self, values: Floats) -> Floats:
        """Add up a value of each row, to one for each unit in order."""
        return np.asarray(np.add.reduceat(values, np.flatnonzero(self.is_first)))

    def running_total(self, values: Floats) -> Floats:
        """The sum of the values of each row's unit, up to and with that row."""
        total = np.cumsum(values)
        return np.asarray(total - (total - values)[self.is_first][np.cumsum(self.is_first) - 1])

    def select(self, keep: Bools) -> "RecurrenceData":
        """The rows where `keep` is true."""
        return replace(
            self,
            unit=self.unit[keep],
            entry=self.entry[keep],
            exit=self.exit[keep],
            count=self.count[keep],
            cost=None if self.cost is None else self.cost[keep],
        )

    def since_failure(self) -> Floats:
        """The time from the unit's last failure, or from new, to each entry.

        It is NaN after a late entry or a gap, in which a failure may have gone unseen.
        """
        is_unbroken = self.entry == np.where(self.is_first, 0, np.roll(self.exit, 1))
        restarts = self.is_first | ~is_unbroken | (np.roll(self.count, 1) > 0)
        origin = np.maximum.accumulate(np.where(restarts, np.arange(self.unit.size), 0))
        return np.where(is_unbroken[origin], self.entry - self.entry[origin], np.nan)


def _is_missing(labels: NDArray[Any]) -> Bools:
    if labels.dtype.kind == "O":
        return np.array([not isinstance(x, str) and str(x) in MISSING for x in labels], bool)
    return np.isnan(labels) if labels.dtype.kind == "f" else np.zeros(labels.size, bool)


def _watched_from(units: Ints, ages: Floats, entries: Floats) -> Floats:
    """Where each sorted row's own stretch begins, given that later rows may reach back over it."""
    values, rank = np.unique(entries, return_inverse=True)
    # With the unit as the leading digit, a running minimum from the end stays within each unit.
    earliest = np.minimum.accumulate((units * values.size + rank)[::-1])[::-1] % values.size
    before = np.where(np.diff(units, prepend=-1) != 0, 0, np.roll(ages, 1))
    return np.asarray(np.maximum(values[earliest], before))
