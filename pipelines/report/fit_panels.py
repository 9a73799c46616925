"""The panels of life fits: of one in detail, or of several side by side."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from matplotlib.axes import Axes

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.verdicts import capitalised, model_name
from pipelines.report.figures import canvas, life, models, rates
from pipelines.report.figures.series import Trace
from pipelines.report.figures.sheet import Panel
from pipelines.report.phases import settled_from
from pipelines.text.estimates import POOR_FIT
from pipelines.text.wording import is_vague
from reliability_core.estimate import Band, Confidence
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Bathtub, Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.nonparametric import kaplan_meier, nelson_aalen
from reliability_core.life.rank_regression import RankFit
from reliability_core.units import Floats

# More bands than this hide one another.
_MOST_BANDS = 3
_LABEL_LENGTH = 16
# Each point of a band is a search of the likelihood.
_POINTS, _POINTS_WITHOUT_BAND = 45, 300


@dataclass(frozen=True)
class _Curves:
    """The curves of a fit that has failures. Those of the model are None if it has no fit."""

    fit: Fit[Distribution]
    label: str
    has_bands: bool = True

    @cached_property
    def observed(self) -> Trace:
        return observed_survival(self.fit.data, self.fit.distribution, self.fit.confidence)

    @property
    def start(self) -> float:
        """The age from which the observed survival counts."""
        return float(self.observed.ages[0])

    @property
    def reached_start(self) -> float:
        model = self.fit.distribution
        return float(model.survival(self.start)) if model else 1.0

    @property
    def ages(self) -> Floats:
        return (
            self.start
            + (self.fit.data.terms.oldest - self.start) * np.linspace(0.05, 1, _POINTS) ** 2
        )

    def on_paper(self) -> tuple[Trace, Trace | None]:
        """The points and the line of a probability plot."""
        fit, oldest = self.fit, self.fit.data.terms.oldest
        points = life.plotting_points(self.observed, self.reached_start)
        if isinstance(fit, RankFit):
            points = Trace.plain("Median ranks", fit.points.ages, 1 - fit.points.fractions)
        ages = np.geomspace(points.ages.min(initial=oldest) / 3, oldest * 1.3, _POINTS)
        return points, self.survival(ages)

    def survival(self, ages: Floats, given_age: float = 0.0) -> Trace | None:
        model = self.fit.distribution
        if model is None:
            return None
        if self.has_bands and (band := self.fit.survival(ages, given_age)):
            return Trace(self.label, ages, band)
        return Trace.plain(self.label, ages, model.survival(ages) / model.survival(given_age))

    def hazard(self, per: float) -> Trace | None:
        """The failures of a unit in `per` units of age."""
        model = self.fit.distribution
        if model is None:
            return None
        # With a shape left open, some allowed life has a spike of failures at almost any age.
        is_bounded = self.has_bands and not _has_open_shape(self.fit)
        if is_bounded and (band := self.fit.hazard(self.ages)):
            scaled = Band(per * band.value, per * band.lower, per * band.upper)
            return Trace(self.label, self.ages, scaled)
        ages = np.linspace(self.ages[0], self.ages[-1], _POINTS_WITHOUT_BAND)
        return Trace.plain(self.label, ages, per * model.hazard(ages))


def observed_survival(data: LifeData, bridge: Distribution | None, confidence: Confidence) -> Trace:
    """Give survival with no model, from 1 at the first age. `bridge` spans ages with few units."""
    steps = kaplan_meier(data, bridge, confidence=confidence)
    band = Band(*(np.append(1.0, each) for each in vars(steps.survival).values()))
    label = "Turnbull" if data.terms.interval_counts.size else "Kaplan-Meier"
    return Trace(label, np.append(steps.from_age, steps.ages), band)


def fit_panels(fit: Fit[Distribution], unit: AgeUnit) -> list[Panel]:
    """Plan the probability plot, survival, failure rate and cumulative hazard of one fit."""
    data, model = fit.data, fit.distribution
    if not data.failures:
        return [_nothing_to_draw()]
    curves = _Curves(fit, canvas.shorten(capitalised(model_name(fit.model)), 24))
    ages, start = curves.ages, curves.start
    survival = partial(
        life.survival,
        observed=curves.observed,
        fitted=curves.survival(ages, start),
        age_label=_label(unit),
    )
    panels = [_probability_plot([curves.on_paper()], fit.model, unit), Panel("Survival", survival)]
    if model is None:
        return panels
    per, rate_label = _rate_scale(data.terms.oldest, unit)
    hazard = curves.hazard(per)
    assert hazard is not None

    def draw_hazard(ax: Axes) -> None:
        life.hazard(ax, hazard, _label(unit))
        ax.set_ylabel(rate_label)
        if isinstance(model, Bathtub):
            useful_from = settled_from(hazard, float(model.useful_life_from()))
            rates.shade_phases(ax, useful_from, float(model.wearout_from()))

    panels.append(Panel(_rate_title([curves]), draw_hazard))
    if data.terms.failure_ages.size and not data.terms.interval_counts.size:
        met = model.cumulative_hazard(ages) - model.cumulative_hazard(start)
        draw = partial(
            life.steps_and_fit,
            observed=Trace("Nelson-Aalen", *nelson_aalen(data, start, fit.confidence)),
            fitted=Trace.plain(curves.label, ages, met),
            age_label=_label(unit),
            y_label="Cumulative hazard",
        )
        panels.append(Panel("Cumulative hazard", draw))
    return panels


def comparison_panels(fits: Mapping[str, Fit[Distribution]], unit: AgeUnit) -> list[Panel]:
    """Plan panels in which named fits share their axes, as many at once as there are colours."""
    every = [
        _Curves(fit, canvas.shorten(name, _LABEL_LENGTH), len(fits) <= _MOST_BANDS)
        for name, fit in fits.items()
        if fit.data.failures
    ]
    if not every:
        return [_nothing_to_draw()]
    kinds = {each.fit.model for each in every}
    paper = kinds.pop() if len(kinds) == 1 else "weibull"
    size, panels = len(canvas.SERIES), []
    for first in range(0, len(every), size):
        some = every[first : first + size]
        papers = [(each.label, *each.on_paper()) for each in some]
        # A group goes by its line in the legend, or by its points if it has no line.
        groups = [(replace(dots, label="" if line else name), line) for name, dots, line in papers]
        survival = partial(
            models.fitted_curves,
            curves=[each.survival(each.ages) for each in some],
            steps=[_from_new(each) for each in some],
            age_label=_label(unit),
            y_label="Surviving",
        )
        panels += [_probability_plot(groups, paper, unit), Panel("Survival", survival)]
    lives = {_marked(name, fit): fit.b10 for name, fit in fits.items() if fit.b10}
    if len(lives) > 1:
        draw = partial(models.ranked_lives, lives=lives, label=_label(unit, "B10 life"))
        panels.append(Panel("B10 life, by which 10% have failed", draw))
    if len(every) <= size and any(each.fit.distribution for each in every):
        per, rate_label = _rate_scale(max(each.fit.data.terms.oldest for each in every), unit)
        hazards = [each.hazard(per) for each in every]
        draw = partial(
            models.fitted_curves, curves=hazards, age_label=_label(unit), y_label=rate_label
        )
        panels.append(Panel(_rate_title(every), draw))
    return panels


def _probability_plot(groups: list[tuple[Trace, Trace | None]], model: str, unit: AgeUnit) -> Panel:
    paper = "lognormal" if model == "lognormal" else "weibull"
    draw = partial(life.probability_plot, groups=groups, age_label=_label(unit), paper=paper)
    return Panel("Probability plot", draw)


def _marked(name: str, fit: Fit[Distribution]) -> str:
    is_poor = fit.goodness is not None and fit.goodness.verdict == "poor"
    if is_poor:
        return f"{POOR_FIT} {name}"
    return f"? {name}" if _has_open_shape(fit) else name


def _has_open_shape(fit: Fit[Distribution]) -> bool:
    return any(is_vague(each) for name, each in fit.parameters.items() if name.endswith("shape"))


def _rate_title(curves: list[_Curves]) -> str:
    if any(each.has_bands and _has_open_shape(each.fit) for each in curves):
        return "Failure rate (no band where a shape is open)"
    return "Failure rate"


def _from_new(curves: _Curves) -> Trace:
    """Units that entered late show survival from that age only, so the fit supplies the rest."""
    observed = curves.observed
    label = "" if curves.fit.distribution else curves.label
    return Trace.plain(label, observed.ages, observed.band.value * curves.reached_start)


def _rate_scale(oldest: float, unit: AgeUnit) -> tuple[float, str]:
    """A round span of age over which rates are neither tiny nor huge, and its axis's label."""
    per = 1000.0 ** max(0, math.floor(math.log10(oldest) / 3))
    if per > 1:
        return per, f"Failure rate, per {per:,.0f} {unit.name or 'units of age'}"
    return per, f"Failure rate, per {(unit.name or 'unit of age').removesuffix('s')}"


def _label(unit: AgeUnit, quantity: str = "Age") -> str:
    return canvas.shorten(unit.labelled(quantity), 55)


def _nothing_to_draw() -> Panel:
    return Panel("", partial(canvas.say_instead, text="No failures, so there is nothing to plot."))
