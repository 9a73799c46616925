"""Follow the profile likelihood of any quantity out to its confidence bound.

A spring pulls the quantity toward a target. Wherever that settles is a point of the profile, so
only the target has to be searched for, and no model needs reparameterising.
"""

from dataclasses import dataclass

import numpy as np

from reliability_core.inference.maximize import Box, Maximum, Objective, derivatives, maximize
from reliability_core.units import Floats

# Beyond this distance a bound counts as absent. Quantities are logarithms or standardised.
_FARTHEST = 200.0
_MAX_PULLS = 40
# The spring is this many times stiffer than the profile is curved.
_STIFFNESS = 20
# A point is the bound if its `root` is within the first of z, and near it within the second.
_AT_BOUND, _NEAR_BOUND = 2e-5, 0.5


@dataclass(frozen=True, kw_only=True)
class _Settled:
    """A point of the profile.

    Attributes:
        reached: How far the quantity has moved from the start.
        tension: The spring's pull there, which is the slope of the profile.
        root: The square root of twice the fall in log-likelihood. At a bound it equals z.
    """

    point: Floats
    reached: float
    tension: float
    root: float

    def target(self, stiffness: float) -> float:
        """The target at which a spring of any stiffness would settle here."""
        return self.reached + self.tension / stiffness


@dataclass(frozen=True)
class Profile:
    """The profile of `quantity` below its best value (side -1) or above it (side 1)."""

    log_likelihood: Objective
    box: Box
    maximum: Maximum
    quantity: Objective
    side: int

    def walk_to_bound(self, start: Floats, z: float) -> tuple[Floats, bool]:
        """The point where the profile leaves the region, and whether it ever does."""
        origin, slope, _ = derivatives(self.quantity, start)
        if not np.isfinite(slope).all():
            return start, False
        error = float(np.clip(np.sqrt(slope @ self.maximum.covariance @ slope), 1e-9, 1.0))
        inside = latest = _Settled(point=start, reached=0.0, tension=0.0, root=0.0)
        outside = None
        target, stiffness, guess = z * error, _STIFFNESS / error**2, start
        for pulls in range(_MAX_PULLS):
            previous, latest = latest, self._pull(origin, target, stiffness, guess)
            if abs(latest.root - z) < _AT_BOUND:
                return latest.point, True
            if latest.root < z:
                inside = latest
            else:
                outside = latest
            nearest = inside.target(stiffness)
            farthest = outside.target(stiffness) if outside else 2 * target
            aim, between = _secant(previous, latest, stiffness, z)
            is_near = abs(latest.root - z) < _NEAR_BOUND
            is_closing_in = abs(latest.root - z) < abs(previous.root - z) / 2
            has_just_crossed = outside is latest and inside is previous
            if nearest < aim < farthest and ((is_near and is_closing_in) or has_just_crossed):
                target, guess = aim, between if is_near else inside.point
            elif outside:
                if farthest - nearest < 1e-5 * farthest:
                    break
                target, guess = (nearest + farthest) / 2, inside.point
            elif target > _FARTHEST:
                break
            else:
                # Aim a little past the bound, and further with each miss. A long way out, the
                # profile is gentler than at its peak, and the spring softens to match.
                stiffness = _STIFFNESS / max(error, target / 4) ** 2
                target *= min(3.0, (z / max(latest.root, 1e-9)) ** (1.05 + pulls))
                guess = inside.point
        return (outside.point, True) if outside else (inside.point, False)

    def _pull(self, origin: float, target: float, stiffness: float, guess: Floats) -> _Settled:
        """Let the spring settle, with its target that far from `origin` on this side."""
        anchor = origin + self.side * target

        def pulled(points: Floats) -> Floats:
            stretch = self.quantity(points) - anchor
            return self.log_likelihood(points) - stiffness / 2 * stretch**2

        point = maximize(pulled, guess, self.box, tolerance=1e-6).point
        reached = self.side * (float(self.quantity(point[None])[0]) - origin)
        if not np.isfinite(reached):
            reached = target
        drop = self.maximum.value - float(self.log_likelihood(point[None])[0])
        return _Settled(
            point=point,
            reached=reached,
            tension=stiffness * (target - reached),
            root=float(np.sqrt(2 * max(drop, 0.0))),
        )


def _secant(first: _Settled, second: _Settled, stiffness: float, z: float) -> tuple[float, Floats]:
    """The target and the point at which a straight line through the two reaches z; or NaN."""
    share = (z - second.root) / (first.root - second.root) if first.root != second.root else np.nan
    target = second.target(stiffness) + share * (first.target(stiffness) - second.target(stiffness))
    return target, second.point + share * (first.point - second.point)
