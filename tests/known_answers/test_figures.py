"""The figures plot the right numbers, read back from their SVG by the labels on their axes.

Where a figure is held to a view, another module checks that view against the known answers.
"""

import numpy as np
import pandas as pd
import pytest

from tests.known_answers.checking import assert_close, rows_of
from tests.known_answers.counting import WITH_FLEET, by_month, rates_by, summary
from tests.known_answers.fleet import SETTINGS, TRUTH, days_of
from tests.known_answers.heat import heat_effect
from tests.known_answers.likelihood import FITTED, afr_at, bathtub, crossing, survival, weibull
from tests.known_answers.pages import assert_says
from tests.known_answers.ratings import comparison
from tests.known_answers.svg import Figure


def ordinals(dates):
    return np.array([pd.Timestamp(each).toordinal() for each in dates])


def label_of(name, model):
    """No Weibull can follow a bathtub, and the legend has to say so."""
    is_poor = (name, model) == ("SIM-BATHTUB", "weibull")
    return f"{model.title()} {'(poor fit)' if is_poor else 'fit'}"


def assert_rates(figure, places, rates):
    figure.assert_shows(figure.markers(), places, rates.afr)
    bounds = np.append(rates.afr_lower, rates.afr_upper)
    figure.assert_shows(figure.bar_ends(), np.tile(places, 2), bounds)


def assert_band(figure, places, lower, upper):
    figure.assert_shows(figure.band_edges(), np.tile(places, 2), np.append(lower, upper))


@pytest.mark.parametrize(
    ("name", "kind"),
    [*((name, "age") for name in [*FITTED, None]), *((name, "bathtub") for name in FITTED)],
)
def test_observed_afr_by_age(report_dir, views, name, kind):
    bins = rows_of(views["afr_by_age"], name)
    middles = (bins.age_from_hours + bins.age_to_hours) / 2
    assert_rates(Figure(report_dir, name, kind), middles, bins)


@pytest.mark.parametrize("name", FITTED)
def test_fitted_afr_by_age(report_dir, views, name):
    for kind, fit, model in (("age", weibull, "weibull"), ("bathtub", bathtub, "bathtub")):
        figure = Figure(report_dir, name, kind)
        curve = rows_of(views["life_curves"], name, curve=f"{model}_afr")
        line = figure.series(label_of(name, model))
        figure.assert_shows(line, curve.age_hours, afr_at(fit(name).life, curve.age_hours))
        assert_band(figure, curve.age_hours, curve.lower, curve.upper)


@pytest.mark.parametrize("name", ["SIM-HOT", "SIM-WEAROUT"])
def test_rated_levels(report_dir, name):
    figure, rated = Figure(report_dir, name, "age"), comparison(name)
    assert_close(figure.series("Rating")[:, 1], rated["handbook_afr"], "rating", 1e-4)
    assert_close(figure.series("Arrhenius")[:, 1], rated["arrhenius_afr"], "adjusted", 0.003)


def test_the_phases_of_the_bathtub_are_shaded(report_dir):
    life = bathtub("SIM-BATHTUB").life
    early, useful, wearout = Figure(report_dir, "SIM-BATHTUB", "bathtub").shaded_spans()
    ages = np.geomspace(24, days_of("SIM-BATHTUB").hours.max(), 20_000)
    rates = afr_at(life, ages)
    settled = min(ages[np.argmax(rates <= 2 * rates.min())], crossing(life, 0, 1))
    assert_close([early[1], useful[0]], settled, "useful life", 0.005)
    assert_close([useful[1], wearout[0]], crossing(life, 1, 2), "wear-out", 0.005)


def test_afr_by_quarter(report_dir):
    rates = rates_by(days_of(), quarter=days_of().date.dt.quarter)
    assert_rates(Figure(report_dir, None, "quarters"), 4 * 2023 + rates.quarter, rates)


def test_the_ranking_and_what_its_points_say(report_dir):
    figure = Figure(report_dir, None, "ranking", x=np.log, y="names")
    assert figure.names == sorted(TRUTH, key=lambda name: -summary(name)["afr"])
    rows, overall = pd.DataFrame(map(summary, figure.names)), summary(None)["afr"]
    for drawn, values in (
        (figure.series("Worse"), rows.afr[rows.afr_lower > overall]),
        (figure.series("Better"), rows.afr[rows.afr_upper < overall]),
        (figure.bar_ends(), rows.afr_lower),
        (figure.bar_ends(), rows.afr_upper),
        (figure.tips()[1], rows.afr),
    ):
        positive = values[values > 0]
        figure.assert_shows(drawn, np.log(positive), positive.index)
    assert_close(np.exp(figure.series("All")[:, 0]), overall, "overall", 1e-3)
    for name, tip, row in zip(figure.names, figure.tips()[0], rows.itertuples(), strict=True):
        wording = f"{name}: AFR {{}} ({{}} to {{}}), {{}} failure"
        assert_says(tip, wording, row.afr, row.afr_lower, row.afr_upper, row.failures)


