"""Proportional hazards for a table of lifetimes, and a test of whether groups differ."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reliability_core.estimate import Z_95, Estimate
from reliability_core.inference.maximize import Box, maximize
from reliability_core.life.data import LifeData, has_intervals
from reliability_core.units import Floats, Ints

# A standard error above this, for one standard deviation of a column, marks a ratio with no limit.
_UNBOUNDED_ERROR = 10.0
_MOST_ROWS_REPEATED = 100_000


@dataclass(frozen=True, kw_only=True)
class HazardFit:
    """The log hazard ratio for one unit of each column, and its standard error."""

    logs: Floats
    errors: Floats
    log_likelihood: float

    def ratio(self, column: int) -> Estimate:
        """With Wald's bounds."""
        log, reach = self.logs[column], Z_95 * self.errors[column]
        return Estimate(log, log - reach, log + reach).exp()

    def p_value(self, column: int) -> float:
        """Two-sided, for a ratio of 1."""
        return float(2 * special.ndtr(-abs(self.logs[column] / self.errors[column])))


def fit_hazards(data: LifeData, design: Floats) -> HazardFit | None:
    """Cox's model, or for inspection data a Weibull's. None if some ratio has no finite size.

    `design` has shape (rows, columns).
    """
    mean = np.average(design, axis=0, weights=data.count)
    spread = np.sqrt(np.average((design - mean) ** 2, axis=0, weights=data.count))
    if (spread < 1e-12).any():
        return None
    standard = (design - mean) / spread
    fit = _fit_weibull(data, standard) if has_intervals(data) else _fit_cox(data, standard)
    if fit is None or not (fit.errors < _UNBOUNDED_ERROR).all():
        return None
    return replace(fit, logs=fit.logs / spread, errors=fit.errors / spread)


def split_at_age(data: LifeData, age: float) -> tuple[LifeData, LifeData]:
    """Exact data up to an age, and beyond it, row for row. A row outside a part counts 0 there."""
    is_older = data.lower > age
    younger = LifeData.from_times(
        np.minimum(data.lower, age),
        data.failed & ~is_older,
        np.minimum(data.entry, age),
        data.count * ((data.entry < age) | ~is_older),
    )
    entry = np.where(is_older, np.maximum(data.entry, age), data.entry)
    return younger, replace(data, entry=entry, count=data.count * is_older)


def expected_failures(data: LifeData, multipliers: Floats) -> Floats:
    """Of each row of exact data, by Breslow's baseline, given what multiplies its hazard."""
    ages, failures = _failures_by_age(data)
    first, after = _ages_at_risk(data, ages)
    weights = data.count * multipliers
    steps = np.bincount(first, weights, ages.size + 1) - np.bincount(after, weights, ages.size + 1)
    hazard = np.append(0, np.cumsum(failures / np.cumsum(steps)[:-1]))
    return np.asarray(weights * (hazard[after] - hazard[first]))


def groups_p_value(data: LifeData, group: Ints) -> float | None:
    """That all groups have one life: by the log-rank test, or for inspection data by Weibulls.

    The Weibulls share their shape, and the test is of the likelihood ratio. The result is None
    where no two groups can be compared.
    """
    groups = int(group.max()) + 1
    if groups < 2 or not data.failures:
        return None
    if not has_intervals(data):
        return _log_rank(data, group, groups)
    apart = _fit_weibull(data, np.eye(groups)[group, 1:])
    together = _fit_weibull(data, np.zeros((group.size, 0)))
    if apart is None or together is None:
        return None
    gain = max(apart.log_likelihood - together.log_likelihood, 0)
    return float(special.chdtrc(groups - 1, 2 * gain))


def _log_rank(data: LifeData, group: Ints, groups: int) -> float | None:
    """The log-rank test with late entry, which that of lifelines does not allow."""
    ages, failures = _failures_by_age(data)
    first, after = _ages_at_risk(data, ages)
    steps = np.zeros((ages.size + 1, groups))
    np.add.at(steps, (first, group), data.count)
    np.add.at(steps, (after, group), -data.count)
    at_risk = np.cumsum(steps, axis=0)[:-1]
    total = at_risk.sum(axis=1)
    shares = at_risk / total[:, None]
    excess = np.bincount(group, data.count * data.failed, groups) - failures @ shares
    weights = failures * np.maximum(total - failures, 0) / np.maximum(total - 1, 1)
    covariance = np.diag(weights @ shares) - shares.T @ (weights[:, None] * shares)
    variances, directions = np.linalg.eigh(covariance)
    is_seen = variances > 1e-9 * max(variances.max(), 1)
    if not is_seen.any():
        return None
    statistic = ((excess @ directions[:, is_seen]) ** 2 / variances[is_seen]).sum()
    return float(special.chdtrc(is_seen.sum(), statistic))


