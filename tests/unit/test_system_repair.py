"""Reliability with repair, against chains in 80 digits, quadrature and an event simulation."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

from reliability_core import (
    Bathtub,
    Component,
    Exponential,
    FixedReliability,
    SystemModel,
    Weibull,
    common_cause,
    k_of_n,
    parallel,
    series,
    standby,
)
from reliability_core.system import with_repair
from tests.unit.system_oracles import Unit, bridge_works, chance_of_absorption, simulate_failures


def risk(diagram, hours):
    return SystemModel(diagram, hours).unreliability_with_repair


def voting_moves(k, n, rate, downtime):
    moves = {(d, d + 1 if d < n - k else "failed"): (n - d) * rate for d in range(n - k + 1)}
    return moves | {(d, d - 1): d / downtime for d in range(1, n - k + 1)}


def bridge(a, b, c, d, e):
    return parallel(series(a, b), series(c, d), series(a, e, d), series(c, e, b))


@pytest.mark.parametrize(
    ("k", "n", "mttf", "downtime", "hours"),
    [
        (6, 8, 438_000, 24, 43_800),
        (17, 20, 876_000, 28, 43_800),
        (4, 12, 1e6, 0.01, 1e5),
        (2, 3, 100, 40, 300),
        (1, 3, 1e5, 1000, 2),
    ],
)
def test_constant_rates_keep_their_digits(k, n, mttf, downtime, hours):
    disk = Component("disk", Exponential(mttf), downtime / 4, 3 * downtime / 4)
    expected = chance_of_absorption(voting_moves(k, n, 1 / mttf, downtime), hours)
    assert risk(k_of_n(k, [disk] * n), hours) == approx(expected, rel=1e-9, abs=0)
    many = SystemModel(k_of_n(k, [disk] * n), hours, groups=1000)
    any_fails = stats.binom.sf(0, 1000, expected)
    assert many.any_group_unreliability(with_repair=True) == approx(any_fails, rel=1e-9, abs=0)


def test_a_bridge_in_which_one_unit_is_never_replaced():
    rates, downtimes = [1e-4, 2e-4, 3e-4, 1e-4, 5e-4], [10, 20, None, 5, 300]
    moves = {}
    for up in filter(bridge_works, product([True, False], repeat=5)):
        for place, downtime in enumerate(downtimes):
            after = (*up[:place], not up[place], *up[place + 1 :])
            target = "failed" if not bridge_works(after) else 0 if all(after) else after
            move = 0 if all(up) else up, target
            repair_rate = 1 / downtime if downtime else 0
            moves[move] = moves.get(move, 0) + (rates[place] if up[place] else repair_rate)
    units = [
        Component(str(n), Exponential(1 / rates[n]), downtimes[n], shared=True) for n in range(5)
    ]
    assert risk(bridge(*units), 5000) == approx(chance_of_absorption(moves, 5000), rel=1e-9)


def test_a_standby_pair_with_a_doubtful_switch():
    pump = Component("pump", Exponential(1000), 50)
    moves = {(0, 1): 0.0009, (0, "failed"): 0.0001, (1, 0): 0.02, (1, "failed"): 0.001}
    found = risk(standby(pump, pump, switch_success=0.9), 2000)
    assert found == approx(chance_of_absorption(moves, 2000), rel=1e-9)


def test_repair_cannot_help_a_single_point_of_failure():
    feed = Component("feed", Weibull(3, 1000), 10, age_hours=300, shared=True)
    fan = Component("fan", Weibull(2, 900), 0)
    alone = -np.expm1(0.3**3 - 1.1**3)
    assert risk(feed, 800) == approx(alone)
    assert risk(parallel(series(feed, fan), series(feed, fan)), 800) == approx(alone)


@pytest.mark.parametrize(("shape", "age"), [(0.7, 5000), (1.8, 0), (4, 20_000)])
def test_rare_failures_of_ageing_units_agree_with_quadrature(shape, age):
    """With replacements too few to matter, a loss is a failure while two others are down."""
    life, hours = stats.weibull_min(shape, scale=1e5 * 1e4 ** (1 / shape)), 40_000
    disk = Component("disk", Weibull(shape, life.kwds["scale"]), 2, age_hours=age)
    overlap = integrate.quad(lambda t: (1e9 * life.pdf(age + t)) ** 3, 0, hours)[0] * 1e-27
    expected = 8 * special.comb(7, 2) * 2**2 * overlap
    assert expected < 1e-12
    assert risk(k_of_n(6, [disk] * 8), hours) == approx(expected, rel=0.003, abs=0)


def test_over_many_lives_the_risk_follows_the_mean_life():
    fan = Component("fan", Weibull(2, 1000), 1e-4)
    outages = 2 * 1e-4 / (1000 * special.gamma(1.5)) ** 2 * 1e6
    assert risk(parallel(fan, fan), 1e6) == approx(outages, rel=0.003)


def simulated_cases():
    worn, young = Component("w", Weibull(3, 1000), 15), Component("y", Weibull(0.6, 4000), 10)
    tub = Bathtub(Weibull(0.5, 1e5), Exponential(8000), Weibull(4, 2500))
    links = [replace(worn, name=name, shared=True) for name in "abcde"]
    feed = Component("feed", Weibull(2, 6000), 5, shared=True)
    worn_unit, young_unit = Unit(((3, 1000),), 15), Unit(((0.6, 4000),), 10)
    return {
        "bathtub with ages": (
            k_of_n(3, [Component("t", tub, 30, age_hours=age) for age in (0, 0, 1500, 1500)]),
            [Unit(((0.5, 1e5), (1, 8000), (4, 2500)), 30, age) for age in (0, 0, 1500, 1500)],
            lambda up: up.sum(axis=0) >= 3,
        ),
        "ageing bridge": (bridge(*links), [worn_unit] * 5, bridge_works),
        "common cause and a feed": (
            common_cause(parallel(*[series(feed, worn)] * 2), 0.1),
            [*[replace(worn_unit, cause=(0.1, (0, 1)))] * 2, Unit(((2, 6000),), 5)],
            lambda up: (up[0] | up[1]) & up[2],
        ),
        "a common cause that is backed up": (
            parallel(common_cause(parallel(young, young), 0.3), replace(worn, mttr_hours=None)),
            [*[replace(young_unit, cause=(0.3, (0, 1)))] * 2, Unit(((3, 1000),))],
            lambda up: up.any(axis=0),
        ),
    }


@pytest.mark.parametrize("name", simulated_cases())
def test_frequent_failures_agree_with_an_event_simulation(name, monkeypatch):
    diagram, units, works = simulated_cases()[name]
    expected = simulate_failures(units, works, 1500, runs=100_000, seed=7)
    error = np.sqrt(expected * (1 - expected) / 100_000)
    assert risk(diagram, 1500) == approx(expected, abs=4 * error)
    # The methods for rare failures can be seen at work only here, where failures can be counted.
    monkeypatch.setattr(with_repair, "_SIMULATION_EFFORT", 0)
    assert risk(diagram, 1500) == approx(expected, rel=0.08)


def test_a_fixed_repair_time_changes_little_while_repairs_are_short():
    fan = Component("fan", Weibull(2, 1000), 15)
    units, works = [Unit(((2, 1000),), 15)] * 2, lambda up: up.any(axis=0)
    expected = simulate_failures(units, works, 2000, runs=100_000, fixed_repairs=True)
    assert risk(parallel(fan, fan), 2000) == approx(expected, rel=0.05)


@pytest.mark.parametrize("mttf", [2e4, 1e8])
def test_a_large_section_errs_high_by_no_more_than_it_says(mttf):
    disks = [Component(str(n), Exponential(mttf), 24) for n in range(20)]
    system = SystemModel(k_of_n(17, disks), 43_800)
    exact = chance_of_absorption(voting_moves(17, 20, 1 / mttf, 24), 43_800)
    percent = np.ceil(100 * 20 * 24 / mttf)
    assert f"within about {percent:.0f}%" in system.with_repair.method
    assert 0.999 < system.unreliability_with_repair / exact < 1 + percent / 100


def test_many_shared_paths_whose_chances_round_above_one():
    links = [Component(str(n), Exponential(1e5 + n), 24, shared=True) for n in range(14)]
    paths = parallel(*(series(links[n], links[(n + 1) % 14]) for n in range(14)))
    system = SystemModel(paths, 87_600)
    outages = 87_600 / system.mean_hours_between_outages
    assert system.unreliability_with_repair == approx(outages, rel=0.005, abs=0)


def test_the_bounds_are_those_of_the_alternative_lives():
    mttfs = np.random.default_rng(0).permutation(np.linspace(1e5, 2e5, 200))
    disk = Component("d", Exponential(1.5e5), 24, alternatives=tuple(map(Exponential, mttfs)))
    bounds = SystemModel(k_of_n(6, [disk] * 8), 43_800).unreliability_with_repair_bounds
    ends = np.sort(mttfs)[[-5, 4]]
    expected = [chance_of_absorption(voting_moves(6, 8, 1 / end, 24), 43_800) for end in ends]
    assert bounds == approx(expected, rel=1e-9)


WORN, PUMP = Component("worn", Weibull(3, 300), 5), Component("pump", Exponential(1e3), 5)
NO_FIGURE = {
    "no component has mttr_hours": parallel(*[replace(PUMP, mttr_hours=None)] * 2),
    "worn ages and is in cold standby": standby(WORN, WORN),
    "neither one unit nor a series": standby(parallel(PUMP, PUMP), PUMP),
    "does not say when": parallel(PUMP, Component("valve", FixedReliability(0.9, 1000))),
    "age of each replacement": parallel(WORN, Component("rock", Exponential(1e9))),
    "overlap too often": k_of_n(10, [replace(PUMP, name=str(n), mttr_hours=50) for n in range(20)]),
}


@pytest.mark.parametrize("words", NO_FIGURE)
def test_where_no_method_is_sound_there_is_a_reason_and_no_figure(words):
    system = SystemModel(NO_FIGURE[words], 1000, groups=2)
    assert system.unreliability_with_repair is None
    assert system.any_group_unreliability(with_repair=True) is None
    assert words in system.no_repair_figure_because
