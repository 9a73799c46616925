import numpy as np
import pandas as pd
import pytest
from lifelines import KaplanMeierFitter, LogNormalFitter, WeibullFitter
from pytest import approx
from scipy import optimize, stats

from reliability_core import (
    Bathtub,
    Exponential,
    LifeData,
    Lognormal,
    Weibull,
    fit_bathtub,
    fit_exponential,
    fit_lognormal,
    fit_modes,
    fit_weibayes,
    fit_weibull,
    kaplan_meier,
    rank_models,
)
from reliability_core.life.condense import condense
from reliability_core.life.nonparametric import nelson_aalen
from reliability_core.life.ranking import FITTERS

CHI2_95 = stats.chi2.ppf(0.95, 1)


def truncated(life, size, seed, oldest_entry=30_000, watched=9000):
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, oldest_entry, size) * (rng.random(size) < 0.7)
    age = life.age_at_hazard(life.cumulative_hazard(entry) + rng.exponential(size=size))
    return np.minimum(age, entry + watched), age < entry + watched, entry


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("shape", [0.6, 1.0, 3.5])
def test_weibull_agrees_with_lifelines_on_truncated_data(shape):
    age, failed, entry = truncated(Weibull(shape, 50_000), 4000, seed=1)
    fit, peer = fit_weibull(LifeData.from_times(age, failed, entry)), WeibullFitter()
    peer.fit(age, failed, entry=entry)
    assert fit.shape.value == approx(peer.rho_, rel=1e-4)
    assert fit.scale.value == approx(peer.lambda_, rel=1e-4)
    assert fit.log_likelihood == approx(peer.log_likelihood_, abs=1e-4)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_lognormal_agrees_with_lifelines_on_truncated_data():
    age, failed, entry = truncated(Lognormal(10.3, 0.7), 3000, seed=2)
    fit = fit_lognormal(LifeData.from_times(age, failed, entry))
    peer = LogNormalFitter().fit(age, failed, entry=entry)
    assert [each.value for each in fit.parameters.values()] == approx(
        [peer.mu_, peer.sigma_], rel=1e-4
    )


def test_nonparametric_estimates_agree_with_lifelines():
    age, failed, entry = truncated(Weibull(2, 30_000), 500, seed=3)
    data = LifeData.from_times(age, failed, entry)
    steps, peer = kaplan_meier(data), KaplanMeierFitter().fit(age, failed, entry=entry)
    assert steps.survival.value == approx(peer.predict(steps.ages).to_numpy())
    bounds = peer.confidence_interval_.loc[steps.ages].to_numpy().T
    assert np.array([steps.survival.lower, steps.survival.upper]) == approx(bounds)
    ages, hazard = nelson_aalen(data)
    assert np.interp(20_000, ages, hazard.value) == approx(-np.log(peer.predict(20_000)), rel=0.02)


def test_a_thin_start_does_not_drop_the_curve_to_zero():
    data = LifeData.from_times([5, 100, 150, 200], [1, 1, 1, 0], [0, 50, 50, 50], [1, 5, 5, 90])
    assert kaplan_meier(data).survival.value[-1] == 0
    bridged = kaplan_meier(data, Exponential(1000))
    assert (bridged.from_age, bridged.survival.value[-1]) == (50, approx(0.9))


def test_turnbull_is_the_pooled_share_for_current_status_data():
    # 30% had failed at age 1 and 20% at age 2, so the best rising curve pools them at 25%.
    data = LifeData.from_intervals([0, 1, 0, 2], [1, np.nan, 2, np.nan], count=[3, 7, 2, 8])
    assert kaplan_meier(data).survival.value[-1] == approx(0.75, abs=1e-3)


