"""Availability of one repairable unit, and conversions among the ways to state a rate."""

import math
from dataclasses import dataclass

from reliability_core.checks import require_fraction, require_non_negative, require_positive
from reliability_core.units import HOURS_PER_AFR_YEAR, HOURS_PER_CALENDAR_YEAR


@dataclass(frozen=True)
class Repairable:
    """A unit that works for `mttf_hours`, waits `mldt_hours` for parts and takes `mttr_hours`.

    >>> unit = Repairable(mttf_hours=10_000, mttr_hours=4, mldt_hours=24)
    >>> round(unit.inherent.value, 7), round(unit.operational.value, 7)
    (0.9996002, 0.9972078)
    """

    mttf_hours: float
    mttr_hours: float = 0.0
    mldt_hours: float = 0.0

    def __post_init__(self) -> None:
        require_positive(mttf_hours=self.mttf_hours)
        require_non_negative(mttr_hours=self.mttr_hours, mldt_hours=self.mldt_hours)

    @classmethod
    def from_any(
        cls,
        mttf_hours: float | None = None,
        mtbf_hours: float | None = None,
        fit: float | None = None,
        afr: float | None = None,
        mttr_hours: float = 0.0,
        mldt_hours: float = 0.0,
    ) -> "Repairable":
        """From exactly one of MTTF, MTBF, FIT and AFR (a fraction).

        >>> Repairable.from_any(fit=500).afr
        0.00438
        """
        rates = {"mttf_hours": mttf_hours, "mtbf_hours": mtbf_hours, "fit": fit, "afr": afr}
        given = {name: value for name, value in rates.items() if value is not None}
        if len(given) != 1:
            raise ValueError(f"give exactly one of {', '.join(rates)}")
        require_positive(**given)
        (hours,) = given.values()
        if fit is not None:
            hours = 1e9 / fit
        elif afr is not None:
            hours = HOURS_PER_AFR_YEAR / afr
        elif mtbf_hours is not None:
            if mtbf_hours <= mttr_hours:
                raise ValueError("mtbf_hours includes the repair, so it must be above mttr_hours")
            hours = mtbf_hours - mttr_hours
        return cls(hours, mttr_hours, mldt_hours)

    @property
    def mtbf_hours(self) -> float:
        """MTTF + MTTR."""
        return self.mttf_hours + self.mttr_hours

    @property
    def fit(self) -> float:
        """Failures in a billion working hours."""
        return 1e9 / self.mttf_hours

    @property
    def afr(self) -> float:
        """Failures in 8,760 working hours."""
        return HOURS_PER_AFR_YEAR / self.mttf_hours

    @property
    def inherent(self) -> "Availability":
        """MTTF / (MTTF + MTTR)."""
        return Availability(self.mttr_hours / self.mtbf_hours)

    @property
    def operational(self) -> "Availability":
        """MTTF / (MTTF + MTTR + MLDT)."""
        return Availability(
            (self.mttr_hours + self.mldt_hours) / (self.mtbf_hours + self.mldt_hours)
        )

    def largest_mldt_hours(self, target: float) -> float | None:
        """The longest delay that meets an availability `target`; None if repairs alone miss it."""
        require_fraction(target=target)
        delay = self.mttf_hours * (1 - target) / target - self.mttr_hours
        return delay if delay >= 0 else None


@dataclass(frozen=True)
class Availability:
    """Held as the share of time down, which keeps its precision however many the nines."""

    unavailability: float

    @property
    def value(self) -> float:
        """The share of time up."""
        return 1 - self.unavailability

    @property
    def nines(self) -> float:
        """3 for 99.9%."""
        return -math.log10(self.unavailability) if self.unavailability else math.inf

    @property
    def downtime_hours_per_year(self) -> float:
        """In a calendar year of 8,766 hours."""
        return self.unavailability * HOURS_PER_CALENDAR_YEAR
