"""Tickets and work orders, joined to a register or to snapshots that have no flag."""

from collections import Counter
from datetime import date

import polars as pl
import pytest
from pytest import approx

from pipelines.errors import InputError
from pipelines.ingest.step import withdraw
from tests.fleets import Fleet, every, on, save
from tests.stores import HEADER, drive, write_log

YEAR = {"recorded_from": "2024-01-01", "recorded_to": "2024-12-31"}
REGISTER = ["P-1,Pump,2024-01-01,,North", "P-2,Pump,2024-03-01,2024-03-31,South"]
WORK_ORDERS = [
    "P-1,2024-01-10 22:00,2024-01-13 04:00,Corrective",
    "p-1,2024-01-12 08:00,2024-01-15 09:00,CM",
    "P-1,2024-02-01 08:00,2024-02-03 09:00,Preventive maintenance",
    "P-1,2024-06-01 08:00,2024-06-01 09:00,Breakdown",
    "P-1,2024-06-01 15:00,2024-06-01 16:00,Breakdown",
    "P-2,2024-02-01 08:00,,CM",
    "P-2,2024-04-09 08:00,,CM",
    "P-9,2024-05-05 08:00,,CM",
]


@pytest.fixture
def register(tmp_path):
    header = "unit,component,installed,removed,Area"
    return write_log(tmp_path / "assets.csv", REGISTER, header=header)


@pytest.fixture
def orders(tmp_path):
    return write_log(tmp_path / "orders.csv", WORK_ORDERS, header="unit,started,restored,kind")


def unflagged(path, *drives):
    rows = [",".join(row.split(",")[:4] + row.split(",")[5:]) for rows in drives for row in rows]
    return write_log(path, rows, header=HEADER.replace("failure,", ""))


def test_every_work_order_is_accounted_for(new_store, register, orders):
    store = new_store().load(register, orders, **YEAR)
    fleet = store.one("fleet_summary")
    assert (fleet["failures"], fleet["unit_days"], fleet["units_in_service"]) == (
        3,
        366 - 5 + 31,
        1,
    )
    assert Counter(row["use"] for row in store.view("event_uses")) == {
        "counted": 3,
        "event_during_outage": 1,
        "not_a_failure": 1,
        "event_outside_service": 2,
        "event_of_unknown_unit": 1,
    }
    lives = [(row["entry_hours"], row["unit_days"]) for row in store.view("unit_lifetimes")]
    assert lives == [(0, 10), (0, 138), (0, 1), (0, 212), (0, 31)]
    cautions = " ".join(store.analyze().cautions)
    assert "no log or register holds" in cautions and "2 of 5 failures" in cautions


def test_order_and_repetition_change_nothing(new_store, register, orders, tmp_path):
    one, other = new_store().load(register, orders, **YEAR), new_store()
    for file in (
        orders,
        write_log(tmp_path / "again.csv", WORK_ORDERS[::-1], header="unit,started,restored,kind"),
        register,
    ):
        other.ingest(file, **YEAR)
    other.analyze()
    assert other.results() | {"event_uses": 0} == one.results() | {"event_uses": 0}


def test_a_registers_other_columns_are_attributes(store, register, orders):
    store.ingest(register, orders, **YEAR)
    store.analyze(by="area")
    assert {row["level"]: row["failures"] for row in store.view("component_summary")} == {
        "North": 3,
        "South": 0,
    }


def test_a_minimal_repair_keeps_the_age_of_a_century(store, tmp_path):
    assets = ["B,Bridge,1911-01-01", "U,Bridge,"]
    register = write_log(tmp_path / "assets.csv", assets, header="unit,component,installed")
    events = write_log(
        tmp_path / "events.csv", ["B,2024-01-10", "U,2024-01-10"], header="unit,started"
    )
    store.load(register, events, **YEAR, repair={"*": "minimal"}).report()
    age = (date(2024, 1, 1) - date(1911, 1, 1)).days * 24
    assert [row["entry_hours"] for row in store.view("unit_lifetimes")] == [
        age,
        age + 240,
        None,
        None,
    ]


