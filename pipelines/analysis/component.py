"""The analysis of one component: the unit of work, and the bound on memory."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from pipelines.analysis.alerts import find_alerts
from pipelines.analysis.catalog import Entry
from pipelines.analysis.comparison import check_rating, handbook_row, rating_for
from pipelines.analysis.fits import LifeFits, life_rows
from pipelines.analysis.history import AgeBasis, derive_history
from pipelines.analysis.rates import ComponentRates, component_rates, unit_lifetimes
from pipelines.analysis.replacement import plan_replacement
from pipelines.analysis.spell_log import load_spell_log
from pipelines.ratings.components import Rating
from pipelines.results.frames import RowFrame
from pipelines.results.quality import DataQualityRow
from pipelines.results.rows import Row, TypedRow, flatten
from pipelines.settings import Settings
from pipelines.store.engine import Database
from reliability_core.fleet.temperature import HeatCells
from reliability_core.forecast.evidence import Evidence
from reliability_core.units import Ints


@dataclass(frozen=True, kw_only=True)
class ComponentJob:
    """One component to analyse. `first_date` and `as_of` are those of the whole fleet."""

    entry: Entry
    first_date: date
    as_of: date
    ratings: tuple[Rating, ...]
    settings: Settings

    def __str__(self) -> str:
        return self.entry.name


@dataclass(frozen=True, kw_only=True)
class Digest:
    """What the fleet-wide tables need of a component.

    `present` counts its units on each day of the log, and `expected` those that were seen both
    on or before that day and on or after it.
    """

    rates: ComponentRates
    rating: Rating | None
    heat: HeatCells
    evidence: Evidence
    present: Ints
    expected: Ints

    @property
    def summary(self) -> Row:
        """Its flat row of component_summary."""
        return flatten(self.rates.summary)

    @property
    def by_month(self) -> list[Row]:
        """Its flat rows of failures_by_month."""
        return [flatten(row) for row in self.rates.by_month]


@dataclass(frozen=True, kw_only=True)
class ComponentResult:
    """What the analysis of one component found.

    Attributes:
        rows: Its rows of any results, ready to store.
        frames: Its rows of the results that have one for each unit.
        alerts: The message of each kind of alert that it raises.
        unit_ids: The serial of each of its units.
        digest: None for a component with no day that counts, as when the settings exclude it.
    """

    rows: list[TypedRow]
    frames: list[RowFrame] = field(default_factory=list)
    alerts: dict[str, str] = field(default_factory=dict)
    unit_ids: pl.Series = field(default_factory=pl.Series)
    digest: Digest | None = None


def analyze_component(job: ComponentJob) -> ComponentResult:
    """Read the component's spells, and work out all that needs no other component."""
    settings = job.settings
    with Database.of(job.settings).transaction() as connection:
        stored, unit_ids = load_spell_log(connection, job.entry)
    history, findings = derive_history(job.entry, stored, unit_ids, job.as_of, job.settings)
    del stored
    quality: list[TypedRow] = [DataQualityRow.of(finding, job.entry.name) for finding in findings]
    if history is None:
        return ComponentResult(rows=quality)

    exposure = history.exposure
    rates, cells = component_rates(history, settings.age_bins_hours)
    fits = LifeFits.of(history, settings.min_failures)
    rating = rating_for(history, job.ratings, settings)
    check = check_rating(history, rating, settings) if rating else None
    evidence = Evidence.of(exposure, history.as_of)
    policies, units_due = plan_replacement(history, fits, settings)
    units = unit_lifetimes(history)

    present = exposure.units_by_day(job.first_date, history.as_of)
    if history.age_basis is AgeBasis.INSTALLATION:
        # A unit between two service records is not missing from the log.
        expected = present
    else:
        expected = _units_spanning(units.frame, job.first_date, present.size)
    return ComponentResult(
        rows=[
            *rates.rows,
            *cells,
            *life_rows(history, fits, settings),
            handbook_row(history, check),
            *policies,
            *quality,
        ],
        frames=[units, units_due],
        alerts=find_alerts(history, fits, check, evidence),
        unit_ids=units.frame["unit_id"],
        digest=Digest(
            rates=rates,
            rating=rating,
            heat=HeatCells.of(exposure),
            evidence=evidence,
            present=present,
            expected=expected,
        ),
    )


def _units_spanning(units: pl.DataFrame, first_date: date, days: int) -> Ints:
    """Count, for each day, the units that were first seen by then and last seen no earlier."""
    first = (units["first_date"] - first_date).dt.total_days().to_numpy()
    last = (units["last_date"] - first_date).dt.total_days().to_numpy()
    arriving = np.bincount(first, minlength=days + 1)
    leaving = np.bincount(last + 1, minlength=days + 1)
    return np.cumsum(arriving - leaving)[:days]
