"""Estimates with no model: Kaplan-Meier (Turnbull's, for inspection data) and Nelson-Aalen."""

import warnings
from dataclasses import dataclass

import numpy as np

from reliability_core.estimate import TWO_SIDED_95, Band, Confidence
from reliability_core.life.data import LifeData, has_intervals
from reliability_core.life.distributions import Distribution, quietly
from reliability_core.life.terms import Terms
from reliability_core.units import Bools, Floats

_THIN_RISK_SET = 10
_MAX_TURNBULL_ROUNDS = 5000


@dataclass(frozen=True)
class SurvivalSteps:
    """Survival just after each of `ages`, of units that reached `from_age`. Shapes are (n,).

    `bridged` marks the steps that came from a model because too few units were watched.
    Inspection data have no bounds: theirs are NaN.
    """

    from_age: float
    ages: Floats
    survival: Band
    failures: Floats
    bridged: Bools


@quietly
def kaplan_meier(
    data: LifeData, bridge: Distribution | None = None, *, confidence: float | Confidence = 0.95
) -> SurvivalSteps:
    """The product-limit estimate, with Greenwood's bounds on the log-log scale.

    With late entry, few units or none may be at risk at young ages or between two batches. There
    one failure would drop the curve to zero, and an empty stretch would leave it flat. Given a
    `bridge`, the curve starts once enough units are at risk, and takes the bridge's hazard
    over later thin stretches.
    """
    terms = data.terms
    ages, at_risk, failures = _with_interval_failures(terms)
    thin = np.zeros(ages.size, dtype=bool) if bridge is None else _is_thin(at_risk)
    counted = (failures > 0) & ~thin
    hazard = np.where(counted, -np.log1p(-np.minimum(failures / at_risk, 1)), 0)
    if bridge is not None:
        hazard = np.where(thin, np.diff(bridge.cumulative_hazard(ages), prepend=0), hazard)

    # A thin stretch at the very start is left out, and not bridged.
    start = int(thin.argmin()) if thin.any() else 0
    from_age = float(ages[start - 1]) if start else terms.youngest
    hazard[:start], thin[:start] = 0, False

    total = np.cumsum(hazard)
    variance = np.cumsum(np.where(counted, failures / (at_risk * (at_risk - failures)), 0))
    spread = np.exp(Confidence.of(confidence).z * np.nan_to_num(np.sqrt(variance) / total))
    if terms.interval_counts.size:
        spread[:] = np.nan
    # The curve needs a point at each step, just before each bridge, and at the oldest age.
    kept = counted | thin | np.append(thin[1:], True)[: ages.size]
    return SurvivalSteps(
        from_age=from_age,
        ages=ages[kept],
        survival=Band(*(np.exp(-(total * factor)[kept]) for factor in (1, spread, 1 / spread))),
        failures=np.where(counted, failures, 0)[kept],
        bridged=thin[kept],
    )


def _is_thin(at_risk: Floats) -> Bools:
    """Where few units are at risk, and four times as many will be at some later age."""
    most_to_come = np.maximum.accumulate(at_risk[::-1])[::-1]
    return (at_risk < _THIN_RISK_SET) & (at_risk < most_to_come / 4)


def nelson_aalen(
    data: LifeData, from_age: float = 0.0, confidence: Confidence = TWO_SIDED_95
) -> tuple[Floats, Band]:
    """Ages, and the cumulative hazard from `from_age` to each, by lifelines. Exact data only."""
    from lifelines import NelsonAalenFitter

    if has_intervals(data):
        raise ValueError("Nelson-Aalen needs exact failure ages, not intervals")
    later = data.select((data.lower > from_age) & (data.count > 0))
    entry = np.minimum(np.maximum(later.entry, from_age), later.lower * (1 - 1e-9))
    with warnings.catch_warnings(action="ignore"):
        fitted = NelsonAalenFitter(alpha=2 * confidence.tail, nelson_aalen_smoothing=False).fit(
            later.lower, later.failed, entry=entry, weights=later.count
        )
    bounds = fitted.confidence_interval_.to_numpy().T
    return fitted.timeline, Band(fitted.cumulative_hazard_.to_numpy()[:, 0], *bounds)


def _with_interval_failures(terms: Terms) -> tuple[Floats, Floats, Floats]:
    """The risk table, with interval failures shared out by self-consistency."""
    ages, known, exact = terms.risk_table()
    if not terms.interval_counts.size:
        return ages, np.maximum(known, exact), exact
    # Each interval holds ages[first:after].
    first = np.searchsorted(ages, terms.interval_lower, side="right")
    after = np.searchsorted(ages, terms.interval_upper, side="right")
    size = ages.size + 1
    entered = np.cumsum(np.bincount(first, terms.interval_counts, size))[:-1]
    possible = (exact > 0) | (np.bincount(after - 1, minlength=ages.size) > 0)
    hazard = possible / (possible.sum() + 1.0)
    for _ in range(_MAX_TURNBULL_ROUNDS):
        # An interval's failures go to its ages in proportion to the chance of failing at each.
        survival = np.append(1, np.cumprod(1 - np.minimum(hazard, 1 - 1e-9)))
        weight = terms.interval_counts / np.maximum(survival[first] - survival[after], 1e-300)
        open_weight = np.cumsum(np.bincount(first, weight, size) - np.bincount(after, weight, size))
        shared = np.maximum(-np.diff(survival) * open_weight[:-1], 0)
        failures = exact + shared
        at_risk = np.maximum(known + entered - (np.cumsum(shared) - shared), failures)
        previous, hazard = hazard, np.nan_to_num(failures / at_risk)
        if np.abs(hazard - previous).max() < 1e-8:
            break
    return ages, at_risk, np.where(failures > 1e-4, failures, 0)
