"""The tables that hold each run's results, and writing, repeating and thinning out runs."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import polars as pl
from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Integer,
    Table,
    delete,
    func,
    literal,
    select,
    update,
)

from pipelines.results.alerts import AlertRow
from pipelines.results.fits import WeibullRow
from pipelines.results.forecasts import ForecastRow, SparesRow
from pipelines.results.frames import RowFrame
from pipelines.results.rates import ComponentSummaryRow, FleetSummaryRow
from pipelines.results.registry import RUN_RESULTS
from pipelines.results.rows import TypedRow, columns_of
from pipelines.store.bulk import frame_types, insert
from pipelines.store.schema import count, declared_columns, metadata, text

_ROWS_HELD_BACK = 10_000

RUN_TABLES: dict[type[TypedRow], Table] = {
    declared: Table(
        f"run_{declared.view}",
        metadata,
        Column("run_id", Integer, nullable=False, index=True),
        Column("position", BigInteger, nullable=False),
        *declared_columns(declared),
    )
    for declared in RUN_RESULTS
}

# Runs that were made before this table existed have no row in it.
analysis_inputs = Table(
    "analysis_inputs",
    metadata,
    count("run_id", ""),
    text("fingerprint", "Of the facts, settings, ratings and code behind its results."),
)

# A few rows for each component, from which one can tell what was said on any night.
KEPT_FOR_EVERY_RUN = (
    FleetSummaryRow,
    ComponentSummaryRow,
    WeibullRow,
    AlertRow,
    ForecastRow,
    SparesRow,
)


def fingerprint_of_run(connection: Connection, run_id: int) -> str | None:
    """Runs with one fingerprint have the same results, but for the alerts' `is_new`."""
    query = select(analysis_inputs.c.fingerprint).where(analysis_inputs.c.run_id == run_id)
    fingerprint: str | None = connection.scalar(query)
    return fingerprint


def repeat_run(connection: Connection, earlier: int, run_id: int) -> None:
    """Give a new run the results of the one before it, whose alerts are then no longer new."""
    for declared, table in RUN_TABLES.items():
        if declared.keeps_old_runs:
            values = (literal(run_id) if each.name == "run_id" else each for each in table.c)
            rows = select(*values).where(table.c.run_id == earlier)
            connection.execute(table.insert().from_select(table.c.keys(), rows))
        else:
            connection.execute(update(table).values(run_id=run_id))
    alerts = RUN_TABLES[AlertRow]
    connection.execute(update(alerts).where(alerts.c.run_id == run_id).values(is_new=False))


def drop_unkept_runs(connection: Connection) -> None:
    """Empty the tables that keep the newest run only, ready for a new one."""
    for declared, table in RUN_TABLES.items():
        if not declared.keeps_old_runs:
            connection.execute(delete(table))


def thin_out_runs(connection: Connection, up_to_run: int) -> None:
    """Leave these runs only the results in KEPT_FOR_EVERY_RUN.

    Those with no fingerprint were stored by a release that kept every run, and stay whole.
    """
    first = select(func.min(analysis_inputs.c.run_id)).scalar_subquery()
    for declared, table in RUN_TABLES.items():
        if declared.keeps_old_runs and declared not in KEPT_FOR_EVERY_RUN:
            connection.execute(delete(table).where(table.c.run_id.between(first, up_to_run)))


class RunWriter:
    """Gathers a run's rows and writes them in bulk. A view shows its rows in the order added.

    Give the rows of one view either as objects or as frames, not both.
    """

    def __init__(self, connection: Connection, run_id: int) -> None:
        self.run_id = run_id
        self._connection = connection
        self._rows: dict[type[TypedRow], list[TypedRow]] = defaultdict(list)
        self._frames: dict[type[TypedRow], list[pl.DataFrame]] = defaultdict(list)
        self._written: Counter[type[TypedRow]] = Counter()

    def add(self, rows: Iterable[TypedRow]) -> None:
        """Add rows of any results. The class of each says which table it goes to."""
        for row in rows:
            waiting = self._rows[type(row)]
            waiting.append(row)
            if len(waiting) >= _ROWS_HELD_BACK:
                self._write_rows(type(row))

    def add_frame(self, rows: RowFrame) -> None:
        """Add many rows of one result."""
        waiting = self._frames[rows.declared]
        waiting.append(rows.frame)
        if sum(frame.height for frame in waiting) >= _ROWS_HELD_BACK:
            self._write_frames(rows.declared)

    def finish(self) -> None:
        """Write the rows that are still held back."""
        for declared in list(self._rows):
            self._write_rows(declared)
        for declared in list(self._frames):
            self._write_frames(declared)

    def _write_rows(self, declared: type[TypedRow]) -> None:
        rows = self._rows.pop(declared)
        values = {column.name: column.values_in(rows) for column in columns_of(declared)}
        types = frame_types(declared_columns(declared))
        self._write(declared, pl.DataFrame(values, schema=types, strict=False))

    def _write_frames(self, declared: type[TypedRow]) -> None:
        self._write(declared, pl.concat(self._frames.pop(declared)))

    def _write(self, declared: type[TypedRow], frame: pl.DataFrame) -> None:
        if declared not in RUN_TABLES:
            raise TypeError(f"{declared.__name__} is not listed in pipelines/results/registry.py")
        position = pl.int_range(pl.len()) + self._written[declared]
        numbered = frame.with_columns(run_id=self.run_id, position=position)
        insert(self._connection, RUN_TABLES[declared], numbered)
        self._written[declared] += frame.height
