"""What every estimator returns: a value with its bounds, and whether the data support it."""

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True)
class Estimate:
    """A value and its interval, two-sided 95% unless named otherwise.

    A side that the data do not bound is the edge of the quantity's range, such as 0 or infinity.
    """

    value: float
    lower: float
    upper: float


class Status(StrEnum):
    """Whether a result holds numbers, and if not, why."""

    OK = "ok"
    TOO_FEW_FAILURES = "too_few_failures"
    NO_FINITE_MAXIMUM = "no_finite_maximum"
    NOT_CONVERGED = "not_converged"
