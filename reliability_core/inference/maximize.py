"""Newton's method in a box, for objectives that score many points in one call.

A whole gradient and Hessian cost one call here. SciPy's bounded methods take one point a call and
no Hessian, which makes the hundreds of small, ill-conditioned solves of a profile too slow.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from reliability_core.units import Bools, Floats, Ints

# Points of shape (m, k) to values of shape (m,).
Objective = Callable[[Floats], Floats]

_DIFFERENCE_STEP = 1e-4
# Each iteration tries these multiples of Newton's move, and of a plain move uphill.
_NEWTON_SHARES = np.array([2, 1, 0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5])[:, None]
_UPHILL_SHARES = np.array([1, 0.5, 0.2, 0.05])[:, None]
_LONGEST_MOVE = 5.0
_MAX_ITERATIONS = 150
# A climb that stalls in rounding error has converged, if it had no more than this left to gain.
_NEGLIGIBLE_GAIN = 1e-4
# A move no longer than this, which gains no more than this, is tried alone before any other.
_SHORT_MOVE, _SMALL_GAIN = 0.25, 0.5


@dataclass(frozen=True)
class Box:
    """The range of each parameter. Objectives must be defined a little beyond it."""

    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, *ranges: tuple[float, float]) -> "Box":
        """From one (lower, upper) pair for each parameter."""
        return cls(*np.array(ranges, dtype=float).T)

    def clip(self, points: Floats) -> Floats:
        """The nearest points in the box."""
        return np.minimum(np.maximum(points, self.lower), self.upper)

    def holds(self, point: Floats) -> bool:
        """Whether the point lies in the box, or on its edge."""
        return bool(((point >= self.lower) & (point <= self.upper)).all())

    def touches(self, point: Floats) -> Bools:
        """Which parameters lie on an edge."""
        return (point <= self.lower) | (point >= self.upper)


@dataclass(frozen=True)
class Maximum:
    """The best point found. `curvature` is minus the Hessian there."""

    point: Floats
    value: float
    curvature: Floats
    converged: bool

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the curvature: for a log-likelihood, the parameters' covariance."""
        return _positive_inverse(self.curvature)


@np.errstate(all="ignore")
def maximize(objective: Objective, start: Floats, box: Box, tolerance: float = 1e-10) -> Maximum:
    """Climb from `start` until a further step would gain less than `tolerance`."""
    point = box.clip(np.asarray(start, dtype=float))
    value, gradient, hessian = derivatives(objective, point)
    for _ in range(_MAX_ITERATIONS):
        if not np.isfinite(hessian).all():
            value = value if np.isfinite(value) else -np.inf
            return Maximum(point, value, np.eye(point.size), converged=False)
        move = _newton_move(point, gradient, hessian, box)
        gain = 0.5 * float(gradient @ move)
        ahead = point + move
        if gain < _SMALL_GAIN and np.abs(move).max() < _SHORT_MOVE and box.holds(ahead):
            if gain < tolerance:
                return Maximum(ahead, value + gain, -hessian, converged=True)
            value_ahead, gradient_ahead, hessian_ahead = derivatives(objective, ahead)
            if value_ahead > value + gain / 2:
                point, value, gradient, hessian = ahead, value_ahead, gradient_ahead, hessian_ahead
                continue
        trials = box.clip(point + _trial_moves(point, move, gradient, hessian))
        values = objective(trials)
        values = np.where(np.isfinite(values), values, -np.inf)
        best = int(values.argmax())
        stalled = values[best] <= value
        if not stalled:
            point, value = trials[best], float(values[best])
        if gain < tolerance or stalled:
            return Maximum(point, value, -hessian, gain < max(tolerance, _NEGLIGIBLE_GAIN))
        value, gradient, hessian = derivatives(objective, point)
    return Maximum(point, value, -hessian, converged=False)


def derivatives(objective: Objective, point: Floats) -> tuple[float, Floats, Floats]:
    """Value, gradient and Hessian by central differences, from one call of `objective`."""
    size = point.size
    steps = _DIFFERENCE_STEP * np.maximum(1.0, np.abs(point))
    offsets, rows, columns = _stencil(size)
    values = objective(point + offsets * steps)
    centre, ahead, behind = values[0], values[1 : size + 1], values[size + 1 : 2 * size + 1]
    bend = ahead + behind - 2 * centre
    diagonal_bend = values[2 * size + 1 :].reshape(2, -1).sum(axis=0) - 2 * centre
    hessian = np.diag(bend)
    hessian[rows, columns] = (diagonal_bend - bend[rows] - bend[columns]) / 2
    hessian[columns, rows] = hessian[rows, columns]
    return float(centre), (ahead - behind) / (2 * steps), hessian / (steps[:, None] * steps)


@cache
def _stencil(size: int) -> tuple[Floats, Ints, Ints]:
    """Offsets to the centre, along each axis and along each pair of axes; and those pairs."""
    axes = np.eye(size)
    rows, columns = np.triu_indices(size, 1)
    diagonals = axes[rows] + axes[columns]
    return np.vstack([np.zeros(size), axes, -axes, diagonals, -diagonals]), rows, columns


def _newton_move(point: Floats, gradient: Floats, hessian: Floats, box: Box) -> Floats:
    """The Newton step over the parameters that are not pressed against an edge."""
    if not box.touches(point).any():
        return _positive_inverse(-hessian) @ gradient

    def is_pressed(direction: Floats) -> Bools:
        return ((point <= box.lower) & (direction < 0)) | ((point >= box.upper) & (direction > 0))

    free = ~is_pressed(gradient)
    while True:
        move = np.zeros(point.size)
        if free.any():
            move[free] = _positive_inverse(-hessian[free][:, free]) @ gradient[free]
        pressed = is_pressed(move)
        if not pressed.any():
            return move
        free &= ~pressed


def _trial_moves(point: Floats, newton_move: Floats, gradient: Floats, hessian: Floats) -> Floats:
    """The moves among which an iteration chooses, of shape (trials, k)."""
    overreach = (np.abs(newton_move) / np.maximum(_LONGEST_MOVE, np.abs(point))).max()
    uphill = gradient / np.maximum(np.abs(hessian.diagonal()), 1.0)
    return np.concatenate(
        [_NEWTON_SHARES * (newton_move / max(1.0, overreach)), _UPHILL_SHARES * uphill]
    )


def _positive_inverse(matrix: Floats) -> Floats:
    """The inverse with every eigenvalue made positive, so that a step always climbs."""
    values, vectors = np.linalg.eigh(matrix)
    inverse: Floats = (vectors / np.maximum(np.abs(values), 1e-7)) @ vectors.T
    return inverse
