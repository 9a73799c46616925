"""Notice values that record what became of a unit, and so predict its failure without causing it.

A register is written after the fact. Its Status of Scrapped seems to hold from installation on.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability_core.factors.spells import BLANK, Factor, Spells
from reliability_core.units import Bools, Floats, Ints

# A level shares a fate if so many of its units met it, and chance would do that this seldom.
_NEARLY_ALL, _BY_CHANCE = 0.95, 0.05
# With this many failures each, it is no surprise that every unit of a level has had one.
_MANY_FAILURES_EACH = 2.5
# A level with no failure is suspect once the fleet's rate would have given it this many.
_FAILURES_MISSED = 7
_FEWEST_UNITS = 3
# A value tells a fate if guessing by it errs for at most this share of the rarer fate's units.
_MOST_MISSORTED = 0.1
# The rank correlation above which a number only restates a unit's fate.
_SAME_RANKING = 0.85


@dataclass(frozen=True, kw_only=True)
class Fates:
    """What became of each unit. Arrays have shape (units,)."""

    failures: Floats
    days: Floats
    is_gone: Bools

    @classmethod
    def of(cls, spells: Spells, is_in_service: Bools) -> "Fates":
        """`is_in_service` marks the last spell of each unit that is still working."""
        return cls(
            failures=np.bincount(spells.unit, spells.failed).astype(float),
            days=np.bincount(spells.unit, spells.days).astype(float),
            is_gone=np.bincount(spells.unit, is_in_service) == 0,
        )


def sorts_units_by_fate(spells: Spells, factor: Factor, fates: Fates) -> bool:
    """Whether the value, or its being blank, all but tells which units failed or left."""
    unit, place = _holders(spells, factor)
    holders = np.bincount(place)
    for fate in (fates.failures > 0, fates.is_gone):
        met = np.bincount(place, fate[unit])
        rarer = min(met.sum(), unit.size - met.sum())
        missorted = np.minimum(met, holders - met).sum()
        if rarer >= _FEWEST_UNITS and missorted <= _MOST_MISSORTED * rarer:
            return True
    return False


def fated_levels(spells: Spells, factor: Factor, fates: Fates) -> Bools:
    """The levels whose units have all failed, or all left, or never failed, beyond chance."""
    unit, place = _holders(spells, factor)

    def by_level(values: Floats | Bools) -> Floats:
        return np.bincount(place, values[unit], len(factor.levels) + 1)[1:].astype(float)

    holders = by_level(np.ones(fates.days.size))

    def is_shared(fate: Bools) -> Bools:
        met = by_level(fate)
        # The binomial chance that at least so many of the holders meet the fate.
        chance = np.where(met > 0, special.betainc(met, holders - met + 1, fate.mean()), 1.0)
        return np.asarray((met >= _NEARLY_ALL * holders) & (chance < _BY_CHANCE))

    is_rare = by_level(fates.failures) < _MANY_FAILURES_EACH * holders
    due = factor.total(spells.days) * fates.failures.sum() / fates.days.sum()
    is_spared = (factor.total(spells.failed) == 0) & (due >= _FAILURES_MISSED)
    is_doomed = is_shared(fates.failures > 0) & is_rare
    return np.asarray(is_doomed | is_shared(fates.is_gone) | is_spared)


def is_filled_by_fate(spells: Spells, factor: Factor, fates: Fates) -> bool:
    """Whether only units that failed or left have a value at all."""
    codes = np.where(factor.codes == BLANK, BLANK, 0)
    filled = Factor(name=factor.name, levels=["any"], codes=codes)
    return bool(
        fated_levels(spells, filled, fates)[0] or sorts_units_by_fate(spells, filled, fates)
    )


def measures_fate(spells: Spells, numbers: Floats, fates: Fates) -> bool:
    """Whether a number of each spell ranks units as their failures or their time in service do."""
    last = np.flatnonzero((np.diff(spells.unit, append=-1) != 0) & ~np.isnan(numbers))
    unit, ranks = spells.unit[last], _ranks(numbers[last])
    last_age = np.nan_to_num(spells.end - spells.born)[last]
    for measure in (fates.failures[unit], fates.days[unit], last_age):
        varies = last.size > _FEWEST_UNITS and np.ptp(measure) and np.ptp(ranks)
        if varies and abs(np.corrcoef(ranks, _ranks(measure))[0, 1]) > _SAME_RANKING:
            return True
    return False


def _ranks(values: Floats) -> Floats:
    """Ties share their mean rank. To import scipy.stats for this would slow every analysis."""
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(ties) - (ties - 1) / 2)[place])


def _holders(spells: Spells, factor: Factor) -> tuple[Ints, Ints]:
    """Each pair of a unit and a value that it ever had. Blank is 0, and the levels follow."""
    width = len(factor.levels) + 1
    pairs = np.sort(spells.unit * width + factor.codes - BLANK)
    return np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], width)
