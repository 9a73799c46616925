"""Columns that mean the same in several results."""

from dataclasses import dataclass
from typing import Annotated

from pipelines.results.rows import ColumnGroup

ComponentName = Annotated[str, "The component."]
ComponentOrFleet = Annotated[str | None, "The component; null for the fleet."]
UnitId = Annotated[str, "The serial number."]
UnitDays = Annotated[int, "Days at risk."]
Failures = Annotated[int, "Failures."]
AgeBasisCode = Annotated[
    str, "What ages count from: power_on_hours, installation, first_sight or none."
]
StatusCode = Annotated[str, "ok, too_few_failures, no_ages, no_finite_maximum or not_converged."]
StatusReason = Annotated[str | None, "Why there is no estimate, or a caution about it."]


@dataclass(frozen=True, kw_only=True)
class Prediction(ColumnGroup):
    """A number of failures to come."""

    expected: Annotated[float, "The mean number of failures."]
    lower: Annotated[int, "The lower end of the 90% interval."]
    upper: Annotated[int, "Its upper end."]
