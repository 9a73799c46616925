"""The pipeline from Python, without Prefect. Keyword arguments are settings by name."""

from pathlib import Path
from typing import Any

import pandas as pd

from pipelines.analysis import backtest as backtest_step
from pipelines.analysis import step as analysis_step
from pipelines.errors import FleetlifeError, InputError
from pipelines.ingest import step as ingest_step
from pipelines.report.step import publish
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


def ingest(*sources: str | Path, **settings: Any) -> ingest_step.IngestSummary:
    """Load files, folders, globs, zips or URLs. Look at `rejected` in the result."""
    return ingest_step.ingest(sources, load_settings(**settings))


def analyze(**settings: Any) -> analysis_step.AnalysisSummary:
    """Fit, compare and forecast, as a new run."""
    return analysis_step.analyze(load_settings(**settings))


def backtest(**settings: Any) -> backtest_step.BacktestSummary:
    """Bring the back-test up to date."""
    return backtest_step.backtest(load_settings(**settings))


def report(**settings: Any) -> Path:
    """Publish the report, and return the path of its first page."""
    return publish(load_settings(**settings))


def read_view(name: str, component: str | None = None, **settings: Any) -> pd.DataFrame:
    """A view, or its rows for one component."""
    view = find_view(name)
    with reading(load_settings(**settings)) as connection:
        return pd.DataFrame(view.read(connection, component), columns=view.column_names)


def load_system(path: str | Path, **settings: Any) -> SystemModel:
    """The block diagram in a YAML file, with any field fits taken from the store."""
    return load_system_file(Path(path), load_settings(**settings)).system
