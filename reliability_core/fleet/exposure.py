"""When, at what age and at what temperature the units of one component were at risk."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from reliability_core.life.data import LifeData
from reliability_core.units import HOURS_PER_DAY, Bools, Dates, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class Exposure:
    """The spells of one component, sorted by unit and then by date. Every array has shape (n,).

    A spell is a run of consecutive days at risk, of any length. Its unit is at risk over the ages
    (entry_hours, entry_hours + 24 * days]. The spells of a unit do not overlap. A failure ends a
    life, and a unit that is repaired has several.

    Attributes:
        unit: The unit's number, 0 or more.
        first_date: The first day, as datetime64[D].
        days: How many days, at least 1.
        entry_hours: Age at the start of the first day; NaN for a unit of unknown age, which
            counts in rates by date and not in anything by age.
        failed: Whether the unit failed on the last day.
        found_after_days: 0 if the day of the failure is known. Otherwise the failure is known
            only to lie within so many days of the spell's start, and the spell ends on a day that
            stands in for the true one.
        unwatched_days: The days at the spell's start before the unit was seen working. They count
            in rates. Life fits leave them out, since only some units that had them are known.
        is_in_service: Whether the spell is the last of a unit that is still in service.
        temp_c: Mean temperature, without the reading of a failure day; NaN if there is none.
        temp_sd_c: Standard deviation of those readings; NaN where temp_c is.
    """

    unit: Ints
    first_date: Dates
    days: Ints
    entry_hours: Floats
    failed: Bools
    found_after_days: Ints
    unwatched_days: Ints
    is_in_service: Bools
    temp_c: Floats
    temp_sd_c: Floats

    @classmethod
    def none(cls) -> "Exposure":
        """For a component whose units are not known one by one."""
        whole, real, flags = np.zeros(0, np.int64), np.zeros(0), np.zeros(0, bool)
        return cls(
            unit=whole,
            first_date=np.zeros(0, "datetime64[D]"),
            days=whole,
            entry_hours=real,
            failed=flags,
            found_after_days=whole,
            unwatched_days=whole,
            is_in_service=flags,
            temp_c=real,
            temp_sd_c=real,
        )

    @property
    def unit_days(self) -> int:
        """The days at risk, over all units."""
        return int(self.days.sum())

    @property
    def failures(self) -> int:
        """How many failures there were."""
        return int(self.failed.sum())

    @property
    def last_date(self) -> Dates:
        """The last day of each spell."""
        return np.asarray(self.first_date + (self.days - 1).astype("timedelta64[D]"))

    @property
    def known_days(self) -> Ints:
        """The length of each spell, up to the day on which its failure was found."""
        return np.maximum(self.days, self.found_after_days)

    @property
    def exit_hours(self) -> Floats:
        """Age at the end of the last day of each spell."""
        return self.entry_hours + HOURS_PER_DAY * self.days

    @property
    def is_last(self) -> Bools:
        """Whether each spell is its unit's last."""
        return np.asarray(np.diff(self.unit, append=-1) != 0)

    @property
    def is_repaired(self) -> bool:
        """Whether any unit came back into service after a failure."""
        return bool((self.failed & ~self.is_last).any())

    @property
    def is_renewed(self) -> bool:
        """Whether most units that came back after a failure were younger than when they failed."""
        came_back = np.flatnonzero(self.failed & ~self.is_last)
        failed_at = np.nan_to_num(self.exit_hours[came_back], nan=np.inf)
        back_at = self.entry_hours[came_back + 1]
        return bool((back_at < failed_at).sum() > np.count_nonzero(~np.isnan(back_at)) / 2)

    @property
    def hours_in_life(self) -> Floats:
        """The hours at risk before each spell, since its unit last failed or was first seen."""
        is_new = np.roll(self.is_last | self.failed, 1)
        days_before = np.cumsum(self.days) - self.days
        return np.asarray(
            HOURS_PER_DAY * (days_before - days_before[is_new][np.cumsum(is_new) - 1])
        )

    @property
    def is_first_life(self) -> Bools:
        """Whether each spell's unit has not failed in an earlier spell."""
        before: Ints = np.cumsum(self.failed) - self.failed
        return np.asarray(before == before[np.searchsorted(self.unit, self.unit)])

    def select(self, keep: Bools | Ints) -> "Exposure":
        """The spells that `keep` marks or lists, with their unit numbers unchanged."""
        return Exposure(**{name: values[keep] for name, values in vars(self).items()})

    def life_data(self) -> LifeData:
        """The spells of known age, each left truncated at its entry."""
        spells = self.select((self.unwatched_days < self.days) & ~np.isnan(self.entry_hours))
        spells = spells._part(spells.unwatched_days, spells.days - spells.unwatched_days)
        entry, is_interval = spells.entry_hours, spells.found_after_days > 0
        exact = LifeData.from_times(spells.exit_hours, spells.failed, entry)
        if not is_interval.any():
            return exact
        found_hours = entry + HOURS_PER_DAY * spells.found_after_days
        return replace(
            exact,
            lower=np.where(is_interval, entry, exact.lower),
            upper=np.where(is_interval, found_hours, exact.upper),
            stand_in=exact,
        )

    def after(self, day: date) -> "Exposure":
        """Only the days later than `day`."""
        later = self.select(self.last_date > np.datetime64(day))
        skipped = np.maximum((np.datetime64(day) - later.first_date).astype(np.int64) + 1, 0)
        return later._part(skipped, later.days - skipped)

    def by_month(self) -> "Exposure":
        """With every spell that is longer than a month split at the ends of months."""
        first, last = (each.astype("datetime64[M]") for each in (self.first_date, self.last_date))
        is_long = (self.days > 31) & (self.found_after_days == 0)
        if not is_long.any():
            return self
        counts = np.where(is_long, (last - first).astype(np.int64) + 1, 1)
        # For each piece, the spell that it is cut from, and its month.
        whole = np.repeat(np.arange(counts.size), counts)
        month = first[whole] + (np.arange(whole.size) - (np.cumsum(counts) - counts)[whole])
        pieces = self.select(whole)
        start, end = (
            np.clip((each - pieces.first_date).astype(np.int64), 0, pieces.days)
            for each in (month, month + 1)
        )
        return pieces._part(start, np.where(is_long[whole], end, pieces.days) - start)

    def in_service(self, as_of: date) -> tuple[Ints, Floats]:
        """The working units at the end of `as_of`, and their ages in hours then."""
        last = self.select(self.is_in_service)
        unseen_days = (np.datetime64(as_of) - last.last_date).astype(np.int64)
        return last.unit, last.exit_hours + HOURS_PER_DAY * unseen_days

    def _part(self, skipped_days: Ints, days: Ints) -> "Exposure":
        """Of each spell, the `days` that follow the first `skipped_days`."""
        has_end = skipped_days + days == self.days
        return replace(
            self,
            first_date=self.first_date + skipped_days.astype("timedelta64[D]"),
            days=days,
            entry_hours=self.entry_hours + HOURS_PER_DAY * skipped_days,
            failed=self.failed & has_end,
            found_after_days=np.maximum(self.found_after_days - skipped_days, 0),
            unwatched_days=np.maximum(self.unwatched_days - skipped_days, 0),
            is_in_service=self.is_in_service & has_end,
        )
