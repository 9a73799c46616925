"""Every finding and alert points the way that the simulation does, and quotes the right numbers.

Forecasts are quoted from the views, which test_forecasts.py checks. The rest is worked out here.
"""

import numpy as np
import pytest
from scipy import stats

from tests.known_answers.checking import row_of
from tests.known_answers.counting import (
    WITH_FLEET,
    components_in_service,
    in_service,
    rate_of,
    summary,
)
from tests.known_answers.fleet import AS_OF, LAST_DAY, SETTINGS, TRUTH, days_of
from tests.known_answers.heat import heat_effect
from tests.known_answers.likelihood import (
    FITTED,
    b10_of,
    bathtub,
    replacement,
    scale_of,
    shape_of,
    wearout_from,
    weibull,
)
from tests.known_answers.pages import Page, assert_says
from tests.known_answers.ratings import comparison, fleet_prior, update

AFR = "afr afr_lower afr_upper"


def pick(row, columns):
    return [row[column] for column in columns.split()]


def in_years(hours):
    return ("years", hours / 8760) if hours >= 8760 / 4 else ("days", hours / 24)


@pytest.fixture(scope="module")
def pages(report_dir):
    return {name: Page(report_dir, name) for name in WITH_FLEET}


@pytest.mark.parametrize("name", [name for name in WITH_FLEET if name != "SIM-RETIRED"])
def test_the_rate(pages, name):
    assert_says(
        pages[name].findings,
        "{} units ran for {} unit-days and had {} failures: an AFR of {} ({} to {}), "
        "or one failure in {} h.",
        *pick(summary(name), f"units unit_days failures {AFR} mtbf_hours"),
    )


def test_a_retired_component_that_never_failed(pages):
    findings = pages["SIM-RETIRED"].findings
    upper = summary("SIM-RETIRED")["afr_upper"]
    assert_says(findings, "with no failure, so the AFR is below {}.", upper)
    assert_says(findings, "No unit is still in service, so there is no forecast.")


def test_the_best_and_the_worst_component(pages):
    ranked = [name for name in TRUTH if summary(name)["failures"] >= 10]
    best, *_, worst = sorted(ranked, key=lambda name: summary(name)["afr"])
    most = max(ranked, key=lambda name: summary(name)["failures"])
    share = summary(most)["failures"] / summary(None)["failures"]
    assert_says(pages[None].findings, f"{most} had {{}} of the failures.", share)
    assert_says(
        pages[None].findings,
        f"the AFR runs from {{}} ({best}) to {{}} ({worst}).",
        summary(best)["afr"],
        summary(worst)["afr"],
    )


def test_which_components_age(pages):
    for sentence in (
        "The failure rate rises with age for SIM-WEAROUT.",
        "It turns up at the oldest ages for SIM-BATHTUB.",
        "Infant mortality, a rate that falls with age, shows in SIM-INFANT.",
        "For 2 components the data cannot say how age matters.",
    ):
        assert sentence in pages[None].findings


@pytest.mark.parametrize(("name", "trend"), [("SIM-WEAROUT", "rises"), ("SIM-INFANT", "falls")])
def test_a_trend_with_age(pages, name, trend):
    findings = pages[name].findings
    assert_says(findings, f"the rate {trend} with age (probability over 99.9%).")
    assert_says(
        findings, "a Weibull: the shape is {} ({} to {}).", *weibull(name).estimate(shape_of)
    )
    assert "poor" not in findings


@pytest.mark.parametrize("name", ["SIM-STEADY", "SIM-HOT"])
def test_no_trend_with_age(pages, name):
    assert "no trend with age shows, so the life model is a constant rate." in pages[name].findings
    assert "weak sign" not in pages[name].findings


def test_a_bathtub_is_told_from_a_weibull(pages):
    findings, onset = pages["SIM-BATHTUB"].findings, wearout_from("SIM-BATHTUB")
    assert_says(findings, "wear-out dominates from {} h ({} years).", onset, onset / 8760)
    assert "falls with age" not in findings and "poor" not in findings


