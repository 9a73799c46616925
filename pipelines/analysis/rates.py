"""A component's exposure and rates: in all, by unit, by age and by date."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
import polars as pl

from pipelines.analysis.pooling import labelled_rates, pooled_rates, rate_and_mtbf, widened
from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.results.frames import RowFrame
from pipelines.results.rates import (
    AgeRateRow,
    ComponentSummaryRow,
    ExposureCellRow,
    MonthRateRow,
    PeriodRateRow,
    Rate,
    Totals,
    UnitLifetimeRow,
)
from pipelines.results.rows import TypedRow
from reliability_core.fleet.tabulate import Tally, tabulate
from reliability_core.units import HOURS_PER_AFR_YEAR, HOURS_PER_DAY, Floats

CELL_HOURS = HOURS_PER_AFR_YEAR / 12


@dataclass(frozen=True, kw_only=True)
class ComponentRates:
    """The rows of a component that the fleet's rates are pooled from.

    `by_last_month` also has the counts of longer periods, each under the month in which it ends.
    """

    summary: ComponentSummaryRow
    by_age: list[AgeRateRow]
    by_period: list[PeriodRateRow]
    by_month: list[MonthRateRow]
    by_last_month: dict[date, Rate]

    @property
    def rows(self) -> list[TypedRow]:
        """All of them in one list."""
        return [self.summary, *self.by_age, *self.by_period, *self.by_month]


def unit_lifetimes(history: History) -> RowFrame:
    """Make one row for each life. One whose failure was found late runs to the day it was found."""
    exposure = history.exposure
    last = np.flatnonzero(exposure.is_last | exposure.failed)
    first = np.append(0, last + 1)[:-1]
    ending, unit = exposure.select(last), exposure.unit[last]
    last_date = pl.Series(ending.first_date + (ending.known_days - 1).astype("timedelta64[D]"))
    day_before = pl.Series(ending.first_date - np.timedelta64(1, "D"))
    frame = pl.DataFrame(
        {
            "unit_id": history.unit_ids.gather(unit),
            "component": pl.repeat(history.component, unit.size, eager=True),
            "first_date": exposure.first_date[first],
            "last_date": last_date,
            "failure_date": last_date.set(pl.Series(~ending.failed), None),
            "unit_days": np.add.reduceat(exposure.days, first),
            "entry_hours": exposure.entry_hours[first],
            "exit_hours": ending.entry_hours + HOURS_PER_DAY * ending.known_days,
            "age_basis": pl.repeat(history.age_basis.value, unit.size, eager=True),
            "life": np.arange(unit.size) - np.searchsorted(unit, unit) + 1,
            "last_seen_working": day_before.set(pl.Series(ending.found_after_days == 0), None),
        }
    )
    return RowFrame(UnitLifetimeRow, frame)


def component_rates(
    history: History, age_bins_hours: tuple[float, ...]
) -> tuple[ComponentRates, list[ExposureCellRow]]:
    """Count the component's days by month and age, and give its rates and its exposure cells."""
    exposure, component = history.exposure, history.component
    today = np.datetime64(history.as_of)
    first = np.append(exposure.first_date, today).min()
    month_edges = np.arange(first.astype("datetime64[M]"), today.astype("datetime64[M]") + 2)
    months: list[date] = month_edges[:-1].tolist()
    tally = tabulate(exposure, month_edges)
    summary = _summary(history, tally)

    logged = labelled_rates(
        unit_days=dict(zip(months, tally.unit_days.sum(axis=1).tolist(), strict=True)),
        failures=dict(zip(months, tally.failures.sum(axis=1).tolist(), strict=True)),
    )
    spans = [((month, month), rate) for month, rate in logged.items()] + _counted_spans(history)
    monthly = pooled_rates((last, rate) for (first, last), rate in spans if first == last)
    by_period = pooled_rates((_period_name(*span), rate) for span, rate in spans)
    if history.dispersion > 1:
        monthly = {month: _over_months(history, rate, [month]) for month, rate in monthly.items()}
        by_period = {
            name: _over_months(history, rate, [m for m in months if _period_name(m, m) == name])
            for name, rate in by_period.items()
        }
    oldest_hours = summary.oldest_hours or 0
    rates = ComponentRates(
        summary=summary,
        by_age=_by_age(history, tally, age_edges(age_bins_hours, oldest_hours)),
        by_period=[
            PeriodRateRow(component=component, period=period, rate=rate)
            for period, rate in by_period.items()
        ],
        by_month=[
            MonthRateRow(component=component, month=month, rate=rate)
            for month, rate in monthly.items()
        ],
        by_last_month=pooled_rates((last, rate) for (_, last), rate in spans),
    )
    return rates, _cells(component, tally, months, age_edges((CELL_HOURS,), oldest_hours))


def _over_months(history: History, rate: Rate, months: list[date]) -> Rate:
    """The rate of these consecutive months, with bounds that allow for bad actors."""
    if not (months and history.repeats):
        return rate
    exposure = history.exposure
    start = np.maximum(exposure.first_date, np.datetime64(months[0]))
    end = np.minimum(exposure.last_date + 1, np.datetime64(months[-1], "M") + 1)
    days = np.maximum((end - start).astype(float), 0)
    return widened(rate, history.repeats.dispersion(rate.failures, days))


