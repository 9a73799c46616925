"""What `fleetlife alt` prints of an accelerated life test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.bound_rows import printed_confidence
from pipelines.lifetimes.fit_rows import only_estimate, printed_points, with_bounds
from pipelines.lifetimes.verdicts import counts_phrase, life_phrase, no_fit_sentence
from pipelines.results.rows import Row
from reliability_core.life.distributions import CompetingRisks
from reliability_core.stress.accelerated_test import AcceleratedFit

_DOUBT_BELOW_P = 0.05
# With more levels than this, only the mildest and the harshest get a factor.
_MAX_FACTORS = 30


@dataclass(frozen=True)
class Use:
    """The stresses in use, and the B-lives (`percents`) and survival (`ages`) to give there.

    `as_written` maps each stress's values, in which temperatures are °C, back to the table's own.
    """

    stresses: Mapping[str, float]
    percents: Sequence[float]
    ages: Sequence[float]
    as_written: Mapping[str, Mapping[float, float]]


def printed_test(fit: AcceleratedFit, modes: Mapping[str, AcceleratedFit], use: Use | None) -> Row:
    """Describe the fit to all failures, with that of each labelled mode nested under `modes`."""
    row = _describe(fit, use)
    if modes:
        row["modes"] = {name: _describe(each, use) for name, each in modes.items()}
    if modes and use:
        lives = [each.distribution_at(use.stresses) for each in modes.values()]
        fitted = tuple(life for life in lives if life is not None)
        if len(fitted) == len(modes):
            points = printed_points(CompetingRisks(fitted), use.percents, use.ages)
            row["use"] |= {f"{name}_of_competing_modes": value for name, value in points.items()}
    return row | printed_confidence(fit.confidence)


def accelerated_verdict(record: Row, unit: AgeUnit) -> str:
    """Say what the record of `printed_test`, with its counts, means for life in use."""
    if record["status"] != "ok":
        return no_fit_sentence(record)
    if use := record.get("use"):
        stresses = ", ".join(f"{name} {value:g}" for name, value in use["stresses"].items())
        bounds = {key: record[key] for key in ("confidence", "bounds")}
        life = life_phrase("b10", use | bounds, unit)
        words = f"In use ({stresses}), B10 life is {life}, from {counts_phrase(record)}."
        if competing := use.get("b10_of_competing_modes"):
            words += (
                f" With a fit for each mode it is {life_phrase('b10', {'b10': competing}, unit)}."
            )
        words += " That takes the model to hold as far as the stresses of use."
    else:
        words = f"Fitted to {counts_phrase(record)}. Give --use for the life in use."
    return f"{words} Caution: {record['reason']}." if record["reason"] else words


def _describe(fit: AcceleratedFit, use: Use | None) -> Row:
    row: Row = {"model": fit.model, "status": fit.status, "reason": fit.reason}
    if fit.model == "lognormal":
        row |= {"shape": None} | with_bounds("sigma", fit.shape)
    else:
        row |= with_bounds("shape", fit.shape)
    row["coefficients"] = {name: each.value for name, each in fit.coefficients.items()}
    row["coefficients_lower"] = {name: each.lower for name, each in fit.coefficients.items()}
    row["coefficients_upper"] = {name: each.upper for name, each in fit.coefficients.items()}
    row["log_likelihood"] = fit.log_likelihood
    row["common_shape_p_value"] = fit.common_shape_p_value
    if fit.common_shape_p_value is not None and fit.common_shape_p_value < _DOUBT_BELOW_P:
        row["reason"] = "the shape differs between levels, so the mechanism may change with stress"
    if fit.constant_rate_p_value is not None:
        row["constant_rate_p_value"] = fit.constant_rate_p_value
        if fit.constant_rate_p_value < _DOUBT_BELOW_P:
            row["reason"] = "the failure rate changes with age, so use --model weibull"
    if use:
        row["use"] = _life_in_use(fit, use)
        row["acceleration"] = _factors(fit, use)
    return row


def _life_in_use(fit: AcceleratedFit, use: Use) -> Row:
    row: Row = {"stresses": dict(use.stresses)}
    for percent in use.percents:
        row |= with_bounds(f"b{percent:g}", fit.quantile_at(use.stresses, percent / 100))
    row |= with_bounds("median", fit.quantile_at(use.stresses, 0.5))
    row |= with_bounds("mean_life", fit.mean_at(use.stresses))
    for age in use.ages:
        survival = only_estimate(fit.survival_at(use.stresses, [age]))
        row |= with_bounds(f"survival_at_{age:.12g}", survival)
    return row


def _factors(fit: AcceleratedFit, use: Use) -> Row:
    """For each level of the test, how many times longer units live in use."""
    tested = [level.stresses for level in fit.levels if fit.log_likelihood is not None]

    def median(stresses: Mapping[str, float]) -> float:
        life = fit.distribution_at(stresses)
        assert life is not None
        return float(life.quantile(0.5))

    def label(stresses: Mapping[str, float]) -> str:
        return ",".join(f"{name}={use.as_written[name][v]:.12g}" for name, v in stresses.items())

    if len(tested) > _MAX_FACTORS:
        tested = [max(tested, key=median), min(tested, key=median)]
    return {
        label(stresses): with_bounds("factor", fit.acceleration_factor(use.stresses, stresses))
        for stresses in tested
    }
