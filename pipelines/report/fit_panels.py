"""The panels that `fit --plot` and `alt --plot` draw."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from pipelines.report.figures import canvas, life, models, rates
from pipelines.report.figures.canvas import Draw
from pipelines.report.figures.series import Trace
from reliability_core.estimate import Band, Confidence
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Bathtub, Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.nonparametric import kaplan_meier, nelson_aalen
from reliability_core.life.rank_regression import RankFit
from reliability_core.stress.accelerated_test import AcceleratedFit
from reliability_core.units import Floats

_LEVELS_DRAWN = 5


def fit_panels(fit: Fit[Distribution]) -> list[Draw]:
    """Plan the probability plot, survival, cumulative hazard and hazard of one fit."""
    data, model = fit.data, fit.distribution
    if not data.failures:
        return [partial(canvas.say_instead, text=f"No fit: {fit.reason}.")]
    observed = _observed(data, model, fit.confidence)
    start, oldest = float(observed.ages[0]), data.terms.oldest
    points = life.plotting_points(observed, float(model.survival(start)) if model else 1.0)
    label = f"{fit.model.capitalize()} fit"
    if isinstance(fit, RankFit):
        points = Trace.plain("Median ranks", fit.points.ages, 1 - fit.points.fractions)
        label = f"{fit.model.capitalize()}, {fit.method.upper()}"
    wide = np.geomspace(points.ages.min(initial=oldest) / 1.3, oldest * 1.3, 60)
    ages = start + (oldest - start) * np.linspace(0.05, 1, 80) ** 2

    def curve(at: Floats, band: Band | None) -> Trace | None:
        return Trace(label, at, band) if band else None

    paper = "lognormal" if fit.model == "lognormal" else "weibull"
    panels: list[Draw] = [
        partial(
            life.probability_plot,
            groups=[(points, curve(wide, fit.survival(wide)))],
            age_label="Age",
            paper=paper,
        ),
        partial(
            life.survival,
            observed=observed,
            fitted=curve(ages, fit.survival(ages, start)),
            age_label="Age",
        ),
    ]
    if model is None:
        return [*panels, partial(canvas.say_instead, text=f"No fit: {fit.reason}.")]
    if data.terms.failure_ages.size and not data.terms.interval_counts.size:
        met = Trace.plain(
            label, ages, model.cumulative_hazard(ages) - model.cumulative_hazard(start)
        )
        steps = Trace("Nelson-Aalen", *nelson_aalen(data, start, fit.confidence))
        panels.append(
            partial(
                life.steps_and_fit,
                observed=steps,
                fitted=met,
                age_label="Age",
                y_label="Cumulative hazard",
            )
        )
    hazard = curve(ages, fit.hazard(ages))
    assert hazard is not None

    def draw_hazard(ax: Axes) -> None:
        life.hazard(ax, hazard, "Age")
        if isinstance(model, Bathtub):
            rates.shade_phases(ax, float(model.useful_life_from()), float(model.wearout_from()))

    return [*panels, draw_hazard]


def accelerated_panels(fit: AcceleratedFit, use: Mapping[str, float]) -> list[Draw]:
    """Plan the probability plot of the levels with most failures, and life along each stress."""
    if fit.log_likelihood is None:
        return [partial(canvas.say_instead, text=f"No fit: {fit.reason}.")]
    busiest = sorted(fit.levels, key=lambda level: -level.data.failures)[:_LEVELS_DRAWN]
    ages = np.geomspace(1e-4, 10, 50) * max(level.data.terms.oldest for level in fit.levels)
    groups = []
    for level in (each for each in fit.levels if each in busiest and each.data.failures):
        model = fit.distribution_at(level.stresses)
        assert model is not None
        observed = _observed(level.data, model, fit.confidence)
        points = replace(
            life.plotting_points(observed, float(model.survival(observed.ages[0]))), label=""
        )
        groups.append(
            (
                points,
                Trace.plain(
                    ", ".join(f"{v:g}" for v in level.stresses.values()), ages, model.survival(ages)
                ),
            )
        )
    label = f"Age, at {len(groups)} of {len(fit.levels)} levels of {', '.join(fit.relations)}"
    panels: list[Draw] = [
        partial(
            life.probability_plot,
            groups=groups,
            age_label=canvas.shorten(label, 55),
            paper=fit.model,
        )
    ]
    return panels + [_along(fit, name, use) for name in fit.relations]


def _along(fit: AcceleratedFit, name: str, use: Mapping[str, float]) -> Draw:
    """Plan the panel of life along one stress.

    The other stresses are held at use, or else at the first level; the units are moved there.
    """
    held = dict(use if use else fit.levels[0].stresses)
    tested = [level.stresses[name] for level in fit.levels]
    grid = np.linspace(min(*tested, held[name]), max(*tested, held[name]), 14)
    curves = []
    for label, fraction in (("Median", 0.5), ("B10", 0.1)):
        estimates = [fit.quantile_at(held | {name: value}, fraction) for value in grid]
        curves.append(
            Trace(label, grid, Band(*np.array([list(vars(e).values()) for e in estimates]).T))
        )
    stresses, ages, failed = [], [], []
    for level in fit.levels:
        there, here = (
            fit.distribution_at(s) for s in (held | {name: level.stresses[name]}, level.stresses)
        )
        assert there is not None and here is not None
        data = level.data
        at = np.where(data.failed, (data.lower + data.upper) / 2, data.lower)
        ages.append(at * there.quantile(0.5) / here.quantile(0.5))
        stresses.append(np.full(at.size, level.stresses[name]))
        failed.append(data.failed)
    others = ", ".join(f"{key} {value:g}" for key, value in held.items() if key != name)
    return partial(
        models.life_against_stress,
        quantiles=curves,
        stresses=np.concatenate(stresses),
        ages=np.concatenate(ages),
        failed=np.concatenate(failed),
        label=f"{name} (scaled to {others})" if others else name,
    )


def _observed(data: LifeData, bridge: Distribution | None, confidence: Confidence) -> Trace:
    steps = kaplan_meier(data, bridge, confidence=confidence)
    band = Band(*(np.append(1.0, each) for each in vars(steps.survival).values()))
    label = "Turnbull" if data.terms.interval_counts.size else "Kaplan-Meier"
    return Trace(label, np.append(steps.from_age, steps.ages), band)
