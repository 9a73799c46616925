"""The views of forecasts, spares and the back-test.

Counts, baselines and scores are exact. The product's own forecasts are held to those of
forecasting.py, with tolerances in standard deviations of the count that is forecast.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from tests.known_answers import forecasting
from tests.known_answers.checking import assert_close, assert_rows, checks, row_of, rows_of
from tests.known_answers.counting import components_in_service, in_service, summary
from tests.known_answers.drift import drift_sd
from tests.known_answers.fleet import (
    AS_OF,
    BACKTEST_DAYS,
    FIRST_DAY,
    LAST_DAY,
    SETTINGS,
    TRUTH,
    cumulative_hazard,
)

HORIZONS, LEAD_TIME_DAYS = SETTINGS["horizons_days"], SETTINGS["lead_time_days"]
SERVICE_LEVEL = SETTINGS["service_level"]
CUTOFFS = pd.date_range("2023-01-31", AS_OF - pd.Timedelta(days=BACKTEST_DAYS), freq="ME")

# The product allows for drift, which the independent forecast leaves out. That hardly moves the
# mean, but it pushes the quantiles outwards: so they may lie further out than in.
MEAN_SDS, INWARD_SDS, OUTWARD_SDS = 0.2, 0.1, 0.5


def assert_quantile(found, count, probability, what, rel=0.0):
    outward = (found - count.quantile(probability)) * np.sign(probability - 0.5)
    # One more, as quantiles are whole numbers.
    slack = 1 + rel * count.mean
    assert -slack - INWARD_SDS * count.sd <= outward <= slack + OUTWARD_SDS * count.sd, (
        f"{what}: {found} against {count.quantile(probability)}, with sd {count.sd:.1f}"
    )


def assert_predictions(pairs, rel=0.0):
    """For pairs of a row and the count that it should describe."""
    for row, count in pairs:
        what = row.iloc[:4].tolist()
        assert_close(row["expected"], count.mean, what, rel, MEAN_SDS * count.sd)
        assert_quantile(row["lower"], count, 0.05, what, rel)
        assert_quantile(row["upper"], count, 0.95, what, rel)
    # Rounding evens out in a sum, which tells a 90% interval from an 80% or a 95% one.
    found = sum(row["upper"] - row["lower"] for row, _ in pairs)
    expected = sum(count.quantile(0.95) - count.quantile(0.05) for _, count in pairs)
    assert 0.99 <= found / expected <= 1.15


@checks("forecasts", "horizon_days units_in_service")
def test_what_each_forecast_is_about(views):
    history_days = (AS_OF - FIRST_DAY).days + 1
    expected = [
        {
            "component": name,
            "horizon_days": days,
            "units_in_service": summary(name)["units_in_service"],
            "standing": "testable" if history_days >= 30 + days else "longer_than_history",
        }
        for name in [*components_in_service(), None]
        for days in HORIZONS
    ]
    assert_rows(views["forecasts"], expected, keys="component horizon_days")


@checks("forecasts", "expected lower upper")
def test_forecasts(views):
    assert_predictions(
        [
            (row_of(views["forecasts"], name, horizon_days=days), forecasting.failures(name, days))
            for name in [*components_in_service(), None]
            for days in HORIZONS
        ]
    )


def test_forecasts_are_near_the_truth_of_the_simulation(views):
    """For the components that heat does not affect. Their fits rest on 200 failures or more."""
    for name in ("SIM-BATHTUB", "SIM-WEAROUT"):
        life, ages = TRUTH[name].hazards.values(), in_service(name).exit_hours
        met = cumulative_hazard(life, ages + 24 * 90) - cumulative_hazard(life, ages)
        row = row_of(views["forecasts"], name, horizon_days=90)
        assert_close(row.expected, np.sum(1 - np.exp(-met)), name, rel=0.15)


@checks("forecast_months", "expected lower upper")
def test_forecast_months(views):
    starts, pairs = range(0, max(HORIZONS), 30), []
    for name in [*components_in_service(), None]:
        rows = rows_of(views["forecast_months"], name)
        dates = [
            {
                "first_date": AS_OF + pd.Timedelta(days=start + 1),
                "last_date": AS_OF + pd.Timedelta(days=start + 30),
            }
            for start in starts
        ]
        assert_rows(rows, dates, keys="first_date")
        for start, (_, row) in zip(starts, rows.sort_values("first_date").iterrows(), strict=True):
            pairs.append((row, forecasting.failures(name, start + 30, start)))
    # The product interpolates each month within longer steps.
    assert_predictions(pairs, rel=0.03)


def assert_stock(rows, days):
    for name in components_in_service():
        stock = row_of(rows, name).spares
        assert_quantile(stock, forecasting.demand(name, days), SERVICE_LEVEL, (name, days))
    assert row_of(rows, None).spares == rows.dropna(subset="component").spares.sum()
    least = sum(
        forecasting.demand(n, days).quantile(SERVICE_LEVEL) for n in components_in_service()
    )
    assert least - 2 <= row_of(rows, None).spares <= 1.05 * least


@checks("forecasts", "spares")
def test_the_spares_that_last_each_horizon(views):
    for days in HORIZONS:
        assert_stock(views["forecasts"][views["forecasts"].horizon_days == days], days)


@checks("spares", "units_in_service lead_time_days service_level expected_demand spares")
def test_spares(views):
    terms = {"lead_time_days": LEAD_TIME_DAYS, "service_level": SERVICE_LEVEL}
    expected = [
        {"component": name, "units_in_service": summary(name)["units_in_service"]} | terms
        for name in [*components_in_service(), None]
    ]
    assert_rows(views["spares"], expected, keys="component")
    assert_stock(views["spares"], LEAD_TIME_DAYS)
    demands = {name: forecasting.demand(name, LEAD_TIME_DAYS) for name in components_in_service()}
    for name, demand in demands.items():
        found = row_of(views["spares"], name).expected_demand
        assert_close(found, demand.mean, name, margin=MEAN_SDS * demand.sd)
    total = sum(demand.mean for demand in demands.values())
    assert_close(row_of(views["spares"], None).expected_demand, total, "the fleet", rel=0.015)


@checks("forecasts", "drift_sd")
def test_a_steady_fleet_shows_little_drift(views):
    """The truth is none. Before any data, the mean would be about 0.25."""
    drift = views["forecasts"].dropna(subset="component").drift_sd
    assert drift.between(0.001, 0.12).all(), drift.tolist()


def test_a_jump_shows_as_drift_and_raises_the_forecast(views, views_after_jump):
    before, after = (
        row_of(each["forecasts"], "SIM-STEADY", horizon_days=30)
        for each in (views, views_after_jump)
    )
    jump = TRUTH["SIM-STEADY"].jump_after_as_of
    # The steady components favour small sizes, by at most a factor of three for each size.
    least, most = (drift_sd("SIM-STEADY", LAST_DAY, odds) for odds in (1 / 3, 1))
    assert 0.9 * least < after.drift_sd < 1.1 * most
    rise = (after.expected / after.units_in_service) / (before.expected / before.units_in_service)
    assert jump / 2 < rise < jump * 1.2


@cache
def past_cases():
    """Each component with 100 units in service at each month's end, and what then happened."""
    cases = []
    for cutoff in CUTOFFS:
        for name in TRUTH:
            if len(in_service(name, cutoff)) >= 100:
                days = forecasting.days_afterwards(name, cutoff, BACKTEST_DAYS)
                key = {"component": name, "cutoff": cutoff, "horizon_days": BACKTEST_DAYS}
                cases.append(key | {"actual": days.failed.sum(), "unit_days": len(days)})
    return cases


