"""Reduce the staged days of one month to its spells."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import polars as pl

from pipelines.facts.quality import Finding, merge_findings
from pipelines.ingest.spells import Days, Spells, Whole, unit_and_day
from pipelines.ingest.stage import Part
from pipelines.ingest.staging import Staging
from pipelines.store.months import date_in, month_label

_READINGS = {"hours": np.float64, "temp_c": np.float32, "capacity_bytes": np.float64}
_ROWS_AT_ONCE = 1_500_000


@dataclass(frozen=True)
class ReduceJob:
    """The parts of a month; or, with `earlier_spells`, only its new and later days."""

    month: int
    parts: tuple[Part, ...]
    earlier_spells: str | None
    staging: Staging

    def __str__(self) -> str:
        return month_label(self.month)


@dataclass(frozen=True)
class Reduced:
    """A month's spells, as a staged file, and the findings among the days that the job read."""

    job: ReduceJob
    path: str
    findings: list[Finding]


def reduce_month(job: ReduceJob) -> Reduced:
    """Build the month's spells, a stretch of days at a time, and stage them for the bulk load."""
    # As categories, the names become small numbers, and the rest is integer work.
    names = {name: pl.Categorical(pl.Categories.random()) for name in ("unit_id", "component")}

    def read(path: str, origin: str) -> pl.DataFrame:
        frame = job.staging.read(path, origin)
        return frame.with_columns(frame[name].cast(dtype) for name, dtype in names.items())

    spells = read(job.earlier_spells, str(job)) if job.earlier_spells else None
    findings: list[Finding] = []
    for parts in _stretches(job.parts):
        days = pl.concat((read(part.path, part.source) for part in parts), how="diagonal")
        spells = _extend(spells, days, job.month, findings)
    assert spells is not None
    spells = spells.cast(dict.fromkeys(names, pl.String)).sort("component", maintain_order=True)
    return Reduced(job, job.staging.write(spells), merge_findings(findings))


def _stretches(parts: tuple[Part, ...]) -> Iterator[list[Part]]:
    """The parts in order of date, cut only between days, so that repeats stay together."""
    stretch: list[Part] = []
    rows = last_day = 0
    for part in sorted(parts, key=lambda each: each.first_day):
        if rows >= _ROWS_AT_ONCE and part.first_day > last_day:
            yield stretch
            stretch, rows = [], 0
        stretch.append(part)
        rows, last_day = rows + part.row_count, max(last_day, part.last_day)
    yield stretch


def _extend(
    earlier: pl.DataFrame | None, days: pl.DataFrame, month: int, findings: list[Finding]
) -> pl.DataFrame:
    """The spells that result from adding later days to the earlier spells."""
    frames = [days] if earlier is None else [days, earlier]
    numbers, names = _number_units(
        pl.concat(each.select("unit_id", "component") for each in frames)
    )
    distinct, repeats, conflicts = _as_days(days, numbers[: days.height]).deduplicated()
    for reason, slots in (("duplicate_row", repeats), ("duplicates_disagree", conflicts)):
        if slots.size:
            findings.append(Finding(reason, slots.size, _first_of(slots, names, month)))
    spells = distinct.as_spells().joined()
    if earlier is not None:
        stored = {field.name: earlier[field.name].to_numpy() for field in fields(Spells)[1:]}
        spells = Spells.concatenate([Spells(numbers[days.height :], **stored), spells]).joined()
    columns = dict(vars(spells))
    del columns["unit"]
    return names[spells.unit].hstack(pl.DataFrame(columns, nan_to_null=True))


def _number_units(rows: pl.DataFrame) -> tuple[Whole, pl.DataFrame]:
    """A number for the (unit_id, component) of each row, and the pair behind each number."""
    unit, component = (column.to_physical().to_numpy() for column in rows)
    example = np.zeros(int(unit.max()) + 1, dtype=np.uint32)
    example[unit] = np.arange(unit.size, dtype=np.uint32)
    # Nearly every serial has one component, and so is a number already.
    other = np.flatnonzero(component[example][unit] != component)
    if other.size:
        pairs = unit[other].astype(np.int64) << 32 | component[other]
        _, first, index = np.unique(pairs, return_index=True, return_inverse=True)
        unit = unit.copy()
        unit[other] = example.size + index
        example = np.append(example, other[first])
    return unit, rows[example]


def _as_days(frame: pl.DataFrame, units: Whole) -> Days:
    def column(name: str, dtype: type, absent: float) -> Any:
        values = frame[name].to_numpy() if name in frame.columns else absent
        return np.broadcast_to(np.asarray(values, dtype), frame.height)

    if "from_record" in frame.columns:
        frame = frame.with_columns(pl.col("from_record").fill_null(False))
    readings = {name: column(name, dtype, np.nan) for name, dtype in _READINGS.items()}
    day, failed = frame["day"].to_numpy(), frame["failed"].to_numpy()
    return Days(units, day, failed, from_record=column("from_record", bool, False), **readings)


def _first_of(slots: Whole, names: pl.DataFrame, month: int) -> str:
    """An example that does not depend on the order in which rows came."""
    unit, day = unit_and_day(slots)
    first_day = int(day.min())
    serial = names["unit_id"].gather(unit[day == first_day]).cast(pl.String).min()
    return f"unit {serial!s} on {date_in(month, first_day)}"
