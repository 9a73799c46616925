"""The field against what a handbook says: ratings, priors and the effect of heat."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pipelines.results.rows import Bounded, TypedRow
from pipelines.results.shared_columns import (
    ComponentName,
    ComponentOrFleet,
    Failures,
    StatusCode,
    StatusReason,
)


@dataclass(frozen=True, kw_only=True)
class HandbookRow(TypedRow):
    """The field against each component's rating."""

    view = "handbook_comparison"

    component: ComponentName
    rating_basis: Annotated[
        str, "What the rating rests on; it starts with `assumed` for the generic disk."
    ]
    rating_source: Annotated[str | None, "Where it was found."]
    rating_assumed: Annotated[bool | None, "Whether it is the generic disk."]
    handbook_mtbf_hours: Annotated[float | None, "The rating."]
    handbook_afr: Annotated[float | None, "8,760 / the rating."]
    arrhenius_afr: Annotated[float | None, "The rating's AFR at the temperatures observed."]
    field_afr: Annotated[Bounded, "The AFR observed."]
    verdict: Annotated[
        str, "worse_than_rating, consistent_with_rating, better_than_rating or unrated."
    ]
    reference_temp_c: Annotated[float | None, "The temperature at which the rating holds."]
    reference_temp_assumed: Annotated[bool | None, "Whether it was unknown, and taken as 40 °C."]
    activation_energy_ev: Annotated[float | None, "Used for the adjustment."]
    observed_failures: Failures
    expected_failures: Annotated[float | None, "At the handbook's rate."]
    ratio: Annotated[Bounded | None, "Observed / expected, which decides the verdict."]
    arrhenius_expected_failures: Annotated[float | None, "At the adjusted rate."]
    arrhenius_ratio: Annotated[Bounded | None, "Observed / those."]


@dataclass(frozen=True, kw_only=True)
class MtbfUpdateRow(TypedRow):
    """The posterior MTBF at each month's end, from the data until then."""

    view = "mtbf_updates"

    component: ComponentName
    prior: Annotated[str, "handbook, or fleet for the prior learnt from the other components."]
    as_of: Annotated[date, "The month's end, or the date of the analysis."]
    mtbf_hours: Annotated[Bounded, "One over the posterior mean rate, with a credible interval."]
    prior_mtbf_hours: Annotated[float, "The prior's MTBF."]
    prior_weight: Annotated[float, "How many failures it is worth."]
    prior_contradicted: Annotated[bool, "Whether the data are too unlikely under it (p < 0.05)."]
    probability_meets_rating: Annotated[float | None, "That the true MTBF is at least the rating."]
    rating_assumed: Annotated[bool | None, "Whether the rating is the generic disk."]


@dataclass(frozen=True, kw_only=True)
class TemperatureEffectRow(TypedRow):
    """The association of heat with failure, within component and age."""

    view = "temperature_effects"

    component: ComponentOrFleet
    status: StatusCode
    reason: StatusReason
    activation_energy_ev: Annotated[float | None, "The estimate."]
    ea_lower: Annotated[float | None, "Its lower bound."]
    ea_upper: Annotated[float | None, "Its upper bound."]
    failures: Annotated[int, "Failures with a temperature."]
    mean_temp_c: Annotated[float | None, "Over the days observed."]
    temp_spread_c: Annotated[
        float | None, "The standard deviation among units of one component and age."
    ]
    factor_per_10_c: Annotated[
        float | None, "What 10 °C more multiplies the rate by, at the estimate."
    ]
    assumed_ev: Annotated[float, "The activation energy that the handbook comparison assumes."]
    ten_degree_rule_ev: Annotated[float | None, "The one at which 10 °C would double the rate."]
