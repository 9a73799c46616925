"""The three-parameter Weibull, the mixture and rank regression, on simulated data."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from reliability_core import (
    LifeData,
    Mixture,
    Weibull,
    Weibull3,
    fit_mixture,
    fit_rank_regression,
    fit_weibull3,
    rank_models,
)
from tests.unit.test_life_fits import AWKWARD

CHI2_95 = stats.chi2.ppf(0.95, 1)


def log_likelihood(data, survival, density):
    exact = data.lower == data.upper
    with np.errstate(all="ignore"):
        chance = np.where(exact, density(data.lower), survival(data.lower) - survival(data.upper))
        return np.log(np.maximum(chance / survival(data.entry), 1e-300)) @ data.count


def of_weibull3(data, shape, scale, threshold):
    law = (shape, threshold, scale)
    return log_likelihood(
        data, lambda t: stats.weibull_min.sf(t, *law), lambda t: stats.weibull_min.pdf(t, *law)
    )


def of_mixture(data, x):
    shares, shapes, scales = special.expit([x[0], -x[0]]), *np.exp(x[1:]).reshape(2, 2, 1)

    def survival(t):
        return shares @ np.exp(-((t / scales) ** shapes))

    def density(t):
        hazard = (t / scales) ** shapes
        return shares @ (shapes / t * hazard * np.exp(-hazard))

    return log_likelihood(data, survival, density)


def observed(life, kind, rng):
    end = np.quantile(life, 0.85)
    if kind == "inspected":
        lower = np.minimum(life, end) // 20 * 20
        return LifeData.from_intervals(lower, np.where(life < end // 20 * 20, lower + 20, np.nan))
    entry = rng.uniform(0, 0.7 * end, life.size) * (rng.random(life.size) < 0.3)
    seen = life > entry
    return LifeData.from_times(np.minimum(life, end)[seen], (life < end)[seen], entry[seen])


def highest(function, start):
    options = {"xatol": 1e-5, "fatol": 1e-7}
    return -optimize.minimize(
        lambda x: -function(x), start, method="Nelder-Mead", options=options
    ).fun


@pytest.mark.parametrize(("kind", "size"), [("exact", 150), ("exact", 2000), ("inspected", 400)])
def test_weibull3_is_the_maximum_of_an_independent_likelihood(kind, size):
    rng = np.random.default_rng(1)
    data = observed(500 + 300 * rng.weibull(2.2, size), kind, rng)
    fit = fit_weibull3(data)
    found = [each.value for each in fit.parameters.values()]
    assert fit.log_likelihood == approx(of_weibull3(data, *found), abs=1e-6)
    direct = highest(lambda x: of_weibull3(data, *x), [2.2, 300, 490])
    assert fit.log_likelihood == approx(direct, abs=1e-4)


def test_weibull3_bounds_lie_where_a_direct_search_finds_the_cutoff():
    data = LifeData.from_times(500 + 300 * np.random.default_rng(0).weibull(2.2, 80))
    fit = fit_weibull3(data)
    cutoff = approx(fit.log_likelihood - CHI2_95 / 2, abs=2e-3)
    threshold = fit.parameters["threshold"]
    for bound in (threshold.lower, threshold.upper):
        assert highest(lambda x, b=bound: of_weibull3(data, *x, b), [2, 800 - bound]) == cutoff

    # Before the best threshold the best R is 1, but the data do not make that certain.
    age = (threshold.lower + threshold.value) / 2
    band = fit.survival([age, 0.9 * threshold.lower])
    assert [*band.value, *band.upper, band.lower[1]] == [1] * 5
    for at, surviving in ((age, band.lower[0]), (fit.b10.lower, 0.9), (fit.b10.upper, 0.9)):

        def through(x, at=at, hazard=-np.log(surviving)):  # noqa: B008
            return of_weibull3(data, x[0], x[1] / hazard ** (1 / x[0]), at - x[1])

        assert highest(through, [3, at - 380]) == cutoff


@pytest.mark.parametrize(
    ("ages", "cause"),
    [
        (100 + stats.weibull_min(0.7, scale=50).ppf(np.arange(1, 40) / 40), "nears the first"),
        (stats.weibull_min(8, -300, 600).ppf(np.arange(1, 40) / 40), "no failure-free period"),
        ([0, 30, 40, 45, 60], "age zero"),
    ],
)
def test_weibull3_says_why_it_has_no_maximum(ages, cause):
    fit = fit_weibull3(LifeData.from_times(ages))
    assert (fit.status, fit.distribution) == ("no_finite_maximum", None)
    assert cause in fit.reason


def test_weibull3_warns_where_a_small_sample_allows_a_shape_below_one():
    ages = stats.weibull_min(1.8, 100, 50).ppf((np.arange(12) + 0.5) / 12)
    fit = fit_weibull3(LifeData.from_times(ages))
    assert (fit.status, fit.parameters["shape"].lower) == ("ok", 0)
    assert fit.parameters["threshold"].upper == approx(ages[0])
    assert "shape of 1 or less" in fit.reason


@pytest.mark.parametrize(
    ("kind", "fraction", "first", "second"),
    [
        ("exact", 0.15, (0.9, 30), (4, 400)),
        ("exact", 0.4, (9, 200), (1.1, 300)),
        ("inspected", 0.5, (3, 100), (6, 400)),
    ],
)
def test_no_random_start_beats_the_mixture(kind, fraction, first, second):
    rng = np.random.default_rng(2)
    lives = [scale * rng.weibull(shape, 250) for shape, scale in (first, second)]
    data = observed(np.where(rng.random(250) < fraction, *lives), kind, rng)
    fit = fit_mixture(data)
    life = fit.distribution
    assert (fit.reason, life.first.scale < life.second.scale) == (None, True)
    logs = np.log([life.first.shape, life.second.shape, life.first.scale, life.second.scale])
    found = np.append(special.logit(life.fraction), logs)
    assert fit.log_likelihood == approx(of_mixture(data, found), abs=1e-6)
    box = np.array([(-4, 4), (-1, 3), (-1, 3), (2.5, 7), (2.5, 7)])
    with np.errstate(all="ignore"):
        rivals = [
            -optimize.minimize(lambda x: -of_mixture(data, x), start, bounds=box).fun
            for start in rng.uniform(*box.T, (12, 5))
        ]
    assert fit.log_likelihood == approx(np.nanmax(rivals), abs=1e-3)
    held = special.logit(fit.estimators["fraction"]().upper)
    at_bound = highest(lambda x: of_mixture(data, np.append(held, x)), logs)
    assert 2 * (fit.log_likelihood - at_bound) == approx(CHI2_95, abs=4e-3)


def test_one_population_is_not_passed_off_as_two():
    for seed in range(3):
        fit = fit_mixture(LifeData.from_times(np.random.default_rng(seed).weibull(2, 60)))
        assert "no second population" in fit.reason or "may be chance" in fit.reason
    evenly = fit_mixture(LifeData.from_times(np.arange(1, 13)))
    assert (evenly.parameters["fraction"].lower, evenly.parameters["fraction"].upper) == (0, 1)


def test_a_population_that_never_fails_is_left_to_the_limited_model():
    ages = stats.weibull_min(1.5, scale=10).ppf((np.arange(30) + 0.5) / 30)
    data = LifeData.from_times([*ages, 500], [1] * 30 + [0], count=[1] * 30 + [300])
    assert fit_mixture(data).reason.endswith("use limited")


def test_the_new_distributions_agree_with_scipy():
    ages, law = np.array([1e-6, 4, 9, 60]), stats.weibull_min(1.5, 3, 7)
    life = Weibull3(1.5, 7, 3)
    assert life.hazard(ages) == approx(law.pdf(ages) / law.sf(ages))
    assert (life.mean(), life.quantile(0.1)) == approx((law.mean(), law.ppf(0.1)))
    one, other = stats.weibull_min(2, scale=5), stats.weibull_min(3, scale=20)
    mixed = Mixture(0.3, Weibull(2, 5), Weibull(3, 20))
    survival = 0.3 * one.sf(ages) + 0.7 * other.sf(ages)
    failed = 0.3 * one.cdf(ages) + 0.7 * other.cdf(ages)
    assert mixed.survival(ages) == approx(survival, rel=1e-9, abs=0)
    assert mixed.unreliability(ages) == approx(failed, rel=1e-9, abs=0)
    assert mixed.hazard(ages) == approx((0.3 * one.pdf(ages) + 0.7 * other.pdf(ages)) / survival)
    assert mixed.mean() == approx(mixed.restricted_mean(np.inf))


def test_the_ranking_leaves_out_models_with_only_local_maxima():
    ranked = {fit.model for fit in rank_models(LifeData.from_times([]))}
    assert len(ranked) == 6 and not ranked & {"weibull3", "mixture"}


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_rank_regression_follows_johnsons_table(model, exact):
    ages = np.array([5, 10, 10, 10, 14, 20, 20, 31, 45, 50])
    failed = np.array([0, 1, 1, 0, 1, 0, 0, 1, 1, 0], dtype=bool)
    ranks = [0.0]
    for place in np.flatnonzero(failed):
        ranks.append(ranks[-1] + (11 - ranks[-1]) / (1 + 10 - place))
    ranks = np.array(ranks[1:])
    fractions = stats.beta(ranks, 11 - ranks).median() if exact else (ranks - 0.3) / 10.4
    x = np.log(ages[failed])
    y = stats.gumbel_l.ppf(fractions) if model == "weibull" else stats.norm.ppf(fractions)
    on_x, on_y = stats.linregress(y, x), stats.linregress(x, y)
    lines = {
        "rrx": (on_x.intercept, on_x.slope),
        "rry": (-on_y.intercept / on_y.slope, 1 / on_y.slope),
    }
    for method, (location, sigma) in lines.items():
        data = LifeData.from_times(ages[::-1], failed[::-1])
        fit = fit_rank_regression(data, method, model, exact_ranks=exact)
        expected = (1 / sigma, np.exp(location)) if model == "weibull" else (location, sigma)
        assert [each.value for each in fit.parameters.values()] == approx(expected)
        assert fit.points.ranks == approx(ranks)
        assert fit.r_squared == approx(on_x.rvalue**2)
        assert np.isnan(fit.b10.lower)


UNRANKABLE = {
    "age zero": "age zero",
    "all at zero": "age zero",
    "on entry": "late entry",
    "far in the tail": "late entry",
    "decades": "intervals",
    "only left censored": "intervals",
    "one inspection": "intervals",
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data_get_a_line_or_a_reason(case):
    data = AWKWARD[case][0]
    if case in UNRANKABLE:
        with pytest.raises(ValueError, match=UNRANKABLE[case]):
            fit_rank_regression(data)
        return
    fit = fit_rank_regression(data)
    assert 0 < fit.r_squared <= 1 if fit.status == "ok" else fit.reason


def test_ranks_need_whole_units():
    data = LifeData.from_times([1, 2, 3])
    with pytest.raises(ValueError, match="whole counts"):
        fit_rank_regression(replace(data, count=data.count / 2))
