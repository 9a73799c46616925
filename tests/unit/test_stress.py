import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reliability_core as core


@pytest.mark.parametrize(
    ("use", "stress", "factor"),
    [(85, 150, 32.59), (95, 150, 17.60), (95, 175, 51.36), (35, 45, 2.29)],
)
def test_arrhenius(use, stress, factor):
    assert core.arrhenius_factor(use, stress, 0.7) == approx(factor, abs=0.005)
    assert core.stress_temp_for(1000 * core.arrhenius_factor(use, stress), 1000, use) == approx(
        stress
    )


def test_the_other_factors_and_their_plans():
    eyring = core.eyring_factor(85, 150, 0.7, 0.8, 1.0, 2.5)
    assert (eyring, core.stress_hours_for(10_000, eyring)) == (
        approx(56.93, abs=0.005),
        approx(175.6, abs=0.05),
    )
    cycling = core.coffin_manson_factor(60, 165, 2.2, 3, 12, 0.33)
    assert (cycling, core.field_years_for(1000, cycling, 3)) == (
        approx(5.859, abs=5e-4),
        approx(5.35, abs=0.005),
    )
    assert core.ten_degree_factor(25, 55) == approx(8)
    assert core.peck_factor(85, 150, 0.7, 40, 80, 3) == approx(32.59 * 8, rel=2e-4)
    solder = 2**1.9 * (1 / 8) ** (1 / 3) * np.exp(1414 * (1 / 333.15 - 1 / 373.15))
    assert core.norris_landzberg_factor(50, 100, 3, 24, 60, 100) == approx(solder, rel=1e-3)


@pytest.mark.parametrize(("lives", "shape"), [(1, 1), (2, 2), (0.5, 1.5)])
def test_the_sample_size_is_the_least_that_gives_the_confidence(lives, shape):
    units, survives = core.zero_failure_sample_size(0.99, 0.9, lives, shape), 0.99 ** (lives**shape)
    assert (
        stats.binom.pmf(0, units, 1 - survives) <= 0.1 < stats.binom.pmf(0, units - 1, 1 - survives)
    )


def test_competing_mechanisms():
    mix = core.mix_mechanisms([0.9, 0.7], [0.9, 0.1], 85, 150)
    assert (*mix.factors, mix.overall_factor) == approx((88.19, 32.59, 75.33), abs=0.005)
    assert mix.use_shares == approx((0.769, 0.231), abs=5e-4)
    assert not mix.dominant_changes
    assert core.mix_mechanisms([0.9, 0.4], [0.9, 0.1], 85, 150).dominant_changes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: core.arrhenius_factor(-300, 20), "absolute zero"),
        (lambda: core.stress_temp_for(1e30, 1, 50, 0.1), "no temperature"),
        (lambda: core.peck_factor(30, 85, 0.7, 50, 150), "at most 100"),
    ],
)
def test_impossible_conditions_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def simulated_test(shapes):
    rng, temp_c = np.random.default_rng(1), np.repeat([100.0, 125.0, 150.0], 150)
    life = 500 * core.arrhenius_factor(150, temp_c, -0.6) * rng.weibull(np.repeat(shapes, 150))
    data = core.LifeData.from_times(np.minimum(life, 4000), life < 4000)
    return data, temp_c


def test_an_accelerated_fit_recovers_the_truth_and_tests_the_shape():
    data, temp_c = simulated_test([2, 2, 2])
    fit = core.fit_accelerated_test(data, {"temp_c": (temp_c, "arrhenius")})
    assert fit.coefficients["temp_c"].lower < 0.6 < fit.coefficients["temp_c"].upper
    b10 = fit.quantile_at({"temp_c": 60}, 0.1)
    assert (
        b10.lower
        < core.Weibull(2, 500 * core.arrhenius_factor(60, 150, 0.6)).quantile(0.1)
        < b10.upper
    )
    assert fit.common_shape_p_value > 0.05
    data, temp_c = simulated_test([1, 2, 4])
    assert core.fit_accelerated_test(data, {"t": (temp_c, "arrhenius")}).common_shape_p_value < 1e-6


def test_failures_at_one_level_cannot_give_a_coefficient():
    data = core.LifeData.from_times([5, 6, 8, 9, 10], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 20])
    fit = core.fit_accelerated_test(data, {"temp_c": ([150] * 4 + [100], "arrhenius")})
    assert (fit.status, fit.coefficients) == ("no_finite_maximum", {})
