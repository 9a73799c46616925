"""The field against a rating, as printed and as adjusted to the fleet's temperatures."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from reliability_core.estimate import Estimate
from reliability_core.fleet.exposure import Exposure
from reliability_core.fleet.rates import poisson_rate
from reliability_core.stress.acceleration import arrhenius_factor
from reliability_core.units import HOURS_PER_DAY


class Verdict(StrEnum):
    """Where the interval of observed / expected failures lies."""

    WORSE = "worse_than_rating"
    CONSISTENT = "consistent_with_rating"
    BETTER = "better_than_rating"


@dataclass(frozen=True)
class Comparison:
    """Failures observed against those that a rate predicts."""

    observed: int
    expected: float
    dispersion: float = 1.0  # The count's variance over a Poisson count's.

    @classmethod
    def at_mtbf(
        cls, failures: int, unit_days: int, mtbf_hours: float, dispersion: float = 1.0
    ) -> "Comparison":
        """Against a constant rate of 1 / `mtbf_hours`."""
        return cls(failures, unit_days * HOURS_PER_DAY / mtbf_hours, dispersion)

    @property
    def ratio(self) -> Estimate:
        """Observed over expected, with exact Poisson bounds."""
        return poisson_rate(self.observed / self.dispersion, self.expected / self.dispersion)

    @property
    def verdict(self) -> Verdict:
        """Decided by the ratio's interval."""
        ratio = self.ratio
        if ratio.lower > 1:
            return Verdict.WORSE
        return Verdict.BETTER if ratio.upper < 1 else Verdict.CONSISTENT

    @property
    def chance_of_so_many(self) -> float:
        """The chance of at least the observed failures, if the rate were right."""
        counts = self.observed / self.dispersion, self.expected / self.dispersion
        return float(special.gammainc(*counts)) if self.observed else 1.0


def mean_arrhenius_factor(
    exposure: Exposure, reference_temp_c: float, activation_energy_ev: float
) -> float | None:
    """The Arrhenius factor averaged over the days observed; None if none has a temperature.

    The factor is convex, so its value at the mean temperature would be too low. Each spell counts
    half at one standard deviation above its mean and half at one below.
    """
    known = exposure.select(~np.isnan(exposure.temp_c))
    if not known.days.size:
        return None
    temps_c = known.temp_c + np.array([[-1.0], [1.0]]) * known.temp_sd_c
    factors = np.asarray(arrhenius_factor(reference_temp_c, temps_c, activation_energy_ev))
    return float(np.average(factors.mean(axis=0), weights=known.days))