@pytest.mark.parametrize("by_intervals", [False, True])
def test_profile_bounds_lie_where_a_direct_search_finds_the_cutoff(by_intervals):
    rng = np.random.default_rng(4)
    life = 100 * rng.weibull(1.7, 40)
    failed = life < 70
    lower = np.where(failed, life // 10 * 10 if by_intervals else life, 70)
    upper = np.where(failed, lower + 10 * by_intervals, np.inf)
    fit = fit_weibull(LifeData.from_intervals(lower, upper))

    def deviance(shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        terms = (
            np.log(law.sf(lower) - law.sf(upper))
            if by_intervals
            else np.where(failed, law.logpdf(lower), law.logsf(lower))
        )
        return 2 * (fit.log_likelihood - terms.sum())

    def least(function, bounds):
        return optimize.minimize_scalar(function, bounds=bounds, method="bounded").fun

    band = fit.survival([30])
    for side in ("lower", "upper"):
        shape, b10, surviving = (
            getattr(fit.shape, side),
            getattr(fit.b10, side),
            getattr(band, side)[0],
        )
        assert least(lambda scale, s=shape: deviance(s, scale), (40, 600)) == approx(
            CHI2_95, abs=2e-3
        )
        for age, hazard in ((b10, -np.log(0.9)), (30, -np.log(surviving))):
            profile = least(lambda s, a=age, h=hazard: deviance(s, a / h ** (1 / s)), (0.4, 5))
            assert profile == approx(CHI2_95, abs=2e-3)


def test_exponential_has_its_closed_form():
    fit = fit_exponential(LifeData.from_times([10, 30, 60], [1, 1, 0], [0, 5, 20], [1, 2, 4]))
    assert fit.parameters["mttf"].value == approx((10 + 2 * 25 + 4 * 40) / 3)


def test_the_published_awkward_case():
    fit = fit_weibull(LifeData.from_times([1, 2, 3, 4, 5, 6], [1] * 5 + [0], count=[1] * 5 + [100]))
    assert (fit.shape.value, fit.scale.value) == (approx(1.2155, abs=1e-4), approx(71.83, abs=0.01))


AWKWARD = {
    "no failures": (LifeData.from_times([5, 6, 7], 0), "too_few_failures"),
    "only the oldest fails": (
        LifeData.from_times([1, 2, 3, 4, 5], [0, 0, 0, 0, 1]),
        "too_few_failures",
    ),
    "all at one age": (LifeData.from_times([7.0], count=30), "no_finite_maximum"),
    "at one age, outlived": (LifeData.from_times([7, 9], [1, 0], count=[12, 20]), "ok"),
    "ties": (
        LifeData.from_times([2, 8, 9, 20, 20], [1, 1, 1, 1, 0], count=[1, 9, 5, 10, 75]),
        "ok",
    ),
    "age zero": (LifeData.from_times([0, 3, 8, 15, 30], [1, 1, 1, 1, 0]), "ok"),
    "all at zero": (LifeData.from_times([0.0], count=12), "no_finite_maximum"),
    "on entry": (LifeData.from_times([4, 5, 9, 15, 30], [1, 1, 1, 1, 0], [4, 0, 0, 2, 0]), "ok"),
    "five early": (
        LifeData.from_times([2, 9, 20, 31, 70, 9000], [1] * 5 + [0], count=[1] * 5 + [1700]),
        "ok",
    ),
    "decades": (LifeData.from_intervals([1, 10, 100], [10, 100, 1000], count=5), "ok"),
    "far in the tail": (
        LifeData.from_times(1e6 + np.array([1, 4, 9, 20, 50, 50]), [1] * 5 + [0], 1e6),
        None,
    ),
    "tiny": (LifeData.from_times(1e-6 * np.arange(1, 13)), "ok"),
    "huge": (LifeData.from_times(1e9 * np.arange(1, 13)), "ok"),
    "tiny and huge": (LifeData.from_times(np.geomspace(1e-6, 1e9, 12)), "ok"),
    "nearly equal": (LifeData.from_times(1000 + np.arange(12) / 100), "ok"),
    "only left censored": (LifeData.from_intervals([0, 0], [5, 9], count=6), "no_finite_maximum"),
    "one inspection": (LifeData.from_intervals([0, 5], [5, np.nan], count=12), "no_finite_maximum"),
    "empty": (LifeData.from_times([]), "too_few_failures"),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data_get_a_fit_or_a_reason_and_no_warning(case):
    data, weibull_status = AWKWARD[case]
    assert weibull_status in (None, fit_weibull(data).status)
    for fitter in FITTERS.values():
        fit = fitter(data)
        if fit.status != "ok":
            assert fit.reason
            assert (fit.distribution, fit.b10, fit.log_likelihood, fit.parameters) == (
                None,
                None,
                None,
                {},
            )
            continue
        assert np.isfinite(fit.log_likelihood)
        assert fit.goodness.observed.sum() == approx(data.failures)
        for estimate in [*fit.parameters.values(), *filter(None, [fit.b10])]:
            assert estimate.lower <= estimate.value <= estimate.upper
        band = fit.survival(data.terms.oldest * np.array([0, 1e-3, 1, 1e6]))
        assert (
            np.diff([0 * band.lower, band.lower, band.value, band.upper, band.upper**0], axis=0)
            >= -1e-12
        ).all()


@pytest.mark.parametrize("case", ["ties", "decades", "at one age, outlived"])
def test_awkward_fits_agree_with_scipy(case):
    data = AWKWARD[case][0]
    spans = np.repeat(np.column_stack([data.lower, data.upper]), data.count.astype(int), axis=0)
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.interval_censored(*spans.T), 1, floc=0, scale=30
    )
    fit = fit_weibull(data)
    assert (fit.shape.value, fit.scale.value) == approx((shape, scale), rel=1e-3)


def test_a_failure_at_age_zero_came_by_the_next_failure():
    stated = LifeData.from_intervals([0, 3, 8, 15, 30], [3, 3, 8, 15, np.nan])
    assert fit_weibull(AWKWARD["age zero"][0]).shape == fit_weibull(stated).shape


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"t": [1, -2, 3]}, "row 2: the age is negative"),
        ({"t": [1, 2, 3], "e": [0, 0, 4]}, "row 3: the exit age is before the entry age"),
        ({"t": [1, None, 3]}, "row 2: the age is missing"),
        ({"t": [1, 2, 3], "failed": [2, 0, 1]}, "row 1: failed must be 0 or 1"),
    ],
)
def test_an_impossible_row_is_refused_with_its_number(columns, message):
    with pytest.raises(ValueError, match=message):
        LifeData.from_frame(pd.DataFrame({"e": 0} | columns), time="t", entry="e")


