"""What no fitter may notice."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability_core import LifeData, fit_accelerated_test, fit_modes, fit_weibayes
from reliability_core.life.rank_regression import fit_rank_regression
from reliability_core.life.ranking import FITTERS


def sample(rng):
    """A defective fraction and wear-out, with late entry, counts and two labelled modes."""
    life = np.where(rng.random(90) < 0.3, 8 * rng.weibull(1.2, 90), 100 * rng.weibull(4, 90))
    age = np.minimum(life, 105)
    entry = age * rng.uniform(0, 0.8, 90) * (rng.random(90) < 0.3)
    return LifeData.from_times(
        age, life < 105, entry, rng.integers(1, 4, 90), rng.choice(["1", "2"], 90)
    )


def rows(data, index):
    return LifeData(
        *(getattr(data, name)[index] for name in ("lower", "upper", "entry", "count", "mode"))
    )


def shuffled(data, rng):
    return rows(data, rng.permutation(data.lower.size)), 1.0


def rescaled(data, rng):
    unit = 10 ** rng.uniform(-6, 7)
    return replace(
        data, lower=data.lower * unit, upper=data.upper * unit, entry=data.entry * unit
    ), unit


def repeated(data, rng):
    each = rows(data, np.repeat(np.arange(data.count.size), data.count.astype(int)))
    return replace(each, count=np.ones(each.count.size)), 1.0


def split(data, rng):
    cut = rng.uniform(data.entry, data.lower)
    both = rows(data, np.tile(np.arange(cut.size), 2))
    upper = np.append(np.full(cut.size, np.inf), data.upper)
    return replace(
        both, lower=np.append(cut, data.lower), upper=upper, entry=np.append(data.entry, cut)
    ), 1.0


def accelerated(data, model="weibull"):
    fit = fit_accelerated_test(data, {"load": (data.mode.astype(float), "power")}, model)
    return fit.distribution_at({"load": 1.5})


LIVES = {
    name: lambda data, fitter=fitter: fitter(data).distribution for name, fitter in FITTERS.items()
} | {
    "modes": lambda data: fit_modes(data).distribution,
    "weibayes": lambda data: fit_weibayes(data, 2).lower_bound,
    "accelerated": accelerated,
    "accelerated exponential": lambda data: accelerated(data, "exponential"),
    "ranks": lambda data: fit_rank_regression(data).distribution,
}


@pytest.mark.parametrize("model", LIVES)
@settings(max_examples=4)
@given(seed=st.integers(0, 10**6))
def test_the_fit_is_unchanged(model, seed):
    rng = np.random.default_rng(seed)
    data = sample(rng)
    if model == "limited":
        data = replace(data, upper=np.where(data.lower > 40, np.inf, data.upper))
    if model == "weibull3":
        life = 15 + 60 * rng.weibull(1.8, 90)
        age, upper = np.minimum(life, 105), np.where(life < 105, life, np.inf)
        data = replace(data, lower=age, upper=upper, entry=age * data.entry / data.lower)
    if model == "ranks":
        data = replace(data, entry=0 * data.entry)
    ages = np.array([2, 20, 90])
    before = pytest.approx(LIVES[model](data).cumulative_hazard(ages), rel=1e-4)
    for change in (shuffled, rescaled, repeated, split):
        changed, unit = change(data, rng)
        assert LIVES[model](changed).cumulative_hazard(ages * unit) == before, change.__name__
