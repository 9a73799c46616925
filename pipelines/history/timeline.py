"""When the fleet was watched, and so which days an analysis as of any date covers."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from pipelines.history.log_days import LogDays, first_day_after_strays, last_day_before_strays
from pipelines.history.spell_log import day_date, day_number
from reliability_core.units import Bools, Ints


@dataclass(frozen=True, kw_only=True)
class Period:
    """The days that an analysis covers, and the snapshots among them.

    Attributes:
        known_to: The last day of which events are known. A ticket may follow the log's last day.
        needs_events: Whether any log leaves its failures to a list of events.
    """

    first_date: date
    as_of: date
    known_to: date
    log_days: LogDays
    needs_events: bool

    @property
    def start(self) -> int:
        """The number of its first day."""
        return day_number(self.first_date)

    @property
    def end(self) -> int:
        """The number of the day after its last."""
        return day_number(self.as_of) + 1


@dataclass(frozen=True)
class Windows:
    """The recording windows of service records, and the periods of counts.

    `known_from` is the day from which a store could hold one: a record's first, and a count's last.
    """

    first: Ints
    last: Ints
    known_from: Ints
    rows: Ints

    @property
    def is_count(self) -> Bools:
        """Whether each is the period of a count."""
        return np.asarray(self.known_from > self.first)


@dataclass(frozen=True)
class Timeline:
    """The days of the snapshots and the windows of the records."""

    log_days: LogDays
    windows: Windows
    keep_stray_dates: bool
    needs_events: bool

    def known_by(self, day: date) -> Period | None:
        """What a store that holds nothing after `day` covers; None if it would be empty."""
        limit = day_number(day)
        logged = self.log_days.between(day_number(date.min), limit)
        has_begun = self.windows.known_from <= limit
        if not (logged.day.size or has_begun.any()):
            return None
        windows = self.windows
        of_records, of_counts = has_begun & ~windows.is_count, has_begun & windows.is_count
        # A record is known on the last day of its window, as a sighting is on its date.
        known_on = np.append(logged.day, np.minimum(windows.last[of_records], limit))
        # A row of counts stands for many units, so it is never judged against rows of units.
        ends = [
            *self._ends(known_on, np.append(logged.units, windows.rows[of_records])),
            *self._ends(windows.last[of_counts], windows.rows[of_counts]),
        ]
        first, last = int(windows.first[has_begun].min(initial=min(ends))), max(ends)
        return Period(
            first_date=day_date(first),
            as_of=day_date(last),
            known_to=day,
            log_days=logged.between(first, last),
            needs_events=self.needs_events,
        )

    def _ends(self, known_on: Ints, rows: Ints) -> list[int]:
        """The first and the last of these days that are not stray; nothing if there are none."""
        days, place = np.unique(known_on, return_inverse=True)
        if self.keep_stray_dates or not days.size:
            return [*days[:1].tolist(), *days[-1:].tolist()]
        totals = np.bincount(place, rows).astype(np.int64)
        last = last_day_before_strays(days, totals)
        return [first_day_after_strays(days[days <= last], totals[days <= last]), last]

    def first_look_from(self, day: date) -> date:
        """The first day from `day` on by which the log could tell what had happened."""
        number = day_number(day)
        if ((self.windows.first <= number) & (number <= self.windows.last)).any():
            return day
        later = self.log_days.day[self.log_days.day >= number]
        return day_date(later[0]) if later.size else day
