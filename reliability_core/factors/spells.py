"""Spells, the factors that describe them, and their days at risk by age and calendar time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from reliability_core.units import Bools, Floats, Ints

BLANK = -1
_MOST_AGE_BANDS, _FAILURES_PER_BAND = 24, 8
_MOST_PERIODS, _FAILURES_PER_PERIOD = 20, 20
_BANDS_BY_EXPOSURE = 8
_SPELLS_AT_ONCE = 20_000
# More days than any age.
_FAR = 10**7


@dataclass(frozen=True, kw_only=True)
class Spells:
    """Runs of days at risk in which no factor changes. Every array has shape (n,).

    Attributes:
        unit: The unit's number, counting from 0 with none left out.
        start: The first day.
        end: The day after the last.
        born: The day on which the unit's age would have been 0; NaN if its age is unknown.
        failed: Whether the unit failed on the last day.
    """

    unit: Ints
    start: Ints
    end: Ints
    born: Floats
    failed: Bools

    @property
    def days(self) -> Ints:
        """The length of each spell."""
        return self.end - self.start

    @cached_property
    def is_repaired(self) -> bool:
        """Whether any unit failed more than once."""
        return bool(np.bincount(self.unit, self.failed).max(initial=0) > 1)


@dataclass(frozen=True, kw_only=True)
class Factor:
    """A property of units. `codes` gives each spell's place in `levels`, or BLANK.

    With `is_shrunk`, each level is compared with the typical one and not with a reference level.
    `is_cohort` marks levels that are periods of entry into service.
    """

    name: str
    levels: list[str]
    codes: Ints
    is_shrunk: bool = False
    is_cohort: bool = False

    def total(self, values: Floats | Ints | Bools) -> Floats:
        """Add up a value of each spell by level."""
        return np.bincount(self.codes + 1, values, len(self.levels) + 1)[1:].astype(float)

    def indicators(self) -> sparse.csr_array:
        """A matrix of shape (spells, levels), with a 1 at each spell's level."""
        known = np.flatnonzero(self.codes != BLANK)
        shape = (self.codes.size, len(self.levels))
        return sparse.csr_array((np.ones(known.size), (known, self.codes[known])), shape=shape)


@dataclass(frozen=True, kw_only=True)
class AgeCalendarGrid:
    """Days at risk in cells of age band and calendar period: a Lexis diagram.

    Spells with the same days and ages cross the same cells, and are stored once, as a path.

    Attributes:
        age_edges_days: Between the bands. One more band, the last, holds the unknown ages.
        path: Each spell's path, of shape (spells,).
        days: Of shape (paths, cells). Cells are numbered by band and then by period.
        last_cell: The cell in which each spell ends.
        failed: Whether each spell ends in a failure that counts.
    """

    age_edges_days: Ints
    periods: int
    path: Ints
    days: sparse.csr_array
    last_cell: Ints
    failed: Bools

    @classmethod
    def of(cls, spells: Spells, most_periods: int = _MOST_PERIODS) -> "AgeCalendarGrid":
        """Bands and periods are narrow where failures are many."""
        is_aged = ~np.isnan(spells.born)
        # An unknown age is taken to be so high that it falls beyond the last edge.
        born = np.where(is_aged, spells.born, -2 * _FAR).astype(np.int64)
        last_age = spells.end - 1 - born
        failure_ages = last_age[spells.failed & is_aged]
        age_edges = _edges(failure_ages, _FAILURES_PER_BAND, _MOST_AGE_BANDS)
        if age_edges.size >= _BANDS_BY_EXPOSURE:
            # Where failures are rare, one band could otherwise span most of a life.
            middle_ages = (last_age - spells.days // 2)[is_aged]
            age_edges = np.union1d(age_edges, _edges(middle_ages, 1, _BANDS_BY_EXPOSURE))
        day_edges = _edges(spells.end[spells.failed] - 1, _FAILURES_PER_PERIOD, most_periods)
        band_edges = np.append(age_edges, _FAR)

        paths, path = _distinct_paths(born, spells.start, spells.end)
        chunks = np.array_split(paths, 1 + len(paths) // _SPELLS_AT_ONCE)
        return cls(
            age_edges_days=age_edges,
            periods=day_edges.size + 1,
            path=path,
            days=sparse.vstack([_crossings(each, band_edges, day_edges) for each in chunks], "csr"),
            last_cell=_cell(last_age, spells.end - 1, band_edges, day_edges),
            failed=spells.failed,
        )

    @property
    def bands(self) -> int:
        """How many age bands there are, with that of unknown ages."""
        return self.age_edges_days.size + 2

    def only_bands(self, is_kept: Bools) -> "AgeCalendarGrid":
        """Without the failures in other bands, which leaves those bands out of any fit."""
        return replace(self, failed=self.failed & is_kept[self.last_cell // self.periods])


def _distinct_paths(born: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """The distinct rows of (born, start, end), and the place of each spell's among them."""
    order = np.lexsort((end, start, born))
    ordered = np.column_stack([born, start, end])[order]
    is_new = np.append(True, np.diff(ordered, axis=0).any(axis=1))
    place = np.empty(order.size, np.int64)
    place[order] = np.cumsum(is_new) - 1
    return ordered[is_new], place


def _edges(values: Ints, per_bin: int, most_bins: int) -> Ints:
    """Edges that part the values about equally. Each lies midway between two of them."""
    bins = min(values.size // per_bin, most_bins)
    ordered, cuts = np.sort(values), np.arange(1, bins) * values.size // max(bins, 1)
    return np.unique((ordered[cuts - 1] + ordered[cuts] + 1) // 2)


def _cell(age: Ints, day: Ints, band_edges: Ints, day_edges: Ints) -> Ints:
    band = np.searchsorted(band_edges, age, side="right")
    return np.asarray(band * (day_edges.size + 1) + np.searchsorted(day_edges, day, side="right"))


def _crossings(paths: Ints, band_edges: Ints, day_edges: Ints) -> sparse.csr_array:
    """The days that each row of (born, start, end) spends in each cell."""
    born, start, end = (paths[:, [column]] for column in range(3))
    every_day_edge = np.broadcast_to(day_edges, (len(paths), day_edges.size))
    cuts = np.hstack([start, born + band_edges, every_day_edge, end])
    cuts = np.sort(np.clip(cuts, start, end), axis=1)
    days = np.diff(cuts, axis=1)
    row, piece = np.nonzero(days)
    first_day = cuts[row, piece]
    cell = _cell(first_day - born[row, 0], first_day, band_edges, day_edges)
    shape = (len(paths), (band_edges.size + 1) * (day_edges.size + 1))
    places = (row.astype(np.int32), cell.astype(np.int32))
    return sparse.csr_array((days[row, piece].astype(float), places), shape=shape)
