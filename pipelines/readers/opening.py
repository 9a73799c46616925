"""Tell what kind of file a stream holds, and open its cells."""

import gzip
from collections.abc import Callable, Sequence
from typing import IO

from pipelines.errors import InputError
from pipelines.readers.binary import fitting_sheets, open_parquet, open_workbook
from pipelines.readers.cells import Cells
from pipelines.readers.columns import Layout
from pipelines.readers.decoding import text_blocks
from pipelines.readers.delimited import open_delimited
from pipelines.readers.limits import check_unpacked
from pipelines.settings.reading import TableSettings


class NothingToReadError(InputError):
    """The file is sound, but describes no unit. It is skipped with this reason, not rejected."""


def sheets_that_fit(stream: IO[bytes], layouts: Sequence[Layout]) -> list[str]:
    """The sheets of a workbook that have a layout's columns; none for any other kind of file."""
    magic = stream.read(4)
    stream.seek(0)
    return list(fitting_sheets(stream, layouts, None)) if magic == b"PK\x03\x04" else []


def open_cells(
    stream: IO[bytes],
    name: str,
    layouts: Sequence[Layout],
    settings: TableSettings,
    remarks: dict[str, str],
) -> Cells:
    """The kind is told by the content. `name` serves formats that keep facts in the file name."""
    magic = stream.read(4)
    stream.seek(0)
    if magic == b"PAR1":
        return open_parquet(stream, layouts)
    if magic == b"PK\x03\x04":
        return open_workbook(stream, layouts, settings.sheet)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError("it is an old or password-protected workbook; save it as .xlsx or CSV")
    read = _inflating(stream) if magic.startswith(b"\x1f\x8b") else stream.read
    return open_delimited(text_blocks(read, settings.encoding, remarks), layouts, settings.decimal)


def _inflating(stream: IO[bytes]) -> Callable[[int], bytes]:
    inflated = gzip.GzipFile(fileobj=stream, mode="rb")

    def read(size: int) -> bytes:
        data = inflated.read(size)
        check_unpacked(inflated.tell(), stream.tell())
        return data

    return read
