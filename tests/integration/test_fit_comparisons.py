"""The verdicts, comparison tables and figures of `fit` and its kin."""

import csv
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.verdicts import fit_verdict, models_verdict
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.text.wording import number
from tests.terminals import as_prose, on_terminal, table_rows, widest_line

pytestmark = pytest.mark.usefixtures("cli")
QUANTILES = (np.arange(20) + 0.5) / 20


def lives(scale, shape=2):
    return scale * (-np.log1p(-QUANTILES)) ** (1 / shape)


def write_table(header, rows):
    with Path("t.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def texts_in(svg):
    """Parsing also shows that the file is well formed."""
    return [node.text for node in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_groups_get_a_verdict_one_table_and_one_figure(cli):
    scales = {"$x^$": 9000, "[red]\x1b[2J": 1000, "=1+1": 3000}
    rows = [(age, 1, name) for name, scale in scales.items() for age in lives(scale)]
    write_table(["Cycles to failure", "failed", "$lot_$"], [*rows, (50, 0, "new")])
    fit = "fit", "t.csv", "--by", "$lot_$"
    shown = on_terminal(80, *fit, "--plot", "fit.svg")

    shape, _, scale = stats.weibull_min.fit(lives(9000), floc=0)
    b10 = number(float(stats.weibull_min.ppf(0.1, shape, 0, scale)))
    assert shown.startswith("The groups differ") and widest_line(shown) <= 80
    assert f"longest for $x^$, at {b10} cycles." in as_prose(shown)
    assert [row.split()[0] for row in table_rows(shown)] == [r"[red]\x1b[2J", "=1+1", "$x^$", "new"]
    assert "new: 0 failures" in shown and "\x1b" not in shown

    texts = texts_in("fit.svg")
    assert texts.count("Probability plot") == 1
    assert {"Weibull fit: t.csv, by $lot_$", "$x^$", "Age (cycles)", b10, number(shape)} <= set(
        texts
    )
    assert {"Failures", "Suspensions", "20"} <= set(texts)
    # A pipe has each fit in full as well.
    assert len(re.findall("^log_likelihood ", cli(*fit).out, re.M)) == 3
    assert "\n'=1+1," in cli(*fit, "--format", "csv").out


def test_all_models_get_a_verdict_and_one_table_in_which_a_poor_fit_is_marked():
    ages = np.arange(1, 7) * 100
    counts = np.diff(stats.weibull_min.cdf([0, *ages], 4, 0, 500)) * 400
    rows = [(age - 100, age, round(count)) for age, count in zip(ages, counts, strict=True)]
    write_table(["lower", "upper (km)", "count"], [*rows, (600, None, 50)])
    shown = on_terminal(100, "fit", "t.csv", "--model", "all", "--plot", "fit.svg")
    assert shown.startswith("The Weibull model fits these") and widest_line(shown) <= 100
    lines = {line.split()[0]: line for line in table_rows(shown)}
    assert next(iter(lines)) == "weibull"
    assert "!" in lines["exponential"] and "!" not in lines["weibull"]
    # 500 × (-ln 0.9)^(1/4) is 284.9.
    assert re.search(r"is 28[456] km", as_prose(shown))
    assert {"Life models compared: t.csv", "Lognormal", "Age (km)"} <= set(texts_in("fit.svg"))


FIT = {
    "model": "weibull", "status": "ok", "reason": None, "failures": 9.0, "survivors": 1,
    "b10": 900.0, "b10_lower": 500.0, "b10_upper": 2000.0, "phase": "wear_out", "aic": 10.0,
    "goodness": "adequate", "confidence": 0.9, "bounds": "two-sided",
}  # fmt: skip


@pytest.mark.parametrize(
    ("change", "said", "unsaid"),
    [
        ({}, "is 900 km (90% bounds 500 to 2,000).", "poorly"),
        ({"bounds": "one-sided"}, "(at least 500 km, at 90% confidence)", "2,000"),
        ({"goodness": "poor"}, "9 failures and 1 suspension poorly", "wear-out"),
        ({"b10_lower": 0.5}, "too uncertain to quote (90% bounds 0.500 to 2,000 km)", "900"),
        ({"b10_extrapolated": True}, "outside the ages observed", "poorly"),
    ],
)
def test_a_verdict_quotes_only_what_can_be_leant_on(change, said, unsaid):
    verdict = fit_verdict(FIT | change, AgeUnit("km"))
    assert said in verdict and unsaid not in verdict


def test_a_close_rival_is_named_but_not_the_same_model_under_another_name():
    others = [
        ("bathtub", 10.0, {"phases": "wearout"}),
        ("lognormal", 11.0, {}),
        ("limited", 12.0, {}),
    ]
    rows = [FIT, *(FIT | {"model": model, "aic": aic} | more for model, aic, more in others)]
    assert "cannot tell it from lognormal, whose" in models_verdict(rows, AgeUnit("km"))
    assert "900" not in models_verdict([FIT | {"goodness": "poor"}], AgeUnit("km"))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Cycles to failure", "cycles"),
        ("Mileage (km)", "km"),
        ("months_in_service", "months"),
        ("Time (h)", "hours"),
        ("mileage", None),
        ("time", None),
        ("Cycles (x1000)", None),
        ("Time (1000 h)", None),
        ("Million cycles", None),
    ],
)
def test_a_unit_is_named_only_where_the_header_makes_it_plain(header, unit):
    found = AgeUnit.of(header)
    assert found.name == unit and (unit or header) in found.label


def test_modes_are_compared_and_put_together(cli):
    rows = [
        *((age, "seal") for age in lives(900, 4)),
        *((age, "<b>$\\q$") for age in lives(900)[:5]),
    ]
    write_table(["hours", "mode"], rows)
    shown = cli("fit", "t.csv", "--mode", "mode", "--plot", "fit.svg").out
    assert shown.startswith("The commonest mode is seal, with 20 of the 25 failures. Wear-out is")
    assert table_rows(shown)[-1].startswith("(all modes)")
    assert {"<b>$\\q$", "All modes"} <= set(texts_in("fit.svg"))


def test_with_no_failures_the_figure_says_so(cli):
    write_table(["hours", "failed"], [(100, 0)])
    assert cli("fit", "t.csv", "--plot", "fit.svg").out.startswith("There is no Weibull fit")
    assert "No failures, so there is nothing to plot." in texts_in("fit.svg")


@pytest.mark.parametrize(
    ("command", "key", "labels"),
    [
        ("warranty warranty.csv --horizon 2", "expected", {"Age (months)", "Returns to expect"}),
        ("recurrence repairs.csv", "present_mtbf", {"Age (hours)", "Mean cumulative cost"}),
    ],
)
def test_other_fits_open_with_their_result_and_put_it_on_the_figure(cli, command, key, labels):
    name, file, *options = command.split()
    arguments = name, SAMPLES_DIR / file, *options
    figure = number(cli(*arguments, "--format", "json").json[key])
    shown = on_terminal(80, *arguments, "--plot", "fit.svg")
    assert figure in shown.splitlines()[0] and widest_line(shown) <= 80
    texts = texts_in("fit.svg")
    assert labels <= set(texts) and figure in " ".join(texts)
