"""Everything that is asked of a block diagram, for one mission."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_positive
from reliability_core.estimate import Band
from reliability_core.system.availability import Availability
from reliability_core.system.common_cause import with_common_cause_throughout
from reliability_core.system.component import (
    Block,
    CannotSayError,
    Component,
    FixedReliability,
    SteadyState,
)
from reliability_core.system.with_repair import RepairedMission, rough_hazard, solve_with_repair

NINE_NINES = 1e-9
TRIAL_COMMON_CAUSE = 0.01

ASSUMPTIONS = (
    "Units fail independently: a common cause, such as shared power or a bad batch, is left out.",
    "Reliability and MTTF are without repair, from each unit's present age.",
    "Availability is the long run, with a repair crew for each unit and repairs as good as new.",
    "A standby unit does not age while it waits. For availability its rate is taken as constant, "
    "and a failed switch leaves the group down until a repair ends.",
)
_DEPENDENCE = "Apart from the shared units and common causes shown, units fail independently."
_COMMON_CAUSE = (
    "A common cause takes its share of an average member's hazard, fails the whole group, and "
    "keeps it down for one MTTR + MLDT."
)


@dataclass(frozen=True)
class SystemModel:
    """A diagram on a mission. Availabilities are None unless every component has an MTTR.

    `groups` is how many independent copies of the whole diagram are in use. Only
    `any_group_unreliability` counts them all.

    >>> from reliability_core import Component, Weibull, parallel
    >>> disk = Component("disk", Weibull(1.8, 1e6))
    >>> mirror = SystemModel(parallel(disk, disk), mission_hours=43_800)
    >>> round(mirror.reliability, 8), round(mirror.mttf_hours)
    (0.99998718, 1173507)
    """

    diagram: Block
    mission_hours: float
    groups: int = 1

    def __post_init__(self) -> None:
        require_positive(mission_hours=self.mission_hours, groups=self.groups)
        for part in self.diagram.components():
            life = part.life
            if isinstance(life, FixedReliability) and life.mission_hours != self.mission_hours:
                raise ValueError(f"the reliability of {part.name} is for another mission")

    @property
    def reliability(self) -> float:
        """The chance of getting through the mission without repair."""
        return float(self.diagram.survival(self.mission_hours))

    @property
    def unreliability(self) -> float:
        """1 - reliability, to full precision."""
        return float(self.diagram.unreliability(self.mission_hours))

    @property
    def with_repair(self) -> RepairedMission | None:
        """The mission with failed units replaced; None if there is `no_repair_figure_because`."""
        return self._repaired if isinstance(self._repaired, RepairedMission) else None

    @property
    def no_repair_figure_because(self) -> str | None:
        """Why the figures with repair are None, if they are."""
        return self._repaired if isinstance(self._repaired, str) else None

    @property
    def reliability_with_repair(self) -> float | None:
        """The chance of no system failure, if units are replaced after MTTR + MLDT."""
        return math.exp(-self.with_repair.hazards[-1]) if self.with_repair else None

    @property
    def unreliability_with_repair(self) -> float | None:
        """1 - reliability_with_repair, to full precision."""
        return float(self.with_repair.unreliabilities[-1]) if self.with_repair else None

    @cached_property
    def unreliability_with_repair_bounds(self) -> tuple[float, float] | None:
        """95% bounds from the components' alternatives; None if none has any.

        A quick figure ranks the alternatives, and only those at the bounds are solved in full.
        """
        if not self.with_repair or not self._worlds:
            return None
        ranked = sorted(self._worlds, key=lambda world: rough_hazard(world, self.mission_hours))
        # How many lie beyond each bound, by Hazen's rule, with a tie rounded outward.
        outside = round(0.025 * len(ranked) - 0.51)
        ends = [replace(self, diagram=ranked[place]) for place in (outside, -1 - outside)]
        lower, upper = (end.unreliability_with_repair for end in ends)
        if lower is None or upper is None:
            return None
        return min(lower, upper), max(lower, upper)

    def any_group_unreliability(self, with_repair: bool) -> float | None:
        """The chance that at least one of the `groups` fails during the mission."""
        if not with_repair:
            hazard = float(self.diagram.cumulative_hazard(self.mission_hours))
        elif self.with_repair:
            hazard = float(self.with_repair.hazards[-1])
        else:
            return None
        return -math.expm1(-self.groups * hazard)

    @cached_property
    def with_trial_common_cause(self) -> "SystemModel | None":
        """The system with 1% of common cause, if it has none and a result passes nine nines."""
        unavailability = self.operational.unavailability if self.operational else None
        inherent = self.inherent.unavailability if self.inherent else None
        results = [self.unreliability, self.unreliability_with_repair, unavailability, inherent]
        if self._has_common_cause or all(each is None or each >= NINE_NINES for each in results):
            return None
        diagram = with_common_cause_throughout(self.diagram, TRIAL_COMMON_CAUSE)
        trial = replace(self, diagram=diagram)
        return trial if trial._has_common_cause else None

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the results rest on, in sentences."""
        if self._has_common_cause:
            return (_DEPENDENCE, _COMMON_CAUSE, *ASSUMPTIONS[1:])
        return (_DEPENDENCE, *ASSUMPTIONS[1:]) if self.diagram.shared_names else ASSUMPTIONS

    @cached_property
    def mttf_hours(self) -> float | None:
        """The mean time to the first failure, without repair; None with a fixed reliability."""
        return None if self.with_fixed_reliability else float(self.diagram.mean())

    @cached_property
    def with_fixed_reliability(self) -> list[str]:
        """The components that have a chance of lasting the mission in place of a life."""
        parts = self.diagram.components()
        return sorted({part.name for part in parts if isinstance(part.life, FixedReliability)})

    @cached_property
    def without_repair_time(self) -> list[str]:
        """The components that have no MTTR."""
        return sorted({part.name for part in self.diagram.components() if part.mttr_hours is None})

    @cached_property
    def inherent(self) -> Availability | None:
        """With repair times alone."""
        if self.without_repair_time:
            return None
        return Availability(self.diagram.steady_state(with_logistics=False).down)

    @property
    def operational(self) -> Availability | None:
        """With the logistics delays too."""
        return Availability(self._in_operation.down) if self._in_operation else None

    @property
    def mean_hours_between_outages(self) -> float | None:
        """With repair and logistics delays."""
        if self._in_operation is None:
            return None
        outages = self._in_operation.outages_per_hour
        return 1 / outages if outages else np.inf

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each component's share of what a like cut in every hazard would gain, largest first."""
        sensitivities = self.diagram.sensitivities(self.mission_hours).most_common()
        total = sum(value for _, value in sensitivities)
        return {
            name: float(value / total) if 0 < total < np.inf else 0.0
            for name, value in sensitivities
        }

    def unreliability_band(self, hours: ArrayLike) -> Band | None:
        """1 - R with 95% bounds from the components' alternatives; None if none has any.

        All units of one component share each alternative, as they share the doubt about its fit.
        """
        if not self._worlds:
            return None
        curves = [world.unreliability(hours) for world in self._worlds]
        lower, upper = np.quantile(curves, [0.025, 0.975], axis=0, method="hazen")
        return Band(self.diagram.unreliability(hours), lower, upper)

    @cached_property
    def _worlds(self) -> list[Block]:
        """The diagram under each of the components' alternatives."""

        def world(number: int) -> Block:
            def pick(part: Component) -> Component:
                lives = part.alternatives
                return replace(part, life=lives[number % len(lives)]) if lives else part

            return self.diagram.with_components(pick)

        count = max(len(part.alternatives) for part in self.diagram.components())
        return [world(number) for number in range(count)]

    @cached_property
    def _repaired(self) -> RepairedMission | str:
        try:
            return solve_with_repair(self.diagram, self.mission_hours)
        except CannotSayError as reason:
            return str(reason)

    @property
    def _has_common_cause(self) -> bool:
        return any(part.struck_share is not None for part in self.diagram.components())

    @cached_property
    def _in_operation(self) -> SteadyState | None:
        return None if self.without_repair_time else self.diagram.steady_state(with_logistics=True)
