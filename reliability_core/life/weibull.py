"""The Weibull fit, and what its shape says about ageing."""

from enum import StrEnum
from functools import partial

import numpy as np

from reliability_core.estimate import Confidence, Estimate, Status
from reliability_core.inference.maximize import Box
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Weibull
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.region import ProfileRegion
from reliability_core.life.terms import Terms
from reliability_core.life.weibull_profile import MAX_SHAPE, MIN_SHAPE, WeibullProfile
from reliability_core.units import Floats, Numbers

# A level is the log of hazard × age at a pivot age; see `weibull_through`.
LEVEL_RANGE = (-60.0, 30.0)


class Phase(StrEnum):
    """Where the shape's interval lies: below 1, around it or above it."""

    INFANT_MORTALITY = "infant_mortality"
    CONSTANT_NOT_REJECTED = "constant_not_rejected"
    WEAR_OUT = "wear_out"


class WeibullFit(Fit[Weibull]):
    """A Weibull fit."""

    @property
    def shape(self) -> Estimate | None:
        """Below 1 the failure rate falls with age, and above 1 it rises."""
        return self.parameters.get("shape")

    @property
    def scale(self) -> Estimate | None:
        """The age by which 63.2% of the units fail."""
        return self.parameters.get("scale")

    @property
    def mean(self) -> Estimate | None:
        """The mean life."""
        return None if self.region is None else self.region.estimate(Weibull.mean)

    @property
    def phase(self) -> Phase | None:
        """Decided by the shape's interval, never by its point value."""
        if self.shape is None:
            return None
        if self.shape.lower > 1:
            return Phase.WEAR_OUT
        return Phase.INFANT_MORTALITY if self.shape.upper < 1 else Phase.CONSTANT_NOT_REJECTED


def fit_weibull(
    data: LifeData, *, min_failures: int = 2, confidence: float | Confidence = 0.95
) -> WeibullFit:
    """Fit a Weibull by maximum likelihood, with profile-likelihood bounds.

    >>> data = LifeData.from_times([1, 2, 3, 4, 5, 6], [1] * 5 + [0], count=[1] * 5 + [100])
    >>> fit = fit_weibull(data)
    >>> round(fit.shape.value, 4), round(fit.scale.value, 2), str(fit.phase)
    (1.2155, 71.83, 'constant_not_rejected')
    """
    confidence = Confidence.of(confidence)
    result = partial(WeibullFit, "weibull", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, max(min_failures, 1)):
        return result(*obstacle)
    if terms.interval_counts.size:
        return _fit_intervals(data, confidence)
    profile = WeibullProfile(terms, confidence)
    if profile.shape >= MAX_SHAPE:
        return result(Status.NO_FINITE_MAXIMUM, "the failures all but share the oldest age")
    if profile.shape <= MIN_SHAPE or not 1e-300 < profile.best.scale < 1e300:
        reason = "the failure rate falls with age faster than any Weibull's can"
        return result(Status.NO_FINITE_MAXIMUM, reason)
    estimators = {
        "shape": lambda: profile.shape_estimate,
        "scale": lambda: profile.estimate(lambda model: model.scale),
    }
    return result(region=profile, estimators=estimators)


def _fit_intervals(data: LifeData, confidence: Confidence) -> WeibullFit:
    result = partial(WeibullFit, "weibull", data, confidence=confidence)
    terms = data.terms
    pivot = terms.failure_age(0.5)
    region = ProfileRegion.climb(
        terms,
        lambda theta: weibull_through(pivot, theta[0], theta[1]),
        Box.of(LEVEL_RANGE, (MIN_SHAPE, 1e4)),
        [(level_for(terms, pivot, shape, 1.0), shape) for shape in (0.3, 1.0, 3.0)],
        confidence,
    )
    if obstacle := obstacle_in_search(region.surface):
        return result(*obstacle)
    estimators = {
        "shape": lambda: region.estimate(lambda model: model.shape),
        "scale": lambda: region.estimate(lambda model: model.scale),
    }
    return result(region=region, estimators=estimators)


def weibull_through(pivot: float, level: Numbers, shape: Numbers) -> Weibull:
    """The Weibull whose hazard at the age `pivot` is exp(level) / pivot.

    Its log hazard is linear in (level, shape), which makes them good parameters for a search.
    """
    log_scale: Floats = np.log(pivot) - (level - np.log(shape)) / shape
    return Weibull(shape, np.exp(np.minimum(np.maximum(log_scale, -700), 700)))


def level_for(terms: Terms, pivot: float, shape: float, share: float) -> float:
    """The level at which a Weibull of this shape explains `share` of the failures."""
    expected = terms.condensed.expected_failures(weibull_through(pivot, 0.0, shape))
    return float(np.log(share * terms.failures) - np.log(np.clip(expected, 1e-300, 1e300)))
