"""Warning counters, from a file to a component's history."""

import sqlite3
from datetime import timedelta

import numpy as np
import polars as pl
import pytest

from pipelines.errors import InputError
from pipelines.history.catalog import load_catalog
from pipelines.history.spell_log import day_number
from pipelines.history.stored import load_facts
from pipelines.store.access import reading
from tests.fleets import START, on, save
from tests.stores import Store


def counters_of(store, **settings):
    settings = store.settings(**settings)
    with reading(settings) as connection:
        (component,) = load_catalog(connection, settings).components
        return load_facts(connection, component, settings).log.counters


def stored(store):
    connection = sqlite3.connect(store.workspace / "fleet.db")
    query = "SELECT unit_id, month, first_day, last_day, counters FROM spells ORDER BY 1, 2, 3"
    rows = connection.execute(query).fetchall()
    connection.close()
    return rows


def one_drive(path, fails=False, **columns):
    days = len(next(iter(columns.values())))
    rows = {"date": [on(day) for day in range(days)], "serial_number": "A", "model": "M"}
    rows["failure"] = [0] * (days - 1) + [int(fails)]
    pl.DataFrame(rows | columns).write_csv(path)
    return path


def ragged_log():
    """Six units over two months, with missed days, blank cells and a counter that starts late."""
    rng = np.random.default_rng(3)
    number, day = (each.ravel() for each in np.mgrid[:6, 20:36])
    values = {
        "smart_5_raw": np.cumsum(rng.random(day.size) < 0.2) * (number > 1.0),
        "smart_187_raw": np.where(day > 24, rng.integers(0, 2, day.size), np.nan),
        "Oil (bar)": rng.normal(0, 1, day.size).round(1),
    }
    blanked = {n: np.where(rng.random(day.size) < 0.2, np.nan, v) for n, v in values.items()}
    rows = pl.DataFrame({"number": number, "day": day} | blanked, nan_to_null=True)
    return rows.filter(rng.random(day.size) < 0.85).with_columns(
        date=pl.lit(START) + pl.duration(days="day"),
        serial_number=pl.format("U{}", "number"),
        model=pl.lit("M"),
        failure=False,
    )


def test_every_reading_comes_back_on_its_day(new_store, tmp_path):
    rows, store = ragged_log(), new_store()
    store.ingest(save(rows, tmp_path / "log.parquet"), counters=["oil (BAR)"])
    counters = counters_of(store)
    unit, day = rows["number"].to_numpy(), rows["day"].to_numpy() + day_number(START)
    headers = {"oil_bar": "Oil (bar)", "smart_187": "smart_187_raw", "smart_5": "smart_5_raw"}
    assert list(counters) == list(headers)
    for name, header in headers.items():
        latest = rows.select(pl.col(header).forward_fill().over("number")).to_series()
        np.testing.assert_array_equal(counters[name].on(unit, day), latest.to_numpy())


def test_order_repeats_and_nightly_loading_change_nothing(tmp_path):
    rows, options = ragged_log(), {"counters": ["Oil (bar)"]}
    whole, nightly, jumbled = (Store(tmp_path / name) for name in "abc")
    whole.ingest(save(rows, tmp_path / "all.parquet"), **options)
    for (night,), part in rows.sort("day").group_by(pl.col("day") // 3, maintain_order=True):
        nightly.ingest(save(part, tmp_path / f"night{night}.parquet"), **options)
    for name, part in {"late": rows.filter(pl.col("day") > 23), "all": rows.reverse()}.items():
        jumbled.ingest(save(part, tmp_path / f"jumbled-{name}.parquet"), **options)
    assert stored(whole) == stored(nightly) == stored(jumbled)


def test_counters_part_no_spell_and_skip_the_day_of_failure(store, tmp_path):
    columns = {"smart_5_raw": [0, 0, 8, 8, 16, 999], "smart_197_raw": [0] * 6}
    store.ingest(one_drive(tmp_path / "a.csv", True, smart_198_raw=[None] * 6, **columns))
    assert stored(store) == [("A", 202201, 3, 8, "smart_197=0;smart_5=0,8@2,16@4")]


def test_a_month_that_was_staged_without_counters_gains_them(store, tmp_path):
    rows = pl.read_csv(one_drive(tmp_path / "a.csv", smart_5_raw=[1, 1, 1, 2]))
    store.ingest(save(rows[:2].drop("smart_5_raw"), tmp_path / "old.parquet"))
    assert stored(store) == [("A", 202201, 3, 4, None)]
    store.ingest(save(rows[2:], tmp_path / "new.parquet"))
    assert stored(store) == [("A", 202201, 3, 6, "smart_5=1@2,2@3")]


@pytest.mark.parametrize("has_staging", [True, False])
def test_no_reading_after_the_date_is_loaded(store, tmp_path, has_staging):
    store.ingest(one_drive(tmp_path / "a.csv", smart_5_raw=[0, 3, 3, 70, 90]))
    if not has_staging:
        for path in store.workspace.rglob("*.parquet"):
            path.unlink()
    assert counters_of(store, as_of=START + timedelta(2))["smart_5"].values.tolist() == [0, 3]


@pytest.mark.parametrize(
    ("header", "cells", "text"),
    [
        ("Reallocated_Sector_Ct", ["0", "24 (0 3)"], "smart_5=0,24@1"),
        ("smart_188_raw", [3, 3 + (2 << 16) + (1 << 32)], "smart_188=3"),
        ("Command_Timeout", ["0 0 0", "1 2 5"], "smart_188=0,5@1"),
        ("Current_Pending_Sector", [70_000, -1], "smart_197=70000"),
        ("critical_warning", ["0x00", "0x04"], "critical_warning=0,4@1"),
        ("grown_defects", ["2", "many"], "grown_defects=2"),
    ],
)
def test_headers_and_spellings(store, tmp_path, header, cells, text):
    store.ingest(one_drive(tmp_path / "a.csv", **{header: cells}), counters=[header])
    assert stored(store)[0][-1] == text


def test_a_counter_that_no_file_has_is_refused(store, tmp_path):
    log = one_drive(tmp_path / "a.csv", vibration=[1.5, 2])
    with pytest.raises(InputError, match="--counter vibes: no file of snapshots has a column"):
        store.ingest(log, counters=["vibes"])
    store.load(log, one_drive(tmp_path / "b.csv", noise=[1]), counters=["vibration"])
    absent = [row for row in store.view("data_quality") if row["reason"] == "column_absent"]
    assert [row["source"][-5:] for row in absent if "vibration" in row["example"]] == ["b.csv"]
