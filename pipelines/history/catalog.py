"""What the store holds up to the date of the analysis: its components under their merged names."""

import json
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import polars as pl
from sqlalchemy import Column, Connection, func, select

from pipelines.errors import EmptyStoreError, InputError
from pipelines.facts.attributes import attribute_name
from pipelines.facts.names import matches, name_key, tidy_name
from pipelines.facts.quality import Finding
from pipelines.history.last_month import spells_up_to
from pipelines.history.log_days import LogDays
from pipelines.history.spell_log import day_date
from pipelines.history.timeline import Period, Timeline, Windows
from pipelines.ingest.reduce import log_days_of, unit_days_of
from pipelines.settings import Settings
from pipelines.store.bulk import read_frame
from pipelines.store.engine import Database
from pipelines.store.months import month_number, month_of, month_start
from pipelines.store.tables import (
    counts,
    log_days,
    month_components,
    records,
    source_files,
    spells,
    staged_parts,
)
from pipelines.store.views import VIEWS


@dataclass(frozen=True)
class StoredComponent:
    """One component, and where its spells are.

    Those of `months` are in SQL. Where the analysis ends within a month that the store holds more
    of, `last_spells` has that month's.
    """

    name: str
    spellings: tuple[str, ...]
    first_month: int
    months: tuple[int, ...]
    last_spells: pl.DataFrame | None

    def fits(self, pattern: str) -> bool:
        """Whether its name or any of its spellings fits a pattern."""
        return any(matches(name, pattern) for name in (self.name, *self.spellings))


@dataclass(frozen=True)
class Catalog:
    """The components, the days that the analysis covers, and findings on the days left out."""

    components: tuple[StoredComponent, ...]
    period: Period
    timeline: Timeline
    findings: list[Finding]


def load_catalog(connection: Connection, settings: Settings) -> Catalog:
    """The analysis is as of the last day logged, or the last up to the settings' `as_of`."""
    days = read_frame(connection, select(log_days))
    quality = VIEWS["data_quality"].select()
    unflagged = quality.where(quality.selected_columns.reason == "no_failure_flag")
    timeline = Timeline(
        log_days=_as_log_days(days),
        windows=_windows(connection),
        keep_stray_dates=settings.keep_stray_dates,
        needs_events=connection.execute(unflagged.limit(1)).first() is not None,
    )
    period = _period(timeline, settings)
    findings = _days_left_out(connection, timeline, period, settings.as_of or date.max)

    month = month_number(period.as_of)
    monthly = read_frame(
        connection, select(month_components).where(month_components.c.month <= month)
    )
    last_spells = None
    stored_days = days.filter(month=month)["day"]
    if (stored_days > period.as_of.day).any():
        monthly, days = monthly.remove(month=month), days.remove(month=month)
        if (stored_days <= period.as_of.day).any():
            last_spells = spells_up_to(connection, period.as_of, settings, findings)
            days = pl.concat([days, log_days_of(last_spells, month)], how="diagonal_relaxed")
            timeline = replace(timeline, log_days=_as_log_days(days))
            period = replace(
                period, log_days=timeline.log_days.between(period.start, period.end - 1)
            )

    amounts = [
        monthly,
        _record_days(connection, period.as_of),
        _count_days(connection, period.as_of),
    ]
    if last_spells is not None:
        amounts.append(unit_days_of(last_spells, month))
    seen = pl.concat(amounts, how="diagonal_relaxed")
    components = _components(seen, monthly, last_spells, settings)
    if settings.by:
        _require_attribute(connection, settings.by)
    return Catalog(components=components, period=period, timeline=timeline, findings=findings)


def exclusion(
    component: StoredComponent, capacity_bytes: int | None, settings: Settings
) -> str | None:
    """The setting that leaves a component out, if any does. An unknown capacity never does."""
    if settings.include and not any(map(component.fits, settings.include)):
        return "include"
    if any(map(component.fits, settings.exclude)):
        return "exclude"
    if capacity_bytes is None:
        return None
    # A "4 TB" drive holds a little over 4e12 bytes, so capacities compare as they are sold.
    terabytes = float(f"{capacity_bytes / 1e12:.3g}")
    if settings.min_capacity_tb and terabytes < settings.min_capacity_tb:
        return "min_capacity_tb"
    if settings.max_capacity_tb and terabytes > settings.max_capacity_tb:
        return "max_capacity_tb"
    return None


def _components(
    seen: pl.DataFrame, monthly: pl.DataFrame, last_spells: pl.DataFrame | None, settings: Settings
) -> tuple[StoredComponent, ...]:
    """`seen` has each spelling's unit-days by month from all facts, and `monthly` from `spells`."""
    unit_days = dict(seen.group_by("component").agg(pl.col("unit_days").sum()).iter_rows())
    components = []
    for name, spellings in sorted(_merged_names(unit_days, settings).items()):
        is_own = pl.col("component").is_in(spellings)
        components.append(
            StoredComponent(
                name=name,
                spellings=tuple(spellings),
                first_month=min(seen.filter(is_own)["month"]),
                months=tuple(monthly.filter(is_own)["month"].unique().sort()),
                last_spells=None if last_spells is None else last_spells.filter(is_own),
            )
        )
    return tuple(components)


def _period(timeline: Timeline, settings: Settings) -> Period:
    if period := timeline.known_by(settings.as_of or date.max):
        return period
    if whole := timeline.known_by(date.max):
        raise InputError(f"as_of is {settings.as_of}, but the log starts on {whole.first_date}")
    raise EmptyStoreError(f"{Database.of(settings)}: the store holds no rows; ingest a log first")


