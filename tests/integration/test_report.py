import csv
import json
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from pipelines.errors import InputError
from pipelines.store.views import VIEWS
from pipelines.text.export import plain
from tests.known_answers.pages import Page
from tests.stores import drive, write_log

HOSTILE = [
    "<script>alert(1)</script>",
    "=1+1",
    "$x^$",
    "[red]",
    "../../x",
    "'; drop table spells",
    "_日本\x1b[2J",
]


@pytest.fixture(scope="module")
def report(small_store):
    return small_store.report()


def test_every_table_sits_beside_the_report(report, small_store):
    for name, view in VIEWS.items():
        rows = json.loads(report.with_name(f"{name}.json").read_text(), parse_constant=pytest.fail)
        with report.with_name(f"{name}.csv").open() as file:
            header, *lines = csv.reader(file)
        assert (header, len(lines)) == (view.column_names, len(rows))
        assert rows == plain(small_store.view(name))


def test_the_pages_say_what_a_reader_must_know_and_every_link_holds(report):
    text = report.read_text()
    assert all(
        words in text
        for words in (
            "These data are simulated",
            "mixes different populations",
            "assumed",
            "association",
        )
    )
    for page in report.parent.rglob("*.html"):
        markup = page.read_text()
        for link in re.findall(r' (?:href|src)="(?!data:|#)([^"]+)"', markup):
            assert (page.parent / link).is_file()
        for anchor in re.findall(r'<a [^>]*href="#([^"]+)"', markup):
            assert f' id="{anchor}"' in markup, (page.name, anchor)
        assert not re.search(
            "No costs given|Testable|Constant not rejected|generic", Page.of(markup).text
        )


def test_the_first_screen_holds_the_decision_and_the_page_is_short(report, page):
    page.set_viewport_size({"width": 1440, "height": 900})
    page.goto(report.as_uri())
    for part in ("#action", "#stock", "figure[aria-label='Worst and best']", "nav.sections"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 900, part
    assert page.evaluate("document.documentElement.scrollHeight") < 6650
    page.get_by_role("link", name="Track record").press("Enter")
    expect(page.get_by_role("heading", name="Track record")).to_be_in_viewport()


def test_points_show_their_values_on_hover_and_on_focus(report, small_store, page):
    page.goto(report.as_uri())
    first, second, *_ = sorted(small_store.view("component_summary"), key=lambda row: -row["afr"])
    points, tip = page.locator(".decision .tips circle"), page.get_by_role("tooltip")
    points.first.hover()
    expect(tip).to_contain_text(f"{first['component']}: AFR {first['afr']:.2%}")
    page.mouse.move(0, 0)
    expect(tip).to_be_hidden()
    page.get_by_role("navigation", name="Sections").get_by_role("link").first.focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowDown")
    expect(tip).to_contain_text(f"{second['component']}: AFR {second['afr']:.2%}")
    page.keyboard.press("Escape")
    expect(tip).to_be_hidden()


def test_in_print_no_table_is_cut_off_and_every_alert_shows(report, small_store, page):
    page.set_viewport_size({"width": 700, "height": 1000})
    page.emulate_media(media="print")
    page.goto(report.as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    assert page.evaluate(
        "[...document.querySelectorAll('.scroll')].every(t => t.scrollHeight <= t.clientHeight + 1)"
    )
    printed = page.locator("#action").inner_text()
    assert all(alert["message"][:40] in printed for alert in small_store.view("alerts"))


@pytest.mark.parametrize("width", [1280, 375])
def test_it_works_offline_in_a_browser(report, small_store, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(report.as_uri())
    page.get_by_role("button", name="Failures").press("Enter")
    worst = max(small_store.view("component_summary"), key=lambda row: row["failures"])["component"]
    for _ in range(2):
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.locator("figure svg").count() == page.locator("figure").count() > 3
        if page.url == report.as_uri():
            page.locator("#component-table tbody a").first.click()
            page.wait_for_load_state()
    assert page.locator("h1").inner_text() == worst


def test_text_stays_text(new_store, tmp_path, cli):
    store = new_store()
    drives = (
        drive(f"{name}{n}", 3 + n, model=name, fails=[2 + n]) for name in HOSTILE for n in range(2)
    )
    folder = store.load(write_log(tmp_path / "log.csv", *drives)).report().parent
    assert {row["component"] for row in store.view("component_summary")} == set(HOSTILE)
    assert len(list(folder.glob("components/*.html"))) == len(HOSTILE)
    assert not any("<script>alert" in page.read_text() for page in folder.rglob("*.html"))
    with (folder / "component_summary.csv").open() as file:
        assert {row["component"] for row in csv.DictReader(file)} == {*HOSTILE, "'=1+1"} - {"=1+1"}
    labels = {node.text for node in ElementTree.parse(folder / "figures/fleet-ranking.svg").iter()}
    assert {"$x^$", "[red]", "=1+1"} <= labels
    shown = cli("show", "component_summary", *store.flags).out
    assert all(name in shown for name in HOSTILE[:-1])
    assert "\x1b" not in shown


def test_someone_elses_folder_is_never_replaced(store, tmp_path):
    store.load(write_log(tmp_path / "log.csv", drive("A", 2)))
    precious = write_log(store.workspace / "report/thesis.csv")
    with pytest.raises(InputError, match="not a fleetlife report"):
        store.report()
    assert precious.exists()
