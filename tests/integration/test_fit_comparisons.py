"""The verdicts, comparison tables and figures of `fit` and its kin."""

import csv
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.fit_rows import with_bounds
from pipelines.lifetimes.hazard_rows import near_misses_sentence, with_findings
from pipelines.lifetimes.verdicts import (
    extremes_sentence,
    fit_verdict,
    models_notes,
    models_verdict,
)
from pipelines.report.figures.life import frame_rates
from pipelines.report.figures.series import Trace
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.text.cells import estimate_cells
from pipelines.text.wording import number
from reliability_core.estimate import Band, Estimate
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


def test_groups_whose_failure_rates_cross_are_said_to_differ(cli):
    lots = {"early": lives(1000, 1), "late": lives(1100, 4)}
    write_table(["hours", "lot"], [(age, name) for name, ages in lots.items() for age in ages])
    fit = "fit", "t.csv", "--all-failed"
    shown = on_terminal(80, *fit, "--by", "lot", "--at", 500, "--b-life", 1)
    assert shown.startswith("The groups differ in when they fail")
    header = shown.partition("\n─")[0].splitlines()[-1]
    assert header.split()[:3] == ["group", "b1", "survival_at_500"]
    ratios = cli(*fit, "--covariate", "lot").out
    assert "but not by a steady ratio" in ratios and "failure rates may cross" in ratios


def test_a_small_p_value_that_is_no_finding_is_explained():
    rows = with_findings([{"p_value": 0.034}, {"p_value": 0.9}, {"p_value": None}])
    assert "a finding needs 0.025 or less" in near_misses_sentence(rows)
    assert not near_misses_sentence(with_findings([{"p_value": 0.034}]))


@pytest.mark.parametrize(("upper", "said"), [(95, "c is not shown to beat"), (85, "c beats")])
def test_the_best_group_is_held_against_the_next(upper, said):
    lives = {"a": (10, 5, 15), "b": (70, 60, upper), "c": (100, 90, 110)}
    rows = [FIT | {"group": name} | with_bounds("b10", Estimate(*e)) for name, e in lives.items()]
    assert f"{said} the next, b, at 70" in extremes_sentence(rows, AgeUnit("km"))


def test_a_fit_with_an_open_shape_is_marked_and_not_ranked():
    vague = FIT | {"group": "a"} | with_bounds("defect_shape", Estimate(12.8, 0, np.inf))
    assert estimate_cells("defect_shape", vague) == ("12.8", "(0–∞) ?")
    assert not extremes_sentence([vague, FIT | {"group": "b"}], AgeUnit("km"))


def test_a_share_at_its_limit_is_a_percentage():
    row = with_bounds("fraction", Estimate(0.5, -0.1, 1.2).within(0, 1))
    assert estimate_cells("fraction", row) == ("50.00%", "(0%–100%)")


def test_a_figure_says_that_every_fit_failed_and_why(cli):
    write_table(["hours", "failed", "lot"], [(10, 1, "a"), (20, 1, "b"), (30, 0, "b")])
    shown = cli("fit", "t.csv", "--by", "lot", "--model", "weibull3", "--plot", "fit.svg").out
    assert shown.startswith("There is no three-parameter Weibull fit for any group.")
    texts = texts_in("fit.svg")
    assert "No three-parameter Weibull fit: t.csv, by lot" in texts
    assert "No fit for a" in " ".join(texts)


def test_the_table_of_models_explains_its_repeats_and_its_gaps():
    assert ["mixture" in note for note in models_notes([FIT])] == [True]
    notes = " ".join(models_notes([FIT, FIT | {"phases": "wearout", "goodness": "untested"}]))
    assert "the exponential again" in notes and "only not rejected" in notes


@pytest.mark.parametrize(("widening", "top"), [(np.nan, 10), (2, 20), (np.inf, 40)])
def test_a_failure_rate_stays_in_its_frame_with_any_band_that_is_of_use(widening, top):
    rates = np.ones(50)
    rates[[0, 20]] = 1e6, 10
    ax = Figure().add_subplot()
    frame_rates(ax, [Trace("", np.arange(50.0), Band(rates, rates / 2, rates * widening))])
    assert top < ax.get_ylim()[1] < 1.2 * top


@pytest.mark.parametrize("title", ["Latch test", "Operator,Bo"])
def test_a_header_with_no_known_name_is_told_from_the_title_and_the_data(cli, title):
    header = "Sample,Vendor,Cycles Done,Result"
    Path("t.csv").write_text(f"{title}\n\n{header}\n1,Ash,900,Pass\n2,Ash,400,Fail\n")
    quoted = f"the header ({header.replace(',', ', ')})"
    assert quoted in cli("fit", "t.csv").err
    told = cli("check", "t.csv").err
    assert quoted in told and 'fleetlife fit FILE --time "Cycles Done"' in told
