"""Shared units, common causes and k-of-n standby, against closed forms and enumeration."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reliability_core import (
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
from reliability_core.system import decision_diagram
from tests.unit.system_oracles import chance_of_absorption, enumerate_states

PSU = Component("psu", Exponential(100_000), 20)
FEED = Component("feed", Exponential(300_000), 5, shared=True)
WORN = Component("worn", Weibull(3, 1000), 10)


def random_diagram(rng, shared, units, depth):
    """A block, and its structure function. Each unshared unit is appended to `units`."""
    if depth == 0 or (depth < 3 and rng.random() < 0.3):
        place = rng.randrange(shared)
        if len(units) < 9 and rng.random() < 0.3:
            place = len(units)
            life = Exponential(rng.uniform(300, 3000))
            units.append(Component(str(place), life, rng.uniform(5, 50)))
        return units[place], lambda up: up[place]
    members = [random_diagram(rng, shared, units, depth - 1) for _ in range(rng.randint(2, 4))]
    k = rng.randint(1, len(members))
    return (
        k_of_n(k, [block for block, _ in members]),
        lambda up: np.sum([works(up) for _, works in members], axis=0) >= k,
    )


@pytest.mark.parametrize("seed", range(25))
def test_random_diagrams_with_shared_units_agree_with_enumeration(seed):
    units = [Component(str(n), Exponential(500 * (n + 1)), 30, shared=True) for n in range(5)]
    diagram, works = random_diagram(random.Random(seed), 5, units, 3)
    mttf, mttr = np.array([(unit.life.mttf, unit.mttr_hours) for unit in units]).T
    for hours in (1e-3, 400):
        system = SystemModel(diagram, hours)
        failed, birnbaum = enumerate_states(works, -np.expm1(-hours / mttf))
        assert system.unreliability == approx(failed, rel=1e-10, abs=0)
        gains = birnbaum * np.exp(-hours / mttf) / mttf
        found = [system.importance.get(unit.name, 0) for unit in units]
        assert found == approx(gains / gains.sum(), abs=1e-9)
    down, birnbaum = enumerate_states(works, mttr / (mttf + mttr))
    assert system.operational.unavailability == approx(down, rel=1e-10, abs=0)
    assert 1 / system.mean_hours_between_outages == approx(
        birnbaum @ (1 / (mttf + mttr)), rel=1e-9, abs=0
    )


def test_the_mttf_of_a_bridge():
    a, b, c, d, e = (Component(name, Exponential(600), shared=True) for name in "abcde")
    bridge = parallel(series(a, b), series(c, d), series(a, e, d), series(c, e, b))
    assert SystemModel(bridge, 1).mttf_hours == approx(600 * 49 / 60)


def ring_of_feeds():
    feeds = [replace(FEED, name=f"feed{n}") for n in range(30)]
    pairs = [(feeds[n % 30], feeds[(n + 1) % 30]) for n in range(85)]
    random.Random(0).shuffle(pairs)
    return series(*(parallel(series(left, PSU), series(right, PSU)) for left, right in pairs))


def test_thirty_shared_units_among_two_hundred_agree_with_a_transfer_matrix():
    def ring_works(feed, psu):
        link = np.array([[0, psu], [psu, 1 - (1 - psu) ** 2]])
        steps = [link ** (3 if n < 25 else 2) * [1 - feed, feed] for n in range(30)]
        return np.trace(np.linalg.multi_dot(steps))

    system = SystemModel(ring_of_feeds(), 8760)
    assert system.reliability == approx(ring_works(*np.exp([-8760 / 3e5, -8760 / 1e5])), rel=1e-10)
    down = 1 - ring_works(3e5 / (3e5 + 5), 1e5 / (1e5 + 20))
    assert system.operational.unavailability == approx(down, rel=1e-7)


def test_a_tangle_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(decision_diagram, "MAX_STEPS", 50)
    with pytest.raises(ValueError, match="more than the limit of 50 steps"):
        series(ring_of_feeds(), replace(FEED, name="feed0")).survival(1)
    with pytest.raises(ValueError, match="limit of 20,000 blocks"):
        parallel(*[series(FEED, PSU)] * 10_000).survival(1)


@pytest.mark.parametrize("beta", [0, 0.1, 1])
def test_a_pair_with_a_common_cause(beta):
    system, rate = SystemModel(common_cause(parallel(PSU, PSU), beta), 8760), 1e-5
    own, common = (1 - beta) * rate, beta * rate
    assert system.reliability == approx(2 * np.exp(-rate * 8760) - np.exp(-(rate + own) * 8760))
    assert system.mttf_hours == approx(2 / rate - 1 / (rate + own))
    up = (1 - (own / (own + 1 / 20)) ** 2) / (1 + common * 20)
    assert system.operational.unavailability == approx(1 - up, rel=1e-7)
    moves = {(0, 1): 2 * own, (1, 0): 1 / 20, (0, "failed"): common, (1, "failed"): own + common}
    assert system.unreliability_with_repair == approx(chance_of_absorption(moves, 8760), rel=1e-9)


def test_a_common_cause_leaves_a_shared_feed_whole_and_each_copy_its_own_cause():
    plain = common_cause(parallel(PSU, PSU), 0.1)
    fed = common_cause(parallel(*[series(FEED, PSU)] * 2), 0.1)
    both_fail = plain.unreliability(8760) ** 2
    assert parallel(fed, fed).survival(8760) == approx(FEED.survival(8760) * (1 - both_fail))


def test_nested_common_causes_keep_each_units_total_rate():
    inner = common_cause(parallel(PSU, PSU), 0.2)
    outer, depth = common_cause(parallel(inner, inner), 0.1), 0.5
    pair = np.exp(-0.9 * 0.2 * depth) * (1 - np.expm1(-0.9 * 0.8 * depth) ** 2)
    assert outer.survival(50_000) == approx(np.exp(-0.1 * depth) * (1 - (1 - pair) ** 2))


def test_a_common_cause_strikes_waiting_spares_and_is_shared_out_among_names():
    pumps = [replace(PSU, name=name) for name in "abc"]
    system = SystemModel(common_cause(standby(*pumps), 0.1), 50_000)
    assert system.reliability == approx(np.exp(-0.05) * stats.poisson.cdf(2, 0.45), rel=1e-6)
    assert system.importance == approx(dict.fromkeys("abc", 1 / 3), rel=1e-3)


@pytest.mark.parametrize(("k", "n", "switch"), [(2, 3, 1), (3, 6, 0.9), (4, 4, 0.5)])
def test_k_of_n_standby_at_a_constant_rate_counts_poisson_failures(k, n, switch):
    group, spares = standby(*[PSU] * n, k=k, switch_success=switch), np.arange(n - k + 1)
    for hours in (1e-2, 40_000):
        count = stats.poisson(k * hours / 1e5)
        failed = count.sf(n - k) + count.pmf(spares) @ (1 - switch**spares)
        assert group.unreliability(hours) == approx(failed, rel=1e-5, abs=0)
    assert group.mean() == approx(1e5 / k * (switch**spares).sum(), rel=1e-5)


def test_k_of_n_standby_with_repair_is_a_birth_and_death_chain():
    system = SystemModel(standby(*[Component("p", Exponential(500), 40)] * 4, k=2), 3000)
    shares = stats.poisson.pmf(range(4), 2 * 40 / 500)
    assert system.operational.unavailability == approx(shares[3] / shares.sum())
    moves = {(0, 1): 0.004, (1, 2): 0.004, (2, "failed"): 0.004, (1, 0): 1 / 40, (2, 1): 2 / 40}
    assert system.unreliability_with_repair == approx(chance_of_absorption(moves, 3000), rel=1e-9)


def test_k_of_n_standby_of_ageing_units_agrees_with_a_simulation():
    rng, size = np.random.default_rng(4), 200_000
    aged = 1000 * (0.6**3 + rng.exponential(size=size)) ** (1 / 3) - 600
    due, lives = np.array([aged, 1000 * rng.weibull(3, size)]), np.full(size, np.inf)
    for _ in range(2):
        lives = np.minimum(lives, np.where(rng.random(size) < 0.9, np.inf, due.min(axis=0)))
        due[due.argmin(axis=0), np.arange(size)] += 1000 * rng.weibull(3, size)
    lives = np.minimum(lives, due.min(axis=0))
    group = standby(replace(WORN, age_hours=600), WORN, WORN, WORN, k=2, switch_success=0.9)
    for hours in (500, 1200, 1800):
        assert group.survival(hours) == approx((lives > hours).mean(), abs=0.004)


VALVE = Component("valve", FixedReliability(0.9, 100))
UNSOUND = {
    "cannot wait in cold standby": lambda: standby(series(FEED, PSU), series(FEED, PSU)),
    "once switched in": lambda: standby(VALVE, VALVE),
    "must all be the same": lambda: standby(PSU, PSU, PSU, WORN, k=2),
    "members to spare": lambda: common_cause(series(PSU, PSU), 0.1),
    "the same lives": lambda: common_cause(parallel(PSU, WORN), 0.1),
    "not by every member": lambda: common_cause(parallel(FEED, PSU), 0.1),
    "nothing to act on": lambda: common_cause(parallel(FEED, FEED), 0.1),
    "needs constant rates": lambda: common_cause(standby(WORN, WORN), 0.1),
    "two different shared": lambda: parallel(FEED, replace(FEED, age_hours=1)).survival(1),
    "another mission": lambda: SystemModel(VALVE, 200),
    "takes no age": lambda: replace(VALVE, mttr_hours=1),
}


@pytest.mark.parametrize("words", UNSOUND)
def test_what_has_no_sound_answer_is_refused(words):
    with pytest.raises(ValueError, match=words):
        UNSOUND[words]()
