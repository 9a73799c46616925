"""Against R's survreg, Meeker and Escobar's book, and Mittman, Lewis-Beck and Meeker (2019)."""

import numpy as np
import pytest
from pytest import approx

from tests.validation.fitted_by_r import BY_R

BOLTZMANN = 8.617333262e-5


@pytest.fixture
def run(cli, shared_data):
    return lambda command, name, *more: (
        cli(command, shared_data / f"life/{name}.csv", *more, "--format", "json").json
    )


def assert_agrees(ours, theirs):
    assert ours["log_likelihood"] == approx(theirs["loglik"], abs=1e-4)
    for key in {"shape", "scale", "b10", "sigma"} & theirs.keys() & ours.keys():
        assert ours[key] == approx(theirs[key], rel=1e-4)


@pytest.mark.parametrize("model", ["weibull", "lognormal"])
@pytest.mark.parametrize(
    "name",
    [
        "bearing_cage",
        "shock_absorber",
        "device_g",
        "lfp1370",
        "aarset",
        "heat_exchanger",
        "turbine_wheel",
    ],
)
def test_censored_sets(run, name, model):
    (fit,) = run("fit", name, "--model", model)
    assert_agrees(fit, BY_R[name][model])
    assert (fit.get("mu") or np.log(fit["scale"])) == approx(BY_R[name][model]["coef"][0], rel=1e-4)


def test_bearing_cage_has_the_books_bounds(run):
    (fit,) = run("fit", "bearing_cage")
    assert (fit["b10_lower"], fit["b10_upper"]) == approx((2094.3, 22_144.4), abs=0.1)
    assert fit["b10_extrapolated"]


@pytest.mark.parametrize("name", ["shock_absorber", "device_g"])
def test_labelled_modes(run, name):
    *modes, together = run("fit", name, "--mode", "mode")
    assert len(modes) == 2
    for fit in modes:
        assert_agrees(fit, BY_R[name][f"weibull_{fit['mode']}"])
    assert together["b10"] < min(fit["b10"] for fit in modes)


def test_limited_failure_population(run):
    best, theirs = (
        run("fit", "lfp1370", "--model", "all")[0],
        BY_R["lfp1370"]["weibull_limited_failure_population"],
    )
    assert (best["model"], best["fraction"], best["b10"]) == (
        "limited",
        approx(theirs["p"], rel=1e-4),
        None,
    )
    assert_agrees(best, theirs)


def test_truncated_breakers_and_titan(run):
    assert_agrees(
        run("fit", "trunc_circuit_breaker")[0], BY_R["trunc_circuit_breaker"]["weibull_truncated"]
    )
    new, old = run("fit", "titan_gpu", "--by", "batch")
    assert_agrees(new, BY_R["titan_gpu"]["weibull_new"])
    assert_agrees(old, BY_R["titan_gpu"]["weibull_old"])


def test_aarset_is_a_bathtub_that_one_weibull_fits_poorly(run):
    (single,), (tub,) = run("fit", "aarset"), run("fit", "aarset", "--model", "bathtub")
    assert (single["phase"], single["goodness"]) == ("constant_not_rejected", "poor")
    assert tub["early_shape_upper"] < 1 < tub["wearout_shape_lower"]


def test_mittmans_model_14(cli, shared_data, tmp_path):
    header, *rows = (shared_data / "life/mittman_drives.csv").read_text().splitlines()
    (tmp_path / "14.csv").write_text(
        "\n".join([header, *(row for row in rows if row.endswith(",14"))])
    )
    fits = {f["model"]: f for f in cli("fit", "14.csv", "--model", "all", "--format", "json").json}
    one, tub, defect = fits["weibull"], fits["bathtub"], fits["defect-wearout"]
    assert [f["log_likelihood"] for f in (one, tub, defect)] == approx(
        [-18_775.84, -18_707.77, -18_700.61], abs=0.006
    )
    assert (one["shape"], one["scale"]) == approx((4.175, 25_451), rel=1e-4)
    assert (tub["early_shape"], tub["wearout_shape"], defect["wearout_shape"]) == approx(
        (0.26, 4.84, 4.70), abs=0.005
    )
    assert defect["fraction"] == approx(0.053, abs=5e-4)
    assert defect["wearout_scale"] * (-np.log(0.8)) ** (1 / defect["wearout_shape"]) == approx(
        18_262, abs=1
    )


@pytest.mark.parametrize(
    ("name", "key", "stresses"),
    [
        ("alt_device_a", "weibull_arrhenius", ["temp_c:arrhenius"]),
        ("alt_device_a", "lognormal_arrhenius", ["temp_c:arrhenius"]),
        ("alt_ic_device_interval", "weibull_arrhenius", ["temp_c:arrhenius"]),
        ("alt_ic_device_interval", "lognormal_arrhenius", ["temp_c:arrhenius"]),
        ("alt_glass_capacitor", "weibull_arrhenius_power", ["temp_c:arrhenius", "volts:power"]),
        ("alt_glass_capacitor", "weibull_linear", ["temp_c:linear", "volts:linear"]),
        ("alt_solder_thermal_cycling", "weibull_coffin_manson", ["delta_t_c:power"]),
        (
            "alt_solder_thermal_cycling",
            "weibull_norris_landzberg",
            ["delta_t_c:power", "cycle_freq:power", "tmax_c:arrhenius"],
        ),
    ],
)
def test_accelerated_tests(run, name, key, stresses):
    theirs, model = BY_R[name][key], key.partition("_")[0]
    fit = run("alt", name, "--model", model, *(f"--stress={each}" for each in stresses))
    assert_agrees(fit, theirs)
    slopes = theirs["coef"][1:]
    if key == "weibull_norris_landzberg":
        slopes[-1] *= BOLTZMANN
    assert list(fit["coefficients"].values()) == approx(slopes, rel=1e-4)
