"""The set of distributions that the data do not rule out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from reliability_core.estimate import TWO_SIDED_95, Band, Confidence, Estimate
from reliability_core.inference.maximize import Box, Objective
from reliability_core.inference.surface import Surface
from reliability_core.life.distributions import Distribution, quietly
from reliability_core.life.terms import Terms
from reliability_core.units import Floats

D = TypeVar("D", bound=Distribution, covariant=True)

_BAND_ANCHORS = 7


class Region(Protocol[D]):
    """A likelihood region. Quantities are positive, and take a batch of distributions."""

    @property
    def best(self) -> D:
        """The distribution of greatest likelihood."""

    def estimate(self, quantity: Callable[[D], Floats | float]) -> Estimate:
        """The quantity with its profile bounds."""

    def band(self, curve: Callable[[D, Floats], Floats], ages: Floats) -> Band:
        """The curve at `ages`, of shape (n,), with its pointwise profile bounds."""

    def draws(self, count: int, rng: np.random.Generator) -> D:
        """Distributions drawn by likelihood, as one whose parameters have shape (count, 1)."""


def likelihood_of(terms: Terms, build: Callable[[Floats], Distribution]) -> Objective:
    """The log-likelihood as a function of the parameters that `build` takes."""
    return lambda points: terms.log_likelihood(build(points.T[..., None]))


@dataclass(frozen=True)
class ProfileRegion(Generic[D]):
    """The region of any model. `build` turns parameters, along the first axis, into the model."""

    surface: Surface
    build: Callable[[Floats], D]

    @classmethod
    def climb(
        cls,
        terms: Terms,
        build: Callable[[Floats], D],
        box: Box,
        starts: Sequence[Sequence[float]],
        confidence: Confidence = TWO_SIDED_95,
    ) -> "ProfileRegion[D]":
        """Find the maximum from several starts."""
        objective = likelihood_of(terms.condensed, build)
        return cls(Surface.climb(objective, box, np.array(starts), confidence), build)

    @property
    def best(self) -> D:
        return self.build(self.surface.maximum.point)

    @quietly
    def estimate(self, quantity: Callable[[D], Floats | float]) -> Estimate:
        return self.surface.estimate(self._logarithm(quantity)).exp()

    @quietly
    def band(self, curve: Callable[[D, Floats], Floats], ages: Floats) -> Band:
        """Exact at up to seven ages. Between them it is the envelope of those extreme fits."""
        anchors = np.unique(ages[ages > 0])
        if anchors.size > _BAND_ANCHORS:
            anchors = np.quantile(anchors, np.linspace(0, 1, _BAND_ANCHORS) ** 1.5)
        points = [self.surface.maximum.point, *self.surface.outposts]
        for age in anchors[:, None]:
            at_age = self._logarithm(lambda model, age=age: curve(model, age))  # type: ignore[misc]
            points += [self.surface.extreme(at_age, side)[0] for side in (-1, 1)]
        curves = curve(self.build(np.array(points).T[..., None]), ages)
        return Band(curves[0], curves.min(axis=0), curves.max(axis=0))

    def draws(self, count: int, rng: np.random.Generator) -> D:
        return self.build(self.surface.draws(count, rng).T[..., None])

    def _logarithm(self, quantity: Callable[[D], Floats | float]) -> Objective:
        return lambda points: np.log(quantity(self.build(points.T[..., None]))).reshape(-1)
