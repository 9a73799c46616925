"""Cells from Parquet files."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import IO, Any
from uuid import UUID

import numpy as np
import polars as pl

from pipelines.readers.cells import Batch, Cells, duration_unit, library_faults
from pipelines.readers.columns import Layout, find_header

_ROWS_AT_ONCE = 1 << 20
_DAMAGED = "the Parquet file is damaged or cut short"


def open_parquet(stream: IO[bytes], layouts: Sequence[Layout]) -> Cells:
    """Rows count as lines, from 1."""
    import pyarrow.parquet as pq

    with library_faults(_DAMAGED):
        names = pq.ParquetFile(stream).schema_arrow.names
    header = find_header([names], layouts)[1]
    wanted = {column.name: names[place] for column, place in header.positions.items()}
    labels = [wanted[column.name] for column in header.positions if column.kind == "label"]

    def batches() -> Iterator[Batch]:
        line = 1
        with library_faults(_DAMAGED):
            file = pq.ParquetFile(stream, read_dictionary=labels, pre_buffer=False)
            for part in file.iter_batches(_ROWS_AT_ONCE, columns=list({*wanted.values()})):
                read = {}
                for field in part.schema:
                    with library_faults(f"the column {field.name} cannot be read as {field.type}"):
                        read[field.name] = _plain(part[field.name], field)
                frame = pl.DataFrame({name: read[column] for name, column in wanted.items()})
                yield Batch(frame.with_row_index("line", line).cast({"line": pl.Int64}))
                line += frame.height
            if line - 1 != file.metadata.num_rows:
                raise ValueError(f"{line - 1:,} of its {file.metadata.num_rows:,} rows are there")

    return Cells(header, batches())


def _plain(values: Any, field: Any) -> pl.Series:
    """An Arrow array as text, numbers, flags or dates."""
    import pyarrow as pa

    # Polars trusts text to be UTF-8, and would panic later on.
    values.validate(full=True)
    if frequency := _period_frequency(field):
        return _periods(getattr(values, "storage", values), frequency)
    values = getattr(values, "storage", values)
    if pa.types.is_dictionary(values.type) and not pa.types.is_string(values.type.value_type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_timestamp(kind) and re.fullmatch(r"[+-]\d\d:?\d\d", kind.tz or ""):
        return _at_offset(pl.Series(values.cast(pa.timestamp(kind.unit))), kind.tz)
    series = pl.Series(values)
    if series.dtype == pl.Duration:
        # Polars would multiply by the reciprocal, and 54 hours would come out as 53.999...
        spans = series.to_numpy() / np.timedelta64(duration_unit(field.name))
        return pl.Series(spans, nan_to_null=True)
    if kind == pa.binary(16):
        names = {each: str(UUID(bytes=each)) for each in series.drop_nulls().unique()}
        return pl.Series([names.get(each) for each in series], dtype=pl.String)
    return series.cast(pl.String) if series.dtype == pl.Binary else series


def _at_offset(in_utc: pl.Series, zone: str) -> pl.Series:
    """Polars knows zones by name only, so these times become text, as a CSV file has them."""
    ahead = timedelta(hours=int(zone[:3]), minutes=int(zone[0] + zone[-2:]))
    return (in_utc + ahead).dt.strftime(f"%Y-%m-%d %H:%M:%S{zone}")


def _period_frequency(field: Any) -> str | None:
    """pandas stores a day or a quarter as its number since 1970, which could pass for a date."""
    if getattr(field.type, "extension_name", None) == "pandas.period":
        return str(field.type.freq)
    notes = field.metadata or {}
    if notes.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(notes[b"ARROW:extension:metadata"])["freq"])
    return None


def _periods(numbers: Any, frequency: str) -> pl.Series:
    import pandas as pd

    series = pl.Series(numbers)
    distinct = series.drop_nulls().unique()
    names = [str(pd.Period(ordinal=number, freq=frequency)) for number in distinct]
    return series.replace_strict(distinct, names, default=None, return_dtype=pl.String)
