"""Reduce the staged days of one month to its spells."""

from dataclasses import dataclass, fields

import numpy as np
import polars as pl

from pipelines.ingest.spells import Days, Spells, Whole, unit_and_day
from pipelines.ingest.stage import Part
from pipelines.ingest.staging import Staging
from pipelines.quality import Finding
from pipelines.store.months import date_in, month_label

_READINGS = {"hours": np.float64, "temp_c": np.float32, "capacity_bytes": np.float64}
_ROWS_AT_ONCE = 1 << 19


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


class _Units:
    """Numbers for the (serial, component) pairs of a month, so that the rest is integer work."""

    def __init__(self) -> None:
        self._serials = pl.Categorical(pl.Categories.random())
        self._seen: list[tuple[pl.Series, pl.Series]] = []

    def add(self, serials: pl.Series, components: pl.Series) -> None:
        self._seen.append((serials.cast(self._serials), components.cast(pl.Categorical)))

    def number(self) -> tuple[Whole, pl.DataFrame]:
        """The number of each row added, and the unit_id and component of each number."""
        serials, components = (pl.concat(column) for column in zip(*self._seen, strict=True))
        unit, component = serials.to_physical().to_numpy(), components.to_physical().to_numpy()
        row = np.zeros(int(unit.max()) + 1, dtype=np.uint32)
        row[unit] = np.arange(unit.size, dtype=np.uint32)
        other = np.flatnonzero(component[row][unit] != component)
        if other.size:
            pairs = unit[other].astype(np.int64) << 32 | component[other]
            _, first, index = np.unique(pairs, return_index=True, return_inverse=True)
            unit = unit.copy()
            unit[other] = row.size + index
            row = np.append(row, other[first])
        names = pl.DataFrame({"unit_id": serials.gather(row), "component": components.gather(row)})
        return unit, names.cast(pl.String)


def reduce_month(job: ReduceJob) -> Reduced:
    """Build the month's spells, and stage them for the bulk load."""
    units = _Units()
    days = _read_days(job, units)
    earlier = job.staging.read(job.earlier_spells, str(job)) if job.earlier_spells else None
    if earlier is not None:
        units.add(earlier["unit_id"], earlier["component"])
    numbers, names = units.number()
    count = days["day"].size
    distinct, repeats, conflicts = Days(numbers[:count], **days).deduplicated()
    del days
    spells = distinct.as_spells().joined()
    if earlier is not None:
        stored = {f.name: earlier[f.name].to_numpy() for f in fields(Spells)[1:]}
        spells = Spells.concatenate([Spells(numbers[count:], **stored), spells]).joined()
    columns = dict(vars(spells))
    frame = names[columns.pop("unit")].hstack(pl.DataFrame(columns, nan_to_null=True))
    findings = [
        Finding(reason, slots.size, _first_of(slots, names, job.month))
        for reason, slots in (("duplicate_row", repeats), ("duplicates_disagree", conflicts))
        if slots.size
    ]
    return Reduced(job, job.staging.write(frame.sort("component", maintain_order=True)), findings)


def _read_days(job: ReduceJob, units: _Units) -> dict[str, np.ndarray]:
    """The columns of Days but for the unit. Serials become numbers as they are read."""
    pieces: list[pl.DataFrame] = []
    waiting: list[pl.DataFrame] = []
    for number, part in enumerate(job.parts, 1):
        read = job.staging.read(part.path, part.source)
        waiting.append(read.with_columns(read["component"].cast(pl.Categorical)))
        if number == len(job.parts) or sum(map(len, waiting)) >= _ROWS_AT_ONCE:
            frame, waiting = pl.concat(waiting, how="diagonal"), []
            units.add(frame["unit"], frame["component"])
            pieces.append(frame.drop("unit", "component"))
    frame = pl.concat(pieces, how="diagonal")
    days = {name: frame[name].to_numpy() for name in ("day", "failed")}
    for name, dtype in _READINGS.items():
        values = frame[name].to_numpy() if name in frame.columns else np.nan
        days[name] = np.broadcast_to(np.asarray(values, dtype), frame.height)
    is_record = (
        frame["from_record"].is_not_null().to_numpy() if "from_record" in frame.columns else False
    )
    return days | {"from_record": np.broadcast_to(is_record, frame.height)}


def _first_of(slots: Whole, names: pl.DataFrame, month: int) -> str:
    """An example that does not depend on the order in which rows came."""
    unit, day = unit_and_day(slots)
    first_day = int(day.min())
    serial = names["unit_id"].gather(unit[day == first_day]).min()
    return f"unit {serial!s} on {date_in(month, first_day)}"
