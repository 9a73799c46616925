"""What is to come, and what to do about it: forecasts, spares and replacement."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pipelines.results.rows import ColumnGroup, TypedRow
from pipelines.results.shared_columns import (
    ComponentName,
    ComponentOrFleet,
    Prediction,
    UnitId,
)


@dataclass(frozen=True, kw_only=True)
class ForecastRow(TypedRow):
    """Failures to come among the units now in service."""

    view = "forecasts"

    component: ComponentOrFleet
    horizon_days: Annotated[int, "Days after the date of the analysis."]
    prediction: Prediction
    spares: Annotated[
        int, "The stock that lasts this long at the service level, replacements included."
    ]
    units_in_service: Annotated[int, "The units that it is about."]
    standing: Annotated[
        str, "testable, longer_than_history, or untested with under 60 days of history."
    ]
    drift_sd: Annotated[
        float | None, "How far the log rate is estimated to wander over calendar time."
    ]


@dataclass(frozen=True, kw_only=True)
class ForecastMonthRow(TypedRow):
    """The forecast in steps of 30 days."""

    view = "forecast_months"

    component: ComponentOrFleet
    first_date: Annotated[date, "The step's first day."]
    last_date: Annotated[date, "Its last day."]
    prediction: Prediction


@dataclass(frozen=True, kw_only=True)
class SparesRow(TypedRow):
    """The stock to hold. The fleet's row is the sum, as components do not share spares."""

    view = "spares"

    component: ComponentOrFleet
    units_in_service: Annotated[int, "Units working now."]
    lead_time_days: Annotated[int, "How long an order takes."]
    service_level: Annotated[float, "The chance that each component's stock lasts that long."]
    expected_demand: Annotated[float, "The mean number used."]
    spares: Annotated[int, "The stock."]


@dataclass(frozen=True, kw_only=True)
class EarlyReplacement(ColumnGroup):
    """When to replace units and what that saves, where replacing early pays."""

    replacement_age_hours: Annotated[
        float, "The best age; null where it does not pay or cannot be said."
    ]
    extrapolated: Annotated[
        bool, "Whether that age or the mean life lies beyond the ages observed."
    ]
    saving: Annotated[float, "The share of the run-to-failure cost that is saved."]
    saving_per_unit_year: Annotated[float, "The same in the costs' currency."]


@dataclass(frozen=True, kw_only=True)
class ReplacementPolicyRow(TypedRow):
    """Whether replacing units early pays. Empty unless both costs are set."""

    view = "replacement_policies"

    component: ComponentName
    advice: Annotated[str, "The conclusion, in a sentence."]
    early: EarlyReplacement | None
    units_past_age: Annotated[int, "Units in service that are older."]


@dataclass(frozen=True, kw_only=True)
class ReplacementUnitRow(TypedRow):
    """Units in service that are past the best replacement age or in the wear-out phase."""

    view = "replacement_units"
    keeps_old_runs = False

    component: ComponentName
    unit_id: UnitId
    age_hours: Annotated[float, "Its age now."]
    past_replacement_age: Annotated[bool, "Whether it is past that age."]
    in_wearout: Annotated[bool, "Whether wear-out dominates at its age."]
