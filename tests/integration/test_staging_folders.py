"""No store deletes another's staged files, and each finds its own after a copy or a restore."""

import shutil

import pytest
from sqlalchemy import make_url

from tests.stores import Store, drive, write_log


@pytest.fixture
def add(tmp_path):
    """Ingest a unit's log. It shares its days with the others, so their staged files are read."""

    def add(store, unit, **settings):
        store.ingest(write_log(tmp_path / f"{unit}.csv", drive(unit, 3)), **settings)
        return "".join(row["source"][-5] for row in store.view("sources"))

    return add


def test_databases_chosen_by_the_environment_are_kept_apart(
    new_database, tmp_path, monkeypatch, add
):
    first, second = make_url(new_database()), make_url(new_database())
    store = Store(tmp_path, f"postgresql://{first.username}@/?host={first.query['host']}")
    for url, unit, units in ((first, "A", "A"), (second, "B", "B"), (first, "C", "AC")):
        monkeypatch.setenv("PGDATABASE", url.database)
        assert add(store, unit) == units


def test_schemas_of_one_database_are_kept_apart(new_database, tmp_path, monkeypatch, add):
    store = Store(tmp_path, new_database())
    store.sql("CREATE SCHEMA one; CREATE SCHEMA two")
    for schema, unit, units in (("one", "A", "A"), ("two", "B", "B"), ("one", "C", "AC")):
        monkeypatch.setenv("PGOPTIONS", f"-c search_path={schema}")
        assert add(store, unit) == units


def test_a_copy_of_a_database_leaves_the_originals_files(new_database, tmp_path, add):
    original = Store(tmp_path, new_database())
    add(original, "A")
    copy = Store(tmp_path, new_database(f"TEMPLATE {make_url(original.db).database}"))
    assert add(original, "B") == "AB"
    assert add(copy, "C") == "AC"
    assert add(original, "D") == "ABD"


def test_one_path_on_two_machines_can_share_a_staging_location(store, tmp_path, add):
    shared = {"staging": str(tmp_path / "shared")}
    add(store, "A", **shared)
    first_machine = store.workspace.rename(tmp_path / "elsewhere")
    assert add(store, "B", **shared) == "B"
    shutil.rmtree(store.workspace)
    first_machine.rename(store.workspace)
    assert add(store, "C", **shared) == "AC"


def test_a_workspace_can_be_copied_and_restored(store, tmp_path, add):
    add(store, "A")
    backup = shutil.copytree(store.workspace, tmp_path / "backup")
    add(store, "B")
    shutil.rmtree(store.workspace)
    assert add(Store(shutil.copytree(backup, tmp_path / "copy")), "C") == "AC"
    shutil.copytree(backup, store.workspace)
    assert add(store, "D") == "AD"
    assert len(store.staged_files()) == 3


def test_a_database_restored_beside_newer_staged_files_can_be_extended(store, tmp_path):
    days = [write_log(tmp_path / f"{day}.csv", drive("A", [day])) for day in range(3)]
    store.ingest(days[0])
    backup = shutil.copy(store.workspace / "fleet.db", tmp_path)
    store.ingest(days[1])
    shutil.copy(backup, store.workspace)
    assert store.load(*days).one("fleet_summary")["unit_days"] == 3
