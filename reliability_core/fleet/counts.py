"""Exposure and failures that are known only as totals for calendar periods."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from reliability_core.units import Bools, Dates, Ints


@dataclass(frozen=True, kw_only=True)
class PeriodCounts:
    """The periods of one component, in order and not overlapping. Every array has shape (n,).

    `units` is how many were in service at a period's end, or else on its average day.
    """

    first_date: Dates
    last_date: Dates
    unit_days: Ints
    failures: Ints
    units: Ints

    @classmethod
    def none(cls) -> "PeriodCounts":
        """For a component that is known only from its units."""
        dates, numbers = np.zeros(0, "datetime64[D]"), np.zeros(0, np.int64)
        return cls(
            first_date=dates, last_date=dates, unit_days=numbers, failures=numbers, units=numbers
        )

    @property
    def size(self) -> int:
        """How many periods there are."""
        return self.unit_days.size

    @property
    def days(self) -> Ints:
        """The length of each period."""
        return np.asarray((self.last_date - self.first_date).astype(np.int64) + 1)

    def select(self, keep: Bools | Ints) -> "PeriodCounts":
        """The periods that `keep` marks or lists."""
        return PeriodCounts(**{name: values[keep] for name, values in vars(self).items()})

    def in_service(self, as_of: date) -> int:
        """The units of the period that ends on `as_of`; none if the counts stop before it."""
        return int(self.units[self.last_date == np.datetime64(as_of)].sum())
