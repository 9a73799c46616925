"""What real logs do: each has a defined result and a line in data_quality."""

from datetime import date
from pathlib import Path

import pytest

from pipelines.errors import InputError
from tests.stores import HEADER, Store, drive, write_log


@pytest.fixture
def load(store, tmp_path):
    def load(*drives, header=HEADER, name="log.csv", **settings):
        store.load(write_log(tmp_path / name, *drives, header=header), **settings)
        store.assert_every_row_is_accounted_for()
        return store

    return load


# The days seen, the hour readings, the ages at entry and at exit, and the reason that is given.
COUNTERS = {
    "wraps": (4, [78_150, 78_174, 10, 34], 78_150, 78_246, "hours_wrapped"),
    "wraps in Feb": (range(10, 14), [78_140, 78_164, 0, 24], 78_140, 78_236, "hours_wrapped"),
    "falls": (4, [9000, 9024, 7980, 8004], 9000, 9096, "hours_jumped"),
    "spikes": (4, [9000, 9024, 50_000, 9072], 9000, 9096, "hours_jumped"),
    "starts at 0": (4, [0, 9024, 9048, 9072], 9000, 9096, "hours_jumped"),
    "mostly empty": (4, ["", "", 9048, ""], 9000, 9096, "hours_empty"),
    "absurd": (4, [260_425, -1, 9048, 9072], 9000, 9096, "hours_absurd"),
    "garbled": (4, [9000, "oops", 9048, 9072], 9000, 9096, "value_unreadable"),
    "stuck": (8, [9000] * 8, 9000, 9192, "hours_slow"),
    "runs while away": ([0, 1, 50, 51], [9000, 9024, 10_200, 10_224], 9000, 10_248, "unit_gap"),
    "rests while away": ([0, 1, 50, 51], [9000, 9024, 9048, 9072], 9000, 9096, "unit_gap"),
}  # fmt: skip
USELESS_HOURS = {
    "all empty": [""] * 9,
    "all absurd": [260_425] * 9,
    "all 0": [0] * 9,
    "in minutes": [1440 * day for day in range(9)],
}


@pytest.fixture(scope="module")
def odd_counters(tmp_path_factory):
    """Each case is a component, in a file of the same name."""
    logs = tmp_path_factory.mktemp("odd-counters")
    for name, (days, hours, *_) in COUNTERS.items():
        write_log(logs / f"{name}.csv", drive(name, days, hours, model=name))
    for name, hours in USELESS_HOURS.items():
        odd = drive(f"{name} B", 9, hours, model=name, fails=[8])
        write_log(logs / f"{name}.csv", drive(f"{name} A", 9, model=name), odd)
    # Without it, the last days of the drives that come back would be stray dates.
    write_log(logs / "sound.csv", drive("sound", 52))
    store = Store(tmp_path_factory.mktemp("store")).load(logs)
    store.assert_every_row_is_accounted_for()
    return store


def rows_under(reason, store, name):
    return sum(
        row["row_count"]
        for row in store.view("data_quality")
        if row["reason"] == reason and Path(row["source"]).stem == name
    )


@pytest.mark.parametrize("name", COUNTERS)
def test_counters(odd_counters, name):
    _, hours, entry, exit_, reason = COUNTERS[name]
    unit = odd_counters.one("unit_lifetimes", name)
    assert (unit["entry_hours"], unit["exit_hours"]) == (entry, exit_)
    assert unit["unit_days"] == len(hours)
    assert rows_under(reason, odd_counters, name) > 0


@pytest.mark.parametrize("name", USELESS_HOURS)
def test_a_unit_of_unknown_age_counts_in_rates_but_is_not_taken_for_new(odd_counters, name):
    assert odd_counters.one("component_summary", name)["failures"] == 1
    assert rows_under("age_unknown", odd_counters, name) == 9
    by_age = odd_counters.view("afr_by_age", name)
    assert [(row["unit_days"], row["failures"]) for row in by_age] == [(9, 0)]


def test_with_no_hours_age_counts_from_first_sight_and_everything_says_so(load, cli):
    store = load(
        [f"M,0,A,2024-01-0{day}" for day in (1, 2, 3)], header="model,failure,serial_number,date"
    )
    assert (store.one("unit_lifetimes")["exit_hours"], store.quality()["age_from_first_sight"]) == (
        72,
        3,
    )
    assert "column_absent" in store.quality()
    for view in ("component_summary", "weibull_fits", "bathtub_fits", "afr_by_age"):
        assert {row["age_basis"] for row in store.view(view)} == {"first_sight"}
    assert "first sight" in cli("analyze", *store.flags).out
    assert all("first sight" in page.read_text() for page in store.report().parent.rglob("*.html"))


