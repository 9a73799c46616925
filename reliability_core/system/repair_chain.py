"""The first failure of a section under repair, from a Markov chain of which units are down."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reliability_core.system.blocks import Standby
from reliability_core.system.component import Block, CannotSayError, Component
from reliability_core.system.convolution import hazard_of
from reliability_core.system.decision_diagram import Gate
from reliability_core.system.renewal import (
    PositionRates,
    ages_and_is_replaced,
    is_replaced,
    position_rates,
)
from reliability_core.system.standby_repair import StandbyRules
from reliability_core.units import Floats

# One number, or one for each step of time.
Rate = float | Floats
State = tuple[Any, ...]


class TooManyStatesError(Exception):
    """The chain would be larger than was allowed."""


@dataclass(frozen=True, kw_only=True)
class _LikeUnits:
    """Like units of one group. A state counts the working originals and the units that are down.

    Unless it `tells_originals` from replacements, every working unit has the overall rate.
    """

    count: int
    rates: PositionRates
    repair_rate: float
    tells_originals: bool

    @property
    def start(self) -> tuple[int, int]:
        originals = self.count if self.tells_originals else 0
        return originals, 0

    def working(self, state: tuple[int, int]) -> int:
        return self.count - state[1]

    def moves(self, state: tuple[int, int]) -> Iterator[tuple[tuple[int, int], Rate]]:
        originals, down = state
        if down and self.repair_rate:
            yield (originals, down - 1), down * self.repair_rate
        if originals:
            yield (originals - 1, down + 1), originals * self.rates.original
        if others := self.count - originals - down:
            rate = self.rates.replacement if self.tells_originals else self.rates.overall
            yield (originals, down + 1), others * rate


@dataclass(kw_only=True)
class RepairChain:
    """A chain over the steps between `hours`, which ends at the section's first failure."""

    section: Block
    hours: Floats
    max_states: int
    tells_originals: bool
    _pools: list[_LikeUnits | StandbyRules] = field(default_factory=list)
    _shared: dict[str, int] = field(default_factory=dict)

    def cumulative_hazard(self) -> Floats:
        """-log R at each of the hours."""
        size, sources, targets, rates = self._explore(self._input_for(self.section, 1))
        # The chance of each state, which begins as certainty of the start.
        chances, hazards = np.eye(size)[1], [0.0]
        move: Floats = np.eye(size)
        last_amounts = np.zeros(len(rates))
        for amounts in (rates * np.diff(self.hours)).T:
            if not np.allclose(amounts, last_amounts, rtol=1e-12, atol=0):
                flows = np.zeros((size, size))
                np.add.at(flows, (sources, targets), amounts)
                move, last_amounts = _transition_chances(flows), amounts
            chances = chances @ move
            hazards.append(float(hazard_of(chances[1:].sum(), chances[0])))
        return np.array(hazards)

    def _input_for(self, block: Block, count: int) -> Gate | int:
        """A gate, or else the number of the pool that stands for `count` of this block."""
        if block.gate and not _is_one_unit(block):
            k, members = block.gate
            inputs: list[Gate | int] = []
            for member, copies in Counter(members).items():
                if _is_one_unit(member) and not member.shared_names:
                    inputs.append(self._input_for(member, copies))
                else:
                    inputs += [self._input_for(member, 1) for _ in range(copies)]
            return Gate(k, tuple(inputs))
        if isinstance(block, Component) and block.shared:
            number = self._shared.setdefault(block.name, len(self._pools))
            if number < len(self._pools):
                return number
        if len(self._pools) >= self.max_states:
            raise TooManyStatesError
        if isinstance(block, Standby) and is_replaced(block):
            self._pools.append(standby_rules(block))
        else:
            pool = _LikeUnits(
                count=count,
                rates=position_rates(block, self.hours),
                repair_rate=_repair_rate(block),
                tells_originals=self.tells_originals and ages_and_is_replaced(block),
            )
            self._pools.append(pool)
        return len(self._pools) - 1

    def _explore(self, top: Gate | int) -> tuple[int, list[int], list[int], Floats]:
        """The number of states, and each move's source, target and rates (moves, steps).

        State 0 is failure, and state 1 the start.
        """
        states = [tuple(pool.start for pool in self._pools)]
        numbers = {states[0]: 1}
        sources, targets, rates = [], [], []
        for source, state in enumerate(states, 1):
            for after, rate in self._moves(state):
                if after not in numbers and self._working(top, after):
                    after = self._after_instant_repairs(after)
                    if after not in numbers:
                        states.append(after)
                        numbers[after] = len(states)
                if len(states) > self.max_states:
                    raise TooManyStatesError
                sources.append(source)
                targets.append(numbers.get(after, 0))
                rates.append(np.broadcast_to(rate, len(self.hours) - 1))
        return len(states) + 1, sources, targets, np.array(rates)

    def _moves(self, state: State) -> Iterator[tuple[State, Rate]]:
        for place, pool in enumerate(self._pools):
            for after, rate in pool.moves(state[place]):
                yield (*state[:place], after, *state[place + 1 :]), rate

    def _after_instant_repairs(self, state: State) -> State:
        for after, rate in self._moves(state):
            if isinstance(rate, float) and rate == math.inf:
                return self._after_instant_repairs(after)
        return state

    def _working(self, node: Gate | int, state: State) -> int:
        if isinstance(node, int):
            return self._pools[node].working(state[node])
        return int(sum(self._working(each, state) for each in node.inputs) >= node.k)


