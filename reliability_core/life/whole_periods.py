"""Ages that were recorded in whole periods, which are intervals and not moments."""

from dataclasses import replace

import numpy as np

from reliability_core.checks import require_positive
from reliability_core.life.data import LifeData

_MIN_FAILURES = 5
_MIN_AGES = 2


def whole_period(data: LifeData) -> float | None:
    """The period of which every exact failure age is a multiple, if failures crowd on those ages.

    >>> whole_period(LifeData.from_times([30, 60, 90], count=[4, 9, 7]))
    30.0
    """
    failed = data.failed & (data.count > 0)
    ages = np.unique(data.lower[failed])
    if (data.upper > data.lower)[failed].any() or ages.size < _MIN_AGES:
        return None
    if data.failures < max(_MIN_FAILURES, 2 * ages.size) or (ages % 1).any() or ages[-1] > 2**53:
        return None
    return float(np.gcd.reduce(ages.astype(np.int64)))


def as_intervals(data: LifeData, period: float) -> LifeData:
    """Each exact failure as having come within the period that ends at its age."""
    require_positive(period=period)
    is_exact = data.upper == data.lower
    lower = np.where(is_exact, np.maximum(data.lower - period, data.entry), data.lower)
    return replace(data, lower=lower)
