"""The Weibull likelihood of exact and right-censored data, reduced to one dimension.

Given the shape, the best scale has a closed form. What remains is concave in the shape, with or
without truncation, so there is one root to find, and the confidence region's outline is explicit.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import special
from scipy.optimize import brentq

from reliability_core.estimate import TWO_SIDED_95, Band, Confidence, Estimate
from reliability_core.life.distributions import Weibull, quietly
from reliability_core.life.terms import Terms
from reliability_core.units import Floats, Numbers

# Below this shape the scale leaves the range of floating point.
MIN_SHAPE = 0.02
MAX_SHAPE = 1e7


class WeibullProfile:
    """The profile likelihood of the shape, and the Region that follows from it."""

    def __init__(self, terms: Terms, confidence: Confidence = TWO_SIDED_95) -> None:
        self._drop = confidence.drop
        self._oldest = terms.oldest
        self._failures = terms.failures
        self._failure_logs = float(np.log(terms.failure_ages / self._oldest) @ terms.failure_counts)
        self._logs = np.log(terms.condensed.net_ages / self._oldest)
        self._counts = terms.condensed.net_counts

    @cached_property
    @quietly
    def shape(self) -> float:
        """The best shape; MIN_SHAPE or MAX_SHAPE where the likelihood rises toward an edge."""

        def score(shape: float) -> float:
            weights = self._counts * np.exp(shape * (self._logs - self._logs.max()))
            mean_log = weights @ self._logs / weights.sum()
            return float(1 / shape + self._failure_logs / self._failures - mean_log)

        return _root(score, 1.0, 4.0 if score(1.0) > 0 else 0.25)

    @cached_property
    def shape_estimate(self) -> Estimate:
        """The shape with its bounds."""
        lower, upper = self._shape_range(self._drop)
        return Estimate(
            self.shape, lower if lower > MIN_SHAPE else 0.0, upper if upper < MAX_SHAPE else np.inf
        )

    @cached_property
    def best(self) -> Weibull:
        scale = self._scale(self.shape, np.log(self._failures) - self._log_exposure(self.shape))
        return Weibull(self.shape, float(scale))

    @quietly
    def estimate(self, quantity: Callable[[Weibull], Floats | float]) -> Estimate:
        values = np.asarray(quantity(self._outline))
        # As the shape of truncated data goes to zero, so does every age of the distribution.
        lower = float(values.min()) if self.shape_estimate.lower > 0 else 0.0
        return Estimate(float(quantity(self.best)), lower, float(values.max()))

    def band(self, curve: Callable[[Weibull, Floats], Floats], ages: Floats) -> Band:
        curves = curve(self._outline, ages)
        return Band(curve(self.best, ages), curves.min(axis=0), curves.max(axis=0))

    def draws(self, count: int, rng: np.random.Generator) -> Weibull:
        grid = np.linspace(*self._shape_range(8.0), 100)
        weight = np.cumsum(np.exp(self._profile(grid) - self._profile(self.shape)))
        middles = (weight - np.diff(weight, prepend=0) / 2) / weight[-1]
        shapes = np.interp((np.arange(count) + 0.5) / count, middles, grid)
        shapes = rng.permutation(shapes)
        log_rates = np.log(rng.gamma(self._failures, size=count)) - self._log_exposure(shapes)
        return Weibull(shapes[:, None], self._scale(shapes, log_rates)[:, None])

    @cached_property
    def _outline(self) -> Weibull:
        """Points around the confidence region, dense enough to give any bound to five digits."""
        lower, upper = np.log(self._shape_range(self._drop))
        shapes = np.exp(lower + (upper - lower) * (1 - np.cos(np.linspace(0, np.pi, 400))) / 2)
        slack = np.maximum(self._profile(shapes) - self._profile(self.shape) + self._drop, 0)
        # A rate r times the best costs failures * (r - 1 - log r), which Lambert's W inverts.
        argument = -np.exp(-1 - np.maximum(slack / self._failures, 1e-15))
        ratios = [-special.lambertw(argument, branch).real for branch in (0, -1)]
        log_rates = np.log(self._failures * np.array(ratios)) - self._log_exposure(shapes)
        return Weibull(np.tile(shapes, 2)[:, None], self._scale(shapes, log_rates).reshape(-1, 1))

    def _shape_range(self, drop: float) -> tuple[float, float]:
        floor = self._profile(self.shape) - drop

        def excess(shape: float) -> float:
            return float(self._profile(shape) - floor)

        return _root(excess, self.shape, 0.5), _root(excess, self.shape, 2.0)

    @quietly
    def _log_exposure(self, shape: Numbers) -> Floats:
        """log of the sum of exit ** shape - entry ** shape, with ages as shares of the oldest."""
        top = self._logs.max()
        total = np.exp(np.multiply.outer(shape, self._logs - top)) @ self._counts
        return np.asarray(shape * top + np.log(total))

    def _profile(self, shape: Numbers) -> Floats:
        spread = np.log(shape) - self._log_exposure(shape)
        return np.asarray(self._failures * spread + shape * self._failure_logs)

    def _scale(self, shape: Numbers, log_rate: Floats) -> Floats:
        return np.asarray(np.exp(np.clip(np.log(self._oldest) - log_rate / shape, -700, 700)))


def _root(function: Callable[[float], float], start: float, factor: float) -> float:
    """The first root met by stepping from `start` by `factor`, or the edge if there is none."""
    positive = function(start) > 0
    while True:
        end = min(max(start * factor, MIN_SHAPE), MAX_SHAPE)
        if end == start:
            return end
        if (function(end) > 0) != positive:
            return float(brentq(function, start, end, xtol=1e-14, rtol=1e-11))
        start = end
