"""Gamma-Poisson updates of a constant failure rate."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.estimate import Estimate

_CONFLICT_BELOW = 0.05


@dataclass(frozen=True)
class RateBelief:
    """A gamma distribution for a rate, worth `failures` seen in `exposure_hours`."""

    failures: float
    exposure_hours: float

    def __post_init__(self) -> None:
        require_positive(failures=self.failures, exposure_hours=self.exposure_hours)

    @classmethod
    def from_mtbf(cls, mtbf_hours: float, weight_failures: float) -> "RateBelief":
        """A rating, trusted as much as `weight_failures` failures of field data."""
        require_positive(mtbf_hours=mtbf_hours, weight_failures=weight_failures)
        return cls(weight_failures, weight_failures * mtbf_hours)

    @property
    def rate_per_hour(self) -> float:
        """The mean of the rate."""
        return self.failures / self.exposure_hours

    @property
    def mtbf_hours(self) -> Estimate:
        """One over the mean rate, with a 95% credible interval."""
        with np.errstate(divide="ignore", over="ignore"):
            bounds = self.exposure_hours / special.gammaincinv(self.failures, [0.975, 0.025])
        return Estimate(1 / self.rate_per_hour, *bounds.tolist())

    def update(self, failures: float, exposure_hours: float) -> "RateBelief":
        """The belief after more data. Updating in steps equals updating at once."""
        require_non_negative(failures=failures, exposure_hours=exposure_hours)
        return RateBelief(self.failures + failures, self.exposure_hours + exposure_hours)

    def probability_mtbf_at_least(self, mtbf_hours: float) -> float:
        """The probability that the true MTBF meets a rating."""
        require_positive(mtbf_hours=mtbf_hours)
        return float(special.gammainc(self.failures, self.exposure_hours / mtbf_hours))

    def surprise(self, failures: float, exposure_hours: float) -> float:
        """The two-sided chance, under this belief, of a count as extreme as `failures`."""
        share = self.exposure_hours / (self.exposure_hours + exposure_hours)
        at_most = special.betainc(self.failures, failures + 1, share)
        at_least = special.betaincc(self.failures, failures, share) if failures else 1.0
        return float(min(1.0, 2 * at_most, 2 * at_least))


@dataclass(frozen=True)
class MtbfUpdate:
    """A prior, the posterior, and how surprising the data were under the prior."""

    prior: RateBelief
    posterior: RateBelief
    conflict_p_value: float

    @classmethod
    def of(cls, prior: RateBelief, failures: float, exposure_hours: float) -> "MtbfUpdate":
        """Update any prior."""
        posterior = prior.update(failures, exposure_hours)
        return cls(prior, posterior, prior.surprise(failures, exposure_hours))

    @property
    def prior_contradicted(self) -> bool:
        """If so, the posterior is a compromise that neither side supports: trust the data."""
        return self.conflict_p_value < _CONFLICT_BELOW


def update_mtbf(
    prior_mtbf_hours: float, failures: float, exposure_hours: float, prior_weight: float = 2.0
) -> MtbfUpdate:
    """Update a rating, worth `prior_weight` failures, with field data.

    >>> mtbf = update_mtbf(2e6, failures=3, exposure_hours=1e6).posterior.mtbf_hours
    >>> round(mtbf.value), round(mtbf.lower), round(mtbf.upper)
    (1000000, 488206, 3079792)
    """
    prior = RateBelief.from_mtbf(prior_mtbf_hours, prior_weight)
    return MtbfUpdate.of(prior, failures, exposure_hours)
