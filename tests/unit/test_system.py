import heapq

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reliability_core import (
    Availability,
    Component,
    Exponential,
    Repairable,
    SystemModel,
    Weibull,
    k_of_n,
    parallel,
    series,
    standby,
)

DISK = Component("disk", Weibull(1.8, 1e6), mttr_hours=4)


def test_one_unit():
    assert Exponential(123).survival(123) == approx(0.3679, abs=5e-5)
    downtimes = [Availability(share).downtime_hours_per_year for share in (1e-3, 1e-4, 1e-5)]
    assert np.multiply(downtimes, [1, 60, 60]) == approx([8.77, 52.6, 5.26], rel=5e-4)
    unit = Repairable(10_000, 4, 24)
    assert (unit.inherent.value, unit.operational.value) == approx((0.9996002, 0.9972078), abs=5e-8)
    assert Repairable(10_000, 4, unit.largest_mldt_hours(0.999)).operational.value == approx(0.999)
    assert unit.largest_mldt_hours(0.9999) is None
    for rate in ({"mtbf_hours": 10_004}, {"fit": 100_000}, {"afr": 0.876}):
        assert Repairable.from_any(**rate, mttr_hours=4).mttf_hours == approx(10_000)


@pytest.mark.parametrize(
    ("diagram", "unreliability", "mttf_hours"),
    [
        (DISK, 1 - 0.996420, 889_287),
        (parallel(DISK, DISK), 1 - 0.99998718, 1_173_507),
        (standby(DISK, DISK), 2.697e-6, 1_778_573),
    ],
)
def test_weibull_pairs(diagram, unreliability, mttf_hours):
    system = SystemModel(diagram, 43_800)
    assert (system.unreliability, system.mttf_hours) == (
        approx(unreliability, rel=4e-4),
        approx(mttf_hours, abs=0.6),
    )


def test_series_and_voting():
    mixed = series(DISK, Component("a", Weibull(2, 200_000)), Component("b", Exponential(500_000)))
    assert SystemModel(mixed, 1).mttf_hours == approx(140_264, abs=0.5)
    assert SystemModel(mixed, 1).operational is None
    unit = Component("unit", Exponential(10_000), 4, 24)
    assert SystemModel(k_of_n(3, [unit] * 4), 1).operational.value == approx(0.9999534, abs=5e-8)


def test_only_repair_gives_a_mirrored_pair_its_orders_of_magnitude():
    between = SystemModel(parallel(DISK, DISK), 1).mean_hours_between_outages
    assert between == approx(889_287**2 / (2 * 4), rel=1e-4)


def test_unreliability_keeps_its_digits():
    parts = [Component(str(n), Exponential(n * 1e9)) for n in (1, 2, 3)]
    assert SystemModel(parallel(*parts), 1).unreliability == approx(1e-27 / 6, rel=1e-8, abs=0)
    assert SystemModel(standby(*[parts[0]] * 3), 1).unreliability == approx(
        stats.gamma.cdf(1e-9, 3), rel=1e-5, abs=0
    )
    aged = Component("aged", Weibull(3, 1e5), age_hours=5e4)
    assert SystemModel(aged, 1e-9).unreliability == approx(
        3 * 5e4**2 / 1e15 * 1e-9, rel=1e-6, abs=0
    )


def test_reliability_agrees_with_a_simulation():
    rng, size = np.random.default_rng(1), 400_000

    def draw(shape, scale, age=0.0):
        return scale * ((age / scale) ** shape + rng.exponential(size=size)) ** (1 / shape) - age

    a, b = Component("a", Weibull(0.7, 900)), Component("b", Weibull(3, 1500), age_hours=400)
    c = Component("c", Exponential(6000), acceleration=2)
    diagram = series(k_of_n(2, [a, b, c, c]), standby(a, parallel(b, c), b, switch_success=0.8))
    voted = np.sort([draw(0.7, 900), draw(3, 1500, 400), draw(1, 3000), draw(1, 3000)], axis=0)[-2]
    first, second = rng.random((2, size)) < 0.8
    spared = draw(0.7, 900) + first * (
        np.maximum(draw(3, 1500, 400), draw(1, 3000)) + second * draw(3, 1500, 400)
    )
    lives = np.minimum(voted, spared)
    for hours in (50, 700, 2500):
        assert SystemModel(diagram, hours).reliability == approx((lives > hours).mean(), abs=0.003)
    assert SystemModel(diagram, 1).mttf_hours == approx(lives.mean(), rel=0.005)


def test_availability_agrees_with_a_simulation():
    rng, hours = np.random.default_rng(2), np.arange(0, 3e6, 2.0)

    def is_up(life, down):
        cycles = 60_000
        ups, downs = life.scale * rng.weibull(life.shape, cycles), rng.uniform(0, 2 * down, cycles)
        return np.searchsorted(np.cumsum(np.column_stack([ups, downs])), hours) % 2 == 0

    x, y = Weibull(2, 300), Weibull(0.8, 500)
    up = (sum(is_up(x, 60).astype(int) for _ in range(3)) >= 2) & (is_up(y, 90) | is_up(x, 60))
    a, b = Component("a", x, 20, 40), Component("b", y, 90)
    system = SystemModel(series(k_of_n(2, [a] * 3), parallel(b, a)), 1)
    assert system.operational.value == approx(up.mean(), abs=0.003)
    assert system.mean_hours_between_outages == approx(3e6 / (up[:-1] & ~up[1:]).sum(), rel=0.05)


@pytest.mark.parametrize("switch", [1.0, 0.7])
def test_standby_availability_agrees_with_a_simulation(switch):
    rng, now, down, repairs = np.random.default_rng(3), 0.0, 0.0, []
    while now < 6e6:
        now += rng.exponential(100)
        repairs = [end for end in repairs if end > now]
        heapq.heapify(repairs)
        heapq.heappush(repairs, now + rng.exponential(40))
        if len(repairs) == 3 or rng.random() > switch:
            down, now = down + repairs[0] - now, repairs[0]
    unit = Component("unit", Exponential(100), 40)
    found = SystemModel(standby(unit, unit, unit, switch_success=switch), 1).inherent.unavailability
    assert found == approx(down / now, rel=0.08)


def test_importance_is_each_share_of_the_gain():
    def system(**factors):
        a, b, c = (
            Component(n, Exponential(m / factors.get(n, 1)))
            for n, m in zip("abc", (900, 2000, 400), strict=True)
        )
        return SystemModel(series(k_of_n(2, [a, a, b]), standby(c, b)), 100)

    gains = {
        name: system(**{name: 1.0001}).unreliability - system().unreliability for name in "abc"
    }
    assert system().importance == approx(
        {n: gain / sum(gains.values()) for n, gain in gains.items()}, rel=2e-3
    )


def test_a_thousand_different_blocks():
    rates = np.linspace(1e-6, 2e-6, 1000)
    system = SystemModel(series(*(Component(str(r), Exponential(1 / r), 1) for r in rates)), 100)
    assert system.mttf_hours == approx(1 / rates.sum())
    assert system.inherent.value == approx(np.prod(1 / (1 + rates)))
