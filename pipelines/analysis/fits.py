"""A component's life fits, with the curves that figures draw and the models that diagrams use."""

import json
from dataclasses import dataclass

import numpy as np
from scipy import special

from pipelines.history.ages import AgeBasis
from pipelines.history.history import History
from pipelines.lifetimes.fit_rows import bathtub_row, check_rows, weibayes_row, weibull_row
from pipelines.results.fits import LifeCurveRow, LifeModelRow
from pipelines.results.rows import TypedRow
from pipelines.settings.analysis import AnalysisSettings
from reliability_core.estimate import Band, Status
from reliability_core.life.bathtub import BathtubFit, fit_bathtub
from reliability_core.life.distributions import Bathtub, Distribution, Exponential, Weibull
from reliability_core.life.nonparametric import SurvivalSteps, kaplan_meier
from reliability_core.life.weibull import WeibullFit, fit_weibull
from reliability_core.units import HOURS_PER_AFR_YEAR, HOURS_PER_DAY, Floats

_MIN_BATHTUB_FAILURES = 10
_CURVE_POINTS = 48
_MAX_STEPS_DRAWN = 400
_DRAWS = 200


@dataclass(frozen=True)
class LifeFits:
    """Both fits of one component, by age alone. `ageing.py` says whether to believe either."""

    weibull: WeibullFit
    bathtub: BathtubFit

    @classmethod
    def of(cls, history: History, min_failures: int) -> "LifeFits":
        """Fit the spells of known age."""
        data = history.exposure.life_data()
        if history.age_basis is AgeBasis.NONE:
            obstacle = (Status.NO_AGES, "counts by period do not say how old the units were")
            return cls(
                WeibullFit("weibull", data, *obstacle), BathtubFit("bathtub", data, *obstacle)
            )
        return cls(
            weibull=fit_weibull(data, min_failures=min_failures),
            bathtub=fit_bathtub(data, min_failures=max(min_failures, _MIN_BATHTUB_FAILURES)),
        )


def life_rows(history: History, fits: LifeFits, settings: AnalysisSettings) -> list[TypedRow]:
    """Make every row that is stored about the fits."""
    component, age_basis = history.component, history.age_basis.value
    rows: list[TypedRow] = [
        weibull_row(fits.weibull, component, age_basis),
        bathtub_row(fits.bathtub, component, age_basis),
        *check_rows(fits.weibull, component),
        *check_rows(fits.bathtub, component),
        *_curve_rows(component, fits),
        *_model_rows(history, fits),
    ]
    if fits.weibull.distribution is None and history.age_basis is not AgeBasis.NONE:
        rows.append(weibayes_row(fits.weibull, settings.weibayes_shape, component, age_basis))
    return rows


def _curve_rows(component: str, fits: LifeFits) -> list[LifeCurveRow]:
    if not fits.weibull.data.terms.failures:
        return []
    return _afr_curves(component, fits) + _survival_curves(component, fits.weibull)


def _afr_curves(component: str, fits: LifeFits) -> list[LifeCurveRow]:
    terms = fits.weibull.data.terms
    youngest = max(terms.youngest, min(HOURS_PER_DAY, terms.oldest / 2))
    ages = _ages_between(youngest, terms.oldest)
    weibull = fits.weibull.hazard(ages)
    # A bathtub of one sloping phase is the Weibull, whose band is already at hand.
    is_weibull = fits.bathtub.phases in (("early",), ("wearout",)) and weibull is not None
    bathtub = weibull if is_weibull else fits.bathtub.hazard(ages)
    return [
        *_fitted_curve(component, "weibull_afr", ages, weibull, factor=HOURS_PER_AFR_YEAR),
        *_fitted_curve(component, "bathtub_afr", ages, bathtub, factor=HOURS_PER_AFR_YEAR),
    ]


def _survival_curves(component: str, fit: WeibullFit) -> list[LifeCurveRow]:
    terms = fit.data.most_exact.terms
    bridge: Distribution | None = fit.distribution
    if bridge is None:
        bridge = Exponential(float(terms.net_ages @ terms.net_counts) / terms.failures)
    steps = kaplan_meier(fit.data.most_exact, bridge=bridge)
    ages = _ages_between(steps.from_age, terms.oldest)
    return [
        *_fitted_curve(component, "weibull_survival", ages, fit.survival(ages, steps.from_age)),
        *_stepped_curve(component, steps),
    ]


def _ages_between(youngest: float, oldest: float) -> Floats:
    """Space the ages more closely at the start, where curves bend most."""
    return youngest + (oldest - youngest) * np.linspace(0, 1, _CURVE_POINTS) ** 1.5


def _fitted_curve(
    component: str, curve: str, ages: Floats, band: Band | None, factor: float = 1.0
) -> list[LifeCurveRow]:
    if band is None:
        return []
    points = np.column_stack([ages, band.value * factor, band.lower * factor, band.upper * factor])
    return [
        LifeCurveRow(
            component=component,
            curve=curve,
            age_hours=age,
            value=value,
            lower=lower,
            upper=upper,
            bridged=None,
        )
        for age, value, lower, upper in points.tolist()
    ]


def _stepped_curve(component: str, steps: SurvivalSteps) -> list[LifeCurveRow]:
    shown = np.unique(np.linspace(0, steps.ages.size - 1, _MAX_STEPS_DRAWN).astype(int))
    band = steps.survival
    columns = (steps.ages, band.value, band.lower, band.upper, steps.bridged)
    start = (steps.from_age, 1.0, 1.0, 1.0, False)
    points = [start, *zip(*(column[shown].tolist() for column in columns), strict=True)]
    return [
        LifeCurveRow(
            component=component,
            curve="kaplan_meier",
            age_hours=age,
            value=value,
            lower=lower,
            upper=upper,
            bridged=bridged,
        )
        for age, value, lower, upper, bridged in points
    ]


def _model_rows(history: History, fits: LifeFits) -> list[LifeModelRow]:
    models: dict[str, tuple[Distribution | None, Distribution | None]] = {}
    seed = history.unit_days
    if failures := history.failures:
        hours = history.unit_days * HOURS_PER_DAY
        counts = special.gammaincinv(failures, (np.arange(_DRAWS) + 0.5) / _DRAWS)
        counts = np.random.default_rng(seed).permutation(counts)
        models["exponential"] = Exponential(hours / failures), Exponential(hours / counts)
    for fit in (fits.weibull, fits.bathtub):
        models[fit.model] = fit.distribution, fit.draws(_DRAWS, seed=seed)
    return [
        LifeModelRow(
            component=history.component,
            model=model,
            parameters=json.dumps(_hazards(best)[0]),
            draws=json.dumps(_hazards(draws)),
        )
        for model, (best, draws) in models.items()
        if best and draws
    ]


def _hazards(life: Distribution) -> list[list[list[float]]]:
    """List, for each distribution of a batch, the [shape, scale] of every hazard in it."""
    parts = life.phases.values() if isinstance(life, Bathtub) else [life]
    pairs = []
    for part in parts:
        shape, scale = (part.shape, part.scale) if isinstance(part, Weibull) else (1.0, part.mean())
        pairs.append(np.column_stack(np.broadcast_arrays(np.ravel(shape), np.ravel(scale))))
    return list(np.stack(pairs, axis=1).tolist())
