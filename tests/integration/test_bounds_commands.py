"""Levels of confidence, chi-square bounds, the further models and test plans, as commands."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipelines.settings.resources import SAMPLES_DIR

JSON = ("--format", "json")
FANS = SAMPLES_DIR / "lifetimes.csv"
ALT = "alt", SAMPLES_DIR / "accelerated_test.csv", "--stress", "temp_c:arrhenius"


def table(text):
    Path("t.csv").write_text(text)
    return "t.csv"


def test_one_sided_bounds_are_the_ends_of_a_narrower_interval(cli):
    (one,) = cli("fit", FANS, "--confidence", 0.9, "--one-sided", "--at", 2e4, *JSON).json
    (two,) = cli("fit", FANS, "--confidence", 0.8, "--at", 2e4, *JSON).json
    (usual,) = cli("fit", FANS, *JSON).json
    assert one == two | {"confidence": 0.9, "bounds": "one-sided"}
    assert (usual["confidence"], usual["bounds"]) == (0.95, "two-sided")
    assert usual["b10_lower"] < one["b10_lower"]


def test_an_exponential_has_chi_square_bounds(cli):
    fit = "fit", table("time,failed,entry\n100,1,0\n400,1,100\n400,0,0\n"), "--model", "exponential"
    (timed,), (counted,) = cli(*fit, *JSON).json, cli(*fit, "--ended-by", "failure", *JSON).json
    assert timed["chi_square_mtbf_lower"] == approx(1600 / stats.chi2.ppf(0.975, 6))
    assert counted["chi_square_mtbf_lower"] == approx(1600 / stats.chi2.ppf(0.975, 4))
    assert timed["chi_square_mtbf_upper"] == approx(1600 / stats.chi2.ppf(0.025, 4))
    totals = cli("mtbf", "--failures", 2, "--exposure-hours", 800, *JSON).json
    assert totals["mtbf_lower"] == timed["chi_square_mtbf_lower"]


def test_no_failures_still_bound_life(cli):
    survivors = "fit", table("time,failed,count\n500,0,10\n"), "--confidence", 0.9, "--at", 500
    (fit,) = cli(*survivors, "--model", "exponential", *JSON).json
    (weibayes,) = cli(*survivors, "--model", "weibayes", "--shape", 1, *JSON).json
    assert (fit["status"], fit["mttf"]) == ("too_few_failures", None)
    assert fit["chi_square_mtbf_lower_one_sided"] == approx(5000 / np.log(10))
    for each in (fit, weibayes):
        assert (each["confidence"], each["bounds"]) == (0.9, "one-sided")
        assert each["survival_at_500_lower_one_sided"] == approx(0.1**0.1)


@pytest.mark.parametrize(
    ("option", "key"),
    [
        ("--model=weibull3", "threshold"),
        ("--model=mixture", "fraction"),
        ("--method=rry", "r_squared"),
    ],
)
def test_the_further_fits_print_and_plot(cli, option, key):
    ages = stats.weibull_min(2, 100, 50).ppf((np.arange(40) + 0.5) / 40)
    ages = np.append(ages, 4 * ages) if key == "fraction" else ages
    file = table("time,failed\n" + "".join(f"{age},1\n" for age in ages))
    (fit,) = cli("fit", file, option, "--plot", "fit.svg", *JSON).json
    assert fit[key] == approx({"threshold": 100, "fraction": 0.5, "r_squared": 0.93}[key], rel=0.06)
    assert Path("fit.svg").stat().st_size > 10_000


def test_life_in_use_follows_the_exponential_and_arrhenius(cli):
    asked = "--use", "temp_c=55", "--at", 1000, "--b-life", 1, "--confidence", 0.9
    fit = cli(*ALT, "--model", "exponential", *asked, *JSON).json
    use = fit["use"]
    for side in ("", "_lower", "_upper"):
        mean = use[f"mean_life{side}"]
        assert use[f"b1{side}"] == approx(-np.log(0.99) * mean, rel=1e-4)
        assert -np.log(use[f"survival_at_1000{side}"]) == approx(1000 / mean, rel=1e-4)
        assert fit["acceleration"]
        for level, factors in fit["acceleration"].items():
            kelvin = float(level.removeprefix("temp_c=")) + 273.15
            exponent = (
                fit[f"coefficients{side}"]["temp_c"] / 8.617333e-5 * (1 / 328.15 - 1 / kelvin)
            )
            assert factors[f"factor{side}"] == approx(np.exp(exponent), rel=1e-4)
    assert fit["confidence"] == 0.9


def test_factors_are_labelled_in_the_tables_own_unit(cli):
    file = table("time,failed,temp (K)\n90,1,350\n200,1,350\n9,1,400\n25,1,400\n")
    fit = cli("alt", file, "--stress", "temp (K):arrhenius", "--use", "temp (K)=350", *JSON).json
    assert fit["acceleration"]["temp (K)=350"]["factor"] == 1


def test_demonstration_plans(cli):
    def plan(line):
        return cli("accelerate", *line.split(), *JSON).json

    assert plan("sample-size --reliability 0.9 --failures 1")["units"] == 38
    hours = plan("test-time --reliability 0.9 --units 5 --service-hours 100 --factor 4")
    assert 0.9 ** (5 * hours["test_hours"] * 4 / 100) == approx(0.1)
    needed = 1000 * stats.chi2.ppf(0.9, 6) / 2
    mtbf = "mtbf-test --mtbf-hours 1000 --failures 2"
    assert plan(f"{mtbf} --units 4 --factor 2")["test_hours"] == approx(needed / 8)
    assert plan(f"{mtbf} --test-hours 100")["units"] == np.ceil(needed / 100)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("fit", FANS, "--confidence", 90), "fraction between 0 and 1"),
        (("fit", FANS, "--method", "rrx"), "lifetimes.csv: ranks need every unit"),
        (("fit", FANS, "--method", "rrx", "--one-sided"), "gives no bounds"),
        (("fit", FANS, "--ended-by", "failure"), "--model exponential"),
        ((*ALT, "--at", 5), "need --use"),
        (("mtbf", "--failures", 0, "--exposure-hours", 9, "--ended-by", "failure"), "no failures"),
        (("accelerate", "test-time", "--reliability", 0.9, "--units", 2, "--failures", 2), "more"),
        (("accelerate", "sample-size", "--reliability", 0.9, "--failures", -1), "whole number"),
    ],
)
def test_requests_that_make_no_sense_are_refused(cli, arguments, cause):
    outcome = cli(*arguments)
    assert outcome.code == 2 and cause in outcome.err
