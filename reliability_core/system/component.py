"""What every block of a diagram can do, and the simplest block: one unit."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.life.distributions import (
    Bathtub,
    Distribution,
    Exponential,
    Weibull,
    as_floats,
    quietly,
)
from reliability_core.system.convolution import Curve
from reliability_core.units import Floats


class CannotSayError(ValueError):
    """No sound figure can be given for this diagram. The message is the reason."""


@dataclass(frozen=True)
class FixedReliability(Curve):
    """A unit known only by its chance of lasting one mission.

    Curves spread its risk evenly over the mission. It has no MTTF and is never repaired.
    """

    reliability: float
    mission_hours: float

    def __post_init__(self) -> None:
        require_positive(mission_hours=self.mission_hours)
        if not 0 < self.reliability <= 1:
            raise ValueError(f"reliability must be above 0 and at most 1, not {self.reliability}")

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return abs(math.log(self.reliability)) * as_floats(age) / self.mission_hours


@dataclass(frozen=True)
class SteadyState:
    """The long run with repair: the shares of time up and down, and how often it goes down."""

    up: float
    down: float
    outages_per_hour: float


class Block(Curve):
    """A part of a diagram. Each mention of a block is a separate copy, but for shared units."""

    @cached_property
    def shared_names(self) -> frozenset[str]:
        """The names of the shared units within."""
        return frozenset(part.name for part in self.components() if part.shared)

    @property
    def gate(self) -> tuple[int, tuple["Block", ...]] | None:
        """(k, members) if the block works while k of its members do; otherwise None."""
        return None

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
        mttr_hours: Its mean time to repair; None if it is never repaired.
        mldt_hours: Its mean logistics delay: the wait for parts and people before a repair.
        age_hours: Its age at the start of the mission.
        acceleration: How many times faster than `life` it ages, such as an Arrhenius factor.
        uptime_hours: Its mean time up between repairs, if not the mean of `life`.
        alternatives: Other plausible lives, from which a band on R(t) is drawn.
        _hazard_factor: Multiplies its hazard, to find how much a standby block depends on it.
        shared: Whether every mention of this name is one and the same unit.
        share: The part of the hazard of `life` that it bears, once a common cause is split off.
        struck_share: None for a real unit. For the stand-in of a common cause, the `share` that
            is left to the units that it strikes.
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
    shared: bool = field(default=False, kw_only=True)
    share: float = field(default=1.0, kw_only=True, repr=False)
    struck_share: float | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        require_positive(acceleration=self.acceleration)
        require_non_negative(
            mttr_hours=self.mttr_hours or 0,
            mldt_hours=self.mldt_hours,
            age_hours=self.age_hours,
            uptime_hours=self.uptime_hours or 0,
        )
        has_history = self.mttr_hours is not None or self.age_hours or self.acceleration != 1
        if isinstance(self.life, FixedReliability) and has_history:
            raise ValueError("a fixed reliability takes no age, temperature or repair time")

    @property
    def downtime_hours(self) -> float:
        """MTTR + MLDT; infinite for a unit that has no MTTR, and so is never replaced."""
        return math.inf if self.mttr_hours is None else self.mttr_hours + self.mldt_hours

    @property
    def has_constant_rate(self) -> bool:
        """Whether its age makes no difference."""
        life = self.life
        if isinstance(life, Bathtub):
            return life.early is None and life.wearout is None
        if isinstance(life, Weibull):
            return bool(life.shape == 1)
        return isinstance(life, Exponential | FixedReliability)

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        hours, start = as_floats(age) * self.acceleration, self.age_hours * self.acceleration
        hazard = self.life.cumulative_hazard(start + hours)
        if start:
            # Over a short stretch the difference would lose its digits.
            brief = self.life.hazard(start + hours / 2) * hours
            gained = hazard - self.life.cumulative_hazard(start)
            hazard = as_floats(np.where(hours < 1e-5 * start, brief, gained))
        return hazard * self._hazard_factor * self.share

    def components(self) -> Iterator["Component"]:
        yield self

    def with_components(self, change: Callable[["Component"], "Component"]) -> Block:
        return change(self)

    def steady_state(self, with_logistics: bool) -> SteadyState:
        if self.mttr_hours is None:
            raise ValueError(f"{self.name} has no mttr_hours")
        down = self.downtime_hours if with_logistics else self.mttr_hours
        cycle = self._uptime + down
        return SteadyState(self._uptime / cycle, down / cycle, 1 / cycle)

    def sensitivities(self, hours: float) -> Counter[str]:
        return Counter({self.name: float(self.cumulative_hazard(hours))})

    @cached_property
    def _uptime(self) -> float:
        mean_hours = self.uptime_hours or float(self.life.mean())
        return min(mean_hours / self.acceleration / self.share, 1e100)
