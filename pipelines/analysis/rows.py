"""Small pieces that rows of many result tables share."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from reliability_core.estimate import Estimate
from reliability_core.fleet.rates import poisson_rates
from reliability_core.units import DAYS_PER_AFR_YEAR, Ints

Row = dict[str, Any]
# Rows by the name of their view.
Tables = dict[str, list[Row]]


def bounded(name: str, estimate: Estimate | None, unit: str = "") -> Row:
    """The three columns of an estimate; none where there is none."""
    if estimate is None:
        return {}
    return {
        name + unit: estimate.value,
        f"{name}_lower": estimate.lower,
        f"{name}_upper": estimate.upper,
    }


def rate_rows(labels: Iterable[Row], unit_days: Ints, failures: Ints) -> list[Row]:
    """Each label with its counts and its AFR, leaving out those with no exposure."""
    afr = poisson_rates(failures, np.maximum(unit_days, 1) / DAYS_PER_AFR_YEAR)
    names = ("unit_days", "failures", "afr", "afr_lower", "afr_upper")
    columns = [each.tolist() for each in (unit_days, failures, afr.value, afr.lower, afr.upper)]
    return [
        label | dict(zip(names, values, strict=True))
        for label, *values in zip(labels, *columns, strict=True)
        if values[0]
    ]


def pooled_rates(rows: Iterable[Row], *keys: str) -> list[Row]:
    """Rows of counts added up by `keys`, in their order, with the AFR of each sum."""
    sums: dict[tuple[Any, ...], list[int]] = defaultdict(lambda: [0, 0])
    for row in rows:
        total = sums[tuple(row[key] for key in keys)]
        total[0] += row["unit_days"]
        total[1] += row["failures"]
    order = sorted(sums)
    counts = np.array([sums[each] for each in order], dtype=np.int64).reshape(-1, 2)
    return rate_rows((dict(zip(keys, each, strict=True)) for each in order), *counts.T)
