"""One unit's page: its history, its readings and its risk."""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

import polars as pl
from sqlalchemy import ColumnElement, Connection, select

from pipelines.facts.readings import TEMPERATURE, warning_counter
from pipelines.facts.serials import units_meant
from pipelines.facts.steps import COUNTERS_COLUMN, steps_in_text
from pipelines.history.event_list import events_of, load_events
from pipelines.report.charts import Chart
from pipelines.report.figures.readings import reading_by_date
from pipelines.results.rows import Row
from pipelines.store.bulk import one_of
from pipelines.store.months import date_in, month_number
from pipelines.store.tables import records, spells
from pipelines.store.views import VIEWS


@dataclass(frozen=True, kw_only=True)
class Readings:
    """One reading of a unit, by date. `is_held` if each value stands until the next."""

    label: str
    dates: list[date]
    values: list[float]
    is_held: bool


def serials_in(connection: Connection) -> list[str]:
    """List every unit of the newest run, as the log spells it."""
    stored = VIEWS["unit_lifetimes"].select().subquery().c.unit_id
    return list(connection.scalars(select(stored).distinct()))


def unit_context(
    connection: Connection, serial: str, serials: list[str], as_of: date
) -> dict[str, Any]:
    """Gather what unit.html needs. A serial that several components have is shown for them all."""
    lives = sorted(
        _rows_of(connection, "unit_lifetimes", [serial]), key=lambda row: row["first_date"]
    )
    listed = events_of(load_events(connection, as_of), pl.Series([serial]))["unit_id"].unique()
    spellings = [each for each in listed if units_meant(each, serials) == [serial]]
    in_log = spells.c.month.between(month_number(lives[0]["first_date"]), month_number(as_of))
    seen = _spells(connection, spells.c.unit_id == serial, in_log)
    seen = [row for row in seen if row["first_date"] <= as_of]
    recorded = select(records.c.first_date, records.c.attributes).where(records.c.unit_id == serial)
    placed = [*seen, *(row._asdict() for row in connection.execute(recorded))]
    readings = [*_counters(seen, as_of), *_temperatures(seen)]
    return {
        "serial": serial,
        "lives": lives,
        "risks": _rows_of(connection, "unit_risks", [serial]),
        "bad_actors": _rows_of(connection, "bad_actors", [serial]),
        "due": _rows_of(connection, "replacement_units", [serial]),
        "events": _rows_of(connection, "event_uses", spellings),
        "attributes": _attributes([row for row in placed if row["first_date"] <= as_of]),
        "readings": readings,
        "charts": [_chart(each) for each in readings if len(set(each.values)) > 1],
    }


def _rows_of(connection: Connection, view: str, serials: list[str]) -> list[Row]:
    query = VIEWS[view].select()
    query = query.where(one_of(query.selected_columns.unit_id, serials))
    return [row._asdict() for row in connection.execute(query)]


def _spells(connection: Connection, *conditions: ColumnElement[bool]) -> list[Row]:
    query = select(spells).where(*conditions).order_by(spells.c.month, spells.c.first_day)
    return [
        row._asdict()
        | {
            "first_date": date_in(row.month, row.first_day),
            "last_date": date_in(row.month, row.last_day),
        }
        for row in connection.execute(query)
    ]


def _attributes(rows: list[Row]) -> list[Row]:
    """List each value from the day on which it first differed."""
    present: Row = {}
    changes = []
    for row in sorted(rows, key=lambda row: row["first_date"]):
        for name, value in json.loads(row["attributes"] or "{}").items():
            if value is not None and present.get(name) != value:
                present[name] = value
                changes.append({"name": name, "value": value, "since": row["first_date"]})
    return changes


def _counters(seen: list[Row], as_of: date) -> list[Readings]:
    found = []
    for name, steps in steps_in_text(
        pl.Series([row[COUNTERS_COLUMN] for row in seen], dtype=pl.String)
    ):
        read = {
            seen[spell]["first_date"] + timedelta(int(offset)): float(value)
            for spell, offset, value in zip(steps.spell, steps.offset, steps.value, strict=True)
        }
        dates = sorted(day for day in read if day <= as_of)
        if not dates:
            continue
        values = [read[day] for day in dates]
        if (last_read := min(seen[steps.spell.max()]["last_date"], as_of)) > dates[-1]:
            dates, values = [*dates, last_read], [*values, values[-1]]
        label = warning_counter(name).label.capitalize()
        found.append(Readings(label=label, dates=dates, values=values, is_held=True))
    return found


def _temperatures(seen: list[Row]) -> list[Readings]:
    days = next(iter(TEMPERATURE.columns))
    read = [row for row in seen if row[days]]
    if not read:
        return []
    means, _ = TEMPERATURE.mean_and_sd(
        {name: pl.Series([row[name] for row in read]).to_numpy() for name in TEMPERATURE.columns}
    )
    dates = [row["last_date"] for row in read]
    return [
        Readings(label="Mean temperature (°C)", dates=dates, values=means.tolist(), is_held=False)
    ]


def _chart(readings: Readings) -> Chart:
    caption = "" if readings.is_held else "Each point is the mean of up to a month of readings."
    return Chart(readings.label, caption, partial(reading_by_date, **vars(readings)))