def test_a_unit_that_waits_for_its_repair_is_still_in_service(store, register, tmp_path):
    orders = ["P-1,2024-02-01,2024-02-21", "P-1,2024-05-01,2024-05-01", "P-1,2024-12-21,"]
    events = write_log(tmp_path / "events.csv", orders, header="unit,started,restored")
    fleet = store.load(register, events, **YEAR).one("fleet_summary")
    assert (fleet["unit_days"], fleet["units_in_service"]) == (366 - 20 - 10 + 31, 1)


def test_a_kind_that_is_not_understood_is_asked_about(store, register, tmp_path):
    events = write_log(
        tmp_path / "e.csv",
        [f"P-1,2024-0{n}-01,ZM01" for n in (1, 2, 3)],
        header="unit,started,kind",
    )
    with pytest.raises(
        InputError, match=r'line 2: the kind .ZM01. is not known; give --word "ZM01=failed"'
    ):
        store.ingest(events)
    assert (
        store.load(register, events, words={"zm01": "failed"}, **YEAR).one("fleet_summary")[
            "failures"
        ]
        == 3
    )


def test_tickets_supply_the_failures_of_a_daily_log(store, tmp_path):
    log = unflagged(
        tmp_path / "log.csv",
        drive("WD-LATE", 10), drive("SWAPPED", 14), drive("GONE", 12), drive("RETIRED", 12),
        *(drive(f"U{n}", 60) for n in range(30)),
    )  # fmt: skip
    store.ingest(log)
    assert "Nothing says which units failed" in store.analyze().cautions[0]
    tickets = [
        "late,2024-02-05,",
        "SWAPPED,2024-01-31,",
        "RETIRED,2024-02-01,Decommissioned",
        "U1,2024-06-01,",
    ]
    store.load(write_log(tmp_path / "tickets.csv", tickets, header="serial,opened,type"))
    failed = {
        r["unit_id"]: r["unit_days"] for r in store.view("unit_lifetimes") if r["failure_date"]
    }
    assert failed == {"WD-LATE": 10, "SWAPPED": 12}
    assert store.quality()["vanished"] == store.quality()["event_outside_service"] == 1


def test_a_ticket_for_a_failure_that_the_log_flags_is_not_a_second_one(store, tmp_path):
    log = write_log(tmp_path / "log.csv", drive("A", 10, fails=[9]), drive("B", 40))
    store.load(
        log,
        write_log(tmp_path / "t.csv", ["A,2024-02-02"], header="unit,started"),
        repair={"*": "renewal"},
    )
    assert (store.one("fleet_summary")["failures"], store.one("event_uses")["use"]) == (
        1,
        "already_flagged",
    )


@pytest.mark.parametrize(
    ("new_store", "step"),
    [("sqlite", 1), ("postgresql", 7), ("sqlite", 30)],
    indirect=["new_store"],
)
def test_snapshots_with_tickets_give_the_true_rate_as_of_any_day(new_store, tmp_path, step):
    fleet = Fleet.draw(size=300, days=241, scale=15_000)
    rows = fleet.daily().filter(every(step), ~pl.col("failure")).drop("failure")
    tickets = fleet.daily().filter("failure").select("day", "serial_number", started="date")

    def files(folder, last_day):
        kept = (each.filter(pl.col("day") <= last_day) for each in (rows, tickets))
        return [save(each, tmp_path / folder / f"{n}.parquet") for n, each in enumerate(kept)]

    store = new_store().load(*files("all", 240))
    assert store.one("fleet_summary")["afr"] == approx(fleet.afr, rel=0.05)
    store.analyze(as_of=on(164))
    then = new_store().load(*files("then", 164))
    assert store.results() | {"alerts": 0} == then.results() | {"alerts": 0}


def test_a_list_that_starts_long_after_the_window_is_pointed_out(store, tmp_path):
    assets = [f"P{n},Pump,2020-01-01" for n in range(30)]
    register = write_log(tmp_path / "assets.csv", assets, header="unit,component,installed")
    orders = [f"P{n},2024-{7 + n % 6:02}-09" for n in range(30)]
    store.ingest(register, write_log(tmp_path / "e.csv", orders, header="unit,started"), **YEAR)
    assert any(
        "first or last months" in each and "50%" in each for each in store.analyze().cautions
    )


