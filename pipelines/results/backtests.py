"""The back-test, which is kept by cutoff and belongs to no run."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pipelines.results.rows import ColumnGroup, TypedRow
from pipelines.results.shared_columns import (
    ComponentName,
)

HorizonDays = Annotated[int, "The days after it."]
Method = Annotated[str, "fleetlife, or the baseline constant_afr."]
IntervalScore = Annotated[float, "Width plus 20 times any miss; lower is better."]
LogScore = Annotated[
    float | None, "Minus the log of the chance given to the actual count; lower is better."
]


@dataclass(frozen=True, kw_only=True)
class CaseScore(ColumnGroup):
    """One method's forecast for one component, against what happened."""

    method: Method
    expected: Annotated[float, "Failures expected on the days that were then observed."]
    lower: Annotated[int, "The lower end of the 90% interval."]
    upper: Annotated[int, "Its upper end."]
    actual: Annotated[int, "Failures that came."]
    unit_days: Annotated[int, "The days on which the units in service were observed."]
    covered: Annotated[bool, "Whether the interval held the actual count."]
    interval_score: IntervalScore
    log_score: LogScore


@dataclass(frozen=True, kw_only=True)
class BacktestCaseRow(TypedRow):
    """Forecasts made at past month-ends, against what happened."""

    view = "backtests"
    sorted_by = ("horizon_days", "cutoff", "component", "method")

    component: ComponentName
    cutoff: Annotated[date, "The month's end at which the forecast was made."]
    horizon_days: HorizonDays
    score: CaseScore


@dataclass(frozen=True, kw_only=True)
class BacktestAlertRow(TypedRow):
    """The alerts that past month-ends would have raised, against what happened."""

    view = "backtest_alerts"
    sorted_by = ("horizon_days", "cutoff", "component", "kind")

    component: ComponentName
    cutoff: Annotated[date, "The month's end at which the alert stood."]
    horizon_days: HorizonDays
    kind: Annotated[str, "As in alerts."]
    unit_days: Annotated[int, "The days on which the units in service were observed."]
    expected_at_norm: Annotated[float, "Failures on those days at the alert's norm_afr."]
    expected: Annotated[float, "Failures that the forecast expected on them."]
    actual: Annotated[int, "Failures that came."]
    came_true: Annotated[bool, "Whether more came than at the norm."]


@dataclass(frozen=True, kw_only=True)
class BacktestSummaryRow(TypedRow):
    """The back-test's mean scores."""

    view = "backtest_summary"
    sorted_by = ("horizon_days", "method")

    horizon_days: HorizonDays
    method: Method
    cases: Annotated[int, "Pairs of component and cutoff."]
    coverage: Annotated[float, "The share of 90% intervals that held the actual count."]
    interval_score: IntervalScore
    log_score: LogScore
