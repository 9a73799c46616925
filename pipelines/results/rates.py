"""Exposure and failure rates: in all, by unit, by age and by date."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pipelines.results.rows import Bounded, ColumnGroup, TypedRow
from pipelines.results.shared_columns import (
    AgeBasisCode,
    ComponentName,
    ComponentOrFleet,
    Failures,
    UnitDays,
    UnitId,
)


@dataclass(frozen=True, kw_only=True)
class Rate(ColumnGroup):
    """Counts, and the AFR that follows from them."""

    unit_days: UnitDays
    failures: Failures
    afr: Annotated[
        Bounded,
        "Failures / unit-days × 365, as a fraction, with Poisson bounds, wider for bad actors.",
    ]


@dataclass(frozen=True, kw_only=True)
class RateAndMtbf(Rate):
    """A rate, and the field MTBF that follows from the same counts."""

    mtbf_hours: Annotated[Bounded, "24 × unit-days / failures."]


@dataclass(frozen=True, kw_only=True)
class Totals(ColumnGroup):
    """All that was observed of a component or of the fleet."""

    units: Annotated[int, "Units ever observed. For counts, the most in any period."]
    rate: RateAndMtbf
    units_in_service: Annotated[int, "Units working at the end."]
    first_date: Annotated[date, "The first day at risk."]
    last_date: Annotated[date, "The last day at risk."]


@dataclass(frozen=True, kw_only=True)
class FleetSummaryRow(TypedRow):
    """The whole fleet, in one row."""

    view = "fleet_summary"

    components: Annotated[int, "Components analysed."]
    totals: Totals
    as_of: Annotated[date, "The date of the analysis."]
    data_origin: Annotated[str, "field, simulated or partly_simulated."]


@dataclass(frozen=True, kw_only=True)
class ComponentSummaryRow(TypedRow):
    """Each component's exposure and rate."""

    view = "component_summary"

    component: ComponentName
    totals: Totals
    mean_temp_c: Annotated[float | None, "Over the days observed."]
    capacity_bytes: Annotated[int | None, "The median of its units."]
    age_basis: AgeBasisCode
    youngest_hours: Annotated[float | None, "The least age observed."]
    oldest_hours: Annotated[float | None, "The greatest age observed."]
    unit_days_of_unknown_age: Annotated[int, "Left out of everything by age."]
    whole_component: Annotated[str, "Its name without the level that --by adds."]
    level: Annotated[str | None, "Its value of the attribute in --by; null without that option."]


@dataclass(frozen=True, kw_only=True)
class UnitLifetimeRow(TypedRow):
    """Each life of each unit, up to its failure or last sight. A repaired unit has several."""

    view = "unit_lifetimes"
    keeps_old_runs = False

    unit_id: UnitId
    component: ComponentName
    first_date: Annotated[date, "The first day at risk."]
    last_date: Annotated[date, "The last day that counts."]
    failure_date: Annotated[
        date | None, "The day on which it was logged as failed; null if it was not."
    ]
    unit_days: UnitDays
    entry_hours: Annotated[float | None, "Its age at first sight."]
    exit_hours: Annotated[float | None, "Its age at the end of the last day."]
    age_basis: AgeBasisCode
    life: Annotated[int, "Counts the unit's lives from 1."]
    last_seen_working: Annotated[
        date | None, "For a failure known only to lie between two sightings, the earlier of them."
    ]


@dataclass(frozen=True, kw_only=True)
class AgeRateRow(TypedRow):
    """AFR in age bins. The fleet's rows pool different populations."""

    view = "afr_by_age"

    component: ComponentOrFleet
    age_from_hours: Annotated[float, "The start of the bin."]
    age_to_hours: Annotated[float, "Its end, not included."]
    rate: Rate
    age_basis: AgeBasisCode


@dataclass(frozen=True, kw_only=True)
class PeriodRateRow(TypedRow):
    """AFR by calendar quarter."""

    view = "afr_by_period"

    component: ComponentOrFleet
    period: Annotated[str, "Such as 2013Q4; or 2013 or 2013H2, for counts of longer periods."]
    rate: Rate


@dataclass(frozen=True, kw_only=True)
class MonthRateRow(TypedRow):
    """Exposure and failures by calendar month."""

    view = "failures_by_month"

    component: ComponentOrFleet
    month: Annotated[date, "Its first day."]
    rate: Rate


@dataclass(frozen=True, kw_only=True)
class ExposureCellRow(TypedRow):
    """Exposure by calendar month and by age in steps of 730 hours, to be added up as you like."""

    view = "exposure_cells"
    keeps_old_runs = False

    component: ComponentName
    month: Annotated[date, "Its first day."]
    age_from_hours: Annotated[float | None, "The start of the step; null for units of unknown age."]
    unit_days: UnitDays
    failures: Failures
