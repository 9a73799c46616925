"""The notes on the cells of an .xlsx workbook, from its XML."""

import io
import posixpath
import zipfile
from functools import lru_cache
from xml.etree import ElementTree
from xml.parsers import expat

from pipelines.errors import InputError
from pipelines.readers.limits import MAX_WORKBOOK_BYTES, check_unpacked
from pipelines.readers.sheet_notes import BUILT_IN_FORMATS, Place, SheetNotes, telling_format

_TRUE = ("1", "true")


class XlsxNotes:
    """Tags are matched in any namespace, as "strict" workbooks have their own."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        parts = self._archive.infolist()
        sizes = sum(part.file_size for part in parts), sum(part.compress_size for part in parts)
        check_unpacked(*sizes, limit=MAX_WORKBOOK_BYTES)
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        if "xl/workbook.xml" not in self._parts:
            raise InputError("it is not an .xlsx workbook; save it as .xlsx or CSV")
        book = self._tree("xl/workbook.xml")
        self.counts_from_1904 = _is_set(book, "workbookPr", "date1904")
        self._awaits_calculation = _is_set(book, "calcPr", "fullCalcOnLoad")
        links = self._tree("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._sheets = [
            posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:].lower()
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        ]
        self._formats = self._formats_by_style() if "xl/styles.xml" in self._parts else {}

    def of_sheet(self, number: int) -> SheetNotes:
        """Pass once through the cells of the sheet with this index."""
        scan = _Scan(self._formats)
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
        parser.buffer_text = True
        path = self._sheets[number]
        with self._archive.open(self._parts[path.replace("xl/xl/", "xl/")]) as part:
            parser.ParseFile(part)
        scan.finish_cell()
        # XlsxWriter stores 0 for every formula, and asks Excel to calculate them on opening.
        if self._awaits_calculation and not scan.has_results:
            scan.notes.uncomputed += scan.zero_formulas
        return scan.notes

    def _tree(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(self._parts[path]))

    def _formats_by_style(self) -> dict[str, str | None]:
        styles = self._tree("xl/styles.xml")
        codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
        for each in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[each.get("numFmtId", "")] = each.get("formatCode", "")
        return {
            str(number): telling_format(codes.get(style.get("numFmtId", "0"), ""))
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }


class _Scan:
    """A cell is `c`, within `row`. It holds its formula in `f`, and its value in `v` or `is`."""

    def __init__(self, formats: dict[str, str | None]) -> None:
        self.notes = SheetNotes()
        self.zero_formulas: list[Place] = []
        self.has_results = False
        self._formats = formats
        self._row = self._column = -1
        self._cell: dict[str, str] | None = None
        self._tag = self._value = ""
        self._has_formula = self._has_value = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag = tag.rpartition(":")[2]
        if tag == "c":
            self.finish_cell()
            self._cell, self._value = attributes, ""
            self._has_formula = self._has_value = False
            if name := attributes.get("r"):
                letters = name.rstrip("0123456789")
                self._row, self._column = int(name[len(letters) :]) - 1, _column_number(letters)
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self._has_value = True
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self.finish_cell()
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "extLst":
            # Rules of validation and colouring follow the cells, and have formulas of their own.
            self.finish_cell()

    def text(self, data: str) -> None:
        if self._tag == "v":
            self._value += data.strip()

    def finish_cell(self) -> None:
        cell, self._cell = self._cell, None
        if cell is None or not (self._has_value or self._has_formula):
            return
        place, kind = (self._row, self._column), cell.get("t")
        self.notes.add_value(place, self._formats.get(cell.get("s", "0")))
        if kind == "e":
            self.notes.errors[place] = self._value
        if not self._has_formula:
            return
        if self._value == "0":
            self.zero_formulas.append(place)
        elif self._value:
            self.has_results = True
        elif not (self._has_value and kind in ("str", "inlineStr")):
            self.notes.uncomputed.append(place)


def _is_set(book: ElementTree.Element, tag: str, attribute: str) -> bool:
    return any(each.get(attribute) in _TRUE for each in book.iterfind("{*}" + tag))


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
