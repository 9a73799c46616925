"""The wanted cells of a file, before their values are interpreted."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import islice

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding, merge_findings, rows_set_aside
from pipelines.readers.columns import Header
from reliability_core.vocabulary.headers import HOURS_IN, header_key, unit_in

_ROWS_AT_ONCE = 200_000


class AmbiguousError(InputError):
    """The rows read so far can be understood in two ways."""


class NothingToReadError(InputError):
    """The file is sound, but describes no unit. It is skipped with this reason, not rejected."""


@dataclass(frozen=True)
class Batch:
    """Some rows of a file: the wanted columns and `line`. Rows set aside are only in `findings`."""

    frame: pl.DataFrame
    findings: list[Finding] = field(default_factory=list)

    @property
    def rows_read(self) -> int:
        """The rows kept and the rows set aside."""
        return self.frame.height + rows_set_aside(self.findings)


@dataclass(frozen=True)
class Cells:
    """An opened table. `usual_decimal` is the mark to assume where no number shows it."""

    header: Header
    batches: Iterator[Batch]
    usual_decimal: str | None = "."


@contextmanager
def library_faults(meaning: str) -> Iterator[None]:
    """Turn whatever a library raises on a file into one line of bad input."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError):
        raise
    # A panic of a library written in Rust is not an Exception.
    except BaseException as error:
        cause = " ".join(str(error).split())[:80] or type(error).__name__
        raise InputError(f"{meaning} ({cause})") from None


def duration_unit(title: str) -> timedelta:
    """The unit in which to give a cell that holds a duration: its header's, or else hours."""
    return timedelta(hours=HOURS_IN[unit_in(title, "hours") or "hours"])


def gather_rows(rows: Iterable[tuple[int, Sequence[str]]], header: Header) -> Iterator[Batch]:
    """Batches of text from (line, fields), one row at a time, whatever their shape."""
    places = list(header.positions.values())
    width = max(place for place, cell in enumerate(header.cells) if cell.strip()) + 1
    first_key = header_key(header.cells[places[0]])
    keys = [header_key(cell) for cell in header.cells[:width]]
    schema = {"line": pl.Int64(), **{column.name: pl.String() for column in header.positions}}
    rows = iter(rows)
    while True:
        kept, findings, seen = [], [], 0
        long_rows: dict[int, str] = {}
        short_rows: dict[int, str] = {}
        for line, fields in islice(rows, _ROWS_AT_ONCE):
            seen += 1
            if not any(map(str.strip, fields)):
                continue
            if len(fields) != width:
                shape = f"line {line}: {len(fields)} fields where the header has {width}"
                if any(map(str.strip, fields[width:])):
                    long_rows[line] = shape
                    continue
                if len(fields) < width:
                    short_rows[line] = shape
                    fields = [*fields, *[""] * (width - len(fields))]
            is_like_header = header_key(fields[places[0]]) == first_key
            if is_like_header and [header_key(cell) for cell in fields[:width]] == keys:
                findings.append(Finding("repeated_header", 1, f"line {line}"))
                continue
            kept.append((line, *[fields[place] for place in places]))
        frame = pl.DataFrame(kept, schema=schema, orient="row")
        # Some programs leave off empty last fields. But where as many rows have a field too many,
        # delimiters have gone astray, and a short row may have lost any of its fields.
        if 0 < len(short_rows) <= len(long_rows):
            frame = frame.remove(pl.col("line").is_in(list(short_rows)))
            long_rows, short_rows = dict(sorted((long_rows | short_rows).items())), {}
        findings += [Finding("bad_row", 1, shape) for shape in long_rows.values()]
        findings += [Finding("short_row", 1, shape) for shape in short_rows.values()]
        yield Batch(frame, merge_findings(findings))
        if seen < _ROWS_AT_ONCE:
            return
