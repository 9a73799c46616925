"""The alerts of a run."""

from dataclasses import dataclass
from typing import Annotated

from pipelines.results.rows import TypedRow
from pipelines.results.shared_columns import (
    ComponentName,
)


@dataclass(frozen=True, kw_only=True)
class AlertRow(TypedRow):
    """What needs attention, with the most excess failures first."""

    view = "alerts"

    component: ComponentName
    kind: Annotated[str, "rate_jump, wear_out, above_rating or worse_than_peers."]
    message: Annotated[str, "What was found, and what to do."]
    is_new: Annotated[bool, "Whether the run before this one lacked it."]
    excess_failures: Annotated[
        float | None,
        "The failures forecast for the next 90 days beyond those at the norm. The alerts of one "
        "component overlap, so do not add them up.",
    ]
    norm_afr: Annotated[
        float | None,
        "By kind: its rate before the jump, its rate before wear-out, its rating, or its peers'.",
    ]
