"""Cells from Excel workbooks, .xlsx and .xls."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import IO, TYPE_CHECKING

from pipelines.errors import InputError
from pipelines.readers.cells import Cells, duration_unit, gather_rows, library_faults
from pipelines.readers.columns import (
    FIRST_COLUMN,
    Header,
    HeaderError,
    Layout,
    find_header,
)
from pipelines.readers.limits import MAX_SHEET_CELLS, MAX_TITLE_LINES, MAX_WORKBOOK_BYTES
from pipelines.readers.sheet_notes import Place, SheetNotes, cell_name
from pipelines.readers.xls_notes import XlsNotes
from pipelines.readers.xlsx_notes import XlsxNotes
from reliability_core.vocabulary.headers import header_key

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_MARKS = (_XLSX, _XLS)

_DAMAGED = "the workbook is damaged or cut short; open it in a spreadsheet and save it again"
_DAYS_FROM_1900_TO_1904 = 1462
# Other numbers among dates are as written: a year, 9999 for "not yet", or such as 20240131.
_DAY_NUMBER = re.compile(r"(\d{5}|(?!9999|2999|4712)(?:2[3-9]|[3-9]\d)\d\d)([.,]\d+)?")


@dataclass(frozen=True)
class _Sheet:
    name: str
    values: "CalamineSheet"
    notes: SheetNotes
    counts_from_1904: bool

    def rows(self) -> Iterator[list[object]]:
        """Every row from the first, each from column A, with errors spelt out."""
        if self.values.start is None:
            return
        errors: dict[int, dict[int, str]] = {}
        for (row, column), text in self.notes.errors.items():
            errors.setdefault(row, {})[column] = text
        margin = [""] * self.values.start[1]
        with library_faults(_DAMAGED):
            for number, values in enumerate(self.values.iter_rows()):
                cells: list[object] = [*margin, *values]
                if number in errors:
                    cells += [""] * (max(errors[number]) + 1 - len(cells))
                    cells = [errors[number].get(n, cell) for n, cell in enumerate(cells)]
                yield cells

    def refuse_uncomputed(self, places: Sequence[Place]) -> None:
        if places:
            raise InputError(
                f"sheet {self.name}, cell {cell_name(min(places))}: the formula has no stored "
                "value; open the file in a spreadsheet and save it, or paste the values"
            )


def fitting_sheets(stream: IO[bytes], layouts: Sequence[Layout]) -> list[str]:
    """The names of the sheets that have a layout's columns."""
    return [sheet.name for sheet, _, _ in _fitting(stream, layouts, None)]


def open_workbook(stream: IO[bytes], layouts: Sequence[Layout], name: str | None) -> Cells:
    """The one sheet that has the wanted columns, or the sheet that is named."""
    found = _fitting(stream, layouts, name)
    if len(found) > 1:
        names = ", ".join(sheet.name for sheet, _, _ in found)
        raise InputError(f"the sheets {names} all fit; choose one with --sheet")
    sheet, header_row, header = found[0]
    used = {place for column, place in header.positions.items() if column != FIRST_COLUMN}
    sheet.refuse_uncomputed(
        [(row, n) for row, n in sheet.notes.uncomputed if row > header_row and n in used]
    )
    return Cells(header, gather_rows(_body(sheet, header_row, header), header), None)


def _fitting(
    stream: IO[bytes], layouts: Sequence[Layout], name: str | None
) -> list[tuple[_Sheet, int, Header]]:
    """Each sheet that fits, with the index of its header's row, and that header."""
    found, misfits = [], []
    for sheet in _sheets(stream, name):
        top = zip(range(MAX_TITLE_LINES), sheet.rows(), strict=False)
        try:
            found.append((sheet, *find_header((_titles(row) for _, row in top), layouts)))
        except HeaderError as error:
            misfits.append((sheet, error))
    if found:
        return found
    for sheet, _ in misfits:
        # The header itself may be formulas.
        sheet.refuse_uncomputed([place for place in sheet.notes.uncomputed if place[0] == 0])
    filled = [error for sheet, error in misfits if sheet.values.start is not None]
    raise filled[0] if filled else HeaderError("the file is empty")


def _sheets(stream: IO[bytes], wanted: str | None) -> Iterator[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    content = stream.read(MAX_WORKBOOK_BYTES + 1)
    if len(content) > MAX_WORKBOOK_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_WORKBOOK_BYTES >> 30} GiB")
    with library_faults(_DAMAGED):
        notes = XlsxNotes(content) if content.startswith(_XLSX) else XlsNotes(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(f"there is no sheet {wanted}, only {', '.join(book.sheet_names)}")
        for number, each in enumerate(book.sheets_metadata):
            if each.typ == SheetTypeEnum.WorkSheet and wanted in (None, each.name):
                of_sheet = notes.of_sheet(number)
                _check_extent(each.name, of_sheet)
                values = book.get_sheet_by_name(each.name)
                yield _Sheet(each.name, values, of_sheet, notes.counts_from_1904)


def _check_extent(name: str, notes: SheetNotes) -> None:
    """calamine holds the whole rectangle, so one stray cell could ask for all the memory."""
    if (notes.last_row + 1) * (notes.last_column + 1) > MAX_SHEET_CELLS:
        raise InputError(
            f"sheet {name} reaches to {cell_name((notes.last_row, notes.last_column))}, past the "
            f"limit of {MAX_SHEET_CELLS:,} cells; delete any stray cells, or save it as CSV"
        )


def _titles(row: list[object]) -> list[str]:
    texts = [_text(value) for value in row]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _body(sheet: _Sheet, header_row: int, header: Header) -> Iterator[tuple[int, list[str]]]:
    """(line, fields) of each row below the header."""
    kinds = {place: c.kind for c, place in header.positions.items() if c.kind != "text"}
    formats = sheet.notes.formats
    for row, values in enumerate(sheet.rows()):
        if row <= header_row:
            continue
        texts = []
        for place, value in enumerate(values):
            kind, shown = kinds.get(place), formats.get((row, place))
            if kind in ("number", "fraction"):
                texts.append(_quantity(value, header.cells[place], kind, shown == "%"))
            elif kind == "date" and sheet.counts_from_1904:
                texts.append(_counted_from_1900(_text(value)))
            else:
                texts.append(_text(value, shown))
        yield row + 1, texts + [""] * (len(header.cells) - len(texts))


def _counted_from_1900(text: str) -> str:
    number = _DAY_NUMBER.fullmatch(text.strip())
    return f"{int(number[1]) + _DAYS_FROM_1900_TO_1904}{number[2] or ''}" if number else text


def _quantity(value: object, title: str, kind: str, is_percentage: bool) -> str:
    """A cell of a column of numbers, in the unit that its title names."""
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        value = value / duration_unit(title)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return _text(value)
    sign = ""
    if is_percentage and kind == "fraction":
        value, sign = 100 * value, "%"
    elif is_percentage and "percent" in header_key(title):
        value = 100 * value
    # In the second spelling the point cannot be taken for a thousands mark.
    return (str(int(value)) if value == int(value) else f"{value:.17e}") + sign


def _text(value: object, number_format: str | None = None) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        # A sum of fractions of a day can fall just short of midnight.
        rounded = value + timedelta(milliseconds=500) if value.year < datetime.max.year else value
        return rounded.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if math.isnan(value):
        return ""
    if math.isfinite(value) and value == int(value):
        # A serial such as 007 is often stored as 7, with a format that shows the zeros.
        return str(int(value)).zfill((number_format or "").count("0"))
    return repr(value)
