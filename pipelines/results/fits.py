"""Life fits, their checks, and the curves and models that follow from them."""

from dataclasses import dataclass
from typing import Annotated

from pipelines.results.rows import Bounded, ColumnGroup, TypedRow
from pipelines.results.shared_columns import (
    AgeBasisCode,
    ComponentName,
    StatusCode,
    StatusReason,
)


@dataclass(frozen=True, kw_only=True)
class FitQuality(ColumnGroup):
    """How well a fit describes the data. Every field is None where there is no fit."""

    log_likelihood: Annotated[float | None, "At the maximum."]
    aic: Annotated[float | None, "Lower is better."]
    goodness: Annotated[
        str | None, "adequate, poor or untested, by observed against expected failures."
    ]
    goodness_p_value: Annotated[float | None, "Of that test."]


@dataclass(frozen=True, kw_only=True)
class WeibullEstimates(ColumnGroup):
    """What a Weibull fit says, where there is one."""

    shape: Annotated[Bounded, "Below 1 the rate falls with age; above 1 it rises."]
    scale_hours: Annotated[Bounded, "The age by which 63.2% fail."]
    b10_hours: Annotated[Bounded, "The age by which 10% fail."]
    phase: Annotated[
        str, "infant_mortality, wear_out or constant_not_rejected, by the shape's interval."
    ]
    mean_life_hours: Annotated[float | None, "The mean of the fitted life."]
    b10_extrapolated: Annotated[bool, "Whether B10 lies far outside the ages observed."]
    scale_extrapolated: Annotated[bool, "The same for the scale."]
    mean_life_extrapolated: Annotated[bool, "The same for the mean life."]


@dataclass(frozen=True, kw_only=True)
class AgeingRow(TypedRow):
    """Each component's verdict on ageing, which allows for drift, and the life model to plan on."""

    view = "ageing"

    component: ComponentName
    status: StatusCode
    reason: StatusReason
    verdict: Annotated[
        str | None, "wear_out, infant_mortality or constant_not_rejected; null unless status is ok."
    ]
    weak_sign: Annotated[
        str | None, "rising, falling or both: a trend that drift or chance could explain."
    ]
    probability_rising: Annotated[
        float | None, "The chance that the rate rises with age at the oldest ages observed."
    ]
    probability_falling: Annotated[float | None, "The chance that it falls at the youngest."]
    life_model: Annotated[
        str | None, "The preferred one of life_models; null for a component with no failures."
    ]
    b10_hours: Annotated[Bounded | None, "The age by which 10% fail, under that model."]
    b10_extrapolated: Annotated[bool | None, "Whether B10 lies far outside the ages observed."]
    goodness: Annotated[
        str | None, "How that model fits: adequate, poor or untested. Null for a constant rate."
    ]


@dataclass(frozen=True, kw_only=True)
class WeibullRow(TypedRow):
    """A Weibull for each component, by age alone, with profile-likelihood bounds."""

    view = "weibull_fits"

    component: ComponentName
    status: StatusCode
    reason: StatusReason
    estimates: WeibullEstimates | None
    quality: FitQuality
    age_basis: AgeBasisCode


@dataclass(frozen=True, kw_only=True)
class WeibayesRow(TypedRow):
    """For components with no Weibull fit: life under an assumed shape."""

    view = "weibayes_fits"

    component: ComponentName
    status: StatusCode
    reason: StatusReason
    assumed_shape: Annotated[float, "The setting weibayes_shape."]
    b10_hours: Annotated[float | None, "The age by which 10% fail."]
    b10_lower_one_sided: Annotated[
        float | None, "Its one-sided 95% lower bound, which holds with no failures too."
    ]
    b10_extrapolated: Annotated[bool, "Whether either lies far beyond the ages observed."]
    age_basis: AgeBasisCode


@dataclass(frozen=True, kw_only=True)
class BathtubEstimates(ColumnGroup):
    """What a bathtub fit says, where there is one. A phase that was not kept has None."""

    phases: Annotated[str, "Those kept of early, constant and wearout, joined by +."]
    early_shape: Annotated[Bounded | None, "Of the early phase."]
    early_scale_hours: Annotated[float | None, "Its scale."]
    constant_afr: Annotated[float | None, "The rate of the constant phase."]
    wearout_shape: Annotated[Bounded | None, "Of the wear-out phase."]
    wearout_scale_hours: Annotated[float | None, "Its scale."]
    useful_life_from_hours: Annotated[
        Bounded | None, "Where early failures stop dominating; null if never."
    ]
    wearout_from_hours: Annotated[
        Bounded | None, "Where wear-out starts to dominate; null if never."
    ]


@dataclass(frozen=True, kw_only=True)
class BathtubRow(TypedRow):
    """The phases of the hazard that the data support, by age alone."""

    view = "bathtub_fits"

    component: ComponentName
    status: StatusCode
    reason: StatusReason
    estimates: BathtubEstimates | None
    quality: FitQuality
    age_basis: AgeBasisCode


@dataclass(frozen=True, kw_only=True)
class FitCheckRow(TypedRow):
    """Observed against expected failures by age, for each fit."""

    view = "fit_checks"

    component: ComponentName
    model: Annotated[str, "weibull or bathtub."]
    age_from_hours: Annotated[float, "The start of the bin."]
    age_to_hours: Annotated[float, "Its end."]
    observed: Annotated[float, "Failures."]
    expected: Annotated[float, "Failures that the fit expects."]


@dataclass(frozen=True, kw_only=True)
class LifeCurveRow(TypedRow):
    """The curves behind the figures."""

    view = "life_curves"
    keeps_old_runs = False

    component: ComponentName
    curve: Annotated[str, "weibull_afr, bathtub_afr, weibull_survival or kaplan_meier."]
    age_hours: Annotated[float, "The age."]
    value: Annotated[float | None, "The curve there."]
    lower: Annotated[float | None, "Its lower bound."]
    upper: Annotated[float | None, "Its upper bound."]
    bridged: Annotated[
        bool | None, "For Kaplan-Meier: whether too few units were watched, so the fit stands in."
    ]


@dataclass(frozen=True, kw_only=True)
class LifeModelRow(TypedRow):
    """The fits as block diagrams use them."""

    view = "life_models"
    keeps_old_runs = False

    component: ComponentName
    model: Annotated[str, "weibull, bathtub or exponential."]
    parameters: Annotated[
        str, "JSON: the shape and scale_hours of each hazard that adds up to the fit."
    ]
    draws: Annotated[str, "JSON: the same for 200 plausible alternatives."]
