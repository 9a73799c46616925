"""What became of every event, once each component has taken its own."""

from datetime import date

import polars as pl
from scipy import special

from pipelines.facts.events import EventKind
from pipelines.facts.quality import Finding
from pipelines.history.event_list import Use, known_on
from pipelines.results.events import EventRow
from pipelines.results.frames import RowFrame
from pipelines.results.rates import MonthRateRow
from pipelines.results.rows import columns_of

_TOO_QUIET_BELOW = 0.001
_QUIET_SHARE = 0.05


def event_uses(listed: pl.DataFrame, taken: list[pl.DataFrame], known_to: date) -> pl.DataFrame:
    """`taken` has the `event`, `component` and `use` of those that each component's units have."""
    uses = pl.concat(taken).sort(pl.col("use") != Use.COUNTED, maintain_order=True)
    uses = uses.with_columns(times_counted=(pl.col("use") == Use.COUNTED).sum().over("event"))
    use = pl.when("is_copy").then(pl.lit(Use.LISTED_TWICE.value)).otherwise("use")
    return (
        known_on(listed, known_to)
        .join(uses.unique("event", keep="first"), on="event", how="left")
        .with_columns(use=use.fill_null(Use.UNKNOWN_UNIT.value))
        .sort("event")
    )


def event_rows(uses: pl.DataFrame) -> RowFrame:
    """The rows of the view."""
    return RowFrame(EventRow, uses.select(column.name for column in columns_of(EventRow)))


def event_findings(uses: pl.DataFrame) -> list[Finding]:
    """Count the events that could not be used, by reason."""
    findings = []
    if (twice := uses.filter(pl.col("times_counted") > 1)).height:
        example = f"unit {twice['unit_id'][0]}, {twice['started'][0]}"
        findings.append(Finding("event_in_two_components", twice.height, example, twice.height))
    for use in Use:
        if use.startswith("event_") and (rows := uses.filter(use=use.value)).height:
            first = rows.row(0, named=True)
            place = f"{first['source']}, line {first['line']}"
            example = f"unit {first['unit_id']}, {first['started']}: {place}"
            failures = rows.filter(kind=EventKind.FAILURE.value).height
            findings.append(Finding(use.value, rows.height, example, failures))
    return findings


def quiet_ends(months: list[MonthRateRow]) -> list[Finding]:
    """Notice a list of events that starts long after the fleet's exposure, or stops long before.

    The quiet months are held against as many days beside them, and not against all. A list begins
    at once, whereas a new fleet that wears out begins to fail by degrees.
    """
    days = sum(row.rate.unit_days for row in months)
    findings = []
    for word, ordered in (("before", months), ("after", months[::-1])):
        first = next((place for place, row in enumerate(ordered) if row.rate.failures), 0)
        quiet_days = sum(row.rate.unit_days for row in ordered[:first])
        compared_days, failures = quiet_days, 0
        for row in ordered[first:]:
            compared_days += row.rate.unit_days
            failures += row.rate.failures
            if compared_days >= 2 * quiet_days:
                break
        chance = special.bdtr(0, failures, quiet_days / max(compared_days, 1))
        if quiet_days > _QUIET_SHARE * days and chance < _TOO_QUIET_BELOW:
            findings.append(
                Finding("events_missing", quiet_days, f"{word} {ordered[first].month:%Y-%m}")
            )
    return findings
