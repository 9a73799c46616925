"""Snapshots: a row is one unit seen on one day, at any cadence, as in Backblaze's Drive Stats."""

from collections.abc import Iterator

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import SILENT_STATUS, Finding
from pipelines.facts.readings import READINGS
from pipelines.ingest.formats import headers
from pipelines.ingest.formats.counters import COUNTER_COLUMNS, counters_in
from pipelines.ingest.formats.format import (
    SIGHTINGS,
    Facts,
    FileContext,
    Format,
    reading_columns,
    refuse_unused_flag,
)
from pipelines.readers.columns import Column, Header
from pipelines.readers.dates import span_in_name
from pipelines.settings.reading import LogSettings

_COLUMNS = (
    Column("date", "date", headers.SNAPSHOT_DATES),
    Column("unit", "text", ("serial_number", "unit", "unit_id", *headers.SERIALS, *headers.ASSETS)),
    Column("component", "label", ("model", *headers.COMPONENTS)),
    # A drive's own verdict, such as smart_status, is a forecast and not a flag.
    Column("failed", "flag", ("failure", *headers.FLAGS, *headers.STATUSES), required=False),
    *reading_columns(),
    *COUNTER_COLUMNS,
    # It is read only to notice service records that carry the date of their export.
    Column("removed", "text", headers.REMOVED, required=False, blank="ignore"),
)


def _facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    _refuse_service_records(rows, file)
    _note_dates_unlike_the_name(rows, file)
    if "failed" not in rows.columns:
        file.findings.append(Finding("no_failure_flag", 0, "snapshots"))
        rows = rows.with_columns(failed=False)
    elif _is_status(file):
        _note_silent_status(rows, file)
    if file.settings.cadence_days:
        rows = rows.with_columns(cadence_days=pl.lit(file.settings.cadence_days, pl.Float64))
    optional = ("attributes", *(reading.role for reading in READINGS))
    kept = ["unit", "component", "date", "failed", *(n for n in optional if n in rows.columns)]
    yield Facts(SIGHTINGS, rows[kept].rename({"unit": "unit_id"}).hstack(counters_in(rows, file)))


def _is_status(file: FileContext) -> bool:
    """A status that never says "failed" may be one that cannot, as a dead unit reports nothing."""
    is_named = "failed" in file.settings.columns
    return not is_named and headers.is_one_of(file.headers["failed"], headers.STATUSES)


def _note_silent_status(rows: pl.DataFrame, file: FileContext) -> None:
    """One failure, in any batch of the file, shows that the status can tell of them."""
    file.has_failure |= bool(rows["failed"].any())
    file.findings[:] = [each for each in file.findings if each != SILENT_STATUS]
    if not file.has_failure:
        file.findings.append(SILENT_STATUS)


def _fits(header: Header, settings: LogSettings) -> bool:
    if headers.has_any(header, headers.FLAGS) or "failed" in settings.columns:
        return True
    roles = header.titles
    has_readings = any(reading.role in roles for reading in READINGS)
    if headers.lists_tickets(header) and not has_readings:
        return False
    # A register may carry the date of its export.
    if settings.recorded_from and headers.has_any(header, headers.INSTALLED):
        return False
    refuse_unused_flag(header, settings)
    return True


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


SNAPSHOTS = Format(
    "snapshots", "daily_snapshots", _COLUMNS, _facts, keeps_counters=True, fits=_fits
)
