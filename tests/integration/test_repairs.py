"""Simulated repaired units, through the pipeline."""

import html
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipelines.analysis.bad_actors import unit_multipliers
from pipelines.history.catalog import load_catalog
from pipelines.history.derive import derive_past
from pipelines.history.stored import load_facts
from pipelines.store.access import reading
from tests.stores import drive, write_log

RATINGS = "model_pattern,mtbf_hours"
START = date(2024, 1, 1)
YEAR = {"recorded_from": "2024-01-01", "recorded_to": "2024-12-31"}


def on(day):
    return START + timedelta(int(np.floor(day)))


def plant(folder, ages_of, units=40, installed=0, last_day=366, removed=None):
    """`ages_of` gives a unit's ages at failure in days, from its number and 80 unit hazards."""
    rng, register, orders = np.random.default_rng(3), [], []
    for unit in range(units):
        gone = (removed or {}).get(unit)
        register.append(f"P{unit},Pump,{on(installed)},{on(gone) if gone else ''},{unit % 2}")
        days = installed + ages_of(unit, rng.exponential(size=80))
        orders += [f"P{unit},{on(day)}" for day in days if 0 <= day < (gone or last_day)]
    return (
        write_log(folder / "assets.csv", register, header="unit,component,installed,removed,site"),
        write_log(folder / "orders.csv", orders, header="unit,started"),
    )


def worsening(_unit, hazards):
    return 150 * np.cumsum(hazards) ** 0.5


def renewing(_unit, hazards):
    return np.cumsum(100 * hazards**0.4)


def with_lemons(unit, hazards):
    return np.cumsum(hazards) * (15 if unit < 4 else 250)


def component_page(store):
    pages = [page for page in store.report().parent.rglob("*.html") if "pump" in page.name]
    return html.unescape(pages[0].read_text())


def test_a_worsening_system_is_not_called_constant_even_when_told_that_it_renews(store, tmp_path):
    store.load(*plant(tmp_path, worsening), **YEAR)
    row = store.one("repair_trends")
    assert (row["repair"], row["repair_basis"], row["trend"]) == (
        "minimal",
        "evidence",
        "worsening",
    )
    assert store.one("weibull_fits")["shape"] == approx(row["shape"], rel=1e-4)
    next_quarter = 40 * ((456 / 150) ** 2 - (366 / 150) ** 2)
    assert store.view("forecasts", "Pump")[1]["expected"] == approx(next_quarter, rel=0.15)

    assert "the other kind of repair" in " ".join(store.analyze(repair={"*": "renewal"}).cautions)
    page = component_page(store)
    assert "as good as new" in page and "later lives are shorter" in page
    assert "no trend with age shows" not in page


def test_a_first_life_that_began_before_the_window_has_no_age(store, tmp_path):
    store.load(*plant(tmp_path, renewing, installed=-900), **YEAR)
    fit = store.one("weibull_fits")
    assert store.one("repair_trends")["repair"] == "renewal"
    assert fit["shape_lower"] < 2.5 < fit["shape_upper"]
    ages = {(row["life"] == 1, row["entry_hours"]) for row in store.view("unit_lifetimes")}
    assert ages == {(True, None), (False, 0)}
    assert store.view("forecasts", "Pump")[-1]["expected"] == approx(40 * 365 / 88.7, rel=0.1)


def test_a_first_life_keeps_its_age_if_it_was_all_but_new(store, tmp_path):
    store.load(*plant(tmp_path, renewing, installed=-5), **YEAR)
    assert {row["entry_hours"] for row in store.view("unit_lifetimes")} == {0, 120}


def test_bad_actors_are_named_and_widen_every_rate(store, tmp_path):
    store.load(*plant(tmp_path, with_lemons), **YEAR)
    assert {row["unit_id"] for row in store.view("bad_actors")} == {"P0", "P1", "P2", "P3"}
    fleet, pump = store.one("fleet_summary"), store.one("component_summary")
    assert fleet["afr_upper"] == approx(pump["afr_upper"])
    assert store.one("handbook_comparison")["field_afr_upper"] == approx(pump["afr_upper"])
    for row in (pump, *store.view("afr_by_period"), store.view("afr_by_age", "Pump")[0]):
        assert row["afr_upper"] / row["afr"] > 1 + 3 / np.sqrt(row["failures"])
    # A rating that is worth two failures, and the counts over their dispersion.
    store.analyze(handbook=write_log(tmp_path / "r.csv", ["Pump,3000"], header=RATINGS))
    dispersion, update = store.one("repair_trends")["dispersion"], store.view("mtbf_updates")[-1]
    hours = 2 * 3000 + 24 * pump["unit_days"] / dispersion
    rates = stats.gamma(2 + pump["failures"] / dispersion, scale=1 / hours).ppf([0.975, 0.025])
    assert dispersion > 5 and [update["mtbf_lower"], update["mtbf_upper"]] == approx(1 / rates)
    assert "4 units clearly keep failing" in component_page(store)

    settings = store.settings()
    with reading(settings) as connection:
        catalog = load_catalog(connection, settings)
        facts = load_facts(connection, catalog.components[0], settings)
    (history,) = derive_past(catalog.components[0], facts, catalog.period, settings).histories
    named = unit_multipliers(history).drop_nulls()
    assert set(history.unit_ids.gather(named["unit"])) == {"P0", "P1", "P2", "P3"}
    assert named["multiplier"].min() > 3

    store.analyze(by="site")
    assert len(store.view("repair_trends")) == 2


