"""Many rows into and out of SQL, faster than one statement a row."""

import io
import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import polars as pl
from sqlalchemy import ColumnElement, Connection, Select, Table, bindparam

Rows = pl.DataFrame | Sequence[Mapping[str, Any]]

_TYPES: dict[type, pl.DataType] = {
    str: pl.String(),
    float: pl.Float64(),
    int: pl.Int64(),
    bool: pl.Boolean(),
    date: pl.Date(),
}
_ROWS_AT_ONCE = 50_000
_ROWS_PER_STATEMENT = 100


def frame_types(columns: Iterable[ColumnElement[Any]]) -> dict[str, pl.DataType]:
    """Give the Polars type of each SQL column, by name."""
    return {column.name: _TYPES[column.type.python_type] for column in columns}


def as_frame(table: Table, rows: Rows) -> pl.DataFrame:
    """Put the rows in the table's columns and types, with null where absent, NaN or infinite."""
    schema = frame_types(table.columns)
    if isinstance(rows, pl.DataFrame):
        given = set(rows.columns)
    else:
        given = {name for row in rows for name in row}
    if unknown := given - schema.keys():
        raise KeyError(f"{table.name} has no column {', '.join(sorted(unknown))}")
    if isinstance(rows, pl.DataFrame):
        absent = pl.Series([None]).new_from_index(0, rows.height)
        frame = pl.DataFrame(
            {
                name: (rows[name] if name in given else absent).cast(dtype)
                for name, dtype in schema.items()
            }
        )
    else:
        values = {name: [row.get(name) for row in rows] for name in schema}
        frame = pl.DataFrame(values, schema=schema, strict=False)
    numbers = pl.col(pl.Float64)
    return frame.with_columns(pl.when(numbers.is_finite()).then(numbers))


def insert(connection: Connection, table: Table, rows: Rows) -> None:
    """Insert the rows by COPY on PostgreSQL, and by statements of many rows on SQLite."""
    if not len(rows):
        return
    frame = as_frame(table, rows)
    cursor: Any = connection.connection.cursor()
    names = ", ".join(f'"{name}"' for name in frame.columns)
    load = _copy if connection.dialect.name == "postgresql" else _insert_values
    load(cursor, f"{table.name} ({names})", frame)


def one_of(column: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
    """`column IN values`, for any number of them: they are spelt out, and take no variables."""
    return column.in_(bindparam(None, list(values), expanding=True, literal_execute=True))


def read_frame(connection: Connection, query: Select[*tuple[Any, ...]]) -> pl.DataFrame:
    """Read the rows of a query, without an object for each of them staying in memory."""
    schema = frame_types(query.selected_columns)
    stored = schema
    if connection.dialect.name == "sqlite":
        as_stored = {pl.Date(): pl.String(), pl.Boolean(): pl.Int8()}
        stored = {name: as_stored.get(dtype, dtype) for name, dtype in schema.items()}
    parts = []
    with connection.execute(query) as result:
        while rows := result.cursor.fetchmany(_ROWS_AT_ONCE):
            parts.append(pl.DataFrame(rows, schema=stored, orient="row"))
    if not parts:
        return pl.DataFrame(schema=schema)
    return pl.DataFrame([_as_declared(column, schema[column.name]) for column in pl.concat(parts)])


def _as_declared(column: pl.Series, dtype: pl.DataType) -> pl.Series:
    """SQLite has no dates and no flags."""
    if column.dtype == dtype:
        return column
    return column.str.to_date("%Y-%m-%d") if dtype == pl.Date else column.cast(dtype)


def _copy(cursor: Any, target: str, frame: pl.DataFrame) -> None:
    with cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
        for part in frame.iter_slices(_ROWS_AT_ONCE):
            buffer = io.BytesIO()
            part.write_csv(buffer, include_header=False, quote_style="non_numeric")
            copy.write(buffer.getbuffer())


def _insert_values(cursor: sqlite3.Cursor, target: str, frame: pl.DataFrame) -> None:
    def statement(rows: int) -> str:
        row = f"({','.join('?' * frame.width)})"
        return f"INSERT INTO {target} VALUES {','.join([row] * rows)}"

    # This is 999 before SQLite 3.32.
    max_variables = cursor.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
    rows_per_statement = min(_ROWS_PER_STATEMENT, max_variables // frame.width)
    step = rows_per_statement * frame.width
    # sqlite3 binds None, bool and date through a slow adapter; it binds NaN as null directly.
    frame = frame.cast({pl.Date: pl.String, pl.Boolean: pl.Int8})
    frame = frame.with_columns(pl.col(pl.Float64).fill_null(float("nan")))
    for part in frame.iter_slices(_ROWS_AT_ONCE):
        values: list[Any] = [None] * (part.height * part.width)
        for place, column in enumerate(part):
            values[place :: part.width] = column.to_list()
        in_full_statements = len(values) - len(values) % step
        chunks = (values[start : start + step] for start in range(0, in_full_statements, step))
        cursor.executemany(statement(rows_per_statement), chunks)
        if rest := values[in_full_statements:]:
            cursor.execute(statement(len(rest) // frame.width), rest)
