"""What the pages say, withhold and leave out, on small fleets whose answers are plain."""

import re
import shutil
from datetime import date, timedelta
from unittest import mock

import numpy as np
import pytest

from pipelines.report.figures.series import Trace
from pipelines.report.phases import settled_from
from pipelines.text.wording import nines
from tests.known_answers.pages import Page, assert_says
from tests.stores import HEADER, drive, write_log

MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def write_counts(path, **components):
    """Each is the (units, failures) of the months of 2023, from January on."""
    rows = [
        f"2023-{month:02},{name},{units},{units * days},{failures}"
        for name, months in components.items()
        for month, ((units, failures), days) in enumerate(zip(months, MONTH_DAYS, strict=False), 1)
    ]
    return write_log(path, rows, header="period,component,units,unit_days,failures")


def write_records(path, lives):
    """`lives` holds the days that each unit ran from the first of 2020, and whether it failed."""
    start = date(2020, 1, 1)
    rows = [
        f"U{number},pump,{start},{start + timedelta(int(days)) if failed else ''},{int(failed)}"
        for number, (days, failed) in enumerate(lives)
    ]
    return write_log(path, rows, header="unit,component,installed,removed,failed")


def pages_of(store, *names):
    folder = store.report().parent
    return [Page(folder, name) for name in names]


def test_a_forecast_that_departs_from_the_last_months_says_why(store, tmp_path):
    noisy = [(5000, failures) for failures in (20, 45, 18, 22, 50, 19, 21, 17, 20, 23, 67, 71)]
    grown = [(4000, 40)] * 11 + [(12000, 120)]
    store.load(write_counts(tmp_path / "c.csv", noisy=noisy, grown=grown, calm=[(3000, 30)] * 12))
    fleet, spell, growth, calm = pages_of(store, None, "noisy", "grown", "calm")
    recent_afr = 138 / (5000 * 61) * 365
    for page in (fleet, spell):
        assert_says(
            page.findings,
            "Since 2023-11-01 it had {} failures, a pace of {} in 30 days, yet the forecast is {}. "
            "The recent AFR is {}, against {} overall, and the forecast takes part of that for a "
            "bad spell that will pass. If the recent rate holds, expect about {}.",
            *(138, 138 / 61 * 30, store.view("forecasts", "noisy")[0]["expected"]),
            *(recent_afr, 393 / 5000, 5000 * -np.expm1(-recent_afr * 30 / 365)),
        )
    units_then = (4000 * 30 + 12000 * 31) / 61
    assert_says(growth.findings, "It has {} units in service now, against {} on", 12000, units_then)
    assert "spell" not in growth.findings
    assert "yet the forecast" not in calm.findings


def test_what_changed_since_the_last_run(store, tmp_path):
    steady, path = [(3000, 10)] * 11, tmp_path / "c.csv"
    store.load(write_counts(path, disk=steady, fan=steady))
    assert "last run" not in pages_of(store, None)[0].text
    spares = store.one("spares", "fan")["spares"]

    months = {"disk": [*steady, (2900, 9)], "fan": [*steady, (3000, 60)], "psu": [(10, 0)] * 12}
    store.load(write_counts(path, **months), service_level=0.9)
    (page,) = pages_of(store, None)
    assert_says(
        page.findings,
        "Since run 1, which was as of 2023-11-30: {} more failures; AFR from {} to {}; from {} to "
        "{} units in service.",
        *(69, 220 / (6000 * 334) * 365, 289 / (6000 * 334 + 5900 * 31 + 3650) * 365, 6000, 5910),
    )
    for sentence in (
        "The settings differ (service_level)",
        "New alerts: fan (rate jump).",
        "New components: psu.",
        "Failures: fan +60 and disk +9.",
        f"fan from {spares} to {store.one('spares', 'fan')['spares']}",
    ):
        assert sentence in page.findings

    store.analyze(as_of=date(2023, 11, 30))
    assert "Alerts that have cleared: fan (rate jump)." in pages_of(store, None)[0].findings

    for hours in (50_000, 90_000):
        rows, ratings = ["disk,70000", f"fan,{hours}"], tmp_path / "ratings.csv"
        store.analyze(handbook=write_log(ratings, rows, header="model_pattern,mtbf_hours"))
    assert "The ratings differ (fan)," in pages_of(store, None)[0].findings


def test_figures_from_a_poor_fit_are_marked_or_withheld(store, tmp_path):
    rng = np.random.default_rng(1)
    bunched = np.concatenate([rng.normal(day, 8, 150) for day in (200, 500, 800)])
    lives = [(days, True) for days in bunched] + [(0, False)] * 20
    store.load(
        write_records(tmp_path / "r.csv", lives),
        recorded_from=date(2020, 1, 1),
        recorded_to=date(2022, 4, 1),
    )
    assert store.one("weibull_fits")["goodness"] == store.one("bathtub_fits")["goodness"] == "poor"
    assert store.one("ageing")["goodness"] == "poor"
    fleet, pump = pages_of(store, None, "pump")
    assert "by a fit that is poor" in fleet.alerts
    (row,) = fleet.table("Components").values()
    assert row.endswith("withheld: poor fit")
    figures = pump.table("Weibull")
    assert all("poor fit" in figures[name] for name in ("Shape", "Scale", "B10 life", "Mean life"))


