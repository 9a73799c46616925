"""The mathematics of observed availability."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from benchmarks.availability import Plant
from reliability_core import fit_downtimes, observed_availability
from reliability_core.fleet.downtime import Grouping


@pytest.mark.parametrize("plant", [Plant(200, 5, 1, 2), Plant(400, 1.5, 1.5)], ids=str)
def test_the_interval_holds_as_often_as_it_says(plant):
    assert 0.93 <= plant.coverage(2000) <= 0.97


def test_outages_of_one_cause_widen_the_interval():
    hours, watched = np.full(100, 10.0), np.full(100, 8760.0)
    apart = observed_availability(hours, watched.sum(), Grouping(np.arange(100) // 2, watched))
    together = observed_availability(hours, watched.sum(), Grouping(np.arange(100) // 50, watched))
    assert together.lower < apart.lower < apart.value < apart.upper < together.upper


def test_open_outages_are_censored_as_scipy_does_it():
    rng = np.random.default_rng(3)
    hours, is_open = rng.lognormal(2, 1, 80), rng.random(80) < 0.3
    curve = stats.ecdf(stats.CensoredData.right_censored(hours, is_open)).sf
    found = fit_downtimes(hours, is_open)
    grid = np.linspace(0, hours.max(), 200_001)
    assert found.mean_hours == approx(curve.evaluate(grid).mean() * hours.max(), rel=1e-4)
    assert found.quantile(0.5) == approx(curve.quantiles[curve.probabilities <= 0.5][0])


def test_a_quantile_beyond_the_open_outages_is_not_known():
    assert fit_downtimes([1, 50, 60], [0, 1, 1]).quantile(0.5) is None
