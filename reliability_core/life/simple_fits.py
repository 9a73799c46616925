"""The exponential and lognormal fits."""

from functools import partial

import numpy as np
from scipy import special

from reliability_core.estimate import Confidence, Estimate
from reliability_core.inference.maximize import Box
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Exponential, Lognormal
from reliability_core.life.fit import Fit
from reliability_core.life.obstacles import obstacle_in_data, obstacle_in_search
from reliability_core.life.region import ProfileRegion
from reliability_core.life.weibull import LEVEL_RANGE, level_for


def fit_exponential(data: LifeData, *, confidence: float | Confidence = 0.95) -> Fit[Exponential]:
    """Fit a constant failure rate. The parameter is `mttf`."""
    confidence = Confidence.of(confidence)
    result = partial(Fit[Exponential], "exponential", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, 1, has_shape=False):
        return result(*obstacle)
    pivot = terms.failure_age(0.5)
    region = ProfileRegion.climb(
        terms,
        lambda theta: Exponential(pivot * np.exp(-theta[0])),
        Box.of(LEVEL_RANGE),
        [(level_for(terms, pivot, 1.0, 1.0),)],
        confidence,
    )
    if obstacle := obstacle_in_search(region.surface):
        return result(*obstacle)
    estimators = {"mttf": lambda: region.estimate(Exponential.mean)}
    return result(region=region, estimators=estimators)


def fit_lognormal(data: LifeData, *, confidence: float | Confidence = 0.95) -> Fit[Lognormal]:
    """Fit a lognormal. The parameters are `mu` and `sigma`, of the logarithm of life."""
    confidence = Confidence.of(confidence)
    result = partial(Fit[Lognormal], "lognormal", data, confidence=confidence)
    terms = data.terms
    if obstacle := obstacle_in_data(terms, 2):
        return result(*obstacle)
    pivot = terms.failure_age(0.5)
    hazard = np.exp(np.clip(level_for(terms, pivot, 1.0, 1.0), -20, 2))
    score = float(special.ndtri(-np.expm1(-hazard)))
    spread = np.log(max(np.log(terms.oldest / terms.failure_age(0.1)), 1e-4))
    # The search runs over the normal score of the pivot age and log sigma, which barely correlate.
    region = ProfileRegion.climb(
        terms,
        lambda theta: Lognormal(np.log(pivot) - theta[0] * np.exp(theta[1]), np.exp(theta[1])),
        Box.of((-40, 40), (-16, 5)),
        [(score, 0.0), (score, spread)],
        confidence,
    )
    if obstacle := obstacle_in_search(region.surface):
        return result(*obstacle)

    def mu() -> Estimate:
        return region.surface.estimate(lambda points: np.asarray(region.build(points.T).mu))

    estimators = {"mu": mu, "sigma": lambda: region.estimate(lambda model: model.sigma)}
    return result(region=region, estimators=estimators)
