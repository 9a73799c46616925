"""Availability and failure modes from small lists whose answers are worked out by hand."""

import csv
import re
from urllib.parse import parse_qs, urlparse
from xml.etree import ElementTree

import pytest
from pytest import approx

from tests.promises.web import Dashboard
from tests.stores import drive, write_log

YEAR = {"recorded_from": "2023-01-01", "recorded_to": "2023-12-31"}
HOURS = 2 * 8760
TIMED = ["A,2023-02-01 22:00,2023-02-02 04:00", "B,2023-03-01 08:00,2023-03-02 14:00"]
SPLIT = "unit,started,repair_started,restored"


@pytest.fixture
def plant(store, tmp_path):
    """Load events against two pumps that were installed before the year began."""

    def load(*events, header="unit,started,restored", removed="", **settings):
        assets = ["A,Pump,2020-01-01,", f"B,Pump,2020-01-01,{removed}"]
        register = write_log(tmp_path / "r.csv", assets, header="unit,component,installed,removed")
        listed = write_log(tmp_path / "e.csv", events, header=header)
        return store.load(register, listed, **YEAR, **settings)

    return load


def measured(store, *names):
    row = store.one("field_availability")
    return [row[name] for name in names]


def test_only_the_hours_within_the_window_count(plant):
    store = plant(
        "A,2022-06-01 10:00,2022-06-02 10:00",
        "A,2022-12-20 12:00,2023-01-03 06:00",
        *TIMED,
        "B,2023-12-31 14:00,2024-01-02 14:00",
    )
    assert measured(store, "failures", "watched_hours", "downtime_hours") == [
        3,
        HOURS,
        54 + 36 + 10,
    ]
    assert measured(store, "availability", "mean_downtime_hours") == approx(
        [1 - 100 / HOURS, (6 + 30 + 48) / 3]
    )


def test_an_outage_ends_when_its_unit_is_removed(plant):
    late = ["B,2023-06-29 12:00,2023-09-01 12:00", "B,2023-08-01 12:00,2023-08-02 12:00"]
    store = plant(*TIMED, *late, removed="2023-06-30")
    assert measured(store, "watched_hours", "downtime_hours") == [8760 + 181 * 24, 36 + 36]


def test_an_open_outage_is_down_to_the_end_and_censored(plant):
    store = plant(*TIMED, "A,2023-12-31 14:00,")
    assert measured(store, "outages_open", "downtime_hours") == [1, 46]
    assert measured(store, "mean_downtime_hours") == approx([6 / 3 + 30 * 2 / 3])


def test_a_long_wait_for_parts_is_believed_in_a_well_kept_list(plant):
    store = plant(*TIMED, "A,2023-12-02 00:00,")
    assert measured(store, "outages_open", "downtime_hours") == [1, 36 + 720]
    assert "lower limit" in store.one("field_availability")["reason"]


def test_as_of_an_earlier_day_a_later_repair_has_not_ended(plant):
    late = ["A,2023-03-01 00:00,2023-11-01 00:00", "A,2023-04-01 00:00,2023-04-02 00:00"]
    store = plant(*TIMED, *late, as_of="2023-08-31")
    assert measured(store, "failures", "outages_open", "downtime_hours") == [3, 1, 36 + 184 * 24]


def test_a_ticket_that_nobody_closed_counts_at_the_mean(plant):
    store = plant("A,2023-01-10 08:00,", *TIMED, "B,2023-04-01 00:00,")
    assert measured(store, "outages_open", "downtime_hours") == approx([0, 36 + 2 * 18])
    worst = 1 - (36 + 18 + 275 * 24) / HOURS
    assert f"still down, it is {worst:.2%}" in store.one("field_availability")["reason"]


@pytest.mark.parametrize(
    ("events", "status"),
    [
        ([TIMED[0], "B,2023-03-01,", "B,2023-04-01,"], "too_few_ends"),
        (["A,2023-02-01,2023-02-01", "B,2023-03-01,2023-03-01"], "too_short_to_tell"),
        (["A,2023-02-01 08:00,2023-02-01 08:00"], "too_short_to_tell"),
    ],
)
def test_where_the_list_cannot_say_there_is_no_number(plant, events, status):
    store = plant(*events)
    assert measured(store, "status", "availability") == [status, None]
    assert store.one("field_availability")["reason"] and not store.view("downtime_curves")


@pytest.mark.parametrize(
    ("event", "hours"),
    [
        ("A,2023-02-01,2023-02-04", 72),
        ("A,2023-02-01 18:00,2023-02-04", 66),
        ("A,2023-02-01,2023-02-04 06:00", 66),
        ("A,2023-02-01 00:00,2023-02-04 06:00", 78),
    ],
)
def test_a_date_with_no_time_of_day_is_midday(plant, event, hours):
    assert measured(plant(event), "downtime_hours", "watched_hours") == [hours, HOURS]


def test_overlapping_repairs_are_worked_on_once(plant):
    store = plant(
        "A,2023-02-01 00:00,2023-02-01 10:00,2023-02-01 14:00",
        "A,2023-02-01 02:00,2023-02-01 12:00,2023-02-01 20:00",
        "B,2023-03-01 00:00,2023-03-01 08:00,2023-03-01 10:00",
        header=SPLIT,
    )
    assert measured(store, "mean_delay_hours", "mean_repair_hours") == approx([9, 6])
    assert measured(store, "inherent_availability") == approx([(HOURS - 30) / (HOURS - 18)])


