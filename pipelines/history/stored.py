"""Read the facts of one component from the store."""

import json
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np
import polars as pl
from sqlalchemy import Connection, func, select

from pipelines.facts.readings import Array, no_readings
from pipelines.facts.serials import LABEL_LENGTH
from pipelines.facts.steps import COUNTERS_COLUMN, steps_in_text
from pipelines.history.catalog import StoredComponent
from pipelines.history.event_list import events_of, load_events
from pipelines.history.spell_log import MONTHLY_RECORDS, SNAPSHOTS, CounterLog, SpellLog, key_of
from pipelines.settings import Settings
from pipelines.store.bulk import one_of, read_frame
from pipelines.store.months import month_number, month_start
from pipelines.store.packed_spells import read_spells
from pipelines.store.tables import counts, records, spells
from reliability_core.units import Bools, Ints


@dataclass(frozen=True, kw_only=True)
class StoredFacts:
    """A component's facts, and the texts behind the spells' numbers for units and attributes.

    `is_id_rounded` marks the ids that a spreadsheet has turned into numbers such as 1.2E+11.
    """

    log: SpellLog
    unit_ids: pl.Series
    is_id_rounded: Bools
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
    others = partial(_other_units, connection, component, settings.as_of or date.max)
    return StoredFacts(
        log=log,
        unit_ids=unit_ids,
        is_id_rounded=unit_ids.str.contains(r"^\d[.,]\d+E\+\d+$").to_numpy(),
        attribute_sets=attribute_sets,
        events=events_of(load_events(connection, settings.as_of), unit_ids, others),
        counts=read_frame(
            connection, select(counts).where(one_of(counts.c.component, component.spellings))
        ),
    )


def _other_units(
    connection: Connection, component: StoredComponent, as_of: date, labels: list[str]
) -> pl.Series:
    """The ids that start with one of these labels, in any other component, up to `as_of`."""
    month = month_number(as_of)
    in_last_month = (spells.c.month == month) & (spells.c.first_day <= as_of.day)
    has_begun = {
        spells: (spells.c.month < month) | in_last_month,
        records: records.c.first_date <= as_of,
    }
    found: list[str] = []
    for table, is_known in has_begun.items():
        start = func.upper(func.substr(func.replace(table.c.unit_id, " ", ""), 1, LABEL_LENGTH))
        is_other = ~one_of(table.c.component, component.spellings)
        query = select(table.c.unit_id).where(is_known, is_other, one_of(start, labels))
        found += connection.scalars(query.distinct())
    return pl.Series(found, dtype=pl.String)


def _from_months(frame: pl.DataFrame) -> pl.DataFrame:
    months = frame["month"].unique()
    first_days = pl.select(month_start(pl.lit(months)).cast(pl.Int64)).to_series()
    first = pl.col("month").replace_strict(months, first_days, return_dtype=pl.Int64)
    return (
        frame.with_columns(
            start=first + pl.col("first_day") - 1,
            end=first + pl.col("last_day"),
            kind=pl.when("from_record").then(MONTHLY_RECORDS).otherwise(SNAPSHOTS),
        )
        .with_columns(window_end="end")
        .drop("month", "first_day", "last_day", "from_record")
    )


def _from_records(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(
        start=pl.col("first_date").cast(pl.Int64),
        end=pl.col("last_date").cast(pl.Int64) + 1,
        window_end=pl.col("recorded_to").cast(pl.Int64) + 1,
    ).drop("first_date", "last_date", "recorded_from", "recorded_to")


def _as_arrays(frame: pl.DataFrame) -> tuple[SpellLog, pl.Series, list[dict[str, str | None]]]:
    """The spells in order, and the texts behind their numbers for units and attributes."""
    unit, unit_ids = _numbered(frame["unit_id"])
    no_attributes = pl.repeat(None, frame.height, dtype=pl.String, eager=True)
    attributes, sets = _numbered(frame.get_column("attributes", default=no_attributes))
    order = _order(key_of(unit.to_numpy(), frame["start"].to_numpy()), frame["end"])

    def in_order(column: pl.Series) -> Array:
        return column.to_numpy()[order]

    def reading(name: str, empty: Array) -> Array:
        values = in_order(frame[name]).astype(np.float64, copy=False)
        values[np.isnan(values)] = empty
        return values

    log = SpellLog(
        unit=in_order(unit),
        start=in_order(frame["start"]),
        end=in_order(frame["end"]),
        failed=in_order(frame["failed"]),
        source=in_order(_numbered(frame["source"])[0].fill_null(frame["kind"])),
        window_end=in_order(frame["window_end"]),
        spelling=in_order(frame["spelling"]),
        attributes=in_order(attributes.fill_null(sets.len())),
        readings={name: reading(name, empty) for name, empty in no_readings(1).items()},
    )
    counters = _counters(log, frame[COUNTERS_COLUMN].gather(order))
    return replace(log, counters=counters), unit_ids, [*map(json.loads, sets), {}]


def _numbered(texts: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Each text's place among the sorted distinct ones, and those."""
    distinct = texts.unique().drop_nulls().sort()
    return texts.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64), distinct


def _order(starts: Ints, ends: pl.Series) -> Ints:
    """The end breaks ties, so that the order in which SQL gave the rows cannot matter."""
    order = np.argsort(starts)
    has_ties = not np.diff(starts[order]).all()
    return np.lexsort((ends.to_numpy(), starts)) if has_ties else order


def _counters(log: SpellLog, texts: pl.Series) -> dict[str, CounterLog]:
    """A spell that was cut short may list changes after its end, which are left out."""
    # Most spells only repeat the steady readings of the one before.
    is_steady = (texts == texts.shift()) & ~texts.str.contains("@", literal=True)
    is_repeat = is_steady.fill_null(False).to_numpy() & ~log.is_first
    has_overlaps = (log.days_absent < 0).any()
    telling = np.flatnonzero(~is_repeat | has_overlaps)
    counters = {}
    for name, steps in steps_in_text(texts.gather(telling)):
        spell = telling[steps.spell]
        day = log.start[spell] + steps.offset
        if (kept := day < log.end[spell]).any():
            counters[name] = CounterLog.of(log.unit[spell[kept]], day[kept], steps.value[kept])
    return counters
