"""Service records and registers: a row is one unit's period in service, however long it is.

A register is a list of such periods that leaves the failures to a list of events.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.facts.readings import READINGS, Array
from pipelines.ingest.formats.format import (
    COMPONENT_HEADERS,
    UNIT_HEADERS,
    Facts,
    FileContext,
    Format,
    reading_columns,
)
from pipelines.readers.columns import Column
from pipelines.settings.reading import LogSettings

_WINDOW = ("recorded_from", "recorded_to")
_COLUMNS = (
    Column("installed", "date", ("installed", "install_date")),
    Column("unit", "text", UNIT_HEADERS),
    Column("component", "label", COMPONENT_HEADERS),
    Column("removed", "date", ("removed", "disposal_date"), blank="allow"),
    Column("failed", "flag", ("failed", "failure"), blank="allow", mostly_failures=True),
    Column("age_hours", "number", ("age_hours", "age"), required=False, blank="allow"),
    *(Column(name, "date", required=False, blank="allow") for name in _WINDOW),
    *reading_columns(without=("hours", "cadence_days")),
)


def _facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    installed, removed, failed = pl.col("installed"), pl.col("removed"), pl.col("failed")
    age_hours = pl.col("age_hours").fill_null(0) if "age_hours" in rows.columns else pl.lit(0.0)
    rows = _with_window(rows, file.settings).with_columns(
        failed.fill_null(False),
        age_hours=age_hours,
        first_date=pl.max_horizontal(installed, "recorded_from"),
        last_date=pl.min_horizontal(removed, "recorded_to"),
    )
    for wrong, cause in (
        (removed < installed, "it was removed before it was installed"),
        (failed & removed.is_null(), "it failed but has no date of removal"),
        (pl.col("age_hours") < 0, "its age is negative"),
    ):
        rows = file.set_aside(rows, wrong, "bad_row", cause)
    is_outside = pl.col("first_date") > pl.col("last_date")
    rows = file.set_aside(rows, is_outside, "outside_window", "none of its days is in the window")
    is_later = failed & (removed > pl.col("recorded_to"))
    file.note(rows.filter(is_later), "failed_after_window", "it failed after the window")
    yield Facts("records", _as_spells(rows.with_columns(failed=failed & ~is_later)))


def _with_window(rows: pl.DataFrame, settings: LogSettings) -> pl.DataFrame:
    """A row's own window beats the settings'. Guessing one would bias every rate."""
    for name in _WINDOW:
        default = pl.lit(getattr(settings, name), pl.Date)
        window = pl.coalesce(name, default) if name in rows.columns else default
        rows = rows.with_columns(window.alias(name))
        if rows[name].null_count():
            raise InputError(
                "service records and registers need the window in which failures were being "
                "recorded; give --recorded-from and --recorded-to, or columns of those names"
            )
    if (rows["recorded_from"] > rows["recorded_to"]).any():
        raise InputError("the recording window ends before it starts")
    return rows


def _as_spells(rows: pl.DataFrame) -> pl.DataFrame:
    """A record's age stands for its hour counter, and its other readings hold on every day."""
    readings: dict[str, Array] = {}
    for reading in READINGS:
        if reading.role in rows.columns:
            values = rows[reading.role].to_numpy()
            readings.update(reading.reduction.of_days(values, np.zeros(rows.height, bool)))

    def hours_on(day: str) -> pl.Expr:
        return pl.col("age_hours") + (pl.col(day) - pl.col("installed")).dt.total_hours()

    return rows.select(
        pl.col("unit").alias("unit_id"),
        pl.col("component").cast(pl.String),
        "first_date",
        "last_date",
        "failed",
        *_WINDOW,
        pl.col("^attributes$"),
        *(pl.Series(name, values) for name, values in readings.items()),
        first_hours=hours_on("first_date"),
        last_hours=hours_on("last_date"),
    )


RECORDS = Format("records", "service_records", _COLUMNS, _facts, hallmarks=_WINDOW)


def _register_columns() -> tuple[Column, ...]:
    """A unit with no date of installation was there when the window began, at an unknown age."""
    columns = {column.name: column for column in _COLUMNS if column.name != "failed"}
    columns["installed"] = replace(columns["installed"], blank="allow")
    columns["removed"] = replace(columns["removed"], required=False)
    return tuple(columns.values())


def _register_facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    file.findings.append(Finding("no_failure_flag", 0, "a register"))
    if "removed" not in rows.columns:
        rows = rows.with_columns(removed=pl.lit(None, pl.Date))
    return _facts(rows.with_columns(failed=False), file)


REGISTER = Format(
    "register", "register", _register_columns(), _register_facts, keeps_other_columns=True
)