def standby_rules(block: Standby) -> StandbyRules:
    """The chain of a standby block in operation, if its members have no memory."""
    counts = Counter(block.members)
    for member in counts:
        parts = list(member.components())
        if ageing := [part.name for part in parts if not part.has_constant_rate]:
            raise CannotSayError(
                f"{ageing[0]} ages and is in cold standby, where the answer depends on how repair "
                "times vary and on which unit runs after a repair"
            )
        if not _is_plain_series(member) or len({part.downtime_hours for part in parts}) > 1:
            raise CannotSayError(
                f"the standby member with {parts[0].name} is neither one unit nor a series with "
                "one repair time"
            )
    return StandbyRules(
        counts=tuple(counts.values()),
        failure_rates=[float(member.cumulative_hazard(1.0)) for member in counts],
        repair_rates=[_repair_rate(member) for member in counts],
        k=block.k,
        switch_success=block.switch_success,
    )


def _is_one_unit(block: Block) -> bool:
    """A block that is never repaired and shares nothing is a unit with a life of its own."""
    return isinstance(block, Component) or not (is_replaced(block) or block.shared_names)


def _is_plain_series(block: Block) -> bool:
    if not block.gate:
        return isinstance(block, Component)
    k, members = block.gate
    return k == len(members) and all(map(_is_plain_series, members))


def _repair_rate(block: Block) -> float:
    downtime_hours = next(block.components()).downtime_hours
    return 1 / downtime_hours if downtime_hours else math.inf


def _transition_chances(flows: Floats) -> Floats:
    """The matrix exponential, from the rates of the moves times the length of a step.

    A series for a short step, with the diagonal shifted to be positive, is squared up to the whole
    step. No chance comes from a subtraction, so the rarest keep their digits.
    """
    leaving = flows.sum(axis=1)
    squarings = math.ceil(math.log2(max(8 * leaving.max(), 1)))
    short = (flows + np.diag(leaving.max() - leaving)) / 2.0**squarings
    chances = identity = np.eye(len(flows))
    for order in range(10, 0, -1):
        chances = identity + short @ chances / order
    for _ in range(squarings):
        chances /= chances.sum(axis=1, keepdims=True)
        # Denormal numbers would slow the products a hundredfold.
        chances[chances < 1e-150] = 0
        chances = chances @ chances
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))
