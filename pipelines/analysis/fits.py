"""Tables of a component's life fits, and the curves that figures draw from them."""

import json
from dataclasses import dataclass

import numpy as np
from scipy import special

from pipelines.analysis.history import History
from pipelines.analysis.rows import Row, Tables, bounded
from pipelines.settings.analysis import AnalysisSettings
from reliability_core.estimate import Band
from reliability_core.life.bathtub import BathtubFit, fit_bathtub
from reliability_core.life.distributions import Bathtub, Distribution, Exponential, Weibull
from reliability_core.life.fit import Fit
from reliability_core.life.nonparametric import kaplan_meier
from reliability_core.life.weibayes import fit_weibayes
from reliability_core.life.weibull import WeibullFit, fit_weibull
from reliability_core.units import HOURS_PER_AFR_YEAR, HOURS_PER_DAY, Floats

_MIN_BATHTUB_FAILURES = 10
_CURVE_POINTS = 48
_MAX_STEPS_DRAWN = 400
_DRAWS = 200


@dataclass(frozen=True)
class LifeFits:
    """Both fits of one component."""

    weibull: WeibullFit
    bathtub: BathtubFit

    @classmethod
    def of(cls, history: History, min_failures: int) -> "LifeFits":
        """Fit the spells of known age."""
        data = history.exposure.life_data()
        bathtub = fit_bathtub(data, min_failures=max(min_failures, _MIN_BATHTUB_FAILURES))
        return cls(fit_weibull(data, min_failures=min_failures), bathtub)


def fit_tables(history: History, fits: LifeFits, settings: AnalysisSettings) -> Tables:
    """Everything that is stored about the fits."""
    basis = {"age_basis": history.age_basis.value}
    weibayes = [] if fits.weibull.distribution else [_weibayes_row(fits, settings.weibayes_shape)]
    return {
        "weibull_fits": [_weibull_row(fits.weibull) | basis],
        "bathtub_fits": [_bathtub_row(fits.bathtub) | basis],
        "weibayes_fits": [row | basis for row in weibayes],
        "fit_checks": [*_check_rows(fits.weibull), *_check_rows(fits.bathtub)],
        "life_curves": _curve_rows(fits),
        "life_models": _model_rows(history, fits),
    }


def _standing(fit: Fit[Distribution]) -> Row:
    row: Row = {"status": fit.status.value, "reason": fit.reason}
    if fit.goodness:
        row |= {"log_likelihood": fit.log_likelihood, "aic": fit.aic}
        row |= {"goodness": fit.goodness.verdict, "goodness_p_value": fit.goodness.p_value}
    return row


def _weibull_row(fit: WeibullFit) -> Row:
    if not (fit.distribution and fit.b10):
        return _standing(fit)
    mean = float(fit.distribution.mean())
    return {
        **_standing(fit),
        **bounded("shape", fit.shape),
        **bounded("scale", fit.scale, "_hours"),
        **bounded("b10", fit.b10, "_hours"),
        "phase": str(fit.phase),
        "mean_life_hours": mean,
        "b10_extrapolated": fit.is_extrapolated(fit.b10.value),
        "scale_extrapolated": fit.is_extrapolated(float(fit.distribution.scale)),
        "mean_life_extrapolated": fit.is_extrapolated(mean),
    }


def _weibayes_row(fits: LifeFits, shape: float) -> Row:
    fit = fit_weibayes(fits.weibull.data, shape)
    ages = {
        name: float(life.quantile(0.1))
        for name, life in (
            ("b10_hours", fit.distribution),
            ("b10_lower_one_sided", fit.lower_bound),
        )
        if life
    }
    far = any(map(fits.weibull.is_extrapolated, ages.values()))
    return {
        "status": fit.status.value,
        "reason": fit.reason,
        "assumed_shape": shape,
        "b10_extrapolated": far,
        **ages,
    }


def _bathtub_row(fit: BathtubFit) -> Row:
    row, life = _standing(fit), fit.distribution
    if life is None:
        return row
    for name, phase in (("early", life.early), ("wearout", life.wearout)):
        if phase:
            row |= bounded(f"{name}_shape", fit.estimators[f"{name}_shape"]())
            row[f"{name}_scale_hours"] = float(phase.scale)
    return row | {
        "phases": "+".join(fit.phases),
        "constant_afr": life.constant and HOURS_PER_AFR_YEAR / float(life.constant.mttf),
        **bounded("useful_life_from", fit.useful_life_from, "_hours"),
        **bounded("wearout_from", fit.wearout_from, "_hours"),
    }


