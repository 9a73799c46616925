"""Cells from Parquet files and Excel workbooks."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import IO, Any

import polars as pl

from pipelines.errors import InputError
from pipelines.readers.cells import Batch, Cells, gather_rows
from pipelines.readers.columns import Header, HeaderError, Layout, find_header
from pipelines.readers.limits import MAX_TITLE_LINES, MAX_WORKBOOK_BYTES, check_unpacked

_PARQUET_ROWS_AT_ONCE = 1 << 20


def open_parquet(stream: IO[bytes], layouts: Sequence[Layout]) -> Cells:
    """Rows count as lines, from 1."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    def damaged(error: Exception) -> InputError:
        return InputError(f"the Parquet file is damaged or cut short ({str(error)[:80]})")

    try:
        names = pq.ParquetFile(stream).schema_arrow.names
    except (pa.ArrowException, OSError) as error:
        raise damaged(error) from None
    header = find_header([names], layouts)[1]
    wanted = {column.name: names[place] for column, place in header.positions.items()}
    labels = [wanted[column.name] for column in header.positions if column.kind == "label"]

    def batches() -> Iterator[Batch]:
        line = 1
        try:
            file = pq.ParquetFile(stream, read_dictionary=labels, pre_buffer=False)
            for part in file.iter_batches(_PARQUET_ROWS_AT_ONCE, columns=list({*wanted.values()})):
                read = pl.DataFrame(part)
                frame = pl.DataFrame({name: read[column] for name, column in wanted.items()})
                yield Batch(frame.with_row_index("line", line).cast({"line": pl.Int64}))
                line += frame.height
        except (pa.ArrowException, OSError) as error:
            raise damaged(error) from None

    return Cells(header, batches())


def fitting_sheets(
    stream: IO[bytes], layouts: Sequence[Layout], sheet: str | None
) -> dict[str, tuple[Header, Iterator[tuple[int, Any]]]]:
    """The header and the rows of each sheet that has the wanted columns, or of the one named."""
    import openpyxl

    with zipfile.ZipFile(stream) as archive:
        parts = archive.infolist()
    sizes = sum(part.file_size for part in parts), sum(part.compress_size for part in parts)
    check_unpacked(*sizes, limit=MAX_WORKBOOK_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    except (KeyError, ValueError, SyntaxError, OSError):
        raise InputError("it is not an .xlsx workbook, or is damaged") from None
    sheets = [each for each in book.worksheets if sheet in (None, each.title)]
    if not sheets:
        raise InputError(f"there is no sheet {sheet}, only {', '.join(book.sheetnames)}")
    found: dict[str, tuple[Header, Iterator[tuple[int, Any]]]] = {}
    errors = []
    for each in sheets:
        each.reset_dimensions()
        rows = enumerate(each.iter_rows(), 1)
        top = list(islice(rows, MAX_TITLE_LINES))
        try:
            number, header = find_header(([_text(c) for c in row] for _, row in top), layouts)
            found[each.title] = header, chain(top[number + 1 :], rows)
        except HeaderError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def open_workbook(stream: IO[bytes], layouts: Sequence[Layout], sheet: str | None) -> Cells:
    """The one sheet that has the wanted columns, or the sheet that is named."""
    found = fitting_sheets(stream, layouts, sheet)
    if len(found) > 1:
        raise InputError(f"the sheets {', '.join(found)} all fit; choose one with --sheet")
    header, body = found.popitem()[1]
    numeric = {p for column, p in header.positions.items() if column.kind in ("number", "fraction")}

    def texts(row: Any) -> list[str]:
        cells = [_text(cell, place in numeric) for place, cell in enumerate(row)]
        return cells + [""] * (len(header.cells) - len(cells))

    return Cells(header, gather_rows(((line, texts(row)) for line, row in body), header), None)


def _text(cell: Any, is_numeric: bool = False) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if value == int(value):
        # A serial such as 007 is often stored as 7, with a format that shows the zeros.
        zeros = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
    # In this spelling the point cannot be taken for a thousands mark.
    return f"{value:.17e}" if is_numeric else repr(value)
