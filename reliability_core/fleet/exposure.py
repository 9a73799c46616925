"""When, at what age and at what temperature the units of one component were at risk."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from reliability_core.life.data import LifeData
from reliability_core.units import HOURS_PER_DAY, Bools, Days, Floats, Ints


@dataclass(frozen=True)
class Exposure:
    """The spells of one component, sorted by unit and then by date. Every array has shape (n,).

    A spell is a run of consecutive observed days within one calendar month. Its unit is at risk
    over the ages (entry_hours, entry_hours + 24 * days]. The spells of a unit do not overlap, and
    only its last can end in failure.

    Attributes:
        unit: The unit's number, 0 or more.
        first_date: The first observed day, as datetime64[D].
        days: How many days were observed, at least 1.
        entry_hours: Age at the start of the first day; NaN for a unit of unknown age, which
            counts in rates by date and not in anything by age.
        failed: Whether the unit failed on the last day.
        temp_c: Mean temperature, without the reading of a failure day; NaN if there is none.
        temp_sd_c: Standard deviation of those readings; NaN where temp_c is.
    """

    unit: Ints
    first_date: Days
    days: Ints
    entry_hours: Floats
    failed: Bools
    temp_c: Floats
    temp_sd_c: Floats

    @property
    def unit_days(self) -> int:
        """The days observed, over all units."""
        return int(self.days.sum())

    @property
    def failures(self) -> int:
        """How many units failed."""
        return int(self.failed.sum())

    @property
    def last_date(self) -> Days:
        """The last observed day of each spell."""
        return np.asarray(self.first_date + (self.days - 1).astype("timedelta64[D]"))

    @property
    def exit_hours(self) -> Floats:
        """Age at the end of the last day of each spell."""
        return self.entry_hours + HOURS_PER_DAY * self.days

    @property
    def is_last(self) -> Bools:
        """Whether each spell is its unit's last."""
        return np.asarray(np.diff(self.unit, append=-1) != 0)

    def select(self, keep: Bools) -> "Exposure":
        """The spells where `keep` is true, with their unit numbers unchanged."""
        return Exposure(**{name: values[keep] for name, values in vars(self).items()})

    def life_data(self) -> LifeData:
        """The spells of known age, each left truncated at its entry."""
        known = ~np.isnan(self.entry_hours)
        return LifeData.from_times(
            self.exit_hours[known], self.failed[known], self.entry_hours[known]
        )

    def units_by_day(self, first: date, last: date) -> Ints:
        """How many units were observed on each day from `first` to `last`."""
        size = (last - first).days + 1
        start = (self.first_date - np.datetime64(first)).astype(np.int64)
        arrive = np.bincount(np.clip(start, 0, size), minlength=size + 1)
        leave = np.bincount(np.clip(start + self.days, 0, size), minlength=size + 1)
        return np.cumsum(arrive - leave)[:size]

    def in_service(self, as_of: date) -> tuple[Ints, Floats]:
        """The working units at the end of `as_of`, and their ages in hours then.

        They are those seen on or after the last full day: the latest day of the past week with
        90% of that week's highest count. So a late or partial file does not retire its units.
        """
        counts = self.units_by_day(as_of - timedelta(days=6), as_of)
        days_since_full = int(np.argmax(counts[::-1] >= 0.9 * counts.max()))
        absent_days = (np.datetime64(as_of) - self.last_date).astype(np.int64)
        present = self.is_last & ~self.failed & (absent_days <= days_since_full)
        return self.unit[present], (self.exit_hours + HOURS_PER_DAY * absent_days)[present]
