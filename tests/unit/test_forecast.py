from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from benchmarks.calibration import START, YEAR_END, forecast_scores
from pipelines.simulation.population import Population, SimulatedModel
from reliability_core import Bathtub, Exponential, Weibull, best_replacement_age, spares_needed
from reliability_core.forecast.counts import FailureCount, interval_score
from reliability_core.forecast.drift import drift_correlation
from reliability_core.forecast.evidence import Evidence
from reliability_core.forecast.outlook import forecast_fleet, recent_failures


def evidence(life, units, seed):
    population = Population.draw(
        SimulatedModel("simulated", life, units, 15_000), 365, np.random.default_rng(seed)
    )
    return Evidence.of(population.exposure(START, 365), YEAR_END)


def with_rate_times(known, factor_by_period):
    rng = np.random.default_rng(0)
    failures = rng.poisson(known.past.unit_days * 2e-4 * factor_by_period(known.past.period))
    return replace(known, past=replace(known.past, failures=1.0 * failures))


def test_spares_at_a_known_mtbf():
    assert spares_needed(100_000, 1000, 720, 0.95) == 12
    assert spares_needed(500, 10_000, 720, 0.999) == stats.poisson.ppf(0.999, 14_400)


def test_a_gamma_mixture_is_a_negative_binomial():
    count = FailureCount(stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, 5, scale=8))
    law = stats.nbinom(5, 1 / 9)
    assert count.interval() == tuple(law.ppf([0.05, 0.95]))
    assert count.log_score(55) == approx(-law.logpmf(55), abs=1e-3)
    assert FailureCount(np.array([9.0]), units=10).interval() == tuple(
        stats.binom.ppf([0.05, 0.95], 10, 0.9)
    )
    assert [interval_score(2, 8, actual) for actual in (5, 10, 1)] == approx([6, 46, 26])


@pytest.mark.parametrize("units", [None, 300])
def test_a_quantile_is_found_however_far_it_is_from_a_normal_ones(units):
    count = FailureCount(np.array([0.01] * 7 + [3.0, 40.0, 290.0]), units)
    at_most = [count.at_most(each) for each in range(500)]
    for probability in (1e-6, 0.5, 0.72, 0.85, 0.95, 1 - 1e-6):
        assert count.quantile(probability) == np.searchsorted(at_most, probability)


def test_drift_covariance_is_the_integral_of_its_kernel():
    matrix = drift_correlation(np.array([-30.0, 0.0]), np.array([-10.0, 10.0]), 20)
    assert matrix[0, 1] == approx(
        integrate.dblquad(lambda s, t: np.exp((t - s) / 20), -30, -10, 0, 10)[0] / 200
    )


def test_without_drift_the_intervals_are_calibrated_and_not_wide():
    outcomes = [forecast_scores(Weibull(1, 150_000), 30, seed) for seed in range(20)]
    assert 0.87 <= np.mean([each["90% covered"] for each in outcomes]) <= 0.97
    assert np.mean([each["width / true model's"] for each in outcomes]) < 1.2


def test_on_an_ageing_fleet_a_year_ahead_beats_the_baseline():
    outcome = forecast_scores(Weibull(3, 50_000), 365, seed=1)
    assert outcome["interval score"] < 0.25 * outcome["baseline's score"]


def test_a_rate_that_has_tripled_is_followed_and_noticed():
    steady = with_rate_times(evidence(Exponential(1e5), 20_000, 2), lambda period: 1)
    tripled = with_rate_times(steady, lambda period: np.where(period < 3, 3, 1))
    calm, alarmed = (forecast_fleet({"a": each}, 30)["a"] for each in (steady, tripled))
    # The jump may pass or stay, so the interval has to reach the rate as it now is.
    lower, upper = alarmed.failures(30).interval()
    assert calm.failures(30).expected < lower < 3 * calm.failures(30).expected < upper
    assert alarmed.drift_sd > 0.2 > calm.drift_sd
    _, observed, predicted = recent_failures(tripled.past)
    assert observed == approx(3 * predicted.expected, rel=0.2)


def test_a_component_with_no_failures_borrows_from_the_fleet():
    def expected(mtbf):
        fleet = {str(n): evidence(Exponential(mtbf), 2000, n) for n in range(5)}
        return (
            forecast_fleet(fleet | {"new": evidence(Exponential(1e15), 5, 9)}, 30)["new"]
            .failures(30)
            .expected
        )

    assert expected(100_000) > 4 * expected(1_000_000) > 0


def test_failures_are_bounded_by_the_units_and_demand_is_not():
    known = evidence(Exponential(6000), 3000, 3)
    outlook, units = forecast_fleet({"a": known}, 365)["a"], known.units_in_service
    assert outlook.failures(365).expected == approx(units * (1 - np.exp(-8760 / 6000)), rel=0.05)
    assert outlook.demand(365).expected == approx(units * 8760 / 6000, rel=0.07)


@pytest.mark.parametrize(
    "life",
    [Weibull(2.5, 1000), Weibull(9, 1000), Bathtub(Weibull(0.5, 9e4), None, Weibull(4, 1000))],
)
def test_the_replacement_age_agrees_with_brute_force(life):
    ages = np.linspace(0, 6000, 600_001)
    costs = (1 + 4 * life.unreliability(ages[1:])) / integrate.cumulative_trapezoid(
        life.survival(ages), ages
    )
    policy = best_replacement_age(life, 1, 5)
    assert policy.age == approx(ages[1 + costs.argmin()], rel=1e-3)
    assert policy.saving == approx(1 - costs.min() / costs[-1], abs=1e-4)


@pytest.mark.parametrize(
    ("life", "planned"), [(Exponential(100), 1), (Weibull(0.6, 100), 1), (Weibull(3, 100), 5)]
)
def test_replacing_early_does_not_always_pay(life, planned):
    policy = best_replacement_age(life, planned, 5)
    assert (policy.age, policy.saving) == (None, 0)