def test_every_fault_has_its_mode(plant, tmp_path):
    events = [
        "A,2023-02-01 00:00,2023-02-01 10:00,Seal,100",
        "A,2023-02-01 06:00,2023-02-01 14:00,Motor,900",
        "B,2023-03-01 00:00,2023-03-01 02:00,seal ,",
        "B,2023-03-01 00:00,2023-03-01 05:00,Valve,50",
        "B,2023-04-01 00:00,2023-04-01 01:00,,",
        "B,2023-05-01 00:00,,Seal,",
        "B,2023-06-01 00:00,2023-06-01 04:00,Seal,",
    ]
    header = "unit,started,restored,mode,cost"
    store = plant(*events, header=header)
    store.load(write_log(tmp_path / "again.csv", events[:4], header=header))
    names = ("mode", "failures", "further_faults", "downtime_hours", "cost")
    assert [tuple(row[name] for name in names) for row in store.view("failure_modes")] == [
        ("Seal", 4, 0, approx(10 + 2 + 6 + 4), 100),
        ("Motor", 0, 1, 4, 900),
        ("Valve", 0, 1, 3, 50),
        ("(not given)", 1, 0, 1, None),
    ]


def test_failures_that_are_only_counted_have_no_mode(plant, tmp_path):
    store = plant(f"{TIMED[0]},Seal", header="unit,started,restored,mode")
    header = "period,component,unit_days,failures"
    counts = write_log(tmp_path / "c.csv", ["2022Q4,Pump,180,3"], header=header)
    store.load(counts, keep_stray_dates=True)
    rows = store.view("failure_modes")
    assert [(row["failures"], row["downtime_hours"]) for row in rows] == [(1, 6), (3, 0)]


def test_tickets_give_their_times_and_modes_to_the_failures_of_a_log(store, tmp_path):
    failing = (drive(name, 10, fails=[9]) for name in "ABC")
    log = write_log(tmp_path / "log.csv", *failing, drive("D", 40))
    tickets = [
        "A,2024-01-29 06:00,2024-01-30 06:00,Head",
        "B,2024-01-30 06:00,2024-01-30 18:00,Head",
    ]
    store.load(log, write_log(tmp_path / "t.csv", tickets, header="unit,started,restored,mode"))
    assert measured(store, "watched_hours", "downtime_hours") == approx([72 * 24, 24 + 12 + 18])
    assert [(row["mode"], row["failures"]) for row in store.view("failure_modes")] == [
        ("Head", 2),
        ("(not given)", 1),
    ]


def test_service_records_give_the_days_between_them(store, tmp_path):
    records = [
        "A,Pump,2023-01-01,2023-03-01,1", "A,Pump,2023-03-05,2023-06-01,1", "A,Pump,2023-06-11,,0",
        "B,Pump,2023-01-01,2023-01-31,1",
    ]  # fmt: skip
    header = "unit,component,installed,removed,failed"
    store.load(write_log(tmp_path / "r.csv", records, header=header), **YEAR)
    assert measured(store, "basis", "watched_hours") == ["service_records", (365 + 31) * 24]
    assert measured(store, "mean_downtime_hours", "downtime_hours") == approx([168, 14 * 24 + 12])


def test_each_level_has_its_own_outages(store, tmp_path):
    assets = ["A,Pump,2020-01-01,North", "B,Pump,2020-01-01,South"]
    register = write_log(tmp_path / "r.csv", assets, header="unit,component,installed,site")
    events = write_log(tmp_path / "e.csv", TIMED, header="unit,started,restored")
    rows = store.load(register, events, **YEAR, by="site").view("field_availability")
    assert [row["availability"] for row in rows] == approx([1 - 6 / 8760, 1 - 30 / 8760])


def test_a_mode_stays_text(plant):
    modes = ["<script>alert(1)</script>", "=1+1", r"$\frac{$ & _x", "a\x01b"]
    events = [f"A,2023-0{n}-01 08:00,2023-0{n}-02 08:00,{m}" for n, m in enumerate(modes, 1)]
    folder = plant(*events, header="unit,started,restored,mode").report().parent
    for page in folder.rglob("*.html"):
        assert "<script>alert" not in page.read_text()
        assert re.search(r"Tackle the worst modes</a>.</b> The most down", page.read_text())
    for figure in folder.glob("figures/*-modes.svg"):
        assert modes[2] in ElementTree.parse(figure).getroot().itertext()
    with (folder / "failure_modes.csv").open() as file:
        assert "'=1+1" in [row["mode"] for row in csv.DictReader(file)]


def test_a_fleet_with_no_events_has_none_of_this(store, tmp_path):
    store.load(write_log(tmp_path / "log.csv", drive("A", 10, fails=[9]), drive("B", 40)))
    assert store.view("field_availability") == store.view("failure_modes") == []
    for page in store.report().parent.rglob("*.html"):
        assert not re.search("Availability|Failure modes", page.read_text())


def test_a_diagram_and_the_modeler_take_the_measured_times(plant, cli, tmp_path):
    store = plant("A,2023-02-01 00:00,2023-02-01 10:00,2023-02-01 12:00", header=SPLIT)
    up = HOURS - 12
    for given, down in (("", 12), ("mttr_hours: 5", 15), ("mldt_hours: 0", 2)):
        diagram = f"mission_hours: 10\n{given}\ncomponents: {{p: {{fleet: Pump}}}}\nsystem: p"
        (tmp_path / "one.yaml").write_text(diagram)
        found = cli("system", "one.yaml", *store.flags, "--format", "json").json
        assert found["operational_availability"] == approx(up / (up + down), rel=1e-9)

    client = Dashboard(store)
    for typed, times in (("mttr_hours=4", ["2", "10"]), ("mttr_hours=5", ["5", "10"])):
        filled = parse_qs(
            urlparse(client.get(f"/modeler?fill=Pump&{typed}").headers["location"]).query
        )
        assert filled["mttr_hours"] + filled["mldt_hours"] == times
