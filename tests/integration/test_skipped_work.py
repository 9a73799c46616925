"""A run that skips work gives the views of one from scratch, whatever changed before it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from sqlalchemy import delete, select

from pipelines.analysis.backtest import backtest
from pipelines.analysis.step import analyze
from pipelines.ingest.step import withdraw
from pipelines.results.rates import MonthRateRow
from pipelines.store.access import exclusive, reading
from pipelines.store.runs import KEPT_FOR_EVERY_RUN, RUN_TABLES, analysis_inputs
from pipelines.store.tables import packed_spells
from tests.fleets import Fleet, on, save
from tests.stores import Store, drive, write_log

DAY = pl.col("day")
# The cutoffs are days 56 and 87, and their horizons end on days 86 and 117.
ROWS = Fleet.draw(size=450, days=122, scale=40_000).daily()
PARTS = {"early": DAY < 100, "middle": DAY.is_between(100, 109), "late": DAY.is_between(111, 120)}


def write_ratings(path, mtbf_hours=1e6):
    path.write_text(f"model_pattern,mtbf_hours\nM,{mtbf_hours}\n")
    return path


def no_work(work, jobs, *, label, threads=1):
    pytest.fail(f"{label} was asked to work")


def brought_up_to_date(store, **settings):
    """All the views that say nothing of earlier runs, and how many cutoffs were worked out."""
    store.analyze(**settings)
    computed = store.backtest(**settings).computed
    views = store.results() | {"quality": store.quality()}
    views["alerts"] = [row | {"is_new": None} for row in views["alerts"]]
    return views, computed


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first-night")
    logs = [save(ROWS.filter(days), folder / f"{name}.parquet") for name, days in PARTS.items()]
    store, ratings = Store(folder / "workspace"), write_ratings(folder / "ratings.csv")
    store.ingest(*logs)
    views, computed = brought_up_to_date(store, handbook=ratings)
    assert computed == 2
    return store, logs, ratings, views


@pytest.fixture
def night(first_night, tmp_path):
    """A copy of that store, with its logs, its ratings and its views."""
    store, logs, ratings, views = first_night
    yield Store(shutil.copytree(store.workspace, tmp_path / "copy")), list(logs), ratings, views
    write_ratings(ratings)


@pytest.mark.parametrize(
    ("change", "cutoffs_redone"),
    [
        ("a new day", 0),
        ("a late file", 1),
        ("a withdrawn file", 1),
        ("a ticket", 2),
        ("a log with no flag", 2),
        ("a setting of the forecast", 0),
        ("a setting of the fleet", 2),
        ("the ratings", 2),
        ("the code", 2),
    ],
)
def test_after_any_change(night, tmp_path, monkeypatch, change, cutoffs_redone):
    store, logs, ratings, before = night
    settings = {"handbook": ratings}
    match change:
        case "a new day":
            logs.append(save(ROWS.filter(DAY == 121), tmp_path / "new.parquet"))
        case "a late file":
            logs.append(save(ROWS.filter(DAY == 110), tmp_path / "new.parquet"))
        case "a withdrawn file":
            withdraw([str(logs.pop(1))], store.settings())
        case "a ticket":
            unit = ROWS.filter(DAY.is_in([0, 120]))["serial_number"].mode().min()
            logs.append(write_log(tmp_path / "t.csv", [f"{unit},{on(70)}"], header="unit,started"))
        case "a log with no flag":
            logs.append(save(ROWS.filter(DAY == 121).drop("failure"), tmp_path / "new.parquet"))
        case "a setting of the forecast":
            settings["lead_time_days"] = 60
        case "a setting of the fleet":
            settings["aliases"] = {"M": "N"}
        case "the ratings":
            write_ratings(ratings, 40_000)
        case "the code":
            monkeypatch.setattr("pipelines.store.fingerprints._CODE_DIGEST", "another")
            monkeypatch.setattr("pipelines.analysis.forecasts._MAX_STEPS", 2)
            monkeypatch.setattr("pipelines.analysis.cases.MIN_UNITS_SCORED", 1000)
    fresh = Store(tmp_path / "fresh")
    for each in (store, fresh):
        each.ingest(*logs)
    views, computed = brought_up_to_date(store, **settings)
    assert views == brought_up_to_date(fresh, **settings)[0] != before
    assert computed == cutoffs_redone


def test_with_nothing_new_no_work_is_done_and_the_run_is_still_a_run(new_store, first_night):
    _, logs, ratings, _ = first_night
    store = new_store()
    store.ingest(*logs)
    first, scores = store.analyze(handbook=ratings), store.backtest(handbook=ratings).scores
    before = store.results()
    store.ingest(*logs)
    settings = store.settings(handbook=ratings, lock_wait_seconds=1)
    again = analyze(settings, no_work)
    assert backtest(settings, no_work).scores == scores

    assert [alert["is_new"] for alert in first.alerts] == [True]
    alerts = [alert | {"is_new": False} for alert in first.alerts]
    assert vars(again) == vars(first) | {"run_id": 2, "alerts": alerts}
    assert store.results() == before | {"alerts": alerts}
    assert [run["run_id"] for run in store.view("runs")] == [1, 2]
    assert [row["afr"] for row in store.view("estimate_history")] == [first.fleet["afr"]] * 2


def test_a_file_that_is_read_again_counts_though_it_looks_unchanged(store, tmp_path, cli):
    header = "unit,component,installed,removed,failed,recorded_from,recorded_to"
    path = tmp_path / "records.csv"
    for failed in (0, 1):
        write_log(path, [f"A,P,{on(0)},{on(9)},{failed},{on(0)},{on(20)}"], header=header)
        os.utime(path, (1e9, 1e9))
        assert cli("ingest", path, "--reread", *store.flags).code == 0
        assert store.analyze().fleet["failures"] == failed


def test_new_code_for_reading_reads_unchanged_files_again(night, monkeypatch):
    store, logs, _, _ = night
    assert store.ingest(*logs).files_read == 0
    monkeypatch.setattr("pipelines.ingest.ways.READING_CODE_DIGEST", "another")
    assert [store.ingest(*logs).files_read for _ in range(2)] == [3, 0]


def test_staged_files_that_come_back_count(store, tmp_path):
    store.ingest(write_log(tmp_path / "a.csv", drive("A", 20, temp=[30] * 12 + [60] * 8)))
    for staging, mean_temp_c in ((str(tmp_path / "elsewhere"), 30), (None, 36)):
        store.analyze(as_of="2024-02-03", staging=staging)
        assert store.one("component_summary")["mean_temp_c"] == mean_temp_c


def test_any_file_of_the_code_counts_and_its_place_does_not(tmp_path):
    root = Path(__file__).parents[2]
    for package in ("pipelines", "reliability_core", "sql"):
        shutil.copytree(root / package, tmp_path / package)

    def printed(folder):
        script = "from pipelines.store.fingerprints import fingerprint; print(fingerprint())"
        return subprocess.check_output([sys.executable, "-c", script], cwd=folder)

    original = printed(root)
    assert printed(tmp_path) == original
    with (tmp_path / "pipelines/ratings/mil217f.toml").open("a") as file:
        file.write("\n")
    assert printed(tmp_path) != original


def test_a_store_without_packed_spells_gives_the_same_views(night):
    store, _, ratings, before = night
    with exclusive(store.settings()) as database, database.transaction(write=True) as connection:
        assert connection.execute(delete(packed_spells)).rowcount >= 3
        connection.execute(delete(analysis_inputs))
    assert brought_up_to_date(store, handbook=ratings)[0] == before


def test_old_runs_keep_their_summaries_and_those_of_the_release_keep_all(new_store, tmp_path):
    store = new_store().load(write_log(tmp_path / "a.csv", drive("A", 9), drive("B", 5, fails=[4])))
    # The release recorded no inputs.
    with exclusive(store.settings()) as database, database.transaction(write=True) as connection:
        connection.execute(delete(analysis_inputs))
    for _ in range(4):
        store.analyze(keep_runs=2)

    def runs_in(declared):
        with reading(store.settings()) as connection:
            return set(connection.scalars(select(RUN_TABLES[declared].c.run_id)))

    assert runs_in(MonthRateRow) == {1, 4, 5}
    kept = {each.view: runs_in(each) for each in KEPT_FOR_EVERY_RUN}
    assert kept["component_summary"] == kept["forecasts"] == kept["spares"] == {1, 2, 3, 4, 5}
    assert len(store.view("estimate_history")) == 5