def test_a_drive_that_returns_ends_at_its_first_failure(load):
    store = load(drive("A", 30, fails=[4, 20]))
    assert (
        store.one("unit_lifetimes")["last_date"]
        == store.one("unit_lifetimes")["failure_date"]
        == date(2024, 1, 24)
    )
    assert store.quality() == {"after_failure": 25, "failed_again": 1}


def test_a_hole_is_not_exposure(load):
    store = load(drive("A", 30), *(drive(name, [*range(10), *range(20, 30)]) for name in "BC"))
    assert (store.one("fleet_summary")["unit_days"], store.quality()["log_hole"]) == (70, 20)


@pytest.mark.parametrize(("absent", "in_service"), [(150, 200), (5, 195)])
def test_a_partial_last_day_does_not_retire_its_absent_units(load, absent, in_service):
    store = load(*(drive(f"U{n}", 18 if n < absent else 20) for n in range(200)))
    assert store.one("fleet_summary")["units_in_service"] == in_service


def test_a_log_that_ends_thin_says_so(load):
    assert "log_ends_thin" in load(drive("A", 30), *(drive(name, 10) for name in "BC")).quality()


def test_the_dates_and_line_ends_of_2018(store, tmp_path):
    (tmp_path / "2018-02-25.csv").write_bytes(
        f"{HEADER}\r2/25/18,A,M,4.00079E+12,0,5,30\r".encode()
    )
    (tmp_path / "2018-01-01.csv").write_bytes(f"{HEADER}\r2018/1/1,B,M,4.00079E+12,0,5,30".encode())
    store.load(tmp_path / "2018-*")
    assert [str(row["first_date"]) for row in store.view("unit_lifetimes")] == [
        "2018-02-25",
        "2018-01-01",
    ]
    assert store.one("component_summary")["capacity_bytes"] == 4_000_790_000_000
    assert sum(row["reason"] == "file_format" for row in store.view("data_quality")) == 4


def test_a_row_dated_before_its_file_keeps_its_own_date(load):
    store = load(drive("A", [2]), drive("B", [2]), drive("C", [0]), name="2024-01-22.csv")
    assert (store.one("fleet_summary")["first_date"], store.quality()) == (
        date(2024, 1, 20),
        {"date_differs_from_file": 1},
    )


def test_headers_alone_and_inserted_columns(store, tmp_path):
    write_log(tmp_path / "in/a.csv", drive("A", 1))
    write_log(tmp_path / "in/b.csv")
    write_log(
        tmp_path / "in/c.csv",
        ["2024-01-21,9,A,M1,4e12,0.0,1024.0,30"],
        header=HEADER.replace("date", "date,vault"),
    )
    assert store.load(tmp_path / "in").one("unit_lifetimes")["exit_hours"] == 1048
    assert store.quality().keys() == {"no_rows", "layouts_differ"}


def test_impossible_capacities_and_temperatures_count_as_empty(load):
    store = load(drive("A", 3, temp=[30, 141, 32], capacity=-1))
    summary = store.one("component_summary")
    assert (summary["mean_temp_c"], summary["capacity_bytes"]) == (31, None)
    assert store.quality() == {"temperature_implausible": 1, "capacity_implausible": 3}


def test_a_failing_drives_last_temperature_is_left_out(load):
    assert (
        load(drive("A", 3, temp=[30, 30, 70], fails=[2])).one("component_summary")["mean_temp_c"]
        == 30
    )


def test_spellings_merge_and_junk_names_are_pointed_out(load):
    store = load(
        drive("A", range(3), model="WDC  WUH721414ALE6L4"),
        drive("A", range(2, 6), hours=1048, model="WDC WUH721414ALE6L4"),
        drive("B", 1, model="WUH721816ALE6L4"),
        drive("C", 1, model="WDC WUH721816ALE6L4"),
        drive("C", 1, model=" 00MD00"),
        drive("1.2E+11", 1, model="Seagate 500GB"),
        drive("E", 1, model="Toshiba 500GB"),
    )
    found = {
        row["component"]: (row["units"], row["unit_days"])
        for row in store.view("component_summary")
    }
    assert found == {
        "00MD00": (1, 1),
        "Seagate 500GB": (1, 1),
        "Toshiba 500GB": (1, 1),
        "WDC WUH721414ALE6L4": (1, 6),
        "WDC WUH721816ALE6L4": (2, 2),
    }
    assert store.quality() == {
        "spelling_merged": 4,
        "duplicate_row": 1,
        "name_suspect": 1,
        "unit_id_suspect": 1,
        "unit_in_two_components": 0,
    }


