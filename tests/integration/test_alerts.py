"""Verdicts and alerts through the whole pipeline, on simulated fleets."""

import re
from datetime import date
from urllib.parse import parse_qs, urlsplit

import numpy as np
import polars as pl
import pytest
from pytest import approx

from tests.fleets import Fleet, on, save
from tests.known_answers.pages import Page
from tests.promises.web import Dashboard
from tests.stores import Store, drive, write_log

COSTS = {"planned_cost": 1, "unplanned_cost": 10}


@pytest.fixture(scope="module")
def bad_season(tmp_path_factory):
    """Units of one age that never wear, and fail 2.5 times as often in the last four months."""
    rng = np.random.default_rng(0)
    fails = rng.random((500, 360)) < np.where(np.arange(360) < 240, 3e-4, 7.5e-4)
    units = pl.DataFrame(
        {
            "unit": [f"U{number}" for number in range(500)],
            "first": 0,
            "last": np.where(fails.any(axis=1), fails.argmax(axis=1), 359),
            "failed": fails.any(axis=1),
            "hours": 15_000,
        }
    )
    folder = tmp_path_factory.mktemp("season")
    log = save(Fleet(units, 360).daily(), folder / "simulated.parquet")
    return Store(folder / "workspace").load(log, **COSTS)


def test_a_weak_sign_is_a_finding_and_nothing_is_planned_on_it(bad_season):
    assert bad_season.one("weibull_fits")["phase"] == "wear_out"
    row = bad_season.one("ageing")
    assert (row["verdict"], row["weak_sign"], row["life_model"]) == (
        "constant_not_rejected",
        "rising",
        "exponential",
    )
    assert "wear_out" not in [alert["kind"] for alert in bad_season.view("alerts")]
    assert bad_season.view("replacement_units") == []
    assert "wear-out is not established" in bad_season.one("replacement_policies")["advice"]
    folder = bad_season.report().parent
    assert "weak sign of a rate that rises with age" in Page(folder, "M").findings
    (cells,) = Page(folder, None).table("Components").values()
    assert "No trend shown weak sign | Constant rate" in cells
    assert not any("dominates from" in page.read_text() for page in folder.rglob("*.html"))


def test_filters_the_modeler_and_diagrams_follow_the_verdict(bad_season, cli, tmp_path):
    mtbf_hours = bad_season.one("component_summary")["mtbf_hours"]
    client = Dashboard(bad_season)
    assert client.get("/shown/components.json?show=wear_out").json() == []
    assert len(client.get("/shown/components.json?show=weak_sign").json()) == 1
    filled = parse_qs(urlsplit(client.get("/modeler?fill=M").headers["location"]).query)
    assert [float(filled[key][0]) for key in ("shape", "scale_hours")] == approx([1, mtbf_hours])
    system = tmp_path / "system.yaml"
    system.write_text("mission_hours: 9000\ncomponents: {d: {fleet: M}}\nsystem: d")
    found = cli("system", system, *bad_season.flags, "--format", "json").json
    assert found["reliability"] == approx(np.exp(-9000 / mtbf_hours))


def test_the_alert_does_not_advise_what_the_costs_rule_out(store, tmp_path):
    log = save(Fleet.draw(shape=3, scale=25_000).daily(), tmp_path / "simulated.parquet")
    store.load(log, planned_cost=1, unplanned_cost=1)
    message = store.one("alerts")["message"]
    assert "does not pay at these costs" in message and "weigh replacing" not in message


def test_counts_get_an_alert_against_their_peers_and_no_claim_about_age(store, tmp_path, cli):
    rates = {"A": 20, "B": 25, "C": 15, "BAD": 100}
    periods = [f"{year}Q{quarter}" for year in (2022, 2023) for quarter in (1, 2, 3, 4)]
    rows = [f"{each},{name},920000,{count}" for name, count in rates.items() for each in periods]
    store.load(write_log(tmp_path / "a.csv", rows, header="period,component,unit_days,failures"))
    alert = store.one("alerts")
    assert (alert["component"], alert["kind"]) == ("BAD", "worse_than_peers")
    assert alert["norm_afr"] == approx(20 / 920_000 * 365)
    assert alert["excess_failures"] == approx(80 * 90 / 92, rel=0.05)
    assert not re.search(r"\b(age|old|wear)", alert["message"])
    assert {(row["status"], row["verdict"], row["b10_hours"]) for row in store.view("ageing")} == {
        ("no_ages", None, None)
    }
    assert "7 of 7 past alerts came true, with 700 failures against 140" in (
        cli("backtest", *store.flags).out
    )


def test_an_alert_stays_from_night_to_night_and_needs_no_earlier_run(new_store, tmp_path):
    """Six failures are strong where 1.5 are due, fair where 2 are, and nothing where 3 are."""
    ratings = tmp_path / "ratings.csv"
    ratings.write_text("model_pattern,mtbf_hours\nM1,48000\n")

    def log(days):
        failing = (drive(f"F{n}", 1 + 4 * n, fails=[4 * n]) for n in range(6))
        working = (drive(f"W{n}", days) for n in range(100))
        return write_log(tmp_path / f"{days}.csv", *failing, *working)

    def raised(store, **more):
        alerts = store.analyze(handbook=ratings, **more).alerts
        return [(a["message"], a["excess_failures"]) for a in alerts if a["kind"] == "above_rating"]

    whole, until_then = new_store(), new_store()
    whole.ingest(log(60))
    until_then.ingest(log(40))
    assert raised(whole, as_of=date(2024, 2, 28)) == raised(until_then) != []
    assert raised(whole) == []


def test_past_alerts_are_those_of_an_analysis_then_and_follow_the_ratings(store, tmp_path):
    ratings = tmp_path / "ratings.csv"
    ratings.write_text("model_pattern,mtbf_hours\nM,1e6\n")
    store.ingest(save(Fleet.draw(days=150, shape=3, scale=20_000).daily(), tmp_path / "a.parquet"))
    cutoffs = store.backtest().computed
    assert store.backtest(handbook=ratings).computed == cutoffs
    cutoff = on(117)
    then = store.analyze(as_of=cutoff, handbook=ratings).alerts
    scored = [row for row in store.view("backtest_alerts") if row["cutoff"] == cutoff]
    assert {row["kind"]: row["expected_at_norm"] / row["unit_days"] * 365 for row in scored} == (
        approx({alert["kind"]: alert["norm_afr"] for alert in then})
    )
    assert {"wear_out", "above_rating"} <= {row["kind"] for row in scored}
