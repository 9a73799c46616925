"""Cells from delimited text: by Polars where a block is regular, else row by row."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pipelines.errors import InputError
from pipelines.readers.cells import Batch, Cells, gather_rows
from pipelines.readers.columns import Header, Layout, find_header
from pipelines.readers.limits import MAX_TITLE_LINES

_DELIMITERS = ",;\t|"
_SLICE_BYTES = 1 << 19
_CLEAN_TYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "label": pl.String(),
    "number": pl.Float64(),
    "fraction": pl.Float64(),
    "flag": pl.Int8(),
    # Polars would guess the order of day and month, so dates are never left to it.
    "date": pl.String(),
}


def open_delimited(
    blocks: Iterator[bytes], layouts: Sequence[Layout], decimal: str | None
) -> Cells:
    """Find the header and its delimiter, below any title."""
    first = next(blocks, b"")
    lines: list[str] = []

    def candidates() -> Iterator[list[str]]:
        for line in islice(_lines([first]), MAX_TITLE_LINES):
            lines.append(line)
            for delimiter in _DELIMITERS:
                try:
                    yield next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                except csv.Error as error:
                    raise InputError(f"line {len(lines)}: {error}") from None

    number, header = find_header(candidates(), layouts)
    delimiter = _DELIMITERS[number % len(_DELIMITERS)]
    offset = len("".join(lines).encode())
    is_plain = delimiter == "," and decimal != ","
    batches = _batches(first, offset, blocks, len(lines), header, delimiter, is_plain)
    return Cells(header, batches, "." if delimiter == "," else None)


def _batches(
    block: bytes | None,
    offset: int,
    blocks: Iterator[bytes],
    line: int,
    header: Header,
    delimiter: str,
    is_plain: bool,
) -> Iterator[Batch]:
    while block is not None:
        frame = _read_regular(block, offset, line, header, delimiter, is_plain)
        if frame is None:
            rows = _rows(chain([block[offset:]], blocks), line, len(header.cells), delimiter)
            yield from gather_rows(rows, header)
            return
        yield Batch(frame)
        line += frame.height
        block, offset = next(blocks, None), 0


def _read_regular(
    block: bytes, offset: int, line: int, header: Header, delimiter: str, is_plain: bool
) -> pl.DataFrame | None:
    """The block's rows, if every line is one row of the header's width; else None.

    The rows start at the byte `offset`, after `line` lines of the file. With `is_plain`, which
    means commas and decimal points, Polars may parse the numbers too.
    """
    if offset == len(block):
        return None
    counts = _delimiters_by_line(block, offset, delimiter)
    if (counts != len(header.cells) - 1).any():
        return None
    rows = counts.size
    names = {column.name: pl.col(str(place)) for column, place in header.positions.items()}
    as_text: dict[str, pl.DataType] = {str(i): pl.String() for i in range(len(header.cells))}
    typed = {str(place): _CLEAN_TYPES[column.kind] for column, place in header.positions.items()}
    schemas = [as_text | typed, as_text] if is_plain and len(typed) == len(names) else [as_text]
    has_quotes = block.find(b'"', offset) >= 0
    if has_quotes and (b' "' in block or b'" ' in block):
        return None
    for schema in schemas:
        scan = pl.scan_csv(
            block,
            has_header=False,
            skip_lines=line if offset else 0,
            separator=delimiter,
            quote_char='"' if has_quotes else None,
            schema=schema,
        )
        try:
            frame = scan.select(**names).collect()
        except pl.exceptions.PolarsError:
            continue
        # Rows of bare delimiters and repeated headers need the row-by-row reader.
        if frame.height != rows or (schema == as_text and _has_odd_rows(frame, header)):
            return None
        # Where every column has a gap, some row may be empty.
        if all(column.null_count() for column in frame):
            return None
        return frame.with_row_index("line", line + 1).cast({"line": pl.Int64})
    return None


def _has_odd_rows(frame: pl.DataFrame, header: Header) -> bool:
    column, place = next(iter(header.positions.items()))
    texts = frame[column.name].str.strip_chars(" \t\ufeff")
    return bool(texts.is_in(["", header.cells[place].strip()]).any())


def _delimiters_by_line(block: bytes, offset: int, delimiter: str) -> NDArray[np.int64]:
    """A total would not do, as a long row and a short one cancel out.

    For speed, this counts 64 characters at a time, as the bits of a word.
    """
    data = np.frombuffer(block, np.uint8, offset=offset)
    delimiters, line_ends = _as_bits(data, delimiter), _as_bits(data, "\n")
    word = np.flatnonzero(line_ends != 0)
    end_bit = line_ends[word]
    if (np.bitwise_count(end_bit) > 1).any():
        # Some lines are so short that they end within one word.
        word, place = np.divmod(np.flatnonzero(data == ord("\n")), 64)
        end_bit = np.uint64(1) << place.astype(np.uint64)
    up_to_word = np.cumsum(np.bitwise_count(delimiters), dtype=np.int64)
    totals = up_to_word[word] - np.bitwise_count(delimiters[word] & ~(end_bit - np.uint64(1)))
    if not block.endswith(b"\n"):
        totals = np.append(totals, up_to_word[-1])
    return np.diff(totals, prepend=0)


def _as_bits(data: NDArray[np.uint8], character: str) -> NDArray[np.uint64]:
    """A bit for each byte, set where it is this character. Each slice fits the cache."""
    slices = (data[start : start + _SLICE_BYTES] for start in range(0, data.size, _SLICE_BYTES))
    bits = [np.packbits(each == ord(character), bitorder="little") for each in slices]
    padding = np.zeros(-sum(each.size for each in bits) % 8, np.uint8)
    return np.concatenate([*bits, padding]).view("<u8")


def _lines(blocks: Iterable[bytes]) -> Iterator[str]:
    for block in blocks:
        yield from io.TextIOWrapper(io.BytesIO(block), "utf-8", newline="")


def _rows(
    blocks: Iterable[bytes], before: int, width: int, delimiter: str
) -> Iterator[tuple[int, list[str]]]:
    """(line, fields) of each row. A last row short of fields and of a line end was cut off."""
    last = ""

    def lines() -> Iterator[str]:
        nonlocal last
        for text in _lines(blocks):
            last = text
            yield text
        # An open quote would swallow this; otherwise it is one more empty row.
        yield "\n"

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    narrowest, line, fields = width, before + 1, [""]
    try:
        for fields in reader:
            if fields and len(fields) < narrowest and any(map(str.strip, fields)):
                if not last.endswith(("\n", "\r")):
                    raise InputError(
                        f"line {line}: the file is cut short, or still being written: its last "
                        f"row has {len(fields)} of {width} fields and no line end"
                    )
                narrowest = len(fields)
            spanned = before + reader.line_num + 1 - line
            if spanned > 1 and any(
                f.count(delimiter) >= width - 1 > 0 for f in fields if "\n" in f
            ):
                raise InputError(f"line {line}: a quotation mark is left open and swallows rows")
            yield line, fields
            line += spanned
    except csv.Error:
        raise InputError(
            f"line {line}: a quotation mark is left open, or a field is huge"
        ) from None
    if fields:
        raise InputError("the file is cut short inside a quoted field")
