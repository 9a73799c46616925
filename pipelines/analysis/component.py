"""The analysis of one component: the unit of work, and the bound on memory."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from pipelines.analysis.alerts import alert_rows
from pipelines.analysis.catalog import Entry
from pipelines.analysis.comparison import comparison_row, rating_for
from pipelines.analysis.fits import LifeFits, fit_tables
from pipelines.analysis.history import AgeBasis, derive_history
from pipelines.analysis.rates import rate_tables, unit_lifetimes
from pipelines.analysis.replacement import plan_replacement
from pipelines.analysis.rows import Row, Tables
from pipelines.analysis.spell_log import load_spell_log
from pipelines.ratings.components import Rating
from pipelines.settings import Settings
from pipelines.store.engine import Database
from reliability_core.fleet.temperature import HeatCells
from reliability_core.forecast.evidence import Evidence
from reliability_core.units import Ints


@dataclass(frozen=True)
class ComponentJob:
    """`first_date` and `as_of` are the fleet's."""

    entry: Entry
    first_date: date
    as_of: date
    ratings: tuple[Rating, ...]
    settings: Settings

    def __str__(self) -> str:
        return self.entry.name


@dataclass(frozen=True)
class Digest:
    """What the fleet-wide tables need of a component.

    `present` counts its units on each day of the log, and `expected` those that were seen both
    on or before that day and on or after it.
    """

    summary: Row
    by_month: list[Row]
    by_age: list[Row]
    by_period: list[Row]
    rating: Rating | None
    heat: HeatCells
    evidence: Evidence
    present: Ints
    expected: Ints


@dataclass(frozen=True)
class ComponentResult:
    """Its rows by view, with the tables of single units as frames. No digest: it is left out."""

    tables: Tables
    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    digest: Digest | None = None


def analyze_component(job: ComponentJob) -> ComponentResult:
    """Read the component's spells, and work out all that needs no other component."""
    with Database.of(job.settings).transaction() as connection:
        stored, unit_ids = load_spell_log(connection, job.entry)
    history, findings = derive_history(job.entry, stored, unit_ids, job.as_of, job.settings)
    del stored
    quality = {"data_quality": [finding.as_row(job.entry.name) for finding in findings]}
    if history is None:
        return ComponentResult(quality)
    ratings, settings, first_date = job.ratings, job.settings, job.first_date
    exposure = history.exposure
    fits = LifeFits.of(history, settings.min_failures)
    rating = rating_for(history, ratings, settings)
    comparison = comparison_row(history, rating, settings)
    evidence = Evidence.of(exposure, history.as_of)
    policies, due = plan_replacement(history, fits, settings)
    tables = {
        **rate_tables(history, settings.age_bins_hours),
        **fit_tables(history, fits, settings),
        "handbook_comparison": [comparison],
        "alerts": alert_rows(history, fits, comparison, evidence),
        "replacement_policies": policies,
    }
    for rows in tables.values():
        for row in rows:
            row["component"] = history.component
    units = unit_lifetimes(history)
    present = exposure.units_by_day(first_date, history.as_of)
    # A unit between two service records is not missing from the log.
    is_recorded = history.age_basis is AgeBasis.INSTALLATION
    expected = present if is_recorded else _units_spanning(units, first_date, present.size)
    digest = Digest(
        tables["component_summary"][0],
        tables["failures_by_month"],
        tables["afr_by_age"],
        tables["afr_by_period"],
        rating,
        HeatCells.of(exposure),
        evidence,
        present,
        expected,
    )
    return ComponentResult(
        tables | quality, {"unit_lifetimes": units, "replacement_units": due}, digest
    )


def _units_spanning(units: pl.DataFrame, first_date: date, days: int) -> Ints:
    """For each day, how many units were first seen by then and last seen no earlier."""
    first, last = (
        (units[end] - first_date).dt.total_days().to_numpy() for end in ("first_date", "last_date")
    )
    arrive, leave = (np.bincount(day, minlength=days + 1) for day in (first, last + 1))
    return np.cumsum(arrive - leave)[:days]
