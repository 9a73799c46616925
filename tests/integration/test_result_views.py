import shutil
from datetime import date, timedelta
from statistics import fmean

import numpy as np
import pandas as pd
import pytest

from pipelines import api
from pipelines.report.results import Results
from pipelines.results.rows import flatten
from pipelines.store.access import reading
from pipelines.store.views import VIEWS
from tests.stores import START, Store, drive, write_log

DTYPES = {float: "float64", int: "int64", bool: "bool", date: "object", str: pd.Series([""]).dtype}


def test_an_empty_view_has_its_declared_types(new_store, tmp_path):
    store = new_store()
    store.ingest(write_log(tmp_path / "log.csv", drive("A", 3)))
    for name in VIEWS.keys() - {"sources", "data_quality"}:
        frame = api.read_view(name, **vars(store))
        assert frame.empty
        assert list(frame.dtypes.items()) == [
            (column.name, DTYPES[column.type.python_type]) for column in VIEWS[name].columns
        ]


def test_a_column_of_nulls_is_as_a_column_with_some_nulls(store, tmp_path):
    store.load(write_log(tmp_path / "log.csv", drive("A", 3, capacity="")))
    fits = api.read_view("weibull_fits", **vars(store))
    assert np.isnan(fits["shape"]).all()
    assert fits["b10_extrapolated"].tolist() == [None]
    assert np.isnan(api.read_view("component_summary", **vars(store))["capacity_bytes"]).all()
    units = api.read_view("unit_lifetimes", **vars(store))
    assert units["failure_date"].tolist() == [None]
    assert [(type(day), day) for day in units["first_date"]] == [(date, START)]


def test_a_column_with_any_value_is_as_pandas_would_infer_it(small_store):
    """Programs written against the first release rely on these types and these nulls."""
    for name, view in VIEWS.items():
        inferred = pd.DataFrame(small_store.view(name), columns=view.column_names)
        filled = inferred.columns[inferred.notna().any()]
        frame = api.read_view(name, **vars(small_store))
        pd.testing.assert_frame_equal(frame[filled], inferred[filled], check_exact=True)


def test_a_report_scores_only_the_cases_known_by_its_date(small_store, tmp_path):
    def scores(store):
        with reading(store.settings()) as connection:
            return [flatten(row) for row in Results.load(connection, store.settings()).scores]

    assert scores(small_store) == small_store.view("backtest_summary")[::-1]

    store = Store(shutil.copytree(small_store.workspace, tmp_path / "copy"))
    cases = store.view("backtests")
    last = max(row["cutoff"] for row in cases)
    last_outcome = last + timedelta(cases[0]["horizon_days"])
    store.analyze(as_of=last_outcome)
    assert scores(store) == scores(small_store)

    store.analyze(as_of=last_outcome - timedelta(1))
    assert [score["method"] for score in scores(store)] == ["fleetlife", "constant_afr"]
    for score in scores(store):
        known = [row for row in cases if row["cutoff"] < last and row["method"] == score["method"]]
        assert score["cases"] == len(known)
        assert score["coverage"] == fmean(row["covered"] for row in known)
        assert score["log_score"] == pytest.approx(fmean(row["log_score"] for row in known))
