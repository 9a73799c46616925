"""Ages to forecast with, for units whose last renewal came at some time before the record."""

from dataclasses import replace

import numpy as np
from scipy import special

from reliability_core.fleet.exposure import Exposure
from reliability_core.life.weibull import fit_weibull
from reliability_core.recurrence.repair_kind import MIN_FAILURES
from reliability_core.units import HOURS_PER_DAY, Floats


def with_likely_ages(exposure: Exposure, total_hours: Floats) -> Exposure:
    """Give each life of unknown age the age at which a known life has the same risk.

    A life that is met at a random moment, and then lasts a time t, fails at one over the mean
    residual life at t. No life is older than its unit, whose age is `total_hours`.
    """
    if not np.isnan(exposure.entry_hours).any():
        return exposure
    life = fit_weibull(exposure.life_data(), min_failures=MIN_FAILURES).distribution
    if life is None:
        return exposure
    # At a shape of 1 every age has the same risk, and the formula has only a limit.
    shape = 1.01 if abs(float(life.shape) - 1) < 0.01 else float(life.shape)
    months = exposure.by_month()
    watched, half = months.hours_in_life, HOURS_PER_DAY * months.days / 2
    hazard = np.minimum(((watched + half) / life.scale) ** shape, 500)
    log_residual = (
        special.gammaln(1 / shape) + np.log(special.gammaincc(1 / shape, hazard)) + hazard
    )
    likely = life.scale * np.exp(np.minimum(log_residual / (1 - shape), 50)) - half
    oldest = replace(exposure, entry_hours=total_hours).by_month().entry_hours
    oldest = np.where(np.isnan(oldest), watched + np.nanmax(exposure.exit_hours), oldest)
    ages = np.where(
        np.isnan(months.entry_hours), np.clip(likely, watched, oldest), months.entry_hours
    )
    return replace(months, entry_hours=ages)
