"""Telling age from drift, comparing peers, and holding an alert. Every fleet is simulated."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from benchmarks.drifting import (
    ONE_AGE,
    SPREAD,
    YEAR,
    DriftingFleet,
    history_after,
    nightly_flicker,
    wear_out_alerts,
)
from pipelines.analysis.peers import worse_than_peers
from pipelines.analysis.persistence import HOLD_DAYS, DailyTotals, Hindsight, Strength, stands
from reliability_core.forecast.ageing import age_trend
from reliability_core.forecast.evidence import RateCells

ABSENT, FAIR, STRONG = Strength


def test_the_probability_of_a_rise_is_that_of_direct_integration():
    """In one period, drift cannot be told from the level, and only the spread over ages counts."""
    ages, failures = np.array([100.0, 300, 600, 1000]), np.array([30.0, 38, 45, 58])
    ones = np.ones(4)
    cells = RateCells(
        period=np.zeros(4, int),
        start_day=-10 * ones,
        end_day=0 * ones,
        age_days=ages,
        unit_days=1e5 * ones,
        failures=failures,
    )
    normal = stats.norm.ppf((np.arange(400) + 0.5) / 400)
    evidence = rising = 0.0
    for first_sd, second_sd in ((0, 0), (2.0, 0), (0.4, 2.0)):
        a, b = (each.reshape(-1, 1) for each in np.meshgrid(first_sd * normal, second_sd * normal))
        shares = special.softmax(a * np.log(ages + 2) + b * np.log(ages + 365), axis=1)
        likelihood = np.exp(np.log(4 * shares) @ failures)
        evidence += likelihood.mean()
        rising += (likelihood * (a / 1002 + b / 1365 > 0).ravel()).mean()
    assert 0.7 < rising / evidence < 0.97
    assert age_trend(cells).probability_rising == approx(rising / evidence, abs=0.01)


def test_a_bad_season_is_not_wear_out():
    fleet = DriftingFleet(shape=1.0, drift_sd=0.5, entry_days=ONE_AGE, units=500)
    outcomes = [wear_out_alerts(fleet, seed) for seed in range(20)]
    assert sum(each["by age alone"] for each in outcomes) >= 3
    assert sum(each["wear-out alert"] for each in outcomes) <= 1


def test_wear_out_shows_through_drift():
    fleet = DriftingFleet(shape=2.5, drift_sd=0.5, entry_days=SPREAD, units=500)
    assert sum(wear_out_alerts(fleet, seed)["wear-out alert"] for seed in range(10)) >= 9


@pytest.mark.parametrize(
    ("latest_first", "is_raised"),
    [
        ([STRONG], True),
        ([ABSENT, STRONG], False),
        ([FAIR, FAIR, STRONG], True),
        ([FAIR, ABSENT, STRONG], False),
        ([FAIR] * HOLD_DAYS + [STRONG], True),
        ([FAIR] * (HOLD_DAYS + 1) + [STRONG], False),
    ],
)
def test_a_sign_must_be_strong_to_be_raised_and_fair_to_stay(latest_first, is_raised):
    assert stands(latest_first.__getitem__) == is_raised


def test_wear_out_on_the_edge_of_showing_does_not_flicker():
    fleet = DriftingFleet(shape=1.45, drift_sd=0.5, entry_days=SPREAD, units=500)
    outcome = nightly_flicker(fleet, seed=3)
    assert outcome["with one threshold"] >= 2
    assert outcome["withdrawals"] == 0


def test_hindsight_sees_what_an_earlier_night_saw():
    population = DriftingFleet(shape=2, drift_sd=0, entry_days=SPREAD).draw(
        np.random.default_rng(0)
    )
    now, then = history_after(population, YEAR), history_after(population, YEAR - 17)
    for name, values in vars(then.evidence().past).items():
        np.testing.assert_array_equal(getattr(Hindsight(now).past(17), name), values)
    assert DailyTotals.of(now, 400).over(380, days_ago=17) == (then.failures, then.unit_days)
    assert DailyTotals.of(now, 30).over(17) == (
        now.failures - then.failures,
        now.unit_days - then.unit_days,
    )


def totals(failures, unit_years=1000, days_ago=40):
    on_that_day = (np.arange(400) == days_ago).astype(int)
    return DailyTotals(unit_days=on_that_day * unit_years * 365, failures=on_that_day * failures)


PEERS = {"A": totals(10), "B": totals(12), "C": totals(8)}


def test_far_worse_is_an_exact_test_of_twice_the_rate():
    def is_significant(count):
        return stats.binomtest(count, count + 30, 2 / 5, alternative="greater").pvalue < 0.005

    least = next(count for count in range(100) if is_significant(count))
    assert not worse_than_peers(PEERS | {"X": totals(least - 1)})
    gaps = worse_than_peers(PEERS | {"X": totals(least)})
    assert (list(gaps), gaps["X"].peer_afr) == (["X"], approx(0.01))
    assert f"{least / 10:.1f} times the 1.00% of the 3 other components" in gaps["X"].message


def test_a_gap_that_narrows_a_little_is_held():
    narrowed = totals(40)
    narrowed = replace(narrowed, unit_days=narrowed.unit_days + totals(0, 100, 3).unit_days)
    assert "X" in worse_than_peers(PEERS | {"X": narrowed})
    assert not worse_than_peers(PEERS | {"X": totals(40, unit_years=1100)})


@pytest.mark.parametrize(
    "fleet",
    [
        pytest.param(PEERS | {"best": totals(20, unit_years=100_000)}, id="one excellent giant"),
        pytest.param({"A": totals(10), "X": totals(200)}, id="a single peer"),
        pytest.param(PEERS | {"X": totals(3, unit_years=1)}, id="three failures"),
        pytest.param(PEERS | {"X": totals(200, days_ago=398)}, id="over a year ago"),
    ],
)
def test_no_component_is_called_worse(fleet):
    assert worse_than_peers(fleet) == {}
