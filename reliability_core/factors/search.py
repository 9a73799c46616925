"""Find which of a component's factors go with failure, each allowing for the others that do."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from reliability_core.factors.ratios import (
    ChangeWithAge,
    Ratios,
    against_reference,
    against_typical,
    changes_with_age,
)
from reliability_core.factors.regression import Regression, fit_regression
from reliability_core.factors.scores import LevelTests, compare_levels
from reliability_core.factors.spells import BLANK, AgeCalendarGrid, Factor, Spells
from reliability_core.units import Ints

# The chance of any false finding in a fleet. The promise is 5%, and the tests are approximate.
FALSE_FINDING_RATE = 0.025
_MOST_LEVELS_SINGLED_OUT = 20
# A factor is hidden by another if its p-value, given that one, is above this.
_STILL_SHOWS = 0.05
# Two factors go together if their association, from 0 to 1, is above this.
_LEAST_CRAMERS_V = 0.05


@dataclass(frozen=True, kw_only=True)
class FactorEffect:
    """What the failures say of one factor.

    Attributes:
        ratios: None if no level can be told apart from age and calendar time.
        p_value: For the factor as a whole, not yet allowing for the other factors tried.
        allows_for: The other factors that the ratios hold equal.
        twins: Factors that explain the same failures as well as this one does.
        explained_by: For a factor that shows only on its own, those that account for that.
        changes: By level, for those whose ratio changes with age.
    """

    ratios: Ratios | None
    p_value: float
    allows_for: tuple[str, ...] = ()
    twins: tuple[str, ...] = ()
    explained_by: tuple[str, ...] = ()
    changes: dict[int, ChangeWithAge] = field(default_factory=dict)


def find_effects(spells: Spells, factors: Sequence[Factor]) -> dict[str, FactorEffect]:
    """Take the strongest factor, then the strongest given that one, until none is left that shows.

    Every factor needs two levels or more, and some failures among them.
    """
    search = _Search(spells, factors)
    chosen: list[str] = []
    while others := [name for name in search.factors if name not in chosen]:
        # Of two that are equally strong, that with fewer levels says it more simply.
        _, _, strongest = min(
            (search.test(name, chosen).p_value, len(search.factors[name].levels), name)
            for name in others
        )
        if search.test(strongest, chosen).p_value > search.threshold:
            break
        chosen.append(strongest)
    # One that was taken early may be explained by those that were taken after it.
    for name in list(chosen):
        rest = [other for other in chosen if other != name]
        if search.test(name, rest).p_value > search.threshold:
            chosen = rest
    return {name: search.effect(name, chosen) for name in search.factors}


class _Search:
    """The fits and tests of one component, each made once."""

    def __init__(self, spells: Spells, factors: Sequence[Factor]) -> None:
        self.spells, self.factors = spells, {factor.name: factor for factor in factors}
        self.threshold = FALSE_FINDING_RATE / len(factors)
        self._plain = fit_regression(AgeCalendarGrid.of(spells), _birth_column(spells))
        self._latest: tuple[list[str], Regression] = ([], self._plain)
        self._tests: dict[tuple[str, ...], LevelTests] = {}

    def test(self, name: str, given: list[str]) -> LevelTests:
        """Test a factor, holding the given ones equal."""
        key = (name, *given)
        if key not in self._tests:
            fit = self._without(name, given)
            tests = compare_levels(self.spells, self.factors[name], fit)
            if self.factors[name].is_cohort and tests.p_value <= self.threshold:
                by_age = self._by_age_alone(name).p_values
                tests = replace(tests, p_values=np.maximum(tests.p_values, by_age))
            self._tests[key] = tests
        return self._tests[key]

    def effect(self, name: str, chosen: list[str]) -> FactorEffect:
        """Estimate a factor's ratios, given the chosen factors that can be told apart from it."""
        if not self.test(name, []).is_separable.any():
            return FactorEffect(ratios=None, p_value=1.0)
        if name in chosen:
            twins = [other for other in self.factors if self._stands_in(other, name, chosen)]
        else:
            twins = [other for other in chosen if self._stands_in(name, other, chosen)]
        given = [other for other in chosen if other != name and other not in twins]
        factor = self.factors[name]
        # Holding equal a factor that is spread evenly would remove no bias, and would turn the
        # ratio into one within ever smaller groups: a larger number, and not the fleet's own.
        mixed = [other for other in given if _go_together(self.spells, factor, self._term(other))]
        tests, kept = self.test(name, given), self.test(name, mixed).information_kept
        without = self._without(name, mixed)
        if factor.is_shrunk:
            ratios = against_typical(
                self.spells, factor, without, replace(tests, information_kept=kept)
            )
        else:
            ratios = against_reference(self.spells, factor, without, tests)
        effect = FactorEffect(
            ratios=ratios, p_value=1.0, allows_for=tuple(mixed), twins=tuple(twins)
        )
        if name in chosen:
            changes = self._changes(factor, without, ratios)
            return replace(effect, p_value=tests.p_value, changes=changes)
        if not twins and self.test(name, []).p_value <= self.threshold:
            return replace(effect, explained_by=tuple(mixed))
        return effect

    def _by_age_alone(self, name: str) -> LevelTests:
        """Nothing can say whether a trend is the calendar's or the cohorts'.

        So a cohort must also stand out when none of it is put down to the calendar.
        """
        key = (name, "")  # No factor has an empty name, so this is no key of `test`.
        if key not in self._tests:
            factor, grid = self.factors[name], AgeCalendarGrid.of(self.spells, most_periods=1)
            self._tests[key] = compare_levels(
                self.spells, factor, fit_regression(grid, _blank_column(factor))
            )
        return self._tests[key]

    def _stands_in(self, other: str, name: str, chosen: list[str]) -> bool:
        """Whether an unchosen factor shows in a chosen one's place, and hides that one."""
        if other in chosen:
            return False
        rest = [each for each in chosen if each != name]
        if self.test(other, rest).p_value > self.threshold:
            return False
        return self.test(name, [*rest, other]).p_value > _STILL_SHOWS

    def _changes(
        self, factor: Factor, without: Regression, ratios: Ratios
    ) -> dict[int, ChangeWithAge]:
        if ratios.reference is not None:
            return changes_with_age(self.spells, factor, without, ratios.reference)
        worst = np.flatnonzero(ratios.p_values <= self.threshold)[:_MOST_LEVELS_SINGLED_OUT]
        changes = changes_with_age(self.spells, _singled_out(factor, worst), without, worst.size)
        return {int(worst[place]): change for place, change in changes.items()}

    def _without(self, name: str, given: list[str]) -> Regression:
        """The fit of the given factors, with a rate of their own for the named one's blanks."""
        if self._latest[0] != given:
            terms = [self._term(other).indicators() for other in given]
            self._latest = (list(given), _extended(self._plain, terms))
        factor = self.factors[name]
        return _extended(self._latest[1], [_blank_column(factor)] if BLANK in factor.codes else [])

    def _term(self, name: str) -> Factor:
        """A factor as it is held equal. Of many levels, only those that stand out are."""
        factor = self.factors[name]
        if not factor.is_shrunk:
            return factor
        p_values = self.test(name, []).p_values
        worst = np.argsort(p_values, kind="stable")[:_MOST_LEVELS_SINGLED_OUT]
        return _singled_out(factor, worst[p_values[worst] < 1])


