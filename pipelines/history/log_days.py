"""The days on which the whole fleet was logged: where the log starts and ends, and its rhythm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reliability_core.units import Bools, Floats, Ints

# A unit is at risk across a missed snapshot or two, which is up to three steps and some slack.
STEPS_BRIDGED = 3.5
# A gap of more steps than this has missed a snapshot.
STEPS_ON_TIME = 1.5

_NEIGHBOURS = 10
_SHARE_IN_RUNS_IF_DAILY = 2 / 3
_SHARE_OF_FAILURES_BETWEEN_SNAPSHOTS = 0.25
_SILENT_BELOW_SHARE, _SILENT_BELOW_CHANCE = 0.6, 0.001
_STRAY_AFTER_DAYS = 6


@dataclass(frozen=True)
class LogDays:
    """The rising day numbers on which snapshots have rows, with the counts of the table log_days.

    A snapshot is a day on which some unit was seen working.
    """

    day: Ints
    units: Ints
    failures: Ints
    units_in_runs: Ints

    def between(self, first: int, last: int) -> "LogDays":
        """Only the days from `first` to `last`."""
        keep = (self.day >= first) & (self.day <= last)
        return LogDays(**{name: getattr(self, name)[keep] for name in self.__dataclass_fields__})

    @cached_property
    def snapshots(self) -> Ints:
        """The days of the snapshots."""
        return self.day[self.units > self.failures]

    @property
    def failures_have_own_dates(self) -> bool:
        """Whether failures are logged when they happen, and not only when a snapshot finds them."""
        between = self.failures[self.units == self.failures].sum()
        return bool(between > _SHARE_OF_FAILURES_BETWEEN_SNAPSHOTS * self.failures.sum())

    @cached_property
    def silent_days(self) -> Ints:
        """A day in each stretch where most units missed a snapshot, and failures are missing too.

        Far fewer failures than the rest of the log has mean that they were not being recorded.
        Flags on snapshots cannot show this, since one failure may be flagged many times.
        """
        working = self.units - self.failures
        if not (working.any() and self.failures_have_own_dates):
            return self.day[:0]
        seen = working[working > 0]
        day = self.snapshots[seen >= seen[self._windows(seen.size)].max(axis=1) / 2]
        gaps = np.diff(day)
        if gaps.size < 2:
            return self.day[:0]
        place = np.searchsorted(self.day, day)
        failures, unit_days = np.diff(np.cumsum(self.failures)[place]), working[place[:-1]] * gaps
        is_late = gaps > STEPS_ON_TIME * np.quantile(gaps, 0.5, method="lower")
        expected = unit_days * failures[~is_late].sum() / unit_days[~is_late].sum()
        is_silent = is_late & (failures < _SILENT_BELOW_SHARE * expected)
        is_silent &= special.pdtr(failures, expected) < _SILENT_BELOW_CHANCE
        return np.asarray((day[:-1] + gaps // 2)[is_silent])

    def is_daily_around(self, days: Ints) -> Bools:
        """Whether most sightings in the nearest snapshots are next to another of their unit."""
        if self.snapshots.size < 2:
            return np.ones(days.size, dtype=bool)
        is_snapshot, window = self.units > self.failures, self._windows(self.snapshots.size)
        in_runs, units = (
            each[is_snapshot][window].sum(axis=1) for each in (self.units_in_runs, self.units)
        )
        return np.asarray((in_runs >= _SHARE_IN_RUNS_IF_DAILY * units)[self._nearest(days)])

    def spacing_around(self, days: Ints) -> Floats:
        """The usual days between the nearest snapshots."""
        steps = np.diff(self.snapshots)
        if not steps.size:
            return np.ones(days.size)
        usual = np.quantile(steps[self._windows(steps.size)], 0.5, axis=1, method="lower")
        return np.asarray(usual[np.minimum(self._nearest(days), steps.size - 1)], dtype=float)

    def _nearest(self, days: Ints) -> Ints:
        return np.minimum(np.searchsorted(self.snapshots, days), self.snapshots.size - 1)

    @staticmethod
    def _windows(size: int) -> Ints:
        """For each of `size` places, the indices of its neighbours."""
        width = min(2 * _NEIGHBOURS + 1, size)
        first = np.clip(np.arange(size) - _NEIGHBOURS, 0, size - width)
        return np.asarray(first[:, None] + np.arange(width))


def last_day_before_strays(days: Ints, rows: Ints) -> int:
    """The last of the rising `days`, leaving out a few rows that lie far beyond the rest.

    Few is under half of a usual day's rows. Far is more than a week, and more than the log's
    rhythm would bridge.
    """
    later_rows = rows.sum() - np.cumsum(rows)
    for place in np.flatnonzero(np.diff(days) > _STRAY_AFTER_DAYS):
        lately = slice(max(place - 4 * _NEIGHBOURS, 0), place + 1)
        usual = rows[lately].max()
        full_days = days[lately][rows[lately] > usual / 10]
        step = np.median(np.diff(full_days)) if full_days.size > 1 else 1
        is_far = days[place + 1] - days[place] > STEPS_BRIDGED * step
        if is_far and later_rows[place] < usual / 2:
            return int(days[place])
    return int(days[-1])


def first_day_after_strays(days: Ints, rows: Ints) -> int:
    """The same at the start of the log."""
    return -last_day_before_strays(-days[::-1], rows[::-1])
