"""Counts: a row is a component's exposure and failures in a period, as in a published table."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.readings import CAPACITY
from pipelines.ingest.formats.format import Facts, FileContext, Format, reading_column
from pipelines.ingest.formats.headers import COMPONENTS
from pipelines.readers.columns import Column
from pipelines.readers.periods import read_periods
from reliability_core.vocabulary.headers import names

_DAYS = names("""
    unit_days drive_days device_days disk_days days_in_service exposure_days operating_days
    service_days unit_years drive_years device_years disk_years exposure_years service_years
    unit_months exposure_months
""")
_HOURS = names("""
    unit_hours drive_hours device_hours operating_hours fleet_hours run_hours exposure_hours
    running_hours service_hours flight_hours hours_in_service total_hours
""")
_FAILURES = names("""
    failures drive_failures failure_count number_of_failures no_of_failures failed_units
    units_failed failed_drives breakdowns
""")
_COLUMNS = (
    Column("period", "label", ("period", "quarter", "month", "week", "year"), may_say_total=True),
    Column("component", "label", COMPONENTS, may_say_total=True),
    Column("failures", "number", _FAILURES),
    Column("unit_days", "number", _DAYS, required=False, unit="days"),
    Column("unit_hours", "number", _HOURS, required=False, unit="hours"),
    Column(
        "units",
        "number",
        names("units drive_count drives unit_count population units_in_service installed_base"),
        required=False,
        blank="ignore",
    ),
    # Counts have no attributes, so a bare "Capacity" can be tried at no loss.
    replace(reading_column(CAPACITY), headers=(*CAPACITY.headers, "capacity")),
    # A table may give the quarter or the month without its year.
    Column("year", "label", required=False, blank="ignore"),
)


def _facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    rows = _with_exposure(_with_periods(rows.cast({pl.Categorical: pl.String}), file), file)
    failures, unit_days = pl.col("failures"), pl.col("unit_days").round()
    for wrong, cause in (
        (pl.col("first_date").is_null(), "its period is not one such as 2024Q1, 2024-03 or 2024"),
        ((failures < 0) | (failures != failures.round()), "its failures are not a whole number"),
        (unit_days.is_null(), "it has no exposure"),
        (unit_days < 0, "its exposure is negative"),
        ((unit_days == 0) & (failures > 0), "it has failures but no exposure"),
    ):
        rows = file.set_aside(rows, wrong, "bad_row", cause)
    rows = file.set_aside(rows, unit_days == 0, "no_exposure", "it counts no days")
    optional = [pl.col(name).round() for name in ("units", CAPACITY.role) if name in rows.columns]
    yield Facts(
        "counts",
        rows.select("component", "first_date", "last_date", failures, unit_days, *optional),
    )


def _with_exposure(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    if "unit_days" in rows.columns:
        return rows
    if "unit_hours" in rows.columns:
        return rows.with_columns(unit_days=pl.col("unit_hours") / 24)
    if "units" not in rows.columns:
        raise InputError(
            "counts need exposure; name it with --column unit_days=, unit_hours= or units=HEADER"
        )
    file.note(rows, "exposure_from_units", f"from {file.headers['units']}")
    days = (pl.col("last_date") - pl.col("first_date")).dt.total_days() + 1
    return rows.with_columns(unit_days=pl.col("units") * days)


def _with_periods(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    text = pl.col("period")
    if "year" in rows.columns:
        has_year = text.str.contains(r"\d{4}")
        text = pl.when(has_year).then(text).otherwise(pl.concat_str("year", text, separator=" "))
    rows = rows.with_columns(period=text)
    texts = rows["period"].drop_nulls().unique().to_list()
    spans = read_periods(texts, file.headers["period"], file.settings.date_order)
    return rows.with_columns(
        pl.col("period")
        .replace_strict(
            {each: span[end] for each, span in spans.items()}, default=None, return_dtype=pl.Date
        )
        .alias(name)
        for end, name in enumerate(("first_date", "last_date"))
    )


COUNTS = Format("counts", "counts", _COLUMNS, _facts)