def _over_ages(history: History, rate: Rate, start_hours: float, end_hours: float) -> Rate:
    """The rate between these ages, with bounds that allow for bad actors."""
    if history.repeats is None:
        return rate
    exposure = history.exposure
    hours = np.minimum(exposure.exit_hours, end_hours) - np.maximum(
        exposure.entry_hours, start_hours
    )
    return widened(rate, history.repeats.dispersion(rate.failures, np.fmax(hours, 0)))


def _counted_spans(history: History) -> list[tuple[tuple[date, date], Rate]]:
    """The first and last month of each count, with its rate. A week is in its middle's month."""
    counts = history.counts
    middle = counts.first_date + (counts.days // 2).astype("timedelta64[D]")
    first, last = (
        np.where(counts.days > 31, each, middle).astype("datetime64[M]").tolist()
        for each in (counts.first_date, counts.last_date)
    )
    amounts = zip(counts.unit_days.tolist(), counts.failures.tolist(), strict=True)
    rates = [rate_and_mtbf(unit_days=days, failures=failures) for days, failures in amounts]
    return list(zip(zip(first, last, strict=True), rates, strict=True))


def age_edges(age_bins_hours: tuple[float, ...], oldest_hours: float) -> Floats:
    """Give edges from 0 to past the oldest age, repeating the last bin's width as needed."""
    edges = np.union1d([0.0], age_bins_hours)
    width = edges[-1] - edges[-2]
    more = np.arange(1, np.ceil((oldest_hours - edges[-1]) / width) + 1)
    return np.append(edges, edges[-1] + width * more)


def _summary(history: History, tally: Tally) -> ComponentSummaryRow:
    exposure = history.exposure
    has_temp = ~np.isnan(exposure.temp_c)
    mean_temp_c = None
    if has_temp.any():
        mean_temp_c = float(np.average(exposure.temp_c[has_temp], weights=exposure.days[has_temp]))
    counts, is_aged = history.counts, history.age_basis is not AgeBasis.NONE
    return ComponentSummaryRow(
        component=history.component,
        totals=Totals(
            units=max(int(exposure.is_last.sum()), int(counts.units.max(initial=0))),
            rate=rate_and_mtbf(
                unit_days=history.unit_days,
                failures=history.failures,
                dispersion=history.dispersion,
            ),
            units_in_service=history.units_in_service,
            first_date=np.append(exposure.first_date, counts.first_date).min().item(),
            last_date=np.append(exposure.last_date, counts.last_date).max().item(),
        ),
        mean_temp_c=mean_temp_c,
        capacity_bytes=history.capacity_bytes,
        age_basis=history.age_basis.value,
        youngest_hours=float(np.nanmin(exposure.entry_hours)) if is_aged else None,
        oldest_hours=float(np.nanmax(exposure.exit_hours)) if is_aged else None,
        unit_days_of_unknown_age=int(tally.unit_days[:, -1].sum() + counts.unit_days.sum()),
        whole_component=history.whole_component,
        level=history.level,
    )


def _period_name(first: date, last: date) -> str:
    """The quarter, half or year that holds the months from `first` to `last`."""
    for letter, months in (("Q", 3), ("H", 6)):
        parts = {(each.year, (each.month - 1) // months + 1) for each in (first, last)}
        if len(parts) == 1:
            return f"{last.year}{letter}{parts.pop()[1]}"
    return str(last.year) if first.year == last.year else f"{first:%Y-%m} to {last:%Y-%m}"


def _by_age(history: History, tally: Tally, edges_hours: Floats) -> list[AgeRateRow]:
    unit_days, failures = tally.by_age(edges_hours)
    bins: list[tuple[float, float]] = list(pairwise(edges_hours.tolist()))
    rates = labelled_rates(
        unit_days=dict(zip(bins, unit_days.sum(axis=0).tolist(), strict=True)),
        failures=dict(zip(bins, failures.sum(axis=0).tolist(), strict=True)),
    )
    return [
        AgeRateRow(
            component=history.component,
            age_from_hours=start,
            age_to_hours=end,
            rate=_over_ages(history, rate, start, end),
            age_basis=history.age_basis.value,
        )
        for (start, end), rate in rates.items()
    ]


def _cells(
    component: str, tally: Tally, months: list[date], edges_hours: Floats
) -> list[ExposureCellRow]:
    aged_days, aged_failures = tally.by_age(edges_hours)
    # As in the tally, a last column holds the units of unknown age.
    unit_days = np.column_stack([aged_days, tally.unit_days[:, -1]])
    failures = np.column_stack([aged_failures, tally.failures[:, -1]])
    starts = [*edges_hours[:-1].tolist(), None]
    return [
        ExposureCellRow(
            component=component,
            month=months[month],
            age_from_hours=starts[step],
            unit_days=int(unit_days[month, step]),
            failures=int(failures[month, step]),
        )
        for month, step in np.argwhere(unit_days).tolist()
    ]
