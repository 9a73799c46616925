"""Logs that once went wrong, against the right answers that come with them."""

from collections import Counter
from datetime import date

import pytest
from pytest import approx

from tests.stores import Store

HALF_YEAR = {"recorded_from": "2024-01-01", "recorded_to": "2024-06-30"}
WEEKLY = {"columns": {"date": "timestamp", "component": "model_name"}}
WEEKLY_TRUTH = {
    "failures": 42,
    "unit_days": approx(291_558, rel=0.005),
    "afr": approx(0.0526, rel=0.01),
}


@pytest.fixture(scope="module")
def loaded(shared_data, tmp_path_factory):
    """The store of a case, which is made once, with the settings first given for it."""
    stores = {}

    def load(name, **settings):
        if name not in stores:
            log = shared_data.parent / "cases/logs" / name
            stores[name] = Store(tmp_path_factory.mktemp("case")).load(log, **settings)
        return stores[name]

    return load


@pytest.mark.parametrize(
    ("name", "settings", "view", "right"),
    [
        (
            "weekly_small.csv",
            {},
            "fleet_summary",
            {"unit_days": approx(3470, abs=10), "afr": approx(0.105, abs=5e-4)},
        ),
        ("weekly_flag_on_last_row.csv.gz", WEEKLY, "fleet_summary", WEEKLY_TRUTH),
        ("weekly_flag_on_every_row.csv.gz", WEEKLY, "fleet_summary", WEEKLY_TRUTH),
        (
            "stray_date.csv.gz",
            {},
            "fleet_summary",
            {"units_in_service": 561, "as_of": date(2024, 4, 29)},
        ),
        (
            "warmer_after_the_tenth.csv",
            {"as_of": "2024-01-10"},
            "component_summary",
            {"mean_temp_c": 30},
        ),
        ("removed_near_the_end.csv", HALF_YEAR, "fleet_summary", {"units_in_service": 40}),
        (
            "all_left_early.csv",
            HALF_YEAR | {"recorded_to": "2024-12-31"},
            "fleet_summary",
            {"as_of": date(2024, 12, 31), "units_in_service": 0},
        ),
        ("second_period_with_age.csv", HALF_YEAR, "unit_lifetimes", {"exit_hours": 20_240}),
        (
            "records_with_export_date.csv",
            HALF_YEAR,
            "fleet_summary",
            {"unit_days": 73_368, "afr": approx(0.0398, abs=5e-5)},
        ),
        (
            "repaired_pumps.csv",
            {"recorded_from": "2021-01-01", "recorded_to": "2024-01-01"},
            "fleet_summary",
            {"failures": 40, "unit_days": 10_920, "units_in_service": 10},
        ),
    ],
)
def test_the_right_answer(loaded, name, settings, view, right):
    row = loaded(name, **settings).one(view)
    assert {key: row[key] for key in right} == right


def test_a_stray_date_is_named_and_silences_no_alert(loaded):
    summary = loaded("stray_date.csv.gz").analyze()
    assert "wear_out" in [alert["kind"] for alert in summary.alerts]
    assert "unit X1 on 2025-04-29" in summary.cautions[0]


def test_wear_out_shows_in_a_weekly_log(loaded):
    store = loaded("weekly_flag_on_last_row.csv.gz", **WEEKLY)
    assert "wear_out" in [alert["kind"] for alert in store.view("alerts", "WDC WUH721414ALE6L4")]


def test_a_warming_room_is_not_an_effect_of_heat(loaded):
    effect = loaded("blank_hours_at_failure.parquet").one("temperature_effects", "M")
    assert effect["ea_lower"] < 0 < effect["ea_upper"]


def test_titans_records(store, shared_data):
    window = {"recorded_from": "2013-11-01", "recorded_to": "2019-08-01"}
    fleet = store.load(shared_data / "events/titan_records.csv", **window).one("fleet_summary")
    assert (fleet["unit_days"], fleet["failures"]) == (36_849_244, 5089)


def test_the_gpu_servers_faults_are_all_accounted_for(store, shared_data):
    window = {"recorded_from": "2024-03-30", "recorded_to": "2025-03-13"}
    store.load(shared_data / "events/gpu_server*.csv", **window)
    uses = Counter(row["use"] for row in store.view("event_uses"))
    assert uses == {"counted": 582, "event_during_outage": 2}


def test_the_published_quarters_give_their_totals_and_are_forecast_well(store, shared_data):
    fleet = store.load(shared_data / "backblaze/model_quarters_2023_2026.csv").one("fleet_summary")
    assert (fleet["unit_days"], fleet["failures"]) == (325_712_519, 12_959)
    baseline, ours = store.backtest().scores
    assert (ours["cases"], baseline["interval_score"]) == (260, approx(142, abs=0.5))
    assert 0.85 <= ours["coverage"] <= 0.95
    assert ours["interval_score"] <= 0.7 * baseline["interval_score"]
