"""The verdicts on ageing, the size of each alert, and the back-test of alerts."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
from scipy import optimize

from tests.known_answers import forecasting
from tests.known_answers.checking import assert_close, assert_rows, checks, row_of
from tests.known_answers.counting import in_service, rate_of, summary
from tests.known_answers.fleet import AS_OF, BACKTEST_DAYS, TRUTH, cumulative_hazard, days_of
from tests.known_answers.likelihood import FITTED, b10_of, bathtub, weibull
from tests.known_answers.pages import Page, assert_says, text_of
from tests.promises.web import Dashboard

VERDICTS = {
    "SIM-BATHTUB": ("wear_out", "bathtub"),
    "SIM-FEW": (None, "exponential"),
    "SIM-HOT": ("constant_not_rejected", "exponential"),
    "SIM-INFANT": ("infant_mortality", "weibull"),
    "SIM-RETIRED": (None, None),
    "SIM-STEADY": ("constant_not_rejected", "exponential"),
    "SIM-WEAROUT": ("wear_out", "weibull"),
}


@checks("ageing", "probability_rising probability_falling")
def test_the_verdicts_are_the_simulated_truth(views):
    """tests/unit/test_ageing.py holds a probability that is in doubt to direct integration."""
    expected = [
        {"component": name, "verdict": verdict, "life_model": model}
        for name, (verdict, model) in VERDICTS.items()
    ]
    assert_rows(views["ageing"], expected, keys="component")
    for name in FITTED:
        row = row_of(views["ageing"], name)
        for phase, found in (
            ("wearout", row.probability_rising),
            ("early", row.probability_falling),
        ):
            assert (0.999 < found <= 1) if phase in TRUTH[name].hazards else (0 <= found < 0.5)


def bathtub_b10(life):
    return optimize.brentq(lambda hours: cumulative_hazard(life, hours) + np.log(0.9), 1e-12, 1e6)


@checks("ageing", "b10_hours b10_lower b10_upper")
def test_b10_is_that_of_the_preferred_model(views):
    for name in FITTED:
        model = VERDICTS[name][1]
        if model == "exponential":
            mtbf = [summary(name)[key] for key in ("mtbf_hours", "mtbf_lower", "mtbf_upper")]
            expected = -np.log(0.9) * np.array(mtbf)
        elif model == "weibull":
            expected = weibull(name).estimate(b10_of)
        else:
            expected = bathtub(name).estimate(bathtub_b10)
        found = row_of(views["ageing"], name)[["b10_hours", "b10_lower", "b10_upper"]]
        assert_close(found, expected, name, rel=0.01)


def test_the_modeler_is_filled_with_the_whole_bathtub(known_store):
    dashboard = Dashboard(known_store)
    address = dashboard.get("/modeler?fill=SIM-BATHTUB&mission_hours=9000").headers["location"]
    filled = dict(parse_qsl(urlsplit(address).query))
    life = [
        [float(filled[f"{prefix}shape"]), float(filled[f"{prefix}scale_hours"])]
        for prefix in ("third_", "second_", "")
    ]
    assert_close(life, bathtub("SIM-BATHTUB").life, "hazards", rel=0.01)
    shown = text_of(dashboard.get(address).text)
    assert_says(shown, "reliability, without repair{}", np.exp(-cumulative_hazard(life, 9000)))


def norm_afr(name, kind, until=AS_OF):
    if kind == "above_rating":
        return 8760 / TRUTH[name].rated_mtbf_hours
    if kind == "worse_than_peers":
        days = days_of(None, until)
        return rate_of(days[days.component != name])["afr"]
    assert kind == "wear_out"
    days = days_of(name, until)
    third = pd.qcut(days.hours, 3, labels=False)
    return min(rate_of(days[third == each])["afr"] for each in (0, 1))


@checks("alerts", "norm_afr excess_failures")
def test_excess_failures_are_the_forecast_less_the_norm(views):
    alerts = views["alerts"]
    assert list(alerts.excess_failures) == sorted(alerts.excess_failures, reverse=True)
    for alert in alerts.itertuples():
        # The product takes its thirds from bins of age.
        margin = 0.02 if alert.kind == "wear_out" else 0
        assert_close(alert.norm_afr, norm_afr(alert.component, alert.kind), alert, margin=margin)
        at_norm = len(in_service(alert.component)) * (1 - np.exp(-alert.norm_afr * 90 / 365))
        forecast = row_of(views["forecasts"], alert.component, horizon_days=90).expected
        assert_close(alert.excess_failures, forecast - at_norm, alert)


@checks("backtest_alerts", "horizon_days unit_days actual expected expected_at_norm")
def test_past_alerts_are_scored_on_the_days_that_followed(views):
    cases = views["backtest_alerts"]
    assert set(cases.query("kind == 'wear_out'").component) == {"SIM-BATHTUB", "SIM-WEAROUT"}
    at_norm = []
    for case in cases.itertuples():
        cutoff = pd.Timestamp(case.cutoff)
        days = forecasting.days_afterwards(case.component, cutoff, BACKTEST_DAYS)
        assert (case.horizon_days, case.unit_days) == (BACKTEST_DAYS, len(days))
        assert case.actual == days.failed.sum()
        assert case.came_true == (case.actual > case.expected_at_norm)
        forecast = row_of(
            views["backtests"], case.component, cutoff=case.cutoff, method="fleetlife"
        )
        assert_close(case.expected, forecast.expected, case)
        at_norm.append(norm_afr(case.component, case.kind, cutoff) * len(days) / 365)
    assert_close(cases.expected_at_norm, at_norm, "at the norm", rel=0.1, margin=1.5)


def test_the_pages_quote_the_excess_and_the_record(views, report_dir):
    page = Page(report_dir, None)
    first = views["alerts"].iloc[0]
    norm = {"wear_out": "its younger units'", "above_rating": "the rated"}.get(
        first.kind, "its peers'"
    )
    wording = f"The next 90 days should bring about {{}} failures more than at {norm} AFR of {{}}."
    assert_says(page.alerts, wording, first.excess_failures, first.norm_afr)
    cases = views["backtest_alerts"].query("kind == 'wear_out'")
    totals = [cases[key].sum() for key in ("came_true", "expected_at_norm", "expected", "actual")]
    assert_says(
        page.table("Past alerts")["Wear-out"], "{} | {} | {} | {} | {}", len(cases), *totals
    )
