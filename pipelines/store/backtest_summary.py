"""The back-test's mean scores, defined once for the view and for the report."""

from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, Double, case, cast, func, select

from pipelines.results.backtests import BacktestSummaryRow
from pipelines.results.rows import unflatten
from pipelines.store.tables import backtest_cases

_CASES = backtest_cases.c

_COLUMNS: list[ColumnElement[Any]] = [
    _CASES.horizon_days,
    _CASES.method,
    func.count().label("cases"),
    func.avg(cast(case((_CASES.covered, 1), else_=0), Double)).label("coverage"),
    func.avg(_CASES.interval_score).label("interval_score"),
    func.avg(_CASES.log_score).label("log_score"),
]
SUMMARY_QUERY = select(*_COLUMNS).group_by(_CASES.horizon_days, _CASES.method)


def last_cutoff_known(as_of: date, horizon_days: int) -> date:
    """Return the latest cutoff whose outcome was known by the end of `as_of`."""
    return as_of - timedelta(horizon_days)


def scores_known_on(
    connection: Connection, as_of: date, horizon_days: int
) -> dict[str, BacktestSummaryRow]:
    """Summarise, by method, the cases of one horizon that do not reach past `as_of`."""
    query = SUMMARY_QUERY.where(
        _CASES.horizon_days == horizon_days,
        _CASES.cutoff <= last_cutoff_known(as_of, horizon_days),
    )
    return {
        row.method: unflatten(BacktestSummaryRow, row._asdict())
        for row in connection.execute(query)
    }