def _check_rows(fit: Fit[Distribution]) -> list[Row]:
    if (check := fit.goodness) is None:
        return []
    columns = {
        "age_from_hours": check.edges[:-1],
        "age_to_hours": check.edges[1:],
        "observed": check.observed,
        "expected": check.expected,
    }
    return _transpose({"model": fit.model}, columns)


def _curve_rows(fits: LifeFits) -> list[Row]:
    weibull, bathtub, terms = fits.weibull, fits.bathtub, fits.weibull.data.terms
    if not terms.failures:
        return []

    def rows(curve: str, ages: Floats, band: Band | None, factor: float = 1.0) -> list[Row]:
        bounds = {name: values * factor for name, values in vars(band).items()} if band else {}
        return _transpose({"curve": curve}, {"age_hours": ages, **bounds}) if band else []

    spread = np.linspace(0, 1, _CURVE_POINTS) ** 1.5
    youngest = max(terms.youngest, min(HOURS_PER_DAY, terms.oldest / 2))
    ages = youngest + (terms.oldest - youngest) * spread
    curves = rows("weibull_afr", ages, weibull.hazard(ages), HOURS_PER_AFR_YEAR)
    # A bathtub of one sloping phase is the Weibull, whose band is already at hand.
    single = bathtub.phases in (("early",), ("wearout",)) and weibull.distribution
    band = weibull.hazard(ages) if single else bathtub.hazard(ages)
    curves += rows("bathtub_afr", ages, band, HOURS_PER_AFR_YEAR)

    constant = Exponential(float(terms.net_ages @ terms.net_counts) / terms.failures)
    steps = kaplan_meier(weibull.data, bridge=weibull.distribution or constant)
    ages = steps.from_age + (terms.oldest - steps.from_age) * spread
    curves += rows("weibull_survival", ages, weibull.survival(ages, steps.from_age))
    shown = np.unique(np.linspace(0, steps.ages.size - 1, _MAX_STEPS_DRAWN).astype(int))
    columns = {"age_hours": steps.ages, **vars(steps.survival), "bridged": steps.bridged}
    start = {"curve": "kaplan_meier", "age_hours": steps.from_age, "bridged": False}
    curves.append(start | dict.fromkeys(vars(steps.survival), 1.0))
    return curves + _transpose({"curve": "kaplan_meier"}, {n: v[shown] for n, v in columns.items()})


def _model_rows(history: History, fits: LifeFits) -> list[Row]:
    models: dict[str, tuple[Distribution | None, Distribution | None]] = {}
    if failures := history.exposure.failures:
        hours = history.exposure.unit_days * HOURS_PER_DAY
        counts = special.gammaincinv(failures, (np.arange(_DRAWS) + 0.5) / _DRAWS)
        counts = np.random.default_rng(history.exposure.unit_days).permutation(counts)
        models["exponential"] = Exponential(hours / failures), Exponential(hours / counts)
    for fit in (fits.weibull, fits.bathtub):
        models[fit.model] = fit.distribution, fit.draws(_DRAWS, seed=history.exposure.unit_days)
    return [
        {
            "model": model,
            "parameters": json.dumps(_hazards(best)[0]),
            "draws": json.dumps(_hazards(draws)),
        }
        for model, (best, draws) in models.items()
        if best and draws
    ]


def _hazards(life: Distribution) -> list[list[list[float]]]:
    """For each distribution of a batch, the [shape, scale] of every hazard in it."""
    pairs = []
    for part in life.phases.values() if isinstance(life, Bathtub) else [life]:
        shape, scale = (part.shape, part.scale) if isinstance(part, Weibull) else (1.0, part.mean())
        pairs.append(np.column_stack(np.broadcast_arrays(np.ravel(shape), np.ravel(scale))))
    return list(np.stack(pairs, axis=1).tolist())


def _transpose(shared: Row, columns: Row) -> list[Row]:
    values = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [shared | dict(zip(columns, row, strict=True)) for row in values]
