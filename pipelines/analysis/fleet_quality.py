"""Findings that show only across the whole fleet, such as holes in the log."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import polars as pl

from pipelines.analysis.component import Digest
from pipelines.facts.quality import Finding
from reliability_core.units import Ints

_SMALL_DRIVE_BYTES = 0.995e12
_USUAL_WITHIN_DAYS = 90
_MAX_HOLES_LISTED = 200


def fleet_findings(
    fleet: dict[str, Digest], first_date: date, serials: pl.Series
) -> Iterator[Finding]:
    """`serials` holds the serial of every unit of every component."""
    present = np.sum([digest.present for digest in fleet.values()], axis=0)
    expected = np.sum([digest.expected for digest in fleet.values()], axis=0)
    yield from _holes(present, expected, first_date)

    usual = int(present[-_USUAL_WITHIN_DAYS:].max())
    lately = int(present[-7:].max())
    since = (first_date + timedelta(present.size - _USUAL_WITHIN_DAYS)).replace(day=1)
    failed = sum(r["failures"] for d in fleet.values() for r in d.by_month if r["month"] >= since)
    if lately + failed < usual / 2:
        example = f"at most {lately:,} units in the last week, against {usual:,} not long before"
        yield Finding("log_ends_thin", 0, example)

    if (shared := serials.filter(serials.is_duplicated())).len():
        yield Finding(
            "unit_in_two_components", 0, f"{shared.n_unique():,}, such as {shared.min()!s}"
        )

    sized = {name: d.summary for name, d in fleet.items() if d.summary["capacity_bytes"]}
    small = [
        name for name, summary in sized.items() if summary["capacity_bytes"] < _SMALL_DRIVE_BYTES
    ]
    if 0 < len(small) < len(sized):
        example = f"such as {small[0]}; --min-capacity-tb 1 leaves them out"
        yield Finding("small_drives_included", sum(sized[n]["unit_days"] for n in small), example)


def _holes(present: Ints, expected: Ints, first_date: date) -> Iterator[Finding]:
    """Runs of days that lack over half of the units seen both before and after them."""
    in_hole = np.concatenate([[False], present < expected / 2, [False]])
    runs = np.flatnonzero(np.diff(in_hole)).reshape(-1, 2).tolist()
    missing = [int((expected - present)[start:end].sum()) for start, end in runs]
    for (start, end), count in zip(runs[:_MAX_HOLES_LISTED], missing, strict=False):
        first, last = (first_date + timedelta(days=day) for day in (start, end - 1))
        seen = f"{present[start:end].mean():,.0f} of {expected[start:end].mean():,.0f} units a day"
        yield Finding("log_hole", count, f"{first} to {last}: {seen}")
    if rest := missing[_MAX_HOLES_LISTED:]:
        yield Finding("log_hole", sum(rest), f"and {len(rest):,} later holes")
