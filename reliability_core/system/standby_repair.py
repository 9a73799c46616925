"""The long-run state of a cold-standby group whose failed members are repaired."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from reliability_core.units import Floats

MAX_STATES = 300


def standby_steady_state(
    members: Sequence[tuple[int, float, float]], switch_success: float
) -> tuple[float, float, float]:
    """The share of time up, the share down, and the outages an hour, from a Markov chain.

    `members` holds (how many, failure rate, repair rate) for each kind, in order of preference.
    The first working member runs, the others wait without ageing, and each has its own crew.
    After a failed switch the group is down until some repair ends.
    """
    totals = tuple(count for count, _, _ in members)
    states = [
        (failed, stuck)
        for failed in product(*(range(count + 1) for count in totals))
        for stuck in (False, True)
        if not stuck or (any(failed) and failed != totals)
    ]
    number = {state: index for index, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for (failed, stuck), row in zip(states, rates, strict=True):
        for kind, (_, _, repair_rate) in enumerate(members):
            if failed[kind]:
                row[number[_changed(failed, kind, -1), False]] += failed[kind] * repair_rate
        if not stuck and failed != totals:
            kind = next(i for i, total in enumerate(totals) if failed[i] < total)
            after = _changed(failed, kind, 1)
            row[number[after, False]] += members[kind][1] * switch_success
            row[number[after, after != totals]] += members[kind][1] * (1 - switch_success)
    share = _stationary(rates)
    down = np.array([stuck or failed == totals for failed, stuck in states])
    outages = share[~down] @ rates[np.ix_(~down, down)].sum(axis=1)
    return float(share[~down].sum()), float(share[down].sum()), float(outages)


def _changed(failed: tuple[int, ...], kind: int, by: int) -> tuple[int, ...]:
    return (*failed[:kind], failed[kind] + by, *failed[kind + 1 :])


def _stationary(rates: Floats) -> Floats:
    """Grassmann, Taksar and Heyman's elimination never subtracts, so it keeps rare states."""
    rates = rates.copy()
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    share = np.ones(len(rates))
    for state in range(1, len(rates)):
        share[state] = share[:state] @ rates[:state, state]
    return np.asarray(share / share.sum())
