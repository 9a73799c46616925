"""The life of one unit followed by another, as a tabulated distribution."""

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.life.distributions import Distribution, as_floats, quietly
from reliability_core.units import Floats

# Depths of cumulative hazard at which a life is tabulated: close where its curve bends.
_DEPTHS = 10.0 ** np.concatenate(
    [np.arange(-40, -8, 2), np.arange(-8, -3, 0.25), np.arange(-3, 1.9, 0.06)]
)
_LOG_DEPTH_RANGE = (-650.0, 6.4)


class Curve(Distribution):
    """A life known by its cumulative hazard alone."""

    @quietly
    def log_hazard(self, age: ArrayLike) -> Floats:
        at = np.maximum(as_floats(age), 1e-9)
        rise = self.cumulative_hazard(at * (1 + 1e-5)) - self.cumulative_hazard(at * (1 - 1e-5))
        return np.log(rise / (2e-5 * at))


class Tabulated(Curve):
    """A spline of log H against log age, going on as a Weibull beyond either end."""

    @quietly
    def __init__(self, ages: Floats, hazards: Floats) -> None:
        from scipy.interpolate import CubicSpline

        x, y = np.log(ages), np.log(hazards)
        usable = (y > _LOG_DEPTH_RANGE[0]) & (y < _LOG_DEPTH_RANGE[1]) & (np.abs(x) < 500)
        x, y = x[usable], y[usable]
        rising = np.append(True, y[1:] > np.maximum.accumulate(y)[:-1])
        self._x, self._y = x[rising], y[rising]
        if self._x.size < 4:
            raise ValueError("a standby block needs members that are sure to fail in the end")
        self._spline = CubicSpline(self._x, self._y)
        slopes = np.diff(self._y) / np.diff(self._x)
        self._slopes, self.steepness = slopes[[0, -1]], float(slopes.max())
        # The inverse is read off a table with 32 points between each two knots.
        fine = np.interp(
            np.arange(0, self._x.size - 0.99, 1 / 32), np.arange(self._x.size), self._x
        )
        self._inverse = np.maximum.accumulate(self._spline(fine)), fine

    @classmethod
    def of(cls, life: Distribution) -> "Tabulated":
        """Tabulate any life."""
        if isinstance(life, Tabulated):
            return life
        ages = _spread_out(life.age_at_hazard(_DEPTHS, rounds=5))
        return cls(ages, life.cumulative_hazard(ages))

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        x = np.log(as_floats(age))
        inside = np.clip(x, self._x[0], self._x[-1])
        beyond = (x - inside) * np.where(x < inside, *self._slopes)
        return as_floats(np.exp(self._spline(inside) + beyond))

    @quietly
    def age_at_hazard(self, hazard: ArrayLike, rounds: int = 0) -> Floats:
        y = np.log(as_floats(hazard))
        inside = np.clip(y, self._y[0], self._y[-1])
        beyond = (y - inside) / np.where(y < inside, *self._slopes)
        return as_floats(np.exp(np.interp(inside, *self._inverse) + beyond))


@quietly
def followed_by(first: Tabulated, second: Tabulated, switch_success: float) -> Tabulated:
    """`first`, and then `second` if the switch works.

    If the two lives add up to t, at least one of them is under t / 2. Integrating over that one,
    in its own probability, needs no density and keeps both tails to full relative precision.
    """
    alone = first.age_at_hazard(_DEPTHS)
    ages = _spread_out(np.append(alone, alone + second.age_at_hazard(_DEPTHS)))
    # Tanh-sinh nodes on (0, 1), closer together for a life that ends abruptly.
    step = 1 / np.clip(3 * max(first.steepness, second.steepness), 6, 60)
    nodes = np.arange(-2.9, 2.9, step)
    inner = np.pi / 2 * np.sinh(nodes)
    shares, weights = (1 + np.tanh(inner)) / 2, np.cosh(nodes) / np.cosh(inner) ** 2
    weights /= weights.sum()

    # Both lives under t / 2 would be counted twice below, and both over it not at all.
    down = -first.unreliability(ages / 2) * second.unreliability(ages / 2)
    up = first.survival(ages / 2) * second.survival(ages / 2)
    for short, other in ((first, second), (second, first)):
        chance = short.unreliability(ages / 2)
        lived = np.minimum(short.quantile(chance[:, None] * shares), ages[:, None] / 2)
        hazard = other.cumulative_hazard(ages[:, None] - lived)
        down += chance * (-np.expm1(-hazard) @ weights)
        up += chance * (np.exp(-hazard) @ weights)
    down = switch_success * down + (1 - switch_success) * first.unreliability(ages)
    up = switch_success * up + (1 - switch_success) * first.survival(ages)
    return Tabulated(ages, hazard_of(up, down))


@quietly
def hazard_of(up: Floats, down: Floats) -> Floats:
    """-log(up), from whichever of the two chances is the more precise."""
    return as_floats(np.where(down < 0.5, -np.log1p(-down), -np.log(up)))


def _spread_out(ages: Floats) -> Floats:
    """Sorted, without points so close that a spline would amplify their rounding errors."""
    logs = np.unique(np.log(ages[(ages > 0) & (ages < np.inf)]))
    gaps = np.diff(logs, prepend=-np.inf)
    return np.asarray(np.exp(logs[gaps >= 0.25 * np.append(gaps[1:], 0)]))
