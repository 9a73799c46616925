"""Tables of exposure and rates: by unit, by component, by age and by date."""

from datetime import date
from itertools import pairwise

import numpy as np
import polars as pl

from pipelines.analysis.history import History
from pipelines.analysis.rows import Row, Tables, bounded, pooled_rates, rate_rows
from reliability_core.fleet.rates import annual_failure_rate, field_mtbf
from reliability_core.fleet.tabulate import tabulate
from reliability_core.units import HOURS_PER_AFR_YEAR, HOURS_PER_DAY, Floats

CELL_HOURS = HOURS_PER_AFR_YEAR / 12


def totals(unit_days: int, failures: int) -> Row:
    """Counts, AFR and field MTBF."""
    return {
        "unit_days": unit_days,
        "failures": failures,
        **bounded("afr", annual_failure_rate(failures, unit_days)),
        **bounded("mtbf", field_mtbf(failures, unit_days * HOURS_PER_DAY), "_hours"),
    }


def unit_lifetimes(history: History) -> pl.DataFrame:
    """One row for each unit."""
    exposure = history.exposure
    last = np.flatnonzero(exposure.is_last)
    first = np.append(0, last[:-1] + 1)
    last_date = pl.Series(exposure.last_date[last])
    return pl.DataFrame(
        {
            "unit_id": history.unit_ids.gather(exposure.unit[last]),
            "component": history.component,
            "first_date": exposure.first_date[first],
            "last_date": last_date,
            "failure_date": last_date.set(pl.Series(~exposure.failed[last]), None),
            "unit_days": np.add.reduceat(exposure.days, first),
            "entry_hours": exposure.entry_hours[first],
            "exit_hours": exposure.exit_hours[last],
            "age_basis": history.age_basis.value,
        }
    )


def rate_tables(history: History, age_bins_hours: tuple[float, ...]) -> Tables:
    """The component's summary, and its rates by age, by month and by quarter."""
    exposure = history.exposure
    first, last = exposure.first_date.min(), exposure.last_date.max()
    month_edges = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 2)
    month_starts: list[date] = month_edges[:-1].tolist()
    tally = tabulate(exposure, month_edges)
    oldest = float(np.nanmax(exposure.exit_hours))
    has_temp = ~np.isnan(exposure.temp_c)
    summary = {
        "units": int(exposure.is_last.sum()),
        **totals(exposure.unit_days, exposure.failures),
        "units_in_service": exposure.in_service(history.as_of)[0].size,
        "first_date": first.item(),
        "last_date": last.item(),
        "capacity_bytes": history.capacity_bytes,
        "age_basis": history.age_basis.value,
        "youngest_hours": float(np.nanmin(exposure.entry_hours)),
        "oldest_hours": oldest,
        "unit_days_of_unknown_age": int(tally.unit_days[:, -1].sum()),
    }
    if has_temp.any():
        summary["mean_temp_c"] = np.average(
            exposure.temp_c[has_temp], weights=exposure.days[has_temp]
        )

    edges = age_edges(age_bins_hours, oldest)
    bins = [
        {"age_from_hours": start, "age_to_hours": end, "age_basis": history.age_basis.value}
        for start, end in pairwise(edges.tolist())
    ]
    by_month = rate_rows(
        ({"month": month} for month in month_starts),
        tally.unit_days.sum(axis=1),
        tally.failures.sum(axis=1),
    )
    quarters = (
        r | {"period": f"{r['month'].year}Q{(r['month'].month + 2) // 3}"} for r in by_month
    )

    steps = age_edges((CELL_HOURS,), oldest)
    days, failures = (
        np.column_stack([binned, whole[:, -1]])
        for binned, whole in zip(tally.by_age(steps), vars(tally).values(), strict=True)
    )
    starts = [*steps[:-1].tolist(), None]
    cells = [
        {
            "month": month_starts[m],
            "age_from_hours": starts[a],
            "unit_days": int(days[m, a]),
            "failures": int(failures[m, a]),
        }
        for m, a in np.argwhere(days).tolist()
    ]
    return {
        "component_summary": [summary],
        "afr_by_age": rate_rows(bins, *(table.sum(axis=0) for table in tally.by_age(edges))),
        "afr_by_period": pooled_rates(quarters, "period"),
        "failures_by_month": by_month,
        "exposure_cells": cells,
    }


def age_edges(age_bins_hours: tuple[float, ...], oldest_hours: float) -> Floats:
    """Edges from 0 to past the oldest age. The last bin's width repeats as far as is needed."""
    edges = np.union1d([0.0], age_bins_hours)
    width = edges[-1] - edges[-2]
    more = np.arange(1, np.ceil((oldest_hours - edges[-1]) / width) + 1)
    return np.append(edges, edges[-1] + width * more)
