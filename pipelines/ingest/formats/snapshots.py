"""Snapshots: a row is one unit seen on one day, at any cadence, as in Backblaze's Drive Stats."""

from collections.abc import Iterator

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.facts.readings import READINGS
from pipelines.ingest.formats.format import SIGHTINGS, Facts, FileContext, Format, reading_columns
from pipelines.readers.columns import Column
from pipelines.readers.dates import span_in_name

_COLUMNS = (
    Column("date", "date"),
    Column("unit", "text", ("serial_number", "unit", "unit_id", "serial")),
    Column("component", "label", ("model", "component")),
    Column("failed", "flag", ("failure", "failed"), required=False),
    *reading_columns(),
    # It is read only to notice service records that carry the date of their export.
    Column("removed", "text", required=False, blank="ignore"),
)


def _facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    _refuse_service_records(rows, file)
    _note_dates_unlike_the_name(rows, file)
    if "failed" not in rows.columns:
        file.findings.append(Finding("no_failure_flag", 0, "snapshots"))
        rows = rows.with_columns(failed=False)
    if file.settings.cadence_days:
        rows = rows.with_columns(cadence_days=pl.lit(file.settings.cadence_days, pl.Float64))
    optional = ("attributes", *(reading.role for reading in READINGS))
    kept = ["unit", "component", "date", "failed", *(n for n in optional if n in rows.columns)]
    yield Facts(SIGHTINGS, rows[kept].rename({"unit": "unit_id"}))


def _refuse_service_records(rows: pl.DataFrame, file: FileContext) -> None:
    """Read as snapshots, each record would be one day of exposure, and the AFR absurd."""
    if file.settings.layout or "removed" not in rows.columns:
        return
    removals = rows.filter(pl.col("removed").str.contains(r"\d{2}"))
    if removals["removed"].n_unique() > rows["date"].n_unique() == 1:
        raise InputError(
            f"line {removals['line'][0]}: with one date and many removals, these look like service "
            "records; give --recorded-from and --recorded-to, or else --layout snapshots"
        )


def _note_dates_unlike_the_name(rows: pl.DataFrame, file: FileContext) -> None:
    span = span_in_name(file.name)
    if span is None or span[0] != span[1]:
        return
    dates = rows["date"]
    differs = dates != span[0]
    # A file of many days may be named after the day of its export.
    if differs.any() and (differs.sum() < rows.height / 2 or dates.min() == dates.max()):
        strays = rows.filter(differs)
        file.note(strays, "date_differs_from_file", str(strays["date"][0]))


SNAPSHOTS = Format("snapshots", "daily_snapshots", _COLUMNS, _facts)
