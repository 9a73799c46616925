"""Join runs of consecutive days into spells. A day is a spell too, so one rule serves both."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

# Declared here because importing reliability_core would add SciPy to the start of every ingest.
Whole = NDArray[np.integer]
Floats = NDArray[np.floating]
Bools = NDArray[np.bool_]

# A counter read at another time of day can gain two days' hours; more than three is a jump.
_LARGEST_DAILY_GAIN_HOURS = 72
_SLOTS = 32


@dataclass(frozen=True)
class Spells:
    """The columns of the spells table for one month. `unit` numbers each (serial, component)."""

    unit: Whole
    first_day: Whole
    last_day: Whole
    failed: Bools
    first_hours: Floats
    last_hours: Floats
    temp_days: Whole
    temp_sum: Whole
    temp_square_sum: Whole
    capacity_bytes: Floats
    from_record: Bools

    @classmethod
    def concatenate(cls, parts: "list[Spells]") -> "Spells":
        """All of the parts, in order of unit and day."""
        merged = {f.name: np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)}
        order = np.argsort(slot_of(merged["unit"], merged["first_day"]), kind="stable")
        return cls(**{name: values[order] for name, values in merged.items()})

    def joined(self) -> "Spells":
        """With neighbours joined, unless a gap, a failure or a break in the counter parts them.

        The spells must be in order of unit and day.
        """
        gain = self.first_hours[1:] - self.last_hours[:-1]
        unread = np.isnan(self.first_hours)
        joins = (
            (self.unit[1:] == self.unit[:-1])
            & (self.first_day[1:] == self.last_day[:-1] + 1)
            & ~self.failed[:-1]
            & (self.from_record[1:] == self.from_record[:-1])
            & (((gain >= 0) & (gain <= _LARGEST_DAILY_GAIN_HOURS)) | (unread[1:] & unread[:-1]))
        )
        first = np.flatnonzero(np.append(True, ~joins))
        last = np.append(first[1:], self.unit.size) - 1
        return Spells(
            self.unit[first],
            self.first_day[first],
            self.last_day[last],
            self.failed[last],
            self.first_hours[first],
            self.last_hours[last],
            np.add.reduceat(self.temp_days, first, dtype=np.int64),
            np.add.reduceat(self.temp_sum, first, dtype=np.int64),
            np.add.reduceat(self.temp_square_sum, first, dtype=np.int64),
            np.fmax.reduceat(self.capacity_bytes, first),
            self.from_record[first],
        )


@dataclass(frozen=True)
class Days:
    """Unit-days of one month, in any order, perhaps with repeats. Empty readings are NaN."""

    unit: Whole
    day: Whole
    failed: Bools
    hours: Floats
    temp_c: Floats
    capacity_bytes: Floats
    from_record: Bools

    def deduplicated(self) -> "tuple[Days, Whole, Whole]":
        """One row for each unit-day, in order; and the slots of the repeats and of the conflicts.

        Repeats merge by their maximum, which is the same in any order and however often they come.
        """
        slots = slot_of(self.unit, self.day)
        # Dealing the rows into a table of units by days sorts them in one pass.
        table = np.full((int(self.unit.max()) + 1) * _SLOTS, -1, dtype=np.int32)
        rows = np.arange(slots.size, dtype=np.int32)
        table[slots] = rows
        order = table[table >= 0]
        columns = {name: values.take(order) for name, values in vars(self).items()}
        if order.size == slots.size:
            return Days(**columns), slots[:0], slots[:0]
        repeats = np.flatnonzero(table[slots] != rows)
        table[slots[order]] = rows[: order.size]
        places = table[slots[repeats]]
        differs = np.zeros(repeats.size, dtype=bool)
        for name in ("failed", "hours", "temp_c", "capacity_bytes", "from_record"):
            values = getattr(self, name)[repeats]
            np.fmax.at(columns[name], places, values)
            if name in ("failed", "hours"):
                differs |= values < columns[name][places]
                differs |= getattr(self, name)[order[places]] < columns[name][places]
        return Days(**columns), slots[repeats], np.unique(slots[repeats][differs])

    def as_spells(self) -> Spells:
        """Each day as a spell. A failing unit's last temperature is a symptom, and is left out."""
        counted = ~(np.isnan(self.temp_c) | (self.failed & ~self.from_record))
        tenths = np.rint(np.where(counted, self.temp_c, 0) * 10).astype(np.int32)
        return Spells(
            self.unit,
            self.day,
            self.day,
            self.failed,
            self.hours,
            self.hours,
            counted.view(np.int8),
            tenths,
            tenths * tenths,
            self.capacity_bytes,
            self.from_record,
        )


def slot_of(unit: Whole, day: Whole) -> Whole:
    """One number for a unit and a day of the month."""
    return unit.astype(np.int64) * _SLOTS + day


def unit_and_day(slots: Whole) -> tuple[Whole, Whole]:
    """The inverse of slot_of."""
    return slots // _SLOTS, slots % _SLOTS
