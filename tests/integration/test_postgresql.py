"""A PostgreSQL store behind a pooler, with timeouts, cut connections and other encodings."""

import socket
import uuid

import psycopg
import pytest
from sqlalchemy import make_url, text

from pipelines.errors import FleetlifeError, InputError, TransientError
from pipelines.ingest.step import ingest
from pipelines.store.access import exclusive, reading
from pipelines.store.engine import Database
from tests.every_format import assert_every_format_counts
from tests.servers import free_port, pgbouncer, wait_until
from tests.stores import Store, drive, run_sql, write_log

OTHER_SESSIONS = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"


@pytest.fixture
def store(new_database, tmp_path):
    return Store(tmp_path / "workspace", new_database())


@pytest.fixture
def logs(tmp_path):
    return [write_log(tmp_path / f"{name}.csv", drive(name, 5)) for name in "ABC"]


def after(step, interruption):
    """A mapper that calls `interruption` when a step, stage or reduce, has staged its files."""

    def mapper(work, jobs, *, label, **_):
        results = [work(job) for job in jobs]
        if label == step:
            interruption()
        return iter(results)

    return mapper


def assert_is_locked(store, log):
    with pytest.raises(TransientError, match="another fleetlife job"):
        store.ingest(log, lock_wait_seconds=0)


def cut_the_locks_connection(store):
    """It is the oldest one of a job."""
    oldest = f"SELECT pid FROM {OTHER_SESSIONS} AND xact_start IS NOT NULL ORDER BY backend_start"
    assert store.sql(f"SELECT pg_terminate_backend(({oldest} LIMIT 1), 60000)") == [(True,)]


def assert_holds(store, logs):
    """With their staged files, which the next day of the month needs when it comes out of order."""
    late = write_log(logs[0].with_name("late.csv"), drive("LATE", 1))
    units = {row["unit_id"] for row in store.load(late).view("unit_lifetimes")}
    assert units == {"LATE", *(log.stem for log in logs)}


def test_the_whole_pipeline_works_through_a_pooler(store, tiny_fleet, tiny_store):
    with pgbouncer(store.db) as (url, _):
        pooled = Store(store.workspace, url)
        files = sorted(tiny_fleet.iterdir())
        rival = after("stage", lambda: assert_is_locked(pooled, files[0]))
        ingest(files[1:], pooled.settings(), rival)
        assert pooled.load(tiny_fleet).results() == tiny_store.results()
        assert_every_format_counts(pooled)
        pooled.backtest()
        with reading(pooled.settings()) as connection:
            for number in range(10):
                connection.execute(text("SELECT :number + 1"), {"number": number})
            assert connection.scalar(text("SELECT count(*) FROM pg_prepared_statements")) == 0
        # The pooler's connections live on, and hold nothing of ours.
        assert store.sql("SELECT * FROM pg_locks WHERE locktype = 'advisory'") == []
        changed = run_sql(url, "SELECT name FROM pg_settings WHERE source = 'session'")
        assert set(changed) <= {("client_encoding",)}  # The pooler sets this for each client.


def test_the_lock_and_a_write_outlast_the_servers_idle_timeouts(store, logs):
    name = make_url(store.db).database
    for timeout in ("idle_session_timeout", "idle_in_transaction_session_timeout"):
        store.sql(f"ALTER DATABASE {name} SET {timeout} = '1s'")

    def outlast():
        with psycopg.connect(store.db, autocommit=True) as idle:
            is_there = f"SELECT 1 FROM pg_stat_activity WHERE pid = {idle.info.backend_pid}"
            wait_until(lambda: not store.sql(is_there))
        assert_is_locked(store, logs[1])

    ingest(logs[:1], store.settings(), after("reduce", outlast))
    assert_holds(store, logs[:1])


def test_a_job_that_lost_its_lock_neither_commits_nor_deletes_the_next_jobs_files(store, logs):
    def overtake():
        cut_the_locks_connection(store)
        store.ingest(logs[2])

    store.ingest(logs[0])
    with pytest.raises(TransientError, match="held this job's lock was cut"):
        ingest(logs[1:2], store.settings(), after("stage", overtake))
    assert_holds(store, logs[::2])


def test_a_job_that_loses_its_lock_while_it_writes_keeps_others_out_until_it_is_done(store, logs):
    def try_to_overtake():
        cut_the_locks_connection(store)
        assert_is_locked(store, logs[1])

    ingest(logs[:1], store.settings(), after("reduce", try_to_overtake))
    assert_holds(store, logs[:1])


