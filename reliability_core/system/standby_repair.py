"""A cold-standby group whose failed members are repaired, as a Markov chain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from reliability_core.system.component import SteadyState
from reliability_core.units import Floats

MAX_STATES = 300

# How many of each kind have failed, and whether the group is stuck after a failed switch.
StandbyState = tuple[tuple[int, ...], bool]


@dataclass(frozen=True, kw_only=True)
class StandbyRules:
    """The first `k` working members run, the others wait without ageing, and each has a crew.

    The sequences have one entry for each kind of member, in order of preference. After a failed
    switch the group is down until some repair ends. Nothing runs, or fails, while it is down.
    """

    counts: tuple[int, ...]
    failure_rates: Sequence[float]
    repair_rates: Sequence[float]
    k: int
    switch_success: float

    @property
    def start(self) -> StandbyState:
        """The state in which nothing has failed."""
        return (0,) * len(self.counts), False

    def working(self, state: StandbyState) -> int:
        """1 if the group works, and otherwise 0."""
        failed, stuck = state
        return int(not stuck and self._spares(failed) >= 0)

    def moves(self, state: StandbyState) -> Iterator[tuple[StandbyState, float]]:
        """Each state that can follow, with its rate."""
        failed = state[0]
        for kind, repair_rate in enumerate(self.repair_rates):
            if failed[kind]:
                yield (_changed(failed, kind, -1), False), failed[kind] * repair_rate
        wanted = self.k if self.working(state) else 0
        for kind, failure_rate in enumerate(self.failure_rates):
            running = min(wanted, self.counts[kind] - failed[kind])
            wanted -= running
            if running:
                after, rate = _changed(failed, kind, 1), running * failure_rate
                yield (after, False), rate * self.switch_success
                if self.switch_success < 1:
                    yield (after, self._spares(after) >= 0), rate * (1 - self.switch_success)

    def steady_state(self) -> SteadyState:
        """The long run, from the stationary chances of the chain's states."""
        states = [
            (failed, stuck)
            for failed in product(*(range(count + 1) for count in self.counts))
            for stuck in (False, True)
            if self._spares(failed) >= -1
            if not stuck or (any(failed) and self._spares(failed) >= 0)
        ]
        number = {state: index for index, state in enumerate(states)}
        rates = np.zeros((len(states), len(states)))
        for state, row in zip(states, rates, strict=True):
            for after, rate in self.moves(state):
                row[number[after]] += rate
        share = _stationary(rates)
        down = np.array([not self.working(state) for state in states])
        outages = share[~down] @ rates[np.ix_(~down, down)].sum(axis=1)
        return SteadyState(float(share[~down].sum()), float(share[down].sum()), float(outages))

    def _spares(self, failed: tuple[int, ...]) -> int:
        return sum(self.counts) - sum(failed) - self.k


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
