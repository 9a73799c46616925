"""Findings that show only across the whole fleet, such as holes in the log."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import polars as pl

from pipelines.facts.quality import Finding
from pipelines.history.coverage import Coverage
from pipelines.results.rates import ComponentSummaryRow
from reliability_core.units import Ints

_SMALL_DRIVE_BYTES = 0.995e12
_USUAL_WITHIN_DAYS = 90
_MAX_HOLES_LISTED = 200


def gaps_in_log(fleet: list[Coverage], first_date: date) -> Iterator[Finding]:
    """The holes in the snapshots, and whether most units went missing near their end."""
    if not any(each.present.any() for each in fleet):
        return
    present = np.sum([each.present for each in fleet], axis=0)
    expected = np.sum([each.expected for each in fleet], axis=0)
    yield from _holes(present, expected, first_date)

    # The days of a hole hold no units, and would hide how many there were before it.
    since = np.flatnonzero(present)[-_USUAL_WITHIN_DAYS:][0]
    usual = int(present[since:].max())
    lately = max(int(present[-7:].max()), sum(each.in_service for each in fleet))
    failed = sum(int(each.failures[since:].sum()) for each in fleet)
    if lately + failed < usual / 2:
        example = f"at most {lately:,} units in the last week, against {usual:,} not long before"
        yield Finding("log_ends_thin", 0, example)


def shared_serials(serials: pl.Series) -> Iterator[Finding]:
    """`serials` holds the serial of every unit of every component."""
    if (shared := serials.filter(serials.is_duplicated())).len():
        example = f"{shared.n_unique():,}, such as {shared.min()!s}"
        yield Finding("unit_in_two_components", 0, example)


def small_drives(fleet: list[ComponentSummaryRow]) -> Iterator[Finding]:
    """Remark on a fleet in which some components, but not all, are small drives."""
    known = [
        (row.component, row.capacity_bytes, row.totals.rate.unit_days)
        for row in fleet
        if row.capacity_bytes
    ]
    small = {name: days for name, size, days in known if size < _SMALL_DRIVE_BYTES}
    if 0 < len(small) < len(known):
        example = f"such as {next(iter(small))}; --min-capacity-tb 1 leaves them out"
        yield Finding("small_drives_included", sum(small.values()), example)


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
