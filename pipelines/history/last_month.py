"""The spells of a month as they stood on a day within it.

A stored spell sums up its readings to its end, so cutting it short would let later days leak into
an earlier analysis. The month is reduced again from its staged sightings instead.
"""

from datetime import date

import polars as pl
from sqlalchemy import Connection, select

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.facts.readings import SPELL_COLUMNS
from pipelines.ingest.reduce import ReduceJob, month_spells
from pipelines.ingest.stage import Part
from pipelines.ingest.staging import Staging
from pipelines.settings import Settings
from pipelines.store.bulk import as_frame, read_frame
from pipelines.store.months import month_label, month_number
from pipelines.store.tables import spells, staged_parts


def spells_up_to(
    connection: Connection, day: date, settings: Settings, findings: list[Finding]
) -> pl.DataFrame:
    """The rows that the table `spells` would hold for the month, had the log ended on `day`."""
    month = month_number(day)
    query = select(staged_parts).where(
        staged_parts.c.month == month, staged_parts.c.first_day <= day.day
    )
    parts = tuple(Part(**row._asdict()) for row in connection.execute(query))
    try:
        frame, _ = month_spells(ReduceJob(month, parts, None, Staging.of(settings)), day.day)
    except InputError:
        findings.append(Finding("staging_missing", 0, month_label(month)))
        return _cut_short(
            read_frame(connection, select(spells).where(spells.c.month == month)), day.day
        )
    return as_frame(spells, frame.with_columns(month=month))


def _cut_short(stored: pl.DataFrame, last_day: int) -> pl.DataFrame:
    """A spell that is cut keeps only the readings that later days cannot have changed."""
    is_whole = pl.col("last_day") <= last_day
    lasting = ("first_hours", "capacity_bytes", "cadence_days")
    emptied = {name: pl.when(is_whole).then(name) for name in SPELL_COLUMNS if name not in lasting}
    by_calendar = pl.col("first_hours") + 24 * (last_day - pl.col("first_day"))
    emptied["last_hours"] = emptied["last_hours"].otherwise(by_calendar)  # type: ignore[assignment]
    return stored.filter(pl.col("first_day") <= last_day).with_columns(
        **emptied,
        failed=pl.col("failed") & is_whole,
        last_day=pl.min_horizontal("last_day", last_day),
    )
