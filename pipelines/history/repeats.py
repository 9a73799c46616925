"""The repeated failures of a component's units: their trend with age, and how the units differ."""

from dataclasses import dataclass

import numpy as np

from pipelines.history.repairs import recurrences
from reliability_core.fleet.exposure import Exposure
from reliability_core.recurrence.bad_actors import UnitSpread
from reliability_core.recurrence.power_law import PowerLawFit, fit_power_law
from reliability_core.recurrence.repair_kind import MIN_FAILURES, expected_in_bunches
from reliability_core.units import HOURS_PER_DAY, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class Repeats:
    """What rates, forecasts and lists of units all need to know of repeated failures.

    Attributes:
        fit: The power law, over the spells of known age.
        total_hours: Each spell's age from new, as `fit` has it.
        spread: Over all units in order. One of unknown age is expected to fail at the mean rate.
        lasting: The part of that which foretells failures: without what bunches of them explain.
        place: The position in `spread` of each spell's unit.
    """

    fit: PowerLawFit
    total_hours: Floats
    spread: UnitSpread
    lasting: UnitSpread
    place: Ints

    @classmethod
    def of(cls, exposure: Exposure, total_hours: Floats, is_renewal: bool) -> "Repeats":
        """For an exposure with a failure. With no ages at all, they count from first sight."""
        place = np.unique(exposure.unit, return_inverse=True)[1]
        hours = HOURS_PER_DAY * exposure.days
        if np.isnan(total_hours).all():
            total_hours = recurrences(exposure, hours).running_total(hours) - hours
        fit = fit_power_law(recurrences(exposure, total_hours), min_failures=MIN_FAILURES)
        expected = hours * exposure.failures / hours.sum()
        if fit.model:
            by_age = fit.expected(total_hours, total_hours + hours)
            expected = np.where(np.isnan(total_hours), expected, by_age)
        expected *= exposure.failures / expected.sum()
        failures = np.bincount(place, exposure.failed).astype(float)
        spread = lasting = UnitSpread.of(failures, np.bincount(place, expected).astype(float))
        if is_renewal and spread.is_shown:
            is_aged = ~np.isnan(total_hours)
            bunched = expected_in_bunches(fit.data, exposure.entry_hours[is_aged])
            if bunched is not None:
                expected[is_aged] = bunched
                expected *= exposure.failures / expected.sum()
                lasting = UnitSpread.of(failures, np.bincount(place, expected).astype(float))
        return cls(fit=fit, total_hours=total_hours, spread=spread, lasting=lasting, place=place)

    def present_rates(self, exposure: Exposure) -> Floats:
        """For each unit, the failures per hour of an average unit at its latest age."""
        ages = (self.total_hours + HOURS_PER_DAY * exposure.days)[exposure.is_last]
        rates = np.full(ages.size, exposure.failures / (HOURS_PER_DAY * exposure.unit_days))
        if self.fit.model:
            rates[~np.isnan(ages)] = self.fit.model.hazard(ages[~np.isnan(ages)])
        return rates

    def dispersion(self, failures: int, time_by_spell: Floats) -> float:
        """For the rate of some part of the exposure, given how much of each spell lies in it."""
        if not time_by_spell.any():
            return 1.0
        shares = np.bincount(self.place, time_by_spell) / time_by_spell.sum()
        return self.spread.dispersion(failures * shares)
