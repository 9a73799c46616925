"""From a diagram with shared units to parts that fail independently, and the rule joining them."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from reliability_core.system.component import Block, CannotSayError, Component
from reliability_core.system.decision_diagram import DecisionDiagram, Gate

MAX_MENTIONS = 20_000
_SMALL_BRANCH = 4

# `blocks.k_of_n`, which is passed in because that module imports this one.
MakeGroup = Callable[[int, Iterable[Block]], Block]


def independent_parts(group: Block, k_of_n: MakeGroup) -> tuple[DecisionDiagram, list[Block]]:
    """The parts are the shared units, each once, and the largest blocks that hold none."""
    parts: list[Block] = []
    shared: dict[str, int] = {}
    mentions = 0

    def input_for(block: Block) -> Gate | int:
        nonlocal mentions
        mentions += 1
        if mentions > MAX_MENTIONS:
            raise CannotSayError(
                f"branches with shared units hold more than the limit of {MAX_MENTIONS:,} blocks"
            )
        if block.shared_names and block.gate:
            k, members = _with_unshared_merged(*block.gate, k_of_n)
            return Gate(k, tuple(input_for(member) for member in members))
        number = len(parts)
        if isinstance(block, Component) and block.shared:
            number = shared.setdefault(block.name, number)
        if number == len(parts):
            parts.append(block)
        elif parts[number] != block:
            raise ValueError(f"two different shared units are named {min(block.shared_names)}")
        return number

    gate = input_for(group)
    assert isinstance(gate, Gate)
    rule, order = _solved(gate, frozenset(shared.values()))
    return rule, [parts[number] for number in order]


def _with_unshared_merged(
    k: int, members: tuple[Block, ...], k_of_n: MakeGroup
) -> tuple[int, tuple[Block, ...]]:
    """In series or in parallel, the members that hold no shared unit act as one."""
    unshared = [member for member in members if not member.shared_names]
    if len(unshared) < 2 or 1 < k < len(members):
        return k, members
    others = [member for member in members if member.shared_names]
    if k == 1:
        return 1, (*others, k_of_n(1, unshared))
    return len(others) + 1, (*others, k_of_n(len(unshared), unshared))


@lru_cache(maxsize=32)
def _solved(gate: Gate, shared: frozenset[int]) -> tuple[DecisionDiagram, list[int]]:
    """The rule, and its order of parts. Versions of a diagram that differ in lives reuse it.

    The size of the rule depends greatly on the order, so a second is tried if the first fails.
    """

    def attempt(shared_order: list[int]) -> tuple[DecisionDiagram, list[int]]:
        order = _with_neighbours(gate, shared_order)
        place = {part: position for position, part in enumerate(order)}
        return DecisionDiagram(_renumbered(gate, place)), order

    try:
        return attempt(_closing_gates_early(gate, shared))
    except CannotSayError:
        return attempt(sorted(shared))


def _closing_gates_early(top: Gate, shared: frozenset[int]) -> list[int]:
    """Order the shared parts so that few gates are begun and unfinished at any time."""
    groups = [shared.intersection(_parts_of(gate)) for gate in _gates_of(top)]
    groups = [group for group in dict.fromkeys(groups) if len(group) > 1]
    gates_with: dict[int, list[int]] = {part: [] for part in sorted(shared)}
    for number, group in enumerate(groups):
        for part in group:
            gates_with[part].append(number)
    left = [len(group) for group in groups]

    def gain(part: int) -> float:
        """Nearing the end of a gate that is begun gains, and beginning another costs."""
        return sum(
            1 / left[gate] if left[gate] < len(groups[gate]) else -0.5 / left[gate]
            for gate in gates_with[part]
        )

    order = []
    gains = {part: gain(part) for part in gates_with}
    while gains:
        chosen = max(gains, key=gains.__getitem__)
        order.append(chosen)
        del gains[chosen]
        for gate in gates_with[chosen]:
            left[gate] -= 1
        nearby = [groups[gate] for gate in gates_with[chosen] if left[gate] < 30]
        gains.update({part: gain(part) for group in nearby for part in group if part in gains})
    return order


def _with_neighbours(top: Gate, shared_order: list[int]) -> list[int]:
    """Put each unshared part just after the last shared part of its branch.

    The branch is the outermost gate around it that has only a few shared parts, or else its own.
    Asked any earlier, the part's answer would have to be carried until the branch is settled.
    """
    positions = {part: position for position, part in enumerate(shared_order)}
    keys = {part: (position, -1) for part, position in positions.items()}
    for gate in _gates_of(top):
        within = _parts_of(gate)
        shared = {positions[part] for part in within if part in positions}
        own = [each for each in gate.inputs if isinstance(each, int)]
        last = max(shared)
        for part in within if len(shared) <= _SMALL_BRANCH else own:
            keys.setdefault(part, (last, part))
    return sorted(keys, key=keys.__getitem__)


def _gates_of(gate: Gate) -> Iterator[Gate]:
    yield gate
    for each in gate.inputs:
        if isinstance(each, Gate):
            yield from _gates_of(each)


def _parts_of(top: Gate) -> list[int]:
    return [each for gate in _gates_of(top) for each in gate.inputs if isinstance(each, int)]


def _renumbered(gate: Gate, place: dict[int, int]) -> Gate:
    inputs = [
        place[each] if isinstance(each, int) else _renumbered(each, place) for each in gate.inputs
    ]
    return Gate(gate.k, tuple(inputs))
