"""One component's stored spells as arrays, and the cuts that leave only the days at risk."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import polars as pl
from sqlalchemy import Connection, select

from pipelines.analysis.catalog import Entry
from pipelines.facts.quality import Finding
from pipelines.store.bulk import read_frame
from pipelines.store.tables import spells
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class SpellLog:
    """Sorted by unit and day. Days count from 1970, and `end` is the day after the last."""

    unit: Ints
    start: Ints
    end: Ints
    failed: Bools
    first_hours: Floats
    last_hours: Floats
    temp_c: Floats
    temp_sd_c: Floats
    capacity_bytes: Floats
    from_record: Bools
    spelling: Ints

    @property
    def days(self) -> Ints:
        """The length of each spell."""
        return self.end - self.start

    @property
    def is_first(self) -> Bools:
        """Whether each spell is its unit's first."""
        return np.asarray(np.diff(self.unit, prepend=-1) != 0)

    def select(self, keep: Bools) -> "SpellLog":
        """The spells where `keep` is true."""
        if keep.all():
            return self
        return SpellLog(**{name: values[keep] for name, values in vars(self).items()})

    def ending_by(self, end: Ints | int) -> "SpellLog":
        """Without the days from `end` on, and without what only those days could tell."""
        cut = self.end > end
        if not cut.any():
            return self
        kept_end = np.minimum(self.end, end)
        reachable = self.first_hours + HOURS_PER_DAY * (kept_end - self.start - 1)
        last_hours = np.where(cut, np.minimum(self.last_hours, reachable), self.last_hours)
        shortened = replace(self, end=kept_end, failed=self.failed & ~cut, last_hours=last_hours)
        return shortened.select(kept_end > self.start)


@dataclass
class Notebook:
    """Collects a component's findings, each with an example that names a unit and a day."""

    unit_ids: pl.Series
    findings: list[Finding] = field(default_factory=list)

    def add(
        self, reason: str, log: SpellLog, rows: Ints | Bools, detail: str = "", **values: Floats
    ) -> None:
        """`rows` counts the rows concerned in each spell; `detail` is filled in from `values`."""
        if total := int(rows.sum()):
            spell = int((rows > 0).argmax())
            day = np.datetime64(int(log.start[spell]), "D")
            detail = detail.format(**{name: each[spell] for name, each in values.items()})
            example = f"unit {self.unit_ids[int(log.unit[spell])]}, {day}{detail and ': '}{detail}"
            self.findings.append(Finding(reason, total, example))


def load_spell_log(connection: Connection, entry: Entry) -> tuple[SpellLog, pl.Series]:
    """The spells, and the serial of each unit number."""
    query = select(*(column for column in spells.c if column.name != "component"))
    query = query.where(spells.c.month.in_(entry.months))
    frame = pl.concat(
        read_frame(connection, query.where(spells.c.component == spelling)).with_columns(spelling=n)
        for n, spelling in enumerate(entry.spellings)
    )
    unit_ids = frame["unit_id"].unique().sort()
    unit = frame["unit_id"].cast(pl.Enum(unit_ids)).to_physical().to_numpy().astype(np.int64)
    column = {name: frame[name].to_numpy() for name in frame.columns if name != "unit_id"}
    months = (column["month"] // 100 - EPOCH.year) * 12 + column["month"] % 100 - 1
    month_start = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    readings = np.where(column["temp_days"] > 0, column["temp_days"], np.nan)
    mean = column["temp_sum"] / readings
    log = SpellLog(
        unit,
        month_start + column["first_day"] - 1,
        month_start + column["last_day"],
        column["failed"],
        column["first_hours"],
        column["last_hours"],
        mean / 10,
        np.sqrt(np.maximum(column["temp_square_sum"] / readings - mean**2, 0)) / 10,
        column["capacity_bytes"].astype(float),
        column["from_record"],
        column["spelling"].astype(np.int64),
    )
    order = np.argsort((unit << 32) + log.start, kind="stable")
    return SpellLog(**{name: values[order] for name, values in vars(log).items()}), unit_ids


def days_at_risk(log: SpellLog, notebook: Notebook) -> SpellLog:
    """Each day once, and none after a unit's first failure."""
    never = np.iinfo(np.int64).max
    life_end = np.full(notebook.unit_ids.len(), never)
    np.minimum.at(life_end, log.unit[log.failed], log.end[log.failed])
    again = log.failed & (log.end > life_end[log.unit])
    notebook.add("failed_again", replace(log, start=log.end - 1), again)

    # Two spellings of one component can both hold a unit's day.
    offset = log.unit << 32
    covered = np.append(-1 << 40, np.maximum.accumulate(offset + log.end)[:-1]) - offset
    repeated = np.clip(covered - log.start, 0, log.days)
    notebook.add("duplicate_row", log, repeated, "under two spellings")
    if repeated.any():
        first_hours = np.minimum(log.first_hours + HOURS_PER_DAY * repeated, log.last_hours)
        log = replace(log, start=log.start + repeated, first_hours=first_hours)
        log = log.select(log.days > 0)

    ends = life_end[log.unit]
    notebook.add("after_failure", log, log.end - np.clip(ends, log.start, log.end))
    log = log.ending_by(ends)
    return replace(log, failed=log.end == life_end[log.unit])