def test_field_against_handbook(report_dir):
    figure = Figure(report_dir, None, "handbook", x=np.log, y="names")
    assert set(figure.names) == {name for name in TRUTH if not comparison(name)["rating_assumed"]}
    rows = pd.DataFrame(map(comparison, figure.names))
    for drawn, values in (
        (figure.series("Field"), rows.field_afr),
        (figure.bar_ends(), rows.field_afr_lower),
        (figure.bar_ends(), rows.field_afr_upper),
        (figure.series("Rating"), rows.handbook_afr),
        (figure.series("Arrhenius-adjusted"), rows.arrhenius_afr),
    ):
        positive = values[values > 0]
        figure.assert_shows(drawn, np.log(positive), positive.index)


def test_activation_energies(report_dir):
    figure = Figure(report_dir, None, "heat", y="names")
    names = [None if name == "Whole fleet" else name for name in figure.names]
    assert set(names) == {name for name in WITH_FLEET if heat_effect(name)["status"] == "ok"}
    rows = pd.DataFrame(map(heat_effect, names))
    figure.assert_shows(figure.markers(), rows.activation_energy_ev, rows.index, within_points=2)
    for bound in (rows.ea_lower, rows.ea_upper):
        figure.assert_shows(figure.bar_ends(), bound, rows.index, within_points=2)
    assumed, rule = SETTINGS["activation_energy_ev"], heat_effect(None)["ten_degree_rule_ev"]
    assert_close(figure.series(f"Assumed {assumed} eV")[:, 0], assumed, "assumed", 1e-3)
    assert_close(figure.series("10 °C doubles")[:, 0], rule, "the rule", 1e-3)


@pytest.mark.parametrize("name", FITTED)
def test_survival(report_dir, views, name):
    figure, fit = Figure(report_dir, name, "survival"), weibull(name)
    steps = rows_of(views["life_curves"], name, curve="kaplan_meier")
    # Matplotlib merges steps that are too small to see.
    seen = steps[steps.value.diff() < -0.002]
    figure.assert_shows(figure.series("Kaplan-Meier"), seen.age_hours, seen.value)
    ages, drawn = figure.series(label_of(name, "weibull")).T
    assert_close(drawn, survival(fit.life, ages.clip(0), fit.youngest), "fit", margin=1e-3)
    for curve in (steps, rows_of(views["life_curves"], name, curve="weibull_survival")):
        assert_band(figure, curve.age_hours, curve.lower, curve.upper)


@pytest.mark.parametrize("name", FITTED)
def test_weibull_probability_plot(report_dir, views, name):
    def height(failed):
        return np.log(-np.log(1 - failed))

    figure = Figure(report_dir, name, "probability", x=np.log, y=height)
    ((shape, scale),) = weibull(name).life
    log_ages, heights = figure.series(f"Weibull, shape {shape:.2f}").T
    assert_close(heights, shape * (log_ages - np.log(scale)), "line", margin=0.005)
    steps = rows_of(views["life_curves"], name, curve="kaplan_meier")
    reached_start = survival(weibull(name).life, weibull(name).youngest)
    drops, middles = steps.value.diff() < 0, reached_start * steps.value.rolling(2).mean()
    figure.assert_shows(
        figure.markers(), np.log(steps.age_hours[drops]), height(1 - middles[drops])
    )


@pytest.mark.parametrize("name", ["SIM-FEW", "SIM-WEAROUT"])
def test_mtbf_updates(report_dir, views, name):
    figure = Figure(report_dir, name, "mtbf", y=np.log)
    for prior, label in (("fleet", "Fleet prior"), ("handbook", "Rating as prior")):
        rows = rows_of(views["mtbf_updates"], name, prior=prior)
        figure.assert_shows(figure.series(label), ordinals(rows.as_of), np.log(rows.mtbf_hours))
        assert_band(figure, ordinals(rows.as_of), np.log(rows.mtbf_lower), np.log(rows.mtbf_upper))
    rating = np.exp(figure.series("Rating")[:, 1])
    assert_close(rating, TRUTH[name].rated_mtbf_hours, "rating", 1e-3)


@pytest.mark.parametrize("name", [None, "SIM-INFANT", "SIM-WEAROUT"])
def test_past_and_forecast_failures(report_dir, views, name):
    figure, past = Figure(report_dir, name, "forecast"), by_month(name)
    middles = ordinals(past.month) + past.month.dt.days_in_month / 2
    figure.assert_shows(figure.series("Failures in the month"), middles[:-1], past.failures[:-1])
    figure.assert_shows(figure.series("Partly observed"), middles[-1:], past.failures[-1:])
    steps = rows_of(views["forecast_months"], name)
    starts = ordinals(steps.first_date)
    figure.assert_shows(figure.series("Forecast for each 30 days"), starts + 15, steps.expected)
    assert_band(figure, starts, steps.lower, steps.upper)


def test_forecast_against_actual(report_dir, views):
    figure = Figure(report_dir, None, "backtest", x=np.sqrt, y=np.sqrt)
    cases = views["backtests"].query("method == 'fleetlife'")
    is_held = cases.actual.between(cases.lower, cases.upper)
    for label, rows in (("In the interval", cases[is_held]), ("Missed", cases[~is_held])):
        drawn = figure.series(f"{label} ({len(rows)})")
        figure.assert_shows(drawn, np.sqrt(rows.expected), np.sqrt(rows.actual))
    for end in (cases.lower, cases.upper):
        figure.assert_shows(figure.bar_ends(), np.sqrt(cases.expected), np.sqrt(end))
