"""Reliability block diagrams. Every block is a Distribution: its life without repair.

Different units fail independently. With repair, each has its own crew and comes back as new.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.life.distributions import as_floats
from reliability_core.system.component import Block, Component, FixedReliability, SteadyState
from reliability_core.system.convolution import Tabulated, followed_by, hazard_of
from reliability_core.system.decision_diagram import DecisionDiagram
from reliability_core.system.sharing import independent_parts
from reliability_core.system.spare_pool import SparePool
from reliability_core.system.standby_repair import MAX_STATES, StandbyRules
from reliability_core.system.voting import Vote
from reliability_core.units import Floats

MAX_STANDBY_MEMBERS = 50


@dataclass(frozen=True)
class Group(Block):
    """A block made of others."""

    members: tuple[Block, ...]

    def components(self) -> Iterator[Component]:
        for member in self._distinct[0]:
            yield from member.components()

    def with_components(self, change: Callable[[Component], Component]) -> Block:
        distinct, index = self._distinct
        changed = [member.with_components(change) for member in distinct]
        return replace(self, members=tuple(changed[each] for each in index))

    @cached_property
    def _distinct(self) -> tuple[list[Block], list[int]]:
        """The different members, each to be worked out once, and every mention's place."""
        return _without_repeats(self.members)


def _without_repeats(blocks: Iterable[Block]) -> tuple[list[Block], list[int]]:
    places: dict[Block, int] = {}
    index = [places.setdefault(block, len(places)) for block in blocks]
    return list(places), index


@dataclass(frozen=True)
class Logic:
    """How a group follows from parts that fail independently of each other.

    `rule` takes one row for each entry of `index`, which points into the different `parts`.
    """

    rule: Vote | DecisionDiagram
    parts: list[Block]
    index: list[int]


@dataclass(frozen=True)
class KOutOfN(Group):
    """Works while at least `k` of its members do. All of them run, and age, from the start."""

    k: int

    def __post_init__(self) -> None:
        if not 1 <= self.k <= len(self.members):
            raise ValueError(f"k must be from 1 to n = {len(self.members)}, not {self.k}")

    @property
    def gate(self) -> tuple[int, tuple[Block, ...]]:
        return self.k, self.members

    @cached_property
    def logic(self) -> Logic:
        """A vote among the members, unless some of them share a unit."""
        mentions = Counter(name for member in self.members for name in member.shared_names)
        if all(count == 1 for count in mentions.values()):
            return Logic(Vote(self.k), *self._distinct)
        rule, parts = independent_parts(self, k_of_n)
        return Logic(rule, *_without_repeats(parts))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        hazards = self._hazards(age)
        if self._hazards_add:
            with np.errstate(over="ignore"):
                return as_floats(hazards.sum(axis=0))
        return hazard_of(*self.logic.rule.chances(np.exp(-hazards), -np.expm1(-hazards)))

    def steady_state(self, with_logistics: bool) -> SteadyState:
        rule, index = self.logic.rule, self.logic.index
        states = [part.steady_state(with_logistics) for part in self.logic.parts]
        up, down, outages = np.array([(s.up, s.down, s.outages_per_hour) for s in states])[index].T
        works, fails = rule.chances(up, down)
        return SteadyState(float(works), float(fails), float(rule.decisive(up, down) @ outages))

    def sensitivities(self, hours: float) -> Counter[str]:
        rule, index = self.logic.rule, self.logic.index
        hazards = self._hazards(hours)
        up, down = np.exp(-hazards), -np.expm1(-hazards)
        slopes: Floats = np.ones(len(index))
        if not self._hazards_add:
            slopes = rule.decisive(up, down) * up / max(float(rule.chances(up, down)[0]), 1e-300)
        total: Counter[str] = Counter()
        for part, slope in zip(self.logic.parts, np.bincount(index, slopes), strict=True):
            total.update({name: slope * s for name, s in part.sensitivities(hours).items()})
        return total

    @property
    def _hazards_add(self) -> bool:
        return self.logic.rule == Vote(len(self.members))

    def _hazards(self, age: ArrayLike) -> Floats:
        hazards = [part.cumulative_hazard(age) for part in self.logic.parts]
        return np.array(hazards)[self.logic.index]


