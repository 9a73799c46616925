"""Exact chances for gates that mention a part more than once, by a binary decision diagram.

Each node asks whether one part works, and every path asks about a part at most once, so paths are
disjoint and their chances add (Bryant 1986; Rauzy 1993).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reliability_core.system.component import CannotSayError
from reliability_core.units import Floats

MAX_STEPS = 400_000
_FAILS, _WORKS = 0, 1
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Gate:
    """Works while `k` of its inputs do. An input is another gate, or the number of a part."""

    k: int
    inputs: tuple["Gate | int", ...]


class DecisionDiagram:
    """The rule of a gate. Parts lie along the first axis, and are asked about in that order."""

    def __init__(self, gate: Gate) -> None:
        builder = _Builder()
        root = builder.node_of(gate)
        used = builder.reachable_from(root)
        number = {node: place for place, node in enumerate([_FAILS, _WORKS, *used])}
        self._root, self._size = number[root], len(number)
        by_part: dict[int, list[tuple[int, int, int]]] = {}
        for node in used:
            part, if_down, if_up = builder.nodes[node]
            by_part.setdefault(part, []).append((number[node], number[if_down], number[if_up]))
        self._levels = [(part, *np.array(by_part[part]).T) for part in sorted(by_part)]

    def chances(self, up: Floats, down: Floats) -> tuple[Floats, Floats]:
        """The chances that the gate works and that it fails."""
        pieces = [self._outcomes(*piece)[:, self._root].copy() for piece in self._cut(up, down)]
        fails, works = np.concatenate(pieces, axis=1).reshape(2, *up.shape[1:])
        return works, fails

    def decisive(self, up: Floats, down: Floats) -> Floats:
        """For each part, the chance that the gate works if and only if that part does."""
        pieces = [self._decisive(*piece) for piece in self._cut(up, down)]
        return np.concatenate(pieces, axis=1).reshape(up.shape)

    def _cut(self, up: Floats, down: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Pieces of shape (parts, times), few enough times each to bound the memory."""
        up, down = up.reshape(len(up), -1), down.reshape(len(up), -1)
        width = max(_VALUES_AT_ONCE // self._size, 1)
        for start in range(0, max(up.shape[1], 1), width):
            yield up[:, start : start + width], down[:, start : start + width]

    def _outcomes(self, up: Floats, down: Floats) -> Floats:
        """From each node, the chances of ending in failure and in success: (2, nodes, times)."""
        ends = np.zeros((2, self._size, up.shape[1]))
        ends[_FAILS, _FAILS] = ends[_WORKS, _WORKS] = 1
        for part, nodes, if_down, if_up in reversed(self._levels):
            ends[:, nodes] = down[part] * ends[:, if_down] + up[part] * ends[:, if_up]
        return ends

    def _decisive(self, up: Floats, down: Floats) -> Floats:
        fails, works = self._outcomes(up, down)
        reached, found = np.zeros_like(fails), np.zeros_like(up)
        reached[self._root] = 1
        for part, nodes, if_down, if_up in self._levels:
            # The two differences are equal, but that of the smaller chances keeps its digits.
            gain = np.where(
                fails[if_down] < 0.5, fails[if_down] - fails[if_up], works[if_up] - works[if_down]
            )
            found[part] = (reached[nodes] * np.maximum(gain, 0)).sum(axis=0)
            np.add.at(reached, if_down, reached[nodes] * down[part])
            np.add.at(reached, if_up, reached[nodes] * up[part])
        return found


class _Builder:
    """Makes nodes, each (part, node if it is down, node if it is up), and never two alike."""

    def __init__(self) -> None:
        self.nodes = [(-1, _FAILS, _FAILS), (-1, _WORKS, _WORKS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._joined: dict[int, dict[tuple[int, int], int]] = {_FAILS: {}, _WORKS: {}}
        self._steps = 0

    def node_of(self, gate: Gate | int) -> int:
        if isinstance(gate, int):
            return self._node(gate, _FAILS, _WORKS)
        # Taking the last parts first lets each input sit on top of what is built already.
        inputs = sorted(map(self.node_of, gate.inputs), key=lambda node: -self.nodes[node][0])
        # Entry j is the node for: at least j of the inputs so far work.
        at_least = [_WORKS] + [_FAILS] * gate.k
        for seen, node in enumerate(inputs, 1):
            still_useful = max(gate.k - (len(inputs) - seen), 1)
            for count in range(min(seen, gate.k), still_useful - 1, -1):
                with_this = self._join(node, at_least[count - 1], settled_by=_FAILS)
                at_least[count] = self._join(with_this, at_least[count], settled_by=_WORKS)
        return at_least[gate.k]

    def reachable_from(self, root: int) -> list[int]:
        found = {root}
        for node in range(root, _WORKS, -1):
            if node in found:
                found.update(self.nodes[node][1:])
        return sorted(found - {_FAILS, _WORKS})

    def _node(self, part: int, if_down: int, if_up: int) -> int:
        if if_down == if_up:
            return if_up
        node = part, if_down, if_up
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def _join(self, first: int, second: int, settled_by: int) -> int:
        """AND if one failure settles the matter, and OR if one success does.

        It keeps its own stack, as a diagram can be deeper than Python's.
        """
        joined = self._joined[settled_by]

        def known(a: int, b: int) -> int | None:
            a, b = (a, b) if a < b else (b, a)
            if settled_by in (a, b):
                return settled_by
            if a <= _WORKS:
                # The other of the two ends leaves the matter to the second node.
                return b
            return a if a == b else joined.get((a, b))

        stack = [(first, second)]
        while (answer := known(first, second)) is None:
            a, b = stack[-1]
            (part_a, down_a, up_a), (part_b, down_b, up_b) = self.nodes[a], self.nodes[b]
            if part_a < part_b:
                down_b = up_b = b
            elif part_b < part_a:
                down_a = up_a = a
            if (if_down := known(down_a, down_b)) is None:
                stack.append((down_a, down_b))
            elif (if_up := known(up_a, up_b)) is None:
                stack.append((up_a, up_b))
            else:
                stack.pop()
                joined[min(a, b), max(a, b)] = self._node(min(part_a, part_b), if_down, if_up)
                self._count_step()
        return answer

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise CannotSayError(
                "the shared units tie too many branches together: an exact answer takes more "
                f"than the limit of {MAX_STEPS:,} steps"
            )
