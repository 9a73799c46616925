"""Snapshots at any cadence, against the simulated lives that they were taken of."""

import numpy as np
import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lifelines import WeibullFitter
from pytest import approx

from tests.fleets import MONTHLY, Fleet, every, on, save
from tests.stores import Store, drive, write_log

FLEET = Fleet.draw()
DAY, NUMBER = pl.col("day"), pl.col("number")


def at_random(share, *columns):
    return pl.struct(columns).hash(1) % 1000 < 1000 * share


def days_between_sightings(rows):
    spans = rows.group_by("serial_number").agg(span=DAY.max() - DAY.min() + 1)
    return spans["span"].sum()


@pytest.fixture
def load(tmp_path):
    def load(rows, **settings):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        return Store(folder).load(save(rows, folder / "log.parquet"), **settings)

    return load


ROUNDS = {
    "weekly": (every(7), {"weekly"}),
    "monthly": (MONTHLY, {"monthly"}),
    "every other day": (every(2), {"every 2 days"}),
    "weekdays": (DAY % 7 < 5, {"on weekdays"}),
    "each host on its own weekday": ((DAY + NUMBER) % 7 == 0, {"weekly"}),
    "a missed snapshot or two": (every(7) & ~DAY.is_in([70, 140, 147]), {"weekly"}),
    "irregular surveys": (at_random(0.12, DAY), {"irregular"}),
    "each unit on its own dates": (at_random(0.1, DAY, NUMBER), {"irregular"}),
    "a small weekly site": ((NUMBER % 10 > 0) | every(7), {"daily", "weekly"}),
    "a small daily site": ((NUMBER % 10 == 0) | every(7), {"daily", "weekly"}),
    "daily, then weekly": ((DAY < 200) | every(7), {"daily", "weekly"}),
    "weekly, then daily": ((DAY > 200) | every(7), {"daily", "weekly"}),
    "weekly, then monthly": (
        ((DAY < 150) & every(7)) | ((DAY > 150) & MONTHLY),
        {"weekly", "monthly"},
    ),
}


@pytest.mark.parametrize("name", ROUNDS)
def test_any_round_gives_the_true_rate_and_says_what_was_learnt(load, name):
    is_snapshot, cadences = ROUNDS[name]
    rows = FLEET.inspected(is_snapshot)
    store = load(rows)
    fleet = store.one("fleet_summary")
    assert fleet["failures"] == rows["failure"].sum()
    assert fleet["unit_days"] == approx(days_between_sightings(rows), rel=0.03)
    assert fleet["afr"] == approx(FLEET.afr, rel=0.08)
    learnt = {
        r["cadence"] for r in store.view("cadences") if r["unit_days"] > 0.02 * FLEET.unit_days
    }
    assert learnt == cadences
    assert fleet["units_in_service"] == approx(FLEET.working_on(rows["day"].max()), rel=0.04)
    assert "log_hole" not in store.quality()


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 999), step=st.sampled_from([3, 7, 14, 30]), offset=st.integers(0, 29))
def test_a_thinned_fleet_keeps_its_exposure(load, seed, step, offset):
    fleet = Fleet.draw(size=500, days=250, seed=seed, scale=25_000)
    rows = fleet.thinned(every(step, offset))
    summary = load(rows).one("fleet_summary")
    while_logged = fleet.daily().filter(DAY.is_between(rows["day"].min(), rows["day"].max()))
    assert summary["failures"] == fleet.failures
    assert summary["unit_days"] == approx(while_logged.height, rel=0.015)


@pytest.mark.parametrize("share_lost", [0.03, 0.3])
def test_a_daily_log_that_loses_rows_counts_only_the_days_seen(load, share_lost):
    flaky = (NUMBER < 5) & at_random(0.4, NUMBER, DAY + 1)
    rows = FLEET.daily().remove(at_random(share_lost, DAY, NUMBER) | flaky | DAY.is_between(90, 93))
    assert load(rows).one("fleet_summary")["unit_days"] == rows.height


def test_a_real_hole_in_a_weekly_log_is_not_exposure(load):
    rows = FLEET.inspected(every(7)).remove(DAY.is_between(141, 209))
    store = load(rows)
    both_sides = (rows.filter(DAY < 141), rows.filter(DAY > 209))
    assert store.one("fleet_summary")["unit_days"] == approx(
        sum(map(days_between_sightings, both_sides)), rel=0.005
    )
    (hole,) = (row for row in store.view("data_quality") if row["reason"] == "log_hole")
    assert hole["example"].startswith(f"{on(141)} to {on(209)}")


