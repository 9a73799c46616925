"""Tell what kind of file a stream holds, and open its cells."""

import gzip
import re
from collections.abc import Callable, Sequence
from typing import IO

from pipelines.readers import smartd
from pipelines.readers.cells import Cells, NothingToReadError
from pipelines.readers.columns import HeaderError, Layout
from pipelines.readers.decoding import text_blocks, without_zero_bytes
from pipelines.readers.delimited import open_delimited
from pipelines.readers.json_values import json_values
from pipelines.readers.limits import MAX_JSON_BYTES, check_unpacked
from pipelines.readers.parquet import open_parquet
from pipelines.readers.smartctl import open_smartctl
from pipelines.readers.smartctl_text import is_smartctl_text, text_reports
from pipelines.readers.workbooks import WORKBOOK_MARKS, fitting_sheets, open_workbook
from pipelines.settings.reading import TableSettings

__all__ = ["NothingToReadError", "is_from_smartctl", "open_cells", "sheets_that_fit"]

_HEAD_BYTES = 1024
_JSON = re.compile(rb'[\[\s]*\{\s*["}]|\[\s*\]\s*$')
_JSON_NAME = re.compile(r"\.(json|jsonl|ndjson)(\.gz)?$", re.IGNORECASE)
_SMARTD = re.compile(rb"\d{4}-\d\d-\d\d[ \t]\d\d:\d\d:\d\d;\t[\w-]+;\d")
_MARKUP = re.compile(rb"<(\?xml|!doctype|html|table|meta)\b", re.IGNORECASE)


def sheets_that_fit(stream: IO[bytes], layouts: Sequence[Layout]) -> list[str]:
    """The sheets of a workbook that have a layout's columns; none for any other kind of file."""
    if _magic(stream) not in WORKBOOK_MARKS:
        return []
    try:
        return fitting_sheets(stream, layouts)
    finally:
        stream.seek(0)


def open_cells(
    stream: IO[bytes],
    name: str,
    layouts: Sequence[Layout],
    settings: TableSettings,
    remarks: dict[str, str],
) -> Cells:
    """The kind is told by the content. `name` serves formats that keep facts in the file name."""
    magic = _magic(stream)
    if magic == b"PAR1":
        return open_parquet(stream, layouts)
    if magic in WORKBOOK_MARKS:
        return open_workbook(stream, layouts, settings.sheet)
    is_packed = magic.startswith(b"\x1f\x8b")
    start = (_inflating(stream) if is_packed else stream.read)(_HEAD_BYTES)
    stream.seek(0)
    read = _inflating(stream) if is_packed else stream.read
    head = _as_ascii(start)
    # A table may have been given the name of smartmontools' files.
    has_header = re.match(rb"[^\r\n]*(serial|model)", head, re.IGNORECASE)
    if _JSON.match(head) or (_JSON_NAME.search(name) and (b"{" in head or not has_header)):
        read = without_zero_bytes(read, remarks)
        blocks = text_blocks(read, settings.encoding, remarks, longest_line=MAX_JSON_BYTES)
        return open_smartctl(json_values(blocks), name, layouts)
    if _SMARTD.match(head) or (smartd.FILE_NAME.search(name) and not has_header):
        blocks = text_blocks(without_zero_bytes(read, remarks), settings.encoding, remarks)
        return smartd.open_attribute_log(blocks, name, layouts)
    if is_smartctl_text(head):
        blocks = text_blocks(without_zero_bytes(read, remarks), settings.encoding, remarks)
        return open_smartctl(text_reports(blocks), name, layouts)
    if _MARKUP.match(head):
        raise HeaderError("it is a web page or XML; open it in a spreadsheet and save it as .xlsx")
    return open_delimited(text_blocks(read, settings.encoding, remarks), layouts, settings.decimal)


def is_from_smartctl(stream: IO[bytes]) -> bool:
    """Whether a file starts as the output of smartctl, in text or in JSON."""
    head = _as_ascii(stream.read(_HEAD_BYTES))
    return is_smartctl_text(head) or bool(_JSON.match(head) and b'"json_format_version"' in head)


def _as_ascii(start: bytes) -> bytes:
    """Whatever the encoding, this leaves the ASCII of the first lines."""
    return start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def _magic(stream: IO[bytes]) -> bytes:
    magic = stream.read(4)
    stream.seek(0)
    return magic


def _inflating(stream: IO[bytes]) -> Callable[[int], bytes]:
    inflated = gzip.GzipFile(fileobj=stream, mode="rb")

    def read(size: int) -> bytes:
        data = inflated.read(size)
        check_unpacked(inflated.tell(), stream.tell())
        return data

    return read
