"""The chance that at least k of n independent parts work, without subtracting from one."""

import numpy as np
from scipy import special

from reliability_core.units import Floats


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
    """For each part, the chance that exactly k - 1 others work (Birnbaum). Shapes are (n,)."""
    n = len(up)
    if k > n - k + 1:
        return decisive(n - k + 1, down, up)

    def exactly(works: Floats, fails: Floats) -> Floats:
        table = np.zeros((n, k))
        table[0, 0] = 1
        for part in range(1, n):
            table[part] = table[part - 1] * fails[part - 1]
            table[part, 1:] += table[part - 1, :-1] * works[part - 1]
        return table

    before, after = exactly(up, down), exactly(up[::-1], down[::-1])
    return np.asarray((before * after[::-1, ::-1]).sum(axis=1))
