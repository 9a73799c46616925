"""The pipeline from Python, without Prefect. Keyword arguments are settings by name."""

from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Column

from pipelines.analysis import backtest as backtest_step
from pipelines.analysis import step as analysis_step
from pipelines.errors import FleetlifeError, InputError
from pipelines.ingest import step as ingest_step
from pipelines.report.step import publish
from pipelines.results.rows import Row
from pipelines.settings import load_settings
from pipelines.store.access import reading
from pipelines.store.views import find_view
from pipelines.systems.system_file import load_system_file
from reliability_core.system.assessment import SystemModel

__all__ = [
    "FleetlifeError",
    "InputError",
    "analyze",
    "backtest",
    "ingest",
    "load_system",
    "read_view",
    "report",
]

# This is object in pandas 2, and str in pandas 3.
_TEXT_DTYPE = pd.Series(["text"]).dtype


def ingest(*sources: str | Path, **settings: Any) -> ingest_step.IngestSummary:
    """Load files, folders, globs, zips or URLs. Look at `rejected` in the result.

    With none, the [[sources]] of fleetlife.toml are loaded.
    """
    return ingest_step.ingest(sources, load_settings(**settings))


def analyze(**settings: Any) -> analysis_step.AnalysisSummary:
    """Fit, compare and forecast, as a new run. With nothing new, it repeats the last results."""
    return analysis_step.analyze(load_settings(**settings))


def backtest(**settings: Any) -> backtest_step.BacktestSummary:
    """Bring the back-test up to date."""
    return backtest_step.backtest(load_settings(**settings))


def report(**settings: Any) -> Path:
    """Publish the report, and return the path of its first page."""
    return publish(load_settings(**settings))


def read_view(name: str, component: str | None = None, **settings: Any) -> pd.DataFrame:
    """Read a view, or its rows for one component.

    Each column has its declared type, even in an empty view. Dates are `datetime.date` objects.
    A null is NaN among numbers and counts, and None among flags and dates, so counts with a null
    are floats and flags with a null are objects.
    """
    view = find_view(name)
    with reading(load_settings(**settings)) as connection:
        rows = view.read(connection, component)
    return pd.DataFrame({column.name: _typed_series(column, rows) for column in view.columns})


def load_system(path: str | Path, **settings: Any) -> SystemModel:
    """Load the block diagram in a YAML file, with any field fits taken from the store."""
    return load_system_file(Path(path), load_settings(**settings)).system


def _typed_series(column: Column[Any], rows: list[Row]) -> pd.Series:
    # pandas' nullable types are avoided, as their pd.NA raises an error in a caller's `if`.
    name, python_type = column.name, column.type.python_type
    values = [row[name] for row in rows]
    if python_type is float:
        return pd.Series(values, dtype="float64")
    if python_type is int:
        return pd.Series(values, dtype="float64" if None in values else "int64")
    if python_type is bool:
        return pd.Series(values, dtype=object if None in values else bool)
    if python_type is str:
        return pd.Series(values, dtype=_TEXT_DTYPE)
    return pd.Series(values, dtype=object)
