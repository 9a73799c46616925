"""Service records: intervals, repeat failures and the end of the window."""

from datetime import date, timedelta

import numpy as np
import pytest
from sqlalchemy import text

from pipelines.errors import InputError
from pipelines.store.access import reading
from tests.stores import drive, write_log

HEADER = "unit,component,installed,removed,failed,age_hours"
YEAR = {"recorded_from": "2024-01-01", "recorded_to": "2024-12-31"}
PUMP = [
    "P,Pump,2024-01-01,2024-01-10,1,",
    "P,Pump,2024-01-13,2024-02-01,1,",
    "P,Pump,2024-02-01,2024-02-06,0,",
    "P,Pump,2024-12-22,,0,",
]


@pytest.fixture
def load(store, tmp_path):
    def load(*records, header=HEADER, name="records.csv", **settings):
        return store.load(write_log(tmp_path / name, records, header=header), **YEAR | settings)

    return load


def lives(store):
    keys = ("life", "unit_days", "entry_hours", "exit_hours")
    return [tuple(row[key] for key in keys) for row in store.view("unit_lifetimes")]


@pytest.mark.parametrize(
    ("rule", "expected", "failures", "in_service"),
    [
        (None, [(1, 10, 0, 240), (2, 20, 0, 480), (3, 15, 0, 360)], 2, 1),
        ("renewal", [(1, 10, 0, 240), (2, 20, 0, 480), (3, 15, 0, 360)], 2, 1),
        ("minimal", [(1, 10, 0, 240), (2, 20, 240, 720), (3, 15, 720, 1080)], 2, 1),
        ("none", [(1, 10, 0, 240)], 1, 0),
    ],
)
def test_a_unit_that_returns_after_a_failure(load, rule, expected, failures, in_service):
    store = load(*PUMP, repair={"pum*": rule} if rule else None)
    fleet = store.one("fleet_summary")
    assert lives(store) == expected
    assert (fleet["units"], fleet["failures"], fleet["units_in_service"]) == (
        1,
        failures,
        in_service,
    )


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (None, [(1, 5, 1000, 1120)]),
        ("renewal", [(1, 5, 1000, 1120), (2, 14, 0, 336), (3, 9, 0, 216)]),
        ("minimal", [(1, 5, 1000, 1120), (2, 14, 1168, 1504), (3, 9, 1504, 1720)]),
    ],
)
def test_a_daily_log_ends_a_unit_at_its_failure_unless_told(store, tmp_path, rule, expected):
    log = write_log(tmp_path / "a.csv", drive("A", 30, fails=[4, 5, 6, 20]))
    assert lives(store.load(log, repair={"*": rule} if rule else None)) == expected
    store.assert_every_row_is_accounted_for()


@pytest.mark.parametrize("rule", ["renewal", "minimal"])
def test_repaired_units_are_forecast_to_fail_again_and_again(load, rule):
    """A simulated Weibull of shape 2 and scale 150 days, whose next year is simulated too."""
    rng, records, next_year = np.random.default_rng(1), [], 0
    for pump in range(300):
        start = 0
        while start < 731:
            age = start if rule == "minimal" else 0
            end = start + int(150 * np.sqrt((age / 150) ** 2 + rng.exponential()) - age)
            days = [date(2024, 1, 1) + timedelta(each) for each in (start, end)]
            records.append(f"P{pump},Pump,{days[0]},{days[1]},1,")
            next_year += 366 <= end < 731
            start = end + 1
    year = load(*records, repair={"*": rule}).view("forecasts", "Pump")[-1]
    assert year["units_in_service"] < year["lower"] < next_year < year["upper"]
    assert year["expected"] == pytest.approx(next_year, rel=0.1)


def test_a_stated_age_holds_in_every_period(load):
    store = load("A,Fan,2024-01-01,2024-01-10,0,0", "A,Fan,2024-02-01,2024-02-10,1,9000")
    assert lives(store) == [(1, 20, 0, 9240)]


def test_an_older_export_does_not_bring_a_failed_unit_back(load):
    load("A,Fan,2024-01-01,,0,", name="old.csv", recorded_to="2024-06-30")
    store = load("A,Fan,2024-01-01,2024-01-31,1,", name="new.csv")
    assert lives(store) == [(1, 31, 0, 744)]


def test_exports_that_overlap_count_each_day_and_failure_once(load):
    before = load(*PUMP).results()
    assert load(*PUMP, name="copy.csv").results() | {"alerts": 0} == before | {"alerts": 0}


def test_records_and_snapshots_of_one_unit_count_once(load, store, tmp_path):
    store.ingest(write_log(tmp_path / "log.csv", drive("A", 10, hours=456, fails=[9])))
    load("A,M1,2024-01-01,2024-01-31,1,")
    assert lives(store) == [(1, 29, 0, 696)]
    assert store.one("component_summary")["mean_temp_c"] == 30


def test_in_service_is_exact_and_the_window_dates_the_analysis(load):
    removed = [f"R{n},Fan,2023-01-01,2024-12-29,0," for n in range(6)]
    fleet = load(*removed).one("fleet_summary")
    assert (fleet["as_of"], fleet["units_in_service"]) == (date(2024, 12, 31), 0)
    assert load(*removed, "S,Fan,2023-01-01,,0,").one("fleet_summary")["units_in_service"] == 1


def test_a_long_record_is_one_row(load):
    store = load("A,Fan,2020-01-01,,0,", recorded_from="2020-01-01")
    with reading(store.settings()) as connection:
        stored = [
            connection.scalar(text(f"SELECT count(*) FROM {t}")) for t in ("records", "spells")
        ]
    assert stored == [1, 0]
    assert store.one("sources")["unit_days"] == store.one("fleet_summary")["unit_days"] == 1827


def test_the_date_of_an_export_does_not_make_records_snapshots(load, store, tmp_path):
    records = [f"2024-12-31,F{n},Fan,2024-01-01,2024-01-1{n},1," for n in range(3)]
    assert load(*records, header=f"date,{HEADER}").one("fleet_summary")["unit_days"] == 33
    with pytest.raises(InputError, match=r"line 2: .*--recorded-from.*--layout snapshots"):
        store.ingest(tmp_path / "records.csv")
    assert (
        store.load(tmp_path / "records.csv", layout="snapshots").one("fleet_summary")["unit_days"]
        == 3
    )


def test_a_longer_window_leaves_the_earlier_back_tests_standing(load):
    records = [f"F{n},Fan,2023-01-01,2024-{1 + n % 12:02}-11,1," for n in range(24)]
    records += [f"S{n},Fan,2023-01-01,,0," for n in range(150)]
    assert load(*records, recorded_to="2024-10-15").backtest().computed == 8
    store = load(*records)
    assert store.backtest().reused == 8
    march = store.view("backtests")[2]
    assert (march["cutoff"], march["actual"]) == (date(2024, 2, 29), 2)
    assert march["unit_days"] == 168 * 30 + 2 * 11
