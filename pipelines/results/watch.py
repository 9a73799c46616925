"""The watch list: each unit's risk, what pulling the riskiest would do, and the track record."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pipelines.results.rows import ColumnGroup, TypedRow
from pipelines.results.shared_columns import ComponentName, ComponentOrFleet, UnitId


@dataclass(frozen=True, kw_only=True)
class UnitRiskRow(TypedRow):
    """Every unit in service and its chance of failing soon, from the riskiest down."""

    view = "unit_risks"
    keeps_old_runs = False

    component: ComponentName
    unit_id: UnitId
    horizon_days: Annotated[int, "The days after the date of the analysis."]
    probability: Annotated[float, "The chance that it fails within them."]
    expected_failures: Annotated[
        float,
        "The same, or more if it can be repaired and fail again. A component's add up to its "
        "forecast.",
    ]
    basis: Annotated[str, "counters; or where they cannot be used, age or age_and_past_failures."]
    has_warning: Annotated[bool, "Whether a counter warns, even if counters are not used."]
    reasons: Annotated[str, "Why, in words."]


@dataclass(frozen=True, kw_only=True)
class WatchSummaryRow(TypedRow):
    """What the risks in unit_risks rest on, and how often a failure gave no warning."""

    view = "watch_summary"

    component: ComponentOrFleet
    status: Annotated[
        str, "ok if counters are used; else no_readings, too_few_failures or no_signal."
    ]
    reason: Annotated[str | None, "Why counters are not used."]
    units: Annotated[int, "Units in service that are known one by one."]
    units_warning: Annotated[int, "Those with a count above zero, or a gauge that doubles risk."]
    failures_read: Annotated[int, "Past failures of units whose counters had been read before."]
    failures_unwarned: Annotated[int, "Those with no warning when last seen working."]


@dataclass(frozen=True, kw_only=True)
class PullRow(TypedRow):
    """What to expect of pulling the riskiest units now, over the horizon of unit_risks."""

    view = "watch_pulls"

    component: ComponentOrFleet
    units_pulled: Annotated[int, "How many, from the top of unit_risks."]
    failures_caught: Annotated[float, "Those of them that would have failed."]
    share_caught: Annotated[float, "As a share of all the units that will fail."]
    good_units_pulled: Annotated[float, "Those of them that would not have failed by then."]


Method = Annotated[
    str,
    "fleetlife (its riskiest 1%), age_alone (the riskiest 1% by model and age), or any_counter "
    "(the usual rule: every unit with a count above zero).",
]


@dataclass(frozen=True, kw_only=True)
class Catch(ColumnGroup):
    """The units that a method flagged, and what came of them. Units that tie count in part."""

    units: Annotated[int, "Units in service."]
    failures: Annotated[int, "Those that failed within 30 days."]
    units_flagged: Annotated[float, "Units flagged."]
    failures_caught: Annotated[float, "Those of them that failed."]
    failures_predicted: Annotated[
        float | None, "How many were to fail, on the days then observed. A rule predicts none."
    ]


@dataclass(frozen=True, kw_only=True)
class WatchCaseRow(TypedRow):
    """Watch lists made at past month-ends from what was known then, against what happened."""

    view = "watch_backtests"
    sorted_by = ("cutoff", "method")

    cutoff: Annotated[date, "The month's end at which the list was made."]
    horizon_days: Annotated[int, "The days after it."]
    method: Method
    catch: Catch


@dataclass(frozen=True, kw_only=True)
class WatchRecordRow(TypedRow):
    """The watch list's track record: watch_backtests, added up over the cutoffs."""

    view = "watch_record"
    sorted_by = ("method",)

    method: Method
    cutoffs: Annotated[int, "Month-ends."]
    failures: Annotated[int, "Failures within 30 days of them."]
    share_flagged: Annotated[float, "The share of units that were flagged."]
    share_caught: Annotated[float | None, "The share of the failures that were among them."]
    share_failing: Annotated[float | None, "The share of the flagged units that failed."]
    observed_to_predicted: Annotated[
        float | None, "How many of them failed, over how many were to."
    ]