@dataclass(frozen=True)
class Standby(Group):
    """Cold standby: the first `k` members run, and the others wait their turn without ageing."""

    switch_success: float = 1.0
    k: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.switch_success <= 1:
            raise ValueError(f"switch_success must be from 0 to 1, not {self.switch_success}")
        if not 1 <= len(self.members) <= MAX_STANDBY_MEMBERS:
            raise ValueError(f"a standby block takes 1 to {MAX_STANDBY_MEMBERS} members")
        if math.prod(count + 1 for count in Counter(self.members).values()) > MAX_STATES:
            raise ValueError("a standby block takes at most 8 different members")
        if not 1 <= self.k <= len(self.members):
            raise ValueError(f"k must be from 1 to n = {len(self.members)}, not {self.k}")
        if self.k > 1 and len(set(self.members[self.k :])) > 1:
            raise ValueError("with k above 1, the members that wait must all be the same")
        if self.shared_names:
            raise ValueError(
                f"{min(self.shared_names)} is shared, so it runs from the start and cannot wait in "
                "cold standby; put it in series with the standby block, or use parallel"
            )
        for part in self.components():
            if isinstance(part.life, FixedReliability):
                raise ValueError(
                    f"{part.name} has a fixed reliability, which does not say how long it lasts "
                    "once switched in; give it a life, or use parallel"
                )

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self._life.cumulative_hazard(age)

    def steady_state(self, with_logistics: bool) -> SteadyState:
        counts, failure_rates, repair_rates = Counter(self.members), [], []
        for member in counts:
            state = member.steady_state(with_logistics)
            outages = max(state.outages_per_hour, 1e-200)
            failure_rates.append(outages / state.up)
            repair_rates.append(outages / max(state.down, 1e-100))
        rules = StandbyRules(
            counts=tuple(counts.values()),
            failure_rates=failure_rates,
            repair_rates=repair_rates,
            k=self.k,
            switch_success=self.switch_success,
        )
        return rules.steady_state()

    def sensitivities(self, hours: float) -> Counter[str]:
        """By raising each component's hazard by 1%, as the tabulated life has no derivative."""

        def log_hazard_with(name: str, factor: float) -> float:
            changed = self.with_components(
                lambda part: replace(part, _hazard_factor=factor) if part.name == name else part
            )
            return math.log(max(float(changed.cumulative_hazard(hours)), 1e-300))

        hazard = float(self.cumulative_hazard(hours))
        base = math.log(max(hazard, 1e-300))
        names = dict.fromkeys(part.name for part in self.components())
        slopes = {name: (log_hazard_with(name, 1.01) - base) / math.log(1.01) for name in names}
        return Counter({name: hazard * slope for name, slope in slopes.items()})

    @cached_property
    def _life(self) -> Tabulated | SparePool:
        if self.k > 1:
            lives = [_tabulated(member) for member in self.members]
            return SparePool(lives[: self.k], lives[self.k :], self.switch_success)
        life = _tabulated(self.members[-1])
        for member in self.members[-2::-1]:
            life = followed_by(_tabulated(member), life, self.switch_success)
        return life


_tabulated = lru_cache(maxsize=64)(Tabulated.of)


def series(*members: Block) -> KOutOfN:
    """Works while all of the members do."""
    return KOutOfN(members, len(members))


def parallel(*members: Block) -> KOutOfN:
    """Works while any of the members does."""
    return KOutOfN(members, 1)


def k_of_n(k: int, members: Iterable[Block]) -> KOutOfN:
    """Works while at least `k` of the members do."""
    return KOutOfN(tuple(members), k)


def standby(*members: Block, switch_success: float = 1.0, k: int = 1) -> Standby:
    """The first `k` members run, and each failure switches to the next that waits."""
    return Standby(members, switch_success, k)
