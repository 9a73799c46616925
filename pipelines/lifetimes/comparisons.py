"""Compare the units of a lifetime table, by its groups or by its covariates."""

from collections.abc import Sequence

import numpy as np

from pipelines.facts.names import name_key
from pipelines.lifetimes.covariates import Covariate
from pipelines.lifetimes.hazard_rows import hazard_rows, with_findings
from pipelines.lifetimes.table import Lifetimes
from pipelines.results.rows import Row
from reliability_core.life.covariates import groups_p_value
from reliability_core.life.data import LifeData, has_intervals
from reliability_core.stress.accelerated_test import fit_accelerated_test
from reliability_core.units import Floats, Ints

# The log-rank test is cheap, but a test that fits a Weibull to each group is not.
_MOST_GROUPS_TESTED, _MOST_GROUPS_FITTED = 500, 30
_DIFFERS = 0.05
# A covariate's shapes are one more of many tests, so they are held to a stricter level.
_SHAPES_DIFFER = 0.01


def group_comparison(lifetimes: Lifetimes) -> Row:
    """The keys that `fit --by` adds to every record. The log-rank test misses curves that cross."""
    groups = [data for _, data in lifetimes.groups()]
    data = LifeData(
        lower=np.concatenate([each.lower for each in groups]),
        upper=np.concatenate([each.upper for each in groups]),
        entry=np.concatenate([each.entry for each in groups]),
        count=np.concatenate([each.count for each in groups]),
    )
    group = np.repeat(np.arange(len(groups)), [each.count.size for each in groups])
    most = _MOST_GROUPS_FITTED if has_intervals(data) else _MOST_GROUPS_TESTED
    return {
        "groups_test": "weibull_likelihood_ratio" if has_intervals(data) else "log_rank",
        "groups_p_value": groups_p_value(data, group) if len(groups) <= most else None,
        "common_shape_p_value": _common_shape_p_value(data, group),
    }


def _common_shape_p_value(data: LifeData, labels: Ints | Floats) -> float | None:
    names, group = np.unique(labels, return_inverse=True)
    if not 1 < names.size <= _MOST_GROUPS_FITTED:
        return None
    return fit_accelerated_test(data, {"group": (group, "linear")}).common_shape_p_value


def groups_differ(comparison: Row) -> bool:
    """Whether either test of `group_comparison` shows a difference."""
    p_values = comparison["groups_p_value"], comparison["common_shape_p_value"]
    return any(p_value is not None and p_value < _DIFFERS for p_value in p_values)


def comparison_sentence(comparison: Row) -> str:
    """Word the result of `group_comparison`."""
    p_value, shapes = comparison["groups_p_value"], comparison["common_shape_p_value"]
    if p_value is None:
        return "The groups cannot be compared: they are too few or too many, or lack failures."
    test = "log-rank test" if comparison["groups_test"] == "log_rank" else "likelihood-ratio test"
    result = f"{test}, {_p_words(p_value)}"
    if shapes is None or shapes >= _DIFFERS:
        verdict = "differ" if p_value < _DIFFERS else "are not shown to differ"
        return f"The groups {verdict} in how often they fail ({result})."
    if p_value < _DIFFERS:
        return (
            f"The groups differ in how often they fail ({result}). Their Weibull shapes differ "
            f"too ({_p_words(shapes)}), so the gap changes with age."
        )
    return (
        f"The groups differ in when they fail: their Weibull shapes differ ({_p_words(shapes)}), "
        f"so which is best may depend on the age. A test over all ages ({result}) can miss "
        "failure rates that cross."
    )


def crossing_sentence(crossing: Row) -> str:
    """Word one of the `crossings` of `covariate_rows`."""
    return (
        f"the Weibull shapes of its levels differ ({_p_words(crossing['p_value'])}), so their "
        "failure rates may cross, and a ratio is only an average over the ages. "
        "--by compares their lives."
    )


def covariate_rows(
    lifetimes: Lifetimes, options: Sequence[str]
) -> tuple[list[Row], list[Row], list[str]]:
    """The hazard ratios within each group and for each mode, the crossings, and remarks.

    A crossing names a covariate whose levels differ in shape, which no one ratio can describe.
    """
    frame, whole = lifetimes.table.frame, lifetimes.data
    covariates = [Covariate.of(each, frame[f"covariate_{n}"]) for n, each in enumerate(options)]
    remarks = [
        f"{each.name} is read as a number, and its ratio is for one more of it; "
        f"{each.name}:categorical compares its values"
        for each in covariates
        if each.levels is None
    ]
    is_blank = np.asarray(np.isnan([each.values for each in covariates]).any(axis=0))
    if is_blank.any():
        remarks.append(
            f"rows with a blank covariate are left out: {is_blank.sum():,}, with "
            f"{whole.select(is_blank).failures:g} of the {whole.failures:g} failures"
        )
    labels = np.array([name_key(each) for each in frame["by"]]) if "by" in frame else None
    rows, crossings = [], []
    for group, _ in lifetimes.groups():
        keep = ~is_blank if group is None else ~is_blank & (labels == name_key(group))
        data, own = whole.select(keep), [each.select(keep) for each in covariates]
        for mode in (*data.modes, None):
            part = data if mode is None else data.for_mode(mode)
            subject: Row = {"group": group, "mode": mode}
            rows += [subject | row for row in hazard_rows(part, own)]
            crossings += [subject | row for row in _crossings(part, own)]
    return with_findings(rows), crossings, remarks


def _crossings(data: LifeData, covariates: Sequence[Covariate]) -> list[Row]:
    p_values = {
        each.name: _common_shape_p_value(data, each.values)
        for each in covariates
        if data.failures and each.levels is not None and not each.is_shrunk
    }
    return [
        {"factor": name, "p_value": p_value}
        for name, p_value in p_values.items()
        if p_value is not None and p_value < _SHAPES_DIFFER
    ]


def _p_words(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"
