"""Test each level of a factor against the others, by its observed less expected failures."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.factors.regression import Regression
from reliability_core.factors.spells import BLANK, Factor, Spells
from reliability_core.units import Bools, Floats

# A comparison that keeps less of its information than this, once age, the calendar and other
# factors are allowed for, rests on little but the coarseness of the bands.
LEAST_INFORMATION_KEPT = 0.1
_TINY = 1e-12


@dataclass(frozen=True, kw_only=True)
class LevelTests:
    """Arrays have shape (levels,).

    Attributes:
        information_kept: The share that is left once the fit's other terms are allowed for.
        p_values: Already multiplied by the number of tests within the factor.
    """

    information_kept: Floats
    p_values: Floats

    @property
    def is_separable(self) -> Bools:
        """Whether each level can be told apart from what the fit already holds."""
        return self.information_kept >= LEAST_INFORMATION_KEPT

    @property
    def p_value(self) -> float:
        """For the factor as a whole."""
        return float(self.p_values.min())


def compare_levels(spells: Spells, factor: Factor, fit: Regression) -> LevelTests:
    """`fit` lacks the factor. Tails are binomial, as a normal one is far too thin for a small pod.

    Where some units fail again and again, failures come in lumps, and it is lumps that are counted.
    """
    expected = factor.total(fit.expected)
    excess = factor.total(spells.failed) - expected
    share = np.clip(expected / max(expected.sum(), _TINY), _TINY, 1 - _TINY)
    variance = fit.score_variances(factor.indicators())
    kept = np.minimum(variance / np.maximum(expected * (1 - share), 1e-3), 1)

    dispersion = dispersions(spells, factor, fit)
    lump = np.maximum(dispersion, _lump_size(spells, fit))
    # A binomial count of lumps with this many trials has the variance that the excess has.
    trials = np.maximum(variance, _TINY) * dispersion / lump**2 / (share * (1 - share))
    p_values = _upper_tail(excess / lump, trials, share)
    tests = len(factor.levels)
    if not factor.is_shrunk and tests > 2:
        # One level that is better than the others shows an effect too.
        p_values = np.minimum(p_values, _upper_tail(-excess / lump, trials, 1 - share))
        tests *= 2
    p_values = np.where(kept >= LEAST_INFORMATION_KEPT, np.minimum(p_values * tests, 1), 1.0)
    return LevelTests(information_kept=kept, p_values=p_values)


def dispersions(spells: Spells, factor: Factor, fit: Regression) -> Floats:
    """The variance of each level's failures over Poisson's, as units differ among themselves.

    Each unit has a multiplier of its own, whose variance is found by moments (Lawless 1987).
    """
    if not spells.is_repaired:
        return np.ones(len(factor.levels))
    observed = np.bincount(spells.unit, fit.grid.failed)
    expected = np.bincount(spells.unit, fit.expected)
    residuals = observed - expected
    frailty = max((residuals @ residuals - observed.sum()) / (expected @ expected), 0)
    pairs = spells.unit * (len(factor.levels) + 1) + factor.codes - BLANK
    pair = np.unique(pairs, return_inverse=True)[1]
    squares = factor.total(fit.expected * np.bincount(pair, fit.expected)[pair])
    of_level = 1 + frailty * squares / np.maximum(factor.total(fit.expected), _TINY)
    # A unit's age starts again at each renewal, which hides part of its frailty from that estimate.
    return np.asarray(np.maximum(of_level, residuals @ residuals / observed.sum()))


def _lump_size(spells: Spells, fit: Regression) -> float:
    """The size of Poisson lumps that would be as skewed as the units' residuals are."""
    if not spells.is_repaired:
        return 1.0
    residuals = np.bincount(spells.unit, spells.failed - fit.expected)
    return float((residuals**3).sum() / max(residuals @ residuals, _TINY))


def _upper_tail(excess: Floats, trials: Floats, chance: Floats) -> Floats:
    """The mid-p value of a binomial count that is `excess` above its mean. None need be whole."""
    count = np.clip(trials * chance + excess, 0, trials)
    return np.asarray(special.betainc(count + 0.5, trials - count + 0.5, chance))
