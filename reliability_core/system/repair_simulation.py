"""The first failure of a section under repair, by simulating missions event by event.

It follows the age of every unit, so it needs no approximation, but it can only count failures
that are frequent. The seed is fixed: the same diagram always gives the same figure.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliability_core.system.blocks import Standby
from reliability_core.system.component import Block, Component
from reliability_core.system.decision_diagram import Gate
from reliability_core.system.renewal import is_replaced, position_rates
from reliability_core.units import Bools, Floats

_MAX_MISSIONS = 200_000
_MAX_UNITS = 2_000
_MAX_FAILURES_A_MISSION = 2_000
# Shares of the mission at which hazards are tabulated, to draw lives by interpolation.
_MARKS = np.concatenate(
    [[0], np.geomspace(1e-12, 1 / 64, 400, endpoint=False), np.linspace(1 / 64, 1, 1009)]
)


@dataclass(frozen=True)
class SimulatedMissions:
    """How many missions were run, and the sorted hours at which those that failed did so."""

    missions: int
    failure_hours: Floats

    @property
    def relative_error(self) -> float:
        """The standard error of the chance of failure, as a share of that chance."""
        failed = len(self.failure_hours)
        return float(np.sqrt(1 / failed - 1 / self.missions)) if failed else np.inf

    def cumulative_hazard(self, hours: Floats) -> Floats:
        """-log R at each of the hours."""
        failed = np.searchsorted(self.failure_hours, hours, side="right")
        with np.errstate(divide="ignore"):
            return np.asarray(-np.log1p(-failed / self.missions))


class _Position:
    """One place in the diagram, which draws the times at which its units fail."""

    def __init__(self, block: Block, mission_hours: float) -> None:
        self._hours = _MARKS * mission_hours
        rates = position_rates(block, self._hours)
        self.expected_failures = float(rates.failures.sum())
        self.downtime_hours = block.downtime_hours if isinstance(block, Component) else np.inf
        self._is_cause = isinstance(block, Component) and block.struck_share is not None
        if self._is_cause:
            self._first = self._later = np.append(0.0, np.cumsum(rates.failures))
        else:
            new = replace(block, age_hours=0.0) if isinstance(block, Component) else block
            self._first = np.minimum(block.cumulative_hazard(self._hours), 1e100)
            self._later = np.minimum(new.cumulative_hazard(self._hours), 1e100)

    def first_failure(self, draws: Floats) -> Floats:
        """`draws` are standard exponentials. A failure after the mission is at infinity."""
        return np.asarray(np.interp(draws, self._first, self._hours, right=np.inf))

    def next_failure(self, restored: Floats, draws: Floats) -> Floats:
        """A unit starts again from new, and a common cause goes on by the mission's clock."""
        if self._is_cause:
            return self.first_failure(np.interp(restored, self._hours, self._first) + draws)
        return np.asarray(restored + np.interp(draws, self._later, self._hours, right=np.inf))


class RepairSimulation:
    """`missions` is how many the `effort` buys, in units looked at: 0 if none can be run."""

    def __init__(self, section: Block, mission_hours: float, effort: float) -> None:
        self._mission_hours = mission_hours
        self._blocks: list[Block] = []
        self._shared: dict[str, int] = {}
        self._top = self._input_for(section)
        self.missions = 0
        has_standby = any(isinstance(each, Standby) and is_replaced(each) for each in self._blocks)
        if has_standby or len(self._blocks) > _MAX_UNITS:
            return
        kinds = {block: number for number, block in enumerate(dict.fromkeys(self._blocks))}
        self._positions = [_Position(block, mission_hours) for block in kinds]
        self._kind = np.array([kinds[block] for block in self._blocks])
        failures = sum(self._positions[kind].expected_failures for kind in self._kind)
        if failures <= _MAX_FAILURES_A_MISSION:
            # Each event looks at every unit, and its own draws cost as much as twenty more.
            cost = (2 * failures + 2) * (len(self._blocks) + 20)
            self.missions = min(int(effort / cost), _MAX_MISSIONS)

    def run(self) -> SimulatedMissions:
        """Advance all missions together, each by its own next event."""
        rng = np.random.default_rng(0)
        downtimes = np.array([position.downtime_hours for position in self._positions])
        firsts = [self._positions[kind].first_failure for kind in self._kind]
        due = np.column_stack([first(rng.exponential(size=self.missions)) for first in firsts])
        up, ends = np.ones(due.shape, bool), [np.zeros(0)]
        while len(due):
            rows, unit = np.arange(len(due)), due.argmin(axis=1)
            now, fails, kinds = due[rows, unit], up[rows, unit], self._kind[unit]
            in_time = now < self._mission_hours
            draws = rng.exponential(size=len(due))
            following = now + downtimes[kinds] * draws
            for kind, position in enumerate(self._positions):
                back = ~fails & (kinds == kind)
                following[back] = position.next_failure(now[back], draws[back])
            due[rows, unit], up[rows, unit] = following, ~fails
            works = _works(self._top, up)
            ends.append(now[in_time & ~works])
            due, up = due[in_time & works], up[in_time & works]
        return SimulatedMissions(self.missions, np.sort(np.concatenate(ends)))

    def _input_for(self, block: Block) -> Gate | int:
        if block.gate and len(self._blocks) <= _MAX_UNITS:
            k, members = block.gate
            return Gate(k, tuple(self._input_for(member) for member in members))
        number = len(self._blocks)
        if isinstance(block, Component) and block.shared:
            number = self._shared.setdefault(block.name, number)
        if number == len(self._blocks):
            self._blocks.append(block)
        return number


def _works(node: Gate | int, up: Bools) -> Bools:
    if isinstance(node, int):
        return up[:, node]
    working = np.zeros(len(up), np.int16)
    for each in node.inputs:
        working += _works(each, up)
    return working >= node.k
