import dataclasses
import math
from dataclasses import dataclass
from typing import Annotated

import polars as pl
import pytest

from pipelines.results.backtests import BacktestAlertRow, BacktestCaseRow, BacktestSummaryRow
from pipelines.results.forecasts import ReplacementUnitRow
from pipelines.results.frames import RowFrame
from pipelines.results.registry import RUN_RESULTS
from pipelines.results.rows import Bounded, ColumnGroup, TypedRow, columns_of, flatten, unflatten
from pipelines.results.watch import WatchCaseRow, WatchRecordRow
from reliability_core import Estimate


@dataclass(frozen=True, kw_only=True)
class Life(ColumnGroup):
    mean_hours: Annotated[Bounded, "The mean."]


@dataclass(frozen=True, kw_only=True)
class Example(ColumnGroup):
    name: Annotated[str, "Its name."]
    life: Life | None
    spares: Annotated[int | None, "The stock."]


def test_estimates_and_groups_stand_for_their_columns_in_place():
    row = Example(name="fan", life=Life(mean_hours=Estimate(2.0, 1.0, 3.0)), spares=None)
    assert list(flatten(row).items()) == [
        ("name", "fan"),
        ("mean_hours", 2.0),
        ("mean_lower", 1.0),
        ("mean_upper", 3.0),
        ("spares", None),
    ]
    assert [each.python_type for each in columns_of(Example)] == [str, float, float, float, int]


def test_an_absent_group_is_null_throughout_and_reads_back_as_absent():
    row = Example(name="fan", life=None, spares=0)
    assert list(flatten(row).values()) == ["fan", None, None, None, 0]
    assert unflatten(Example, flatten(row)) == row


def test_a_null_beside_a_bound_reads_back_as_infinite():
    mean = unflatten(Life, {"mean_hours": None, "mean_lower": 5.0, "mean_upper": None}).mean_hours
    assert (mean.value, mean.lower, mean.upper) == (math.inf, 5.0, math.inf)


def test_a_field_with_no_documentation_or_no_column_type_is_refused():
    @dataclass(frozen=True, kw_only=True)
    class Undocumented(ColumnGroup):
        failures: int

    @dataclass(frozen=True, kw_only=True)
    class Unstorable(ColumnGroup):
        parts: Annotated[list, "Many."]

    class Undecorated(ColumnGroup):
        failures: Annotated[int, "Failures."]

    for declared, words in (
        (Undocumented, "needs documentation"),
        (Unstorable, "no column can hold"),
        (Undecorated, "needs @dataclass"),
    ):
        with pytest.raises(TypeError, match=words):
            columns_of(declared)


def _declarations(base=ColumnGroup):
    for declared in base.__subclasses__():
        if declared.__module__.startswith("pipelines."):
            yield declared
        yield from _declarations(declared)


def test_no_field_can_be_left_out_and_every_result_is_listed():
    for declared in _declarations():
        for field in dataclasses.fields(declared):
            assert field.kw_only
            assert field.default is field.default_factory is dataclasses.MISSING
    by_cutoff = {
        BacktestAlertRow,
        BacktestCaseRow,
        BacktestSummaryRow,
        WatchCaseRow,
        WatchRecordRow,
    }
    assert set(_declarations(TypedRow)) == {*RUN_RESULTS, *by_cutoff}


def test_a_frame_must_have_exactly_the_declared_columns():
    frame = pl.DataFrame(
        {
            "component": ["fan"],
            "unit_id": ["A"],
            "age_hours": [1.0],
            "past_replacement_age": [True],
            "in_wearout": [False],
        }
    )
    RowFrame(ReplacementUnitRow, frame)
    for wrong, words in (
        (frame.drop("age_hours"), "lacks age_hours"),
        (frame.with_columns(colour=1), "has no column colour"),
        (frame.with_columns(in_wearout=1), "in_wearout must be bool"),
    ):
        with pytest.raises(TypeError, match=words):
            RowFrame(ReplacementUnitRow, wrong)
