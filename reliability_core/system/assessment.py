"""Everything that is asked of a block diagram, for one mission."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_positive
from reliability_core.estimate import Band
from reliability_core.system.availability import Availability
from reliability_core.system.blocks import Block, Component, SteadyState

ASSUMPTIONS = (
    "Units fail independently: a common cause, such as shared power or a bad batch, is left out.",
    "Reliability and MTTF are without repair, from each unit's present age.",
    "Availability is the long run, with a repair crew for each unit and repairs as good as new.",
    "A standby unit does not age while it waits. For availability its rate is taken as constant, "
    "and a failed switch leaves the group down until a repair ends.",
)


@dataclass(frozen=True)
class SystemModel:
    """A diagram on a mission. Availabilities are None unless every component has an MTTR.

    >>> from reliability_core import Component, Weibull, parallel
    >>> disk = Component("disk", Weibull(1.8, 1e6))
    >>> mirror = SystemModel(parallel(disk, disk), mission_hours=43_800)
    >>> round(mirror.reliability, 8), round(mirror.mttf_hours)
    (0.99998718, 1173507)
    """

    diagram: Block
    mission_hours: float

    def __post_init__(self) -> None:
        require_positive(mission_hours=self.mission_hours)

    @property
    def reliability(self) -> float:
        """The chance of getting through the mission without repair."""
        return float(self.diagram.survival(self.mission_hours))

    @property
    def unreliability(self) -> float:
        """1 - reliability, to full precision."""
        return float(self.diagram.unreliability(self.mission_hours))

    @cached_property
    def mttf_hours(self) -> float:
        """The mean time to the system's first failure, without repair."""
        return float(self.diagram.mean())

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
        count = max(len(part.alternatives) for part in self.diagram.components())
        if not count:
            return None

        def world(number: int) -> Block:
            def pick(part: Component) -> Component:
                lives = part.alternatives
                return replace(part, life=lives[number % len(lives)]) if lives else part

            return self.diagram.with_components(pick)

        curves = [world(number).unreliability(hours) for number in range(count)]
        lower, upper = np.quantile(curves, [0.025, 0.975], axis=0, method="hazen")
        return Band(self.diagram.unreliability(hours), lower, upper)

    @cached_property
    def _in_operation(self) -> SteadyState | None:
        return None if self.without_repair_time else self.diagram.steady_state(with_logistics=True)