def scored(lower, upper, actual):
    miss = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return {"covered": miss == 0, "interval_score": upper - lower + 20 * miss}


@cache
def baseline_cases():
    rows = []
    for case in past_cases():
        past = summary(case["component"], case["cutoff"])
        mean = (past["failures"] + 0.5) / past["unit_days"] * case["unit_days"]
        lower, upper = stats.poisson.ppf([0.05, 0.95], mean)
        rows.append(
            case
            | {"expected": mean, "lower": lower, "upper": upper}
            | scored(lower, upper, case["actual"])
            | {"log_score": -stats.poisson.logpmf(case["actual"], mean)}
        )
    return pd.DataFrame(rows)


@checks("backtests", "horizon_days expected lower upper actual unit_days interval_score log_score")
def test_the_baseline_of_the_back_test(views):
    found = views["backtests"].query("method == 'constant_afr'")
    assert_rows(found, baseline_cases(), keys="component cutoff")


@checks("backtests", "horizon_days actual unit_days interval_score")
def test_the_scores_of_past_forecasts(views):
    found = views["backtests"].query("method == 'fleetlife'")
    assert_rows(found, past_cases(), keys="component cutoff")
    for column, expected in scored(found.lower, found.upper, found.actual).items():
        assert_close(found[column], expected, column)


@checks("backtests", "expected lower upper log_score")
def test_past_forecasts(views):
    """In a short history drift cannot be ruled out, so the product's are further from ours."""
    found = views["backtests"].query("method == 'fleetlife'")
    counts = [
        forecasting.past_forecast(row.component, pd.Timestamp(row.cutoff), BACKTEST_DAYS)
        for row in found.itertuples()
    ]
    means, sds = np.array([(count.mean, count.sd) for count in counts]).T
    assert_close((found.expected - means) / sds, 0, "expected", margin=0.8)
    assert_close(found.expected.sum(), means.sum(), "expected in all", rel=0.04)
    lower, upper = ([count.quantile(each) for count in counts] for each in (0.05, 0.95))
    assert -0.1 < np.mean((lower - found.lower) / sds) < 0.4
    assert -0.1 < np.mean((found.upper - upper) / sds) < 0.6
    scores = [count.log_score(actual) for count, actual in zip(counts, found.actual, strict=True)]
    assert_close(np.median(np.abs(found.log_score - scores)), 0, "log_score", margin=0.2)
    assert_close(found.log_score.mean(), np.mean(scores), "mean log_score", rel=0.05)


@checks("backtest_summary", "horizon_days cases coverage interval_score log_score")
def test_backtest_summary(views):
    ours = views["backtests"].query("method == 'fleetlife'")
    expected = [
        {
            "method": method,
            "horizon_days": BACKTEST_DAYS,
            "cases": len(past_cases()),
            "coverage": cases.covered.mean(),
            "interval_score": cases.interval_score.mean(),
            "log_score": cases.log_score.mean(),
        }
        for method, cases in (("fleetlife", ours), ("constant_afr", baseline_cases()))
    ]
    assert_rows(views["backtest_summary"], expected, keys="method")
