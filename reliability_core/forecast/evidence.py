"""What a forecast needs to know of a component: a few thousand numbers, however large it is."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from reliability_core.fleet.counts import PeriodCounts
from reliability_core.fleet.exposure import Exposure
from reliability_core.fleet.tabulate import sum_by_age, tabulate
from reliability_core.units import HOURS_PER_DAY, Bools, Floats, Ints

# Periods, in days before the forecast: short where the past is recent.
PAST_EDGES_DAYS = np.concatenate(
    [np.arange(0, 120, 10), np.arange(120, 720, 30), np.round(720 * 1.25 ** np.arange(24))]
).astype(np.int64)
_FUTURE_EDGES_DAYS = np.append([0, 10, 20, 30, 45, 60], np.round(90 * 1.22 ** np.arange(30)))
# Age bins are a tenth as wide as their age, and each cell keeps the mean age of its days.
_AGE_EDGES_DAYS = np.unique(np.round(20 * 1.1 ** np.arange(100)) - 20)


@dataclass(frozen=True, kw_only=True)
class RateCells:
    """Unit-days and failures by period and age. Shapes are (n,); an unknown age is NaN.

    A cell's period runs from `start_day` to `end_day`, which count from the day of the forecast.
    """

    period: Ints
    start_day: Floats
    end_day: Floats
    age_days: Floats
    unit_days: Floats
    failures: Floats

    @classmethod
    def of(cls, exposure: Exposure, as_of: date, edges_days: Ints) -> "RateCells":
        """Over the periods between rising `edges_days`, which count from the end of `as_of`."""
        tally = tabulate(exposure, np.datetime64(as_of) + (edges_days + 1).astype("timedelta64[D]"))
        edges_hours = _AGE_EDGES_DAYS * HOURS_PER_DAY
        unit_days, failures = (
            np.column_stack([sum_by_age(table, edges_hours), table[:, -1]])
            for table in (tally.unit_days, tally.failures)
        )
        age_sums = sum_by_age(tally.unit_days * np.arange(tally.unit_days.shape[1]), edges_hours)
        ages = np.column_stack([age_sums, np.full(len(age_sums), np.nan)]) / np.maximum(
            unit_days, 1
        )
        filled = unit_days > 0
        period = np.nonzero(filled)[0]
        return cls(
            period=period,
            start_day=1.0 * edges_days[period],
            end_day=1.0 * edges_days[period + 1],
            age_days=ages[filled] + 0.5,
            unit_days=1.0 * unit_days[filled],
            failures=1.0 * failures[filled],
        )

    @property
    def rate_per_day(self) -> float:
        """Failures per unit-day, over all the cells."""
        return float(self.failures.sum() / self.unit_days.sum())

    def select(self, keep: Bools) -> "RateCells":
        """The cells where `keep` is true."""
        return RateCells(**{name: values[keep] for name, values in vars(self).items()})


@dataclass(frozen=True)
class Evidence:
    """A component's past, and its units in service as cohorts of about one age.

    `past.period` counts back from the latest. With `is_repaired`, a unit that
    fails comes back, and may fail again: as new with `is_renewed`, and else as old as it was.
    """

    past: RateCells
    cohort_age_days: Floats
    cohort_units: Floats
    is_repaired: bool = False
    is_renewed: bool = False
    unit_mix: tuple[float, float] = (0.0, 0.0)  # See repairs.with_unit_mix.

    @classmethod
    def of(cls, exposure: Exposure, as_of: date) -> "Evidence":
        """From an exposure that ends on or before `as_of`."""
        today = np.datetime64(as_of)
        history_days = (today - np.append(exposure.first_date, today).min()).astype(np.int64) + 1
        periods = min(int(np.searchsorted(PAST_EDGES_DAYS, history_days)), PAST_EDGES_DAYS.size - 1)
        cells = RateCells.of(exposure, as_of, -PAST_EDGES_DAYS[periods::-1])
        past = replace(cells, period=periods - 1 - cells.period)
        ages = exposure.in_service(as_of)[1] / HOURS_PER_DAY
        cohort = np.unique(np.searchsorted(_AGE_EDGES_DAYS, ages), return_inverse=True)[1]
        units = np.bincount(cohort).astype(float)
        return cls(
            past=past,
            cohort_age_days=np.bincount(cohort, ages) / units,
            cohort_units=units,
            is_repaired=exposure.is_repaired,
            is_renewed=exposure.is_renewed,
        )

    def with_counts(self, counts: PeriodCounts, as_of: date) -> "Evidence":
        """With days of unknown age in periods of their own, which merge further in the past."""
        if not counts.size:
            return self
        start = (counts.first_date - np.datetime64(as_of)).astype(np.int64) - 1.0
        end = start + counts.days
        group = np.searchsorted(PAST_EDGES_DAYS, -(start + end) / 2)
        first = np.flatnonzero(np.diff(group, prepend=-1))
        added = RateCells(
            period=PAST_EDGES_DAYS.size + group[first],
            start_day=start[first],
            end_day=np.maximum.reduceat(end, first),
            age_days=np.full(first.size, np.nan),
            unit_days=1.0 * np.add.reduceat(counts.unit_days, first),
            failures=1.0 * np.add.reduceat(counts.failures, first),
        )
        both = {name: np.append(own, getattr(added, name)) for name, own in vars(self.past).items()}
        evidence = replace(self, past=RateCells(**both))
        if units := counts.in_service(as_of):
            ages, sizes = (
                np.append(self.cohort_age_days, np.nan),
                np.append(self.cohort_units, units),
            )
            return replace(evidence, cohort_age_days=ages, cohort_units=sizes)
        return evidence

    @property
    def units_in_service(self) -> int:
        """How many units the forecast is about."""
        return int(self.cohort_units.sum())


def future_edges(horizon_days: int) -> Ints:
    """Steps from now to the horizon, in days: short where the future is near."""
    edges = _FUTURE_EDGES_DAYS[horizon_days > _FUTURE_EDGES_DAYS]
    return np.append(edges, horizon_days).astype(np.int64)


def observed_afterwards(
    known: Exposure, later: Exposure, cutoff: date, horizon_days: int
) -> RateCells:
    """The days after `cutoff` on which the units then in service were really observed.

    `known` ends at the cutoff, and `later` runs past the horizon with the same unit numbers. Ages
    go on from what was known, so that no later reading is used, until a failure ends that life.
    """
    units, ages_hours = known.in_service(cutoff)
    after = later.select(np.isin(later.unit, units)).after(cutoff)
    elapsed_days = (after.first_date - np.datetime64(cutoff)).astype(np.int64) - 1
    carried_hours = ages_hours[np.searchsorted(units, after.unit)] + HOURS_PER_DAY * elapsed_days
    restarts = known.is_renewed or not known.is_repaired
    entry_hours = np.where(~after.is_first_life & restarts, after.hours_in_life, carried_hours)
    return RateCells.of(replace(after, entry_hours=entry_hours), cutoff, future_edges(horizon_days))


def counted_afterwards(unit_days: int, failures: int, horizon_days: int) -> RateCells:
    """A period's count, with its days spread evenly over the steps of a forecast."""
    edges = future_edges(horizon_days)
    steps = np.arange(edges.size - 1)
    return RateCells(
        period=steps,
        start_day=1.0 * edges[:-1],
        end_day=1.0 * edges[1:],
        age_days=np.full(steps.size, np.nan),
        unit_days=np.diff(np.round(unit_days * edges / horizon_days)),
        failures=np.where(steps == 0, 1.0 * failures, 0),
    )
