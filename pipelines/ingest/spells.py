"""Join runs of consecutive days into spells. A day is a spell too, so one rule serves both."""

from dataclasses import dataclass

import numpy as np

from pipelines.facts.readings import READINGS, Array, Columns

_SLOTS = 32
# A spell ends where one of these changes. Only files staged by format 0001 have `from_record`.
_CONSTANT = ("unit", "attributes", "from_record")


@dataclass(frozen=True)
class Merged:
    """One row for each unit-day, in order, and the slots of the repeats and of the conflicts.

    `read_again` holds the repeats that are a unit's later readings of the day, and no fault.
    """

    sightings: Columns
    repeats: Array
    conflicts: Array
    read_again: Array


def merge_repeats(sightings: Columns) -> Merged:
    """Repeats merge by their maximum, which is the same in any order and however often they come.

    `sightings` are of one month, in any order. They have `day`, `failed`, the readings by role with
    NaN for none, and the columns that are constant in a spell, as numbers.
    """
    slots = slot_of(sightings["unit"], sightings["day"])
    # Dealing the rows into a table of units by days sorts them in one pass.
    table = np.full((int(sightings["unit"].max()) + 1) * _SLOTS, -1, dtype=np.int32)
    rows = np.arange(slots.size, dtype=np.int32)
    table[slots] = rows
    order = table[table >= 0].astype(np.intp)
    merged = {name: _take(values, order) for name, values in sightings.items()}
    if order.size == slots.size:
        return Merged(merged, slots[:0], slots[:0], slots[:0])

    repeats = np.flatnonzero(table[slots] != rows)
    table[slots[order]] = rows[: order.size]
    places = table[slots[repeats]]
    must_agree = ["failed", *(reading.role for reading in READINGS if reading.must_agree)]
    differs = np.zeros(repeats.size, dtype=bool)
    for name, values in sightings.items():
        merged[name] = np.array(merged[name])
        np.fmax.at(merged[name], places, values[repeats])
        if name in must_agree:
            lesser = np.fmin(values[repeats], values[order[places]])
            differs |= lesser < merged[name][places]
    # Rows of a day whose hours lie within a day of each other are readings at different times.
    least_hours, all_failed = sightings["hours"][order], sightings["failed"][order]
    np.fmin.at(least_hours, places, sightings["hours"][repeats])
    np.logical_and.at(all_failed, places, sightings["failed"][repeats])
    gain = (merged["hours"] - least_hours)[places]
    is_later = (gain > 0) & (gain <= 24) & (all_failed == merged["failed"])[places]
    again = slots[repeats]
    return Merged(merged, again[~is_later], np.unique(again[differs & ~is_later]), again[is_later])


def as_spells(sightings: Columns) -> Columns:
    """Each sighting as a spell of one day."""
    spells = {name: sightings[name] for name in (*_CONSTANT, "failed")}
    spells["first_day"] = spells["last_day"] = sightings["day"]
    is_symptom = sightings["failed"] & ~sightings["from_record"]
    for reading in READINGS:
        spells.update(reading.reduction.of_days(sightings[reading.role], is_symptom))
    return spells


def in_order(earlier: Columns, later: Columns) -> Columns:
    """The spells of both, by unit and day."""
    both = {name: np.concatenate([earlier[name], later[name]]) for name in later}
    order = np.argsort(slot_of(both["unit"], both["first_day"]), kind="stable")
    return {name: values[order] for name, values in both.items()}


def joined(spells: Columns) -> Columns:
    """With neighbours joined, unless a gap, a failure, an attribute or a reading parts them.

    The spells must be in order of unit and day.
    """
    joins = (spells["first_day"][1:] == spells["last_day"][:-1] + 1) & ~spells["failed"][:-1]
    for name in _CONSTANT:
        joins &= spells[name][1:] == spells[name][:-1]
    for reading in READINGS:
        joins &= reading.reduction.may_join(spells)
    first = np.flatnonzero(np.append(True, ~joins))
    last = np.append(first[1:], joins.size + 1) - 1
    result = {name: spells[name][first] for name in (*_CONSTANT, "first_day")}
    result |= {name: spells[name][last] for name in ("last_day", "failed")}
    for reading in READINGS:
        result.update(reading.reduction.joined(spells, first, last))
    return result


def slot_of(unit: Array, day: Array) -> Array:
    """One number for a unit and a day of the month."""
    return np.asarray(unit.astype(np.int64) * _SLOTS + day)


def unit_and_day(slots: Array) -> tuple[Array, Array]:
    """The inverse of slot_of."""
    return slots // _SLOTS, slots % _SLOTS


def _take(values: Array, order: Array) -> Array:
    """A column that the files lack is one value broadcast, and stays so, as it costs nothing."""
    return values[: order.size] if values.strides == (0,) else values.take(order)
