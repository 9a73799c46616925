"""Reliability with repair: the chance of no system failure while failed units are replaced.

The diagram is cut into independent sections in series. Each is solved by the most exact method
that it allows, and their cumulative hazards add.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reliability_core.system.blocks import Group
from reliability_core.system.component import Block, CannotSayError, Component, FixedReliability
from reliability_core.system.outage_rate import hazard_from_outages
from reliability_core.system.renewal import ages_and_is_replaced, is_replaced, position_rates
from reliability_core.system.repair_chain import RepairChain, TooManyStatesError
from reliability_core.system.repair_simulation import RepairSimulation
from reliability_core.system.sections import sections_in_series
from reliability_core.units import Floats

MAX_CONSTANT_STATES = 500
MAX_AGEING_STATES = 100
# The most failures that one position may expect within a downtime, if a method forgets its age.
MAX_FORGOTTEN_FAILURES = 0.2
# The most failures that a whole section may expect within a downtime, for the outage rate to serve.
MAX_OVERLAP = 0.25
# A simulation replaces an approximation if it should reach the first relative standard error.
# It is never used if it ends above the second.
GOOD_SIMULATION_ERROR = 0.015
WORST_SIMULATION_ERROR = 0.03
# In units looked at, over all missions and events.
_SIMULATION_EFFORT = 2e8
_STEPS = 64
# The relative change in the chance of failure below which finer steps of time are not tried.
_SETTLED = 0.003

_OWN_LIFE = "its own life for any part that repair cannot help"
_TOO_RARE = "zero for a section whose risk is too small to hold even without repair"
_EXACT_CHAIN = "an exact Markov chain for redundant units at constant rates"
_AGEING_CHAIN = (
    "a Markov chain for redundant units that age, with rates from the renewal equation "
    "(an approximation)"
)
_AGEING_CAUSE = "the renewal equation for a common cause among units that age (an approximation)"


@dataclass(frozen=True)
class RepairedMission:
    """The cumulative hazard of the system's first failure, at `hours` up to the mission's end."""

    hours: Floats
    hazards: Floats
    method: str

    @property
    def unreliabilities(self) -> Floats:
        """The chance of a system failure by each of the hours."""
        return -np.expm1(-self.hazards)


def solve_with_repair(diagram: Block, mission_hours: float) -> RepairedMission:
    """Raises CannotSayError, with the reason, where no method is sound."""
    if not is_replaced(diagram):
        raise CannotSayError("no component has mttr_hours")
    hours = np.linspace(0, mission_hours, _STEPS + 1)
    total, methods = np.zeros_like(hours), []
    sections = sections_in_series(diagram)
    redundant = sum(not isinstance(section, Component) for section in sections)
    for section, count in sections.items():
        hazards, method = _solve_section(section, hours, _SIMULATION_EFFORT / max(redundant, 1))
        total += count * hazards
        methods.append(method)
    if np.isnan(total).any():
        raise CannotSayError("a unit is so far past its life that its failure rate overflows")
    sentence = (
        "With repair, a failed unit is replaced by a new one after an exponential time of mean "
        f"MTTR + MLDT. Method: {'; '.join(dict.fromkeys(methods))}."
    )
    return RepairedMission(hours, total, sentence)


def rough_hazard(diagram: Block, mission_hours: float) -> float:
    """A quick figure with no check on its accuracy, good for ranking versions of one diagram."""
    total = 0.0
    for section, count in sections_in_series(diagram).items():
        hours = np.linspace(0, mission_hours, _STEPS + 1)
        if _repair_cannot_help(section):
            hazards = section.cumulative_hazard(hours)
        else:
            try:
                hazards = hazard_from_outages(section, _grid(section, mission_hours, _STEPS))
            except CannotSayError:
                hazards = _solve_section(section, hours, effort=0)[0]
        total += count * float(hazards[-1])
    return total


def _repair_cannot_help(section: Block) -> bool:
    """Whether the section's first failure comes just as it would without repair."""
    if isinstance(section, Component):
        is_common_cause = section.struck_share is not None
        if not is_common_cause or section.has_constant_rate:
            return True
    return not is_replaced(section)


def _solve_section(section: Block, hours: Floats, effort: float) -> tuple[Floats, str]:
    if _repair_cannot_help(section):
        return section.cumulative_hazard(hours), _OWN_LIFE
    if isinstance(section, Component):
        return _settled(partial(hazard_from_outages, section), section, hours), _AGEING_CAUSE
    parts = list(section.components())
    for part in parts:
        if isinstance(part.life, FixedReliability):
            raise CannotSayError(
                f"{part.name} backs up units that are repaired, and its fixed reliability does "
                "not say when in the mission it fails"
            )

    if all(part.has_constant_rate for part in parts):
        with suppress(TooManyStatesError):
            return _chain(section, hours, MAX_CONSTANT_STATES, tells_originals=False), _EXACT_CHAIN
    if section.unreliability(hours[-1]) == 0:
        return np.zeros_like(hours), _TOO_RARE
    simulation = RepairSimulation(section, hours[-1], effort)
    try:
        hazards, method = _approximate(section, hours)
    except CannotSayError:
        if simulated := _simulated(simulation, section, hours):
            return simulated
        raise
    # The approximations are at their worst where failures are frequent enough to count.
    expected_failures = simulation.missions * -np.expm1(-hazards[-1])
    if expected_failures * GOOD_SIMULATION_ERROR**2 < 1:
        return hazards, method
    return _simulated(simulation, section, hours) or (hazards, method)


