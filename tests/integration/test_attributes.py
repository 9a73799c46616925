"""Attributes, and splitting components by them."""

import pytest

from pipelines.errors import InputError
from tests.stores import HEADER, drive, write_log


def at(sites, rows):
    sites = [sites] * len(rows) if isinstance(sites, str) else sites
    return [f"{row},{site}" for row, site in zip(rows, sites, strict=True)]


def counts(store):
    keys = ("units", "unit_days", "failures", "units_in_service")
    return {r["component"]: tuple(r[k] for k in keys) for r in store.view("component_summary")}


@pytest.fixture
def log(tmp_path):
    model = "ST31500341AS"
    return write_log(
        tmp_path / "log.csv",
        at("East", drive("A", 40, model=model)),
        at(["east "] * 9 + [""], drive("B", 10, model=model, fails=[9])),
        at(["East"] * 15 + ["West"] * 25, drive("MOVES", 40, model=model)),
        at([""] * 4 + ["West"] * 16, drive("LATE", 20, model=model, fails=[19])),
        header=f"{HEADER},Site Name",
    )


def test_a_split_follows_each_unit_from_day_to_day_and_keeps_its_rating(new_store, log, cli):
    store = new_store()
    assert cli("ingest", log, "--attribute", "Site Name", *store.flags).code == 0
    whole = store.analyze().fleet
    assert cli("analyze", "--by", "site name", *store.flags).code == 0
    assert counts(store) == {
        "ST31500341AS [site_name=(unknown)]": (1, 4, 0, 0),
        "ST31500341AS [site_name=East]": (3, 65, 1, 1),
        "ST31500341AS [site_name=West]": (2, 41, 1, 1),
    }
    assert store.one("fleet_summary") == whole | {"components": 3}
    assert {row["handbook_mtbf_hours"] for row in store.view("handbook_comparison")} == {750_000}
    assert "unit_in_two_components" not in store.quality()
    assert len(list(store.report().parent.glob("components/*.html"))) == 3


def test_backblazes_places_are_kept_unasked_whatever_the_order_of_loading(new_store, tmp_path):
    plain = write_log(tmp_path / "a.csv", drive("A", 6))
    placed = write_log(
        tmp_path / "b.csv", at("1042", drive("A", range(4, 9), 1096)), header=f"{HEADER},vault_id"
    )
    for files in ((plain, placed), (placed, plain)):
        store = new_store()
        for file in files:
            store.ingest(file)
        store.analyze(by="vault_id")
        assert counts(store) == {
            "M1 [vault_id=(unknown)]": (1, 4, 0, 0),
            "M1 [vault_id=1042]": (1, 5, 0, 1),
        }


def test_records_have_attributes_too(store, tmp_path):
    records = ["A,Fan,2024-01-01,2024-01-10,1,x", "A,Fan,2024-01-21,,0,y"]
    log = write_log(
        tmp_path / "r.csv", records, header="unit,component,installed,removed,failed,bay"
    )
    store.load(log, recorded_from="2024-01-01", recorded_to="2024-01-31", by="bay")
    assert counts(store) == {"Fan [bay=x]": (1, 10, 1, 0), "Fan [bay=y]": (1, 11, 0, 1)}


def test_a_misspelt_attribute_is_refused(store, log):
    with pytest.raises(InputError, match="--attribute Sight: no file has"):
        store.ingest(log, attributes=["Sight"])
    store.ingest(log, attributes=["Site Name"])
    with pytest.raises(InputError, match="only site_name; ingest with --attribute rack"):
        store.analyze(by="rack")
