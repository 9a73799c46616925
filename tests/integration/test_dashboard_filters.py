"""The dashboard's filters and its page for a unit, on a log that is small enough to count."""

from xml.etree import ElementTree

import pytest

from tests.known_answers import workshop
from tests.known_answers.pages import Page, assert_says
from tests.promises.web import Dashboard
from tests.stores import HEADER, Store, drive, write_log

HOSTILE = "<b>$x^$ & =1"


def at(site, rows, pending=lambda day: 0):
    return [f"{row},{site},{pending(day)}" for day, row in enumerate(rows)]


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """Sixty days from 20 January 2024: 12 in January, 29 in February and 19 in March."""
    folder = tmp_path_factory.mktemp("filters")
    moved = drive("MOVED", 60)
    log = write_log(
        folder / "log.csv",
        at("north", drive("N1", 60), lambda day: 8 * (day >= 40) + 16 * (day >= 50)),
        at("north", drive("N2", 21, fails=[20])),
        at(HOSTILE, drive("S1", 6, fails=[5])),
        at("north", moved[:30]) + at(HOSTILE, moved[30:]),
        at(HOSTILE, drive("S2", 60, model="M2")),
        at("North", drive("N3", 51, model="M2")),
        at("north", drive("N4", 60, model="N9")),
        header=f"{HEADER},site,smart_197_raw",
    )
    ticket = [f"n3,2024-03-10,{HOSTILE}"]
    store = Store(folder / "workspace")
    store.ingest(log, attributes=["site"])
    store.ingest(write_log(folder / "tickets.csv", ticket, header="unit,started,mode"))
    store.analyze()
    return store


@pytest.fixture(scope="module")
def dashboard(loaded):
    return Dashboard(loaded)


def page_of(dashboard, path="/", **query):
    answer = dashboard.get(path, **query).raise_for_status()
    assert HOSTILE not in answer.text
    return Page.of(answer.text)


@pytest.mark.parametrize(
    ("query", "failures", "unit_days"),
    [
        ({}, 3, 318),
        ({"component": "M1"}, 2, 147),
        ({"first_month": "2024-02", "last_month": "2024-02"}, 1, 5 * 29 + 9),
        ({"attribute": "site", "level": "north"}, 2, 60 + 21 + 30 + 51 + 60),
        ({"attribute": "site", "level": HOSTILE}, 1, 6 + 30 + 60),
        (
            {"attribute": "site", "level": "north", "component": "M2", "first_month": "2024-03"},
            1,
            10,
        ),
    ],
)
def test_a_filter_reaches_the_tiles_the_table_and_the_download(
    dashboard, query, failures, unit_days
):
    page = page_of(dashboard, **query)
    assert_says(page.tiles["Failures"], "{} in {} unit-days", failures, unit_days)
    assert_says(page.tiles["AFR"], "{} ", failures / unit_days * 365)
    rows = dashboard.get("/shown/components.json", **query).json()
    assert sum(row["unit_days"] for row in rows) == unit_days
    assert len(page.table("Components")) == len(rows)


def test_what_a_filter_leaves_alone_says_so(dashboard):
    whole = page_of(dashboard)
    assert "not filtered" not in whole.text
    page = page_of(dashboard, first_month="2024-03", attribute="site", level="north")
    note = "not filtered by dates or site"
    assert page.tiles[f"Spares to hold {note}"] == whole.tiles["Spares to hold"]
    assert page.tiles["In service today"].startswith("2 ")
    assert f"Needs action {note}" in page.text and f"Forecast and spares {note}" in page.text
    assert "No component has any day at risk" in page_of(dashboard, first_month="2025-01").text


def test_a_selection_adds_up_its_forecasts_and_claims_no_interval(dashboard, loaded):
    for name in ("M1", "N9"):
        tile = page_of(dashboard, component=name).tiles["Spares to hold"]
        assert_says(tile, "{} for", loaded.one("spares", name)["spares"])
    expected = sum(loaded.view("forecasts", name)[0]["expected"] for name in ("M1", "M2"))
    tile = page_of(dashboard, q="m").tiles["Failures in the next 30 days"]
    assert_says(tile, "{}", expected)
    assert "90%" not in tile


def test_counts_of_quarters_follow_the_dates_only_whole(store, tmp_path):
    rows = [f"2023Q{quarter},disk,{1000 * quarter},{quarter}" for quarter in (1, 2, 3, 4)]
    store.load(write_log(tmp_path / "q.csv", rows, header="period,component,unit_days,failures"))
    page = page_of(Dashboard(store), first_month="2023-02", last_month="2023-09")
    assert page.tiles["Failures"] == "5 in 5,000 unit-days"
    assert "2023-04-01 to 2023-09-30" in page.text


def test_every_filter_works_where_some_units_keep_failing(store, tmp_path):
    store.load(workshop.write(tmp_path / "logs"), **workshop.WINDOW)
    assert store.one("repair_trends", workshop.PRESS)["dispersion"] > 2
    dashboard, orders = Dashboard(store), workshop.work_orders()
    in_2022 = orders[orders.day.between(366, 730)]
    for query, rows in (
        ({}, orders),
        ({"component": workshop.PRESS}, orders[orders.component == workshop.PRESS]),
        ({"first_month": "2022-01", "last_month": "2022-12"}, in_2022),
    ):
        assert page_of(dashboard, **query).tiles["Failures"].startswith(f"{len(rows):,} in")
    # The bounds of a part are wider than a Poisson count's, as those of the whole are.
    (row,) = dashboard.get("/shown/components.json", q="press", **query).json()
    assert row["afr_upper"] / row["afr"] > 1 + 1.4 * 1.96 / row["failures"] ** 0.5


def test_picking_an_attribute_offers_its_values_and_dates_are_picked(dashboard):
    markup = dashboard.get("/", attribute="site").text
    offered = {
        name: [option.text for option in _select(markup, name)] for name in ("level", "first_month")
    }
    assert offered["level"] == ["All", "north", HOSTILE]
    assert offered["first_month"] == ["The start", "Jan 2024", "Feb 2024", "Mar 2024"]


def _select(markup, name):
    start = markup.index(f'<select id="{name}"')
    return ElementTree.fromstring(markup[start : markup.index("</select>", start) + 9])


def test_a_units_page_has_its_readings_and_its_risk(dashboard, loaded):
    page = page_of(dashboard, "/unit", id=" n1")
    (risk,) = [row for row in loaded.view("unit_risks") if row["unit_id"] == "N1"]
    assert_says(page.tiles["Chance of failing within 30 days"], "{}", risk["probability"])
    assert page.table("Readings") == {
        "Pending sectors": "24 | 24 | 2024-03-19",
        "Mean temperature (°C)": "30 | 30 | 2024-03-19",
    }
    assert page.figures == ["Pending sectors"]
    markup = dashboard.get("/unit", id="N1").text
    assert "<title>2024-02-29: 8</title>" in markup and "<title>2024-03-10: 24</title>" in markup


def test_a_units_page_has_its_history(dashboard):
    failed = page_of(dashboard, "/unit", id="N3")
    assert failed.tiles["Status"] == "Failed on 2024-03-10"
    assert failed.table("Lives")["2024-01-20"].startswith("2024-03-10 | 51 | 1,000 h")
    assert failed.table("Events") == {"2024-03-10": f"Failure | {HOSTILE} | Counted"}
    moved = page_of(dashboard, "/unit", id="MOVED")
    assert "north" in moved.text and moved.table("Attributes")["site"] == f"{HOSTILE} | 2024-02-19"
