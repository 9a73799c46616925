"""Stores made by earlier releases. Each fixture holds a workspace, and its views as they were."""

import json
import zipfile
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, create_engine, text

from pipelines.settings.resources import SQL_DIR
from pipelines.store.engine import Database
from pipelines.text.export import plain
from tests.stores import drive, write_log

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
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(SQL_DIR / "migrations"))
        command.upgrade(config, old.scalar(text("SELECT version_num FROM alembic_version")))
        for name, table in tables.tables.items():
            if name != "alembic_version" and (rows := old.execute(table.select()).mappings().all()):
                new.execute(table.insert(), rows)
        for view in old.scalars(text("SELECT sql FROM sqlite_master WHERE type = 'view'")):
            new.execute(text(view))


@pytest.mark.parametrize(
    "fixture", sorted(FIXTURES.glob("store-*.zip")), ids=lambda path: path.name
)
def test_a_store_from_each_release_opens_whole_and_can_be_added_to(new_store, tmp_path, fixture):
    store = restore(fixture, new_store(), logs_were_at=None)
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
    store = restore(FIXTURES / "store-0001-records.zip", new_store())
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
