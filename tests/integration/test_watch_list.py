"""The watch list on simulated fleets: any cadence, any counter, no look ahead, and fallbacks."""

import numpy as np
import polars as pl
import pytest

from pipelines.simulation.logs import Simulation
from pipelines.simulation.population import DEMO_MODELS
from tests.fleets import MONTHLY, every, on, save
from tests.sickening import SICK_RISK, SOUND_RISK, Sickening, numbers_of
from tests.stores import Store

FLEET = Sickening.draw(units=1500, days=99)
TODAY = FLEET.days - 1
DAILY = FLEET.daily()


def risks_of(folder, rows, **settings):
    store = Store(folder / "workspace").load(save(rows, folder / "log.parquet"), **settings)
    return store, pl.DataFrame(store.view("unit_risks"))


def assert_agrees_with_forecast(store, risks):
    sums = dict(risks.group_by("component").agg(pl.col("expected_failures").sum()).iter_rows())
    monthly = [row for row in store.view("forecasts") if row["horizon_days"] == 30]
    assert sums == pytest.approx({r["component"]: r["expected"] for r in monthly if r["component"]})


@pytest.fixture(scope="module")
def daily(tmp_path_factory):
    return risks_of(tmp_path_factory.mktemp("watch"), DAILY)


def test_a_model_with_few_failures_learns_from_the_others(daily):
    store, risks = daily
    assert_agrees_with_forecast(store, risks)
    assert store.one("watch_summary", "SIM-RARE")["failures_read"] < 20
    rare = risks.filter(component="SIM-RARE")
    is_sick = FLEET.sick(TODAY)[numbers_of(rare["unit_id"])]
    assert (
        rare.filter(is_sick)["probability"].min() > 5 * rare.filter(~is_sick)["probability"].max()
    )


@pytest.mark.parametrize("is_snapshot", [every(7), MONTHLY], ids=["weekly", "monthly"])
def test_any_cadence_gives_about_the_true_risks(tmp_path, is_snapshot):
    fleet = Sickening.draw(units=3000, days=274, seed=1)
    store, risks = risks_of(tmp_path, fleet.daily().filter(is_snapshot | pl.col("failure")))
    assert_agrees_with_forecast(store, risks)
    is_sick = fleet.sick(273)[numbers_of(risks["unit_id"])]
    assert risks.filter(is_sick)["probability"].mean() == pytest.approx(SICK_RISK, rel=0.2)
    assert risks.filter(~is_sick)["probability"].mean() == pytest.approx(SOUND_RISK, rel=0.2)


def test_a_named_gauge_may_warn_by_falling(tmp_path):
    noise = pl.Series(np.random.default_rng(0).normal(0, 1, DAILY.height))
    rows = DAILY.with_columns(oil_pressure=(60 + noise - pl.col("smart_5_raw")).round(1))
    _, risks = risks_of(tmp_path, rows.drop("smart_5_raw"), counters=["oil_pressure"])
    is_sick = FLEET.sick(TODAY)[numbers_of(risks["unit_id"])]
    assert is_sick[: is_sick.sum()].mean() > 0.95
    assert risks.filter(is_sick)["probability"].mean() == pytest.approx(SICK_RISK, rel=0.25)
    assert (
        risks["reasons"][0].startswith("Oil pressure 5") and "usually 59.9" in risks["reasons"][0]
    )


def test_an_earlier_date_knows_nothing_later(tmp_path):
    store = Store(tmp_path / "whole").load(save(DAILY, tmp_path / "all.parquet"), as_of=on(70))
    then, _ = risks_of(tmp_path, DAILY.filter(pl.col("day") <= 70))
    for view in ("unit_risks", "watch_summary", "watch_pulls"):
        assert store.view(view) == then.view(view)