def _failures_by_age(data: LifeData) -> tuple[Floats, Floats]:
    failed = data.failed & (data.count > 0)
    ages, place = np.unique(data.lower[failed], return_inverse=True)
    return ages, np.bincount(place, data.count[failed]).astype(float)


def _ages_at_risk(data: LifeData, ages: Floats) -> tuple[Ints, Ints]:
    """The range of `ages` at which each row is at risk. One that fails on entry is, at that age."""
    after = np.searchsorted(ages, data.lower, side="right")
    first = np.searchsorted(ages, data.entry, side="right")
    return np.where(data.failed & (data.count > 0), np.minimum(first, after - 1), first), after


def _fit_cox(data: LifeData, design: Floats) -> HazardFit | None:
    import pandas as pd
    from lifelines import CoxPHFitter
    from lifelines.exceptions import ConvergenceError

    # Cox's model needs only the order of the failures, and lifelines is faster on few ages.
    first, after = _ages_at_risk(data, _failures_by_age(data)[0])
    frame = pd.DataFrame(design).add_prefix("x")
    frame = frame.assign(entry=first + 0.5, age=after * 1.0, failed=data.failed)
    frame = frame.assign(count=data.count)[(after > first) & (data.count > 0)]
    # Efron's rule for ties counts rows, so a row of several failures is repeated.
    if data.failures <= _MOST_ROWS_REPEATED and not (data.count % 1).any():
        repeats = frame["count"].where(frame["failed"], 1).astype(int)
        frame = frame.assign(count=frame["count"] / repeats).loc[frame.index.repeat(repeats)]
    entry = "entry" if (frame["entry"] > 1).any() else None
    frame = frame.drop(columns=[] if entry else "entry").reset_index(drop=True)
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        try:
            fit = CoxPHFitter().fit(frame, "age", "failed", weights_col="count", entry_col=entry)
        except (ConvergenceError, np.linalg.LinAlgError):
            return None
    return HazardFit(
        logs=fit.params_.to_numpy(),
        errors=fit.standard_errors_.to_numpy(),
        log_likelihood=float(fit.log_likelihood_),
    )


def _fit_weibull(data: LifeData, design: Floats) -> HazardFit | None:
    """Parameters are the log shape, the log cumulative hazard at a pivot, and the log ratios."""
    # As in every fit, a failure at age zero came by the age of the next failure.
    upper = np.where(data.upper == 0, data.upper[data.upper > 0].min(), data.upper)
    pivot = np.median(upper[data.failed])
    rows = np.column_stack([data.entry, data.lower, upper, design])
    rows, place = np.unique(rows, axis=0, return_inverse=True)
    count, design = np.bincount(place, data.count), rows[:, 3:]
    entry, lower, upper = rows[:, :3].T / pivot
    is_exact = lower == upper
    is_interval = (lower < upper) & np.isfinite(upper)

    def at(point: Floats) -> float:
        shape, rate = np.exp(point[0]), np.exp(point[1] + design @ point[2:])
        logs = -rate * (lower**shape - entry**shape)
        logs[is_exact] += np.log(rate * shape * lower ** (shape - 1))[is_exact]
        logs[is_interval] += np.log(-np.expm1(-rate * (upper**shape - lower**shape)))[is_interval]
        return float(count @ logs)

    start = np.zeros(2 + design.shape[1])
    start[1] = np.log(data.failures / data.count.sum())
    box = Box.of((-4.0, 5.0), *[(-50.0, 50.0)] * (start.size - 1))
    best = maximize(lambda points: np.array([at(each) for each in points]), start, box)
    if not best.converged:
        return None
    errors = np.sqrt(np.diag(best.covariance))
    return HazardFit(logs=best.point[2:], errors=errors[2:], log_likelihood=best.value)
