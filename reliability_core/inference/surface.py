"""A log-likelihood around its maximum: profile bounds on any quantity, and random draws."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reliability_core.estimate import TWO_SIDED_95, Confidence, Estimate
from reliability_core.inference.maximize import Box, Maximum, Objective, derivatives, maximize
from reliability_core.units import Floats

# Beyond this distance a bound counts as absent. Quantities are logarithms or standardised.
_FARTHEST = 200.0
_MAX_PULLS = 40
# After so many pulls, the search for a bound stops interpolating and halves its bracket.
_INTERPOLATED_PULLS = 8
# How near to the normal quantile a bound's `root` must come.
_ROOT_TOLERANCE = 2e-5
# The spring is this many times stiffer than the profile is curved.
_STIFFNESS = 20
# Draws are proposed from Student's t with these degrees of freedom.
_PROPOSAL_DEGREES = 4
_PROPOSALS_PER_DRAW = 10
_MAX_PROPOSAL_VARIANCE = 25


@dataclass(frozen=True)
class _ProfilePoint:
    """Where the spring settled, with its target at `distance` from the start.

    `root` is the square root of twice the fall in log-likelihood. At a bound it equals z.
    """

    distance: float
    root: float
    point: Floats


@dataclass(frozen=True)
class Surface:
    """A log-likelihood, the box of its parameters and its maximum.

    `outposts` are further points of the confidence region, such as lesser maxima. The search for
    a bound starts from each of them too, as it could not always reach them from the maximum.
    """

    log_likelihood: Objective
    box: Box
    maximum: Maximum
    confidence: Confidence = TWO_SIDED_95
    outposts: tuple[Floats, ...] = ()

    @classmethod
    def climb(
        cls,
        log_likelihood: Objective,
        box: Box,
        starts: Iterable[Floats],
        confidence: Confidence = TWO_SIDED_95,
    ) -> "Surface":
        """Keep the highest of the maxima reached from `starts`."""
        rough = [maximize(log_likelihood, start, box, tolerance=1e-3) for start in starts]
        best = max(rough, key=lambda found: found.value)
        return cls(log_likelihood, box, maximize(log_likelihood, best.point, box), confidence)

    @np.errstate(all="ignore")
    def estimate(self, quantity: Objective) -> Estimate:
        """`quantity` at the maximum, with profile-likelihood bounds; infinite on an open side."""
        ends = []
        for side in (-1, 1):
            point, closed = self.extreme(quantity, side)
            ends.append(float(quantity(point[None])[0]) if closed else side * np.inf)
        return Estimate(float(quantity(self.maximum.point[None])[0]), *ends)

    @np.errstate(all="ignore")
    def extreme(self, quantity: Objective, side: int) -> tuple[Floats, bool]:
        """The point of the region where `quantity` is lowest (side -1) or highest (side 1).

        Also says whether the likelihood closes the region there.
        """
        found = [
            self._walk(quantity, side, start) for start in (self.maximum.point, *self.outposts)
        ]
        if len(found) == 1:
            return found[0]
        reached = side * quantity(np.array([point for point, _ in found]))
        return found[int(np.where(np.isnan(reached), -np.inf, reached).argmax())]

    def _walk(self, quantity: Objective, side: int, start: Floats) -> tuple[Floats, bool]:
        """Follow the profile from `start` to the edge of the region.

        A spring pulls the quantity toward a target. Wherever that settles is a point of the
        profile, so only the target has to be searched for, and no model needs reparameterising.
        """
        peak, z = self.maximum, self.confidence.z
        centre, slope, _ = derivatives(quantity, start)
        if not np.isfinite(slope).all():
            return start, False
        error = float(np.clip(np.sqrt(slope @ peak.covariance @ slope), 1e-9, 1.0))
        inside, outside = _ProfilePoint(0.0, 0.0, start), None
        distance = z * error
        for attempt in range(_MAX_PULLS):
            stiffness = _STIFFNESS / max(error, inside.distance / 4) ** 2
            point = self._pull(quantity, centre + side * distance, stiffness, inside.point)
            drop = peak.value - float(self.log_likelihood(point[None])[0])
            root = float(np.sqrt(2 * max(drop, 0.0)))
            if abs(root - z) < _ROOT_TOLERANCE:
                return point, True
            if root < z:
                inside = _ProfilePoint(distance, root, point)
            else:
                outside = _ProfilePoint(distance, root, point)
            if outside is None:
                if distance > _FARTHEST:
                    break
                # Aim a little past the edge, and further past it with each miss.
                distance *= min(3.0, (z / max(root, 1e-9)) ** (1.05 + attempt))
            else:
                share = 0.5
                if attempt < _INTERPOLATED_PULLS and np.isfinite(outside.root):
                    share = (z - inside.root) / (outside.root - inside.root)
                bracket = outside.distance - inside.distance
                distance = inside.distance + share * bracket
                if bracket < 1e-5 * distance:
                    break
        return (inside.point, False) if outside is None else (outside.point, True)

    def _pull(self, quantity: Objective, target: float, stiffness: float, start: Floats) -> Floats:
        def pulled(points: Floats) -> Floats:
            return self.log_likelihood(points) - stiffness / 2 * (quantity(points) - target) ** 2

        return maximize(pulled, start, self.box, tolerance=1e-6).point

    @np.errstate(all="ignore")
    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Points of shape (count, k) drawn in proportion to the likelihood.

        A heavy-tailed approximation proposes them, and importance resampling corrects it.
        """
        variances, axes = np.linalg.eigh(self.maximum.covariance)
        size, proposals = variances.size, _PROPOSALS_PER_DRAW * count
        shrink = np.sqrt(rng.chisquare(_PROPOSAL_DEGREES, (proposals, 1)) / _PROPOSAL_DEGREES)
        standard = rng.standard_normal((proposals, size)) / shrink
        # With the maximum itself among them, at least one proposal lies in the box.
        standard[0] = 0
        deviations = np.sqrt(np.clip(variances, 0, _MAX_PROPOSAL_VARIANCE))
        points = self.maximum.point + (standard * deviations) @ axes.T
        legal = (self.box.clip(points) == points).all(axis=1)
        points, standard = points[legal], standard[legal]
        radius = (standard**2).sum(axis=1) / _PROPOSAL_DEGREES
        log_weight = self.log_likelihood(points) + (_PROPOSAL_DEGREES + size) / 2 * np.log1p(radius)
        weight = np.nan_to_num(np.exp(log_weight - np.nanmax(log_weight)))
        chosen: Floats = points[rng.choice(len(points), count, p=weight / weight.sum())]
        return chosen