def test_a_killed_backend_is_one_line_and_worth_a_retry(store, logs, caplog):
    def kill_all():
        store.sql(f"SELECT pg_terminate_backend(pid, 60000) FROM {OTHER_SESSIONS}")

    with pytest.raises(TransientError):
        ingest(logs[:1], store.settings(), after("reduce", kill_all))
    assert caplog.records == []
    store.ingest(logs[0])
    assert_holds(store, logs[:1])


def test_a_connection_cut_under_tls_is_worth_a_retry(store):
    with pgbouncer(store.db, tls=True) as (url, pooler):
        database = Database.of(Store(store.workspace, url).settings())
        with pytest.raises(TransientError, match="SSL"), database.transaction() as connection:
            pooler.kill()
            pooler.wait()
            connection.execute(text("SELECT 1"))


def test_a_failed_name_lookup_is_worth_a_retry(tmp_path, monkeypatch):
    real_lookup = socket.getaddrinfo

    def without_a_resolver(*arguments, **options):
        return real_lookup(*arguments, **options | {"flags": socket.AI_NUMERICHOST})

    monkeypatch.setattr(socket, "getaddrinfo", without_a_resolver)
    with pytest.raises(TransientError, match="password-vault"):
        Store(tmp_path, "postgresql://password-vault.invalid/fleet").analyze()
    with pytest.raises(InputError, match="db: "):
        Store(tmp_path, "postgresql://two..dots.invalid/fleet").analyze()


def test_only_a_login_that_may_yet_succeed_is_worth_a_retry(store):
    role, url = f"role_{uuid.uuid4().hex}", make_url(store.db)
    store.sql(f"CREATE ROLE {role} LOGIN CONNECTION LIMIT 0")
    for expected, other in (
        (TransientError, url.set(username=role)),
        (TransientError, url.set(host="127.0.0.1", port=free_port(), query={})),
        (InputError, url.set(username="absent")),
        (InputError, url.set(database="absent")),
        (InputError, url.update_query_dict({"no_such_option": "1"})),
    ):
        with pytest.raises(FleetlifeError) as fault:
            Store(store.workspace, other.render_as_string(hide_password=False)).analyze()
        assert fault.type is expected, fault.value


def test_the_code_of_a_fault_decides_whatever_its_words(store):
    for expected, code, words in (
        (TransientError, "40001", "Zugriff nicht serialisierbar: password"),
        (TransientError, "57014", "annulation de la requête"),
        (FleetlifeError, "53100", "connection timeout"),
        (InputError, "3F000", "locked"),
    ):
        with (
            pytest.raises(FleetlifeError) as fault,
            exclusive(store.settings(), create=True) as database,
            database.transaction(write=True) as connection,
        ):
            connection.exec_driver_sql(
                f"DO $$BEGIN RAISE '{words}' USING ERRCODE = '{code}'; END$$"
            )
        assert fault.type is expected


@pytest.mark.parametrize(("encoding", "name"), [("LATIN1", "Lüfter"), ("SQL_ASCII", "風扇 ü")])
def test_names_come_back_whole_in_any_encoding(new_database, tmp_path, encoding, name):
    store = Store(tmp_path, new_database(f"ENCODING {encoding} LOCALE 'C' TEMPLATE template0"))
    log = write_log(tmp_path / f"{name}.csv", drive(name, 5, model=name))
    assert store.load(log).one("unit_lifetimes", name)["unit_id"] == name
    assert store.sql("SELECT component FROM component_summary") == [(name,)]
    assert store.ingest(log).files_unchanged == 1


def test_names_that_look_like_sql_stay_names(store, tmp_path):
    names = ["V's", "V%s", "V%(x)s", "V$1", "V:x", "V\\"]
    rows = [f"2024Q1,{name},91,1" for name in names]
    counts = write_log(tmp_path / "a.csv", rows, header="period,component,unit_days,failures")
    assert store.load(counts, aliases=["V*=VALVE"]).one("component_summary")["failures"] == 6


def test_a_name_that_the_encoding_lacks_is_refused_clearly(new_database, tmp_path):
    store = Store(tmp_path, new_database("ENCODING LATIN1 LOCALE 'C' TEMPLATE template0"))
    with pytest.raises(InputError, match=r"LATIN1.*a database whose encoding is UTF8"):
        store.ingest(write_log(tmp_path / "log.csv", drive("A", 5, model="風扇")))
