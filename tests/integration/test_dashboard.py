import csv
import re

import httpx
import pytest
from playwright.sync_api import expect
from starlette.datastructures import QueryParams

from pipelines.dashboard.explore import ExploreFields
from pipelines.dashboard.forms import Form
from pipelines.dashboard.modeler import StressFields, SystemFields
from pipelines.store.views import VIEWS
from tests.servers import FLEETLIFE, environment, free_port, running
from tests.stores import drive, write_log


def serving(store, **variables):
    port = free_port()
    return f"http://127.0.0.1:{port}", running(
        [*FLEETLIFE, "dashboard", "--port", port, *store.flags], port, env=environment(**variables)
    )


@pytest.fixture(scope="module")
def site(small_store):
    url, server = serving(small_store)
    with server:
        yield url


@pytest.fixture
def get(site):
    with httpx.Client(base_url=site, timeout=60, follow_redirects=True) as client:
        yield client.get


def test_the_views_as_json_with_their_documentation(get, small_store):
    documented = get("/openapi.json").json()["paths"]
    for name in VIEWS:
        assert f"/api/views/{name}" in documented
        assert len(get(f"/api/views/{name}").json()) == len(small_store.view(name))
    assert get(
        "/api/views/weibull_fits", params={"component": "SIM-HEAT"}
    ).json() == small_store.view("weibull_fits", "SIM-HEAT")
    assert (
        get("/api/views/weibull_fits?limit=2&offset=1").json()
        == small_store.view("weibull_fits")[1:3]
    )


def test_metrics_parse_as_prometheus(get, small_store):
    from prometheus_client.parser import text_string_to_metric_families

    families = {
        each.name: each.samples for each in text_string_to_metric_families(get("/metrics").text)
    }
    assert {s.labels["component"]: s.value for s in families["fleetlife_afr"]} == {
        row["component"]: row["afr"] for row in small_store.view("component_summary")
    }
    assert len(families["fleetlife_alert"]) == len(small_store.view("alerts")) > 0


def test_a_window_and_bins_give_the_stored_numbers(get, small_store):
    query = {"q": "wear", "first_month": "2023-01", "last_month": "2023-03"}
    (row,) = get("/shown/components.json", params=query).json()
    quarter = small_store.view("afr_by_period", "SIM-WEAROUT")[0]
    assert [row[key] for key in ("unit_days", "failures", "afr_upper")] == [
        quarter[key] for key in ("unit_days", "failures", "afr_upper")
    ]
    binned = get("/shown/afr_by_age.json?compare=SIM-HEAT&bin_months=3").json()
    assert binned == small_store.view("afr_by_age", "SIM-HEAT")


@pytest.mark.parametrize(
    ("path", "fields"), [("/", [ExploreFields]), ("/modeler", [SystemFields, StressFields])]
)
def test_bad_parameters_get_a_message_beside_the_field(get, path, fields):
    names = [name for each in fields for name in each.model_fields]
    for value in ("x" * 301, "nan", "-1e999", "<b>\0"):
        # A short text is a sound search, but one that would leave no component to compare.
        wrong = [name for name in names if name != "q" or len(value) > 300]
        answer = get(path, params=dict.fromkeys(wrong, value))
        assert answer.status_code == 200
        for name in wrong:
            assert re.search(rf'id="{name}-error"[^>]*>[A-Z]', answer.text), (name, value[:9])


@pytest.mark.parametrize("typed", ["1,000,000", "1 000 000", "1'000'000", "1e6", "1,000,000.0"])
def test_a_number_may_be_typed_in_threes(typed):
    form = Form.read(SystemFields, QueryParams({"mtbf_hours": typed, "groups": "2,500"}))
    assert (form.values.mtbf_hours, form.values.groups, form.errors) == (1e6, 2500, {})


@pytest.mark.parametrize("typed", ["0,700", "1,5", "1,00,000", "1.000.000", "1,000 000"])
def test_a_comma_that_may_be_a_decimal_one_is_refused(typed):
    form = Form.read(SystemFields, QueryParams({"mtbf_hours": typed}))
    assert form.errors == {"mtbf_hours": "must be a number such as 0.7 or 1,000,000"}


@pytest.mark.parametrize(
    "address",
    [
        "/modeler?k=3&n=2",
        "/modeler?shape=0.02&scale_hours=1e30&n=1000&k=500",
        "/modeler?shape=100&scale_hours=1e-6",
        "/modeler?temp_c=-273&activation_energy_ev=5",
        "/modeler?mttr_hours=0&mldt_hours=0&mission_hours=1e-300",
        "/modeler?use_temp_c=-273&use_volts=1e-300",
        "/modeler?fill=SIM-FLAWLESS",
        "/modeler?fill=nothing",
        "/overlay/age.svg?first_month=2030-01",
        "/overlay/survival.svg?compare=SIM-FLAWLESS",
        "/?q=nothing",
    ],
)
def test_extreme_cases_are_answered(get, address):
    assert get(address).status_code == 200


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/component?name=x", 404),
        ("/figure/x.svg", 404),
        ("/unit?id=x%00", 404),
        ("/api/views/x", 404),
        ("/api/views/runs?component=x", 422),
        ("/api/views/alerts?limit=-1", 422),
        ("/?q=" + "x" * 20_000, 414),
    ],
    ids=lambda value: str(value)[:30],
)
def test_wrong_addresses_are_refused(get, address, status):
    assert get(address).status_code == status


