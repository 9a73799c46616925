"""The sheets of a workbook, each a source of its own."""

import zipfile

import pytest

from pipelines.errors import InputError
from pipelines.ingest import step
from tests.plants import ASSETS, FAILURES, ORDERS, UNIT_DAYS, WINDOW, statuses, totals, write_book
from tests.stores import HEADER, drive

BOTH = {"b.xlsx::Assets": "loaded", "b.xlsx::Orders": "loaded"}


def days(serial, count):
    return [row.split(",") for row in [HEADER, *drive(serial, count)]]


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "b.xlsx", Notes=[["Read me"]], Orders=ORDERS, Assets=ASSETS)


def test_a_register_and_its_events_load_in_one_go_and_only_once(store, book):
    first, again = store.ingest(book, **WINDOW), store.ingest(book, **WINDOW)
    assert (first.files_read, again.files_read, again.files_unchanged) == (2, 0, 2)
    assert "b.xlsx::Notes: no layout fits it" in first.remarks[0]
    assert (statuses(store), totals(store)) == (BOTH, (UNIT_DAYS, FAILURES))


@pytest.mark.parametrize("sheets", [("Assets", "Orders"), ("Orders", "Assets", None, "Orders")])
def test_sheets_may_come_one_by_one_in_any_order(store, book, sheets):
    for sheet in sheets:
        store.ingest(book, sheet=sheet, **WINDOW)
    assert (statuses(store), totals(store)) == (BOTH, (UNIT_DAYS, FAILURES))


def test_a_sheet_that_goes_bad_stays_and_one_that_goes_away_does_not(store, book):
    store.ingest(book, **WINDOW)
    write_book(book, Assets=ASSETS, Orders=[["a", "b", "c", "d"], *ORDERS[1:]])
    assert list(store.ingest(book, **WINDOW).rejected) == [f"{book}::Orders"]
    assert totals(store) == (UNIT_DAYS, FAILURES)
    store.ingest(write_book(book, Assets=ASSETS, Renamed=ORDERS[:2]), **WINDOW)
    assert totals(store) == (UNIT_DAYS, 1)
    store.ingest(write_book(book, Assets=ASSETS), **WINDOW)
    assert (statuses(store), totals(store)) == ({"b.xlsx::Assets": "loaded"}, (UNIT_DAYS, 0))


def test_a_damaged_workbook_keeps_its_sheets_until_it_is_mended(store, book, tmp_path):
    other = write_book(tmp_path / "other.xlsx", Orders=ORDERS[:1])
    store.ingest(book, other, **WINDOW)
    sound = book.read_bytes()
    book.write_bytes(sound[:200])
    assert list(store.ingest(book, other, **WINDOW).rejected) == [str(book)]
    assert totals(store) == (UNIT_DAYS, FAILURES)
    book.write_bytes(sound)
    store.ingest(book, **WINDOW)
    assert statuses(store) == BOTH | {"other.xlsx": "loaded"}


def test_a_workbook_stored_under_its_plain_name_is_not_doubled(store, tmp_path):
    book = write_book(tmp_path / "b.xlsx", Notes=[["Read me"]], Assets=ASSETS)
    store.ingest(book, **WINDOW)
    assert statuses(store) == {"b.xlsx": "loaded"}
    store.ingest(write_book(book, Assets=ASSETS, Orders=ORDERS), **WINDOW)
    assert (statuses(store), totals(store)) == (BOTH, (UNIT_DAYS, FAILURES))


def test_a_sheet_or_a_whole_workbook_stays_withdrawn(store, book):
    store.ingest(book, **WINDOW)
    step.withdraw([f"{book}::Orders"], store.settings())
    store.ingest(write_book(book, Assets=ASSETS, Orders=ORDERS), **WINDOW)
    assert totals(store) == (UNIT_DAYS, 0)
    assert step.withdraw([str(book)], store.settings()) == [str(book)]
    store.ingest(write_book(book, Units=ASSETS, Orders=ORDERS), **WINDOW)
    assert statuses(store) == {"b.xlsx": "withdrawn"}
    step.ingest([book], store.settings(**WINDOW), reread=True)
    assert set(statuses(store)) == {"b.xlsx::Units", "b.xlsx::Orders"}


def test_sheets_of_one_layout_are_the_users_to_choose(store, tmp_path):
    book = write_book(tmp_path / "b.xlsx", Draft=days("A", 3), Final=days("B", 5))
    with pytest.raises(InputError, match=r"Draft, Final all fit.*--sheet"):
        store.ingest(book)
    store.ingest(book, sheet="Draft")
    store.ingest(book, sheet="Final")
    assert totals(store) == (5, 0)
    store.ingest(sources=[{"path": str(book), "sheet": sheet} for sheet in ("Draft", "Final")])
    assert totals(store) == (8, 0)


def test_a_summary_is_not_added_to_what_it_sums_up(store, tmp_path):
    summary = [["period", "component", "unit_days", "failures"], ["2024-01", "All", 5, 0]]
    loaded = store.ingest(write_book(tmp_path / "b.xlsx", Summary=summary, Log=days("A", 5)))
    assert "Summary: it may only sum up the sheet Log" in loaded.remarks[0]
    assert totals(store) == (5, 0)


def test_a_workbook_in_a_zip_keeps_its_sheets(store, book, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(book, "b.xlsx")
    store.ingest(tmp_path / "all.zip", **WINDOW)
    assert store.ingest(tmp_path / "all.zip", **WINDOW).files_unchanged == 2
    assert totals(store) == (UNIT_DAYS, FAILURES)
