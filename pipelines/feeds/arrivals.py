"""Read the rhythm of each feed from the stored facts, without deriving any unit's history."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import polars as pl
from sqlalchemy import Connection, false, func, select

from pipelines.errors import InputError
from pipelines.facts.attributes import attribute_name
from pipelines.facts.names import name_key, tidy_name
from pipelines.feeds.rhythms import Rhythm, random_rhythm, regular_rhythm
from pipelines.history.catalog import attribute_names
from pipelines.settings import Settings
from pipelines.store.bulk import read_frame
from pipelines.store.months import month_number, month_start
from pipelines.store.tables import counts, events, log_days, records, spells
from reliability_core.units import Ints

_USUAL_SITE_ATTRIBUTES = ("site", "datacenter", "location")
# The spells of years would take too long to read, so sites are looked for in the log's last part.
_SITE_DAYS, _SITE_STEPS = 120, 6


class Feed(NamedTuple):
    """Snapshots, records, events or counts: those of one site, or with None the whole fleet's."""

    kind: str
    site: str | None = None


class Arrivals:
    """The feeds of a store. Rows dated after `last_date` are mistakes or plans, and are ignored.

    Attributes:
        site_attribute: The attribute that names sites; None if the store has none.
        first_dates: The first day of the fleet's snapshots, records and counts.
        sites_since: The day from which snapshots were searched for sites.
    """

    def __init__(self, connection: Connection, settings: Settings, last_date: date) -> None:
        self._connection, self._last_date = connection, last_date
        self._cadence_days = settings.cadence_days
        self.site_attribute = _site_attribute(connection, settings)
        self.rhythms: dict[Feed, Rhythm] = {}
        self.first_dates: dict[str, date] = {}
        self.sites_since = date.min
        self._add_snapshots()
        self._add_counts()
        self._add_records_and_events()

    def _add_snapshots(self) -> None:
        # A day with nothing but failures is no snapshot.
        query = select(log_days).where(log_days.c.units > log_days.c.failures)
        days = self._dated(read_frame(self._connection, query))
        if days.is_empty():
            return
        fleet = regular_rhythm(*_units_by_day(days), self._cadence_days)
        self.rhythms[Feed("snapshots")] = fleet
        self.first_dates["snapshots"] = min(days["date"])
        if self.site_attribute:
            reach = timedelta(max(_SITE_DAYS, _SITE_STEPS * (fleet.step_days or 1)))
            self.sites_since = (fleet.newest_date - reach).replace(day=1)
            for site, own in _by_site(self._sightings_since(self.sites_since)):
                rhythm = regular_rhythm(*_units_by_day(own), self._cadence_days)
                self.rhythms[Feed("snapshots", site)] = rhythm

    def _sightings_since(self, first: date) -> pl.DataFrame:
        """How many units of each site were seen working on each date."""
        keys = spells.c["month", "first_day", "last_day", "failed", "attributes"]
        query = select(*keys, func.count().label("units")).group_by(*keys)
        query = query.where(spells.c.month >= month_number(first), spells.c.from_record == false())
        runs = self._with_site(read_frame(self._connection, query))
        runs = runs.group_by("month", "first_day", "last_day", "failed", "site").agg(
            pl.sum("units")
        )
        end = pl.col("last_day") + 1 - pl.col("failed").cast(pl.Int64)
        runs = runs.filter(end > pl.col("first_day")).with_columns(
            day=pl.int_ranges("first_day", end)
        )
        return self._dated(runs.explode("day"))

    def _add_counts(self) -> None:
        query = select(counts.c.first_date, counts.c.last_date.label("date"))
        periods = read_frame(self._connection, query.where(counts.c.last_date <= self._last_date))
        if periods.is_empty():
            return
        rhythm = regular_rhythm(*_units_by_day(periods.with_columns(units=1)))
        # The newest period's own length is the step, even where there is only one.
        began = max(periods.filter(date=rhythm.newest_date)["first_date"])
        length_days = (rhythm.newest_date - began).days + 1
        self.rhythms[Feed("counts")] = rhythm.every(max(length_days, rhythm.step_days or 0))
        self.first_dates["counts"] = min(periods["first_date"])

    def _add_records_and_events(self) -> None:
        columns = records.c["unit_id", "first_date", "last_date", "recorded_to", "failed"]
        units = self._with_site(
            read_frame(self._connection, select(*columns, records.c.attributes))
        )
        query = select(events.c.unit_id, events.c.started.label("date")).distinct()
        listed = read_frame(self._connection, query.where(events.c.started <= self._last_date))
        # An event belongs to the site at which its unit's last record puts it.
        sites = units.sort("first_date").group_by("unit_id").agg(pl.last("site"))
        listed = listed.join(sites, on="unit_id", how="left").select("site", "date")
        for site, own in [(None, listed), *_by_site(listed)]:
            if not own.is_empty():
                self.rhythms[Feed("events", site)] = random_rhythm(_day_numbers(own["date"]))
        if units.is_empty():
            return
        self.first_dates["records"] = min(units["first_date"])
        for site, own in [(None, units), *_by_site(units)]:
            own_events = listed if site is None else listed.filter(site=site)
            if rhythm := self._rhythm_of_records(own, own_events["date"]):
                self.rhythms[Feed("records", site)] = rhythm

    def _rhythm_of_records(self, units: pl.DataFrame, event_dates: pl.Series) -> Rhythm | None:
        """Records are known up to the end of their window, and are due when a failure would be."""
        failures = units.filter("failed", pl.col("last_date") <= self._last_date)["last_date"]
        days, window_end = (
            _day_numbers(pl.concat([failures, event_dates])),
            max(units["recorded_to"]),
        )
        if window_end > self._last_date:
            # A window that reaches into the future says nothing, so only their failures can.
            return None if failures.is_empty() else random_rhythm(days)
        if not days.size:
            return Rhythm(newest_date=window_end)
        return replace(random_rhythm(days), newest_date=window_end)

    def _dated(self, rows: pl.DataFrame) -> pl.DataFrame:
        dated = month_start(pl.col("month")) + pl.duration(days=pl.col("day") - 1)
        return rows.with_columns(date=dated).filter(pl.col("date") <= self._last_date)

    def _with_site(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Spellings that differ only in case or spacing are one site."""
        sites: dict[str, str] = {}
        spellings: dict[str, str] = {}
        for text in rows["attributes"].drop_nulls().unique().sort():
            if site := json.loads(text).get(self.site_attribute):
                sites[text] = spellings.setdefault(name_key(site), tidy_name(site))
        site_of_row = pl.col("attributes").replace_strict(
            sites, default=None, return_dtype=pl.String
        )
        return rows.with_columns(site=site_of_row)


def _site_attribute(connection: Connection, settings: Settings) -> str | None:
    held = attribute_names(connection)
    header = settings.site_attribute
    if header is None:
        return next((name for name in _USUAL_SITE_ATTRIBUTES if name in held), None)
    if attribute_name(header) not in held:
        raise InputError(
            f"site_attribute {header}: the store has no such attribute; "
            f"ingest with --attribute {header}"
        )
    return attribute_name(header)


def _by_site(rows: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    for (site,), own in rows.drop_nulls("site").group_by("site"):
        yield str(site), own


def _units_by_day(rows: pl.DataFrame) -> tuple[Ints, Ints]:
    """The rising day numbers, and the units on each."""
    totals = rows.group_by("date").agg(pl.sum("units")).sort("date").cast(pl.Int64)
    return totals["date"].to_numpy(), totals["units"].to_numpy()


def _day_numbers(dates: pl.Series) -> Ints:
    return dates.unique().sort().cast(pl.Int64).to_numpy()
