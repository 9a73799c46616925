"""Reliability block diagrams. Every block is a Distribution: its life without repair.

Units fail independently. With repair, each unit has its own crew and comes back as good as new.
"""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.life.distributions import Distribution, as_floats, quietly
from reliability_core.system.convolution import Curve, Tabulated, followed_by, hazard_of
from reliability_core.system.standby_repair import MAX_STATES, standby_steady_state
from reliability_core.system.voting import decisive, vote
from reliability_core.units import Floats

MAX_STANDBY_MEMBERS = 50


@dataclass(frozen=True)
class SteadyState:
    """The long run with repair: the shares of time up and down, and how often it goes down."""

    up: float
    down: float
    outages_per_hour: float


class Block(Curve):
    """A part of a diagram. Each mention of a block is a separate, independent copy."""

    @abstractmethod
    def components(self) -> Iterator["Component"]:
        """The distinct components within."""

    @abstractmethod
    def with_components(self, change: Callable[["Component"], "Component"]) -> "Block":
        """The same diagram with each component changed."""

    @abstractmethod
    def steady_state(self, with_logistics: bool) -> SteadyState:
        """The long run with repair, counting the logistics delay or not."""

    @abstractmethod
    def sensitivities(self, hours: float) -> Counter[str]:
        """By component name: the growth of H(hours) per relative growth of that one's hazard."""


@dataclass(frozen=True)
class Component(Block):
    """One unit.

    Attributes:
        age_hours: Its age at the start of the mission.
        acceleration: How many times faster than `life` it ages, such as an Arrhenius factor.
        uptime_hours: Its mean time up between repairs, if not the mean of `life`.
        alternatives: Other plausible lives, from which a band on R(t) is drawn.
    """

    name: str
    life: Distribution
    mttr_hours: float | None = None
    mldt_hours: float = 0.0
    age_hours: float = 0.0
    acceleration: float = 1.0
    uptime_hours: float | None = None
    alternatives: tuple[Distribution, ...] = field(default=(), repr=False, compare=False)
    _hazard_factor: float = field(default=1.0, repr=False)

    def __post_init__(self) -> None:
        require_positive(acceleration=self.acceleration)
        require_non_negative(
            mttr_hours=self.mttr_hours or 0, mldt_hours=self.mldt_hours, age_hours=self.age_hours
        )

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        hours, start = as_floats(age) * self.acceleration, self.age_hours * self.acceleration
        hazard = self.life.cumulative_hazard(start + hours)
        if start:
            # Over a short stretch the difference would lose its digits.
            brief = self.life.hazard(start + hours / 2) * hours
            gained = hazard - self.life.cumulative_hazard(start)
            hazard = as_floats(np.where(hours < 1e-5 * start, brief, gained))
        return hazard * self._hazard_factor

    def components(self) -> Iterator["Component"]:
        yield self

    def with_components(self, change: Callable[["Component"], "Component"]) -> Block:
        return change(self)

    def steady_state(self, with_logistics: bool) -> SteadyState:
        if self.mttr_hours is None:
            raise ValueError(f"{self.name} has no mttr_hours")
        down = self.mttr_hours + with_logistics * self.mldt_hours
        cycle = self._uptime + down
        return SteadyState(self._uptime / cycle, down / cycle, 1 / cycle)

    def sensitivities(self, hours: float) -> Counter[str]:
        return Counter({self.name: float(self.cumulative_hazard(hours))})

    @cached_property
    def _uptime(self) -> float:
        return min((self.uptime_hours or float(self.life.mean())) / self.acceleration, 1e100)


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
        places: dict[Block, int] = {}
        index = [places.setdefault(member, len(places)) for member in self.members]
        return list(places), index


@dataclass(frozen=True)
class KOutOfN(Group):
    """Works while at least `k` of its members do. All of them run, and age, from the start."""

    k: int

    def __post_init__(self) -> None:
        if not 1 <= self.k <= len(self.members):
            raise ValueError(f"k must be from 1 to n = {len(self.members)}, not {self.k}")

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        hazards = self._hazards(age)
        if self.k == len(self.members):
            with np.errstate(over="ignore"):
                return as_floats(hazards.sum(axis=0))
        return hazard_of(*vote(self.k, np.exp(-hazards), -np.expm1(-hazards)))

    def steady_state(self, with_logistics: bool) -> SteadyState:
        distinct, index = self._distinct
        states = [member.steady_state(with_logistics) for member in distinct]
        up, down, outages = np.array([(s.up, s.down, s.outages_per_hour) for s in states])[index].T
        works, fails = vote(self.k, up, down)
        return SteadyState(float(works), float(fails), float(decisive(self.k, up, down) @ outages))

    def sensitivities(self, hours: float) -> Counter[str]:
        distinct, index = self._distinct
        hazards = self._hazards(hours)
        up, down = np.exp(-hazards), -np.expm1(-hazards)
        slopes: Floats = np.ones(len(index))
        if self.k < len(index):
            slopes = decisive(self.k, up, down) * up / max(float(vote(self.k, up, down)[0]), 1e-300)
        total: Counter[str] = Counter()
        for member, slope in zip(distinct, np.bincount(index, slopes), strict=True):
            total.update({name: slope * s for name, s in member.sensitivities(hours).items()})
        return total

    def _hazards(self, age: ArrayLike) -> Floats:
        distinct, index = self._distinct
        return np.array([member.cumulative_hazard(age) for member in distinct])[index]


@dataclass(frozen=True)
class Standby(Group):
    """Cold standby: the members run one after another, and do not age while they wait."""

    switch_success: float = 1.0

    def __post_init__(self) -> None:
        if not 0 <= self.switch_success <= 1:
            raise ValueError(f"switch_success must be from 0 to 1, not {self.switch_success}")
        if not 1 <= len(self.members) <= MAX_STANDBY_MEMBERS:
            raise ValueError(f"a standby block takes 1 to {MAX_STANDBY_MEMBERS} members")
        if math.prod(count + 1 for count in Counter(self.members).values()) > MAX_STATES:
            raise ValueError("a standby block takes at most 8 different members")

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self._life.cumulative_hazard(age)

    def steady_state(self, with_logistics: bool) -> SteadyState:
        kinds = []
        for member, count in Counter(self.members).items():
            state = member.steady_state(with_logistics)
            outages = max(state.outages_per_hour, 1e-200)
            kinds.append((count, outages / state.up, outages / max(state.down, 1e-100)))
        return SteadyState(*standby_steady_state(kinds, self.switch_success))

    def sensitivities(self, hours: float) -> Counter[str]:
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
    def _life(self) -> Tabulated:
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


def standby(*members: Block, switch_success: float = 1.0) -> Standby:
    """The first member runs, and each failure switches to the next."""
    return Standby(members, switch_success)
