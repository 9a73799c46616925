"""The chance that at least k of n independent parts work, without subtracting from one."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.units import Floats


@dataclass(frozen=True)
class Vote:
    """The rule of a group that needs `k` of its parts. Parts lie along the first axis."""

    k: int

    def chances(self, up: Floats, down: Floats) -> tuple[Floats, Floats]:
        """The chances that the group works and that it fails."""
        # A sum of chances can round to just above 1, where the beta function is undefined.
        return vote(self.k, np.minimum(up, 1), np.minimum(down, 1))

    def decisive(self, up: Floats, down: Floats) -> Floats:
        """For each part, the chance that the group works if and only if that part does."""
        return decisive(self.k, up, down)


def vote(k: int, up: Floats, down: Floats) -> tuple[Floats, Floats]:
    """The chances that the group works and that it fails. Parts lie along the first axis."""
    n = len(up)
    if (up == up[0]).all() and (down == down[0]).all():
        return special.betainc(k, n - k + 1, up[0]), special.betainc(n - k + 1, k, down[0])
    if k > n - k + 1:
        return vote(n - k + 1, down, up)[::-1]
    # Entry j is the chance that exactly j parts work so far; the last is k or more.
    working = np.zeros((k + 1, *up.shape[1:]))
    working[0] = 1
    for works, fails in zip(up, down, strict=True):
        gained = working[:-1] * works
        working[:-1] *= fails
        working[1:] += gained
    return working[-1], working[:-1].sum(axis=0)


def decisive(k: int, up: Floats, down: Floats) -> Floats:
    """For each part, the chance that exactly k - 1 others work (Birnbaum)."""
    n = len(up)
    if k > n - k + 1:
        return decisive(n - k + 1, down, up)

    def exactly(works: Floats, fails: Floats) -> Floats:
        table = np.zeros((n, k, *up.shape[1:]))
        table[0, 0] = 1
        for part in range(1, n):
            table[part] = table[part - 1] * fails[part - 1]
            table[part, 1:] += table[part - 1, :-1] * works[part - 1]
        return table

    before, after = exactly(up, down), exactly(up[::-1], down[::-1])
    return np.asarray((before * after[::-1, ::-1]).sum(axis=1))