def _as_log_days(days: pl.DataFrame) -> LogDays:
    number = month_start(pl.col("month")).cast(pl.Int64) + pl.col("day") - 1
    days = days.with_columns(day=number).drop("month").cast(pl.Int64).sort("day")
    return LogDays(**{column.name: column.to_numpy() for column in days})


def _windows(connection: Connection) -> Windows:
    """A window starts with its first record, since a store cut before that would not hold it."""
    of_records = select(
        func.min(records.c.first_date).label("first"),
        records.c.recorded_to.label("last"),
        func.min(records.c.first_date).label("known_from"),
        func.count().label("rows"),
    ).group_by(records.c.recorded_from, records.c.recorded_to)
    of_counts = select(
        counts.c.first_date.label("first"),
        counts.c.last_date.label("last"),
        counts.c.last_date.label("known_from"),
        func.count().label("rows"),
    ).group_by(counts.c.first_date, counts.c.last_date)
    both = pl.concat(read_frame(connection, query) for query in (of_records, of_counts))
    return Windows(**{each.name: each.cast(pl.Int64).to_numpy() for each in both})


def _count_days(connection: Connection, as_of: date) -> pl.DataFrame:
    query = select(counts.c.component, counts.c.last_date, counts.c.unit_days)
    complete = read_frame(connection, query.where(counts.c.last_date <= as_of))
    return complete.select("component", "unit_days", month=month_of(pl.col("last_date")))


def _record_days(connection: Connection, as_of: date) -> pl.DataFrame:
    """The days that the records of each spelling stand for up to `as_of`, and their first month."""
    query = select(records.c.component, records.c.first_date, records.c.last_date)
    first = pl.col("first_date")
    days = (pl.min_horizontal("last_date", as_of) - first).dt.total_days() + 1
    begun = read_frame(connection, query.where(records.c.first_date <= as_of))
    return begun.group_by("component").agg(month=month_of(first).min(), unit_days=days.sum())


def attribute_names(connection: Connection) -> list[str]:
    """List the attributes that any file has given."""
    lists = connection.scalars(select(source_files.c.attributes).distinct())
    return sorted({name for each in lists for name in json.loads(each or "[]")})


def _require_attribute(connection: Connection, header: str) -> None:
    names = attribute_names(connection)
    if attribute_name(header) not in names:
        held = f"only {', '.join(names)}" if names else "no attributes"
        raise InputError(f"--by {header}: the store has {held}; ingest with --attribute {header}")


def _merged_names(unit_days: dict[str, int], settings: Settings) -> dict[str, list[str]]:
    """The spellings of each component, under its name."""
    groups: dict[str, dict[str, str | None]] = defaultdict(dict)
    for spelling in sorted(unit_days):
        alias = next((to for each, to in settings.aliases.items() if matches(spelling, each)), None)
        groups[name_key(alias or spelling)][spelling] = alias
    names = {}
    for aliases in groups.values():
        # The fullest spelling names the component, and among equals the most used.
        fullest = max(aliases, key=lambda each: (len(tidy_name(each)), unit_days[each]))
        names[tidy_name(next(filter(None, aliases.values()), fullest))] = list(aliases)
    return names


def _days_left_out(
    connection: Connection, timeline: Timeline, period: Period, limit: date
) -> list[Finding]:
    """The sightings outside the period: those after `limit` were asked for, and the rest stray."""
    logged, windows, findings = timeline.log_days, timeline.windows, []
    is_later = logged.day.astype("datetime64[D]") > np.datetime64(limit)
    is_stray = ~is_later & ((logged.day < period.start) | (logged.day >= period.end))
    if is_later.any():
        rows, failures = (int(each[is_later].sum()) for each in (logged.units, logged.failures))
        findings.append(Finding("after_as_of", rows, "later days", failures))
    if is_stray.any():
        rows, failures = (int(each[is_stray].sum()) for each in (logged.units, logged.failures))
        example = _name_a_row(connection, day_date(logged.day[is_stray][-1]))
        findings.append(Finding("stray_date", rows, example, failures))
    if period.as_of < limit and (windows.last >= period.end).any():
        query = select(records).where(records.c.recorded_to > period.as_of)
        query = query.where(records.c.first_date <= limit).order_by(records.c.unit_id)
        if row := connection.execute(query.limit(1)).first():
            example = f"unit {row.unit_id}, recorded to {row.recorded_to}, in {row.source}"
            findings.append(Finding("stray_date", 0, example))
        late = select(counts).where(counts.c.last_date > period.as_of, counts.c.last_date <= limit)
        if strays := connection.execute(late.order_by(counts.c.component)).all():
            row = strays[0]
            example = f"{row.component} from {row.first_date} to {row.last_date}, in {row.source}"
            days, failures = sum(r.unit_days for r in strays), sum(r.failures for r in strays)
            findings.append(Finding("stray_date", days, example, failures))
    return findings


def _name_a_row(connection: Connection, day: date) -> str:
    month = month_number(day)

    def first_on_the_day(column: Column[str]) -> str:
        table = column.table.c
        holds_it = (table.month == month, table.first_day <= day.day, table.last_day >= day.day)
        return min(connection.scalars(select(column).where(*holds_it)), default="a service record")

    unit, source = first_on_the_day(spells.c.unit_id), first_on_the_day(staged_parts.c.source)
    return f"unit {unit} on {day}, in {source}"
