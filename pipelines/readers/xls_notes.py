"""The notes on the cells of an .xls workbook, from its records.

The layouts are those of Microsoft's specifications MS-XLS (records) and MS-CFB (their container).
"""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from pipelines.errors import InputError
from pipelines.readers.sheet_notes import BUILT_IN_FORMATS, SheetNotes, telling_format

_BEGIN, _END, _DATE_1904, _PASSWORD, _SHEET, _STYLE, _FORMAT = (
    0x809, 0x0A, 0x22, 0x2F, 0x85, 0xE0, 0x41E,
)  # fmt: skip
_FORMULA, _FLAG_OR_ERROR, _SEVERAL_NUMBERS = 0x06, 0x205, 0xBD
_NUMBERS_AND_TEXTS = (0x203, 0x27E, 0x204, 0xFD)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
# A formula's result that is no number starts with its kind, and ends with this.
_NO_NUMBER, _ERROR_RESULT, _EMPTY_RESULT = b"\xff\xff", 2, 3
_EXTENT, _MOST_ROWS, _MOST_COLUMNS = 0x200, 65_536, 257
_EXCEL_97 = 0x600
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 64, 4096
_LOCKED = "it is protected by a password; save a copy without one"


class XlsNotes:
    """The workbook's own records come first, and say where those of each sheet start."""

    def __init__(self, content: bytes) -> None:
        self._stream = _workbook_stream(content)
        self.counts_from_1904 = False
        starts = []
        is_unicode = unpack_from("<H", self._stream, 4)[0] == _EXCEL_97
        codes, styles = dict(BUILT_IN_FORMATS), []
        for kind, body in self._records(0):
            if kind == _PASSWORD:
                raise InputError(_LOCKED)
            if kind == _DATE_1904:
                self.counts_from_1904 = body[0] == 1
            elif kind == _SHEET:
                starts.append(unpack_from("<I", body)[0])
            elif kind == _STYLE:
                styles.append(unpack_from("<H", body, 2)[0])
            elif kind == _FORMAT:
                encoding = "utf-16-le" if is_unicode and body[4] & 1 else "latin-1"
                code = body[5 if is_unicode else 3 :].decode(encoding, "replace")
                codes[unpack_from("<H", body)[0]] = code
        self._formats = {n: telling_format(codes.get(code, "")) for n, code in enumerate(styles)}
        # calamine reads every sheet on opening, and a damaged size would end the process there.
        self._sheets = [self._scan(start) for start in starts]

    def of_sheet(self, number: int) -> SheetNotes:
        """The notes on the sheet with this index."""
        return self._sheets[number]

    def _scan(self, start: int) -> SheetNotes:
        notes, empty_formulas, has_results = SheetNotes(), [], False
        for kind, body in self._records(start):
            if kind == _EXTENT:
                _check_extent(*unpack_from("<2I2H" if len(body) >= 14 else "<4H", body))
            if kind not in (*_NUMBERS_AND_TEXTS, _FORMULA, _FLAG_OR_ERROR, _SEVERAL_NUMBERS):
                continue
            row, column, style = unpack_from("<3H", body)
            notes.add_value((row, column), self._formats.get(style))
            if kind == _SEVERAL_NUMBERS:
                for step, (style, _) in enumerate(iter_unpack("<HI", body[4:-2])):
                    notes.add_value((row, column + step), self._formats.get(style))
            elif kind == _FLAG_OR_ERROR and body[7]:
                notes.errors[row, column] = _ERRORS.get(body[6], "#N/A")
            elif kind == _FORMULA:
                result = body[6] if body[12:14] == _NO_NUMBER else None
                if result == _ERROR_RESULT:
                    notes.errors[row, column] = _ERRORS.get(body[8], "#N/A")
                if result == _EMPTY_RESULT:
                    empty_formulas.append((row, column))
                else:
                    has_results = True
        _check_extent(0, notes.last_row, 0, notes.last_column)
        # Programs that do not calculate store an empty text for every formula.
        notes.uncomputed = [] if has_results else empty_formulas
        return notes

    def _records(self, offset: int) -> Iterator[tuple[int, bytes]]:
        """The kind and body of each record of a section, but for those of the charts within it."""
        depth = 0
        while True:
            kind, size = unpack_from("<2H", self._stream, offset)
            depth += (kind == _BEGIN) - (kind == _END)
            if depth <= 0:
                return
            if depth == 1:
                yield kind, self._stream[offset + 4 : offset + 4 + size]
            offset += 4 + size


def _check_extent(first_row: int, last_row: int, first_column: int, last_column: int) -> None:
    is_reversed = first_row > last_row > 0 or first_column > last_column > 0
    if is_reversed or last_row > _MOST_ROWS or last_column > _MOST_COLUMNS:
        raise ValueError("a sheet has an impossible size")


def _workbook_stream(content: bytes) -> bytes:
    """The container is a small file system: a table chains the sectors of each stream."""
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more, more_count = unpack_from("<7I", content, 48)
    sectors = content[size:]
    table_sectors = _numbers(content[76:512])
    for _ in range(min(more_count, len(sectors) // size)):
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        table_sectors += listed
    table = _numbers(_joined(sectors, size, table_sectors[: len(sectors) // size]))
    entries = _chain(sectors, size, table, directory)
    streams = {
        name.decode("utf-16-le", "replace").partition("\0")[0].lower(): (first, length)
        for name, first, length in iter_unpack("<64s52xII4x", entries)
    }
    if "encryptedpackage" in streams:
        raise InputError(_LOCKED)
    if not (found := streams.get("workbook") or streams.get("book")):
        raise InputError("it is an Office file, but not a workbook")
    if found[1] < _SMALL_STREAM_BYTES:
        # Small streams are packed, in smaller sectors, into the stream of the first entry.
        packed = _chain(sectors, size, table, unpack_from("<I", entries, 116)[0])
        table = _numbers(_chain(sectors, size, table, small_table))
        sectors, size = packed, _SMALL_SECTOR_BYTES
    return _chain(sectors, size, table, found[0])


def _chain(sectors: bytes, size: int, table: Sequence[int], number: int) -> bytes:
    numbers: list[int] = []
    while number <= _LAST_SECTOR:
        if len(numbers) > len(table):
            raise ValueError("its sectors form a loop")
        numbers.append(number)
        number = table[number]
    return _joined(sectors, size, numbers)


def _joined(sectors: bytes, size: int, numbers: Sequence[int]) -> bytes:
    return b"".join(sectors[number * size : (number + 1) * size] for number in numbers)


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data)]
