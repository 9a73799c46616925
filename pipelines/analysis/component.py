"""The analysis of one component: the unit of work, and the bound on memory."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from pipelines.analysis.ageing import ageing_row, judge_ageing
from pipelines.analysis.alerts import Signs, find_signs
from pipelines.analysis.availability import outage_rows
from pipelines.analysis.cadences import cadence_rows
from pipelines.analysis.comparison import check_rating, handbook_row, rating_for
from pipelines.analysis.drivers import Examined, examine_factors
from pipelines.analysis.fits import LifeFits, life_rows
from pipelines.analysis.persistence import Hindsight
from pipelines.analysis.rates import ComponentRates, component_rates, unit_lifetimes
from pipelines.analysis.repairs import repair_rows
from pipelines.analysis.replacement import plan_replacement
from pipelines.analysis.watch import Watched
from pipelines.history.catalog import StoredComponent
from pipelines.history.coverage import Coverage
from pipelines.history.derive import derive_past
from pipelines.history.history import History
from pipelines.history.stored import load_facts
from pipelines.history.timeline import Period
from pipelines.ratings.components import Rating
from pipelines.results.frames import RowFrame
from pipelines.results.quality import DataQualityRow
from pipelines.results.rows import TypedRow
from pipelines.settings import Settings
from pipelines.store.engine import Database
from reliability_core.fleet.temperature import HeatCells
from reliability_core.forecast.evidence import Evidence


@dataclass(frozen=True, kw_only=True)
class ComponentJob:
    """One component to analyse, over the period of the whole fleet."""

    component: StoredComponent
    period: Period
    ratings: tuple[Rating, ...]
    settings: Settings

    def __str__(self) -> str:
        return self.component.name


@dataclass(frozen=True, kw_only=True)
class Digest:
    """What the fleet-wide tables need of a component."""

    rates: ComponentRates
    rating: Rating | None
    heat: HeatCells
    evidence: Evidence
    signs: Signs
    watched: Watched
    factors: list[Examined]


@dataclass(kw_only=True)
class ComponentResult:
    """What the analysis of one component found.

    Attributes:
        rows: Its rows of any results, ready to store.
        frames: Its rows of the results that have one for each unit.
        digests: By name: its own, or one for each level where it is split by an attribute.
        unit_ids: The serial of each of its units.
        units: How many it has, or has at most if it is only counted.
        coverage: None for a component with no spell that counts, as when the settings exclude it.
        events: The `event`, `component` and `use` of the events of its units.
    """

    rows: list[TypedRow]
    frames: list[RowFrame] = field(default_factory=list)
    digests: dict[str, Digest] = field(default_factory=dict)
    unit_ids: pl.Series = field(default_factory=lambda: pl.Series(dtype=pl.String))
    units: int = 0
    coverage: Coverage | None = None
    events: pl.DataFrame


def analyze_component(job: ComponentJob) -> ComponentResult:
    """Read the component's facts, and work out all that needs no other component."""
    settings, name = job.settings, job.component.name
    with Database.of(settings).transaction() as connection:
        facts = load_facts(connection, job.component, settings)
    past = derive_past(job.component, facts, job.period, settings)
    unit_ids = facts.unit_ids
    # The spells as stored may take hundreds of megabytes, which the fits can use instead.
    del facts
    result = ComponentResult(
        rows=[DataQualityRow.of(finding, name) for finding in past.findings],
        coverage=past.coverage() if past.coverage else None,
        events=past.events.select("event", "use").with_columns(component=pl.lit(name)),
    )
    if result.coverage:
        result.rows += cadence_rows(name, result.coverage)
        units = np.unique(np.concatenate([history.exposure.unit for history in past.histories]))
        result.unit_ids = unit_ids.gather(units)
    for history in past.histories:
        _analyze_history(history, job, result)
    counted = [int(history.counts.units.max(initial=0)) for history in past.histories]
    result.units = max([len(result.unit_ids), *counted])
    return result


def _analyze_history(history: History, job: ComponentJob, result: ComponentResult) -> None:
    settings, exposure = job.settings, history.exposure
    rates, cells = component_rates(history, settings.age_bins_hours)
    fits = LifeFits.of(history, settings.min_failures)
    rating = rating_for(history, job.ratings, settings)
    check = check_rating(history, rating, settings) if rating else None
    hindsight = Hindsight(history)
    ageing = judge_ageing(hindsight, fits)
    policies, units_due = plan_replacement(history, ageing, settings)
    result.rows += [
        *rates.rows,
        *cells,
        *life_rows(history, fits, settings),
        ageing_row(history, ageing),
        handbook_row(history, check),
        *policies,
        *outage_rows(history, settings.min_failures),
        *repair_rows(history),
    ]
    result.frames += [unit_lifetimes(history), units_due]
    result.digests[history.component] = Digest(
        rates=rates,
        rating=rating,
        heat=HeatCells.of(exposure),
        evidence=hindsight.evidence,
        signs=find_signs(hindsight, ageing, check, policies[0].advice if policies else None),
        watched=Watched.of(history),
        factors=examine_factors(history, job.period.start),
    )
