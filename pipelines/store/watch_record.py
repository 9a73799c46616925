"""The watch list's track record, defined once for the view and for the report."""

from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, Double, cast, func, select

from pipelines.results.rows import Row
from pipelines.store.backtest_summary import last_cutoff_known
from pipelines.store.tables import watch_cases
from reliability_core.watch import HORIZON_DAYS

_CASES = watch_cases.c


def _ratio(part: ColumnElement[Any], whole: ColumnElement[Any]) -> ColumnElement[Any]:
    return func.sum(part) / func.nullif(cast(func.sum(whole), Double), 0, type_=Double)


_COLUMNS: list[ColumnElement[Any]] = [
    _CASES.method,
    func.count().label("cutoffs"),
    cast(func.sum(_CASES.failures), _CASES.failures.type).label("failures"),
    _ratio(_CASES.units_flagged, _CASES.units).label("share_flagged"),
    _ratio(_CASES.failures_caught, _CASES.failures).label("share_caught"),
    _ratio(_CASES.failures_caught, _CASES.units_flagged).label("share_failing"),
    _ratio(_CASES.failures_caught, _CASES.failures_predicted).label("observed_to_predicted"),
]
RECORD_QUERY = select(*_COLUMNS).group_by(_CASES.method)


def record_known_on(connection: Connection, as_of: date) -> list[Row]:
    """The record of the cutoffs whose outcome was known by `as_of`, with our method first."""
    query = RECORD_QUERY.where(_CASES.cutoff <= last_cutoff_known(as_of, HORIZON_DAYS))
    rows = [row._asdict() for row in connection.execute(query)]
    return sorted(rows, key=lambda row: row["method"], reverse=True)
