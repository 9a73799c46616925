"""The alerts of a run."""

from dataclasses import dataclass
from typing import Annotated

from pipelines.results.rows import TypedRow
from pipelines.results.shared_columns import (
    ComponentName,
)


@dataclass(frozen=True, kw_only=True)
class AlertRow(TypedRow):
    """What needs attention."""

    view = "alerts"

    component: ComponentName
    kind: Annotated[str, "rate_jump, wear_out or above_rating."]
    message: Annotated[str, "What was found, and what to do."]
    is_new: Annotated[bool, "Whether the run before this one lacked it."]
