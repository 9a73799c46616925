"""The views of life fits, against a likelihood that is maximised and profiled by brute force."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from tests.known_answers.checking import assert_close, assert_rows, checks, row_of, rows_of
from tests.known_answers.counting import in_service, summary, units_of
from tests.known_answers.fleet import AS_OF, LAST_DAY, SETTINGS, TRUTH, cumulative_hazard
from tests.known_answers.likelihood import (
    FITTED,
    afr_at,
    b10_of,
    bathtub,
    crossing,
    hazard_met,
    replacement,
    scale_of,
    shape_of,
    survival,
    wearout_from,
    weibull,
)

UNFITTED = [name for name in TRUTH if name not in FITTED]
MODELS = {"weibull": weibull, "bathtub": bathtub}
COSTS = SETTINGS["planned_cost"], SETTINGS["unplanned_cost"]
# Both sides find maxima and bounds numerically.
NUMERICAL = 1e-3


def bounded(name, estimate, unit=""):
    return dict(zip((name + unit, f"{name}_lower", f"{name}_upper"), estimate, strict=True))


def shape_and_phase(fit):
    row = bounded("shape", fit.estimate(shape_of))
    if row["shape_lower"] > 1:
        return row | {"phase": "wear_out"}
    return row | {
        "phase": "infant_mortality" if row["shape_upper"] < 1 else "constant_not_rejected"
    }


@checks("weibull_fits", "shape shape_lower shape_upper scale_hours scale_lower scale_upper")
@checks("weibull_fits", "b10_hours b10_lower b10_upper mean_life_hours")
def test_weibull_fits(views):
    expected = [{"component": name, "status": "too_few_failures"} for name in UNFITTED]
    for name in FITTED:
        fit = weibull(name)
        mean = scale_of(fit.life) * special.gamma(1 + 1 / shape_of(fit.life))
        expected.append(
            {
                "component": name,
                "status": "ok",
                **shape_and_phase(fit),
                **bounded("scale", fit.estimate(scale_of), "_hours"),
                **bounded("b10", fit.estimate(b10_of), "_hours"),
                "mean_life_hours": mean,
                "b10_extrapolated": bool(b10_of(fit.life) > 1.5 * fit.oldest),
                "scale_extrapolated": bool(scale_of(fit.life) > 1.5 * fit.oldest),
                "mean_life_extrapolated": bool(mean > 1.5 * fit.oldest),
            }
        )
    assert_rows(views["weibull_fits"], expected, keys="component", rel=NUMERICAL)


@pytest.mark.parametrize("name", ["SIM-HOT", "SIM-INFANT", "SIM-STEADY", "SIM-WEAROUT"])
def test_the_bounds_hold_the_true_shape(views, name):
    row = row_of(views["weibull_fits"], name)
    ((true_shape, _),) = TRUTH[name].hazards.values()
    assert row["shape_lower"] < true_shape < row["shape_upper"]


@checks("estimate_history", "shape shape_lower shape_upper")
def test_each_run_is_kept_with_its_own_shapes(views):
    expected = [
        {"component": name, "as_of": day} | shape_and_phase(weibull(name, day))
        for name in FITTED
        for day in (AS_OF, LAST_DAY)
    ]
    history = views["estimate_history"]
    assert_rows(history, expected, keys="component as_of", rel=NUMERICAL, partial=True)


def bathtub_row(name):
    fit, phases = bathtub(name), list(TRUTH[name].hazards)
    row = {"component": name, "phases": "+".join(phases)}
    for place, phase in enumerate(phases):
        if phase == "constant":
            row["constant_afr"] = 8760 / scale_of(fit.life, place)
        else:
            row |= bounded(f"{phase}_shape", fit.estimate(shape_of, place))
            row[f"{phase}_scale_hours"] = scale_of(fit.life, place)
    if phases == ["early", "constant", "wearout"]:
        row |= bounded("useful_life_from", fit.estimate(crossing, 0, 1), "_hours")
        row |= bounded("wearout_from", fit.estimate(crossing, 1, 2), "_hours")
    if "early" not in phases:
        row |= bounded("useful_life_from", (0, 0, 0), "_hours")
    if phases == ["wearout"]:
        row |= bounded("wearout_from", (0, 0, 0), "_hours")
    return row


@checks("bathtub_fits", "early_shape early_shape_lower early_shape_upper early_scale_hours")
@checks("bathtub_fits", "wearout_shape wearout_shape_lower wearout_shape_upper wearout_scale_hours")
@checks("bathtub_fits", "useful_life_from_hours useful_life_from_lower useful_life_from_upper")
@checks("bathtub_fits", "wearout_from_hours wearout_from_lower wearout_from_upper constant_afr")
def test_bathtub_fits_find_the_true_phases(views):
    expected = [*map(bathtub_row, FITTED), *({"component": name} for name in UNFITTED)]
    assert_rows(views["bathtub_fits"], expected, keys="component", rel=5 * NUMERICAL)


@checks("weibull_fits", "log_likelihood aic")
@checks("bathtub_fits", "log_likelihood aic")
def test_likelihoods(views):
    for model, fit in MODELS.items():
        expected = [
            {"component": name, "log_likelihood": fit(name).log_likelihood, "aic": fit(name).aic}
            for name in FITTED
        ]
        assert_rows(views[f"{model}_fits"], expected, keys="component", margin=0.01, partial=True)


@checks("fit_checks", "age_from_hours age_to_hours observed expected")
@checks("weibull_fits", "goodness_p_value")
@checks("bathtub_fits", "goodness_p_value")
def test_goodness_of_fit(views):
    """The product chooses the bins. They must tile the ages, and each expect enough failures."""
    for name in FITTED:
        for model, fit_of in MODELS.items():
            fit, bins = fit_of(name), rows_of(views["fit_checks"], name, model=model)
            edges = np.append(fit.youngest, bins.age_to_hours)
            assert_close([*bins.age_from_hours, fit.oldest], edges, "edges")
            entry, leaves = (fit.units[[end]].to_numpy() for end in ("entry_hours", "exit_hours"))
            met = cumulative_hazard(fit.life, np.clip(edges, entry, leaves)).sum(axis=0)
            expected = np.diff(met)
            observed = np.diff(fit.units.failed.to_numpy() @ (leaves <= edges))
            assert_close(bins.observed, observed, (name, model, "observed"))
            assert_close(bins.expected, expected, (name, model, "expected"), NUMERICAL)
            assert fit.parameters < len(bins) <= 10
            assert expected.min() >= 4

            statistic = np.sum((observed - expected) ** 2 / expected)
            p_value = stats.chi2.sf(statistic, len(bins) - fit.parameters)
            row = row_of(views[f"{model}_fits"], name)
            assert_close(row.goodness_p_value, p_value, (name, model, "p"), 0.01)
            assert row.goodness == ("poor" if p_value < 0.01 else "adequate")


@checks("weibayes_fits", "assumed_shape b10_hours b10_lower_one_sided")
def test_weibayes_fits(views):
    shape, expected = SETTINGS["weibayes_shape"], []
    for name in UNFITTED:
        units = units_of(name)
        worn, failures = (
            np.sum(units.exit_hours**shape - units.entry_hours**shape),
            units.failed.sum(),
        )
        most_failures = stats.chi2.ppf(0.95, 2 * failures + 2) / 2
        row = {"component": name, "assumed_shape": shape}
        row["b10_lower_one_sided"] = b10_of([(shape, (worn / most_failures) ** (1 / shape))])
        if failures:
            row["b10_hours"] = b10_of([(shape, (worn / failures) ** (1 / shape))])
        expected.append(row)
    assert_rows(views["weibayes_fits"], expected, keys="component")


def curve_of(views, name, curve):
    rows = rows_of(views["life_curves"], name, curve=curve)
    assert len(rows) > 10
    assert_close(rows.age_hours.max(), weibull(name).oldest, "the curve's last age")
    return rows


@checks("life_curves", "age_hours value lower upper")
def test_fitted_afr_curves(views):
    for name in FITTED:
        for model, fit_of in MODELS.items():
            fit, rows = fit_of(name), curve_of(views, name, f"{model}_afr")
            assert_close(rows.value, afr_at(fit.life, rows.age_hours), (name, model), NUMERICAL)
            # The bathtub's band is exact at seven ages, and an envelope between them.
            tolerance = 0.04 if fit.parameters > 2 else 5 * NUMERICAL
            for row in rows.iloc[[0, len(rows) // 2, -1]].itertuples():
                bounds = fit.estimate(afr_at, row.age_hours)[1:]
                assert_close((row.lower, row.upper), bounds, (name, model, "band"), tolerance)


def test_fitted_survival_curves(views):
    for name in FITTED:
        fit, rows = weibull(name), curve_of(views, name, "weibull_survival")
        assert_close(rows.value, survival(fit.life, rows.age_hours, fit.youngest), name, NUMERICAL)
        for row in rows.iloc[[len(rows) // 2, -1]].itertuples():
            _, least, most = fit.estimate(hazard_met, row.age_hours, fit.youngest)
            assert_close(-np.log([row.upper, row.lower]), (least, most), name, 5 * NUMERICAL)


@pytest.mark.parametrize("name", FITTED)
def test_kaplan_meier_is_that_of_lifelines(views, name):
    from lifelines import KaplanMeierFitter

    units, rows = weibull(name).units, curve_of(views, name, "kaplan_meier")
    # A unit that enters at the age of a failure is not yet at risk of it.
    fitted = KaplanMeierFitter().fit(units.exit_hours, units.failed, entry=units.entry_hours + 0.01)
    steps = pd.concat([fitted.survival_function_, fitted.confidence_interval_], axis=1)
    assert not rows.bridged.any()
    expected = steps.reindex(rows.age_hours, method="ffill").fillna(1.0)
    assert_close(rows[["value", "lower", "upper"]], expected, name, 1e-6)


@pytest.mark.parametrize("name", FITTED)
def test_life_models_hold_the_fits_and_their_doubt(views, name):
    def stored(model, column):
        return np.array(json.loads(row_of(views["life_models"], name, model=model)[column]))

    assert_close(stored("weibull", "parameters"), weibull(name).life, "weibull", NUMERICAL)
    assert_close(stored("bathtub", "parameters"), bathtub(name).life, "bathtub", 5 * NUMERICAL)
    assert_close(stored("exponential", "parameters"), [(1, summary(name)["mtbf_hours"])], "rate")
    # The outer quantiles of 200 draws are rough.
    shapes = np.quantile(stored("weibull", "draws")[:, 0, 0], [0.025, 0.975])
    _, lower, upper = weibull(name).estimate(shape_of)
    assert_close(shapes, (lower, upper), "draws", margin=0.15 * (upper - lower))


@cache
def replacement_age(name):
    return replacement(name, *COSTS)[0] if "wearout" in TRUTH[name].hazards else np.inf


@checks("replacement_policies", "replacement_age_hours saving saving_per_unit_year units_past_age")
def test_replacement_policies(views):
    expected = []
    for name in TRUTH.keys() - {"SIM-RETIRED"}:
        past = (in_service(name).exit_hours >= replacement_age(name)).sum()
        row = {"component": name, "units_past_age": past}
        if "wearout" in TRUTH[name].hazards:
            age, cost, run_to_failure = replacement(name, *COSTS)
            row["replacement_age_hours"] = age
            row["saving"] = 1 - cost / run_to_failure
            row["saving_per_unit_year"] = 8760 * (run_to_failure - cost)
        expected.append(row)
    assert_rows(views["replacement_policies"], expected, keys="component", rel=NUMERICAL)


@checks("replacement_units", "age_hours")
def test_replacement_units(views):
    expected = [
        {
            "component": name,
            "unit_id": unit.unit_id,
            "age_hours": unit.exit_hours,
            "past_replacement_age": unit.exit_hours >= replacement_age(name),
            "in_wearout": unit.exit_hours >= wearout_from(name),
        }
        for name in TRUTH
        for unit in in_service(name).itertuples()
        if unit.exit_hours >= min(replacement_age(name), wearout_from(name))
    ]
    assert_rows(views["replacement_units"], expected, keys="component unit_id")
