"""Repeated failures: the kind of repair, the trend, and the units that keep failing."""

from dataclasses import dataclass
from typing import Annotated

from pipelines.results.rows import Bounded, TypedRow
from pipelines.results.shared_columns import (
    ComponentName,
    Failures,
    StatusCode,
    StatusReason,
    UnitId,
)


@dataclass(frozen=True, kw_only=True)
class RepairTrendRow(TypedRow):
    """For each component whose units are repaired: what a repair does, and the trend with age."""

    view = "repair_trends"

    component: ComponentName
    status: StatusCode
    reason: StatusReason
    shape: Annotated[
        Bounded | None, "Of the power-law process (Crow-AMSAA), in the age that no repair resets."
    ]
    scale_hours: Annotated[Bounded | None, "The age by which a unit has one failure on average."]
    trend: Annotated[
        str | None,
        "improving, no_trend_shown or worsening: by the shape's interval. Under renewal, later "
        "lives must be shorter or longer too.",
    ]
    trend_p_value: Annotated[float | None, "Of that likelihood-ratio test."]
    cumulative_mtbf_hours: Annotated[Bounded, "All hours at risk over all failures."]
    present_mtbf_hours: Annotated[
        Bounded | None,
        "By the power law, at the ages of the units in service. Under renewal with no trend, that "
        "of the later half of the days at risk.",
    ]
    repair: Annotated[str, "renewal (as good as new) or minimal (as bad as old)."]
    repair_basis: Annotated[
        str, "evidence, weak_evidence, given (by --repair), stated (by the records) or assumed."
    ]
    renewal_log_ratio: Annotated[
        float | None, "The log-likelihood of renewal less that of minimal repair. ±2.3 is clear."
    ]
    life_shape: Annotated[
        Bounded | None, "Under renewal, the Weibull shape of one unit's own lives."
    ]
    unit_variance: Annotated[
        float, "Of the units' rate multipliers; 0 unless they are shown to differ."
    ]
    dispersion: Annotated[float, "The AFR's bounds allow for this many times a Poisson variance."]


@dataclass(frozen=True, kw_only=True)
class MeanCumulativeRow(TypedRow):
    """Failures per repaired unit from the youngest age watched, at up to 400 ages."""

    view = "mean_cumulative_failures"

    component: ComponentName
    age_hours: Annotated[float, "The age that no repair resets."]
    mcf: Annotated[float, "The mean cumulative function."]
    lower: Annotated[float | None, "Its robust 95% lower bound; null for a single unit."]
    upper: Annotated[float | None, "Its upper bound."]
    cost: Annotated[
        Bounded | None,
        "The same for cost, if four in five failures have one. The rest count at their mean.",
    ]


@dataclass(frozen=True, kw_only=True)
class BadActorRow(TypedRow):
    """Units that keep failing: all that failed clearly more than their peers, the worst first."""

    view = "bad_actors"
    keeps_old_runs = False

    component: ComponentName
    unit_id: UnitId
    in_service: Annotated[bool, "Whether it is still in service."]
    failures: Failures
    expected_failures: Annotated[float, "Of an average unit over the same ages."]
    multiplier: Annotated[Bounded, "Its rate over an average unit's, less luck and bunches."]
    expected_afr: Annotated[float, "The failures to expect of it in a year, at its present rate."]
