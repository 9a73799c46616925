"""Bounds far from a parabola, and inputs that could pass for others. The data are simulated."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from reliability_core import (
    Bathtub,
    Component,
    Exponential,
    LifeData,
    RecurrenceData,
    Weibull,
    mean_cumulative,
)
from reliability_core.inference.maximize import Box
from reliability_core.inference.surface import Surface
from reliability_core.life.covariates import fit_hazards, split_at_age
from reliability_core.life.distributions import LimitedPopulation

DROP_95 = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize("reach", [3, 10, 30, 60])
def test_a_bound_is_at_the_cutoff_where_a_flat_profile_ends_in_a_wall(reach):
    def log_likelihood(x):
        return -0.1 * (x / reach) ** 2 - np.exp(np.minimum(x - reach, 500))

    surface = Surface.climb(lambda p: log_likelihood(p[:, 0]), Box.of((-900, 900)), [np.zeros(1)])
    floor = surface.maximum.value - DROP_95
    expected = optimize.brentq(lambda x: log_likelihood(x) - floor, 0, 100)
    assert surface.estimate(lambda p: p[:, 0]).upper == approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    "life",
    [
        Bathtub(Weibull(0.3, 1e6), Exponential(900), Weibull(19, 400)),
        LimitedPopulation(0.6, Weibull(0.5, 30)),
    ],
)
def test_a_quantile_is_the_age_of_that_unreliability(life):
    fractions = np.array([1e-12, 0.01, 0.1, 0.59])
    assert life.unreliability(life.quantile(fractions)) == approx(fractions, rel=1e-10, abs=0)


def test_no_age_has_more_failures_than_there_are_defects():
    assert LimitedPopulation(0.05, Weibull(2, 30)).quantile(0.1) == np.inf


@pytest.mark.parametrize("zone", [None, "UTC"])
def test_dates_are_not_taken_for_ages(zone):
    dates = pd.Series(pd.date_range("2020-01-05", periods=3, tz=zone))
    for build in (
        lambda: LifeData.from_frame(pd.DataFrame({"time": dates})),
        lambda: LifeData.from_times(dates),
        lambda: LifeData.from_intervals([0, 0, 0], dates),
        lambda: RecurrenceData.from_events("A", dates),
    ):
        with pytest.raises(ValueError, match="holds dates, not ages"):
            build()


def test_durations_must_count_in_one_unit():
    days = np.array([5, 9], "timedelta64[D]")
    assert LifeData.from_times(days, entry=days // 2).entry.tolist() == [2, 4]
    for entry in (np.array([1, 2], "timedelta64[h]"), [1, 2]):
        with pytest.raises(ValueError, match="time and entry count in different units"):
            LifeData.from_times(days, entry=entry)


def test_every_row_of_totals_is_named():
    frame = pd.DataFrame({"unit": ["a", "Subtotal", "b", "Total"], "time": [1, 1, 2, 3]})
    with pytest.warns(UserWarning, match="holds totals") as caught:
        assert LifeData.from_frame(frame).lower.tolist() == [1, 2]
    assert [str(each.message)[:5] for each in caught] == ["row 2", "row 4"]


def test_a_failure_at_age_zero_counts_in_a_ratio_of_inspection_data():
    def fit(first_upper):
        lower, upper = [0, 0, 5, 9, 0, 5, 9], [first_upper, 5, 9, np.nan, 5, 9, np.nan]
        data = LifeData.from_intervals(lower, upper, count=[6, 2, 4, 9, 3, 5, 20])
        return fit_hazards(data, np.array([[1.0]] * 4 + [[0.0]] * 3))

    assert fit(0).logs == approx(fit(5).logs)


def test_splitting_at_an_age_loses_no_failure():
    data = LifeData.from_times([3, 5, 5, 8], entry=[0, 5, 0, 5])
    assert [part.failures for part in split_at_age(data, 5)] == [3, 1]


def test_the_units_at_risk_are_those_of_the_age_asked_for():
    data = RecurrenceData.from_events(list("AABC"), [5, 10, 7, 9], [1, 0, 0, 0], [0, 0, 0, 6])
    curve = mean_cumulative(data).at(np.array([2, 5, 6.5, 8, 10, 11]))
    assert curve.at_risk.tolist() == [2, 2, 3, 2, 1, 0]


@pytest.mark.parametrize("units", [[1, np.nan, np.nan], ["a", None, "b"]])
def test_rows_with_no_unit_are_not_pooled_as_one(units):
    with pytest.raises(ValueError, match="row 2: the unit is missing"):
        RecurrenceData.from_events(units, [1, 2, 3])


def test_an_uptime_cannot_be_negative():
    with pytest.raises(ValueError, match="uptime_hours must be 0 or more"):
        Component("fan", Exponential(5), mttr_hours=1, uptime_hours=-3)
