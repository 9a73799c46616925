"""The mathematics of warranty returns and of survivors' failures."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reliability_core import (
    LifeData,
    WarrantyData,
    fit_exponential,
    fit_modes,
    fit_warranty,
    forecast_survivors,
    worse_shipments,
)
from reliability_core.life.whole_periods import whole_period


def test_the_fit_is_scipys_of_the_intervals():
    data = WarrantyData.from_rows([100, 140, 150], [[3, 3, 5], [2, 4], [4]])
    censored = stats.CensoredData(
        interval=np.repeat([[0, 1], [1, 2], [2, 3]], [9, 7, 5], axis=0),
        right=np.repeat([3, 2, 1], [89, 134, 146]),
    )
    shape, _, scale = stats.weibull_min.fit(censored, floc=0)
    fit = fit_warranty(data)
    assert (fit.shape.value, fit.scale.value) == approx((shape, scale), rel=1e-4)


def test_unknown_early_returns_are_not_taken_for_none():
    returns = [[np.nan, np.nan, 100, 99], [np.nan, 100, 99], [100, 99], [100]]
    fit = fit_warranty(WarrantyData.from_rows([10_000] * 4, returns))
    assert (fit.shape.value, fit.scale.value) == approx((1, -1 / np.log(0.99)), rel=1e-3)


def test_an_old_shipment_is_not_worse_for_being_old():
    rows = [[2, 10, 40, 90][: 4 - row] for row in range(4)]
    assert worse_shipments(WarrantyData.from_rows([1000] * 4, rows)) == []
    rows[2] = [12, 30]
    (worse,) = worse_shipments(WarrantyData.from_rows([1000] * 4, rows))
    assert (worse.row, worse.returns, worse.expected) == (2, 42, approx(2 + 988 * 10 / 998))


def test_more_returns_than_units_are_refused():
    with pytest.raises(ValueError, match="row 2: more units were returned"):
        WarrantyData.from_rows([10, 3], [[1, 1], [4]])


def test_the_survivors_interval_is_the_negative_binomials():
    fit = fit_exponential(LifeData.from_times([1, 1], [1, 0], count=[30, 100_000]))
    found = forecast_survivors(fit, horizon=2)
    assert found.expected == approx(60, rel=1e-3)
    assert (found.lower, found.upper) == approx(stats.nbinom.ppf([0.05, 0.95], 30, 1 / 3), abs=2)


def test_a_survivor_is_open_to_every_mode():
    times, modes = [2, 5, 7, 3, 4, 9, 6], ["a", "a", "a", "b", "b", "b", ""]
    fit = fit_modes(LifeData.from_times(times, [1] * 6 + [0], count=[1] * 6 + [50], mode=modes))
    lives = [each.distribution for each in fit.modes.values()]
    lasts = np.prod([life.survival(8) / life.survival(6) for life in lives])
    assert forecast_survivors(fit, horizon=2).expected == approx(50 * (1 - lasts))


def test_whole_numbers_alone_are_not_whole_periods():
    assert whole_period(LifeData.from_times([112, 340, 515, 790, 1204, 1690])) is None
    assert whole_period(LifeData.from_times([1.5, 2, 3], count=9)) is None