def _simulated(
    simulation: RepairSimulation, section: Block, hours: Floats
) -> tuple[Floats, str] | None:
    # Repair never makes a first failure likelier, so this bounds what can be counted.
    unrepaired = section.cumulative_hazard(hours)
    most_failures = simulation.missions * -np.expm1(-unrepaired[-1])
    if most_failures * WORST_SIMULATION_ERROR**2 < 1:
        return None
    result = simulation.run()
    if result.relative_error > WORST_SIMULATION_ERROR:
        return None
    method = (
        f"{result.missions:,} simulated missions for a section that fails often (a standard "
        f"error of {max(result.relative_error, 0.001):.1%} of its chance of failure)"
    )
    return np.minimum(result.cumulative_hazard(hours), unrepaired), method


def _chain(section: Block, hours: Floats, max_states: int, tells_originals: bool) -> Floats:
    return RepairChain(
        section=section, hours=hours, max_states=max_states, tells_originals=tells_originals
    ).cumulative_hazard()


def _approximate(section: Block, hours: Floats) -> tuple[Floats, str]:
    """By the finer of two chains that has few enough states, or else by the outage rate."""
    if not all(part.has_constant_rate for part in section.components()):
        for tells_originals in (True, False):
            with suppress(TooManyStatesError):
                solve = partial(
                    _chain, section, max_states=MAX_AGEING_STATES, tells_originals=tells_originals
                )
                hazards = _settled(solve, section, hours)
                _require_short_memory(section, hours[-1], tells_originals)
                return hazards, _AGEING_CHAIN
    return _solve_large_section(section, hours)


def _solve_large_section(section: Block, hours: Floats) -> tuple[Floats, str]:
    grid = _grid(section, hours[-1], _STEPS)
    failures = np.zeros(len(grid) - 1)
    for part, count in _unit_counts(section).items():
        failures += count * position_rates(part, grid).failures
    overlap = _most_within_a_downtime(section, grid, failures)
    if overlap > MAX_OVERLAP:
        raise CannotSayError(
            "a redundant section has too many states for a Markov chain, and its failures overlap "
            f"too often for the outage rate to stand in ({overlap:.2g} within one downtime)"
        )
    percent = np.ceil(100 * overlap)
    method = f"the outage rate for a large section (within about {percent:.0f}%)"
    return _settled(partial(hazard_from_outages, section), section, hours), method


def _require_short_memory(section: Block, mission_hours: float, tells_originals: bool) -> None:
    """An average over a unit's possible ages serves only if it seldom fails within a downtime."""
    grid = _grid(section, mission_hours, 4 * _STEPS)
    for part in filter(ages_and_is_replaced, dict.fromkeys(section.components())):
        rates = position_rates(part, grid)
        failures = rates.replacement_failures if tells_originals else rates.failures
        # A replacement's early failures come just when the unit that it backs up may be down.
        when_new = float(replace(part, age_hours=0.0).unreliability(part.downtime_hours))
        if max(when_new, _most_within_a_downtime(section, grid, failures)) > MAX_FORGOTTEN_FAILURES:
            raise CannotSayError(
                f"{part.name} ages, and fails too often while a unit that it backs up is down, "
                "so the answer depends on the age of each replacement; and a simulation counts "
                "too few failures of the system"
            )


def _most_within_a_downtime(section: Block, grid: Floats, failures: Floats) -> float:
    longest = min(max(part.downtime_hours for part in section.components()), grid[-1])
    so_far = np.append(0.0, np.cumsum(failures))
    return float((np.interp(grid + longest, grid, so_far) - so_far).max())


def _unit_counts(section: Block) -> Counter[Component]:
    def mentions(block: Block, copies: int) -> Iterator[tuple[Component, int]]:
        if isinstance(block, Component):
            yield block, copies
        elif isinstance(block, Group):
            for member, count in Counter(block.members).items():
                yield from mentions(member, copies * count)

    counts: Counter[Component] = Counter()
    for part, copies in mentions(section, 1):
        counts[part] = 1 if part.shared else counts[part] + copies
    return counts


def _settled(solve: Callable[[Floats], Floats], section: Block, hours: Floats) -> Floats:
    """Halve the steps of time until the chance of failure stops changing."""
    before = np.nan
    for steps in (_STEPS // 2, _STEPS, 2 * _STEPS, 4 * _STEPS, 8 * _STEPS):
        grid = _grid(section, hours[-1], steps)
        hazards = solve(grid)
        chance = -np.expm1(-hazards[-1])
        if abs(chance - before) <= _SETTLED * chance:
            return np.interp(hours, grid, np.minimum(hazards, 1e100))
        before = chance
    raise CannotSayError("the failure rates change too abruptly for the length of the mission")


def _grid(section: Block, mission_hours: float, steps: int) -> Floats:
    """Equal steps, and shorter ones at first, where early failures and first repairs fall."""
    downtimes = [part.downtime_hours for part in section.components() if part.downtime_hours]
    first = np.clip(min(downtimes, default=0) / mission_hours, 1e-9, 1e-2) / 30
    early = np.geomspace(first, 0.125, steps // 2, endpoint=False)
    later = np.linspace(0, 1, steps + 1)[steps // 8 :]
    return np.asarray(np.concatenate([[0], early, later]) * mission_hours)