def _extended(fit: Regression, columns: list[sparse.csr_array]) -> Regression:
    if not columns:
        return fit
    return fit_regression(fit.grid, sparse.hstack([fit.columns, *columns], "csr"), near=fit)


def _go_together(spells: Spells, one: Factor, other: Factor) -> bool:
    """Whether units' levels of two factors are related, by Cramér's V less its share of chance."""
    is_new = np.diff([spells.unit, one.codes, other.codes], prepend=-2).any(axis=0)
    is_counted = is_new & (one.codes != BLANK)
    (rows, row), (columns, column) = (
        np.unique(factor.codes[is_counted], return_inverse=True) for factor in (one, other)
    )
    if min(rows.size, columns.size) < 2:
        return False
    table = np.zeros((rows.size, columns.size))
    np.add.at(table, (row, column), 1)
    if_unrelated = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    chi_square = ((table - if_unrelated) ** 2 / if_unrelated).sum()
    by_chance = (rows.size - 1) * (columns.size - 1)
    squared = (chi_square - by_chance) / table.sum() / (min(table.shape) - 1)
    return bool(squared > _LEAST_CRAMERS_V**2)


def _singled_out(factor: Factor, levels: Ints) -> Factor:
    """With these levels, and then one for all the others."""
    places = np.append(np.full(len(factor.levels), levels.size), BLANK)
    places[levels] = np.arange(levels.size)
    names = [*(factor.levels[level] for level in levels), "others"]
    return replace(factor, levels=names, codes=places[factor.codes])


def _blank_column(factor: Factor) -> sparse.csr_array:
    return sparse.csr_array((factor.codes == BLANK)[:, None].astype(float))


def _birth_column(spells: Spells) -> sparse.csr_array:
    """The day of birth, scaled.

    It is the date less the age, so a steady trend in it is one in age and calendar time, and no
    factor may take the credit for it. Bands and periods alone would leave a little of it over.
    """
    born = spells.born[~np.isnan(spells.born)]
    scaled = (spells.born - born.mean()) / max(born.std(), 30) if born.size else spells.born
    return sparse.csr_array(np.nan_to_num(scaled)[:, None])
