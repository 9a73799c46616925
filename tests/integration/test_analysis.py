import shutil
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date
from itertools import pairwise
from multiprocessing import get_context

import polars as pl
import pytest
from pytest import approx

from pipelines.analysis.backtest import backtest
from pipelines.analysis.step import analyze
from pipelines.errors import InputError
from pipelines.settings.resources import SAMPLES_DIR
from pipelines.simulation.logs import Simulation
from pipelines.simulation.population import DEMO_MODELS
from tests.fleets import save
from tests.stores import Store, drive, write_log

DATE = pl.col("date")


def rows_of(simulation):
    return pl.concat(rows for _, rows in simulation.daily_frames())


@pytest.fixture(scope="module")
def rows():
    """From 1 January to 10 May 2023."""
    return rows_of(Simulation(days=130).with_units(1200))


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("demo"))
    return store.load(
        save(rows_of(Simulation()), store.workspace / "simulated.parquet"),
        handbook=SAMPLES_DIR / "ratings.csv",
        planned_cost=1,
        unplanned_cost=6,
    )


def test_the_simulators_parameters_come_back_through_the_whole_pipeline(demo):
    truth = {model.name: model.life for model in DEMO_MODELS}
    for name, phase in (("SIM-INFANT", "infant_mortality"), ("SIM-WEAROUT", "wear_out")):
        fit = demo.one("weibull_fits", name)
        assert fit["shape_lower"] < truth[name].shape < fit["shape_upper"]
        assert fit["scale_lower"] < truth[name].scale < fit["scale_upper"]
        assert fit["phase"] == phase
    steady = demo.one("component_summary", "SIM-STEADY")
    assert steady["mtbf_lower"] < truth["SIM-STEADY"].mttf < steady["mtbf_upper"]
    tub, heat = demo.one("bathtub_fits", "SIM-BATHTUB"), demo.one("temperature_effects", "SIM-HEAT")
    assert tub["early_shape"] < 1 < tub["wearout_shape_lower"] < 8 < tub["wearout_shape_upper"]
    assert 0 < heat["ea_lower"] < 0.5 < heat["ea_upper"]
    assert demo.one("fleet_summary")["data_origin"] == "simulated"
    assert "log_hole" in demo.quality()


def test_no_failures_give_a_bound_and_a_status(demo):
    summary, fit = (
        demo.one("component_summary", "SIM-FLAWLESS"),
        demo.one("weibull_fits", "SIM-FLAWLESS"),
    )
    assert (summary["afr"], summary["mtbf_hours"], fit["status"], fit["shape"]) == (
        0,
        None,
        "too_few_failures",
        None,
    )
    assert summary["afr_upper"] == approx(3.6889 / summary["unit_days"] * 365, rel=1e-4)
    assert demo.one("weibayes_fits")["b10_lower_one_sided"] > 0
    assert demo.one("weibull_fits", "SIM-INFANT")["mean_life_extrapolated"]


def test_the_tables_add_up(demo):
    fleet = demo.one("fleet_summary")
    for view in ("afr_by_age", "afr_by_period", "failures_by_month"):
        for key in ("unit_days", "failures"):
            pooled = sum(row[key] for row in demo.view(view) if row["component"] is None)
            assert (
                pooled == sum(row[key] for row in demo.view(view) if row["component"]) == fleet[key]
            )
    *parts, whole = (row for row in demo.view("forecasts") if row["horizon_days"] == 90)
    assert whole["expected"] == approx(sum(row["expected"] for row in parts))


