"""Read the facts of one component from the store."""

import json
from dataclasses import dataclass

import numpy as np
import polars as pl
from sqlalchemy import Connection, Table, select

from pipelines.facts.readings import SPELL_COLUMNS, no_readings
from pipelines.facts.steps import COUNTERS_COLUMN, steps_in_text
from pipelines.history.catalog import StoredComponent
from pipelines.history.event_list import events_of, load_events
from pipelines.history.spell_log import MONTHLY_RECORDS, SNAPSHOTS, CounterLog, SpellLog
from pipelines.settings import Settings
from pipelines.store.bulk import one_of, read_frame
from pipelines.store.months import month_start
from pipelines.store.tables import counts, records, spells


@dataclass(frozen=True, kw_only=True)
class StoredFacts:
    """A component's facts, and the texts behind the spells' numbers for units and attributes."""

    log: SpellLog
    unit_ids: pl.Series
    attribute_sets: list[dict[str, str | None]]
    events: pl.DataFrame
    counts: pl.DataFrame


def load_facts(
    connection: Connection,
    component: StoredComponent,
    settings: Settings,
    *,
    with_attributes: bool = True,
) -> StoredFacts:
    """Attributes are long texts, so a caller that needs none but that of `by` can spare them."""
    unwanted = {"component"} if with_attributes or settings.by else {"component", "attributes"}

    def read(table: Table, spelling: str) -> pl.DataFrame:
        query = select(*(column for column in table.c if column.name not in unwanted))
        if table is spells:
            query = query.where(one_of(spells.c.month, component.months))
        return read_frame(connection, query.where(table.c.component == spelling))

    frames = []
    for number, spelling in enumerate(component.spellings):
        monthly = read(spells, spelling)
        if component.last_spells is not None:
            last = component.last_spells.filter(component=spelling).drop(unwanted, strict=False)
            monthly = pl.concat([monthly, last], how="diagonal_relaxed")
        for frame in (_from_months(monthly), _from_records(read(records, spelling))):
            frames.append(frame.with_columns(spelling=pl.lit(number, pl.Int64)))
    log, unit_ids, attribute_sets = _as_arrays(pl.concat(frames, how="diagonal_relaxed"))
    return StoredFacts(
        log=log,
        unit_ids=unit_ids,
        attribute_sets=attribute_sets,
        events=events_of(load_events(connection, settings.as_of), unit_ids),
        counts=read_frame(
            connection, select(counts).where(one_of(counts.c.component, component.spellings))
        ),
    )


def _from_months(frame: pl.DataFrame) -> pl.DataFrame:
    first = month_start(pl.col("month")).cast(pl.Int64)
    end = first + pl.col("last_day")
    return frame.with_columns(
        start=first + pl.col("first_day") - 1,
        end=end,
        window_end=end,
        kind=pl.when("from_record").then(MONTHLY_RECORDS).otherwise(SNAPSHOTS),
    ).drop("month", "first_day", "last_day", "from_record")


def _from_records(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(
        start=pl.col("first_date").cast(pl.Int64),
        end=pl.col("last_date").cast(pl.Int64) + 1,
        window_end=pl.col("recorded_to").cast(pl.Int64) + 1,
    ).drop("first_date", "last_date", "recorded_from", "recorded_to")


def _as_arrays(frame: pl.DataFrame) -> tuple[SpellLog, pl.Series, list[dict[str, str | None]]]:
    def numbered(texts: pl.Series) -> tuple[pl.Series, pl.Series]:
        distinct = texts.drop_nulls().unique().sort()
        return texts.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64), distinct

    unit, unit_ids = numbered(frame["unit_id"])
    no_attributes = pl.repeat(None, frame.height, dtype=pl.String, eager=True)
    attributes, sets = numbered(frame.get_column("attributes", default=no_attributes))
    empty = no_readings(1)
    log = SpellLog(
        unit=unit.to_numpy(),
        start=frame["start"].to_numpy(),
        end=frame["end"].to_numpy(),
        failed=frame["failed"].to_numpy(),
        source=numbered(frame["source"])[0].fill_null(frame["kind"]).to_numpy(),
        window_end=frame["window_end"].to_numpy(),
        spelling=frame["spelling"].to_numpy(),
        attributes=attributes.fill_null(sets.len()).to_numpy(),
        readings={
            name: frame[name].cast(pl.Float64).fill_null(float(empty[name][0])).to_numpy()
            for name in SPELL_COLUMNS
        },
        counters=_counters(frame, unit),
    )
    # The length breaks ties, so that the order in which SQL gave the rows cannot matter.
    return (
        log.select(np.argsort(log.end, kind="stable")).sorted(),
        unit_ids,
        [*map(json.loads, sets), {}],
    )


def _counters(frame: pl.DataFrame, unit: pl.Series) -> dict[str, CounterLog]:
    """A spell that was cut short may list changes after its end, which are left out."""
    units, start, end = unit.to_numpy(), frame["start"].to_numpy(), frame["end"].to_numpy()
    counters = {}
    for name, steps in steps_in_text(frame[COUNTERS_COLUMN]):
        day = start[steps.spell] + steps.offset
        if (kept := day < end[steps.spell]).any():
            counters[name] = CounterLog.of(units[steps.spell[kept]], day[kept], steps.value[kept])
    return counters