def test_a_new_fleet_that_fails_by_degrees_is_not_taken_for_a_late_list(store, tmp_path):
    assets = [f"P{n},Pump,2024-01-01" for n in range(66)]
    register = write_log(tmp_path / "assets.csv", assets, header="unit,component,installed")
    months = [month for month in range(3, 13) for _ in range(month - 2)]
    orders = [f"P{n},2024-{month:02}-09" for n, month in enumerate(months)]
    store.load(register, write_log(tmp_path / "e.csv", orders, header="unit,started"), **YEAR)
    assert "events_missing" not in store.quality()


def test_a_ticket_from_within_a_hole_counts_no_more_than_its_days_do(store, tmp_path):
    weeks = [*range(0, 50, 7), *range(98, 150, 7)]
    drives = [drive("BEFORE", weeks[:8]), drive("WITHIN", weeks[:8])]
    log = unflagged(tmp_path / "log.csv", *drives, *(drive(f"U{n}", weeks) for n in range(9)))
    tickets = write_log(
        tmp_path / "t.csv", ["BEFORE,2024-03-11", "WITHIN,2024-04-02"], header="unit,started"
    )
    uses = {row["unit_id"]: row["use"] for row in store.load(log, tickets).view("event_uses")}
    assert uses == {"BEFORE": "counted", "WITHIN": "event_outside_service"}


def test_an_id_that_two_components_share_is_pointed_out(store, tmp_path):
    assets = ["1,Pump,2024-01-01", "1,Fan,2024-01-01"]
    register = write_log(tmp_path / "assets.csv", assets, header="unit,component,installed")
    store.ingest(
        register, write_log(tmp_path / "e.csv", ["1,2024-05-01"], header="unit,started"), **YEAR
    )
    assert any("count in both" in each for each in store.analyze().cautions)


def test_kinds_are_found_under_any_header(store, register, tmp_path):
    orders = [
        write_log(tmp_path / f"{header}.csv", WORK_ORDERS, header=f"unit,started,restored,{header}")
        for header in ("Job Class", "Activity", "Auftragsart")
    ]
    store.load(register, *orders, **YEAR)
    assert store.one("fleet_summary")["failures"] == 3
    kinds = Counter(row["kind"] for row in store.view("event_uses"))
    assert kinds == {"failure": 3 * 7, "service": 3}


def test_a_column_that_may_hold_kinds_is_asked_about(store, register, tmp_path):
    rows = ["P-1,2024-02-01,2024-02-02,Inspection", "P-1,2024-05-01,2024-05-02,Operator"]
    orders = write_log(tmp_path / "jobs.csv", rows, header="unit,started,restored,Found by")
    with pytest.raises(InputError, match='--column "kind=Found by" if it does'):
        store.ingest(orders, **YEAR)
    store.load(register, orders, attributes=["Found by"], **YEAR)
    assert store.one("fleet_summary")["failures"] == 2


@pytest.mark.parametrize(
    ("header", "done", "void", "words", "failures"),
    [
        ("Job State", "OK", "Not Required", {}, 2),
        ("Progress", "Complete", "Raised in error", {}, 2),
        ("Progress", "Closed", "Binned", {"Binned": "ignored"}, 2),
        ("Country", "USA", "CAN", {}, 3),
    ],
)
def test_cancellations_are_found_under_any_header(
    store, register, tmp_path, header, done, void, words, failures
):
    statuses = enumerate([done, void, done], 2)
    rows = [f"P-1,2024-0{month}-01,2024-0{month}-02,CM,{status}" for month, status in statuses]
    orders = write_log(tmp_path / "jobs.csv", rows, header=f"unit,started,restored,kind,{header}")
    store.load(register, orders, words=words, **YEAR)
    assert store.one("fleet_summary")["failures"] == failures


def test_cautions_name_an_unknown_kind_and_units_that_left_on_no_date(store, tmp_path):
    assets = [f"P-{n},Pump,2020-01-01,{'In service' if n else 'Scrapped'}" for n in range(40)]
    register = write_log(tmp_path / "a.csv", assets, header="unit,component,installed,status")
    rows = [f"P-{n},2024-02-01,{'CM' if n > 1 else 'Call-out'}" for n in range(21)]
    store.ingest(register, write_log(tmp_path / "b.csv", rows, header="unit,started,kind"), **YEAR)
    cautions = " ".join(store.analyze().cautions)
    assert "marks 1 unit as gone" in cautions and '--word "Call-out=failed"' in cautions