def test_with_few_failures_the_fleet_is_borrowed_from(pages):
    findings, month = pages["SIM-FEW"].findings, AS_OF.replace(day=1)
    assert_says(findings, "The data cannot say how the rate changes with age")
    posterior = update("SIM-FEW", month, fleet_prior("SIM-FEW", month))
    assert_says(
        findings,
        "its MTBF is about {} h ({} h to {} h). The chance that it meets its rating is {}.",
        *pick(posterior, "mtbf_hours mtbf_lower mtbf_upper probability_meets_rating"),
        rel=0.03,
    )


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("SIM-WEAROUT", "worse"),
        ("SIM-HOT", "worse"),
        ("SIM-INFANT", "better"),
        ("SIM-FEW", "consistent with it"),
    ],
)
def test_against_the_rating(pages, name, outcome):
    assert_says(
        pages[name].findings,
        f"At the rate of its rating, {{}}, {{}} failures were expected, "
        f"against {{}} seen: {outcome}.",
        *pick(comparison(name), "handbook_afr expected_failures observed_failures"),
    )


def test_which_components_fail_more_than_rated(pages):
    assert_says(
        pages[None].findings,
        "Failing more often than rated: SIM-WEAROUT ({} times) and SIM-HOT ({} times). No rating "
        "is known for 3 components.",
        comparison("SIM-WEAROUT")["ratio"],
        comparison("SIM-HOT")["ratio"],
    )


@pytest.mark.parametrize(("name", "outcome"), [("SIM-BATHTUB", "worse"), ("SIM-STEADY", "better")])
def test_an_unrated_component_meets_its_peers_and_no_generic_disk(pages, name, outcome):
    days = days_of()
    own, others = summary(name), rate_of(days[days.component != name])
    share = stats.binomtest(own["failures"], own["failures"] + others["failures"])
    lower, upper = (
        each / (1 - each) * others["unit_days"] / own["unit_days"] for each in share.proportion_ci()
    )
    assert_says(
        pages[name].findings,
        "It has no rating. Its AFR is {} times ({} to {}) the {} of its peers, the other "
        f"components in the same periods: {outcome}.",
        *(own["afr"] / others["afr"], lower, upper, others["afr"]),
    )
    (row,) = [text for key, text in pages[None].table("Components").items() if name in key]
    wording = f"{outcome.title()}, {{}}× ({{}}× to {{}}×) | no rating"
    assert_says(row, wording, own["afr"] / others["afr"], lower, upper)
    assert not any(
        "generic" in page.text or "Assumed rating" in page.text for page in pages.values()
    )


def test_the_first_screen(pages, views):
    for name in [*components_in_service(), None]:
        tiles, ahead = pages[name].tiles, row_of(views["forecasts"], name, horizon_days=30)
        totals = summary(name)
        assert_says(tiles["In service"], "{} of {} seen", *pick(totals, "units_in_service units"))
        assert_says(tiles["Failures"], "{} in {} unit-days", *pick(totals, "failures unit_days"))
        assert_says(tiles["AFR"], "{} {} to {}", *pick(totals, AFR))
        expected = pick(ahead, "expected lower upper")
        assert_says(tiles["Failures in the next 30 days"], "{} {} to {} at 90%", *expected)
        spares = row_of(views["spares"], name).spares
        assert_says(tiles["Spares to hold"], "{} for", spares)
        if name:
            stocked = pages[None].table("What to stock")[name]
            assert_says(stocked, "{} ({} to {}) | {}", *expected, spares)


@pytest.mark.parametrize("name", [None, "SIM-HOT", "SIM-INFANT", "SIM-WEAROUT"])
def test_heat(pages, name):
    effect = heat_effect(name)
    if name:
        direction = np.sign(TRUTH[name].true_ev)
    else:
        direction = int(effect["ea_lower"] > 0) - int(effect["ea_upper"] < 0)
    opening = {
        1: "Warmer units failed more",
        0: "No effect of heat shows",
        -1: "Warmer units failed less",
    }[direction]
    assumed, rule = (
        "fits the data" if effect["ea_lower"] <= energy_ev <= effect["ea_upper"] else "is ruled out"
        for energy_ev in (SETTINGS["activation_energy_ev"], effect["ten_degree_rule_ev"])
    )
    assert_says(
        pages[name].findings,
        f"{opening}: the activation energy is {{}} eV ({{}} to {{}}). The assumed {{}} eV "
        f"{assumed}, and the rule that 10 °C doubles the rate {rule}.",
        *pick(effect, "activation_energy_ev ea_lower ea_upper"),
        SETTINGS["activation_energy_ev"],
        margin=0.01,
    )


