"""Ages to forecast with, for units whose last renewal came at some time before the record."""

from dataclasses import replace

import numpy as np
from scipy import special

from reliability_core.fleet.exposure import Exposure
from reliability_core.life.weibull import fit_weibull
from reliability_core.recurrence.repair_kind import MIN_FAILURES
from reliability_core.units import HOURS_PER_DAY, Bools, Floats

# First lives are set apart when early failures are this many times rarer in them, beyond doubt.
_RARER, _P_VALUE = 3, 0.001


def with_likely_ages(exposure: Exposure, total_hours: Floats) -> Exposure:
    """Give each life of unknown age the age at which a known life has the same risk.

    A life that is met at a random moment, and then lasts a time t, fails at one over the mean
    residual life at t. No life is older than its unit, whose age is `total_hours`.

    Where failures bunch after a repair but not after installation, first lives count as unknown
    too. Taken as young, they would pass for a calm season, and the forecast would expect a rebound.
    """
    is_apart = _first_lives_without_bunches(exposure)
    total_hours = np.where(is_apart, np.nan, total_hours)
    exposure = replace(exposure, entry_hours=np.where(is_apart, np.nan, exposure.entry_hours))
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
    # The log of mean residual life × shape / scale. The age of that hazard follows in closed form.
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


def _first_lives_without_bunches(exposure: Exposure) -> Bools:
    """Mark the spells of first lives, if they lack the early failures that follow repairs."""
    is_first = exposure.is_first_life
    none, later = np.zeros_like(is_first), exposure.select(~is_first)
    ages = later.exit_hours[later.failed & ~np.isnan(later.entry_hours)]
    if ages.size < MIN_FAILURES:
        return none
    young = np.median(ages)
    hours = np.nan_to_num(np.minimum(exposure.exit_hours, young) - exposure.entry_hours).clip(0)
    is_early = exposure.failed & (exposure.exit_hours <= young)
    first_hours, later_hours = hours[is_first].sum(), hours[~is_first].sum()
    share = first_hours / (first_hours + _RARER * later_hours)
    if special.bdtr((is_early & is_first).sum(), int(is_early.sum()), share) >= _P_VALUE:
        return none
    life = fit_weibull(later.life_data(), min_failures=MIN_FAILURES)
    return is_first if life.shape and life.shape.upper < 1 else none
