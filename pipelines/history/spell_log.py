"""One component's spells as arrays, and the ways to cut them."""

from dataclasses import dataclass, field, fields, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from pipelines.facts.quality import Finding
from pipelines.facts.readings import Array
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

_EPOCH = date(1970, 1, 1)
# The `source` of a spell that comes from snapshots, which may stand on many files.
SNAPSHOTS = -2
# That of service records which format 0001 stored by the month, without their file or window.
MONTHLY_RECORDS = -1
# Leaves room for days before 1970 in a key of unit and day.
_DAY_OFFSET = 1 << 31


def day_number(day: date) -> int:
    """Days since 1970."""
    return (day - _EPOCH).days


def day_date(number: int | np.integer[Any]) -> date:
    """The inverse of day_number."""
    return _EPOCH + timedelta(int(number))


def key_of(unit: Ints, day: Ints) -> Ints:
    """One number that sorts by unit and then by day."""
    return (unit << 32) + day + _DAY_OFFSET


@dataclass(frozen=True)
class CounterLog:
    """One warning counter: the sorted `keys` of unit and day on which it took new `values`."""

    keys: Ints
    values: Floats

    @classmethod
    def of(cls, unit: Ints, day: Ints, values: Floats) -> "CounterLog":
        """From readings in any order. Of two on one day, the higher holds."""
        keys = key_of(unit, day)
        if (np.diff(keys) <= 0).any():
            order = np.lexsort((values, keys))
            order = order[np.diff(keys[order], append=-1) != 0]
            keys, unit, values = keys[order], unit[order], values[order]
        is_new = (np.diff(unit, prepend=-1) != 0) | (np.diff(values, prepend=np.nan) != 0)
        return cls(keys[is_new], values[is_new])

    def before(self, end: int) -> "CounterLog":
        """Without the readings from the day `end` on."""
        keep = self.keys < key_of(self.keys >> 32, np.array(end))
        return CounterLog(self.keys[keep], self.values[keep])

    def on(self, unit: Ints, day: Ints) -> Floats:
        """Each unit's latest reading by the end of that day; NaN if it has none."""
        latest = np.searchsorted(self.keys, key_of(unit, day), side="right") - 1
        is_own = (latest >= 0) & (self.keys[latest] >> 32 == unit)
        return np.where(is_own, self.values[latest], np.nan)

    def change_by(self, unit: Ints, day: Ints, days: int) -> Floats:
        """The change in so many days, or since the first reading, for units read by `day`."""
        first = np.searchsorted(self.keys, unit << 32)
        earlier = np.searchsorted(self.keys, key_of(unit, day - days), side="right") - 1
        return np.asarray(self.on(unit, day) - self.values[np.maximum(earlier, first)])


