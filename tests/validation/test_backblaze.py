"""Against Backblaze's Drive Stats, and drive dates derived by zachmayer/backblaze_analysis."""

import csv
import re
import zipfile

import polars as pl
import pytest
from pytest import approx

from tests.stores import Store


@pytest.fixture(scope="module")
def year(shared_data, tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("2013"))
    store.load(shared_data / "backblaze/data_2013.zip").backtest()
    return store


def test_the_totals(year):
    fleet = year.one("fleet_summary")
    assert [fleet[key] for key in ("units", "components", "failures", "unit_days")] == [
        29_072,
        40,
        724,
        5_091_321,
    ]
    year.assert_every_row_is_accounted_for()
    quality = year.quality()
    assert quality["after_failure"] == 180
    assert {"hours_absurd", "hours_jumped", "files_skipped"} <= quality.keys()
    (hole,) = (row for row in year.view("data_quality") if row["reason"] == "log_hole")
    assert hole["example"].startswith("2013-08-20 to 2013-10-14")


def test_every_drives_dates(year, shared_data):
    with (shared_data / "backblaze/drives_2013.csv").open() as file:
        theirs = {
            r["serial_number"]: (
                r["model"],
                r["min_date"],
                r["first_fail"] or r["max_date"],
                r["first_fail"],
            )
            for r in csv.DictReader(file)
        }
    ours = {
        r["unit_id"]: (
            r["component"],
            str(r["first_date"]),
            str(r["last_date"]),
            str(r["failure_date"] or ""),
        )
        for r in year.view("unit_lifetimes")
    }
    assert ours == theirs


@pytest.mark.parametrize(
    ("model", "counts", "shape", "phase"),
    [
        ("ST3000DM001", [4658, 938_347, 254], 2.78, "wear_out"),
        ("ST31500541AS", [2187, 426_693, 123], 0.59, "constant_not_rejected"),
        ("ST31500341AS", [785, 142_602, 91], 0.56, "infant_mortality"),
        ("ST1500DL003", [116, 14_333, 51], 1.23, "constant_not_rejected"),
        ("ST4000DM000", [5525, 419_819, 48], 0.53, "infant_mortality"),
    ],
)
def test_the_five_models(year, model, counts, shape, phase):
    assert [
        year.one("component_summary", model)[key] for key in ("units", "unit_days", "failures")
    ] == counts
    fit = year.one("weibull_fits", model)
    assert (fit["shape"], fit["phase"]) == (approx(shape, abs=0.0201), phase)
    assert sum(row["unit_days"] for row in year.view("afr_by_age", model)) == counts[1]


def test_the_one_rated_model(year):
    row = year.one("handbook_comparison", "ST31500341AS")
    assert (row["handbook_afr"], row["arrhenius_afr"], row["field_afr"]) == approx(
        (0.01168, 0.0036, 0.2329), abs=5e-5
    )
    assert (row["rating_assumed"], row["reference_temp_assumed"]) == (False, True)
    assert [a["component"] for a in year.view("alerts") if a["kind"] == "above_rating"] == [
        "ST31500341AS"
    ]


def test_only_the_drive_that_went_on_to_wear_out_is_said_to(year):
    alerts = [(row["component"], row["kind"]) for row in year.view("alerts")]
    assert [each for each in alerts if each[1] == "wear_out"] == [alerts[0]]
    assert alerts[0][0] == "ST3000DM001"
    assert {row["component"] for row in year.view("replacement_units")} == {"ST3000DM001"}


def test_no_effect_of_heat_shows(year):
    (fleet,) = (row for row in year.view("temperature_effects") if row["component"] is None)
    assert fleet["ea_lower"] < 0 < fleet["ea_upper"] < 0.7


def test_the_forecasts_hold_up(year):
    baseline, ours = year.view("backtest_summary")
    assert ours["coverage"] >= 0.85
    assert ours["interval_score"] <= 0.6 * baseline["interval_score"]


def test_thinned_to_weeks_it_keeps_its_rate_and_its_hole(store, shared_data, tmp_path):
    columns = ["date", "serial_number", "model", "failure", "smart_9_raw"]
    with zipfile.ZipFile(shared_data / "backblaze/data_2013.zip") as archive:
        names = sorted(n for n in archive.namelist() if n.endswith(".csv") and "MACOSX" not in n)
        days = [pl.read_csv(archive.read(n), columns=columns, infer_schema=False) for n in names]
    kept = [day.filter(failure="1") if n % 7 else day for n, day in enumerate(days)]
    pl.concat(kept).write_parquet(tmp_path / "weekly.parquet")
    fleet = store.load(tmp_path / "weekly.parquet").one("fleet_summary")
    assert (fleet["failures"], fleet["afr"]) == (724, approx(0.0519, rel=0.02))
    (hole,) = (row for row in store.view("data_quality") if row["reason"] == "log_hole")
    assert re.match(r"2013-08-(1[6-9]|2[0-4]) to 2013-10-1\d", hole["example"])


def test_the_near_empty_days_of_2017(store, shared_data):
    store.load(shared_data / "backblaze/2017-01-*.csv")
    assert store.one("fleet_summary")["unit_days"] == 46 + 46 + 61
    assert "no_rows" in store.quality()


def test_the_damaged_copy_keeps_its_rows_and_loses_its_capacities(store, shared_data):
    store.load(shared_data / "backblaze/2016-01-01_damaged_copy.csv")
    assert (
        store.one("fleet_summary")["unit_days"] == store.quality()["capacity_implausible"] == 1000
    )


def test_todays_header(store, shared_data, tmp_path):
    names = (shared_data / "backblaze/header_2024.csv").read_text().strip().split(",")
    row = {
        "date": "2024-05-01",
        "serial_number": "S",
        "model": "M",
        "failure": "0",
        "smart_9_raw": "77",
    }
    with zipfile.ZipFile(tmp_path / "q.zip", "w") as archive:
        archive.writestr(
            "2024-05-01.csv", f"{','.join(names)}\n{','.join(row.get(n, '') for n in names)}\n"
        )
    assert store.load(tmp_path / "q.zip").one("unit_lifetimes")["entry_hours"] == 77


def test_the_watch_list_is_sharp_and_calibrated(year):
    record = {row["method"]: row for row in year.view("watch_record")}
    assert record["fleetlife"]["share_caught"] >= 0.35
    assert 0.75 <= record["fleetlife"]["observed_to_predicted"] <= 1.33
    assert record["any_counter"]["share_flagged"] == approx(0.085, abs=0.002)
    assert len(year.view("unit_risks")) == year.one("fleet_summary")["units_in_service"]