def test_alerts_and_replacement(demo):
    raised = {(row["component"], row["kind"]) for row in demo.view("alerts")}
    assert raised == {
        ("SIM-BATHTUB", "wear_out"),
        ("SIM-WEAROUT", "wear_out"),
        ("SIM-WEAROUT", "above_rating"),
        ("SIM-HEAT", "above_rating"),
    }
    assert demo.one("handbook_comparison", "SIM-INFANT")["rating_basis"].startswith("assumed")
    assert "does not pay" in demo.one("replacement_policies", "SIM-STEADY")["advice"]
    policy, units = (
        demo.one("replacement_policies", "SIM-WEAROUT"),
        demo.view("replacement_units", "SIM-WEAROUT"),
    )
    assert (
        policy["units_past_age"]
        == sum(u["age_hours"] >= policy["replacement_age_hours"] for u in units)
        > 0
    )


def test_monthly_updates_are_the_conjugate_ones(demo):
    rows = [row for row in demo.view("mtbf_updates", "SIM-WEAROUT") if row["prior"] == "handbook"]
    summary = demo.one("component_summary", "SIM-WEAROUT")
    assert (len(rows), rows[0]["as_of"], rows[-1]["prior_contradicted"]) == (
        18,
        date(2023, 1, 31),
        True,
    )
    assert rows[-1]["mtbf_hours"] == approx(
        (2e6 + 24 * summary["unit_days"]) / (2 + summary["failures"])
    )


def test_a_jump_raises_an_alert_that_is_new_only_once(store, tmp_path, cli):
    ends = [*range(5, 120, 20), *range(125, 149), *[None] * 100]
    drives = (
        drive(f"U{n}", (end or 149) + 1, 100 * (n * 37 % 130), fails=[end])
        for n, end in enumerate(ends)
    )
    store.ingest(write_log(tmp_path / "log.csv", *drives))
    assert ("rate_jump", True) in [(a["kind"], a["is_new"]) for a in store.analyze().alerts]
    assert cli("analyze", "--fail-on-alert", *store.flags).code == 4
    assert [a["is_new"] for a in store.view("alerts") if a["kind"] == "rate_jump"] == [False]
    assert len(store.view("estimate_history")) == 2


@pytest.mark.parametrize("cutoff", [date(2023, 3, 31), date(2023, 3, 17)])
def test_later_days_do_not_leak_into_a_forecast(rows, tmp_path, cutoff):
    late_reading = write_log(
        tmp_path / "late.csv",
        ["2023-03-01,X,SIM-HEAT,1e12,0,,", "2023-04-09,X,SIM-HEAT,1e12,0,90000,"],
    )
    early_reading = write_log(tmp_path / "early.csv", ["2023-03-01,X,SIM-HEAT,1e12,0,,"])
    until_then = save(rows.filter(DATE.le(cutoff)), tmp_path / "then.parquet")
    then = Store(tmp_path / "then").load(early_reading, until_then)
    whole = save(rows, tmp_path / "now.parquet")
    now = Store(tmp_path / "now").load(late_reading, whole, as_of=cutoff)
    for view in (
        "forecasts",
        "forecast_months",
        "spares",
        "weibull_fits",
        "mtbf_updates",
        "alerts",
    ):
        assert now.view(view) == then.view(view)


def test_the_backtest_uses_nothing_past_its_horizon_and_redoes_only_what_changed(
    rows, store, tmp_path
):
    one_day = DATE.eq(date(2023, 3, 22))
    parts = (one_day, ~one_day & DATE.le(date(2023, 4, 1)), DATE.gt(date(2023, 4, 1)))
    days = [save(rows.filter(part), tmp_path / f"{n}.parquet") for n, part in enumerate(parts)]
    store.ingest(*days[:2])
    assert store.backtest().computed == 2
    early = store.view("backtests")
    store.ingest(*days)
    assert vars(store.backtest()).items() >= {"computed": 1, "reused": 2}.items()
    fresh = Store(tmp_path / "fresh")
    fresh.ingest(*days)
    fresh.backtest()
    assert fresh.view("backtests") == store.view("backtests")
    assert fresh.view("backtests")[: len(early)] == early
    store.ingest(save(rows.filter(one_day).head(1).with_columns(failure=1), days[0]))
    assert store.backtest().computed == 3