@pytest.mark.parametrize("shape", [0.05, 1, 5, 40, 900])
def test_condensed_sums_equal_the_full_ones(shape):
    rng = np.random.default_rng(5)
    ages, weights = np.sort(rng.uniform(0, 1, 50_000) ** 2), rng.uniform(-0.5, 1, 50_000)
    nodes, node_weights = condense(ages, weights)
    assert nodes.size < 1000
    assert nodes**shape @ node_weights == approx(
        ages**shape @ weights, rel=1e-6 if shape > 5 else 1e-11
    )


def test_a_true_bathtub_is_found_and_no_other_start_beats_it():
    truth = Bathtub(Weibull(0.3, 4e7), Exponential(150_000), Weibull(8, 42_000))
    age, failed, entry = truncated(truth, 30_000, seed=6)
    fit = fit_bathtub(LifeData.from_times(age, failed, entry))
    assert fit.phases == ("early", "constant", "wearout")
    assert fit.wearout_from.lower < truth.wearout_from() < fit.wearout_from.upper
    assert fit.useful_life_from.lower < truth.useful_life_from() < fit.useful_life_from.upper
    assert fit.goodness.verdict == "adequate"
    assert fit_weibull(fit.data).goodness.verdict == "poor"

    def loss(x):
        shapes, scales = np.array([[x[0]], [1], [x[1]]]), np.exp(x[2:])[:, None]
        rate = (shapes / scales * (age[failed] / scales) ** (shapes - 1)).sum(axis=0)
        return ((age / scales) ** shapes - (entry / scales) ** shapes).sum() - np.log(rate).sum()

    bounds = [(0.1, 1), (1, 20), (8, 30), (8, 30), (8, 30)]
    direct = optimize.minimize(loss, [0.3, 8, 17.5, 11.9, 10.6], bounds=bounds)
    assert fit.log_likelihood == approx(-direct.fun, abs=1e-2)


