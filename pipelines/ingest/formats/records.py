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
from pipelines.ingest.formats import headers
from pipelines.ingest.formats.format import (
    SERIAL_FIRST_HEADERS,
    UNIT_HEADERS,
    Facts,
    FileContext,
    Format,
    reading_columns,
    refuse_unused_flag,
)
from pipelines.ingest.formats.list_names import name_of_list
from pipelines.ingest.formats.stated_ages import AGE_AT_START, without_present_age
from pipelines.readers.columns import Column, Header
from pipelines.settings.reading import LogSettings
from reliability_core.vocabulary.headers import names
from reliability_core.vocabulary.statuses import GONE_HEADERS, PRESENT_HEADERS, Meaning

_WINDOW = ("recorded_from", "recorded_to")
_OUTCOMES = names("removal_reason reason_for_removal reason_removed end_reason end_status outcome")
# Taken for an id, one of these would make a single unit of all the rows that have it.
_NO_ID = ["-", "--", "–", "—", "?", "n/a", "#n/a", "n.a.", "none", "unknown", "tbd", "tba", "tbc"]
_COLUMNS = (
    Column("installed", "date", (*headers.INSTALLED, *headers.STARTS), may_be_year=True),
    Column("unit", "text", SERIAL_FIRST_HEADERS),
    Column("component", "label", (*headers.COMPONENTS, "type", "category")),
    Column("removed", "date", (*headers.REMOVED, *headers.ENDS), blank="allow", has_open_end=True),
    Column(
        "failed",
        "flag",
        (*headers.FLAGS, *_OUTCOMES, *headers.STATUSES),
        blank="allow",
        mostly_failures=True,
        has_meanings=True,
    ),
    Column(
        "age_hours",
        "number",
        (*AGE_AT_START, "age_hours", "age"),
        required=False,
        blank="allow",
        unit="hours",
    ),
    *(Column(name, "date", required=False, blank="allow") for name in _WINDOW),
    *reading_columns(without=("hours", "cadence_days")),
)


