"""Unit-days and failures by calendar period and by age."""

from dataclasses import dataclass

import numpy as np

from reliability_core.fleet.exposure import Exposure
from reliability_core.units import HOURS_PER_DAY, Dates, Floats, Ints


@dataclass(frozen=True)
class Tally:
    """Counts of shape (periods, ages). A day counts at the age, in whole days, at which it began.

    Column i is the age of i days, and the last column holds the units of unknown age.
    """

    unit_days: Ints
    failures: Ints

    def by_age(self, edges_hours: Floats) -> tuple[Ints, Ints]:
        """Unit-days and failures of shape (periods, bins), between the rising `edges_hours`."""
        return sum_by_age(self.unit_days, edges_hours), sum_by_age(self.failures, edges_hours)


def sum_by_age(table: Ints, edges_hours: Floats) -> Ints:
    """Add up the columns of known age of a table laid out as in a Tally."""
    columns = np.minimum(np.ceil(edges_hours / HOURS_PER_DAY), table.shape[1] - 1).astype(np.int64)
    before = np.cumsum(table, axis=1) - table
    return np.diff(before[:, columns], axis=1)


def tabulate(exposure: Exposure, date_edges: Dates) -> Tally:
    """Count the days in each period [date_edges[i], date_edges[i + 1]). Other days are left out."""
    edges = date_edges.astype("datetime64[D]").astype(np.int64)
    periods = edges.size - 1
    start = exposure.first_date.astype(np.int64)
    end = start + exposure.days
    unknown = np.isnan(exposure.entry_hours)
    born = start - (np.where(unknown, 0, exposure.entry_hours) // HOURS_PER_DAY).astype(np.int64)
    width = int((end - born)[~unknown].max(initial=0)) + 2

    # Each spell steps up the count of its period at its first age there, and down after its last.
    # Every round takes the spells that go on into their next period.
    steps = np.zeros(periods * width, dtype=np.int64)
    unknown_days = np.zeros(periods, dtype=np.int64)
    spell = np.flatnonzero((end > edges[0]) & (start < edges[-1]))
    period = np.maximum(np.searchsorted(edges, start[spell], side="right") - 1, 0)
    while spell.size:
        first = np.maximum(start[spell], edges[period])
        after = np.minimum(end[spell], edges[period + 1])
        known, origin = ~unknown[spell], period * width - born[spell]
        steps += np.bincount((origin + first)[known], minlength=steps.size)
        steps -= np.bincount((origin + after)[known], minlength=steps.size)
        np.add.at(unknown_days, period[~known], (after - first)[~known])
        goes_on = (end[spell] > after) & (period + 1 < periods)
        spell, period = spell[goes_on], period[goes_on] + 1
    unit_days = np.cumsum(steps.reshape(periods, width), axis=1)
    unit_days[:, -1] = unknown_days

    failures = np.zeros_like(unit_days)
    failed = exposure.failed & (end > edges[0]) & (end <= edges[-1])
    day = end[failed] - 1
    age = np.where(unknown[failed], -1, day - born[failed])
    np.add.at(failures, (np.searchsorted(edges, day, side="right") - 1, age), 1)
    return Tally(unit_days, failures)
