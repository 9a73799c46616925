"""From the rows of either format to unit-days, one frame for each month."""

from collections.abc import Iterator
from datetime import date, timedelta

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.readers.dates import span_in_name
from pipelines.settings.reading import LogSettings
from pipelines.store.months import month_end, month_number

_SMALLEST_DRIVE_BYTES, _LARGEST_DRIVE_BYTES = 1e6, 1e18
_OPTIONAL = ("hours", "temp_c", "capacity_bytes")


def blank_implausible(
    rows: pl.DataFrame, settings: LogSettings, findings: list[Finding]
) -> pl.DataFrame:
    """Empty the temperatures and capacities that no unit can have."""
    limits = {
        "temp_c": ("temperature_implausible", settings.min_temp_c, settings.max_temp_c),
        "capacity_bytes": ("capacity_implausible", _SMALLEST_DRIVE_BYTES, _LARGEST_DRIVE_BYTES),
    }
    for name, (reason, lowest, highest) in limits.items():
        if name not in rows.columns:
            continue
        values = rows[name]
        wrong = (values < lowest) | (values > highest)
        if wrong.any():
            row = wrong.arg_max() or 0
            example = f"line {rows['line'][row]}: {values[row]:g}"
            findings.append(Finding(reason, int(wrong.sum()), example))
            rows = rows.with_columns(values.set(wrong.fill_null(False), None))
    return rows


def snapshot_days(
    rows: pl.DataFrame, file_name: str, findings: list[Finding]
) -> Iterator[tuple[int, pl.DataFrame]]:
    """Each row is one unit-day, on the row's own date."""
    dates = rows["date"]
    first, last = dates.min(), dates.max()
    if not isinstance(first, date) or not isinstance(last, date):
        return
    span = span_in_name(file_name)
    if span and span[0] == span[1] and (first, last) != span:
        stray = dates != span[0]
        # A file of many days may be named after the day of its export.
        if stray.sum() < rows.height / 2 or first == last:
            row = stray.arg_max() or 0
            example = f"line {rows['line'][row]}: {dates[row]}"
            findings.append(Finding("date_differs_from_file", int(stray.sum()), example))
    if month_number(first) == month_number(last):
        yield month_number(first), _as_days(rows, from_record=False)
        return
    for (start,), part in rows.group_by(pl.col("date").dt.month_start().alias("month")):
        yield month_number(start), _as_days(part, from_record=False)


def record_days(
    rows: pl.DataFrame, settings: LogSettings, findings: list[Finding]
) -> Iterator[tuple[int, pl.DataFrame]]:
    """Each record is every day from installation to removal that lies in the recording window."""
    if rows.is_empty():
        return
    installed, removed, failed = pl.col("installed"), pl.col("removed"), pl.col("failed")
    age_hours = pl.col("age_hours").fill_null(0) if "age_hours" in rows.columns else pl.lit(0.0)
    rows = _with_window(rows, settings).with_columns(failed.fill_null(False), age_hours=age_hours)
    start = pl.max_horizontal(installed, "recorded_from")
    end = pl.min_horizontal(removed, "recorded_to")
    for reason, wrong, cause in (
        ("bad_row", removed < installed, "it was removed before it was installed"),
        ("bad_row", failed & removed.is_null(), "it failed but has no date of removal"),
        ("bad_row", pl.col("age_hours") < 0, "its age is negative"),
        ("outside_window", start > end, "none of its days is in the window"),
    ):
        lines = rows.filter(wrong)["line"]
        if lines.len():
            findings.append(Finding(reason, lines.len(), f"line {lines[0]}: {cause}"))
            rows = rows.remove(wrong)
    rows = rows.with_columns(start=start, end=end)
    first, last = rows["start"].min(), rows["end"].max()
    while isinstance(first, date) and isinstance(last, date) and first <= last:
        until = month_end(month_number(first))
        dates = pl.date_ranges(pl.max_horizontal("start", first), pl.min_horizontal("end", until))
        part = rows.filter(pl.col("start") <= until, pl.col("end") >= first)
        if part.height:
            part = (
                part.with_columns(date=dates)
                .explode("date")
                .with_columns(
                    failed=failed & pl.col("date").eq_missing(removed),
                    hours=pl.col("age_hours") + (pl.col("date") - installed).dt.total_hours(),
                )
            )
            yield month_number(first), _as_days(part, from_record=True)
        first = until + timedelta(days=1)


def _with_window(rows: pl.DataFrame, settings: LogSettings) -> pl.DataFrame:
    """A row's own window beats the settings'. Guessing one would bias every rate."""
    for name in ("recorded_from", "recorded_to"):
        default = pl.lit(getattr(settings, name), pl.Date)
        rows = rows.with_columns(
            (pl.coalesce(name, default) if name in rows.columns else default).alias(name)
        )
        if rows[name].null_count():
            raise InputError(
                "service records need the window in which failures were being recorded; "
                "give --recorded-from and --recorded-to, or columns of those names"
            )
    if (rows["recorded_from"] > rows["recorded_to"]).any():
        raise InputError("the recording window ends before it starts")
    return rows


def _as_days(rows: pl.DataFrame, from_record: bool) -> pl.DataFrame:
    """The staged layout. Columns that the source lacks are left out."""
    columns = [
        rows["unit"].alias("unit_id"),
        rows["component"],
        rows["date"].dt.day().alias("day"),
        rows["failed"],
    ]
    columns += [rows[name] for name in _OPTIONAL if name in rows.columns]
    if from_record:
        columns.append(pl.Series("from_record", [True]).new_from_index(0, rows.height))
    return pl.DataFrame(columns)