def _periods_in_service(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    """Each row as a spell, cut to the recording window."""
    installed, removed, failed = pl.col("installed"), pl.col("removed"), pl.col("failed")
    rows = without_present_age(_with_window(rows, file.settings), file)
    rows = _without_undated_removals(_within_its_year(rows), file)
    age_hours = pl.col("age_hours").fill_null(0) if "age_hours" in rows.columns else pl.lit(0.0)
    rows = rows.with_columns(
        failed.fill_null(False),
        age_hours=age_hours,
        first_date=pl.max_horizontal(installed, "recorded_from"),
        last_date=pl.min_horizontal(removed, "recorded_to"),
    )
    no_id = f"{file.headers['unit']} holds no id; mend it, or give --column unit=HEADER"
    for wrong, cause in (
        (pl.col("unit").str.to_lowercase().is_in(_NO_ID), no_id),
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


def _within_its_year(rows: pl.DataFrame) -> pl.DataFrame:
    """The middle of a year of installation may be past the unit's end. Then go halfway to that."""
    installed, end = pl.col("installed"), pl.min_horizontal("removed", "recorded_to")
    halfway = end - pl.duration(days=end.dt.ordinal_day() // 2)
    is_cut_short = pl.col("installed_is_year") & (installed.dt.year() == end.dt.year())
    return rows.with_columns(installed=pl.when(is_cut_short).then(halfway).otherwise(installed))


def _without_undated_removals(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """Left in service, a unit that is gone would add exposure in which it could not fail."""
    gone = [Meaning.REMOVED.value, Meaning.PREVENTIVE.value]
    is_undated = pl.col("failed_meaning").is_in(gone) & pl.col("removed").is_null()
    cause = "it is marked as gone, but has no date of removal"
    return file.set_aside(rows, is_undated, "removal_undated", cause)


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


def _record_facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    """A status or a reason that never says "failed" may be one that cannot."""
    is_flag = "failed" in file.settings.columns or headers.is_one_of(
        file.headers["failed"], headers.FLAGS
    )
    if not is_flag and not rows["failed"].any():
        file.findings.append(Finding("no_failure_flag", 0, "service records"))
    return _periods_in_service(rows, file)


def _fits_records(header: Header, settings: LogSettings) -> bool:
    """Beside a date of installation, a Status may say only whether the asset is still there."""
    if not headers.is_under(header, "failed", headers.STATUSES):
        return True
    is_run = headers.is_under(header, "installed", headers.STARTS)
    return is_run and not headers.lists_tickets(header)


RECORDS = Format(
    "records",
    "service_records",
    _COLUMNS,
    _record_facts,
    hallmarks=_WINDOW,
    fits=_fits_records,
)


def _register_columns() -> tuple[Column, ...]:
    """A unit with no date of installation was there when the window began, at an unknown age."""
    columns = {column.name: column for column in _COLUMNS}
    columns["installed"] = replace(columns["installed"], blank="allow")
    columns["unit"] = replace(columns["unit"], headers=UNIT_HEADERS)
    for role in ("component", "removed"):
        columns[role] = replace(columns[role], required=False)
    flag = columns.pop("failed")
    statuses = (*flag.headers, *PRESENT_HEADERS, *GONE_HEADERS)
    status = replace(flag, name="status", headers=statuses, required=False, blank="ignore")
    failed_on = Column(
        "failed_on", "date", headers.FAILURE_DATES, required=False, blank="allow", has_open_end=True
    )
    return (*columns.values(), status, failed_on)


def _register_facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    if "component" not in rows.columns:
        name = name_of_list(file)
        file.note(rows, "component_from_name", f'the component is "{name}"')
        rows = rows.with_columns(component=pl.lit(name))
    return _periods_in_service(_with_failures(rows, file), file)


def _with_failures(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """A register that does say which removals were failures is taken at its word."""
    optional = {"removed": pl.Date, "failed_on": pl.Date, "status_meaning": pl.String}
    rows = rows.with_columns(
        pl.lit(None, dtype).alias(name) for name, dtype in optional.items() if name not in rows
    )
    meaning, has_date = pl.col("status_meaning"), pl.col("failed_on").is_not_null()
    is_marked, has_left = meaning.eq_missing(Meaning.FAILED.value), pl.col("removed").is_not_null()
    undated = rows.filter(is_marked & ~has_left & ~has_date)
    file.note(undated, "failure_undated", "it is marked as failed, with no date")
    rows = rows.with_columns(
        failed=has_date | (is_marked & has_left),
        removed=pl.coalesce("failed_on", "removed"),
        failed_meaning=meaning,
    )
    if not rows["failed"].any():
        file.findings.append(Finding("no_failure_flag", 0, "a register"))
    elif "status" in rows.columns and "failed_on" not in file.headers:
        cause = 'its status is not known; give --word "WORD=failed" or "WORD=removed"'
        rows = file.set_aside(rows, has_left & meaning.is_null(), "bad_row", cause)
    return rows


def _fits_register(header: Header, settings: LogSettings) -> bool:
    """Under Start alone, the rows could be anything. A flag needs a date of removal to go with."""
    if headers.lists_tickets(header) or headers.is_under(header, "installed", headers.STARTS):
        return False
    roles = header.titles
    # These may as well be snapshots that lack their component.
    if "component" not in roles and headers.has_any(header, headers.SNAPSHOT_DATES):
        return False
    if "failed_on" in roles:
        return "restored" not in settings.columns and not headers.has_any(header, headers.RESTORED)
    if "failed" in settings.columns and headers.has_any(header, (settings.columns["failed"],)):
        return False
    if headers.is_under(header, "status", headers.FLAGS):
        return "removed" in roles
    refuse_unused_flag(header, settings)
    return True


REGISTER = Format(
    "register",
    "register",
    _register_columns(),
    _register_facts,
    hallmarks=("component",),
    keeps_other_columns=True,
    fits=_fits_register,
)