def test_it_checks_the_host_header_and_only_reads(get, site):
    assert get("/", headers={"Host": "rebound.example"}).status_code == 400
    assert get("/", headers={"Host": "localhost:1234"}).status_code == 200
    assert httpx.post(f"{site}/api/views/alerts").status_code == 405


def test_any_other_address_needs_a_token(store, cli):
    outcome = cli("dashboard", "--host", "0.0.0.0")
    assert (outcome.code, "FLEETLIFE_DASHBOARD_TOKEN" in outcome.err) == (2, True)
    url, server = serving(store, FLEETLIFE_DASHBOARD_TOKEN="open sesame")
    with server:
        tries = (
            {},
            {"auth": ("me", "wrong")},
            {"auth": ("me", "open sesame")},
            {"headers": {"Authorization": "Bearer open sesame"}},
        )
        assert [httpx.get(f"{url}/metrics", **each).status_code for each in tries] == [
            401,
            401,
            200,
            200,
        ]


def test_it_starts_empty_and_picks_up_each_new_run(new_store, tmp_path):
    store = new_store()
    url, server = serving(store)
    with server:
        assert "No results yet" in httpx.get(url, timeout=60).text
        assert "99.642%" in httpx.get(f"{url}/modeler", timeout=60).text
        for model in ("FIRST", "SECOND"):
            store.load(write_log(tmp_path / f"{model}.csv", drive(model, 3, model=model)))
            assert f"name={model}" in httpx.get(url, timeout=60).text
        assert (
            httpx.get(f"{url}/component?name=FIRST", timeout=60).text.count(
                '<th scope="row">2</th>'
            )
            == 1
        )


def test_exploring_the_fleet_by_keyboard(site, page, small_store):
    page.goto(site)
    page.keyboard.press("Tab")
    expect(page.locator(":focus")).to_have_text("Skip to the content")
    page.get_by_label("Show").select_option("alerts")
    page.get_by_label("Search by name").press("Enter")
    alerted = sorted({row["component"] for row in small_store.view("alerts")})
    expect(page.locator("#component-table tbody tr")).to_have_count(len(alerted))
    page.locator("#component-table").get_by_role("button", name="Component").press("Enter")
    with page.expect_download() as download:
        page.locator("a[download]").first.press("Enter")
    with download.value.path().open() as file:
        assert [row["component"] for row in csv.DictReader(file)] == alerted
    page.locator("#component-table tbody a").first.press("Enter")
    expect(page.locator("h1")).to_have_text(alerted[0])
    serial = small_store.view("unit_risks")[0]["unit_id"]
    page.get_by_label("Find a unit").fill(serial.lower())
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text(f"Unit {serial}")
    page.get_by_role("link", name="API").click()
    expect(page.get_by_role("link", name="/api/views/alerts")).to_be_visible()


def test_ticking_a_component_compares_it_at_once(site, page):
    page.goto(site)
    legend = page.locator("#comparison figure").first
    expect(legend).not_to_contain_text("SIM-FLAWLESS")
    page.get_by_label("Compare SIM-FLAWLESS").press("Space")
    expect(legend).to_contain_text("SIM-FLAWLESS")
    assert "compare=SIM-FLAWLESS" in page.url


def test_on_a_phone_the_modelers_result_stays_in_sight(site, page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(f"{site}/modeler")
    page.fill("#mtbf_hours", "1,000,000")
    # exp(-43,800 / 1,000,000)
    expect(page.locator("#system-brief")).to_contain_text("Handbook: reliability 95.71%")
    for field in ("#mtbf_hours", "#groups"):
        page.focus(field)
        expect(page.locator("#system-brief")).to_be_in_viewport(ratio=1)


def test_the_modeler_follows_typing_and_keeps_its_state_in_the_address(site, page, small_store):
    page.goto(f"{site}/modeler")
    results = page.locator("#system-results")
    for name, value in {"mtbf_hours": "10000", "n": "4", "k": "5"}.items():
        page.fill(f"#{name}", value)
    expect(page.locator("#k-error")).to_have_text("Must not be more than n")
    page.fill("#k", "3")
    expect(results).to_contain_text("99.99534%")
    page.fill("#use_temp_c", "95")
    expect(page.locator("#stress-results")).to_contain_text("17.6")
    page.goto(page.url)
    expect(results).to_contain_text("99.99534%")
    page.select_option("#fill", "SIM-WEAROUT")
    page.get_by_role("button", name="Use its fit").click()
    expect(page.locator("#shape")).to_have_value(
        f"{small_store.one('weibull_fits', 'SIM-WEAROUT')['shape']:.7g}"
    )
    expect(page.locator("#mtbf_hours")).to_have_value("1000000")
    expect(page.locator("#k")).to_have_value("3")


@pytest.mark.parametrize(
    "path", ["/", "/component?name=SIM-BATHTUB", "/unit?id=SIM4X0000000", "/modeler", "/docs"]
)
def test_pages_fit_a_phone_and_label_their_controls(site, page, path):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(site + path)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate(
        "[...document.querySelectorAll('input:not([type=hidden]), "
        "select')].every(each => each.labels.length || each.ariaLabel)"
    )
    assert page.evaluate("[...document.querySelectorAll('figure')].every(each => each.ariaLabel)")
