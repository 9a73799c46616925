"""Availability as it was observed, and what each failure mode cost."""

from dataclasses import dataclass
from typing import Annotated

from pipelines.results.rows import Bounded, ColumnGroup, TypedRow
from pipelines.results.shared_columns import ComponentName, StatusCode, StatusReason

NO_MODE = "(not given)"


@dataclass(frozen=True, kw_only=True)
class ObservedAvailability(ColumnGroup):
    """The share of time up, where the outages show it."""

    downtime_hours: Annotated[
        float, "Of the watched hours, those down. An outage with no end counts at the mean."
    ]
    availability: Annotated[float, "Operational: the share of the watched hours that were up."]
    lower: Annotated[float, "Its 95% lower bound."]
    upper: Annotated[float, "Its upper bound."]
    nines: Annotated[float, "3 for 99.9%."]
    downtime_hours_per_year: Annotated[float, "For one unit, in 8,766 hours."]
    mean_uptime_hours: Annotated[float, "The hours up for each failure."]
    mean_downtime_hours: Annotated[float, "The mean outage, by Kaplan-Meier: open ones censored."]
    median_downtime_hours: Annotated[float | None, "Half of the outages end within this."]
    p90_downtime_hours: Annotated[float | None, "Nine in ten end within this."]
    longest_downtime_hours: Annotated[float, "The longest outage, ended or not."]


@dataclass(frozen=True, kw_only=True)
class DowntimeSplit(ColumnGroup):
    """Waiting against repairing, where most outages say when their repair began."""

    outages_split: Annotated[int, "The outages that say when their repair began and ended."]
    mean_delay_hours: Annotated[float, "Logistics delay (MLDT): their share of the mean outage."]
    mean_repair_hours: Annotated[float, "Repair (MTTR): the rest of the mean outage."]
    inherent_availability: Annotated[float, "The availability if no repair had to wait."]


@dataclass(frozen=True, kw_only=True)
class FieldAvailabilityRow(TypedRow):
    """Observed availability, for each component whose units are known to have been restored."""

    view = "field_availability"

    component: ComponentName
    basis: Annotated[str, "events, or service_records for the gaps between a unit's records."]
    status: Annotated[str, "ok, too_few_ends or too_short_to_tell."]
    reason: StatusReason
    failures: Annotated[int, "Failures. Faults that overlap are one."]
    outages_ended: Annotated[int, "Those whose outage has a known length."]
    outages_open: Annotated[int, "Those whose outage is still open."]
    watched_hours: Annotated[float, "Unit-hours, up or down."]
    observed: ObservedAvailability | None
    split: DowntimeSplit | None


@dataclass(frozen=True, kw_only=True)
class DowntimeCurveRow(TypedRow):
    """The distribution of the length of an outage, at up to 200 of its steps."""

    view = "downtime_curves"
    keeps_old_runs = False

    component: ComponentName
    hours: Annotated[float, "Since the outage began."]
    still_down: Annotated[float, "The share of outages that last longer, by Kaplan-Meier."]


@dataclass(frozen=True, kw_only=True)
class ModeWeibull(ColumnGroup):
    """A Weibull for one mode, to which the other modes' failures are survivors."""

    shape: Annotated[Bounded, "Below 1 the mode's rate falls with age; above 1 it rises."]
    scale_hours: Annotated[Bounded, "The age by which 63.2% would fail of this mode alone."]
    phase: Annotated[str, "infant_mortality, wear_out or constant_not_rejected."]


@dataclass(frozen=True, kw_only=True)
class FailureModeRow(TypedRow):
    """Each component's failure modes, from the most downtime to the least."""

    view = "failure_modes"

    component: ComponentName
    mode: Annotated[str, f"In its commonest spelling, or {NO_MODE}."]
    failures: Annotated[int, "They add up to the component's failures."]
    further_faults: Annotated[int, "Faults that belong to another's failure, as in its outage."]
    afr: Annotated[Bounded, "This mode's failures in a year at risk, with Poisson bounds."]
    downtime_hours: Annotated[
        float | None, "They add up to the component's. A shared hour goes to the earlier fault."
    ]
    cost: Annotated[float | None, "The sum of the costs given."]
    faults_costed: Annotated[int, "How many faults give a cost."]
    failure_share: Annotated[float | None, "Of the component's failures."]
    downtime_share: Annotated[float | None, "Of its downtime."]
    cost_share: Annotated[float | None, "Of its cost."]
    status: StatusCode
    reason: StatusReason
    weibull: ModeWeibull | None
