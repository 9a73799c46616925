"""The failure rates of a position whose unit is replaced by a new one after each failure."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reliability_core.life.distributions import quietly
from reliability_core.system.component import Block, Component
from reliability_core.units import Floats

# No unit outlives this much hazard, so more of it within one step changes nothing.
_CERTAIN_HAZARD = 1e4
_CELLS = 1024
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True, kw_only=True)
class PositionRates:
    """Failures an hour in each step of time. Every array has the shape (steps,).

    Attributes:
        original: Of the unit that began the mission, if it still works.
        replacement: Of a working replacement, averaged over the ages that it may have.
        overall: Of whichever unit is there, if it works.
        replacement_failures: The failures of replacements to expect in each step.
        failures: Those of the original too.
    """

    original: Floats
    replacement: Floats
    overall: Floats
    replacement_failures: Floats
    failures: Floats


@quietly
def position_rates(block: Block, hours: Floats) -> PositionRates:
    """The rates between successive `hours`, which start at 0. Only a unit is ever replaced."""
    if isinstance(block, Component) and block.struck_share is not None:
        # A common cause keeps pace with the units that it strikes, as they are replaced.
        struck = position_rates(replace(block, share=block.struck_share, struck_share=None), hours)
        rate = struck.overall * block.share / block.struck_share
        return _without_memory(rate, rate * np.diff(hours))
    lengths, hazards = np.diff(hours), block.cumulative_hazard(hours)
    if isinstance(block, Component) and block.has_constant_rate:
        rate = np.full(len(lengths), hazards[-1] / hours[-1])
        return _without_memory(rate, rate * lengths)
    gained = np.clip(np.nan_to_num(np.diff(hazards), nan=np.inf), 0, _CERTAIN_HAZARD)
    original = gained / lengths
    original_up = np.exp(-hazards[:-1]) * special.exprel(-gained)
    if not is_replaced(block):
        return _without_memory(original, original * original_up * lengths)
    assert isinstance(block, Component)
    replacement, replacement_up = _replacements(block, hours)
    flow, up = original * original_up + replacement * replacement_up, original_up + replacement_up
    return PositionRates(
        original=original,
        replacement=replacement,
        overall=np.where(up > 0, flow / up, replacement),
        replacement_failures=replacement * replacement_up * lengths,
        failures=flow * lengths,
    )


def is_replaced(block: Block) -> bool:
    """Whether any unit of the block has a repair time."""
    return any(part.mttr_hours is not None for part in block.components())


def ages_and_is_replaced(block: Block) -> bool:
    """Whether the block is a real unit whose replacement changes its rate."""
    if not isinstance(block, Component) or block.struck_share is not None:
        return False
    return is_replaced(block) and not block.has_constant_rate


def _without_memory(rate: Floats, failures: Floats) -> PositionRates:
    return PositionRates(
        original=rate,
        replacement=rate,
        overall=rate,
        replacement_failures=np.zeros_like(rate),
        failures=failures,
    )


def _replacements(unit: Component, hours: Floats) -> tuple[Floats, Floats]:
    """In each step, a working replacement's failure rate, and the chance that one is working.

    This solves the renewal equation on equal cells. Taking events as spread evenly within a cell
    keeps the mean life and the mean downtime exact, however short they are beside the cell.
    """
    edges, width = np.linspace(0, hours[-1], _CELLS + 1, retstep=True)
    # By cells since a new unit was put in: the chance that it is dead, and that it dies just then.
    dead = _cell_means(replace(unit, age_hours=0.0), edges)
    dies_after = np.maximum(np.diff(dead, prepend=0.0), 0)
    # By cells since a failure: the chance that the position still waits, and that it returns.
    spans = width / max(unit.downtime_hours, 1e-12 * width)
    waiting = special.exprel(-spans) * np.exp(-spans * np.arange(_CELLS))
    returns_after = -np.diff(waiting, prepend=1.0)

    def then(first: Floats, second: Floats) -> Floats:
        """The chances, by cell, of one delay followed by another."""
        return np.convolve(first, second)[:_CELLS]

    installed = then(np.diff(unit.unreliability(edges)), returns_after)
    cycle = then(dies_after, returns_after)
    # Each round doubles the number of generations of replacements that are counted.
    for _ in range(64):
        later = then(installed, cycle)
        installed = installed + later
        if later.sum() <= 1e-9 * installed.sum():
            break
        cycle = then(cycle, cycle)
    up = np.append(0.0, then(installed, 1 - dead))
    hours_up = width * (up[:-1] + up[1:]) / 2
    # Within the first cell the chance of a working replacement is far from a straight line.
    hours_up[0] = width * up[1] * (1 - (1 - dead[0]) / 2)
    hazards = np.where(hours_up > 1e-200, then(installed, dies_after) * width / hours_up, 0.0)
    gained = np.diff(np.interp(hours, edges, np.append(0.0, np.cumsum(hazards))))
    middles = (hours[:-1] + hours[1:]) / 2
    return gained / np.diff(hours), np.interp(middles, edges, up)


def _cell_means(unit: Component, edges: Floats) -> Floats:
    """The unit's unreliability averaged over each cell. The first is cut finer towards age 0."""
    cuts = np.concatenate([edges[1] * 0.5 ** np.arange(60, 0, -1), edges[1:]])
    lengths = np.diff(cuts)
    ages = cuts[:-1, None] + lengths[:, None] * (_NODES + 1) / 2
    areas = unit.unreliability(ages) @ _WEIGHTS / 2 * lengths
    return np.asarray(np.minimum(np.append(areas[:60].sum(), areas[60:]) / edges[1], 1.0))
