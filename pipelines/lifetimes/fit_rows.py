"""The one place where life fits become rows.

The fleet's analysis stores the typed rows, whose ages are hours. `fleetlife fit` prints flat rows
made from the same parts, as its ages have no unit and its columns depend on what was asked for.
"""

import math
from collections.abc import Sequence

from pipelines.lifetimes.bound_rows import printed_chi_square, printed_confidence
from pipelines.results.fits import (
    BathtubEstimates,
    BathtubRow,
    FitCheckRow,
    FitQuality,
    WeibayesRow,
    WeibullEstimates,
    WeibullRow,
)
from pipelines.results.rows import Row, bound_names, flatten
from reliability_core.estimate import Band, Estimate, Status
from reliability_core.life.bathtub import BathtubFit
from reliability_core.life.data import LifeData
from reliability_core.life.distributions import Distribution, Exponential
from reliability_core.life.fit import Fit
from reliability_core.life.modes import ModesFit
from reliability_core.life.rank_regression import RankFit
from reliability_core.life.weibayes import fit_weibayes
from reliability_core.life.weibull import WeibullFit
from reliability_core.units import HOURS_PER_AFR_YEAR

PARAMETERS = {
    "exponential": ("mttf",),
    "weibull": ("shape", "scale"),
    "weibull3": ("shape", "scale", "threshold"),
    "mixture": ("fraction", "first_shape", "first_scale", "second_shape", "second_scale"),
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


def weibull_row(fit: WeibullFit, component: str, age_basis: str) -> WeibullRow:
    """Make the stored row of a Weibull fit."""
    return WeibullRow(
        component=component,
        status=fit.status.value,
        reason=fit.reason,
        estimates=_weibull_estimates(fit),
        quality=_quality(fit),
        age_basis=age_basis,
    )


def bathtub_row(fit: BathtubFit, component: str, age_basis: str) -> BathtubRow:
    """Make the stored row of a bathtub fit."""
    return BathtubRow(
        component=component,
        status=fit.status.value,
        reason=fit.reason,
        estimates=_bathtub_estimates(fit),
        quality=_quality(fit),
        age_basis=age_basis,
    )


def weibayes_row(unfitted: WeibullFit, shape: float, component: str, age_basis: str) -> WeibayesRow:
    """Make the stored row that stands in, under an assumed shape, for a Weibull with no fit."""
    fit = fit_weibayes(unfitted.data.most_exact, shape)
    b10, b10_lower = _b_life(fit.distribution, 10), _b_life(fit.lower_bound, 10)
    ages = [age for age in (b10, b10_lower) if age is not None]
    return WeibayesRow(
        component=component,
        status=fit.status.value,
        reason=fit.reason,
        assumed_shape=shape,
        b10_hours=b10,
        b10_lower_one_sided=b10_lower,
        b10_extrapolated=any(unfitted.is_extrapolated(age) for age in ages),
        age_basis=age_basis,
    )


def check_rows(fit: Fit[Distribution], component: str) -> list[FitCheckRow]:
    """Make a stored row for each age bin of the fit's test."""
    if (check := fit.goodness) is None:
        return []
    return [
        FitCheckRow(
            component=component,
            model=fit.model,
            age_from_hours=float(check.edges[place]),
            age_to_hours=float(check.edges[place + 1]),
            observed=float(check.observed[place]),
            expected=float(check.expected[place]),
        )
        for place in range(check.observed.size)
    ]


def printed_fit(fit: Fit[Distribution], percents: Sequence[float], ages: Sequence[float]) -> Row:
    """Describe a fit, with a B-life for each of `percents` and survival at each of `ages`."""
    row = _opening(fit.model, fit.status, fit.reason, fit.data)
    for name in PARAMETERS[fit.model]:
        row |= with_bounds(name, fit.parameters.get(name))
    if isinstance(fit, WeibullFit):
        estimates = _weibull_estimates(fit)
        row["phase"] = estimates.phase if estimates else None
        row |= with_bounds("mean_life", fit.mean)
        row["mean_life_extrapolated"] = estimates.mean_life_extrapolated if estimates else None
    if isinstance(fit, BathtubFit):
        row["phases"] = _phases(fit) if fit.phases else None
        row |= with_bounds("useful_life_from", fit.useful_life_from)
        row |= with_bounds("wearout_from", fit.wearout_from)
    for percent in percents:
        life = fit.b10 if percent == 10 else fit.quantile(percent / 100)
        row |= with_bounds(f"b{percent:g}", life)
        row[f"b{percent:g}_extrapolated"] = fit.is_extrapolated(life.value) if life else None
    for age in ages:
        row |= with_bounds(f"survival_at_{age:.12g}", only_estimate(fit.survival([age])))
    if isinstance(fit, RankFit):
        # The criterion and the test both take the likelihood to have been maximised.
        line = {"method": fit.method, "r_squared": fit.r_squared}
        return row | line | {"log_likelihood": fit.log_likelihood}
    return row | flatten(_quality(fit)) | printed_confidence(fit.confidence)


def printed_constant_rate(
    fit: Fit[Distribution], ended_by: str, percents: Sequence[float], ages: Sequence[float]
) -> Row:
    """Give an exponential's chi-square bounds. With no failures, they also bound what was asked."""
    row = printed_chi_square(fit.data, fit.confidence, ended_by)
    lowest = row.get("chi_square_mtbf_lower_one_sided")
    if lowest and not fit.data.failures:
        row["reason"] = "no failures, so the MTBF has a chi-square lower bound and no estimate"
        row["bounds"] = "one-sided"
        points = printed_points(Exponential(lowest), percents, ages)
        row |= {f"{name}_lower_one_sided": value for name, value in points.items()}
    return row


def printed_modes(
    fit: ModesFit, data: LifeData, percents: Sequence[float], ages: Sequence[float]
) -> Row:
    """Describe all the failure modes together, without bounds."""
    model = "competing-risks"
    for mode, each in fit.modes.items():
        if each.distribution is None:
            return _opening(model, each.status, f"mode {mode} has no fit", data)
    if fit.distribution is None:
        return _opening(model, Status.TOO_FEW_FAILURES, "no failures", data)
    row = _opening(model, Status.OK, None, data) | printed_points(fit.distribution, percents, ages)
    row["log_likelihood"] = sum(
        each.log_likelihood for each in fit.modes.values() if each.log_likelihood is not None
    )
    return row


def printed_weibayes(
    data: LifeData, shape: float, percents: Sequence[float], ages: Sequence[float], level: float
) -> Row:
    """Describe life under an assumed shape. The lower bounds are one-sided, at `level`."""
    fit = fit_weibayes(data, shape, level)
    row = _opening("weibayes", fit.status, fit.reason, data) | {"shape": shape}
    for ending, life in (("", fit.distribution), ("_lower_one_sided", fit.lower_bound)):
        values = {"scale": life.scale if life else None} | printed_points(life, percents, ages)
        row |= {name + ending: value for name, value in values.items()}
    best = fit.distribution
    row["log_likelihood"] = float(data.terms.log_likelihood(best)) if best else None
    return row | {"confidence": level, "bounds": "one-sided"}


def printed_counts(data: LifeData) -> Row:
    """Say how many units, failures and survivors were read, which shows a flag read backwards."""
    counts = {
        "units": float(data.count.sum()),
        "failures": data.failures,
        "survivors": data.survivors,
    }
    return {name: int(count) if count.is_integer() else count for name, count in counts.items()}


def with_bounds(name: str, estimate: Estimate | None) -> Row:
    """Give the three printed columns of an estimate, which are null if there is none."""
    lower, upper = bound_names(name)
    if estimate is None:
        return {name: None, lower: None, upper: None}
    if math.isnan(estimate.lower) and math.isnan(estimate.upper):
        return {name: estimate.value, lower: None, upper: None}
    # A bound at the edge of its range may be a whole number, which would be printed as a count.
    return {name: estimate.value, lower: float(estimate.lower), upper: float(estimate.upper)}


def only_estimate(band: Band | None) -> Estimate | None:
    """Turn a band at one age into an estimate."""
    if band is None:
        return None
    return Estimate(float(band.value[0]), float(band.lower[0]), float(band.upper[0]))


def _quality(fit: Fit[Distribution]) -> FitQuality:
    check = fit.goodness
    return FitQuality(
        log_likelihood=fit.log_likelihood,
        aic=fit.aic,
        goodness=check.verdict if check else None,
        goodness_p_value=check.p_value if check else None,
    )


def _weibull_estimates(fit: WeibullFit) -> WeibullEstimates | None:
    shape, scale, b10, mean = fit.shape, fit.scale, fit.b10, fit.mean
    if shape is None or scale is None or b10 is None or mean is None:
        return None
    return WeibullEstimates(
        shape=shape,
        scale_hours=scale,
        b10_hours=b10,
        phase=str(fit.phase),
        mean_life_hours=mean.value,
        b10_extrapolated=fit.is_extrapolated(b10.value),
        scale_extrapolated=fit.is_extrapolated(scale.value),
        mean_life_extrapolated=fit.is_extrapolated(mean.value),
    )


def _bathtub_estimates(fit: BathtubFit) -> BathtubEstimates | None:
    if (life := fit.distribution) is None:
        return None
    # `fit.parameters` would also search for the bounds of the scales, which are not stored.
    return BathtubEstimates(
        phases=_phases(fit),
        early_shape=fit.estimators["early_shape"]() if life.early else None,
        early_scale_hours=float(life.early.scale) if life.early else None,
        constant_afr=HOURS_PER_AFR_YEAR / float(life.constant.mttf) if life.constant else None,
        wearout_shape=fit.estimators["wearout_shape"]() if life.wearout else None,
        wearout_scale_hours=float(life.wearout.scale) if life.wearout else None,
        useful_life_from_hours=fit.useful_life_from,
        wearout_from_hours=fit.wearout_from,
    )


def _phases(fit: BathtubFit) -> str:
    return "+".join(fit.phases)


def _b_life(life: Distribution | None, percent: float) -> float | None:
    return float(life.quantile(percent / 100)) if life else None


def printed_points(
    life: Distribution | None, percents: Sequence[float], ages: Sequence[float]
) -> Row:
    """Give the B-lives and the survival that were asked for, without bounds."""
    row = {f"b{percent:g}": _b_life(life, percent) for percent in percents}
    for age in ages:
        row[f"survival_at_{age:.12g}"] = float(life.survival(age)) if life else None
    return row


def _opening(model: str, status: Status, reason: str | None, data: LifeData) -> Row:
    return {"model": model, "status": status, "reason": reason} | printed_counts(data)
