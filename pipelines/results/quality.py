"""What was found wrong with the data, or worth a remark."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Self

from pipelines.facts.quality import REASONS, Finding
from pipelines.results.rows import TypedRow
from pipelines.results.shared_columns import UnitDays


@dataclass(frozen=True, kw_only=True)
class DataQualityRow(TypedRow):
    """Every row that was set aside or repaired, and every remark on the logs."""

    view = "data_quality"
    sorted_by = ("source", "reason", "example")

    source: Annotated[str, "The file, month or component concerned; `fleet` for all."]
    reason: Annotated[str, "What happened, as a code."]
    row_count: Annotated[int, "Rows concerned. For holes and gaps, the unit-days that are missing."]
    example: Annotated[str, "One case."]
    effect: Annotated[str, "set_aside, repaired or noted."]
    failures: Annotated[int | None, "The failures among those rows."]

    @classmethod
    def of(cls, finding: Finding, source: str) -> Self:
        """Make the row of a finding about `source`."""
        return cls(
            source=source,
            reason=finding.reason,
            row_count=finding.row_count,
            example=finding.example,
            effect=REASONS[finding.reason][0],
            failures=finding.failures,
        )


@dataclass(frozen=True, kw_only=True)
class CadenceRow(TypedRow):
    """How often each component's units were sighted. Sites and periods may differ."""

    view = "cadences"

    component: Annotated[str, "The component, before any split by an attribute."]
    cadence: Annotated[str, "Such as daily, on weekdays, weekly, every 10 days or irregular."]
    step_days: Annotated[float, "The usual days from one sighting to the next."]
    is_given: Annotated[bool, "Whether it is from --cadence-days, and not learnt."]
    units: Annotated[int, "Units that were sighted so at any time."]
    unit_days: UnitDays
    first_date: Annotated[date, "The first of those days."]
    last_date: Annotated[date, "The last."]
