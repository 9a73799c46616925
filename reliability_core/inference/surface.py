"""A log-likelihood around its maximum: profile bounds on any quantity, and random draws."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reliability_core.estimate import TWO_SIDED_95, Confidence, Estimate
from reliability_core.inference.maximize import Box, Maximum, Objective, derivatives, maximize
from reliability_core.units import Floats

# Beyond this distance a bound counts as absent. Quantities are logarithms or standardised.
_FARTHEST = 200.0
_PROPOSAL_DEGREES = 4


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
        inside, outside = (0.0, 0.0, start), None
        distance = z * error
        for attempt in range(40):
            stiffness = 20 / max(error, inside[0] / 4) ** 2
            point = self._pull(quantity, centre + side * distance, stiffness, inside[2])
            drop = peak.value - float(self.log_likelihood(point[None])[0])
            root = float(np.sqrt(2 * max(drop, 0.0)))
            if abs(root - z) < 2e-5:
                return point, True
            if root < z:
                inside = (distance, root, point)
            else:
                outside = (distance, root, point)
            if outside is None:
                if distance > _FARTHEST:
                    break
                reach = z / max(root, 1e-9)
                distance *= min(3.0, reach ** (1.05 + attempt))
            else:
                share = (z - inside[1]) / (outside[1] - inside[1])
                share = share if attempt < 8 and np.isfinite(outside[1]) else 0.5
                distance = inside[0] + share * (outside[0] - inside[0])
                if outside[0] - inside[0] < 1e-5 * distance:
                    break
        return (inside[2], False) if outside is None else (outside[2], True)

    def _pull(self, quantity: Objective, target: float, stiffness: float, start: Floats) -> Floats:
        def pulled(points: Floats) -> Floats:
            return self.log_likelihood(points) - stiffness / 2 * (quantity(points) - target) ** 2

        return maximize(pulled, start, self.box, tolerance=1e-6).point

    @np.errstate(all="ignore")
    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Points of shape (count, k) drawn in proportion to the likelihood.

        A heavy-tailed approximation proposes them, and importance resampling corrects it.
        """
        values, vectors = np.linalg.eigh(self.maximum.covariance)
        size, proposals = values.size, 10 * count
        shrink = np.sqrt(rng.chisquare(_PROPOSAL_DEGREES, (proposals, 1)) / _PROPOSAL_DEGREES)
        standard = rng.standard_normal((proposals, size)) / shrink
        standard[0] = 0
        points = self.maximum.point + (standard * np.sqrt(np.clip(values, 0, 25))) @ vectors.T
        legal = (self.box.clip(points) == points).all(axis=1)
        points, standard = points[legal], standard[legal]
        radius = (standard**2).sum(axis=1) / _PROPOSAL_DEGREES
        log_weight = self.log_likelihood(points) + (_PROPOSAL_DEGREES + size) / 2 * np.log1p(radius)
        weight = np.nan_to_num(np.exp(log_weight - np.nanmax(log_weight)))
        chosen: Floats = points[rng.choice(len(points), count, p=weight / weight.sum())]
        return chosen
