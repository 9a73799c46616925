"""Constant rates from counts, with exact Poisson bounds (Garwood 1936)."""

from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.estimate import TWO_SIDED_95, Band, Confidence, Estimate
from reliability_core.units import DAYS_PER_AFR_YEAR


class EndedBy(StrEnum):
    """What stopped a test: a time fixed beforehand, or its last failure."""

    TIME = "time"
    FAILURE = "failure"


def poisson_rates(
    failures: ArrayLike, exposure: ArrayLike, confidence: Confidence = TWO_SIDED_95
) -> Band:
    """Failures per unit of exposure, element by element. No failures give a lower bound of 0."""
    require_non_negative(failures=failures)
    require_positive(exposure=exposure)
    counts, amounts = np.asarray(failures, dtype=float), np.asarray(exposure, dtype=float)
    tail = confidence.tail
    lower = np.where(counts > 0, special.gammaincinv(np.maximum(counts, 1e-9), tail), 0.0)
    upper = special.gammaincinv(counts + 1, 1 - tail)
    return Band(counts / amounts, lower / amounts, upper / amounts)


def poisson_rate(
    failures: float, exposure: float, confidence: Confidence = TWO_SIDED_95
) -> Estimate:
    """Failures per unit of exposure."""
    band = poisson_rates(failures, exposure, confidence)
    return Estimate(float(band.value), float(band.lower), float(band.upper))


def annual_failure_rate(
    failures: float, unit_days: float, *, confidence: float | Confidence = 0.95
) -> Estimate:
    """AFR = failures / unit-days × 365, as a fraction.

    >>> round(annual_failure_rate(724, 5_091_321).value, 4)
    0.0519
    """
    return poisson_rate(failures, unit_days / DAYS_PER_AFR_YEAR, Confidence.of(confidence))


def field_mtbf(
    failures: float,
    exposure_hours: float,
    *,
    confidence: float | Confidence = 0.95,
    ended_by: str = "time",
) -> Estimate:
    """Hours per failure, with chi-square bounds. With no failures only the lower one is finite.

    The lower bound has 2r + 2 degrees of freedom for r failures in a test `ended_by` "time", and
    2r in one ended by its last "failure". The upper bound has 2r.

    >>> round(field_mtbf(2, 800).lower, 1)
    110.7
    >>> round(field_mtbf(0, 77_000, confidence=Confidence(0.95, one_sided=True)).lower)
    25703
    """
    if ended_by not in tuple(EndedBy):
        raise ValueError(f"ended_by must be time or failure, not {ended_by!r}")
    require_positive(exposure_hours=exposure_hours)
    confidence = Confidence.of(confidence)
    rate = poisson_rate(failures, exposure_hours, confidence)
    if ended_by == EndedBy.FAILURE:
        if failures < 1:
            raise ValueError("a test with no failures cannot have been ended by a failure")
        highest = poisson_rate(failures - 1, exposure_hours, confidence).upper
        rate = Estimate(rate.value, rate.lower, highest)
    return Estimate(
        *(1 / each if each else np.inf for each in (rate.value, rate.upper, rate.lower))
    )
