"""Events: a row is a ticket or a work order, which names its unit and says when it began."""

from collections.abc import Iterator

import polars as pl

from pipelines.facts.events import EventKind
from pipelines.facts.quality import Finding
from pipelines.ingest.formats import headers
from pipelines.ingest.formats.event_kinds import with_kinds
from pipelines.ingest.formats.format import UNIT_HEADERS, Facts, FileContext, Format
from pipelines.readers.columns import Column, Header, Kind
from pipelines.settings.reading import LogSettings

_MOMENTS = ("started", "repair_started", "restored")
_MIDDAY = 12.0
_LONGEST_DOWNTIME_HOURS = 87_600


def _optional(role: str, kind: Kind, others: str) -> Column:
    has_clock = role in _MOMENTS
    return Column(
        role,
        kind,
        (role, *others.split()),
        required=False,
        blank="ignore",
        has_clock=has_clock,
        has_open_end=has_clock,
        unit="hours" if role.endswith("hours") else None,
        is_money=role == "cost",
    )


_STARTED = """
    started failure_date failed_at failed_on date_failed date_of_failure malfunction_start
    outage_start downtime_start down_since occurred occurred_at event_date event_time incident_date
    reported reported_at reported_date report_date date_reported opened opened_at open_date
    date_opened created created_at created_on created_date date_created raised logged
    failed_date failure_time breakdown_date reported_on opened_on opened_date notification_date
    date_raised request_date date_requested
"""
_KINDS = """
    work_type wo_type work_order_type order_type maintenance_type maint_type maintenance_category
    job_type event_type auftragsart event type
"""
_MODES = "failure_mode problem problem_code failure_code fault fault_code fault_found cause"
_COSTS = "total_cost actual_cost repair_cost job_cost wo_cost cost_eur cost_usd cost_gbp"
# A bare "Downtime" may be in minutes, hours or days, so it has to be named with --column.
_DOWNTIMES = " ".join(
    header
    for name in ("downtime", "down", "outage", "outage_duration", "out_of_service", "offline")
    for unit in ("h", "hr", "hrs", "hours", "min", "mins", "minutes", "days")
    for header in (f"{name}_{unit}", f"{unit}_{name}")
)
# These date an event only in a file that shows in some other way that it lists events.
_ANY_DATE = (*headers.STARTS, "date", "timestamp", "datetime")
_COLUMNS = (
    Column("started", "date", (*_STARTED.split(), *_ANY_DATE), has_clock=True),
    Column("unit", "text", UNIT_HEADERS),
    _optional("restored", "date", " ".join((*headers.RESTORED, *headers.ENDS))),
    _optional("downtime_hours", "number", _DOWNTIMES),
    _optional("repair_started", "date", "repair_start work_started actual_start act_start"),
    _optional("kind", "label", _KINDS),
    _optional("mode", "label", _MODES),
    _optional("cost", "number", _COSTS),
    _optional("hours", "number", "power_on_hours meter meter_reading operating_hours run_hours"),
    _optional("status", "label", "wo_status state resolution"),
)


def _facts(rows: pl.DataFrame, file: FileContext) -> Iterator[Facts]:
    rows = with_kinds(rows, file)
    rows = file.set_aside(
        rows, pl.col("kind") == EventKind.CANCELLED, "event_cancelled", "it is void"
    )
    if "downtime_hours" in rows.columns:
        rows = _ended_by_downtime(rows, file)
    moments = [name for name in _MOMENTS if name in rows.columns]
    rows = rows.with_columns(_hours_since_1970(name) for name in moments)
    for name in moments[1:]:
        rows = _not_before_the_start(rows, name, file)
    kept = ("kind", "mode", "cost", "hours", "started", "restored", *(f"{n}_at" for n in _MOMENTS))
    timed = (pl.col(f"{n}_hour").is_not_null().alias(f"{n}_has_time") for n in moments)
    events = rows.select("line", *(n for n in kept if n in rows), *timed, unit_id="unit")
    yield Facts("events", events.cast({pl.Categorical: pl.String}))


def _ended_by_downtime(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """A stated downtime gives the end, as an order is often closed days after its unit is back.

    A start with no time of day is put at midday.
    """
    if "restored" not in rows.columns:
        rows = rows.with_columns(
            restored=pl.lit(None, pl.Date), restored_hour=pl.lit(None, pl.Float64)
        )
    downtime = pl.col("downtime_hours")
    is_absurd = ~downtime.is_between(0, _LONGEST_DOWNTIME_HOURS)
    cause = f"{file.headers['downtime_hours']} is negative, or over ten years"
    file.note(rows.filter(is_absurd), "value_unreadable", cause)
    is_used = (~is_absurd).fill_null(False)
    if "restored" in file.headers:
        cause = f"{file.headers['downtime_hours']} is used in place of {file.headers['restored']}"
        file.findings.append(Finding("file_format", 0, cause))
    start_hour = pl.col("started_hour").fill_null(_MIDDAY)
    end_hour = pl.when(is_used).then(start_hour + downtime)
    end_day = (pl.col("started").cast(pl.Int64) + (end_hour // 24).cast(pl.Int64)).cast(pl.Date)
    return rows.with_columns(
        started_hour=pl.when(is_used).then(start_hour).otherwise("started_hour"),
        restored=pl.coalesce(end_day, "restored"),
        restored_hour=pl.coalesce(end_hour % 24, "restored_hour"),
    )


def _not_before_the_start(rows: pl.DataFrame, name: str, file: FileContext) -> pl.DataFrame:
    """Empty a moment that is too early. With no time of day, it may be on the day of the start."""
    day, moment, start = pl.col(name), pl.col(f"{name}_at"), pl.col("started_at")
    has_time = pl.col(f"{name}_hour").is_not_null()
    is_early = (day < pl.col("started")) | (has_time & (moment < start))
    cause = f"{file.headers.get(name, name)} is before {file.headers['started']}"
    file.note(rows.filter(is_early), "value_unreadable", cause)
    is_sound = day.is_not_null() & ~is_early
    return rows.with_columns(
        pl.when(is_sound).then(day), pl.when(is_sound).then(pl.max_horizontal(moment, start))
    )


def _hours_since_1970(name: str) -> pl.Expr:
    hours = pl.col(name).cast(pl.Int64) * 24 + pl.col(f"{name}_hour").fill_null(0)
    return hours.alias(f"{name}_at")


def _fits(header: Header, settings: LogSettings) -> bool:
    """Read as events, each row of a log or a register that lacks a column would be a failure."""
    if headers.lists_tickets(header) or "started" in settings.columns:
        return True
    roles = header.titles
    if headers.is_under(header, "started", _ANY_DATE):
        is_log = "hours" in roles or headers.has_any(header, (*headers.FLAGS, *headers.STATUSES))
        return "mode" in roles and not is_log
    of_units = (*headers.INSTALLED, "smart_9_raw", "smart_194_raw", "temperature_celsius")
    return "restored" in roles or not headers.has_any(header, of_units)


EVENTS = Format(
    "events",
    "events",
    _COLUMNS,
    _facts,
    hallmarks=("restored",),
    inspects_other_columns=True,
    fits=_fits,
)