def test_the_outlook(pages, views):
    for name in [*components_in_service(), None]:
        ahead = row_of(views["forecasts"], name, horizon_days=30)
        assert_says(
            pages[name].findings,
            "Of {} units in service, about {} should fail in the next 30 days "
            "(90% interval {} to {}). Hold {} spares",
            summary(name)["units_in_service"],
            *pick(ahead, "expected lower upper"),
            row_of(views["spares"], name).spares,
        )
        terms = pick(SETTINGS, "lead_time_days service_level")
        assert_says(pages[name].findings, "for a lead time of {} days at {} service.", *terms)
        assert "untested" not in pages[name].findings


def test_replacement_advice(pages):
    for name in ("SIM-BATHTUB", "SIM-WEAROUT"):
        age, cost, run_to_failure = replacement(
            name, *pick(SETTINGS, "planned_cost unplanned_cost")
        )
        advice = "Replace at {} h, to save {} of the cost."
        assert_says(pages[name].findings, advice, age, 1 - cost / run_to_failure)
        assert "provisional" not in pages[name].findings
    for name in ("SIM-HOT", "SIM-INFANT", "SIM-STEADY"):
        assert "Replacing early does not pay: the data show no wear-out." in pages[name].findings


def test_under_a_weibull_only_units_past_their_replacement_age_are_due(pages):
    age, *_ = replacement("SIM-WEAROUT", *pick(SETTINGS, "planned_cost unplanned_cost"))
    ages = in_service("SIM-WEAROUT").exit_hours
    shown = int(pages[None].table("Spares")["SIM-WEAROUT"].split(" | ")[-1].replace(",", ""))
    assert (ages >= 1.01 * age).sum() <= shown <= (ages >= 0.99 * age).sum() < len(ages)


def test_the_back_test(pages, views):
    scores = views["backtest_summary"].set_index("method")
    ours, baseline = scores.loc["fleetlife"], scores.loc["constant_afr"]
    assert ours.coverage > baseline.coverage + 0.05, "a constant rate should miss the ageing"
    assert_says(
        pages[None].findings,
        "In {} past forecasts of 30 days, the 90% interval held {} of the time; "
        "a constant AFR's held {}.",
        ours.cases,
        ours.coverage,
        baseline.coverage,
    )
    table, columns = (
        pages[None].table("Back-test scores"),
        "cases coverage interval_score log_score",
    )
    assert_says(table["fleetlife"], "{} | {} | {} | {}", *pick(ours, columns))
    assert_says(table["Constant AFR (baseline)"], "{} | {} | {} | {}", *pick(baseline, columns))


def test_which_alerts_are_raised_and_which_are_new(views, views_after_jump):
    standing = {
        ("SIM-BATHTUB", "wear_out"),
        ("SIM-BATHTUB", "worse_than_peers"),
        ("SIM-WEAROUT", "wear_out"),
        ("SIM-WEAROUT", "above_rating"),
        ("SIM-HOT", "above_rating"),
    }
    first, second = (
        each["alerts"].set_index(["component", "kind"]).is_new.to_dict()
        for each in (views_after_jump, views)
    )
    assert first == dict.fromkeys(standing | {("SIM-STEADY", "rate_jump")}, True)
    assert second == dict.fromkeys(standing, False)


def test_the_alert_of_a_component_worse_than_its_peers(pages):
    own, days = summary("SIM-BATHTUB"), days_of()
    others = rate_of(days[days.component != "SIM-BATHTUB"])["afr"]
    assert own["afr_lower"] > 2 * others
    assert_says(
        pages[None].alerts,
        "its AFR was {} ({} to {}), {} times the {} of the 6 other components.",
        *pick(own, AFR),
        own["afr"] / others,
        others,
    )


def test_the_alert_of_a_jump(views_after_jump):
    before, after = summary("SIM-STEADY"), summary("SIM-STEADY", LAST_DAY)
    alert = row_of(views_after_jump["alerts"], "SIM-STEADY")
    message = alert.message
    assert alert.norm_afr == pytest.approx(before["afr"], rel=0.06)
    assert_says(message, "{} failed in the last 30 days", after["failures"] - before["failures"])
    expected = before["afr"] * (after["unit_days"] - before["unit_days"]) / 365
    assert_says(message, "the days before expects {}.", expected, rel=0.06)


