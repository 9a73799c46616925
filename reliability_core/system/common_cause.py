"""The beta-factor model: a share of the members' failures strikes a whole group at once."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from reliability_core.system.blocks import KOutOfN, Standby
from reliability_core.system.component import Block, Component

# Units keep a trace of their own hazard at a beta of 1, so that their lives stay defined.
_LEAST_SHARE = 1e-15


@dataclass(frozen=True)
class CommonCause(KOutOfN):
    """A group with 1 - `beta` of its hazards, in series with stand-ins that bear the rest."""

    beta: float

    @property
    def group(self) -> Block:
        """The redundant group."""
        return self.members[-1]


def common_cause(group: Block, beta: float) -> Block:
    """The group, with the share `beta` of each member's hazard failing all members together.

    A shared unit that is in every member is left whole, as it already fails them together.

    >>> from reliability_core import Exponential, parallel
    >>> psu = Component("psu", Exponential(100_000))
    >>> round(float(common_cause(parallel(psu, psu), 0.1).survival(8760)), 6)
    0.985581
    """
    if not 0 <= beta <= 1:
        raise ValueError(f"common_cause must be from 0 to 1, not {beta}")
    if not isinstance(group, KOutOfN | Standby) or group.k == len(group.members):
        raise ValueError("common_cause goes with a group that has members to spare")
    if beta == 0:
        return group
    if partly_shared := group.shared_names - _in_every_member(group):
        raise ValueError(
            f"{min(partly_shared)} is shared, but not by every member, so common_cause cannot "
            "split its rate; draw the cause as a shared unit of its own"
        )
    if len({_likeness(member) for member in set(group.members)}) > 1:
        raise ValueError(
            "common_cause needs members with the same lives; for unlike members, put the cause "
            "in series as a component of its own"
        )
    parts = list(group.components())
    if all(part.shared for part in parts):
        raise ValueError("common_cause has nothing to act on, as every unit here is shared")
    if _holds_standby(group) and not all(part.has_constant_rate for part in parts):
        raise ValueError(
            "common_cause over a standby block needs constant rates, as waiting units do not age"
        )
    return _split(group, beta)


def with_common_cause_throughout(block: Block, beta: float) -> Block:
    """A what-if: each outermost redundant group gets a common cause, alike or not."""
    if not isinstance(block, KOutOfN | Standby):
        return block
    if block.k < len(block.members):
        return _split(block, beta)
    changed = {member: with_common_cause_throughout(member, beta) for member in set(block.members)}
    return replace(block, members=tuple(changed[member] for member in block.members))


def _split(group: KOutOfN | Standby, beta: float) -> CommonCause:
    whole, kept = _in_every_member(group), max(1 - beta, _LEAST_SHARE)

    def reduced(part: Component) -> Component:
        if part.shared:
            return part
        struck = None if part.struck_share is None else part.struck_share * kept
        return replace(part, share=part.share * kept, struck_share=struck)

    def stand_in(part: Component, weight: float) -> Component:
        unit = reduced(part)
        struck = unit.share if unit.struck_share is None else unit.struck_share
        return replace(part, shared=False, share=part.share * beta * weight, struck_share=struck)

    weights: dict[Component, float] = {}
    for part, weight in _average_path(group):
        if not (part.shared and part.name in whole):
            weights[part] = weights.get(part, 0.0) + weight
    causes = [stand_in(part, weight) for part, weight in weights.items()]
    members = (*causes, group.with_components(reduced))
    return CommonCause(members, len(members), beta)


def _average_path(block: Block, weight: float = 1.0) -> Iterator[tuple[Component, float]]:
    """The units of an average member: all of a series, and a mean over any redundant group."""
    if isinstance(block, Component):
        yield block, weight
        return
    assert isinstance(block, KOutOfN | Standby)
    each = weight if block.k == len(block.members) else weight / len(block.members)
    for member, count in Counter(block.members).items():
        yield from _average_path(member, each * count)


def _in_every_member(group: KOutOfN | Standby) -> frozenset[str]:
    return frozenset.intersection(*(member.shared_names for member in group.members))


def _likeness(member: Block) -> Block:
    """What members must have in common: all but their names, ages and repair times."""
    return member.with_components(
        lambda part: (
            part
            if part.shared
            else Component("", part.life, acceleration=part.acceleration, share=part.share)
        )
    )


def _holds_standby(block: Block) -> bool:
    if block.gate:
        return any(_holds_standby(member) for member in set(block.gate[1]))
    return isinstance(block, Standby)
