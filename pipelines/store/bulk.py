"""Many rows into and out of SQL, faster than one statement a row."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import polars as pl
from sqlalchemy import ColumnElement, Connection, Select, Table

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
    if not isinstance(rows, pl.DataFrame):
        values = {name: [row.get(name) for row in rows] for name in schema}
        rows, given = pl.DataFrame(values, schema=schema, strict=False), set(schema)
    frame = rows.with_columns(
        (pl.col(name) if name in given else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in schema.items()
    )
    numbers = pl.col(pl.Float64)
    return frame.select(list(schema)).with_columns(pl.when(numbers.is_finite()).then(numbers))


def insert(connection: Connection, table: Table, rows: Rows) -> None:
    """Insert the rows by COPY on PostgreSQL, and by statements of many rows on SQLite."""
    if not len(rows):
        return
    frame = as_frame(table, rows)
    cursor: Any = connection.connection.cursor()
    names = ", ".join(f'"{name}"' for name in frame.columns)
    if connection.dialect.name == "postgresql":
        with cursor.copy(f"COPY {table.name} ({names}) FROM STDIN (FORMAT csv)") as copy:
            for part in frame.iter_slices(_ROWS_AT_ONCE):
                buffer = io.BytesIO()
                part.write_csv(buffer, include_header=False, quote_style="non_numeric")
                copy.write(buffer.getbuffer())
        return

    def statement(count: int) -> str:
        row = f"({','.join('?' * frame.width)})"
        return f"INSERT INTO {table.name} ({names}) VALUES {','.join([row] * count)}"

    # sqlite3 binds None, bool and date through a slow adapter; it binds NaN as null directly.
    frame = frame.cast({pl.Date: pl.String, pl.Boolean: pl.Int8})
    frame = frame.with_columns(pl.col(pl.Float64).fill_null(float("nan")))
    step = _ROWS_PER_STATEMENT * frame.width
    for part in frame.iter_slices(_ROWS_AT_ONCE):
        flat: list[Any] = [None] * (part.height * part.width)
        for place, column in enumerate(part):
            flat[place :: part.width] = column.to_list()
        whole = len(flat) - len(flat) % step
        chunks = (flat[start : start + step] for start in range(0, whole, step))
        cursor.executemany(statement(_ROWS_PER_STATEMENT), chunks)
        if rest := flat[whole:]:
            cursor.execute(statement(len(rest) // frame.width), rest)


def read_frame(connection: Connection, query: Select[*tuple[Any, ...]]) -> pl.DataFrame:
    """Read the rows of a query, without an object for each of them staying in memory."""
    schema = frame_types(query.selected_columns)
    stored = dict(schema)
    if connection.dialect.name == "sqlite":
        as_stored = {pl.Date(): pl.String(), pl.Boolean(): pl.Int8()}
        stored = {name: as_stored.get(dtype, dtype) for name, dtype in schema.items()}
    parts = [pl.DataFrame(schema=stored)]
    with connection.execute(query) as result:
        while rows := result.cursor.fetchmany(_ROWS_AT_ONCE):
            parts.append(pl.DataFrame(rows, schema=stored, orient="row"))
    return pl.concat(parts).select(
        pl.col(name).str.to_date("%Y-%m-%d")
        if stored[name] == pl.String and dtype == pl.Date
        else pl.col(name).cast(dtype)
        for name, dtype in schema.items()
    )
