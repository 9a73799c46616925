"""What every estimator returns: a value with its bounds, and whether the data support it."""

from dataclasses import dataclass
from enum import StrEnum
from statistics import NormalDist

import numpy as np

from reliability_core.checks import require_fraction
from reliability_core.units import Floats


@dataclass(frozen=True)
class Estimate:
    """A value and its interval, two-sided 95% unless named otherwise.

    A side that the data do not bound is the edge of the quantity's range, such as 0 or infinity.
    """

    value: float
    lower: float
    upper: float

    def exp(self) -> "Estimate":
        """From the estimate of a logarithm to that of the quantity."""
        with np.errstate(over="ignore"):
            return Estimate(*np.exp([self.value, self.lower, self.upper]).tolist())

    def within(self, lowest: float, highest: float) -> "Estimate":
        """With the bounds cut to the range that the quantity can take."""
        return Estimate(self.value, max(self.lower, lowest), min(self.upper, highest))


class Status(StrEnum):
    """Whether a result holds numbers, and if not, why."""

    OK = "ok"
    TOO_FEW_FAILURES = "too_few_failures"
    NO_FINITE_MAXIMUM = "no_finite_maximum"
    NO_AGES = "no_ages"
    NOT_CONVERGED = "not_converged"


# The normal quantile behind every two-sided 95% interval.
Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Confidence:
    """How sure bounds are. Wherever one is taken, a plain fraction means a two-sided level.

    Two-sided, the truth lies between the bounds with this confidence. With `one_sided`, each
    bound holds alone at `level`: quote the lower or the upper, but not the two as an interval.

    >>> Confidence(0.9, one_sided=True).tail, Confidence(0.8).tail
    (0.1, 0.1)
    """

    level: float = 0.95
    one_sided: bool = False

    def __post_init__(self) -> None:
        require_fraction(confidence=self.level)
        if self.one_sided and self.level <= 0.5:
            raise ValueError(f"a one-sided confidence must be above 0.5, not {self.level}")

    def __str__(self) -> str:
        return f"{100 * self.level:.10g}% {self.sides}"

    @classmethod
    def of(cls, confidence: "float | Confidence") -> "Confidence":
        """From a two-sided level, or a Confidence."""
        return confidence if isinstance(confidence, Confidence) else cls(confidence)

    @property
    def sides(self) -> str:
        """Either "one-sided" or "two-sided"."""
        return "one-sided" if self.one_sided else "two-sided"

    @property
    def tail(self) -> float:
        """The chance that is left beyond each bound."""
        # Rounding undoes the error of the subtraction, so that 0.95 leaves exactly 0.025.
        return float(f"{(1 - self.level) / (1 if self.one_sided else 2):.12g}")

    @property
    def z(self) -> float:
        """The normal quantile of each bound."""
        return -NormalDist().inv_cdf(self.tail)

    @property
    def drop(self) -> float:
        """How far below its maximum the log-likelihood is at a profile bound."""
        return self.z**2 / 2


TWO_SIDED_95 = Confidence()


@dataclass(frozen=True)
class Band:
    """A curve and its pointwise bounds, as for an Estimate. The arrays have one shape."""

    value: Floats
    lower: Floats
    upper: Floats
