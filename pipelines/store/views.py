"""The public views: their columns, their SQL, and reading them."""

from collections.abc import Iterable
from dataclasses import dataclass
from inspect import cleandoc
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, Connection, Dialect, Select, column, func, select, table

from pipelines.errors import InputError
from pipelines.results.backtests import BacktestAlertRow, BacktestCaseRow, BacktestSummaryRow
from pipelines.results.fits import WeibullRow
from pipelines.results.rates import ComponentSummaryRow
from pipelines.results.rows import Row, TypedRow, TypedRowT, columns_of, unflatten
from pipelines.results.watch import WatchCaseRow, WatchRecordRow
from pipelines.settings.resources import SQL_DIR
from pipelines.store.backtest_summary import SUMMARY_QUERY
from pipelines.store.runs import RUN_TABLES
from pipelines.store.schema import declared_columns
from pipelines.store.tables import (
    analysis_runs,
    backtest_alerts,
    backtest_cases,
    source_files,
    watch_cases,
)
from pipelines.store.watch_record import RECORD_QUERY


@dataclass(frozen=True, kw_only=True)
class View:
    """A public view.

    Attributes:
        query: What the view selects, unless sql/views has a hand-written file of its name.
        order: The columns to sort by when reading, where databases would differ in their order.
        keeps_old_runs: False if the table behind it keeps the newest run only.
    """

    name: str
    doc: str
    columns: tuple[Column[Any], ...]
    query: Select[Any] | None
    order: tuple[str, ...] = ()
    keeps_old_runs: bool = True

    @property
    def column_names(self) -> list[str]:
        """The names of its columns, in order."""
        return [each.name for each in self.columns]

    def create_statement(self, dialect: Dialect) -> str:
        """Return the SQL that defines the view."""
        hand_written = SQL_DIR / "views" / f"{self.name}.sql"
        if self.query is None or hand_written.exists():
            return hand_written.read_text(encoding="utf-8")
        body = self.query.compile(dialect=dialect, compile_kwargs={"literal_binds": True})
        return f"CREATE VIEW {self.name} AS\n{body}"

    def select(self, component: str | None = None) -> Select[Any]:
        """Return the query for its rows, or for those of one component."""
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
    ) -> list[Row]:
        """Read some or all of its rows as flat rows, in a fixed order."""
        names = self.column_names
        with connection.execute(self.select(component)) as result:
            rows: Iterable[Row] = (dict(zip(names, row, strict=True)) for row in result)
            if self.order:
                rows = sorted(rows, key=itemgetter(*self.order))
            return list(islice(rows, offset, None if limit is None else offset + limit))


def _declared_view(declared: type[TypedRow], query: Select[Any]) -> View:
    return View(
        name=declared.view,
        doc=" ".join(cleandoc(declared.__doc__ or "").splitlines()),
        columns=declared_columns(declared),
        query=query,
        order=declared.sorted_by,
        keeps_old_runs=declared.keeps_old_runs,
    )


def _newest_run_view(declared: type[TypedRow]) -> View:
    stored = RUN_TABLES[declared].c
    newest = select(func.max(analysis_runs.c.run_id)).scalar_subquery()
    query = select(*(stored[each.name] for each in columns_of(declared)))
    return _declared_view(declared, query.where(stored.run_id == newest).order_by(stored.position))


def _views_across_runs() -> list[View]:
    summary, weibull = RUN_TABLES[ComponentSummaryRow].c, RUN_TABLES[WeibullRow].c
    public = tuple(each for each in source_files.columns if each.name != "fingerprint")
    return [
        _declared_view(BacktestCaseRow, select(backtest_cases)),
        _declared_view(BacktestSummaryRow, SUMMARY_QUERY),
        _declared_view(BacktestAlertRow, select(backtest_alerts)),
        _declared_view(WatchCaseRow, select(watch_cases)),
        _declared_view(WatchRecordRow, RECORD_QUERY),
        View(
            name="estimate_history",
            doc="How each component's estimates moved from run to run.",
            columns=(
                *analysis_runs.c["run_id", "created_at", "as_of"],
                *summary["component", "unit_days", "failures", "afr", "afr_lower", "afr_upper"],
                *weibull["status", "shape", "shape_lower", "shape_upper", "phase"],
            ),
            query=None,
            order=("run_id", "component"),
        ),
        View(
            name="runs",
            doc="Every analysis.",
            columns=tuple(analysis_runs.columns),
            query=select(analysis_runs),
            order=("run_id",),
        ),
        View(
            name="sources",
            doc="Every file seen.",
            columns=public,
            query=select(*public),
            order=("source",),
        ),
    ]


VIEWS = {view.name: view for view in [*map(_newest_run_view, RUN_TABLES), *_views_across_runs()]}


def find_view(name: str) -> View:
    """Return the view that a user named, or say which there are."""
    if name not in VIEWS:
        raise InputError(f"there is no view {name}; there are {', '.join(sorted(VIEWS))}")
    return VIEWS[name]


def read_typed(
    connection: Connection, declared: type[TypedRowT], component: str | None = None
) -> list[TypedRowT]:
    """Read a result's view, or its rows for one component, as typed rows."""
    return [unflatten(declared, row) for row in VIEWS[declared.view].read(connection, component)]