@pytest.mark.parametrize("page", [None, "SIM-WEAROUT"])
def test_the_alert_of_a_rising_weibull(pages, page):
    assert_says(
        pages[page].alerts,
        "The failure rate rises with age: the Weibull shape is {} ({} to {}). Expect more failures",
        *weibull("SIM-WEAROUT").estimate(shape_of),
    )


def test_the_alert_of_a_bathtub_that_turns_up(pages):
    alerts, onset = pages["SIM-BATHTUB"].alerts, wearout_from("SIM-BATHTUB")
    ages, days = in_service("SIM-BATHTUB").exit_hours, days_of("SIM-BATHTUB")
    assert_says(
        alerts,
        "The failure rate rises with age: {} of {} units in service are past {} h ({} years)",
        (ages >= onset).sum(),
        len(ages),
        onset,
        onset / 8760,
    )
    # The product puts each whole month of a unit on one side.
    sides = rate_of(days[days.hours < onset])["afr"], rate_of(days[days.hours >= onset])["afr"]
    assert_says(alerts, "(AFR {} before that age, {} after)", *sides, rel=0.06)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("SIM-HOT", "check the cooling: heat could explain it"),
        ("SIM-WEAROUT", "take it up with the supplier"),
    ],
)
def test_the_alert_of_a_rating_exceeded(pages, name, advice):
    assert_says(
        pages[name].alerts,
        "The field AFR of {} is {} times the rated {} ({} to {}). "
        f"Plan on the field rate, and {advice}.",
        *pick(comparison(name), "field_afr ratio handbook_afr ratio_lower ratio_upper"),
    )


@pytest.mark.parametrize(
    ("name", "ageing", "verdict"),
    [
        ("SIM-WEAROUT", "Wear-out | Weibull shape {} ({} to {})", "Worse"),
        ("SIM-INFANT", "Infant mortality | Weibull shape {} ({} to {})", "Better"),
        ("SIM-HOT", "No trend shown | Constant rate", "Worse"),
    ],
)
def test_the_table_of_components(pages, views, name, ageing, verdict):
    (row,) = [text for key, text in pages[None].table("Components").items() if name in key]
    counts = pick(summary(name), f"units unit_days failures {AFR}")
    assert_says(row, "{} | {} | {} | {} ({} to {})", *counts)
    shape = weibull(name).estimate(shape_of) if "Weibull" in ageing else ()
    b10 = pick(row_of(views["ageing"], name), "b10_hours b10_lower b10_upper")
    assert_says(row, f"{verdict} | {ageing} |", *shape)
    unit, amount = in_years(b10[0])
    assert_says(row, f"{{}} {unit} {{}} h ({{}} h to {{}} h)", amount, *b10)


@pytest.mark.parametrize("name", FITTED)
def test_the_tables_of_fits(pages, name):
    table, fit = pages[name].table("Weibull"), weibull(name)
    assert_says(table["Shape"], "{} ({} to {})", *fit.estimate(shape_of))
    for label, age in (("Scale", scale_of), ("B10 life", b10_of)):
        value, lower, upper = fit.estimate(age)
        if upper > 50 * lower:
            assert table[label].startswith("too uncertain to give")
        else:
            unit, amount = in_years(value)
            wording = f"{{}} h ({{}} h to {{}} h), or {{}} {unit}"
            assert_says(table[label], wording, value, lower, upper, amount)
    phases = list(TRUTH[name].hazards)
    if "constant" in phases:
        afr = 8760 / scale_of(bathtub(name).life, phases.index("constant"))
        assert_says(pages[name].table("Bathtub")["Constant AFR"], "{}", afr)


def test_the_tables_of_forecasts(pages, views):
    for name in [*components_in_service(), None]:
        for days in SETTINGS["horizons_days"]:
            row = row_of(views["forecasts"], name, horizon_days=days)
            table = pages[name].table("Forecasts")
            (shown,) = [text for key, text in table.items() if key.startswith(f"{days} days")]
            assert_says(shown, "{} | {} to {} | {}", *pick(row, "expected lower upper spares"))
    for name in components_in_service():
        stock = pick(row_of(views["spares"], name), "units_in_service expected_demand spares")
        assert_says(pages[None].table("Spares")[name], "{} | {} | {}", *stock)