def test_a_status_is_a_flag_though_some_files_have_no_failure(new_store, tmp_path):
    """Weekly, where failures that had to come from events would change the days at risk."""
    header, weeks = "date,serial,model,Site,Status", []
    for week in range(8):
        status = dict.fromkeys(range(week, 30), "OK") | ({week: "FAILED"} if week == 3 else {})
        weeks.append([f"{on(7 * week)},U{n},M,East,{word}" for n, word in status.items()])
    files = [write_log(tmp_path / f"{n}.csv", rows, header=header) for n, rows in enumerate(weeks)]
    apart = new_store().load(*files)
    together = new_store().load(write_log(tmp_path / "all.csv", *weeks, header=header))
    assert apart.results() == together.results()
    assert not {"no_failure_flag", "vanished"} & apart.quality().keys()
    assert {row["attributes"] for row in apart.view("sources")} == {'["site"]'}

    withdraw([str(files[3])], apart.settings())
    assert "Nothing says which units failed" in " ".join(apart.analyze().cautions)


def test_several_readings_of_a_day_are_no_duplicates(store, tmp_path):
    logs = [
        write_log(
            tmp_path / f"{name}.csv",
            [f"2024-01-0{day},A,M,0,{24 * day + hour}" for day in range(1, 6)],
            header="date,serial_number,model,failure,smart_9_raw",
        )
        for name, hour in (("morning", 6), ("evening", 18))
    ]
    store.load(*logs)
    assert store.quality() == {"further_reading": 5, "column_absent": 0}
    assert store.one("fleet_summary")["unit_days"] == 5


def test_costs_may_have_one_currency(new_store, register, tmp_path):
    costs = {
        "pounds": (["£2,012.50", "£250"], 2262.5),
        "euros": (["1.200,50 €", "30 €"], 1230.5),
        "dollars": (["USD 10", "5"], 15),
        "mixed": (["$10", "€5"], None),
    }
    lists = []
    for month, (mode, (amounts, _)) in enumerate(costs.items(), 2):
        days = (f"2024-0{month}-01", f"2024-0{month}-11")
        rows = [f'P-1,{day},{day},{mode},"{cost}"' for day, cost in zip(days, amounts, strict=True)]
        header = "unit,started,restored,mode,cost"
        lists.append(write_log(tmp_path / f"{mode}.csv", rows, header=header))
    modes = new_store().load(register, *lists, **YEAR).view("failure_modes")
    assert {row["mode"]: row["cost"] for row in modes} == {
        mode: total for mode, (_, total) in costs.items()
    }


@pytest.mark.parametrize(
    ("header", "per_hour"), [("Downtime (h)", 1), ("Downtime [min]", 60), ("Hrs Out of Service", 1)]
)
def test_a_column_of_downtimes_gives_the_outages(store, tmp_path, header, per_hour):
    assets = ["A,pump,2020-01-01", "B,pump,2020-01-01"]
    register = write_log(tmp_path / "register.csv", assets, header="unit,component,installed")
    hours = {"A,2024-02-01": 2.5, "A,2024-05-03": 40, "B,2024-03-09": 0.5, "B,2024-08-01": 13}
    orders = [f"{start},2024-12-01 09:00,{length * per_hour:g}" for start, length in hours.items()]
    events = write_log(
        tmp_path / "orders.csv", orders, header=f"unit,failure_date,completed,{header}"
    )
    row = store.load(register, events, **YEAR).one("field_availability")
    assert (row["status"], row["downtime_hours"]) == ("ok", pytest.approx(56))
    assert row["availability"] == pytest.approx(1 - 56 / (2 * 366 * 24))


def test_dates_under_a_header_that_may_be_a_flag_are_not_lost(store, tmp_path):
    assets = ["A,pump,2020-01-01,", "B,pump,2020-01-01,2024-01-31"]
    header = "Tag No.,Equip. Type,Commissioned,Decommissioned"
    register = write_log(tmp_path / "register.csv", assets, header=header)
    with pytest.raises(InputError, match='give --column "removed=Decommissioned"'):
        store.ingest(register, **YEAR)
    store.load(register, columns={"removed": "Decommissioned"}, **YEAR)
    row = store.one("component_summary")
    assert (row["component"], row["units_in_service"], row["unit_days"]) == ("pump", 1, 366 + 31)
