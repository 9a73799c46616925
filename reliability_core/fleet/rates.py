"""Constant rates from counts, with exact Poisson bounds (Garwood 1936)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.estimate import Band, Estimate
from reliability_core.units import DAYS_PER_AFR_YEAR


def poisson_rates(failures: ArrayLike, exposure: ArrayLike) -> Band:
    """Failures per unit of exposure, element by element. No failures give a lower bound of 0."""
    require_non_negative(failures=failures)
    require_positive(exposure=exposure)
    counts, amounts = np.asarray(failures, dtype=float), np.asarray(exposure, dtype=float)
    lower = np.where(counts > 0, special.gammaincinv(np.maximum(counts, 1e-9), 0.025), 0.0)
    upper = special.gammaincinv(counts + 1, 0.975)
    return Band(counts / amounts, lower / amounts, upper / amounts)


def poisson_rate(failures: float, exposure: float) -> Estimate:
    """Failures per unit of exposure."""
    band = poisson_rates(failures, exposure)
    return Estimate(float(band.value), float(band.lower), float(band.upper))


def annual_failure_rate(failures: float, unit_days: float) -> Estimate:
    """AFR = failures / unit-days × 365, as a fraction.

    >>> round(annual_failure_rate(724, 5_091_321).value, 4)
    0.0519
    """
    return poisson_rate(failures, unit_days / DAYS_PER_AFR_YEAR)


def field_mtbf(failures: float, exposure_hours: float) -> Estimate:
    """Hours per failure. With no failures only the lower bound is finite."""
    rate = poisson_rate(failures, exposure_hours)
    return Estimate(
        *(1 / each if each else np.inf for each in (rate.value, rate.upper, rate.lower))
    )
