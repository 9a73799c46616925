"""Fits of a lifetime table as flat records."""

from collections.abc import Mapping, Sequence
from typing import Any

from reliability_core.estimate import Estimate
from reliability_core.life.bathtub import BathtubFit
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import CompetingRisks, Distribution
from reliability_core.life.fit import Fit
from reliability_core.life.modes import ModesFit
from reliability_core.life.weibayes import fit_weibayes
from reliability_core.life.weibull import WeibullFit
from reliability_core.stress.accelerated_test import AcceleratedFit

Record = dict[str, Any]

_PARAMETERS = {
    "exponential": ("mttf",),
    "weibull": ("shape", "scale"),
    "lognormal": ("mu", "sigma"),
    "limited": ("fraction", "shape", "scale"),
    "bathtub": ("early_shape", "early_scale", "constant_mttf", "wearout_shape", "wearout_scale"),
    "defect-wearout": (
        "fraction",
        "defect_shape",
        "defect_scale",
        "wearout_shape",
        "wearout_scale",
    ),
}


def with_bounds(name: str, estimate: Estimate | None) -> Record:
    """Three keys, which are null without an estimate."""
    values = (None, None, None) if estimate is None else vars(estimate).values()
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), values, strict=True))


def fit_record(fit: Fit[Distribution], percents: Sequence[float], ages: Sequence[float]) -> Record:
    """With a B-life for each of `percents`, and survival at each of `ages`."""
    record: Record = {
        "model": fit.model,
        "status": fit.status,
        "reason": fit.reason,
        **_counts(fit.data),
    }
    for name in _PARAMETERS[fit.model]:
        record |= with_bounds(name, fit.parameters.get(name))
    if isinstance(fit, WeibullFit):
        mean = fit.mean.value if fit.mean else None
        record |= {"phase": fit.phase, "mean_life": mean}
        record["mean_life_extrapolated"] = fit.is_extrapolated(fit.mean.value) if fit.mean else None
    if isinstance(fit, BathtubFit):
        record |= {"phases": "+".join(fit.phases) or None}
        record |= with_bounds("useful_life_from", fit.useful_life_from)
        record |= with_bounds("wearout_from", fit.wearout_from)
    for percent in percents:
        life = fit.quantile(percent / 100)
        record |= with_bounds(f"b{percent:g}", life)
        record[f"b{percent:g}_extrapolated"] = life and fit.is_extrapolated(life.value)
    for age in ages:
        band = fit.survival([age])
        estimate = Estimate(*(float(each[0]) for each in vars(band).values())) if band else None
        record |= with_bounds(f"survival_at_{age:.12g}", estimate)
    check = fit.goodness
    record |= {"log_likelihood": fit.log_likelihood, "aic": fit.aic}
    return record | {
        "goodness": check and check.verdict,
        "goodness_p_value": check and check.p_value,
    }


def modes_record(
    fit: ModesFit, data: LifeData, percents: Sequence[float], ages: Sequence[float]
) -> Record:
    """All the modes together, without bounds."""
    record: Record = {"model": "competing-risks", "status": "ok", "reason": None, **_counts(data)}
    if (life := fit.distribution) is None:
        unfitted = [(mode, each) for mode, each in fit.modes.items() if not each.distribution]
        status = unfitted[0][1].status if unfitted else "too_few_failures"
        return record | {
            "status": status,
            "reason": f"mode {unfitted[0][0]} has no fit" if unfitted else "no failures",
        }
    record |= {f"b{percent:g}": float(life.quantile(percent / 100)) for percent in percents}
    record |= {f"survival_at_{age:.12g}": float(life.survival(age)) for age in ages}
    return record | {"log_likelihood": sum(each.log_likelihood or 0 for each in fit.modes.values())}


def weibayes_record(
    data: LifeData, shape: float, percents: Sequence[float], ages: Sequence[float]
) -> Record:
    """The lower bounds are one-sided 95%."""
    fit = fit_weibayes(data, shape)
    record: Record = {
        "model": "weibayes",
        "status": fit.status,
        "reason": fit.reason,
        **_counts(data),
        "shape": shape,
    }
    for ending, life in (("", fit.distribution), ("_lower_one_sided", fit.lower_bound)):
        record[f"scale{ending}"] = life and life.scale
        record |= {f"b{p:g}{ending}": life and float(life.quantile(p / 100)) for p in percents}
        record |= {
            f"survival_at_{age:.12g}{ending}": life and float(life.survival(age)) for age in ages
        }
    return record | {
        "log_likelihood": fit.distribution and float(data.terms.log_likelihood(fit.distribution))
    }


def _counts(data: LifeData) -> Record:
    counts = {"units": float(data.count.sum()), "failures": data.failures}
    return {name: int(count) if count.is_integer() else count for name, count in counts.items()}


def accelerated_record(
    fit: AcceleratedFit, modes: Mapping[str, AcceleratedFit], use: Mapping[str, float]
) -> Record:
    """The fit to all failures, with that of each labelled mode nested under `modes`."""
    record: Record = {"model": fit.model, "status": fit.status, "reason": fit.reason}
    if fit.model == "lognormal":
        record |= {"shape": None}
    record |= with_bounds("sigma" if fit.model == "lognormal" else "shape", fit.shape)
    for ending, part in (("", "value"), ("_lower", "lower"), ("_upper", "upper")):
        record[f"coefficients{ending}"] = {n: getattr(e, part) for n, e in fit.coefficients.items()}
    record |= {
        "log_likelihood": fit.log_likelihood,
        "common_shape_p_value": fit.common_shape_p_value,
    }
    if fit.common_shape_p_value is not None and fit.common_shape_p_value < 0.05:
        record["reason"] = (
            "the shape differs between levels, so the mechanism may change with stress"
        )
    if use:
        record["use"] = {
            "stresses": dict(use),
            **with_bounds("b10", fit.quantile_at(use, 0.1)),
            **with_bounds("median", fit.quantile_at(use, 0.5)),
        }
    if modes:
        record["modes"] = {name: accelerated_record(each, {}, use) for name, each in modes.items()}
        lives = tuple(
            life for each in modes.values() if use and (life := each.distribution_at(use))
        )
        if len(lives) == len(modes):
            record["use"]["b10_of_competing_modes"] = float(CompetingRisks(lives).quantile(0.1))
    return record
