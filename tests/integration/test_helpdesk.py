"""Folders of smartctl's output, beside the exports of a helpdesk."""

import zipfile
from collections import Counter

import pytest

from pipelines.errors import InputError
from pipelines.facts.serials import units_meant
from tests.integration.test_events import YEAR, unflagged
from tests.stores import drive, write_log
from tests.unit.test_smartctl_text import ATA, BANNER

SAS, TWIN = "Z1Z0F1G20000C4251ABC", "Z1Z0F1G20000C9999XYZ"
STEADY = [drive(f"U{n}", 60) for n in range(9)]


def uses_in(store):
    return Counter(row["use"] for row in store.view("event_uses"))


def tickets(path, *rows, header="Disk S/N,Created,Type"):
    return write_log(path, rows, header=header)


@pytest.mark.parametrize(
    ("typed", "unit_ids", "meant"),
    [
        (" z1z0f1g2", [SAS, "A"], [SAS]),
        (SAS, ["Z1Z0F1G2"], ["Z1Z0F1G2"]),
        ("Z1Z0F1G2", [SAS, "Z1Z0F1G2"], ["Z1Z0F1G2"]),
        ("Z1Z0F1G2", [SAS, TWIN], [SAS, TWIN]),
        ("wcc1", ["WD-WCC1"], ["WD-WCC1"]),
        (TWIN, [SAS], []),
        ("Z1Z0F1G", [SAS], []),
        ("P-1", ["P-10"], []),
        ("PUMP0001", ["PUMP00012", "PUMP0001-MOTOR-DRIVE"], []),
        ("20240101", ["20240101000000000001"], []),
        ("A", [], []),
    ],
)
def test_which_units_a_typed_serial_means(typed, unit_ids, meant):
    assert units_meant(typed, unit_ids) == meant


@pytest.mark.parametrize("new_store", ["sqlite", "postgresql"], indirect=True)
def test_a_label_joins_its_drive_unless_another_component_has_its_like(new_store, tmp_path):
    alone = "Z1Z9E2D70000C4251ABC"
    assets = [f"{SAS},A,2024-01-01", f"{TWIN},B,2024-01-01", f"{alone},A,2024-01-01"]
    register = write_log(tmp_path / "assets.csv", assets, header="unit,component,installed")
    rows = ["Z1Z0F1G2,2024-02-01,", "z1z9e2d7,2024-06-01,", f"{alone},2024-03-01,"]
    store = new_store().load(register, tickets(tmp_path / "t.csv", *rows), **YEAR)
    assert uses_in(store) == {"counted": 2, "event_of_unknown_unit": 1}
    failed = [(row["unit_id"], row["failure_date"]) for row in store.view("unit_lifetimes")]
    assert sorted((unit, day.month) for unit, day in failed if day) == [(alone, 3), (alone, 6)]


def test_planned_work_explains_a_unit_only_if_it_is_not_seen_afterwards(store, tmp_path):
    gone = [drive(name, 12) for name in ("SWAPPED", "EARLIER", "MUCH-LATER")]
    log = unflagged(tmp_path / "log.csv", *gone, *STEADY)
    rows = ["SWAPPED,2024-02-02", "EARLIER,2024-01-25", "MUCH-LATER,2024-03-15"]
    store.load(log, tickets(tmp_path / "t.csv", *(f"{row},Upgrade" for row in rows)))
    assert store.quality()["vanished"] == 2


def test_exports_that_overlap_raise_no_doubt_but_a_days_two_tickets_do(store, tmp_path):
    log = unflagged(tmp_path / "log.csv", drive("A", 12), drive("B", 12), *STEADY)
    rows = ["A,2024-02-01 09:10,", "A,2024-02-01 09:10,", "B,2024-02-01,", "X,2024-02-01,"]
    store.ingest(log, *(tickets(tmp_path / f"{name}.csv", *rows) for name in ("nov", "dec")))
    assert "count once" not in " ".join(store.analyze().cautions)
    assert uses_in(store) == {"counted": 2, "event_listed_twice": 5, "event_of_unknown_unit": 1}
    store.ingest(tickets(tmp_path / "dec.csv", *rows, "B,2024-02-01,"))
    assert "count once (1 of 3 failures)" in " ".join(store.analyze().cautions)


def test_a_rejection_leads_with_its_commonest_cause(store, tmp_path):
    rows = [",2024-02-01,Fan", ",2024-02-02,Fan", "A,soon,RMA", "B,2024-02-01,RMA"]
    path = tickets(tmp_path / "t.csv", *rows, *(f"{n},2024-02-03,Cable" for n in "CDE"))
    with pytest.raises(InputError) as refusal:
        store.ingest(path)
    assert "t.csv: line 6: the kind 'Cable' is not known" in str(refusal.value)
    assert "=ignored" in str(refusal.value) and "6 of 7 rows are bad" in str(refusal.value)
    assert "3 of them in this way and 2 like line 2: Disk S/N is empty" in str(refusal.value)
    with pytest.raises(InputError, match=r"line 2: Disk S/N is empty; 3 of 7 .*; mend them"):
        store.ingest(path, words={"Cable": "ignored"})
    summary = store.ingest(path, words={"Cable": "ignored", "Fan": "ignored"})
    assert (summary.files_read, summary.rows_set_aside) == (1, 6)


@pytest.fixture
def smart(tmp_path):
    host = tmp_path / "smart" / "rack1"
    host.mkdir(parents=True)
    (host / "nas-01-20240301.log").write_text(f"### /dev/sda\n{BANNER}{ATA}", "utf-8")
    (host / "cron.log").write_text("smartctl ran at 03:10\n", "utf-8")
    (host / "app.log").write_text('{"level": "info"}\n{"level": ', "utf-8")
    (host / "raid.log.1").write_bytes(bytes(range(256)))
    return host.parent


def test_of_a_folders_logs_only_those_of_smartctl_are_read(store, smart, tmp_path):
    with zipfile.ZipFile(tmp_path / "smart.zip", "w") as archive:
        for file in smart.glob("*/*"):
            archive.write(file, file.name)
    summary = store.ingest(smart, tmp_path / "smart.zip")
    assert (summary.files_read, summary.files_skipped, summary.rejected) == (2, 6, {})


def test_readings_keep_their_serials_and_may_take_a_host_from_the_path(store, smart, tmp_path):
    listed = tickets(tmp_path / "t.csv", "S1,2024-03-01", header="Thing,failure_date")
    store.load(smart, listed, columns={"unit": "Thing"}, attributes=["folder", "file_prefix"])
    assert uses_in(store) == {"counted": 1}
    assert store.sql("select attributes from spells") == [
        ('{"file_prefix":"nas-01","folder":"rack1"}',)
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"layout": "events"}, "only as snapshots"), ({"columns": {"hours": "Meter"}}, "Meter; an")],
)
def test_an_option_that_cannot_hold_for_readings_rejects_them(store, smart, options, cause):
    with pytest.raises(InputError, match=cause):
        store.ingest(smart, **options)
