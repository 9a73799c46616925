"""What every estimator returns: a value with its bounds, and whether the data support it."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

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
class Band:
    """A curve and its pointwise 95% bounds. The arrays have one shape."""

    value: Floats
    lower: Floats
    upper: Floats