@pytest.mark.parametrize("by_ticket", [False, True])
def test_a_symptom_on_the_day_of_failure_and_noise_teach_nothing(tmp_path, by_ticket):
    rows = DAILY.with_columns(
        smart_5_raw=pl.col("failure") * 500, smart_197_raw=(pl.col("number") % 7 == 0) * 3
    )
    sources = [save(rows.drop("failure") if by_ticket else rows, tmp_path / "log.parquet")]
    if by_ticket:
        tickets = rows.filter("failure").select(unit="serial_number", started="date")
        sources.append(save(tickets, tmp_path / "tickets.parquet"))
    store = Store(tmp_path / "workspace").load(*sources)
    fleet = store.view("watch_summary")[-1]
    failures = rows.filter("failure", pl.col("day") > 0)
    assert fleet["status"] == "no_signal"
    assert fleet["failures_unwarned"] == failures.filter(smart_197_raw=0).height
    assert {row["basis"] for row in store.view("unit_risks")} == {"age"}


def test_too_few_failures_fall_back_to_age_and_say_so(tmp_path):
    store, risks = risks_of(tmp_path, DAILY.filter(pl.col("number") < 60))
    assert_agrees_with_forecast(store, risks)
    assert risks["reasons"].str.contains("By age alone: too few failures").all()
    assert risks["reasons"].str.starts_with("Reallocated sectors 8").any()
    page = store.report().read_text(encoding="utf-8")
    listed = [unit for unit in risks["unit_id"] if f">{unit} <small>" in page]
    assert sorted(numbers_of(listed)) == np.flatnonzero(FLEET.sick(TODAY)[:60]).tolist()


def test_a_unit_that_was_never_read_goes_by_age(tmp_path):
    is_read = pl.col("number") % 10 != 1
    store, risks = risks_of(tmp_path, DAILY.with_columns(pl.when(is_read).then("smart_5_raw")))
    assert_agrees_with_forecast(store, risks)
    unread = risks.filter(numbers_of(risks["unit_id"]) % 10 == 1)
    assert unread["reasons"].str.starts_with("By age alone: no warning counter").all()
    assert unread["probability"].mean() == pytest.approx(risks["probability"].mean(), rel=0.1)


def test_a_bad_actor_leads_the_repaired_units(store, tmp_path):
    rng = np.random.default_rng(4)
    pumps = [f"P{number}" for number in range(40)]
    fails = rng.random((40, 700)) < np.append(0.05, np.full(39, 0.005))[:, None]
    orders = [(pumps[pump], on(day)) for pump, day in zip(*np.nonzero(fails), strict=True)]
    register = pl.DataFrame({"unit": pumps, "component": "SIM-PUMP", "installed": on(0)})
    store.load(
        save(register, tmp_path / "register.parquet"),
        save(pl.DataFrame(orders, ["unit", "started"], orient="row"), tmp_path / "orders.parquet"),
        recorded_from=on(0),
        recorded_to=on(699),
    )
    risks = pl.DataFrame(store.view("unit_risks"))
    assert_agrees_with_forecast(store, risks)
    first = risks.row(0, named=True)
    assert first["unit_id"] == "P0"
    assert first["expected_failures"] == pytest.approx(30 * 0.05, rel=0.4)
    assert first["probability"] == pytest.approx(1 - np.exp(-first["expected_failures"]))
    assert first["reasons"].startswith(f"Keeps failing: {fails[0].sum()} failures")
    assert "By age and past failures: no warning counter" in first["reasons"]


def test_the_demos_counters_are_found(tmp_path):
    simulation = Simulation(DEMO_MODELS[2:3], days=60, hole=False).with_units(4000)
    days = [rows for _, rows in simulation.daily_frames()]
    store, risks = risks_of(tmp_path, pl.concat(days))
    fleet = store.view("watch_summary")[-1]
    assert fleet["status"] == "ok"
    assert fleet["failures_unwarned"] / fleet["failures_read"] == pytest.approx(0.4, abs=0.1)
    assert risks["reasons"][:20].str.contains(r"(?i)reallocated sectors [\d,]+ \(up").all()


def test_the_terminal_and_the_pages_tell_of_it(daily, cli):
    store, risks = daily
    assert "with any counter above zero held" in cli("backtest", *store.flags).out
    page = store.report().read_text(encoding="utf-8")
    fleet = store.view("watch_summary")[-1]
    assert f"{fleet['failures_unwarned']} of {fleet['failures_read']} past failures" in page
    assert f">{risks['unit_id'][0]} <small>" in page and "How past lists did" in page