def test_a_missed_snapshot_is_a_hole_if_its_failures_are_missing_too(load):
    fleet = Fleet.draw(size=2000, scale=20_000)
    rows = fleet.thinned(MONTHLY).remove(DAY.is_between(136, 196))
    truth = fleet.daily().remove(DAY.is_between(136, 196))
    assert load(rows).one("fleet_summary")["unit_days"] == approx(truth.height, rel=0.03)


def test_a_failure_between_two_sightings_is_fitted_as_an_interval(load):
    fleet = Fleet.draw(size=1200, shape=0.6, scale=15_000, oldest=0)
    rows = fleet.inspected(MONTHLY).sort("day")
    store = load(rows)
    age = pl.col("power_on_hours") + 24.0
    units = rows.group_by("serial_number").agg(
        entry=age.first(), lower=age.filter(~pl.col("failure")).last(),
        upper=age.filter("failure").first(),
    ).drop_nulls("lower")  # fmt: skip
    units = units.filter((pl.col("lower") > pl.col("entry")) | pl.col("upper").is_not_null())
    theirs = WeibullFitter().fit_interval_censoring(
        units["lower"].to_numpy(), units["upper"].fill_null(np.inf).to_numpy(),
        entry=units["entry"].to_numpy() - 1e-6,
    )  # fmt: skip
    fit = store.one("weibull_fits")
    assert (fit["shape"], fit["scale_hours"]) == approx((theirs.rho_, theirs.lambda_), rel=0.01)
    assert fit["shape_lower"] < 0.6 < fit["shape_upper"]
    assert fit["goodness"] == "adequate"
    late = next(row for row in store.view("unit_lifetimes") if row["last_seen_working"])
    assert late["failure_date"].day == late["last_seen_working"].day == 3


def test_failures_found_monthly_make_no_burst_and_are_forecast_at_their_rate(load):
    fleet = Fleet.draw(size=4000, scale=30_000)
    store = load(fleet.inspected(MONTHLY))
    months = store.view("failures_by_month", "M")
    assert (
        sum(row["afr_lower"] < 8760 / 30_000 < row["afr_upper"] for row in months)
        >= len(months) - 2
    )
    assert store.view("alerts") == []
    ahead = store.view("forecasts", "M")[0]
    assert ahead["expected"] == approx(ahead["units_in_service"] * 720 / 30_000, rel=0.12)
    scores = {row["method"]: row for row in store.backtest().scores}
    assert scores["fleetlife"]["cases"] >= 10 and scores["fleetlife"]["coverage"] >= 0.7
    case = store.view("backtests")[5]
    working = fleet.working_on((case["cutoff"].replace(day=3) - on(0)).days)
    assert case["unit_days"] == approx(30 * working, rel=0.03)


def test_in_service_follows_the_round(store, tmp_path):
    monday, thursday = range(0, 71, 7), range(3, 74, 7)
    log = write_log(
        tmp_path / "log.csv",
        *(drive(f"M{n}", monday) for n in range(2)),
        *(drive(f"T{n}", thursday) for n in range(40)),
        drive("GONE", thursday[:-1]),
    )
    assert store.load(log).one("fleet_summary")["units_in_service"] == 42


def test_the_user_can_say_the_cadence(store, tmp_path, cli):
    log = write_log(tmp_path / "log.csv", drive("A", [0, 7, 14, 21, 70]))
    assert store.load(log).one("fleet_summary")["unit_days"] == 23
    assert "snapshots are taken weekly" in cli("analyze", *store.flags).out
    assert store.analyze(cadence_days=1).fleet["unit_days"] == 5
    assert cli("ingest", log, "--cadence-days", 20, *store.flags).code == 0
    assert store.analyze().fleet["unit_days"] == 71
    assert store.one("cadences")["is_given"]


def test_a_flag_joined_on_by_serial_is_a_failure_at_the_last_sighting(load):
    rows = FLEET.inspected(every(7) & (DAY != 140)).filter(~(pl.col("failure") & (DAY == 399)))
    joined = load(rows.with_columns(pl.col("failure").max().over("serial_number")))
    assert joined.one("fleet_summary") == load(rows).one("fleet_summary")
    assert any("every row" in caution for caution in joined.analyze().cautions)
    # A unit that is still being sighted has not failed yet, whatever its flag foretells.
    then = joined.analyze(as_of=on(203)).fleet
    assert then["failures"] == rows.filter(DAY < 203)["failure"].sum()
