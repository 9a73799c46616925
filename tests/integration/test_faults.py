"""Kills, full disks, rivals and stores from other versions."""

import resource
import signal
import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import make_url, text

from pipelines.analysis.step import analyze
from pipelines.errors import TransientError
from pipelines.ingest.step import ingest
from pipelines.store.access import exclusive, reading
from pipelines.store.engine import Database
from pipelines.store.schema import metadata
from pipelines.store.views import VIEWS
from tests.servers import fleetlife, free_port
from tests.stores import Store, drive, write_log

# Runs the real command, and dies by SIGKILL on entering the nth call of one function.
KILLER = """
import importlib, itertools, os, signal, sys
module, owner, name, nth, *arguments = sys.argv[1:]
target = importlib.import_module(module)
target = getattr(target, owner) if owner else target
original, calls = getattr(target, name), itertools.count(1)
def deadly(*args, **kwargs):
    if next(calls) == int(nth):
        os.kill(os.getpid(), signal.SIGKILL)
    return original(*args, **kwargs)
setattr(target, name, deadly)
from pipelines.cli.app import run_command
run_command(arguments)
"""


def kill_at(point, *arguments):
    command = [sys.executable, "-c", KILLER, *map(str, (*point, *arguments))]
    assert subprocess.run(command, check=False).returncode == -signal.SIGKILL


@pytest.fixture
def logs(tmp_path):
    for number in range(6):
        write_log(
            tmp_path / f"logs/{number}.csv",
            drive(f"U{number}", 80, model=f"M{number % 2}", fails=[10 * number + 5]),
        )
    return tmp_path / "logs"


STAGING, LEDGER = ("pipelines.ingest.staging", "Staging"), ("pipelines.ingest.ledger", "Ledger")


def test_a_killed_ingest_ends_as_a_clean_one(new_store, logs):
    clean, store = new_store().load(logs), new_store()
    kill_at((*LEDGER, "_load_month", 1), "ingest", logs / "0.csv", *store.flags)
    before = store.load(logs / "0.csv").results()
    for point in (
        (*STAGING, "write", 3),
        (*LEDGER, "_load_month", 2),
        (*LEDGER, "_write_sources", 1),
    ):
        kill_at(point, "ingest", logs, *store.flags)
        store.analyze()
        assert store.results() == before
    kill_at((*STAGING, "sweep", 2), "ingest", logs, *store.flags)
    assert store.load(logs).results() == clean.results()
    assert store.view("data_quality") == clean.view("data_quality")
    assert len(list(store.workspace.glob("staged/*/*"))) == len(
        list(clean.workspace.glob("staged/*/*"))
    )


def test_a_killed_analysis_or_report_leaves_the_last_ones(new_store, logs):
    store = new_store().load(logs / "0.csv")
    before, page = store.results(), store.report().read_text()
    store.ingest(logs)
    kill_at(("pipelines.store.runs", "", "insert", 5), "analyze", *store.flags)
    assert store.results() == before
    store.analyze()
    kill_at(("pipelines.report.step", "", "_write_figures", 2), "report", *store.flags)
    assert (store.workspace / "report/index.html").read_text() == page
    assert store.report().read_text() != page
    assert not list(store.workspace.glob(".report-draft*"))


@pytest.mark.parametrize(
    ("command", "limit"), [("ingest", 500), ("ingest", 40_000), ("report", 20_000)]
)
def test_a_full_disk_loses_nothing(store, logs, tmp_path, command, limit):
    page = store.load(logs / "0.csv").report().read_text()
    before = store.results()
    staged = len(list(store.workspace.glob("staged/*/*")))
    write_log(logs / "many.csv", *(drive(f"N{number}", 1) for number in range(2000)))

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    outcome = fleetlife(command, *[logs] * (command == "ingest"), *store.flags, preexec_fn=no_room)
    assert (outcome.returncode, outcome.stderr.count("\n")) == (1, 1), outcome.stderr
    assert (store.results(), (store.workspace / "report/index.html").read_text()) == (before, page)
    assert len(list(store.workspace.glob("staged/*/*"))) == staged
    assert store.load(logs).results() == Store(tmp_path / "clean").load(logs).results()


def test_a_second_job_waits_and_then_stops_clearly(new_store, logs):
    store = new_store().load(logs)
    with exclusive(store.settings()), pytest.raises(TransientError, match="another fleetlife job"):
        store.analyze(lock_wait_seconds=0.2)
    assert store.analyze().run_id == 2


def test_readers_see_the_last_whole_state_while_a_job_writes(new_store, logs):
    store = new_store().load(logs / "0.csv")
    before, seen = (store.results(), store.view("sources")), []

    def peeking(work, jobs, **_):
        for job in jobs:
            yield work(job)
            seen.append((store.results(), store.view("sources")))

    ingest([logs], store.settings(), peeking)
    assert len(seen) > 3
    assert all(state == before for state in seen)
    seen.clear()
    analyze(store.settings(), peeking)
    assert [results for results, _ in seen] == [before[0]] * 2
    assert store.results() != before[0]


@pytest.mark.parametrize(
    "command", [["ingest", "logs"], ["analyze"], ["show", "alerts"], ["report"]]
)
def test_a_store_from_a_newer_version_is_refused_untouched(new_store, logs, cli, command):
    store = new_store().load(logs / "0.csv")
    database = Database.of(store.settings())
    with database.transaction(write=True) as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    files = {path: path.read_bytes() for path in store.workspace.rglob("*") if path.is_file()}
    outcome = cli(*command, *store.flags)
    assert (outcome.code, "newer version" in outcome.err) == (2, True)
    assert {
        path: path.read_bytes() for path in store.workspace.rglob("*") if path.is_file()
    } == files


def test_the_migrations_and_the_views_match_what_is_declared(new_store, logs):
    with reading(new_store().load(logs).settings()) as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        for name, view in VIEWS.items():
            assert (
                list(connection.execute(text(f"SELECT * FROM {name}")).keys()) == view.column_names
            )


def test_a_password_appears_nowhere(new_database, logs, cli, tmp_path):
    url = make_url(new_database()).set(password="hunter2").render_as_string(hide_password=False)
    unreachable = f"postgresql://user:hunter2@127.0.0.1:{free_port()}/x?password=hunter2"
    outcomes = [
        cli(*command, "--db", url)
        for command in (["ingest", logs], ["analyze"], ["report"], ["show", "runs"])
    ]
    outcomes += [cli("analyze", "--db", wrong) for wrong in (unreachable, "postgresql:/hunter2")]
    assert [each.code for each in outcomes] == [0, 0, 0, 0, 1, 2]
    assert not any("hunter2" in each.out + each.err for each in outcomes)
    assert not any(
        b"hunter2" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()
    )
