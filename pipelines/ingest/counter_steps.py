"""Reduce a month's warning counters to the steps of its spells. They never part a spell."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.facts.readings import COUNTER_PREFIX, Array, Columns
from pipelines.facts.steps import COUNTERS_COLUMN, Steps, steps_as_text, steps_in_text
from pipelines.ingest.spells import slot_of


@dataclass(frozen=True)
class Changes:
    """Readings of one counter that may differ from the one before, by slot of unit and day."""

    name: str
    slots: Array
    values: Array


def read_changes(sightings: Columns, spells: Columns) -> list[Changes]:
    """From one row for each unit-day, in order, and the spells that those rows were joined into.

    The reading on a day of failure is a symptom and no warning, and is left out.
    """
    days = spells["last_day"].astype(np.int64) - spells["first_day"] + 1
    changes = []
    for column, values in sightings.items():
        if not column.startswith(COUNTER_PREFIX):
            continue
        is_new = np.append(True, values[1:] != values[:-1])
        is_new[np.cumsum(days) - days] = True
        rows = np.flatnonzero(is_new & ~np.isnan(values) & ~sightings["failed"])
        if rows.size:
            slots = slot_of(sightings["unit"][rows], sightings["day"][rows])
            changes.append(Changes(column.removeprefix(COUNTER_PREFIX), slots, values[rows]))
    return changes


def stored_changes(spells: pl.DataFrame, unit: Array) -> list[Changes]:
    """Those of spells that were reduced before. `unit` numbers their units."""
    starts = slot_of(unit, spells["first_day"].to_numpy())
    return [
        Changes(name, starts[steps.spell] + steps.offset, steps.value)
        for name, steps in steps_in_text(spells[COUNTERS_COLUMN])
    ]


def counters_of_spells(changes: list[Changes], spells: Columns) -> pl.Series:
    """The column `counters`. It is the same whether the days came at once or one by one."""
    starts = slot_of(spells["unit"], spells["first_day"])
    counters = {}
    for name in {each.name for each in changes}:
        slots = np.concatenate([each.slots for each in changes if each.name == name])
        values = np.concatenate([each.values for each in changes if each.name == name])
        order = np.argsort(slots, kind="stable")
        # Adding zero turns -0.0 into 0.0.
        slots, values = slots[order], values[order] + 0.0
        spell = np.searchsorted(starts, slots, side="right") - 1
        kept = np.append(True, (spell[1:] != spell[:-1]) | (values[1:] != values[:-1]))
        counters[name] = Steps(
            spell=spell[kept], offset=(slots - starts[spell])[kept], value=values[kept]
        )
    return steps_as_text(counters, starts.size)
