"""Kills, full disks and rival jobs, with logs in every format."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import make_url

from pipelines.analysis.step import analyze
from pipelines.errors import TransientError
from pipelines.ingest.step import ingest
from pipelines.store import locks
from pipelines.store.access import exclusive, reading
from tests.children import kill_at, with_full_disk
from tests.every_format import assert_every_format_counts, tables_of, write_every_format
from tests.servers import free_port
from tests.stores import Store, drive, write_log

STAGING, LEDGER = ("pipelines.ingest.staging", "Staging"), ("pipelines.ingest.ledger", "Ledger")


@pytest.fixture
def log(tmp_path):
    return write_log(tmp_path / "log.csv", drive("A", 20, fails=[19]))


def test_a_killed_ingest_ends_as_a_clean_one(new_store, tmp_path):
    store, logs = new_store(bare=True), write_every_format(tmp_path / "logs")
    kill_at((*LEDGER, "_write_sources", 1), "ingest", logs, *store.flags)
    store.ingest(logs)
    before = tables_of(store)
    assert before.keys() >= {"spells", "records", "events", "counts"}

    write_every_format(logs, units=3)
    for point in (
        (*STAGING, "write_as", 2),
        (*LEDGER, "_load_month", 2),
        (*LEDGER, "_write_sources", 1),
    ):
        kill_at(point, "ingest", logs, *store.flags)
        assert tables_of(store) == before
    kill_at((*STAGING, "sweep", 2), "ingest", logs, *store.flags)
    assert store.ingest(logs).files_read == 0
    store.analyze()
    assert_every_format_counts(store, units=3)
    clean = new_store().load(logs)
    assert store.results() == clean.results()
    assert store.view("data_quality") == clean.view("data_quality")
    assert len(store.staged_files()) == len(clean.staged_files())


def test_a_killed_analysis_leaves_the_last_one(new_store, tiny_fleet, tiny_store):
    store = new_store().load(tiny_fleet / "daily-0.csv")
    store.ingest(tiny_fleet)
    before = tables_of(store)
    kill_at(("pipelines.analysis.step", "", "_record_run", 1), "analyze", *store.flags)
    assert tables_of(store) == before
    assert store.analyze().run_id == 2
    assert store.results() == tiny_store.results()


def test_a_report_that_is_killed_or_fills_the_disk_leaves_the_last_one(store, log):
    index = store.load(log).report()
    page = index.read_text()
    store.load(write_log(log, drive("A", 21, fails=[20])))
    kill_at(("pipelines.report.step", "", "replace_folder", 1), "report", *store.flags)
    assert index.read_text() == page
    # With a reader there, SQLite has no need to write, and it is the report that finds no room.
    with reading(store.settings()) as connection:
        connection.exec_driver_sql("SELECT * FROM runs").all()
        code, errors = with_full_disk(2000, "report", *store.flags)
    assert (code, errors.count("\n"), "cannot write the report" in errors) == (1, 1, True), errors
    assert index.read_text() == page
    assert store.report().read_text() != page
    assert not list(store.workspace.glob(".report-draft*"))


def test_an_ingest_that_fills_the_disk_loses_nothing(store, log, tmp_path):
    store.load(log)
    before = tables_of(store), store.staged_files()
    many = write_log(tmp_path / "many.csv", *(drive(f"N{number}", 1) for number in range(2000)))

    def fails(limit_bytes, words):
        code, errors = with_full_disk(limit_bytes, "ingest", many, *store.flags)
        assert (code, errors.count("\n"), words in errors) == (1, 1, True), errors
        assert (tables_of(store), store.staged_files()) == before

    fails(500, "fleet.db: ")  # On opening the store.
    with reading(store.settings()) as connection:
        connection.exec_driver_sql("SELECT * FROM runs").all()
        fails(500, "staged: cannot write there")
    fails(40_000, "fleet.db: ")  # On committing.
    assert store.load(many).results() == Store(tmp_path / "clean").load(log, many).results()


def test_a_second_job_waits_and_then_stops_clearly(new_store, log):
    store = new_store()
    store.ingest(log)
    with exclusive(store.settings()), pytest.raises(TransientError, match="another fleetlife job"):
        store.analyze(lock_wait_seconds=0.2)
    assert store.analyze().run_id == 1


def test_two_ingests_into_a_new_store_take_turns(new_store, tiny_fleet, tiny_store, monkeypatch):
    store, files, second = new_store(bare=True), sorted(tiny_fleet.iterdir()), []
    is_at_the_lock, real_lock = threading.Event(), locks.locked

    def announced(*arguments):
        is_at_the_lock.set()
        return real_lock(*arguments)

    def with_a_rival(work, jobs, **_):
        results = [work(job) for job in jobs]
        with pytest.raises(TransientError, match="another fleetlife job"):
            store.ingest(*files[1::2], lock_wait_seconds=0)
        if not second:
            monkeypatch.setattr("pipelines.store.access.locked", announced)
            second.append(pool.submit(store.ingest, *files[1::2]))
            assert is_at_the_lock.wait(60)
        return iter(results)

    with ThreadPoolExecutor(1) as pool:
        first = ingest(files[::2], store.settings(), with_a_rival)
    assert first.files_read + second[0].result().files_read == len(files)
    store.analyze()
    assert_every_format_counts(store)
    assert store.results() == tiny_store.results()


def test_readers_see_the_last_whole_state_while_a_job_writes(new_store, tiny_fleet):
    store, seen = new_store().load(tiny_fleet / "daily-0.csv"), []

    def peeking(work, jobs, **_):
        yield from map(work, jobs[:-1])
        seen.append(tables_of(store))
        yield from map(work, jobs[-1:])

    before = tables_of(store)
    ingest([tiny_fleet], store.settings(), peeking)
    assert seen == [before] * 2
    ingested = tables_of(store)
    analyze(store.settings(), peeking)
    assert seen[2:] == [ingested]
    assert before != ingested != tables_of(store)


def test_a_password_appears_nowhere(new_database, log, cli, tmp_path):
    url = make_url(new_database()).set(password="hunter2").render_as_string(hide_password=False)
    unreachable = f"postgresql://user:hunter2@127.0.0.1:{free_port()}/x?password=hunter2"
    outcomes = [
        cli(*command, "--db", url)
        for command in (["ingest", log], ["analyze"], ["report"], ["show", "runs"])
    ]
    outcomes += [cli("analyze", "--db", wrong) for wrong in (unreachable, "postgresql:/hunter2")]
    assert [each.code for each in outcomes] == [0, 0, 0, 0, 1, 2]
    assert not any("hunter2" in each.out + each.err for each in outcomes)
    assert not any(
        b"hunter2" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()
    )
