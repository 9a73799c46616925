"""What goes with failing more often."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from pipelines.results.rows import TypedRow
from pipelines.results.shared_columns import ComponentName, Failures, UnitDays

# No attribute can have this name, as theirs hold no spaces.
ENTRY_QUARTER = "entry quarter"
TYPICAL = "(typical)"


class FactorStatus(StrEnum):
    """What became of a factor."""

    FINDING = "finding"
    NO_EFFECT_SHOWN = "no_effect_shown"
    EXPLAINED = "explained_by_another"
    INSEPARABLE = "inseparable"
    OUTCOME = "records_the_outcome"
    NOT_A_GROUPING = "not_a_grouping"
    ONE_LEVEL = "one_level"
    TOO_FEW_FAILURES = "too_few_failures"


FactorName = Annotated[str, f"An attribute, or `{ENTRY_QUARTER}` for that of entry into service."]


@dataclass(frozen=True, kw_only=True)
class FactorEffectRow(TypedRow):
    """How often each level of a factor fails, at the same age and time. It is an association."""

    view = "factor_effects"
    keeps_old_runs = False

    component: ComponentName
    factor: FactorName
    level: Annotated[str, "Its value, or a range of values."]
    reference_level: Annotated[
        str, f"What it is compared with. Against `{TYPICAL}`, ratios are shrunk towards 1."
    ]
    unit_days: UnitDays
    failures: Failures
    hazard_ratio: Annotated[
        float | None, "Null if it cannot be told apart from age, time or another factor."
    ]
    ratio_lower: Annotated[float | None, "Its lower bound, taken on its own."]
    ratio_upper: Annotated[float | None, "Its upper bound."]
    excess_failures_per_year: Annotated[
        float | None, "Failures beyond the reference's rate, over the years of the level's service."
    ]
    is_finding: Annotated[
        bool, "Whether it is worse, allowing for all that was tried in the fleet."
    ]
    confounded_with: Annotated[str | None, "Factors that explain the same failures as well."]
    change_with_age: Annotated[
        str | None, "How the ratio changes, if hazards are not proportional."
    ]


@dataclass(frozen=True, kw_only=True)
class FactorCheckRow(TypedRow):
    """Every factor of each component, and what became of it."""

    view = "factor_checks"

    component: ComponentName
    factor: FactorName
    status: Annotated[str, f"One of {', '.join(FactorStatus)}."]
    reason: Annotated[str | None, "Why, or what was held equal and what was left out."]
