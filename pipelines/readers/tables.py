"""Open a table of any supported kind, and read it in batches or whole."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.readers.cells import Batch
from pipelines.readers.columns import FIRST_COLUMN, Header, Layout
from pipelines.readers.opening import open_cells
from pipelines.readers.values import AmbiguousError, Interpreter
from pipelines.settings.reading import TableSettings

# Ambiguous rows wait for later ones to settle them, but not without end.
_MAX_WAITING_ROWS = 8_000_000
_TOTALS = r"(?i)^((grand |sub-?)?totals?|sum|summe):?$"


@dataclass(frozen=True)
class OpenTable:
    """A table being read. `remarks` fills with what was unusual, by topic, as the batches go by."""

    header: Header
    batches: Iterator[Batch]
    remarks: dict[str, str]


@contextmanager
def open_table(
    stream: IO[bytes], name: str, layouts: Sequence[Layout], settings: TableSettings
) -> Iterator[OpenTable]:
    """Read `stream` as the first of `layouts` that fits. Errors do not yet name the file."""
    remarks: dict[str, str] = {}
    try:
        cells = open_cells(stream, name, layouts, settings, remarks)
        interpreter = Interpreter(cells.header, name, settings, cells.usual_decimal, remarks)
        yield OpenTable(cells.header, _convert(cells.batches, interpreter), remarks)
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"it is damaged, cut short or still being written ({error})") from None


@dataclass(frozen=True)
class Table:
    """A whole table in which every row is good. `frame` has the columns found, and `line`.

    `unused` lists the other headers.
    """

    path: Path
    frame: pl.DataFrame
    unused: list[str]
    remarks: dict[str, str]

    def error(self, row: int, cause: str) -> InputError:
        """An error at the row with this index."""
        return InputError(f"{self.path}: line {self.frame['line'][row]}: {cause}")


def read_table(path: Path, layouts: Sequence[Layout], settings: TableSettings) -> Table:
    """Read a lifetime table, ratings or a bill of materials. Any bad row refuses the file."""
    layouts = [replace(each, columns=(*each.columns, FIRST_COLUMN)) for each in layouts]
    try:
        with path.open("rb") as stream, open_table(stream, path.name, layouts, settings) as table:
            batches = list(table.batches)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    findings: list[Finding] = [finding for batch in batches for finding in batch.findings]
    for finding in findings:
        if finding.reason == "bad_row":
            raise InputError(f"{path}: {finding.example}")
    if not any(batch.frame.height for batch in batches):
        raise InputError(f"{path}: there are no rows below the header")
    frame = pl.concat(batch.frame for batch in batches).cast({pl.Categorical: pl.String})
    labels = frame.drop_in_place(FIRST_COLUMN.name)
    if (totals := frame["line"].filter(labels.str.contains(_TOTALS))).len():
        raise InputError(f"{path}: line {totals[0]}: this is a row of totals; delete it")
    used = [place for column, place in table.header.positions.items() if column != FIRST_COLUMN]
    unused = [c.strip() for n, c in enumerate(table.header.cells) if n not in used and c.strip()]
    return Table(path, frame, unused, table.remarks)


def _convert(batches: Iterator[Batch], interpreter: Interpreter) -> Iterator[Batch]:
    waiting: list[Batch] = []
    doubt: AmbiguousError | None = None
    for batch in batches:
        waiting.append(batch)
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
