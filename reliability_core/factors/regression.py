"""Poisson regression with a free rate for each age band and a free multiplier for each period.

With narrow bands this is Cox's model with age as the time scale and the period as a covariate
(Holford 1980), at a cost that does not grow with the number of failures.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from reliability_core.factors.spells import AgeCalendarGrid
from reliability_core.units import Floats

# Keeps a coefficient finite where the data say nothing of it, and is too weak to move any other.
_RIDGE = 1e-4
_MOST_STEPS, _LONGEST_STEP, _TOLERANCE = 60, 3.0, 1e-4


@dataclass(frozen=True, kw_only=True)
class Regression:
    """A fit. Its coefficients are those of the age bands, of the periods, and of the `columns`.

    Attributes:
        columns: Of shape (spells, columns).
        cell_rates: Failures a day in each cell, at a multiplier of 1.
        multipliers: What each spell's columns and offset multiply those rates by.
        expected: The failures expected of each spell.
    """

    grid: AgeCalendarGrid
    columns: sparse.csr_array
    coefficients: Floats
    cell_rates: Floats
    multipliers: Floats
    expected: Floats

    @cached_property
    def information(self) -> Floats:
        """Minus the second derivatives of the log-likelihood."""
        design = _cell_design(self.grid)
        by_cell = design.T @ (self.expected_by_cell()[:, None] * design)
        cross = self.information_with(self.columns)
        whole = np.vstack([np.hstack([by_cell, cross[:, : len(by_cell)].T]), cross])
        return np.asarray(whole + _RIDGE * np.eye(len(whole)))

    def information_with(self, others: sparse.csr_array) -> Floats:
        """The information that other columns share with each coefficient."""
        grid, entries = self.grid, others.tocoo()
        places = (entries.col.astype(np.int32), grid.path[entries.row].astype(np.int32))
        by_path = sparse.csr_array(
            (entries.data * self.multipliers[entries.row], places),
            shape=(others.shape[1], grid.days.shape[0]),
        )
        with_cells = (by_path @ grid.days) @ (self.cell_rates[:, None] * _cell_design(grid))
        with_columns = others.multiply(self.expected[:, None]).T @ self.columns
        return np.hstack([with_cells, with_columns.toarray()])

    def expected_by_cell(self) -> Floats:
        """The failures expected in each cell."""
        by_path = np.bincount(self.grid.path, self.multipliers)
        return np.asarray(self.cell_rates * (by_path @ self.grid.days))

    def score_variances(self, indicators: sparse.csr_array) -> Floats:
        """The variance of observed less expected failures in each group, given what was fitted."""
        shared = self.information_with(indicators)
        explained = (shared * np.linalg.solve(self.information, shared.T).T).sum(axis=1)
        return np.asarray(np.maximum(self.expected @ indicators - explained, 0))


def fit_regression(
    grid: AgeCalendarGrid,
    columns: sparse.csr_array,
    offset: Floats | float = 0.0,
    near: Regression | None = None,
) -> Regression:
    """Maximise by Newton's method. `near` is a fit of the first columns, from which to start."""
    design = _cell_design(grid)
    of_cells = design.shape[1]
    failures = np.bincount(grid.last_cell, grid.failed, len(design))
    observed = np.append(failures @ design, grid.failed.astype(float) @ columns)
    # A band or a period with no failure has a rate of exactly 0.
    has_no_failure = observed[:of_cells] == 0
    is_live = (design @ has_no_failure) == 0
    mean_rate = failures.sum() / (np.bincount(grid.path) @ grid.days).sum()

    def at(coefficients: Floats) -> tuple[Regression, float]:
        cell_rates = mean_rate * is_live * np.exp(design @ coefficients[:of_cells])
        multipliers = np.exp(columns @ coefficients[of_cells:] + offset)
        fit = Regression(
            grid=grid,
            columns=columns,
            coefficients=coefficients,
            cell_rates=cell_rates,
            multipliers=multipliers,
            expected=multipliers * (grid.days @ cell_rates)[grid.path],
        )
        penalty = _RIDGE * coefficients @ coefficients / 2
        return fit, float(observed @ coefficients - fit.expected.sum() - penalty)

    start = np.zeros(observed.size)
    if near:
        start[: near.coefficients.size] = near.coefficients
    fit, height = at(start)
    information, gain = fit.information, np.inf
    for _ in range(_MOST_STEPS):
        expected = np.append(fit.expected_by_cell() @ design, fit.expected @ columns)
        slope = observed - expected - _RIDGE * fit.coefficients
        step = np.linalg.solve(information, slope)
        # The information is the costly part, so an earlier one serves while steps shrink fast.
        if slope @ step > gain / 8:
            information = fit.information
            step = np.linalg.solve(information, slope)
        gain = float(slope @ step)
        step /= max(1.0, np.abs(step).max() / _LONGEST_STEP)
        trial, trial_height = at(fit.coefficients + step)
        while trial_height < height - _TOLERANCE:
            step /= 2
            trial, trial_height = at(fit.coefficients + step)
        fit, height = trial, trial_height
        if gain < _TOLERANCE:
            break
    return fit


def _cell_design(grid: AgeCalendarGrid) -> Floats:
    """Of shape (cells, bands + periods), with a 1 at each cell's band and at its period."""
    band, period = np.divmod(np.arange(grid.bands * grid.periods), grid.periods)
    return np.hstack([np.eye(grid.bands)[band], np.eye(grid.periods)[period]])
