"""Tickets and work orders, and what became of each."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pipelines.results.rows import TypedRow


@dataclass(frozen=True, kw_only=True)
class EventRow(TypedRow):
    """Every ticket and work order up to the date of the analysis, and what became of it."""

    view = "event_uses"
    keeps_old_runs = False

    unit_id: Annotated[str, "The unit, as the list spells it."]
    component: Annotated[str | None, "Its component; null for an unknown unit."]
    started: Annotated[date, "The day on which it began."]
    restored: Annotated[date | None, "The day on which the unit was restored."]
    kind: Annotated[str, "failure, service or left."]
    mode: Annotated[str | None, "The failure mode."]
    cost: Annotated[float | None, "As the list gives it."]
    hours: Annotated[float | None, "The unit's hour counter, as the list gives it."]
    use: Annotated[
        str,
        "counted, not_a_failure, already_flagged (the log has that failure), or the reason in "
        "data_quality for which it does not count.",
    ]
