"""Slow, plain ways to the same numbers as reliability_core.system, sharing no code with it."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import product

import numpy as np


@dataclass(frozen=True)
class Unit:
    """One physical unit, whose life is the least of some Weibulls, each (shape, scale).

    `cause` is (beta, the places of all units in its common-cause group).
    """

    weibulls: tuple
    downtime: float = np.inf
    age: float = 0.0
    cause: tuple = (0.0, ())

    @property
    def common_hazard(self):
        beta, places = self.cause
        return beta / max(len(places), 1)

    @property
    def hazard_factor(self):
        return 1 - self.cause[0] + self.common_hazard

    def draw(self, rng, size, age=0.0):
        lives = [
            scale
            * ((age / scale) ** shape + rng.exponential(size=size) / self.hazard_factor)
            ** (1 / shape)
            for shape, scale in self.weibulls
        ]
        return np.min(lives, axis=0) - age


def simulate_failures(units, works, mission_hours, runs, fixed_repairs=False, seed=0):
    """The share of missions in which `works(up)` is ever false. `up` is (units, missions)."""
    rng = np.random.default_rng(seed)
    due = np.array([unit.draw(rng, runs, unit.age) for unit in units])
    up, failed = np.ones(due.shape, bool), 0

    def knock_out(place, which, now):
        which = which & up[place]
        spread = 1 if fixed_repairs else rng.exponential(size=which.sum())
        up[place, which], due[place, which] = False, now[which] + units[place].downtime * spread

    while due.size:
        going = due.min(axis=0) < mission_hours
        due, up = due[:, going], up[:, going]
        now, whose, was_up = due.min(axis=0), due.argmin(axis=0), up.copy()
        for place, unit in enumerate(units):
            fails, returns = (whose == place) & was_up[place], (whose == place) & ~was_up[place]
            knock_out(place, fails, now)
            common = fails & (rng.random(len(now)) < unit.common_hazard / unit.hazard_factor)
            for other in unit.cause[1]:
                knock_out(other, common, now)
            up[place, returns] = True
            due[place, returns] = now[returns] + unit.draw(rng, returns.sum())
        alive = works(up)
        failed += (~alive).sum()
        due, up = due[:, alive], up[:, alive]
    return failed / runs


def chance_of_absorption(rates, hours):
    """From state 0 into "failed", in 80 digits. `rates` maps (from, to) to a rate."""
    states = list(dict.fromkeys([0, "failed", *(state for move in rates for state in move)]))
    with localcontext(prec=80):
        identity = np.eye(len(states), dtype=int).astype(object)
        step = identity * Decimal(0)
        for (source, target), rate in rates.items():
            amount = Decimal(rate) * Decimal(hours) / 2**50
            step[states.index(source), states.index(target)] += amount
            step[states.index(source), states.index(source)] -= amount
        move = identity
        for order in range(12, 0, -1):
            move = identity + step @ move / order
        for _ in range(50):
            move = move @ move
        return float(move[0, 1])


def enumerate_states(works, downs):
    """The chance of being down, and each unit's Birnbaum importance, over all 2^n states."""
    up = np.array(list(product([False, True], repeat=len(downs)))).T
    downs = np.array(downs)[:, None]
    chances = np.where(up, 1 - downs, downs).prod(axis=0)
    alive, birnbaum = works(up), []
    for place in range(len(up)):
        without = up.copy()
        without[place] = False
        birnbaum.append(chances[alive & ~works(without)].sum() / (1 - downs[place, 0]))
    return chances[~alive].sum(), np.array(birnbaum)


def bridge_works(up):
    a, b, c, d, e = up[:5]
    return (a & b) | (c & d) | (a & e & d) | (c & e & b)