def test_a_fleet_of_ten_has_no_empty_section_and_no_chart_of_nothing(store, tmp_path):
    lives = [(400, True)] + [(0, False)] * 9
    store.load(
        write_records(tmp_path / "r.csv", lives),
        recorded_from=date(2020, 1, 1),
        recorded_to=date(2022, 1, 1),
    )
    fleet, pump = pages_of(store, None, "pump")
    assert fleet.sections == ["components", "forecast", "ageing"]
    assert fleet.figures == pump.figures == ["Failures: past and forecast"]
    assert pump.table("Handbook comparison")["Field MTBF"] == "too uncertain to give"
    assert not re.search("Hollow|triangle|heat|[Aa]ssumed rating", fleet.text + pump.text)


def test_capacity_is_given_where_it_is_known(store, tmp_path):
    drives = drive("A", 3, model="big"), drive("B", 3, model="small", capacity=500_107_862_016)
    store.load(write_log(tmp_path / "log.csv", *drives))
    assert set(pages_of(store, None)[0].table("Components")) == {"big 4 TB", "small 500 GB"}


@pytest.mark.parametrize(
    ("shape", "early_until", "right"), [(0.5, np.inf, 2500), (0.5, 900, 900), (0.95, 9000, 0)]
)
def test_a_long_flat_floor_is_useful_life(shape, early_until, right):
    ages = np.geomspace(24, 10_000, 48)
    hazard = Trace.plain("", ages, ages ** (shape - 1))
    assert settled_from(hazard, early_until) == pytest.approx(right)


def test_nines_that_nobody_could_count_are_counted():
    assert [nines(each) for each in (4.2e-22, 2e-5)] == ["21\u00a0nines", "99.99800%"]


def files_of(store, from_scratch=False):
    if from_scratch:
        shutil.rmtree(store.workspace / "report")
    folder = store.report().parent
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_a_report_is_written_again_only_if_it_would_differ(store, tmp_path):
    store.load(write_log(tmp_path / "a.csv", drive("A", 3, fails=[2]), drive("B", 3)))
    first, folder = files_of(store), store.workspace / "report"
    place = folder.stat().st_ino
    assert (files_of(store), folder.stat().st_ino) == (first, place)

    (folder / "spares.csv").unlink()
    assert files_of(store) == first

    store.ingest(write_log(tmp_path / "bad.csv", header="no,known,columns"), tmp_path / "a.csv")
    with_rejection = files_of(store)
    assert b"could not be loaded" in with_rejection["index.html"]
    assert with_rejection == files_of(store, from_scratch=True)


def test_a_repeated_run_draws_nothing_and_gives_the_pages_of_one_that_does(store, tmp_path):
    store.load(write_log(tmp_path / "a.csv", drive("A", 3, fails=[2]), drive("B", 3))).report()
    store.analyze()
    with mock.patch("pipelines.report.charts.render_svg", side_effect=AssertionError("drawn")):
        repeated = files_of(store)
    assert b"Run 2, made" in repeated["index.html"]
    assert repeated == files_of(store, from_scratch=True)

    store.load(write_log(tmp_path / "b.csv", drive("C", 9, fails=[8])))
    assert files_of(store) == files_of(store, from_scratch=True) != repeated


def test_in_a_small_fleet_a_warning_leads_and_a_new_drive_is_no_great_risk(store, tmp_path, cli):
    old = [[f"{row},0" for row in drive(f"OLD{n}", 120, hours=55_000 + n)] for n in range(20)]
    sick = [f"{row},{max(day - 100, 0) * 9}" for day, row in enumerate(drive("SICK", 120, 55_000))]
    new = [f"{row},0" for row in drive("NEW", [118, 119], hours=1)]
    header = f"{HEADER},smart_5_raw"
    store.load(write_log(tmp_path / "log.csv", *old, sick, new, header=header))
    risks = {row["unit_id"]: row["probability"] for row in store.view("unit_risks")}
    # A rate that falls as 1 / age is 135 times as high at 15 days as at 2,300, and most futures
    # have no fall at all.
    assert risks["NEW"] < 135 / 4 * risks["OLD0"]
    (fleet,) = pages_of(store, None)
    assert "The counters of 1 unit show one: SICK." in fleet.text
    assert fleet.table("Units to watch")["SICK M1"].startswith("not yet known | Reallocated")
    assert "If the riskiest are pulled" not in fleet.text
    assert "The counters of 1 unit show a warning" in cli("analyze", *store.flags).out
