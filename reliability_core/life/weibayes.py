"""Weibayes: the scale of a Weibull whose shape is known from experience (Abernethy)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.checks import require_fraction, require_positive
from reliability_core.estimate import Status
from reliability_core.life.data import LifeData, has_intervals
from reliability_core.life.distributions import Weibull


@dataclass(frozen=True)
class WeibayesFit:
    """With no failures there is no estimate, but `lower_bound` still holds.

    Attributes:
        distribution: The best estimate.
        lower_bound: The Weibull whose every age is a one-sided lower bound at `confidence`.
    """

    status: Status
    reason: str | None
    confidence: float
    distribution: Weibull | None
    lower_bound: Weibull | None


def fit_weibayes(data: LifeData, shape: float, confidence: float = 0.95) -> WeibayesFit:
    """Bound life from few failures or none. Late entry is allowed; interval data are not.

    >>> survivors = LifeData.from_times([1000], failed=[0], count=[50])
    >>> round(fit_weibayes(survivors, shape=2).lower_bound.scale)
    4085
    """
    require_positive(shape=shape)
    require_fraction(confidence=confidence)
    if has_intervals(data):
        raise ValueError("Weibayes needs exact failure ages, not intervals")
    terms = data.terms
    oldest = float(terms.net_ages.max(initial=0))
    exposure = float((terms.net_ages / oldest) ** shape @ terms.net_counts) if oldest else 0.0
    if exposure <= 0:
        reason = "no unit is known to have worked for any time"
        return WeibayesFit(Status.NO_FINITE_MAXIMUM, reason, confidence, None, None)

    def explaining(failures: float) -> Weibull:
        log_scale = np.log(oldest) + np.log(exposure / failures) / shape
        return Weibull(shape, float(np.exp(np.clip(log_scale, -700, 700))))

    bound = explaining(special.gammaincinv(data.failures + 1, confidence))
    if not data.failures:
        reason = "no failures, so life has a lower bound and no estimate"
        return WeibayesFit(Status.TOO_FEW_FAILURES, reason, confidence, None, bound)
    return WeibayesFit(Status.OK, None, confidence, explaining(data.failures), bound)
