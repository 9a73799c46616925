"""What `fleetlife alt` prints of an accelerated life test."""

from collections.abc import Mapping

from pipelines.lifetimes.fit_rows import with_bounds
from pipelines.results.rows import Row
from reliability_core.life.distributions import CompetingRisks
from reliability_core.stress.accelerated_test import AcceleratedFit

_SHAPES_DIFFER_BELOW_P = 0.05


def printed_test(
    fit: AcceleratedFit, modes: Mapping[str, AcceleratedFit], use: Mapping[str, float]
) -> Row:
    """Describe the fit to all failures, with that of each labelled mode nested under `modes`."""
    row = _describe(fit, use)
    if modes:
        row["modes"] = {name: _describe(each, use) for name, each in modes.items()}
    if modes and use:
        lives = [each.distribution_at(use) for each in modes.values()]
        fitted = tuple(life for life in lives if life is not None)
        if len(fitted) == len(modes):
            row["use"]["b10_of_competing_modes"] = float(CompetingRisks(fitted).quantile(0.1))
    return row


def _describe(fit: AcceleratedFit, use: Mapping[str, float]) -> Row:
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
    if fit.common_shape_p_value is not None and fit.common_shape_p_value < _SHAPES_DIFFER_BELOW_P:
        row["reason"] = "the shape differs between levels, so the mechanism may change with stress"
    if use:
        row["use"] = {
            "stresses": dict(use),
            **with_bounds("b10", fit.quantile_at(use, 0.1)),
            **with_bounds("median", fit.quantile_at(use, 0.5)),
        }
    return row
