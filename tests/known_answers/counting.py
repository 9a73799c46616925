"""Answers that come from counting the rows of the simulated log."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from tests.known_answers.fleet import AS_OF, TRUTH, days_of

WITH_FLEET = [*TRUTH, None]


def garwood(failures):
    """The exact 95% bounds on the mean of a Poisson count."""
    lower = stats.chi2.ppf(0.025, 2 * np.maximum(failures, 1)) / 2
    return lower * (failures > 0), stats.chi2.ppf(0.975, 2 * failures + 2) / 2


def rate(failures, unit_days):
    years = unit_days / 365
    lower, upper = garwood(failures)
    return {
        "unit_days": unit_days,
        "failures": failures,
        "afr": failures / years,
        "afr_lower": lower / years,
        "afr_upper": upper / years,
    }


def rate_of(days):
    return rate(int(days.failed.sum()), len(days))


def rates_by(days, **labels):
    """A row for each combination of the labels, which have a value for each row of `days`."""
    groups = days[["failed"]].assign(**labels).groupby(list(labels), dropna=False).failed
    counts = groups.agg(["sum", "size"])
    return pd.DataFrame(rate(counts["sum"], counts["size"])).reset_index()


def month_of(days):
    return days.date.to_numpy().astype("datetime64[M]").astype("datetime64[ns]")


@cache
def by_month(component):
    days = days_of(component)
    return rates_by(days, month=month_of(days)).assign(component=component)


def units_of(component, until=AS_OF):
    """A row for each unit. Callers must not change them."""
    return _units_of(component, until)


@cache
def _units_of(component, until):
    units = (
        days_of(component, until)
        .groupby("unit_id", as_index=False)
        .agg(
            first_date=("date", "min"),
            last_date=("date", "max"),
            unit_days=("date", "size"),
            failed=("failed", "max"),
            entry_hours=("hours", "min"),
            exit_hours=("hours", "max"),
        )
    )
    return units.assign(component=component, exit_hours=units.exit_hours + 24)


@cache
def in_service(component, until=AS_OF):
    units = units_of(component, until)
    return units[(units.last_date == until) & (units.failed == 0)]


def components_in_service():
    return [name for name in TRUTH if len(in_service(name))]


@cache
def summary(component, until=AS_OF):
    """What component_summary and fleet_summary share."""
    names = [component] if component else TRUTH
    units = pd.concat([units_of(name, until) for name in names])
    failures, unit_days = int(units.failed.sum()), int(units.unit_days.sum())
    lower, upper = garwood(failures)
    return rate(failures, unit_days) | {
        "units": len(units),
        "units_in_service": sum(len(in_service(name, until)) for name in names),
        "mtbf_hours": 24 * unit_days / failures if failures else np.nan,
        "mtbf_lower": 24 * unit_days / upper,
        "mtbf_upper": 24 * unit_days / lower if failures else np.nan,
        "first_date": units.first_date.min(),
        "last_date": units.last_date.max(),
    }


@cache
def readings(component):
    """The days, with the mean temperature of the unit's month and of its month before.

    The reading on a day of failure is never used.
    """
    days = days_of(component)
    days = days.assign(month=month_of(days), temp_c=days.temp_c.where(days.failed == 0))
    months = days.groupby(["unit_id", "month"]).agg(
        month_temp_c=("temp_c", "mean"), month_entry_hours=("hours", "min")
    )
    months["earlier_temp_c"] = months.groupby("unit_id").month_temp_c.shift()
    return days.join(months, on=["unit_id", "month"])
