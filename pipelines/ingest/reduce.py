"""Reduce the staged sightings of one month to its spells."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.facts.quality import Finding, merge_findings
from pipelines.facts.readings import COUNTER_PREFIX, READINGS, Array, Columns, no_readings
from pipelines.facts.steps import COUNTERS_COLUMN
from pipelines.ingest.counter_steps import counters_of_spells, read_changes, stored_changes
from pipelines.ingest.spells import as_spells, in_order, joined, merge_repeats, unit_and_day
from pipelines.ingest.stage import Part
from pipelines.ingest.staging import Staging
from pipelines.store.months import date_in, month_label

_ROWS_AT_ONCE = 1_500_000
_TEXTS = ("unit_id", "component", "attributes")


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
    """Build the month's spells, and stage them for the bulk load."""
    spells, findings = month_spells(job)
    return Reduced(job, job.staging.write(spells), findings)


def month_spells(job: ReduceJob, last_day: int | None = None) -> tuple[pl.DataFrame, list[Finding]]:
    """The spells up to `last_day` of the month, which are built a stretch of days at a time."""
    # As categories, the texts become small numbers, and the rest is integer work.
    categories = {name: pl.Categorical(pl.Categories.random()) for name in _TEXTS}

    def categorised(frame: pl.DataFrame) -> pl.DataFrame:
        present = [name for name in _TEXTS if name in frame.columns]
        return frame.with_columns(frame[name].cast(categories[name]) for name in present)

    earlier = job.earlier_spells
    spells = categorised(job.staging.read(earlier, str(job))) if earlier else None
    findings: list[Finding] = []
    for parts in _stretches(job.parts):
        frames = job.staging.read_all([(part.path, part.source) for part in parts])
        rows = pl.concat(map(categorised, frames), how="diagonal")
        if last_day is not None:
            rows = rows.filter(pl.col("day") <= last_day)
        spells = _extend(spells, rows, job.month, findings)
    assert spells is not None
    spells = spells.cast({pl.Categorical: pl.String}).sort("component", maintain_order=True)
    return spells, merge_findings(findings)


def log_days_of(spells: pl.DataFrame, month: int) -> pl.DataFrame:
    """The month's rows of the table log_days."""
    first, last = pl.col("first_day").cast(pl.Int64), pl.col("last_day").cast(pl.Int64)
    runs = spells.group_by(first, last).agg(units=pl.len(), failures=pl.col("failed").sum())
    days = runs.with_columns(day=pl.int_ranges(first, last + 1)).explode("day")
    return days.group_by("day").agg(
        month=pl.lit(month),
        units=pl.col("units").sum(),
        failures=pl.col("failures").filter(pl.col("day") == last).sum(),
        units_in_runs=pl.col("units").filter(first < last).sum(),
    )


def unit_days_of(spells: pl.DataFrame, month: int) -> pl.DataFrame:
    """The month's rows of the table month_components."""
    days = (pl.col("last_day") - pl.col("first_day") + 1).cast(pl.Int64)
    return spells.group_by("component").agg(month=pl.lit(month), unit_days=days.sum())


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
    earlier: pl.DataFrame | None, rows: pl.DataFrame, month: int, findings: list[Finding]
) -> pl.DataFrame:
    """The spells that result from adding later sightings to the earlier spells."""
    frames = [rows] if earlier is None else [rows, earlier]
    texts = pl.concat(
        (each.select(n for n in _TEXTS if n in each) for each in frames), how="diagonal"
    )
    units, names = _number_units(texts.select("unit_id", "component"))
    sets, attributes = _number_attributes(texts)
    new, old = slice(rows.height), slice(rows.height, None)

    merged = merge_repeats({"unit": units[new], "attributes": sets[new], **_as_arrays(rows)})
    odd_slots = {
        "duplicate_row": merged.repeats,
        "duplicates_disagree": merged.conflicts,
        "further_reading": merged.read_again,
    }
    for reason, slots in odd_slots.items():
        if slots.size:
            findings.append(Finding(reason, slots.size, _first_of(slots, names, month)))
    spells = joined(as_spells(merged.sightings))
    changes = read_changes(merged.sightings, spells)
    if earlier is not None:
        if COUNTERS_COLUMN in earlier.columns:
            changes += stored_changes(earlier, units[old])
            earlier = earlier.drop(COUNTERS_COLUMN)
        # A reading that was declared after the month was staged has no column there.
        stored = no_readings(earlier.height)
        stored |= {each.name: each.to_numpy() for each in earlier if each.name not in _TEXTS}
        spells = joined(in_order(stored | {"unit": units[old], "attributes": sets[old]}, spells))

    numbers = {name: values for name, values in spells.items() if name not in ("unit", *_TEXTS)}
    frame = names[spells["unit"]].hstack(pl.DataFrame(numbers, nan_to_null=True))
    if changes:
        frame = frame.with_columns(counters_of_spells(changes, spells))
    return frame if attributes is None else frame.with_columns(attributes[spells["attributes"]])


def _number_units(rows: pl.DataFrame) -> tuple[Array, pl.DataFrame]:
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


def _number_attributes(rows: pl.DataFrame) -> tuple[Array, pl.Series | None]:
    """A number for the attributes of each row, and the text behind each number, if any has some.

    The numbers follow the order of the texts, so the same one wins among repeats in any order.
    """
    if "attributes" not in rows.columns:
        return np.broadcast_to(np.int8(0), rows.height), None
    texts = rows["attributes"].unique().sort(nulls_last=False)
    # Code 0 stands for null.
    known, codes = (
        (each.to_physical() + 1).fill_null(0).to_numpy() for each in (texts, rows["attributes"])
    )
    number_of_code = np.zeros(int(known.max()) + 1, dtype=np.int32)
    number_of_code[known] = np.arange(known.size)
    return number_of_code[codes], texts


def _as_arrays(rows: pl.DataFrame) -> Columns:
    """The columns that are not text. One that the files lack is empty throughout."""
    empties = {"from_record": False} | {reading.role: np.nan for reading in READINGS}
    empties |= {name: np.nan for name in rows.columns if name.startswith(COUNTER_PREFIX)}
    arrays = {name: rows[name].to_numpy() for name in ("day", "failed")}
    for name, empty in empties.items():
        if name in rows.columns:
            arrays[name] = rows[name].fill_null(empty).to_numpy()
        else:
            arrays[name] = np.broadcast_to(empty, rows.height)
    return arrays


def _first_of(slots: Array, names: pl.DataFrame, month: int) -> str:
    """An example that does not depend on the order in which rows came."""
    unit, day = unit_and_day(slots)
    first_day = int(day.min())
    serial = names["unit_id"].gather(unit[day == first_day]).cast(pl.String).min()
    return f"unit {serial!s} on {date_in(month, first_day)}"
