"""The three-parameter Weibull: no unit fails before a threshold age.

As the threshold nears an exactly known first failure, a shape below 1 makes the likelihood grow
without end. The estimate is therefore a local maximum short of that age, and there may be none.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from reliability_core.checks import require_positive
from reliability_core.estimate import Confidence, Estimate, Status
from reliability_core.inference.maximize import Box, Maximum, Objective, maximize
from reliability_core.inference.surface import Surface
from reliability_core.life.condense import condense
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution, Weibull, as_floats, quietly
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.region import ProfileRegion, likelihood_of
from reliability_core.life.terms import Terms
from reliability_core.life.weibull import LEVEL_RANGE, fit_weibull
from reliability_core.units import Floats, Numbers

# The gap from the threshold to the first failure, as a share of that failure's age.
_LOG_GAPS = np.append(np.arange(0, -8, -0.25), np.arange(-8, -17, -1.0))
_SHAPES = (0.05, 1e7)

_NO_THRESHOLD = "the likelihood is highest with no failure-free period; use weibull"
_NO_MAXIMUM = (
    "the likelihood keeps rising as the threshold nears the first failure, so it has no "
    "maximum; use weibull"
)
_SHAPE_HELD = (
    "the data allow a shape of 1 or less, where the likelihood has no maximum; the other bounds "
    "take the shape to be at least 1"
)


@dataclass(frozen=True)
class Weibull3(Distribution):
    """H(age) = ((age - threshold) / scale) ** shape, and 0 before the threshold."""

    shape: Numbers
    scale: Numbers
    threshold: Numbers

    def __post_init__(self) -> None:
        require_positive(shape=self.shape, scale=self.scale)

    @property
    def _after_threshold(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        since = np.maximum(as_floats(age) - self.threshold, 0)
        return self._after_threshold.cumulative_hazard(since)

    def log_hazard(self, age: ArrayLike) -> Floats:
        since = as_floats(age) - self.threshold
        return as_floats(np.where(since < 0, -np.inf, self._after_threshold.log_hazard(since)))

    def quantile(self, fraction: ArrayLike) -> Floats:
        return self.threshold + self._after_threshold.quantile(fraction)

    def mean(self) -> Floats:
        return self.threshold + self._after_threshold.mean()


@quietly
def fit_weibull3(data: LifeData, *, confidence: float | Confidence = 0.95) -> Fit[Weibull3]:
    """Fit `shape`, `scale` and a `threshold` between age zero and the first failure.

    The scale counts from the threshold, so 63.2% of the units fail by their sum.
    """
    confidence = Confidence.of(confidence)
    result = partial(Fit[Weibull3], "weibull3", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, 3):
        return result(*obstacle)
    if data.count[data.upper == 0].any():
        reason = "a unit failed at age zero, so there is no failure-free period; use weibull"
        return result(Status.NO_FINITE_MAXIMUM, reason)
    first = float(np.append(terms.failure_ages, terms.interval_upper).min())
    first_is_exact = first in terms.failure_ages
    median = terms.failure_age(0.5)
    pivot = median if median > first else (first + terms.oldest) / 2

    def build(theta: Floats) -> Weibull3:
        """From the logarithms of H(pivot), the shape and the gap, which barely correlate."""
        shape, threshold = np.exp(theta[1]), -first * np.expm1(theta[2])
        log_scale = np.log(np.maximum(pivot - threshold, 1e-300)) - theta[0] / shape
        return Weibull3(shape, np.exp(np.clip(log_scale, -700, 700)), threshold)

    objective = likelihood_of(_condensed_beyond(terms, first), build)
    log_shapes = np.log(1.0 if first_is_exact else _SHAPES[0]), np.log(_SHAPES[1])
    box = Box.of(LEVEL_RANGE, log_shapes, (_LOG_GAPS[-1], 0.0))
    plain = fit_weibull(data).distribution or Weibull(1.0, pivot)
    start = np.log([float(plain.cumulative_hazard(pivot)), float(plain.shape), 1.0])
    peaks = _local_maxima(objective, box, start)
    # A shape held at 1 marks the slope that leads up to the first failure.
    peaks = [peak for peak in peaks if (peak.point > box.lower).all()]
    if not peaks:
        return result(Status.NO_FINITE_MAXIMUM, _NO_MAXIMUM)
    surface = Surface(objective, box, max(peaks, key=lambda peak: peak.value), confidence)
    if surface.maximum.point[2] == 0:
        return result(Status.NO_FINITE_MAXIMUM, _NO_THRESHOLD)
    if obstacle := obstacle_in_search(surface):
        return result(*obstacle)

    # Below the best threshold the hazard is zero, so its bounds must be sought from these ends.
    latest, earliest = (surface.extreme(lambda points: points[:, 2], side)[0] for side in (-1, 1))
    region = ProfileRegion(replace(surface, outposts=(earliest, latest)), build)
    shape = region.estimate(lambda model: model.shape)
    lowest, highest = (float(build(point).threshold) for point in (earliest, latest))
    if latest[2] == box.lower[2]:
        highest = first
    # A gap of the whole first age gives a threshold of minus zero.
    threshold = Estimate(float(region.best.threshold), abs(lowest), highest)
    estimators = {
        "shape": lambda: shape,
        "scale": lambda: region.estimate(lambda model: model.scale),
        "threshold": lambda: threshold,
    }
    caution = _SHAPE_HELD if first_is_exact and shape.lower <= 1 else None
    return result(Status.OK, caution, region, estimators)


def _local_maxima(objective: Objective, box: Box, start: Floats) -> list[Maximum]:
    """Trace the profile of the gap, and climb each of its humps."""
    point, points, values = start, [], []
    for log_gap in _LOG_GAPS:
        held = Box(np.append(box.lower[:2], log_gap), np.append(box.upper[:2], log_gap))
        found = maximize(objective, point, held, tolerance=1e-5)
        point = found.point
        points.append(point)
        values.append(found.value)
    profile = np.array([-np.inf, *values, -np.inf])
    humps = np.flatnonzero((profile[1:-1] >= profile[:-2]) & (profile[1:-1] > profile[2:]))
    return [maximize(objective, points[hump], box) for hump in humps]


def _condensed_beyond(terms: Terms, first: float) -> Terms:
    """Whatever the threshold, the likelihood is smooth in the log of the age beyond `first`."""

    def shorten(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
        late = ages > first
        beyond, weights = condense(ages[late] - first, counts[late])
        return np.append(ages[~late], first + beyond), np.append(counts[~late], weights)

    return terms.shortened(shorten)
