"""The hazard ratios of one factor's levels, given a fit of everything else."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from reliability_core.estimate import Z_95, Band, Estimate
from reliability_core.factors.regression import Regression, fit_regression
from reliability_core.factors.scores import LEAST_INFORMATION_KEPT, LevelTests, dispersions
from reliability_core.factors.shrinkage import shrunk_ratios
from reliability_core.factors.spells import Factor, Spells
from reliability_core.units import HOURS_PER_DAY, Bools, Floats

_SHRINKING_ROUNDS = 4
_SHOWS = 0.05
_LEAST_FAILURES_PER_HALF = 5
# A ratio is said to change with age if the change is this unlikely by chance, and this large.
_CHANGE_Z, _LEAST_CHANGE = 2.58, 1.25


@dataclass(frozen=True, kw_only=True)
class Ratios:
    """Arrays have shape (levels,).

    Attributes:
        reference: The level that the others are compared with; None for the typical level.
        band: NaN where a level cannot be told apart from the fit's other terms.
        p_values: That each level is no worse, allowing for the number of levels.
    """

    reference: int | None
    band: Band
    p_values: Floats

    def of(self, level: int) -> Estimate | None:
        """The ratio of one level, if it has one."""
        values = [
            float(each[level]) for each in (self.band.value, self.band.lower, self.band.upper)
        ]
        return None if np.isnan(values[0]) else Estimate(*values)


@dataclass(frozen=True, kw_only=True)
class ChangeWithAge:
    """A level's hazard ratio below an age and above it."""

    age_hours: float
    younger: float
    older: float


def against_reference(
    spells: Spells, factor: Factor, without: Regression, tests: LevelTests
) -> Ratios:
    """Each level's ratio to one reference level, with Wald's bounds."""
    fit, logs, covariance = _fit_levels(factor, without)
    failures = factor.total(spells.failed)
    has_failed = failures > 0
    dispersion = dispersions(spells, factor, fit)

    # Variances of the log ratio of each pair of levels: from the fit, and if nothing else were
    # fitted. The first is then widened as far as the units' own differences widen the second.
    alone = 1 / np.maximum(failures, 1)
    fitted = np.add.outer(np.diag(covariance), np.diag(covariance)) - 2 * covariance
    unadjusted = np.add.outer(alone, alone)
    widening = np.add.outer(dispersion * alone, dispersion * alone) / unadjusted
    errors = np.sqrt(np.maximum(fitted * widening, 1e-12))
    freedom, reach = np.inf, Z_95
    if spells.is_repaired:
        # Student's t, as the spread between units is itself uncertain in a small fleet.
        freedom = max(spells.unit.max() + 1 - logs.size, 1)
        reach = special.stdtrit(freedom, 0.975)

    reference = _reference_level(
        logs=logs,
        upper_logs=logs + Z_95 * np.sqrt(dispersion * alone),
        margins=reach * errors,
        has_failed=has_failed,
        days=factor.total(spells.days),
    )
    is_known = has_failed & (fitted[reference] * LEAST_INFORMATION_KEPT <= unadjusted[reference])
    log_ratio = np.where(is_known, logs - logs[reference], np.nan)
    error = np.where(is_known, errors[reference], np.nan)
    value, lower, upper = (np.exp(log_ratio + side * reach * error) for side in (0, -1, 1))
    lower[reference] = upper[reference] = 1.0

    # A level with no failure gets the exact binomial bound, against the reference's failures.
    due = factor.total(fit.expected) * np.exp(logs[reference] - logs)
    is_spotless = ~has_failed & (due > 0)
    allowed = failures[reference] * (0.025 ** (-1 / failures[reference]) - 1) * dispersion
    value[is_spotless] = lower[is_spotless] = 0.0
    upper[is_spotless] = allowed[is_spotless] / due[is_spotless]

    tails = np.nan_to_num(special.stdtr(freedom, -log_ratio / error), nan=1.0)
    p_values = np.minimum(tails * 2 * (logs.size - 1), 1)
    # Against all other levels together there is more evidence than against the reference alone.
    p_values = np.where(p_values <= _SHOWS, np.minimum(p_values, tests.p_values), p_values)
    return Ratios(reference=reference, band=Band(value, lower, upper), p_values=p_values)


