"""Whether units differ more than chance allows, and by how much each one does.

Each unit's rate is the common one times a multiplier of its own. The multipliers are taken to be
gamma distributed with mean 1, which makes the counts negative binomial.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability_core.estimate import Z_95, Band
from reliability_core.units import Floats

VARIANCE_RANGE = (1e-6, 100.0)
_SIGNIFICANCE = 0.05


@dataclass(frozen=True, kw_only=True)
class UnitSpread:
    """How units' failures scatter around those expected of them. Arrays have shape (units,).

    Attributes:
        variance: Of the multipliers. It is 0 unless the units are shown to differ.
        p_value: The chance of so much scatter among units that are alike.
    """

    failures: Floats
    expected: Floats
    variance: float
    p_value: float

    @classmethod
    def of(cls, failures: Floats, expected: Floats) -> "UnitSpread":
        """Test by the likelihood ratio. `expected` is above 0, and adds up to the failures.

        >>> UnitSpread.of(np.array([0, 1, 0, 11.0]), np.full(4, 3.0)).is_shown
        True
        """
        best = optimize.minimize_scalar(
            lambda log: -mixed_log_likelihood(failures, expected, np.exp(log))[0],
            bounds=np.log(VARIANCE_RANGE),
            method="bounded",
        )
        gain = max(expected.sum() - best.fun, 0)
        # A variance cannot be negative, so the test is one-sided.
        p_value = float(special.ndtr(-np.sqrt(2 * gain)))
        variance = float(np.exp(best.x)) if p_value < _SIGNIFICANCE else 0.0
        return cls(failures=failures, expected=expected, variance=variance, p_value=p_value)

    @property
    def is_shown(self) -> bool:
        """Whether the units differ more than chance allows."""
        return self.variance > 0

    @property
    def multipliers(self) -> Band:
        """Each unit's rate over the common one, drawn toward 1 where it has little history."""
        if not self.is_shown:
            ones = np.ones(self.failures.size)
            return Band(ones, ones, ones)
        shape, rate = self._posterior
        lower, upper = (special.gammaincinv(shape, level) / rate for level in (0.025, 0.975))
        return Band(shape / rate, lower, upper)

    def dispersion(self, expected: Floats | None = None) -> float:
        """How many times a Poisson count's variance to allow for, in a total over the units.

        `expected` gives each unit's part of the total, if that is not its whole history. The
        scatter is taken as it is found, not as gamma, and doubt about it is allowed for.
        """
        parts = self.expected if expected is None else expected
        if not (self.is_shown and parts.any()):
            return 1.0
        units = self.failures.size
        squares = ((self.failures - self.expected) ** 2).sum() * units / (units - 1)
        squares *= (special.stdtrit(units - 1, 0.975) / Z_95) ** 2
        excess = max(squares - self.failures.sum(), 0) / (self.expected**2).sum()
        return float(1 + max(excess, self.variance) * (parts**2).sum() / parts.sum())

    def mix(self, weights: Floats) -> tuple[float, float]:
        """The mean and deviation of log(rate of the units so weighted / rate of those in the past).

        Both are 0 if the same units go on in the same shares: the past rate already holds their
        multipliers. They grow as bad actors leave, and as untried units come.
        """
        if not (self.is_shown and weights.any()):
            return 0.0, 0.0
        shape, rate = self._posterior
        ahead, past = (each @ (shape / rate) for each in (weights, self.expected))
        variance = np.log1p((weights / ahead - self.expected / past) ** 2 @ (shape / rate**2))
        ratio = (ahead / weights.sum()) / (past / self.expected.sum())
        return float(np.log(ratio) - variance / 2), float(np.sqrt(variance))

    @property
    def _posterior(self) -> tuple[Floats, Floats]:
        return 1 / self.variance + self.failures, 1 / self.variance + self.expected


def mixed_log_likelihood(
    failures: Floats, expected: Floats, variance: float
) -> tuple[float, float]:
    """What stands for -sum(expected) in a Poisson log-likelihood, and its slope in the variance."""
    # The units that had more than 0, 1, 2... failures.
    beyond = failures.size - np.cumsum(np.bincount(failures.astype(np.int64)))
    earlier = np.arange(beyond.size)
    logs, weight = np.log1p(variance * expected), 1 / variance + failures
    value = beyond @ np.log1p(earlier * variance) - weight @ logs
    slope = beyond @ (earlier / (1 + earlier * variance)) + logs.sum() / variance**2
    return float(value), float(slope - weight @ (expected / (1 + variance * expected)))
