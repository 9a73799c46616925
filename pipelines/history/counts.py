"""Counts by period, with no day counted twice."""

import numpy as np
import polars as pl

from pipelines.facts.quality import Finding
from pipelines.history.timeline import Period
from reliability_core.fleet.counts import PeriodCounts
from reliability_core.units import Bools, Ints

_SPAN = ("first_date", "last_date")
_AMOUNTS = ("unit_days", "failures", "units")


def period_counts(
    stored: pl.DataFrame, period: Period, logged: tuple[Ints, Ints], findings: list[Finding]
) -> PeriodCounts:
    """The counts that are complete by the end of the analysis.

    Rows of one file for one period are parts, such as sites, and add up. The same period in two
    files is one count. A shorter period beats a longer one that holds it, and the spells `logged`
    from a first day to before an end beat both, since they say more.
    """
    days = (pl.col("last_date") - pl.col("first_date")).dt.total_days() + 1
    average_units = (pl.col("unit_days") / days).ceil().cast(pl.Int64)
    rows = (
        stored.filter(pl.col("last_date") <= period.as_of)
        .with_columns(pl.col("units").fill_null(average_units))
        .group_by("source", *_SPAN)
        .agg(pl.col(_AMOUNTS).sum())
        .sort(days, *_AMOUNTS, "first_date", descending=[False, True, True, True, False])
    )
    counts = PeriodCounts(**{name: rows[name].to_numpy() for name in (*_SPAN, *_AMOUNTS)})
    start, end = counts.first_date.astype(np.int64), counts.last_date.astype(np.int64) + 1
    is_logged = _overlaps(start, end, *logged)
    is_repeat = np.zeros(counts.size, dtype=bool)
    for place in range(1, counts.size):
        clashes = (start[:place] < end[place]) & (end[:place] > start[place])
        is_repeat[place] = (clashes & ~is_repeat[:place]).any()
    for reason, is_so in (
        ("count_repeated", is_repeat),
        ("count_also_logged", is_logged & ~is_repeat),
    ):
        if (aside := counts.select(is_so)).size:
            example = f"{aside.first_date[0]} to {aside.last_date[0]}"
            findings.append(
                Finding(reason, int(aside.unit_days.sum()), example, int(aside.failures.sum()))
            )
    kept = np.flatnonzero(~is_logged & ~is_repeat)
    return counts.select(kept[np.argsort(start[kept])])


def _overlaps(start: Ints, end: Ints, other_start: Ints, other_end: Ints) -> Bools:
    """Whether each span shares a day with any of the others."""
    begun = np.searchsorted(np.sort(other_start), end)
    ended = np.searchsorted(np.sort(other_end), start, side="right")
    return np.asarray(begun > ended)
