"""One component's spells as arrays, and the ways to cut them."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl

from pipelines.facts.quality import Finding
from pipelines.facts.readings import Array
from reliability_core.units import HOURS_PER_DAY, Bools, Ints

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

    @property
    def is_first(self) -> Bools:
        """Whether each spell is its unit's first."""
        return np.asarray(np.diff(self.unit, prepend=-1) != 0)

    @property
    def is_last(self) -> Bools:
        """Whether each spell is its unit's last."""
        return np.asarray(np.diff(self.unit, append=-1) != 0)

    @property
    def follows_failure(self) -> Bools:
        """Whether the unit's previous spell ended in a failure."""
        return np.asarray(np.roll(self.failed, 1) & ~self.is_first)

    @property
    def days_absent(self) -> Ints:
        """The days between each spell and its unit's previous one."""
        return np.where(self.is_first, 0, self.start - np.roll(self.end, 1))

    def select(self, keep: Bools | Ints) -> "SpellLog":
        """The spells that `keep` marks or lists."""
        if keep.dtype == bool and keep.all():
            return self
        arrays = {name: each[keep] for name, each in vars(self).items() if name != "readings"}
        return SpellLog(**arrays, readings={n: each[keep] for n, each in self.readings.items()})

    def sorted(self) -> "SpellLog":
        """In order of unit and day."""
        return self.select(np.argsort(key_of(self.unit, self.start), kind="stable"))

    def plus(self, other: "SpellLog") -> "SpellLog":
        """The spells of both, in order."""
        names = [name for name in vars(self) if name != "readings"]
        arrays = {name: np.append(getattr(self, name), getattr(other, name)) for name in names}
        readings = {
            name: np.append(own, other.readings[name]) for name, own in self.readings.items()
        }
        return SpellLog(**arrays, readings=readings).sorted()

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
        )
        return shortened.select(kept_end > kept_start)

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
