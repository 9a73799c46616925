"""What was found wrong with the data, or worth a remark."""

from dataclasses import dataclass
from typing import Annotated, Self

from pipelines.facts.quality import REASONS, Finding
from pipelines.results.rows import TypedRow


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

    @classmethod
    def of(cls, finding: Finding, source: str) -> Self:
        """Make the row of a finding about `source`."""
        return cls(
            source=source,
            reason=finding.reason,
            row_count=finding.row_count,
            example=finding.example,
            effect=REASONS[finding.reason][0],
        )