@dataclass(frozen=True, kw_only=True)
class SpellLog:
    """Spells, sorted by unit and day. Every array has shape (n,).

    Attributes:
        start: The first day, as a day_number.
        end: The day after the last.
        source: A number for the file of a service record, or one of the two above.
        window_end: The day after a service record's window.
        spelling: Which of the component's spellings the rows used.
        attributes: A number for the set of attributes that the rows gave.
        readings: The columns that the readings declare, by name.
        counters: The warning counters, by name. They go by unit and day, and so need no cutting
            when spells are chosen or split.
    """

    unit: Ints
    start: Ints
    end: Ints
    failed: Bools
    source: Ints
    window_end: Ints
    spelling: Ints
    attributes: Ints
    readings: dict[str, Array]
    counters: dict[str, CounterLog] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """How many spells there are."""
        return self.unit.size

    @property
    def days(self) -> Ints:
        """The length of each spell."""
        return self.end - self.start

    @property
    def from_record(self) -> Bools:
        """Whether each spell is a service record, and so is known to hold on all of its days."""
        return np.asarray(self.source != SNAPSHOTS)

    @cached_property
    def is_first(self) -> Bools:
        """Whether each spell is its unit's first."""
        is_first = np.ones(self.size, dtype=bool)
        is_first[1:] = self.unit[1:] != self.unit[:-1]
        return is_first

    @cached_property
    def is_last(self) -> Bools:
        """Whether each spell is its unit's last."""
        return np.roll(self.is_first, -1)

    @property
    def follows_failure(self) -> Bools:
        """Whether the unit's previous spell ended in a failure."""
        return np.asarray(np.roll(self.failed, 1) & ~self.is_first)

    @cached_property
    def days_absent(self) -> Ints:
        """The days between each spell and its unit's previous one."""
        return np.where(self.is_first, 0, self.start - np.roll(self.end, 1))

    def select(self, keep: Bools | Ints) -> "SpellLog":
        """The spells that `keep` marks or lists."""
        if keep.dtype == bool and keep.all():
            return self
        arrays = {name: each[keep] for name, each in self._arrays().items()}
        return replace(self, **arrays, readings={n: v[keep] for n, v in self.readings.items()})

    def sorted(self) -> "SpellLog":
        """In order of unit and day."""
        return self.select(np.argsort(key_of(self.unit, self.start), kind="stable"))

    def plus(self, other: "SpellLog") -> "SpellLog":
        """The spells of both, in order, with the counters of this one."""
        arrays = {n: np.append(own, getattr(other, n)) for n, own in self._arrays().items()}
        readings = {
            name: np.append(own, other.readings[name]) for name, own in self.readings.items()
        }
        return SpellLog(**arrays, readings=readings, counters=self.counters).sorted()

    def within(self, start: Ints | int, end: Ints | int) -> "SpellLog":
        """Only the days from `start` to before `end`, without what only the others could tell."""
        kept_start, kept_end = np.maximum(self.start, start), np.minimum(self.end, end)
        is_cut = kept_end < self.end
        if not (is_cut.any() or (kept_start > self.start).any()):
            return self
        first, last = self.readings["first_hours"], self.readings["last_hours"]

        def counter_on(day: Ints) -> Array:
            return np.asarray(np.minimum(first + HOURS_PER_DAY * (day - self.start), last))

        hours = {
            "first_hours": counter_on(kept_start),
            "last_hours": np.where(is_cut, counter_on(kept_end - 1), last),
        }
        shortened = replace(
            self,
            start=kept_start,
            end=kept_end,
            failed=self.failed & ~is_cut,
            readings=self.readings | hours,
            counters=self.counters_before(int(np.max(end))),
        )
        return shortened.select(kept_end > kept_start)

    def counters_before(self, end: int) -> dict[str, CounterLog]:
        """The counters that had been read before the day `end`, without their later readings."""
        counters = {name: each.before(end) for name, each in self.counters.items()}
        return {name: each for name, each in counters.items() if each.keys.size}

    def split_at(self, keys: Ints) -> "SpellLog":
        """With a new spell from each of the sorted `keys` of unit and day that lies within one."""
        first = np.searchsorted(keys, key_of(self.unit, self.start), side="right")
        counts = np.searchsorted(keys, key_of(self.unit, self.end)) - first + 1
        whole = np.repeat(np.arange(self.size), counts)
        nth = np.arange(whole.size) - (np.cumsum(counts) - counts)[whole]
        pieces = self.select(whole)
        edges = np.append(keys, 0)
        origin = key_of(pieces.unit, np.zeros_like(pieces.start))
        start = np.where(nth == 0, pieces.start, edges[first[whole] + nth - 1] - origin)
        end = np.where(nth == counts[whole] - 1, pieces.end, edges[first[whole] + nth] - origin)
        return pieces.within(start, end)

    def _arrays(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: each for name, each in values.items() if isinstance(each, np.ndarray)}


def latest_where(marked: Bools) -> Ints:
    """For each place, the index of the last marked one up to it; -1 before the first."""
    return np.maximum.accumulate(np.where(marked, np.arange(marked.size), -1))


def earliest_where(marked: Bools) -> Ints:
    """For each place, the index of the first marked one from it on; the size after the last."""
    return marked.size - 1 - latest_where(marked[::-1])[::-1]


def total_by(group: Ints, values: Array) -> Array:
    """For each place, the sum of the values of its group."""
    return np.asarray(np.bincount(group, values)[group])


@dataclass
class Notebook:
    """Collects a component's findings, each with an example that names a unit and a day."""

    unit_ids: pl.Series
    findings: list[Finding] = field(default_factory=list)

    def add(
        self,
        reason: str,
        log: SpellLog,
        rows: Ints | Bools,
        detail: str = "",
        *,
        failures: Bools | None = None,
        **values: Array,
    ) -> None:
        """Count `rows` of each spell under a reason. `detail` is filled in from `values`.

        `failures` marks the spells whose failure is concerned too.
        """
        total = int(rows.sum())
        if not total:
            return
        spell = int((rows > 0).argmax())
        example = f"unit {self.unit_ids[int(log.unit[spell])]}, {day_date(log.start[spell])}"
        if detail:
            example += ": " + detail.format(**{name: each[spell] for name, each in values.items()})
        failed = 0 if failures is None else int((failures & log.failed).sum())
        self.findings.append(Finding(reason, total, example, failed))
