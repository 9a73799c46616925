"""The mathematics of repeated failures, on simulated units."""

import numpy as np
import pytest
from pytest import approx

from reliability_core import RecurrenceData, fit_power_law, mean_cumulative
from reliability_core.recurrence.bad_actors import UnitSpread
from reliability_core.recurrence.power_law import laplace_test
from reliability_core.recurrence.repair_kind import (
    RepairEvidence,
    shape_within_units,
    trend_of_lives,
    weigh_repairs,
)


def simulated(repair, shape, variance=0.0, units=150, late=False):
    rng, rows = np.random.default_rng(4), []
    for unit in range(units):
        hazards = rng.exponential(size=200) / (rng.gamma(1 / variance, variance) if variance else 1)
        ages = np.cumsum(hazards) ** (1 / shape)
        if repair == "renewal":
            ages = np.cumsum(hazards ** (1 / shape))
        entry = rng.uniform(0, 6) if late else 0
        rows += [(unit, age, 1, entry) for age in ages[(ages > entry) & (ages < entry + 3)]]
        rows.append((unit, entry + 3, 0, entry))
    return RecurrenceData.from_events(*np.transpose(rows))


def test_the_mean_cumulative_function_is_lawless_and_nadeaus_with_gaps_ties_and_costs():
    rng, ages = np.random.default_rng(0), np.arange(1, 31)
    watched = rng.random((12, 30)) < 0.7
    counts = rng.poisson(0.3, watched.shape) * watched
    costs = counts * rng.uniform(1, 9, watched.shape)
    unit, step = np.nonzero(watched)
    data = RecurrenceData.from_events(unit, step + 1, counts[watched], step, costs[watched])
    for amounts, of_cost in ((counts, False), (costs, True)):
        means = amounts.sum(axis=0) / watched.sum(axis=0)
        residuals = np.cumsum(watched * (amounts - means) / watched.sum(axis=0), axis=1)
        curve = mean_cumulative(data, of_cost=of_cost).at(ages)
        assert curve.mean == approx(np.cumsum(means))
        assert curve.standard_error == approx(np.sqrt((residuals**2).sum(axis=0)))
    assert np.isnan(curve.at(np.array([31.0])).mean).all()


def test_one_system_has_the_textbook_estimates():
    ages = np.array([3.0, 20, 20, 61, 80, 93])
    data = RecurrenceData.from_events("A", [*ages, 100], [1] * 6 + [0])
    fit, shape = fit_power_law(data), 6 / np.log(100 / ages).sum()
    assert (fit.shape.value, fit.scale.value) == approx((shape, 100 / 6 ** (1 / shape)))
    assert fit.present_mtbf().value == approx(fit.cumulative_mtbf.value / shape)
    assert laplace_test(data).z == approx((ages.mean() - 50) / (100 / np.sqrt(12 * 6)))
    assert not fit.spread.is_shown


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("variance", [0, 1])
@pytest.mark.parametrize("repair", ["renewal", "minimal"])
def test_the_kind_of_repair_and_its_shape_are_found(repair, variance, late):
    data = simulated(repair, 1.7, variance, late=late)
    fit, since_repair = fit_power_law(data), data.since_failure()
    evidence = weigh_repairs(data, since_repair)
    assert (evidence.is_clear, evidence.favours_renewal) == (True, repair == "renewal")
    shape = shape_within_units(data, since_repair) if repair == "renewal" else fit.shape
    assert abs(shape.value - 1.7) < shape.upper - shape.lower
    assert shape.lower > 1
    trend = "no_trend_shown" if repair == "renewal" else "worsening"
    assert trend_of_lives(fit, since_repair).trend == trend


def test_bad_actors_widen_the_shape_where_units_are_seen_at_different_ages():
    fit = fit_power_law(simulated("minimal", 1.0, variance=2, late=True))
    assert fit.shape.lower < fit.shape_if_alike.lower < fit.shape_if_alike.upper < fit.shape.upper
    assert fit.trend == "no_trend_shown"


def test_the_mix_changes_only_as_units_come_and_go():
    spread = UnitSpread.of(np.array([0, 1, 0, 2, 1, 20.0]), np.full(6, 4.0))
    assert spread.mix(np.ones(6)) == approx((0, 0))
    rng, prior = np.random.default_rng(0), 1 / spread.variance
    draws = rng.gamma(prior + spread.failures, 1 / (prior + 4), (50_000, 6))
    ratios = draws[:, :5].mean(axis=1) / draws.mean(axis=1)
    mean, deviation = spread.mix(np.array([1, 1, 1, 1, 1, 0.0]))
    assert (mean, deviation) == approx((np.log(ratios).mean(), np.log(ratios).std()), rel=0.1)


def test_too_few_failures_are_a_status():
    fit = fit_power_law(RecurrenceData.from_events(["A", "B"], [5, 9], 0))
    assert (fit.status, fit.shape, fit.trend) == ("too_few_failures", None, None)


@pytest.mark.parametrize(
    ("log_ratio", "is_clear"), [(-3, False), (-5, True), (2, False), (3, True)]
)
def test_a_penalty_alone_makes_no_clear_evidence(log_ratio, is_clear):
    assert RepairEvidence(log_ratio, penalty=2).is_clear is is_clear
