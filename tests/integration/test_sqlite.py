"""A SQLite store under another account, and under an old SQLite's limits."""

import functools
import os
import shutil
import sqlite3
import tempfile
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from sqlalchemy import Engine, event

from pipelines.analysis.step import analyze
from pipelines.errors import InputError, TransientError
from pipelines.store import sqlite
from tests.children import another_account, kill_at
from tests.stores import Store, drive, write_log
from tests.visitors import as_grafana, as_the_dashboard


@pytest.fixture
def public_store():
    """An empty store in a folder that any account can enter, unlike pytest's."""
    with tempfile.TemporaryDirectory(prefix="fleetlife-") as folder:
        Path(folder).chmod(0o755)
        yield Store(Path(folder) / "workspace")


@pytest.fixture(scope="module")
def call_as_another(tiny_store):
    with another_account(functools.partial(as_the_dashboard, tiny_store)) as call:
        yield call


@contextmanager
def not_writable(store):
    """Only root can start a child under another account. Anyone else gives up the right instead."""
    paths = [] if os.geteuid() == 0 else [store.workspace, *store.workspace.glob("fleet.db*")]
    modes = {path: path.stat().st_mode for path in paths}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    try:
        yield
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


def test_another_account_reads_between_runs_during_one_and_after_a_kill(
    public_store, call_as_another, tmp_path
):
    store, seen = public_store, []

    def look():
        with not_writable(store):
            seen.append({call_as_another(read, store) for read in (as_grafana, as_the_dashboard)})

    def looking(work, jobs, **_):
        look()
        return map(work, jobs)

    store.load(write_log(tmp_path / "a.csv", drive("A", 5)))
    look()
    store.ingest(write_log(tmp_path / "b.csv", drive("B", 7)))
    kill_at(("pipelines.analysis.step", "", "_record_run", 1), "analyze", *store.flags)
    look()
    analyze(store.settings(), looking)
    look()
    store.view("runs")
    look()
    assert seen == [{5}, {5}, {5}, {12}, {12}]


def test_a_store_without_its_log_files_says_how_to_get_them_back(
    public_store, tiny_store, call_as_another, cli
):
    """Between runs the main file holds everything, so a copy of it alone is whole."""
    public_store.workspace.mkdir()
    shutil.copy(tiny_store.workspace / "fleet.db", public_store.workspace)
    with not_writable(public_store), pytest.raises(InputError, match="`fleetlife sources` puts"):
        call_as_another(as_the_dashboard, public_store)
    assert cli("sources", *public_store.flags).code == 0
    with not_writable(public_store):
        unit_days = call_as_another(as_grafana, public_store)
    assert unit_days == tiny_store.one("fleet_summary")["unit_days"]


def test_the_dashboard_waits_while_the_owner_resets_the_logs_index(
    public_store, call_as_another, tmp_path
):
    store = public_store.load(write_log(tmp_path / "a.csv", drive("A", 5)))
    file = store.workspace / "fleet.db"
    with Path(f"{file}-shm").open("r+b", buffering=0) as index, sqlite.kept_open(file):
        index.write(bytes(96))  # Its header, as the owner's connection has it for an instant.
        with not_writable(store):
            with pytest.raises(sqlite3.OperationalError, match="readonly"):
                call_as_another(as_grafana, store)
            owner = threading.Timer(0.5, store.view, ["runs"])
            owner.start()
            assert call_as_another(as_the_dashboard, store) == 5
            owner.join()


def test_a_long_query_holds_up_no_job_and_loses_none_of_its_work(store, tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "_CHECKPOINT_WAIT_MILLISECONDS", 10)
    store.ingest(write_log(tmp_path / "a.csv", drive("A", 5)))
    file = store.workspace / "fleet.db"
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as grafana:
        grafana.execute("BEGIN")
        assert len(grafana.execute("SELECT * FROM sources").fetchall()) == 1
        store.ingest(write_log(tmp_path / "b.csv", drive("B", 5)))
        assert len(grafana.execute("SELECT * FROM sources").fetchall()) == 1
    assert len(store.view("sources")) == 2


def test_a_journal_left_by_a_killed_write_is_undone(tiny_store, store, tmp_path):
    shutil.copy(tiny_store.workspace / "fleet.db", tmp_path)
    with closing(sqlite3.connect(tmp_path / "fleet.db")) as dying:
        dying.executescript("PRAGMA journal_mode = DELETE; PRAGMA cache_size = 1")
        dying.execute("UPDATE source_files SET error = zeroblob(100000)")
        store.workspace.mkdir()
        for name in ("fleet.db", "fleet.db-journal"):
            shutil.copy(tmp_path / name, store.workspace)
    assert store.view("sources") == tiny_store.view("sources")


def test_faults_are_told_by_their_code_and_not_by_the_files_name(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "_BUSY_SECONDS", 0)
    store = Store(tmp_path / "password? 100% #1")
    store.ingest(log := write_log(tmp_path / "a.csv", drive("A", 5)))
    with closing(sqlite3.connect(store.workspace / "fleet.db")) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        with pytest.raises(TransientError, match="locked"):
            store.analyze()
    with pytest.raises(InputError, match="not a database"):
        Store(tmp_path, f"sqlite:///{log}").analyze()


@contextmanager
def variables_limited_to(count):
    def limit(connection, _record):
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, count)

    event.listen(Engine, "connect", limit)
    try:
        yield
    finally:
        event.remove(Engine, "connect", limit)


def test_999_variables_suffice_for_every_step(store, tiny_fleet, tiny_store, tmp_path):
    with variables_limited_to(999):
        assert store.load(tiny_fleet).results() == tiny_store.results()
        store.load(write_log(tmp_path / "log.csv", *(drive(f"U{n}", 1) for n in range(200))))
        store.backtest()
        assert store.report().exists()
        assert len(store.view("unit_lifetimes", "M1")) == 200


def test_a_component_may_have_more_spellings_than_there_are_variables(store, tmp_path):
    odd_names = ["V's", "V%s", "V%(x)s", "V?", "V:x", "V\\"]
    spellings = [*odd_names, *(f"V{number}" for number in range(60))]
    counts = write_log(
        tmp_path / "counts.csv",
        [f"2024Q1,{name},91,1" for name in spellings],
        header="period,component,unit_days,failures",
    )
    with variables_limited_to(60):
        store.load(counts, aliases=["V*=VALVE"])
    assert store.one("component_summary", "VALVE")["failures"] == len(spellings)
