"""A prior for each component's rate, learnt from the other components of the fleet."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability_core.checks import require_non_negative, require_positive
from reliability_core.fleet.bayes import RateBelief

# Rates across components are gamma. Its shape has a weak lognormal prior around 1.5, so that a
# few components that happen to agree are not taken to be identical.
_SHAPES = np.geomspace(0.15, 40, 24)[:, None]
_LOG_SHAPE_PRIOR = -(np.log(_SHAPES / 1.5) ** 2) / 2
_LOG_MEAN_OFFSETS = np.linspace(-5, 7, 121)

# A table that inverts the variance of a gamma's logarithm, which is trigamma(shape).
_LOOKUP_SHAPES = np.geomspace(1e3, 0.05, 400)
_LOOKUP_LOG_VARIANCES = np.log(special.polygamma(1, _LOOKUP_SHAPES))


def fleet_priors(failures: ArrayLike, exposure_hours: ArrayLike) -> list[RateBelief | None]:
    """For each component, what the others say about the rate of a component not yet seen.

    Leaving each one out keeps its data from counting twice. The doubt about the fleet's mean and
    spread is integrated in. The prior is None where the others have no failure at all.
    """
    require_non_negative(failures=failures)
    require_positive(exposure_hours=exposure_hours)
    counts, hours = np.asarray(failures, dtype=float), np.asarray(exposure_hours, dtype=float)
    if not counts.sum():
        return [None] * counts.size
    log_means = np.log(counts.sum() / hours.sum()) + _LOG_MEAN_OFFSETS
    each, expected = counts[:, None, None], hours[:, None, None] * np.exp(log_means)
    # Negative binomial, of shape (components, shapes, means).
    log_likelihood = (
        special.gammaln(each + _SHAPES)
        - special.gammaln(_SHAPES)
        + each * np.log(expected / _SHAPES)
        - (each + _SHAPES) * np.log1p(expected / _SHAPES)
    )
    others = log_likelihood.sum(axis=0) - log_likelihood + _LOG_SHAPE_PRIOR
    weight = special.softmax(others, axis=(1, 2))

    # Match one gamma to the mean and variance of the log rate.
    centres = log_means + special.digamma(_SHAPES) - np.log(_SHAPES)
    mean = (weight * centres).sum(axis=(1, 2))
    variance = (weight * (centres**2 + special.polygamma(1, _SHAPES))).sum(axis=(1, 2)) - mean**2
    shapes = np.exp(np.interp(np.log(variance), _LOOKUP_LOG_VARIANCES, np.log(_LOOKUP_SHAPES)))
    exposures = np.exp(special.digamma(shapes) - mean)
    return [
        RateBelief(float(shape), float(exposure)) if own < counts.sum() else None
        for shape, exposure, own in zip(shapes, exposures, counts, strict=True)
    ]