@pytest.fixture(scope="module")
def three_sizes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("three-sizes")
    boot = drive("B", 20, model="BOOT", capacity=250 * 10**9)
    small = drive("C", [5], model="M2", capacity=1_000_204_886_016)
    store = Store(folder / "workspace")
    store.ingest(write_log(folder / "log.csv", drive("A", 20), boot, small))
    return store


@pytest.mark.parametrize(
    ("settings", "components", "reason"),
    [
        ({}, ["BOOT", "M1", "M2"], "small_drives_included"),
        ({"min_capacity_tb": 1}, ["M1", "M2"], "component_excluded"),
        ({"max_capacity_tb": 1}, ["BOOT", "M2"], "component_excluded"),
        ({"include": ["m?"], "exclude": ["*2"]}, ["M1"], "component_excluded"),
        ({"aliases": {"M*": "Data disk"}}, ["BOOT", "Data disk"], "spelling_merged"),
        ({"as_of": "2024-01-21"}, ["BOOT", "M1"], "after_as_of"),
    ],
)
def test_choosing_components(three_sizes, settings, components, reason):
    store = three_sizes
    store.analyze(**settings)
    store.assert_every_row_is_accounted_for()
    assert [row["component"] for row in store.view("component_summary")] == components
    assert reason in store.quality()


def test_any_column_can_be_the_component(store, tmp_path, cli):
    (tmp_path / "fans.csv").write_text(
        "Tag,When,Broke,Site,model\n1,2024-01-01,no,East,x\n2,2024-01-01,yes,West,x\n"
    )
    (tmp_path / "fleetlife.toml").write_text(
        '[columns]\nunit = "Tag"\ndate = "When"\nfailed = "Broke"\n'
    )
    assert cli("ingest", "fans.csv", "--column", "component=Site", *store.flags).code == 0
    store.analyze()
    assert {row["component"]: row["failures"] for row in store.view("component_summary")} == {
        "East": 0,
        "West": 1,
    }


RECORDS = "unit,component,installed,removed,failed,age_hours,temp_c"
WINDOW = {"recorded_from": "2024-01-20", "recorded_to": "2024-03-19"}


def test_service_records_equal_the_daily_log_that_they_stand_for(new_store, tmp_path):
    records = [
        "A,M1,2024-01-10,2024-02-03,yes,,30",
        "B,M1,2024-02-01,,,500,30",
        "C,M1,2023-01-01,2024-09-09,yes,0,30",
        "D,M1,2020-01-01,2021-01-01,yes,,30",
    ]
    ours = new_store().load(write_log(tmp_path / "r.csv", records, header=RECORDS), **WINDOW)
    days = drive("A", 15, 240, fails=[14]), drive("B", range(12, 60), 500), drive("C", 60, 384 * 24)
    theirs = new_store().load(write_log(tmp_path / "d.csv", *days))
    for view in ("unit_lifetimes", "afr_by_age", "forecasts"):
        assert [row | {"age_basis": 0} for row in ours.view(view)] == [
            row | {"age_basis": 0} for row in theirs.view(view)
        ]
    assert ours.quality() == {"outside_window": 1, "failed_after_window": 1}
    assert ours.one("handbook_comparison")["verdict"] == "unrated"


def test_a_unit_on_the_shelf_between_records_does_not_age(store, tmp_path):
    records = ["A,M1,2024-01-20,2024-01-29,0,,", "A,M1,2024-03-01,2024-03-05,1,,"]
    assert (
        store.load(write_log(tmp_path / "r.csv", records, header=RECORDS), **WINDOW).one(
            "unit_lifetimes"
        )["exit_hours"]
        == 15 * 24
    )


def test_service_records_need_their_window(store, tmp_path):
    with pytest.raises(InputError, match="--recorded-from"):
        store.ingest(write_log(tmp_path / "r.csv", ["A,M1,2024-01-10,,0,,"], header=RECORDS))
