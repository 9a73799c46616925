"""Bounds at a chosen level, chi-square bounds, and life at use conditions. Data are simulated."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import reliability_core as core
from reliability_core import Confidence, LifeData
from reliability_core.life.ranking import FITTERS

LEVELS = {
    0.6: stats.norm.ppf(0.8),
    0.999: stats.norm.ppf(0.9995),
    Confidence(0.9, one_sided=True): stats.norm.ppf(0.9),
}


def least(function, start):
    options = {"xatol": 1e-5, "fatol": 1e-7}
    return optimize.minimize(function, start, method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize("confidence", LEVELS, ids=str)
@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_b10_bounds_lie_at_the_cutoff_of_their_level(model, confidence):
    life = 100 * np.random.default_rng(0).weibull(2, 25)
    fit = FITTERS[model](LifeData.from_times(life), confidence=confidence)
    law = stats.weibull_min if model == "weibull" else stats.lognorm
    for b10 in (fit.b10.lower, fit.b10.upper):
        loss = least(lambda x, b=b10: law.nnlf((x[0], 0, b / law.ppf(0.1, x[0])), life), [1.2])
        assert 2 * (fit.log_likelihood + loss) == approx(LEVELS[confidence] ** 2, abs=2e-3)


@pytest.mark.parametrize("model", [*FITTERS, "inspected"])
def test_every_fitter_takes_the_level(model):
    rng = np.random.default_rng(1)
    life = np.append(8 * rng.weibull(1.2, 40), 100 * rng.weibull(4, 80))
    end = 40 if model == "limited" else 110
    if model == "weibull3":
        life = 20 + 50 * rng.weibull(2, 120)
    data = LifeData.from_times(np.minimum(life, end), life < end)
    if model == "inspected":
        model, data = "weibull", LifeData.from_intervals(life // 10 * 10, life // 10 * 10 + 10)
    one_sided = Confidence(0.9, one_sided=True)
    usual, narrow = FITTERS[model](data), FITTERS[model](data, confidence=one_sided)
    assert (usual.confidence, narrow.confidence) == (Confidence(0.95), one_sided)
    wide, tight = (next(iter(fit.estimators.values()))() for fit in (usual, narrow))
    assert tight.value == wide.value
    ratio = (tight.upper - tight.lower) / (wide.upper - wide.lower)
    assert ratio == approx(stats.norm.ppf(0.9) / stats.norm.ppf(0.975), rel=0.1)
    assert FITTERS[model](LifeData.from_times([]), confidence=0.8).confidence.level == 0.8


@pytest.mark.parametrize("arguments", [(90,), (0,), (np.nan,), (0.5, True)])
def test_an_impossible_level_is_refused(arguments):
    with pytest.raises(ValueError, match="confidence must be"):
        Confidence(*arguments)


@pytest.mark.parametrize(("ended_by", "freedom"), [("time", 8), ("failure", 6)])
@pytest.mark.parametrize(("confidence", "tail"), [(0.9, 0.05), (Confidence(0.6, True), 0.4)])
def test_mtbf_bounds_are_the_chi_square_ones(ended_by, freedom, confidence, tail):
    mtbf = core.field_mtbf(3, 900, confidence=confidence, ended_by=ended_by)
    expected = 300, 1800 / stats.chi2.isf(tail, freedom), 1800 / stats.chi2.ppf(tail, 6)
    assert (mtbf.value, mtbf.lower, mtbf.upper) == approx(expected)


@pytest.mark.parametrize("failures", [0, 1, 7])
@pytest.mark.parametrize(
    ("reliability", "lives", "shape"), [(0.9, 1, 1), (0.9999, 2, 1.5), (0.5, 9, 3)]
)
def test_a_demonstration_is_the_least_that_gives_the_confidence(
    failures, reliability, lives, shape
):
    def passing(units, lives):
        return stats.binom.cdf(failures, units, 1 - reliability ** (lives**shape))

    units = core.demonstration_units(reliability, 0.9, failures, lives, shape)
    assert passing(units, lives) <= 0.1 < passing(units - 1, lives)
    assert passing(20, core.demonstration_lives(reliability, 0.9, 20, failures, shape)) == approx(
        0.1
    )
    hours = core.demonstration_hours(500, 0.9, failures)
    assert stats.poisson.cdf(failures, hours / 500) == approx(0.1)


@pytest.mark.parametrize("model", ["weibull", "lognormal", "exponential"])
def test_bounds_at_use_conditions_lie_where_a_direct_search_finds_the_cutoff(model):
    rng = np.random.default_rng(2)
    volts = np.repeat([20.0, 30.0, 45.0], 15)
    life = 9000 * (volts / 10) ** -2 * rng.weibull(1.6, volts.size)
    failed, age = life < 2000, np.minimum(life, 2000)
    data, use = LifeData.from_times(age, failed), {"volts": 10}
    fit = core.fit_accelerated_test(data, {"volts": (volts, "power")}, model, confidence=0.8)
    law = stats.lognorm if model == "lognormal" else stats.weibull_min

    def deviance(shape, scale_in_use, exponent):
        scale = scale_in_use * (volts / 10) ** exponent
        terms = np.where(failed, law.logpdf(age, shape, 0, scale), law.logsf(age, shape, 0, scale))
        return 2 * (fit.log_likelihood - terms.sum())

    def profile(parameters, start):
        if model == "exponential":
            return least(lambda x: deviance(1, *parameters(1, x[0])), [start])
        return least(lambda x: deviance(x[1], *parameters(x[1], x[0])), [start, fit.shape.value])

    band, cutoff = fit.survival_at(use, [0, 800]), stats.chi2.ppf(0.8, 1)
    assert (band.lower[0], band.upper[0]) == (1, 1)
    for side, drop in (("value", 0), ("lower", cutoff), ("upper", cutoff)):
        mean, surviving = getattr(fit.mean_at(use), side), getattr(band, side)[1]
        factor = getattr(fit.acceleration_factor(use, {"volts": 30}), side)
        found = [
            profile(lambda s, n, m=mean: (m / law.mean(s), n), -2),
            profile(lambda s, n, r=surviving: (800 / law.isf(r, s), n), -2),
            profile(lambda s, log, f=factor: (np.exp(log), -np.log(f) / np.log(3)), 9),
        ]
        assert found == approx([drop] * 3, abs=2e-3)
    assert fit.acceleration_factor(use, use) == core.Estimate(1, 1, 1)
    if model == "exponential":
        weibull = core.fit_accelerated_test(data, {"volts": (volts, "power")})
        gain = weibull.log_likelihood - fit.log_likelihood
        assert fit.constant_rate_p_value == approx(stats.chi2.sf(2 * gain, 1))
