"""A log-likelihood around its maximum: profile bounds on any quantity, and random draws."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reliability_core.estimate import TWO_SIDED_95, Confidence, Estimate
from reliability_core.inference.maximize import Box, Maximum, Objective, maximize
from reliability_core.inference.profile import Profile
from reliability_core.units import Floats

# Draws are proposed from Student's t with these degrees of freedom.
_PROPOSAL_DEGREES = 4
_PROPOSALS_PER_DRAW = 10
_MAX_PROPOSAL_VARIANCE = 25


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
        profile = Profile(self.log_likelihood, self.box, self.maximum, quantity, side)
        found = [
            profile.walk_to_bound(start, self.confidence.z)
            for start in (self.maximum.point, *self.outposts)
        ]
        if len(found) == 1:
            return found[0]
        reached = side * quantity(np.array([point for point, _ in found]))
        return found[int(np.where(np.isnan(reached), -np.inf, reached).argmax())]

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