def _reference_level(
    *, logs: Floats, upper_logs: Floats, margins: Floats, has_failed: Bools, days: Floats
) -> int:
    """The level with the most days, of those that are not clearly worse than the best.

    The best has the lowest upper bound. Always taking it would measure every other level against
    mere luck. `margins` says, for each pair of levels, how large a gap in `logs` is clear.
    """
    best = np.where(has_failed, upper_logs, np.inf).argmin()
    is_candidate = has_failed & (logs - logs[best] <= margins[best])
    return int(np.where(is_candidate, days, -1).argmax())


def against_typical(
    spells: Spells, factor: Factor, without: Regression, tests: LevelTests
) -> Ratios:
    """Shrink the ratios, and fit the rest again with them, lest a bad level raise its own norm."""
    failures = factor.total(spells.failed)
    fit, logs = without, np.zeros(len(factor.levels))
    for rounds_left in reversed(range(_SHRINKING_ROUNDS)):
        weight = tests.information_kept / dispersions(spells, factor, fit)
        band = shrunk_ratios(weight * failures, weight * factor.total(fit.expected) / np.exp(logs))
        if not rounds_left or np.abs(np.log(band.value) - logs).max() < 0.05:
            break
        logs = np.log(band.value)
        # BLANK is -1, and so takes the offset of 0 at the end.
        fit = fit_regression(fit.grid, fit.columns, np.append(logs, 0)[factor.codes], near=fit)
    parts = (band.value, band.lower, band.upper)
    return Ratios(
        reference=None,
        band=Band(*(np.where(tests.is_separable, each, np.nan) for each in parts)),
        p_values=np.where(band.lower > 1, tests.p_values, 1.0),
    )


def changes_with_age(
    spells: Spells, factor: Factor, without: Regression, reference: int
) -> dict[int, ChangeWithAge]:
    """The levels whose ratio differs between the younger and the older half of the failures."""
    grid, edges = without.grid, without.grid.age_edges_days
    if not edges.size:
        return {}
    # The last band holds the unknown ages, which are in neither half.
    so_far = np.cumsum(np.bincount(grid.last_cell // grid.periods, grid.failed, grid.bands)[:-1])
    middle = int(np.abs(so_far[:-1] - so_far[-1] / 2).argmin())
    band = np.arange(grid.bands)
    halves, variance, has_enough = [], np.zeros(len(factor.levels)), True
    for is_kept in (band <= middle, (band > middle) & (band < grid.bands - 1)):
        half = grid.only_bands(is_kept)
        if not half.failed.any():
            return {}
        fit, logs, covariance = _fit_levels(factor, fit_regression(half, without.columns))
        own = np.diag(covariance)
        if_alike = own + own[reference] - 2 * covariance[reference]
        variance += if_alike * dispersions(spells, factor, fit)
        halves.append(logs - logs[reference])
        failures = factor.total(half.failed)
        has_enough &= np.minimum(failures, failures[reference]) >= _LEAST_FAILURES_PER_HALF
    younger, older = halves
    least = np.maximum(_CHANGE_Z * np.sqrt(np.abs(variance)), np.log(_LEAST_CHANGE))
    return {
        int(level): ChangeWithAge(
            age_hours=float(edges[middle] * HOURS_PER_DAY),
            younger=float(np.exp(younger[level])),
            older=float(np.exp(older[level])),
        )
        for level in np.flatnonzero(has_enough & (np.abs(younger - older) > least))
    }


def _fit_levels(factor: Factor, without: Regression) -> tuple[Regression, Floats, Floats]:
    """The fit with a column for each level, their coefficients, and the covariance of those."""
    columns = sparse.hstack([without.columns, factor.indicators()], "csr")
    fit = fit_regression(without.grid, columns, near=without)
    own = slice(-len(factor.levels), None)
    return fit, fit.coefficients[own], np.linalg.inv(fit.information)[own, own]