def test_the_forecast_falls_when_the_bad_actors_have_just_gone(store, tmp_path):
    store.load(*plant(tmp_path, with_lemons, removed=dict.fromkeys(range(4), 364)), **YEAR)
    quarter = store.view("forecasts", "Pump")[1]
    assert quarter["expected"] == approx(36 * 90 / 250, rel=0.35)


@pytest.mark.parametrize("ages_of", [worsening, renewing])
def test_the_choice_uses_nothing_after_the_day_of_the_analysis(new_store, tmp_path, ages_of):
    store = new_store().load(*plant(tmp_path / "all", ages_of), **YEAR, as_of=on(199))
    then = plant(tmp_path / "then", ages_of, last_day=200)
    known = new_store().load(*then, recorded_from=START, recorded_to=on(199))
    assert store.one("repair_trends") == known.one("repair_trends")


def test_snapshots_of_units_that_are_plainly_repaired_go_on(store, tmp_path):
    units = [drive(f"S{n}", 40, fails=[3 + n, 20 + 2 * n]) for n in range(8)]
    store.load(write_log(tmp_path / "log.csv", *units))
    fleet = store.one("fleet_summary")
    assert (fleet["failures"], fleet["units_in_service"]) == (16, 8)
    store.assert_every_row_is_accounted_for()


def test_drives_have_no_such_section(store, tmp_path):
    store.load(write_log(tmp_path / "log.csv", drive("A", 9, fails=[8]), drive("B", 40)))
    pages = [page.read_text() for page in store.report().parent.rglob("*.html")]
    assert store.view("repair_trends") == store.view("mean_cumulative_failures") == []
    assert len(pages) > 1 and not any("Repeated failures" in page for page in pages)


def test_a_bunch_of_failures_widens_the_rate_but_foretells_little(store, tmp_path):
    store.load(*plant(tmp_path, lambda _, hazards: np.cumsum(60 * hazards**2.2), units=80), **YEAR)
    assert store.one("repair_trends")["dispersion"] > 1.5
    assert max(row["multiplier"] for row in store.view("bad_actors")) < 1.5


def test_renewed_units_that_wear_out_are_not_said_to_need_more_spares(store, tmp_path):
    store.load(*plant(tmp_path, renewing), **YEAR)
    (message,) = [row["message"] for row in store.view("alerts") if row["kind"] == "wear_out"]
    assert "need not rise" in message and "Expect more failures" not in message


def test_wear_between_repairs_is_no_firmer_than_the_verdict_on_ageing(store, tmp_path):
    def seven_failures(unit, _hazards):
        return np.array({0: [150, 290], 1: [190, 345], 2: [250], 3: [120], 4: [310]}.get(unit, []))

    store.load(*plant(tmp_path, seven_failures, units=6), repair={"*": "renewal"}, **YEAR)
    assert store.one("repair_trends")["life_shape_lower"] > 1
    assert store.one("ageing")["verdict"] == "constant_not_rejected"
    assert "weak sign, which chance could explain, of wear between" in component_page(store)
    assert "Wear-out between repairs" not in store.report().read_text()


def test_a_bad_site_is_not_put_down_to_its_units(store, tmp_path):
    def by_site(unit, hazards):
        return np.cumsum(hazards) * (20 if unit % 2 else 120)

    store.load(*plant(tmp_path, by_site), **YEAR)
    assert "may be the effect of site, and not of the units" in component_page(store)


def test_a_bad_season_in_units_of_one_age_is_only_a_weak_sign(store, tmp_path):
    def with_bad_season(_unit, hazards):
        return np.interp(np.cumsum(hazards) * 40, [0, 200, 520, 5000], [0, 200, 300, 4780])

    store.load(*plant(tmp_path, with_bad_season), repair={"*": "minimal"}, **YEAR)
    assert store.one("repair_trends")["trend"] == "worsening"
    page = component_page(store)
    assert "a weak sign" in page and "It is worsening" not in page
    marked = 'Worsening <span class="tag">weak sign'
    assert marked in page.replace("</span>", "") and marked in store.report().read_text()


def test_bunches_after_repairs_alone_do_not_inflate_the_forecast(store, tmp_path):
    def often_not_cured(_unit, hazards):
        gaps = np.where(np.random.default_rng(_unit).random(80) < 0.4, 4, 300) * hazards
        gaps[0] = 300 * hazards[0]
        return np.cumsum(gaps)

    store.load(*plant(tmp_path, often_not_cured, units=400), **YEAR)
    (year,) = [row for row in store.view("forecasts", "Pump") if row["horizon_days"] == 365]
    assert year["expected"] == approx(400 * 365 / (0.4 * 4 + 0.6 * 300), rel=0.2)
