"""The life of several running units that draw on one pool of cold spares."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.system.convolution import Curve, Tabulated, followed_by, hazard_of
from reliability_core.units import Floats


class SparePool(Curve):
    """Lasts until a running unit fails and finds no spare, or a switch that does not work.

    The spares are all alike, so each running position uses them up independently of the others.
    The group works while the positions' failures add up to no more than the spares.
    """

    def __init__(
        self, running: Sequence[Tabulated], spares: Sequence[Tabulated], switch_success: float
    ) -> None:
        self._running = running
        self._switched = switch_success ** np.arange(len(spares) + 1.0)
        # For each different first unit, the times to its position's first, second, ... failure.
        self._failure_times = {first: [first] for first in running}
        for times in self._failure_times.values():
            for spare in spares:
                times.append(followed_by(times[-1], spare, 1.0))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        counts = {first: _failure_counts(each, age) for first, each in self._failure_times.items()}
        exactly, too_many = counts[self._running[0]]
        for first in self._running[1:]:
            own, own_too_many = counts[first]
            # Entry j is the chance that this position overdraws a pool from which j are gone.
            overdraws = own_too_many + np.cumsum([0 * own[0], *own[:0:-1]], axis=0)
            too_many = too_many + (exactly * overdraws).sum(axis=0)
            exactly = np.array(
                [(exactly[: total + 1] * own[total::-1]).sum(axis=0) for total in range(len(own))]
            )
        up = np.tensordot(self._switched, exactly, 1)
        return hazard_of(up, too_many + np.tensordot(1 - self._switched, exactly, 1))


def _failure_counts(times: Sequence[Tabulated], age: ArrayLike) -> tuple[Floats, Floats]:
    """One position's chances of exactly 0, 1, ... failures, and of more than there are spares."""
    hazards = np.array([time.cumulative_hazard(age) for time in times])
    # Beyond the ends of their tables, the curves of successive failures could cross.
    hazards = np.minimum.accumulate(hazards, axis=0)
    at_most, more = np.exp(-hazards), -np.expm1(-hazards)
    from_below = np.diff(at_most, axis=0, prepend=0.0)
    from_above = -np.diff(more, axis=0, prepend=1.0)
    return np.where(at_most < 0.5, from_below, from_above), more[-1]