def test_a_last_failure_at_the_oldest_age_is_no_wearout_spike():
    ages = stats.expon.ppf((np.arange(40) + 0.5) / 80, scale=1000)
    data = LifeData.from_times([*ages, ages[-1]], [1] * 40 + [0], count=[1] * 40 + [40])
    assert fit_bathtub(data).phases == ("constant",)


def test_ranking_puts_the_true_family_first():
    ranked = rank_models(LifeData.from_times(np.random.default_rng(7).lognormal(5, 1, 600)))
    assert ranked[0].model == "lognormal"
    scores = [fit.aic for fit in ranked if fit.aic]
    assert scores == sorted(scores, key=lambda aic: round(aic, 6))


def test_modes_multiply_into_one_survival():
    rng = np.random.default_rng(8)
    lives = np.array([100 * rng.weibull(4, 3000), 400 * rng.weibull(0.7, 3000)])
    fit = fit_modes(
        LifeData.from_times(
            lives.min(axis=0), mode=np.array(["wear", "surge"])[lives.argmin(axis=0)]
        )
    )
    assert {mode: each.shape.value for mode, each in fit.modes.items()} == approx(
        {"wear": 4, "surge": 0.7}, rel=0.06
    )
    assert fit.distribution.survival(60) == approx((lives.min(axis=0) > 60).mean(), abs=0.02)


def test_weibayes_follows_the_chi_square_formula_with_truncation():
    exposure = 20 * (900**2 - 300**2)
    none = fit_weibayes(LifeData.from_times([900], 0, 300, 20), shape=2, confidence=0.9)
    assert (none.status, none.distribution) == ("too_few_failures", None)
    assert none.lower_bound.scale == approx((exposure / -np.log(0.1)) ** 0.5)
    two = fit_weibayes(LifeData.from_times([900, 900], [0, 1], 300, [18, 2]), shape=2)
    assert two.distribution.scale == approx((exposure / 2) ** 0.5)
    assert two.lower_bound.scale == approx((2 * exposure / stats.chi2.ppf(0.95, 6)) ** 0.5)


@pytest.mark.parametrize("fitter", [fit_weibull, fit_lognormal])
def test_draws_spread_as_the_bounds_do(fitter):
    fit = fitter(LifeData.from_times(*truncated(Weibull(2, 40_000), 1500, seed=9)))
    spread = np.quantile(fit.draws(2000).quantile(0.1), [0.025, 0.975])
    assert spread == approx([fit.b10.lower, fit.b10.upper], rel=0.02)


@pytest.mark.parametrize(
    ("life", "law"),
    [
        (Weibull(0.4, 7), stats.weibull_min(0.4, scale=7)),
        (Lognormal(2, 1.5), stats.lognorm(1.5, scale=np.e**2)),
    ],
)
def test_distributions_agree_with_scipy(life, law):
    ages = np.array([0.01, 1, 50])
    assert life.hazard(ages) == approx(law.pdf(ages) / law.sf(ages))
    assert life.age_at_hazard(-law.logsf(ages)) == approx(ages)
    assert life.restricted_mean(np.inf) == approx(law.mean(), rel=1e-7)
