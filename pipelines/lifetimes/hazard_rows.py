"""The rows that `fit --covariate` prints: one for each numeric covariate, or for each level."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from pipelines.lifetimes.covariates import Covariate
from pipelines.results.factors import TYPICAL
from pipelines.results.rows import Row
from pipelines.text.wording import listed, number
from reliability_core.estimate import Estimate
from reliability_core.factors.shrinkage import shrunk_ratios
from reliability_core.life.covariates import (
    HazardFit,
    expected_failures,
    fit_hazards,
    split_at_age,
)
from reliability_core.life.data import LifeData, has_intervals
from reliability_core.units import Bools, Floats

_LEAST_FAILURES, _LEAST_FAILURES_TO_SPLIT = 5, 20
_FALSE_FINDING_RATE = 0.05
# A ratio changes with age if its two halves differ at the 1% level.
_CHANGE_Z = 2.58
# A column cannot be told from others that explain this share of its variance.
_SAME_COLUMN = 0.95


@dataclass(frozen=True, kw_only=True, eq=False)
class _Term:
    """One column of the regression. `level` is None for a number."""

    factor: str
    level: str | None = None
    reference: str | None = None
    values: Floats


def hazard_rows(data: LifeData, covariates: Sequence[Covariate]) -> list[Row]:
    """Each ratio holds the other covariates equal. No row of the data may have a blank."""
    if data.failures < _LEAST_FAILURES:
        reason = f"{data.failures:g} failures; at least {_LEAST_FAILURES} are needed"
        return [_row(data, _Term(factor=c.name, values=c.values), reason) for c in covariates]
    every = [term for each in covariates if not each.is_shrunk for term in _terms(data, each)]
    # As the ratio of a level with no failure tends to 0, its units drop out of the likelihood.
    spared = [term for term in every if term.level is not None and not _failures(data, term)]
    is_kept = np.all([data.count > 0, *(term.values == 0 for term in spared)], axis=0)
    reasons = dict.fromkeys(spared, "none of its units failed")
    terms: list[_Term] = []
    for term in (each for each in every if each not in reasons):
        if np.ptp(term.values[is_kept]) == 0:
            reasons[term] = "it does not vary"
        elif twins := _twins(term, terms, is_kept):
            reasons[term] = f"it cannot be told apart from {listed(twins)}"
        else:
            terms.append(term)

    design = np.reshape([term.values for term in terms], (len(terms), is_kept.size)).T
    fit = fit_hazards(data.select(is_kept), design[is_kept]) if terms else None
    rows = []
    if fit:
        changes = _changes_with_age(data.select(is_kept), design[is_kept])
        for place, term in enumerate(terms):
            row = _row(data, term, None, fit.ratio(place), fit.p_value(place))
            others = [other for other in every if _twins(other, [term], is_kept)]
            twins = list(dict.fromkeys(other.factor for other in others))
            row |= {"confounded_with": listed(twins) if twins else None}
            rows.append(row | {"change_with_age": changes.get(place)})
    else:
        unbounded = "the covariates all but tell which units failed, so no ratio is finite"
        reasons |= dict.fromkeys(terms, unbounded)
    rows += [_row(data, term, reasons[term]) for term in every if term in reasons]
    for covariate in (each for each in covariates if each.is_shrunk):
        rows += _shrunk_rows(data, covariate, _multipliers(design, fit))
    order = [each.name for each in covariates]
    return sorted(rows, key=lambda row: order.index(row["factor"]))


def with_findings(rows: Sequence[Row]) -> list[Row]:
    """Mark the ratios that differ from 1, by Bonferroni's rule over all the rows."""
    p_values = [row["p_value"] for row in rows]
    most = _FALSE_FINDING_RATE / max(len(p_values) - p_values.count(None), 1)
    return [
        row | {"is_finding": p_value is not None and p_value <= most}
        for row, p_value in zip(rows, p_values, strict=True)
    ]


def near_misses_sentence(rows: Sequence[Row]) -> str:
    """Say why a p-value under 0.05 is no finding, if the rows have one such."""
    tested = [row for row in rows if row["p_value"] is not None]
    if all(row["is_finding"] or row["p_value"] > _FALSE_FINDING_RATE for row in tested):
        return ""
    return (
        f"With {len(tested):,} ratios tested, a p-value under {_FALSE_FINDING_RATE} may be chance: "
        f"a finding needs {_FALSE_FINDING_RATE / len(tested):.2g} or less (Bonferroni's rule)."
    )


