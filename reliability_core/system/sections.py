"""Cut a diagram into independent sections in series, so that each can be solved alone."""

from collections import Counter
from collections.abc import Iterator

from reliability_core.system.blocks import Standby, k_of_n, series
from reliability_core.system.component import Block, Component


def sections_in_series(diagram: Block) -> Counter[Block]:
    """Each different section, and how many there are. The first to fail fails the diagram.

    A shared unit that fails the diagram alone becomes a section, and leaves its branches.
    """
    shared = {part.name: part for part in diagram.components() if part.shared}
    vital = frozenset(name for name in shared if not _works_without(diagram, name))
    sections: Counter[Block] = Counter(part for name, part in shared.items() if name in vital)
    rest = _given_working(diagram, vital)
    if rest is None:
        return sections
    linked: list[tuple[frozenset[str], list[Block]]] = []
    for block, count in _in_series(rest):
        if not block.shared_names:
            sections[block] += count
            continue
        names, blocks = block.shared_names, [block] * count
        for other in [each for each in linked if each[0] & block.shared_names]:
            linked.remove(other)
            names, blocks = names | other[0], other[1] + blocks
        linked.append((names, blocks))
    sections.update(series(*blocks) for _, blocks in linked)
    return sections


def _in_series(block: Block, copies: int = 1) -> Iterator[tuple[Block, int]]:
    gate = (block.k, block.members) if isinstance(block, Standby) else block.gate
    if gate and gate[0] == len(gate[1]):
        for member, count in Counter(gate[1]).items():
            yield from _in_series(member, copies * count)
    else:
        yield block, copies


def _works_without(block: Block, name: str) -> bool:
    if name not in block.shared_names:
        return True
    if not block.gate:
        return False
    k, members = block.gate
    return sum(_works_without(member, name) for member in members) >= k


def _given_working(block: Block, names: frozenset[str]) -> Block | None:
    """What is left to fail while these shared units work; None if nothing is."""
    if not names & block.shared_names:
        return block
    if isinstance(block, Component):
        return None
    assert block.gate
    k, members = block.gate
    left = [rest for member in members if (rest := _given_working(member, names)) is not None]
    needed = k - (len(members) - len(left))
    return k_of_n(needed, left) if needed > 0 else None
