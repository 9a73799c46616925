"""An analysis as of a day equals that of a store which holds nothing after it."""

import shutil

import polars as pl
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from tests.fleets import Fleet, every, on, save
from tests.stores import Store, drive, write_log

DAY, NUMBER = pl.col("day"), pl.col("number")
DAYS = 130
OPTIONS = {"attributes": ["site"], "planned_cost": 1, "unplanned_cost": 5}


def snapshots():
    """A daily and a weekly site, in which everything that a spell sums up changes over time."""
    rows = Fleet.draw(size=260, days=DAYS, scale=9000, seed=3).thinned((NUMBER % 3 > 0) | every(7))
    return rows.remove(DAY.is_between(70, 74)).with_columns(
        temp_c=25 + DAY / 5 + NUMBER % 9,
        capacity_bytes=4e12 + DAY * 1e6,
        site=pl.when(DAY > NUMBER).then(pl.lit("new")).otherwise(pl.lit("old")),
        model=pl.when(NUMBER > 250, DAY > 45)
        .then(pl.lit("LATE"))
        .when(DAY > 50)
        .then(pl.lit("m"))
        .otherwise("model"),
        power_on_hours=pl.when(NUMBER % 50 == 0)
        .then(24 * (DAY - 40).clip(0))
        .otherwise("power_on_hours"),
    )


def write_logs(folder, last_day):
    save(snapshots().filter(last_day >= DAY), folder / "snapshots.parquet")
    records = []
    for number in range(12):
        for start in range(number, last_day + 1, 41):
            is_known = start + 30 <= last_day
            end = f"{on(start + 30)},1" if is_known else ",0"
            records.append(
                f"P{number},Pump,{on(start)},{end},{on(0)},{on(min(last_day, 100))},{start}"
            )
    header = "unit,component,installed,removed,failed,recorded_from,recorded_to,site"
    write_log(folder / "records.csv", records, header=header)
    return folder


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("whole"))
    store.ingest(write_logs(tmp_path_factory.mktemp("logs"), DAYS), **OPTIONS)
    return store


@settings(max_examples=4, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(day=st.integers(0, DAYS - 1), by=st.sampled_from([None, "site"]))
@example(day=29, by=None)
@example(day=72, by="site")
@example(day=111, by=None)
def test_every_view(whole, tmp_path_factory, day, by):
    now = Store(shutil.copytree(whole.workspace, tmp_path_factory.mktemp("now") / "copy"))
    now.analyze(as_of=on(day), by=by, **OPTIONS)
    now.backtest(as_of=on(day), by=by)
    then = Store(tmp_path_factory.mktemp("then"))
    then.load(write_logs(then.workspace / "logs", day), by=by, **OPTIONS).backtest(by=by)
    assert now.results() == then.results()


def test_a_day_with_no_snapshot_means_the_last_one_before_it(store, tmp_path):
    store.ingest(write_log(tmp_path / "a.csv", drive("A", range(0, 50, 7))))
    assert str(store.analyze(as_of="2024-02-02").fleet["as_of"]) == "2024-01-27"


def test_an_excluded_component_is_counted_only_up_to_the_day(store, tmp_path):
    rows = [f"2024Q{quarter},{name},900,1" for quarter in (1, 2) for name in "AB"]
    store.ingest(write_log(tmp_path / "a.csv", rows, header="period,component,unit_days,failures"))
    store.analyze(as_of="2024-03-31", exclude=["B"])
    assert store.quality()["component_excluded"] == 900


def test_without_staged_files_later_readings_still_do_not_leak(store, tmp_path):
    store.ingest(write_log(tmp_path / "a.csv", drive("A", 20, temp=[30] * 15 + [60] * 5)))
    shutil.rmtree(store.workspace / "staged")
    summary = store.analyze(as_of="2024-02-03")
    assert (summary.fleet["unit_days"], store.one("component_summary")["mean_temp_c"]) == (15, 30)
    assert "--reread" in summary.cautions[0]
