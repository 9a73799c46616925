"""Observed against expected failures by age, so that a poor fit is called poor."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.life.distributions import Distribution, quietly
from reliability_core.life.terms import Terms
from reliability_core.units import Floats

_MIN_EXPECTED = 5
_MAX_BINS = 10
_POOR_BELOW = 0.01


@dataclass(frozen=True)
class Goodness:
    """Failures in the age bins (edges[i], edges[i + 1]], and Pearson's test of them.

    `p_value` is None where the failures fill too few bins for a test.
    """

    edges: Floats
    observed: Floats
    expected: Floats
    p_value: float | None

    @property
    def verdict(self) -> str:
        """ "poor" below p = 0.01, else "adequate", or "untested"."""
        if self.p_value is None:
            return "untested"
        return "poor" if self.p_value < _POOR_BELOW else "adequate"


@quietly
def check_fit(terms: Terms, distribution: Distribution, parameters: int) -> Goodness:
    """Compare failures with the hazard that the units met, in bins of about equal expectation."""
    ages, at_risk, observed = terms.risk_table()
    expected = at_risk * np.diff(distribution.cumulative_hazard(ages), prepend=0)

    # A unit that failed within an interval met this much hazard there, on average.
    within = np.maximum(terms.interval_hazard(distribution), 1e-9)
    ends = np.searchsorted(ages, terms.interval_upper)
    np.add.at(expected, ends, terms.interval_counts * (1 - within / np.expm1(within)))
    np.add.at(observed, ends, terms.interval_counts)
    straddling = np.zeros(ages.size + 1)
    np.add.at(straddling, np.searchsorted(ages, terms.interval_lower, side="right"), 1)
    np.add.at(straddling, ends, -1)
    may_cut = np.flatnonzero(np.cumsum(straddling)[:-1] == 0)

    total = np.cumsum(np.nan_to_num(expected))
    least = max(_MIN_EXPECTED, total[-1] / (_MAX_BINS + 0.5))
    cuts: list[int] = []
    while True:
        reached = np.searchsorted(total[may_cut], (total[cuts[-1]] if cuts else 0) + least)
        if reached == may_cut.size or total[-1] - total[may_cut[reached]] < least * 0.8:
            break
        cuts.append(int(may_cut[reached]))
    cuts.append(ages.size - 1)
    expected = np.diff(total[cuts], prepend=0)
    observed = np.diff(np.cumsum(observed)[cuts], prepend=0)
    freedom = len(cuts) - parameters
    statistic = ((observed - expected) ** 2 / expected).sum()
    p_value = float(special.chdtrc(freedom, statistic)) if freedom > 0 else None
    return Goodness(np.append(terms.youngest, ages[cuts]), observed, expected, p_value)
