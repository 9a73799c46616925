"""The public views: their columns, and reading them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, Connection, Select, Table, column, select, table

import pipelines.store.results  # noqa: F401 (declares the result tables)
from pipelines.errors import InputError
from pipelines.store.schema import count, metadata, real
from pipelines.store.tables import analysis_runs, backtest_cases, source_files

RESULT_TABLES: dict[str, Table] = {
    each.info["view"]: each for each in metadata.tables.values() if "view" in each.info
}


@dataclass(frozen=True)
class View:
    """A view of sql/views. `order` sorts it where SQL's order would differ between databases."""

    name: str
    doc: str
    columns: tuple[Column[Any], ...]
    order: tuple[str, ...] = ()

    @property
    def column_names(self) -> list[str]:
        """In order."""
        return [each.name for each in self.columns]

    def select(self, component: str | None = None) -> Select[Any]:
        """The query for its rows, or for those of one component."""
        source = table(self.name, *(column(each.name, each.type) for each in self.columns))
        if component is None:
            return select(source)
        if "component" not in source.c:
            raise InputError(f"the view {self.name} has no column component")
        return select(source).where(source.c.component == component)

    def read(
        self,
        connection: Connection,
        component: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[dict[str, Any]]:
        """Some or all of its rows, in a fixed order."""
        names = self.column_names
        with connection.execute(self.select(component)) as result:
            rows: Iterable[dict[str, Any]] = (dict(zip(names, row, strict=True)) for row in result)
            rows = sorted(rows, key=itemgetter(*self.order)) if self.order else rows
            return list(islice(rows, offset, None if limit is None else offset + limit))


def _declare() -> dict[str, View]:
    views = [
        View(
            name,
            each.info["doc"],
            tuple(each.columns)[2:],
            ("source", "reason", "example") if name == "data_quality" else (),
        )
        for name, each in RESULT_TABLES.items()
    ]
    summary, weibull = RESULT_TABLES["component_summary"].c, RESULT_TABLES["weibull_fits"].c
    views += [
        View(
            "backtests",
            "Forecasts made at past month-ends, against what happened.",
            tuple(backtest_cases.columns),
            ("horizon_days", "cutoff", "component", "method"),
        ),
        View(
            "backtest_summary",
            "The back-test's mean scores.",
            (
                backtest_cases.c.horizon_days,
                backtest_cases.c.method,
                count("cases", "Pairs of component and cutoff."),
                real("coverage", "The share of 90% intervals that held the actual count."),
                backtest_cases.c.interval_score,
                backtest_cases.c.log_score,
            ),
            ("horizon_days", "method"),
        ),
        View(
            "estimate_history",
            "How each component's estimates moved from run to run.",
            (
                *analysis_runs.c["run_id", "created_at", "as_of"],
                *summary["component", "unit_days", "failures", "afr", "afr_lower", "afr_upper"],
                *weibull["status", "shape", "shape_lower", "shape_upper", "phase"],
            ),
            ("run_id", "component"),
        ),
        View("runs", "Every analysis.", tuple(analysis_runs.columns), ("run_id",)),
        View("sources", "Every file seen.", tuple(source_files.columns)[:-1], ("source",)),
    ]
    return {view.name: view for view in views}


VIEWS = _declare()


def find_view(name: str) -> View:
    """The view of this name."""
    if name not in VIEWS:
        raise InputError(f"there is no view {name}; there are {', '.join(sorted(VIEWS))}")
    return VIEWS[name]
