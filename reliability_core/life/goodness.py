"""Observed against expected failures by age, so that a poor fit is called poor."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.life.distributions import Distribution, quietly
from reliability_core.life.terms import Terms
from reliability_core.units import Floats, Ints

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
        """One of "poor" (below p = 0.01), "adequate" and "untested"."""
        if self.p_value is None:
            return "untested"
        return "poor" if self.p_value < _POOR_BELOW else "adequate"


@quietly
def check_fit(terms: Terms, distribution: Distribution, parameters: int) -> Goodness:
    """Compare failures with the hazard that the units met, in bins of about equal expectation."""
    ages, observed, expected = _failures_by_age(terms, distribution)
    expected_so_far = np.cumsum(np.nan_to_num(expected))
    ends = _ends_of_bins(expected_so_far, _outside_intervals(terms, ages))
    expected = np.diff(expected_so_far[ends], prepend=0)
    observed = np.diff(np.cumsum(observed)[ends], prepend=0)
    freedom = len(ends) - parameters
    statistic = ((observed - expected) ** 2 / expected).sum()
    p_value = float(special.chdtrc(freedom, statistic)) if freedom > 0 else None
    return Goodness(np.append(terms.youngest, ages[ends]), observed, expected, p_value)


def _failures_by_age(terms: Terms, distribution: Distribution) -> tuple[Floats, Floats, Floats]:
    """Rising ages, and the failures observed and expected since the age before each."""
    ages, at_risk, observed = terms.risk_table()
    expected = at_risk * np.diff(distribution.cumulative_hazard(ages), prepend=0)
    within = np.maximum(terms.interval_hazard(distribution), 1e-9)
    # A unit that failed within an interval met this much hazard there, on average.
    met = 1 - within / np.expm1(within)
    ends = np.searchsorted(ages, terms.interval_upper)
    np.add.at(expected, ends, terms.interval_counts * met)
    np.add.at(observed, ends, terms.interval_counts)
    return ages, observed, expected


def _outside_intervals(terms: Terms, ages: Floats) -> Ints:
    """The places of the ages that lie within no failure's interval, where a bin may end."""
    steps = np.zeros(ages.size + 1)
    np.add.at(steps, np.searchsorted(ages, terms.interval_lower, side="right"), 1)
    np.add.at(steps, np.searchsorted(ages, terms.interval_upper), -1)
    return np.flatnonzero(np.cumsum(steps)[:-1] == 0)


def _ends_of_bins(expected_so_far: Floats, allowed: Ints) -> list[int]:
    """End each bin at the first allowed place that fills it, unless too little would be left."""
    total = expected_so_far[-1]
    full = max(_MIN_EXPECTED, total / (_MAX_BINS + 0.5))
    at_allowed = expected_so_far[allowed]
    ends: list[int] = []
    binned = 0.0
    while True:
        reached = np.searchsorted(at_allowed, binned + full)
        if reached == allowed.size or total - at_allowed[reached] < 0.8 * full:
            return [*ends, expected_so_far.size - 1]
        ends.append(int(allowed[reached]))
        binned = at_allowed[reached]
