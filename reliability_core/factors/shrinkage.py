"""Empirical Bayes for many ratios: most are alike, and a few may be far out."""

import numpy as np
from scipy import special

from reliability_core.estimate import Band
from reliability_core.units import Floats

# The steps are finest near a ratio of 1, where most of the prior lies.
_LOG_RATIOS = 0.25 * np.sinh(np.linspace(-4, 4, 321))
_WIDTHS = np.gradient(_LOG_RATIOS)
_USUAL_SDS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0, 1.5)
_OUTLIER_SHARES = (0.001, 0.01, 0.05, 0.2)
_OUTLIER_SD = 1.5


def shrunk_ratios(observed: Floats, expected: Floats) -> Band:
    """Posterior medians and 95% bounds of each Poisson ratio of observed to expected.

    The prior of a log ratio is a narrow normal with a small share of a wide one, so that one very
    bad level among a thousand is not pulled in with the rest. Width and share are averaged over a
    grid, by how well each explains all levels.
    """
    likelihood = np.outer(observed, _LOG_RATIOS) - np.outer(expected, np.exp(_LOG_RATIOS))
    likelihood = np.exp(likelihood - likelihood.max(axis=1, keepdims=True))
    priors = np.array(
        [
            (1 - share) * _normal(sd) + share * _normal(_OUTLIER_SD)
            for sd in _USUAL_SDS
            for share in _OUTLIER_SHARES
        ]
    )
    evidence = likelihood @ priors.T
    weights = special.softmax(np.log(evidence).sum(axis=0))
    posterior = likelihood * ((weights / evidence) @ priors)
    below = np.cumsum(posterior, axis=1) - posterior / 2
    quantiles = np.exp([np.interp([0.5, 0.025, 0.975], each, _LOG_RATIOS) for each in below])
    return Band(*quantiles.T)


def _normal(sd: float) -> Floats:
    masses = _WIDTHS * np.exp(-0.5 * (_LOG_RATIOS / sd) ** 2)
    return np.asarray(masses / masses.sum())
