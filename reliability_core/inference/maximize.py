"""Newton's method in a box, for objectives that score many points in one call.

A whole gradient and Hessian cost one call here. SciPy's bounded methods take one point a call and
no Hessian, which makes the hundreds of small, ill-conditioned solves of a profile too slow.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from reliability_core.units import Bools, Floats

# Points of shape (m, k) to values of shape (m,).
Objective = Callable[[Floats], Floats]

_STEP = 1e-4
_STEP_SHARES = np.array([2, 1, 0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5])[:, None]
_LONGEST_MOVE = 5.0
_MAX_ITERATIONS = 150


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

    def touches(self, point: Floats) -> Bools:
        """Which parameters lie on an edge."""
        return (point <= self.lower) | (point >= self.upper)


@dataclass(frozen=True)
class Maximum:
    """The best point found, and the inverse of the curvature there."""

    point: Floats
    value: float
    covariance: Floats
    converged: bool


@np.errstate(all="ignore")
def maximize(objective: Objective, start: Floats, box: Box, tolerance: float = 1e-10) -> Maximum:
    """Climb from `start` until a further step would gain less than `tolerance`."""
    point = box.clip(np.asarray(start, dtype=float))
    converged = False
    for _ in range(_MAX_ITERATIONS):
        value, gradient, hessian = derivatives(objective, point)
        if not np.isfinite(hessian).all():
            value = value if np.isfinite(value) else -np.inf
            return Maximum(point, value, np.eye(point.size), converged=False)
        move = _newton_move(point, gradient, hessian, box)
        gain = 0.5 * float(gradient @ move)
        move /= max(1.0, float(np.max(np.abs(move) / np.maximum(_LONGEST_MOVE, np.abs(point)))))
        uphill = gradient / np.maximum(np.abs(np.diag(hessian)), 1.0)
        trials = box.clip(point + np.vstack([_STEP_SHARES * move, _STEP_SHARES[1:5] * uphill]))
        values = np.nan_to_num(objective(trials), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
        best = int(values.argmax())
        stalled = values[best] <= value
        if not stalled:
            point, value = trials[best], float(values[best])
        if gain < tolerance or stalled:
            converged = gain < max(tolerance, 1e-4)
            break
    return Maximum(point, value, _positive_inverse(-hessian), converged)


def derivatives(objective: Objective, point: Floats) -> tuple[float, Floats, Floats]:
    """Value, gradient and Hessian by central differences, from one call of `objective`."""
    size = point.size
    steps = _STEP * np.maximum(1.0, np.abs(point))
    offsets, rows, columns = _stencil(size)
    values = objective(point + offsets * steps)
    centre, ahead, behind = values[0], values[1 : size + 1], values[size + 1 : 2 * size + 1]
    bend = ahead + behind - 2 * centre
    both = values[2 * size + 1 :].reshape(2, -1).sum(axis=0) - 2 * centre
    hessian = np.diag(bend)
    hessian[rows, columns] = hessian[columns, rows] = (both - bend[rows] - bend[columns]) / 2
    return float(centre), (ahead - behind) / (2 * steps), hessian / np.outer(steps, steps)


@cache
def _stencil(size: int) -> tuple[Floats, list[int], list[int]]:
    axes = np.eye(size)
    rows, columns = (index.tolist() for index in np.triu_indices(size, 1))
    diagonals = axes[rows] + axes[columns]
    return np.vstack([np.zeros(size), axes, -axes, diagonals, -diagonals]), rows, columns


def _newton_move(point: Floats, gradient: Floats, hessian: Floats, box: Box) -> Floats:
    """The Newton step over the parameters that are not pressed against an edge."""
    free = np.ones(point.size, dtype=bool)
    move = gradient
    while True:
        pressed = ((point <= box.lower) & (move < 0)) | ((point >= box.upper) & (move > 0))
        if move is not gradient and not pressed.any():
            return move
        free &= ~pressed
        move = np.zeros(point.size)
        if free.any():
            move[free] = _positive_inverse(-hessian[np.ix_(free, free)]) @ gradient[free]


def _positive_inverse(matrix: Floats) -> Floats:
    """The inverse with every eigenvalue made positive, so that a step always climbs."""
    values, vectors = np.linalg.eigh(matrix)
    inverse: Floats = (vectors / np.maximum(np.abs(values), 1e-7)) @ vectors.T
    return inverse
