"""Stores made by earlier releases. Each fixture holds a workspace, and its views as they were."""

import json
import uuid
import zipfile
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, create_engine, text

from pipelines.errors import InputError
from pipelines.store.access import reading
from pipelines.store.engine import Database
from pipelines.store.migrate import run_migrations
from pipelines.store.schema import metadata
from pipelines.store.views import VIEWS
from pipelines.text.export import plain
from tests.servers import fleetlife
from tests.stores import Store, drive, run_sql, write_log

FIXTURES = Path(__file__).parents[1] / "fixtures"
WINDOW = {"recorded_from": "2024-01-01", "recorded_to": "2024-03-09"}


def restore(fixture, store, logs_were_at="/logs"):
    """Unpack a store, move its sources' names here, and copy it to PostgreSQL if that is wanted."""
    with zipfile.ZipFile(fixture) as archive:
        archive.extractall(store.workspace)
    engine = create_engine(f"sqlite:///{store.workspace}/fleet.db")
    with engine.begin() as old:
        for table in ("source_files", "ingest_findings", "staged_parts") if logs_were_at else ():
            move = text(f"UPDATE {table} SET source = :here || source WHERE source LIKE :there")
            old.execute(move, {"here": str(store.workspace), "there": f"{logs_were_at}/%"})
        if store.db:
            _copy(old, Database.of(store.settings()))
    engine.dispose()
    return store


def _copy(old, database):
    tables = MetaData()
    tables.reflect(old)
    with database.transaction(write=True) as new:
        run_migrations(new, old.scalar(text("SELECT version_num FROM alembic_version")))
        for name, table in tables.tables.items():
            if name != "alembic_version" and (rows := old.execute(table.select()).mappings().all()):
                new.execute(table.insert(), rows)
        for view in old.scalars(text("SELECT sql FROM sqlite_master WHERE type = 'view'")):
            new.execute(text(view.replace("AS DOUBLE)", "AS DOUBLE PRECISION)")))


def assert_is_as_declared(store):
    with reading(store.settings()) as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        for name, view in VIEWS.items():
            with connection.execute(text(f"SELECT * FROM {name} LIMIT 0")) as result:
                assert list(result.keys()) == view.column_names


def test_a_new_store_is_as_declared(new_store, tmp_path):
    """In a process of its own, which has imported only the tables that an ingest does."""
    store = new_store(bare=True)
    log = write_log(tmp_path / "log.csv", drive("A", 3))
    assert fleetlife("ingest", log, *store.flags).returncode == 0
    assert_is_as_declared(store)


def test_a_store_from_a_newer_version_is_refused_untouched(new_store, tmp_path, cli):
    def files():
        return {path: path.read_bytes() for path in store.workspace.rglob("*") if path.is_file()}

    store = new_store()
    store.ingest(write_log(tmp_path / "log.csv", drive("A", 3)))
    with Database.of(store.settings()).transaction(write=True) as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    before = files()
    for command in (["ingest", "log.csv"], ["analyze"], ["show", "alerts"], ["report"]):
        outcome = cli(*command, *store.flags)
        assert (outcome.code, "newer version" in outcome.err) == (2, True)
        assert files() == before


def test_a_migration_keeps_the_views_that_users_made(new_store):
    store = restore(FIXTURES / "store-0001-records.zip", new_store(bare=True))
    store.sql("CREATE VIEW worst AS SELECT component FROM component_summary WHERE failures > 0")
    store.sql("CREATE VIEW failure_modes AS SELECT 'mine' AS whose")
    with pytest.raises(InputError, match=r"of your own called failure_modes.*rename yours"):
        store.view("runs")
    assert store.sql("SELECT * FROM failure_modes") == [("mine",)]
    store.sql("DROP VIEW failure_modes")
    worst = [(row["component"],) for row in store.view("component_summary") if row["failures"] > 0]
    assert store.sql("SELECT * FROM worst") == worst != []
    assert_is_as_declared(store)


def test_a_migration_keeps_the_grants_of_a_role_that_may_only_read(new_database, tmp_path):
    store = restore(FIXTURES / "store-0001-records.zip", Store(tmp_path, new_database()))
    role = f"grafana_{uuid.uuid4().hex}"
    store.sql(f"CREATE ROLE {role} LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}")
    reader = Store(tmp_path, store.db.replace("//postgres:", f"//{role}:"))
    before = reader.sql("SELECT component, afr FROM component_summary")
    with pytest.raises(InputError, match="this account may not migrate it"):
        reader.view("runs")
    store.view("runs")
    assert reader.sql("SELECT component, afr FROM component_summary") == before
    assert reader.view("alerts") == store.view("alerts")


@pytest.mark.parametrize("as_stored", ["LÃ¼fter", "Lüfter"])
def test_names_that_the_first_release_garbled_in_latin1_are_mended(
    new_database, tmp_path, as_stored
):
    url = new_database("ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
    store = restore(FIXTURES / "store-0001-records.zip", Store(tmp_path, url))
    for table in ("spells", "month_components"):
        run_sql(url, f"UPDATE {table} SET component = '{as_stored}'")
    store.analyze()
    assert store.one("component_summary")["component"] == "Lüfter"


@pytest.mark.parametrize(
    "fixture", sorted(FIXTURES.glob("store-*.zip")), ids=lambda path: path.name
)
def test_a_store_from_each_release_opens_whole_and_can_be_added_to(new_store, tmp_path, fixture):
    store = restore(fixture, new_store(bare=True), logs_were_at=None)
    for name, rows in json.loads((store.workspace / "views.json").read_text()).items():
        now = plain(store.view(name))
        for row, old in zip(now, rows, strict=True):
            # A mean over rows depends on the order in which a database adds them.
            assert {key: row[key] for key in old} == (
                pytest.approx(old) if name == "backtest_summary" else old
            )
    assert store.report().exists()
    before = store.analyze().fleet
    store.load(write_log(tmp_path / "new.csv", drive("NEW", 3))).report()
    assert store.one("fleet_summary")["unit_days"] == before["unit_days"] + 3


def test_daily_logs_give_the_totals_that_they_gave(store):
    before = restore(FIXTURES / "store-0001.zip", store).one("fleet_summary")
    assert store.analyze().fleet == before


def test_reading_the_sources_again_doubles_nothing_and_equals_a_new_store(new_store):
    store = restore(FIXTURES / "store-0001-records.zip", new_store(bare=True))
    logs = store.workspace / "logs"
    fresh = new_store().load(logs, **WINDOW)
    assert [row["failures"] for row in fresh.view("component_summary")] == [0, 1, 0, 2]
    for as_of in ("2024-02-11", None):
        for each in (store, fresh):
            each.analyze(as_of=as_of)
        assert store.results() == fresh.results()
    assert store.load(logs / "records.csv", **WINDOW).results() == fresh.results()
    assert store.load(logs, **WINDOW).results() == fresh.results()
    assert store.quality() == fresh.quality()
