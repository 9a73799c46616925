"""Open a table of any supported kind, and read it in batches or whole."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.readers.cells import AmbiguousError, Batch
from pipelines.readers.columns import FIRST_COLUMN, Header, HeaderError, Layout
from pipelines.readers.opening import open_cells
from pipelines.readers.values import Interpreter
from pipelines.settings.reading import TableSettings

# Ambiguous rows wait for later ones to settle them, but not without end.
_MAX_WAITING_ROWS = 8_000_000


@dataclass(frozen=True)
class OpenTable:
    """A table being read. The dictionaries fill as the batches go by.

    Attributes:
        remarks: What was unusual, converted or decoded, by topic.
        meanings: What each status word was taken to mean.
        units: The unit that a row of units gives each column, by the column's name.
    """

    header: Header
    batches: Iterator[Batch]
    remarks: dict[str, str]
    meanings: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)


@contextmanager
def open_table(
    stream: IO[bytes], name: str, layouts: Sequence[Layout], settings: TableSettings
) -> Iterator[OpenTable]:
    """Read `stream` as the first of `layouts` that fits. Errors do not yet name the file."""
    remarks: dict[str, str] = {}
    try:
        cells = open_cells(stream, name, layouts, settings, remarks)
        interpreter = Interpreter(cells.header, name, settings, cells.usual_decimal, remarks)
        batches = _convert(cells.batches, interpreter)
        yield OpenTable(cells.header, batches, remarks, interpreter.meanings, interpreter.units)
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"it is damaged, cut short or still being written ({error})") from None


@dataclass(frozen=True)
class Table:
    """A whole table in which every row is good. `frame` has the columns found, and `line`.

    `unused` lists the other headers, and `units` is as in OpenTable.
    """

    path: Path
    frame: pl.DataFrame
    unused: list[str]
    remarks: dict[str, str]
    units: dict[str, str] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)

    def error(self, row: int, cause: str) -> InputError:
        """An error at the row with this index."""
        return InputError(f"{self.path}: line {self.frame['line'][row]}: {cause}")


def read_header(path: Path, layouts: Sequence[Layout], settings: TableSettings) -> Header:
    """The header of a table, for a caller that chooses its columns from what is there."""
    with _open_path(path, layouts, settings) as table:
        return table.header


def likeliest_header(path: Path, settings: TableSettings) -> tuple[str, ...]:
    """The line that looks most like a header, in a table of no known kind."""
    fits_nothing = Layout("unknown", (), accepts=lambda _: False)
    try:
        with path.open("rb") as stream, open_table(stream, path.name, [fits_nothing], settings):
            return ()
    except HeaderError as error:
        return error.likeliest


def read_table(path: Path, layouts: Sequence[Layout], settings: TableSettings) -> Table:
    """Read a lifetime table, ratings or a bill of materials. Any bad row refuses the file."""
    layouts = [replace(each, columns=(*each.columns, FIRST_COLUMN)) for each in layouts]
    with _open_path(path, layouts, settings) as table:
        batches = list(table.batches)
    findings: list[Finding] = [finding for batch in batches for finding in batch.findings]
    for finding in findings:
        if finding.reason == "bad_row":
            raise InputError(f"{path}: {finding.example}")
        if finding.reason in ("summary_row", "status_ignored"):
            more = f", as were {finding.row_count - 1} more" if finding.row_count > 1 else ""
            table.remarks[finding.example] = f"{finding.example}, which was left out{more}"
    if not any(batch.frame.height for batch in batches):
        raise InputError(f"{path}: there are no rows below the header")
    frame = pl.concat(batch.frame for batch in batches).cast({pl.Categorical: pl.String})
    frame = frame.drop(FIRST_COLUMN.name)
    return Table(path, frame, table.header.unused, table.remarks, table.units, table.header.titles)


@contextmanager
def _open_path(
    path: Path, layouts: Sequence[Layout], settings: TableSettings
) -> Iterator[OpenTable]:
    try:
        with path.open("rb") as stream, open_table(stream, path.name, layouts, settings) as table:
            yield table
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _convert(batches: Iterator[Batch], interpreter: Interpreter) -> Iterator[Batch]:
    waiting: list[Batch] = []
    doubt: AmbiguousError | None = None
    for batch in batches:
        waiting.append(interpreter.without_units_row(batch))
        try:
            # The newest goes first, as it may settle those before it.
            converted = [interpreter.convert(each) for each in reversed(waiting)]
        except AmbiguousError as error:
            doubt = doubt or error
            if sum(each.frame.height for each in waiting) > _MAX_WAITING_ROWS:
                break
        else:
            yield from reversed(converted)
            waiting, doubt = [], None
    if doubt:
        raise doubt
