"""The first failure of a section too large for a chain, from how often it goes down (Vesely).

Every outage counts as if it were the first, so the result errs on the high side where outages come
in bursts: by about the chance of another failure while a unit is down.
"""

import numpy as np
from scipy import special

from reliability_core.life.distributions import quietly
from reliability_core.system.blocks import KOutOfN, Standby
from reliability_core.system.component import Block, CannotSayError, Component
from reliability_core.system.renewal import is_replaced, position_rates
from reliability_core.system.repair_chain import standby_rules
from reliability_core.system.voting import Vote
from reliability_core.units import Floats

_MAX_VOTE_SIZE = 20_000


@quietly
def hazard_from_outages(section: Block, hours: Floats) -> Floats:
    """-log R at each of the hours: the outages an hour among working sections, added up."""
    up, _, outages = _history(section, hours)
    return np.append(0.0, np.cumsum(np.where(up == 0, np.inf, outages / up) * np.diff(hours)))


def _history(block: Block, hours: Floats) -> Floats:
    """The chances of being up and down, and the outages an hour, in each step: (3, steps)."""
    if isinstance(block, KOutOfN):
        rule, index = block.logic.rule, block.logic.index
        n = len(index)
        if isinstance(rule, Vote) and n * min(rule.k, n - rule.k + 1) > _MAX_VOTE_SIZE:
            raise CannotSayError(f"a group of {rule.k} of {n} has too many states")
        histories = np.array([_history(part, hours) for part in block.logic.parts])
        up, down, outages = histories[index].swapaxes(0, 1)
        return np.array([*rule.chances(up, down), (rule.decisive(up, down) * outages).sum(axis=0)])
    if isinstance(block, Standby) and is_replaced(block):
        return _standby_history(block, hours)
    downtime_hours = block.downtime_hours if isinstance(block, Component) else np.inf
    return _unit_history(position_rates(block, hours).overall, downtime_hours, np.diff(hours))


def _unit_history(rates: Floats, downtime_hours: float, lengths: Floats) -> Floats:
    if downtime_hours == 0:
        return np.array([np.ones_like(rates), np.zeros_like(rates), rates])
    speeds = (rates + 1 / downtime_hours) * lengths
    gained, kept = rates * lengths * special.exprel(-speeds), np.exp(-speeds)
    at_start = np.zeros(len(rates))
    for step in range(1, len(rates)):
        at_start[step] = at_start[step - 1] * kept[step - 1] + gained[step - 1]
    # The mean over a step of what it adds, as a share of rate × length; a half for a short step.
    filled = np.where(speeds < 1e-6, 0.5, (1 - special.exprel(-speeds)) / speeds)
    down = np.minimum(at_start * special.exprel(-speeds) + rates * lengths * filled, 1.0)
    return np.array([1 - down, down, (1 - down) * rates])


def _standby_history(block: Standby, hours: Floats) -> Floats:
    """The long run, which a standby block reaches within a few repair times."""
    rules = standby_rules(block)
    if min(rules.repair_rates) * hours[-1] < 100:
        raise CannotSayError(
            "a standby block with slow repairs or none is part of a section with too many states"
        )
    state = block.steady_state(with_logistics=True)
    return np.outer([state.up, state.down, state.outages_per_hour], np.ones(len(hours) - 1))