def test_the_backtest_scores_only_days_that_were_observed(store, tmp_path):
    stays = (drive(f"S{n}", 80) for n in range(60))
    leaves = (drive(f"L{n}", 46, fails=[45] * (n < 3)) for n in range(40))
    arrives, small = drive("NEW", range(50, 60), fails=[59]), drive("X", 80, model="M2")
    store.ingest(write_log(tmp_path / "log.csv", *stays, *leaves, arrives, small))
    store.backtest()
    baseline, ours = store.view("backtests")
    assert (ours["cutoff"], ours["actual"], ours["unit_days"]) == (
        date(2024, 2, 29),
        3,
        60 * 30 + 40 * 5,
    )
    assert baseline["expected"] == approx(0.5 / 4100 * 2000)


def test_a_short_history_is_marked_untested(rows, store, tmp_path):
    store.load(save(rows, tmp_path / "log.parquet"), as_of="2023-02-15")
    assert {row["standing"] for row in store.view("forecasts")} == {"untested"}


def test_the_same_facts_give_the_same_numbers_in_another_process(rows, tmp_path):
    log = save(rows, tmp_path / "log.parquet")
    here, there = Store(tmp_path / "here").load(log), Store(tmp_path / "there")
    here.backtest()
    there.ingest(log)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for step in (analyze, backtest):
            step(there.settings(), lambda work, jobs, label: pool.map(work, jobs))
    assert there.results() == here.results()


@pytest.mark.parametrize(("bins", "edges"), [("48", [0, 48, 96, 144]), ("24,72", [0, 24, 72, 120])])
def test_the_user_sets_the_age_bins(store, tmp_path, bins, edges):
    store.load(write_log(tmp_path / "a.csv", drive("A", 5, hours=0)), age_bins_hours=bins)
    assert [
        (row["age_from_hours"], row["age_to_hours"]) for row in store.view("afr_by_age", "M1")
    ] == list(pairwise(edges))


def test_the_users_ratings_beat_the_built_in_ones(store, tmp_path, cli):
    models = ("ST4000NM0014", "ST600MM0009", "HGST HUH721212ALN604", "BOARD")
    store.ingest(write_log(tmp_path / "a.csv", *(drive(m, 2, model=m, temp=50) for m in models)))
    bill = shutil.copy(SAMPLES_DIR / "bill_of_materials.csv", tmp_path)
    ratings = tmp_path / "ratings.csv"
    ratings.write_text(
        "Model "
        "pattern,AFR,reference_temp_c,activation_energy_ev,bill_of_materials\nst4000*,0.876%,40,0.5,\nBOARD,,,,bill_of_materials.csv\n"
    )
    store.analyze(handbook=ratings)
    board, hgst, own, seagate = store.view("handbook_comparison")
    assert board["handbook_mtbf_hours"] == approx(
        cli("parts-count", bill, "--format", "json").json["mtbf_hours"]
    )
    assert "computed" in board["rating_basis"]
    assert (hgst["handbook_mtbf_hours"], hgst["reference_temp_assumed"]) == (2.5e6, True)
    assert (own["handbook_mtbf_hours"], own["arrhenius_afr"]) == approx(
        (1e6, 0.00876 * 1.7743), rel=1e-4
    )
    assert seagate["arrhenius_afr"] == approx(seagate["handbook_afr"])
    ratings.write_text("model_pattern,afr\nX,0.73\n")
    with pytest.raises(InputError, match=r"ratings\.csv: line 2: afr is a fraction"):
        store.analyze(handbook=ratings)


def test_a_simulation_is_seeded(tmp_path):
    simulation = Simulation(days=3, wide=True).with_units(60)
    first, second, other = (
        [f.read_text() for f in each.write(tmp_path)]
        for each in (simulation, simulation, replace(simulation, seed=9))
    )
    assert first == second != other
    assert first[0].partition("\n")[0].count(",") == 196
