"""Read the facts of one component from the store."""

import json
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from sqlalchemy import Connection, select

from pipelines.facts.readings import SPELL_COLUMNS, no_readings
from pipelines.facts.steps import COUNTERS_COLUMN, steps_in_text
from pipelines.history.catalog import StoredComponent
from pipelines.history.event_list import events_of, load_events
from pipelines.history.spell_log import MONTHLY_RECORDS, SNAPSHOTS, CounterLog, SpellLog, key_of
from pipelines.settings import Settings
from pipelines.store.bulk import read_frame
from pipelines.store.months import month_start
from pipelines.store.packed_spells import read_spells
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
    of_spells = [column.name for column in spells.c if column.name not in unwanted]
    of_records = select(*(column for column in records.c if column.name not in unwanted))

    frames = []
    for number, spelling in enumerate(component.spellings):
        monthly = read_spells(connection, spelling, component.months, of_spells)
        if component.last_spells is not None:
            last = component.last_spells.filter(component=spelling).drop(unwanted, strict=False)
            monthly = pl.concat([monthly, last], how="diagonal_relaxed")
        recorded = read_frame(connection, of_records.where(records.c.component == spelling))
        for frame in (_from_months(monthly), _from_records(recorded)):
            frames.append(frame.with_columns(spelling=pl.lit(number, pl.Int64)))
    log, unit_ids, attribute_sets = _as_arrays(pl.concat(frames, how="diagonal_relaxed"))
    return StoredFacts(
        log=log,
        unit_ids=unit_ids,
        attribute_sets=attribute_sets,
        events=events_of(load_events(connection, settings.as_of), unit_ids),
        counts=read_frame(
            connection, select(counts).where(counts.c.component.in_(component.spellings))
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
    )
    # The length breaks ties, so that the order in which SQL gave the rows cannot matter.
    order = np.lexsort((log.end, key_of(log.unit, log.start)))
    log = log.select(order)
    counters = _counters(log, frame[COUNTERS_COLUMN].gather(order))
    return replace(log, counters=counters), unit_ids, [*map(json.loads, sets), {}]


def _counters(log: SpellLog, texts: pl.Series) -> dict[str, CounterLog]:
    """A spell that was cut short may list changes after its end, which are left out."""
    counters = {}
    for name, steps in steps_in_text(texts):
        day = log.start[steps.spell] + steps.offset
        if (kept := day < log.end[steps.spell]).any():
            unit = log.unit[steps.spell[kept]]
            counters[name] = CounterLog.of(unit, day[kept], steps.value[kept])
    return counters