def _terms(data: LifeData, covariate: Covariate) -> list[_Term]:
    """The reference is the first level that has a failure."""
    values, levels = covariate.values, covariate.levels
    present = np.unique(values[data.count > 0])
    if levels is None or present.size < 2:
        return [_Term(factor=covariate.name, values=values)]
    reference = int(values[data.failed & (data.count > 0)].min())
    return [
        _Term(
            factor=covariate.name,
            level=levels[int(level)],
            reference=levels[reference],
            values=(values == level).astype(float),
        )
        for level in present
        if level != reference
    ]


def _twins(term: _Term, others: Sequence[_Term], is_kept: Bools) -> list[str]:
    """The other factors among `others`, if together they all but determine this term."""
    own = term.values[is_kept] - term.values[is_kept].mean()
    if not own.any() or all(other.factor == term.factor for other in others):
        return []
    design = np.column_stack([other.values[is_kept] for other in others])
    design -= design.mean(axis=0)
    parts = design * np.linalg.lstsq(design, own)[0]
    if np.var(own - parts.sum(axis=1)) > (1 - _SAME_COLUMN) * np.var(own):
        return []
    matters = parts.std(axis=0) > 0.1 * own.std()
    names = (other.factor for other, does in zip(others, matters, strict=True) if does)
    return [name for name in dict.fromkeys(names) if name != term.factor]


def _changes_with_age(data: LifeData, design: Floats) -> dict[int, str]:
    """By column, where the ratios before and after the median failure differ beyond chance."""
    if has_intervals(data) or data.failures < _LEAST_FAILURES_TO_SPLIT:
        return {}
    ages, counts = data.lower[data.failed], data.count[data.failed]
    age = float(np.quantile(ages, 0.5, weights=counts, method="inverted_cdf"))
    halves = split_at_age(data, age)
    younger, older = (fit_hazards(half, design) if half.failures else None for half in halves)
    if younger is None or older is None:
        return {}
    differs = np.abs(younger.logs - older.logs) > _CHANGE_Z * np.hypot(younger.errors, older.errors)
    return {
        place: f"{younger.ratio(place).value:.4g} up to an age of {number(age)}, "
        f"and {older.ratio(place).value:.4g} above it"
        for place in np.flatnonzero(differs).tolist()
    }


def _multipliers(design: Floats, fit: HazardFit | None) -> Floats:
    if fit is None:
        return np.ones(len(design))
    return np.asarray(np.exp((design - design.mean(axis=0)) @ fit.logs))


def _shrunk_rows(data: LifeData, covariate: Covariate, multipliers: Floats) -> Iterator[Row]:
    present, place = np.unique(covariate.values, return_inverse=True)
    if has_intervals(data) or present.size > data.count.sum() / 2:
        cause = "for inspection data" if has_intervals(data) else "for so few units"
        whole = _Term(factor=covariate.name, values=covariate.values)
        yield _row(data, whole, f"{present.size:,} levels are too many {cause}")
        return
    observed = np.bincount(place, data.count * data.failed).astype(float)
    expected = np.bincount(place, expected_failures(data, multipliers)).astype(float)
    band = shrunk_ratios(observed, expected)
    higher = np.where(observed > 0, special.gammainc(observed, expected), 1)
    p_values = np.minimum(2 * np.minimum(higher, special.gammaincc(observed + 1, expected)), 1)
    for level, code in enumerate(present):
        term = _Term(
            factor=covariate.name,
            level=(covariate.levels or [])[int(code)],
            reference=TYPICAL,
            values=(place == level).astype(float),
        )
        ratio = Estimate(*(float(each[level]) for each in (band.value, band.lower, band.upper)))
        yield _row(data, term, None, ratio, float(p_values[level]))


def _failures(data: LifeData, term: _Term) -> int | float:
    total = data.failures if term.level is None else float(data.count * data.failed @ term.values)
    return int(total) if total.is_integer() else total


def _row(
    data: LifeData,
    term: _Term,
    reason: str | None,
    ratio: Estimate | None = None,
    p_value: float | None = None,
) -> Row:
    return {
        "model": "weibull" if has_intervals(data) else "cox",
        "factor": term.factor,
        "level": term.level,
        "reference_level": term.reference,
        "failures": _failures(data, term),
        "hazard_ratio": ratio.value if ratio else None,
        "ratio_lower": ratio.lower if ratio else None,
        "ratio_upper": ratio.upper if ratio else None,
        "p_value": p_value,
        "is_finding": False,
        "reason": reason,
        "confounded_with": None,
        "change_with_age": None,
    }
