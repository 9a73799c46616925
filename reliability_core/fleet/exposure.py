"""When, at what age and at what temperature the units of one component were at risk."""

from dataclasses import dataclass

import numpy as np

from reliability_core.units import HOURS_PER_DAY, Bools, Days, Floats, Ints


@dataclass(frozen=True)
class Exposure:
    """The spells of one component, sorted by unit and then by date. Every array has shape (n,).

    A spell is a run of consecutive observed days within one calendar month. Its unit is at risk
    over the ages (entry_hours, entry_hours + 24 * days]. The spells of a unit do not overlap, and
    only its last can end in failure.

    Attributes:
        unit: The unit's number, counted from 0 with no gaps.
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
    def last_date(self) -> Days:
        """The last observed day of each spell."""
        return self.first_date + (self.days - 1).astype("timedelta64[D]")

    @property
    def exit_hours(self) -> Floats:
        """Age at the end of the last day of each spell."""
        return self.entry_hours + HOURS_PER_DAY * self.days

    @property
    def is_last(self) -> Bools:
        """Whether each spell is its unit's last."""
        return np.diff(self.unit, append=-1) != 0

    def select(self, keep: Bools) -> "Exposure":
        """The spells where `keep` is true, with their unit numbers unchanged."""
        return Exposure(**{name: values[keep] for name, values in vars(self).items()})
