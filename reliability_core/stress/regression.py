"""The likelihood of groups of units whose log life is linear in the rows of a design."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.estimate import TWO_SIDED_95, Band, Confidence, Estimate
from reliability_core.inference.maximize import Box
from reliability_core.inference.surface import Surface
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import (
    Distribution,
    Exponential,
    Lognormal,
    Weibull,
    quietly,
)
from reliability_core.life.region import ProfileRegion
from reliability_core.life.terms import Terms
from reliability_core.units import Floats, Numbers

MODELS = ("weibull", "lognormal", "exponential")


@dataclass(frozen=True)
class LifeRegression:
    """Parameters are (level, a slope for each column of the design, 1 / sigma).

    The exponential lacks the last, which is 1. In these parameters the likelihood is concave, so
    one start is enough.
    """

    model: str
    log_pivot: float
    surface: Surface

    @classmethod
    def climb(
        cls,
        model: str,
        groups: Sequence[LifeData],
        design: Floats,
        confidence: Confidence = TWO_SIDED_95,
    ) -> "LifeRegression":
        """Find the maximum. `design` has shape (groups, columns)."""
        terms = Terms.stack([group.terms.condensed for group in groups])
        log_pivot = float(np.mean([np.log(group.terms.oldest or 1.0) for group in groups]))

        def log_likelihood(points: Floats) -> Floats:
            steepness = _steepness(model, points)[:, None]
            location = log_pivot - _linear(points, design.T) / steepness
            life = _life(model, location[..., None], steepness[..., None])
            return np.asarray(terms.log_likelihood(life).sum(axis=1))

        ranges = [(-300.0, 300.0)] * (design.shape[1] + 1)
        start = [0.0] * len(ranges)
        if model != "exponential":
            ranges.append((0.02, 1e3))
            start.append(1.0)
        surface = Surface.climb(log_likelihood, Box.of(*ranges), [np.array(start)], confidence)
        return cls(model, log_pivot, surface)

    def region_at(self, row: Floats) -> ProfileRegion[Distribution]:
        """The lives that the data allow at one row of the design."""

        def build(theta: Floats) -> Distribution:
            points = theta.reshape(len(theta), -1).T
            steepness = _steepness(self.model, points)
            location = self.log_pivot - _linear(points, row[:, None])[:, 0] / steepness
            shape = theta.shape[1:]
            return _life(self.model, location.reshape(shape)[()], steepness.reshape(shape)[()])

        return ProfileRegion(self.surface, build)

    def log_life_ratio(self, step: Floats) -> Estimate:
        """How much log life grows over a step between two rows of the design."""
        length = float(np.linalg.norm(step))
        if length == 0:
            return Estimate(0.0, 0.0, 0.0)
        direction = step / length
        found = self.surface.estimate(
            lambda points: (
                -points[:, 1 : step.size + 1] @ direction / _steepness(self.model, points)
            )
        )
        return Estimate(found.value * length, found.lower * length, found.upper * length)

    @quietly
    def survival(self, row: Floats, ages: Floats) -> Band:
        """R at each of `ages`, of shape (n,), at one row of the design."""

        def standard_score(age: float) -> Estimate:
            """This is linear in the parameters, and stays finite however close R comes to 1."""
            if age == 0:
                return Estimate(-np.inf, -np.inf, -np.inf)
            return self.surface.estimate(
                lambda points: (
                    _steepness(self.model, points) * (np.log(age) - self.log_pivot)
                    + _linear(points, row[:, None])[:, 0]
                )
            )

        found = [standard_score(age) for age in ages]
        scores = np.array([(each.value, each.upper, each.lower) for each in found]).reshape(-1, 3).T
        if self.model == "lognormal":
            return Band(*special.ndtr(-scores))
        return Band(*np.exp(-np.exp(scores)))


def _linear(points: Floats, rows: Floats) -> Floats:
    """Level plus slopes, of shape (points, n), for rows of the design laid out as (columns, n)."""
    return points[:, :1] + points[:, 1 : len(rows) + 1] @ rows


def _steepness(model: str, points: Floats) -> Floats:
    """1 / sigma, which is a Weibull's shape."""
    return np.ones(len(points)) if model == "exponential" else points[:, -1]


def _life(model: str, location: Numbers, steepness: Numbers) -> Distribution:
    """`location` is the log scale, or a lognormal's log median."""
    if model == "lognormal":
        return Lognormal(location, 1 / steepness)
    scale = np.exp(np.clip(location, -700, 700))
    return Exponential(scale) if model == "exponential" else Weibull(steepness, scale)
