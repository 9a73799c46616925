"""From cells to typed values, learning a file's conventions from the file itself."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.readers.cells import Batch
from pipelines.readers.columns import Column, Header
from pipelines.readers.dates import possible_orders, read_clock, read_date
from pipelines.readers.flags import meaning_of_f, read_flag
from pipelines.readers.limits import MAX_NAME_CHARACTERS
from pipelines.readers.numbers import decimal_votes, read_numbers, tidy_numbers, undecided_rows
from pipelines.settings.reading import TableSettings

_PADDING = " \t\r\n\u00a0\u200b\u202f\u3000\ufeff"
_NO_VALUE = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", r"\n"]
_KIND_NAMES = {"flag": "a flag such as 0 or 1", "date": "a date"}


class AmbiguousError(InputError):
    """The rows read so far can be understood in two ways."""


@dataclass
class Interpreter:
    """Converts the batches of one file, remembering what earlier ones settled."""

    header: Header
    file_name: str
    settings: TableSettings
    usual_decimal: str | None
    remarks: dict[str, str]
    _orders: list[str] | None = None
    _decimal_votes: dict[str, int] = field(default_factory=dict)
    _flag_texts: set[str] = field(default_factory=set)

    def convert(self, batch: Batch) -> Batch:
        """Typed columns, without the rows that cannot be used."""
        lines, findings = batch.frame["line"], list(batch.findings)
        cells = {c: _tidy(batch.frame[c.name], c) for c in self.header.positions}
        self._learn(cells)
        columns, bad, problems = [lines], None, []
        for column, texts in cells.items():
            values = self._read(column, texts, lines).alias(column.name)
            columns.append(values)
            if column.has_clock:
                columns.append(_clock_hours(batch.frame[column.name]).alias(f"{column.name}_hour"))
            tolerated = 0 if column.blank == "refuse" else texts.null_count()
            if values.null_count() == tolerated:
                continue
            wrong = values.is_null() & (texts.is_not_null() if tolerated else True)
            row = wrong.arg_max() or 0
            example = f"line {lines[row]}: {self._describe(column, batch.frame[column.name][row])}"
            if column.blank == "ignore":
                findings.append(Finding("value_unreadable", int(wrong.sum()), example))
            else:
                bad = wrong if bad is None else bad | wrong
                problems.append((row, example))
        frame = pl.DataFrame(columns)
        if bad is None:
            return Batch(frame, findings)
        # A row whose flag is itself unreadable may well be a failure.
        flags = frame.filter(bad).get_column("failed", default=pl.Series([], dtype=pl.Boolean))
        failures = int(flags.fill_null(True).sum())
        findings.append(Finding("bad_row", int(bad.sum()), min(problems)[1], failures))
        return Batch(frame.filter(~bad), findings)

    def _learn(self, cells: dict[Column, pl.Series]) -> None:
        dates: set[str] = set()
        for column, texts in cells.items():
            if texts.dtype not in (pl.String, pl.Categorical):
                continue
            if column.kind == "date":
                dates.update(_distinct(texts))
            elif column.kind == "flag":
                self._flag_texts.update(_distinct(texts))
            elif column.kind in ("number", "fraction") and not self._decimal_votes.get(column.name):
                self._decimal_votes[column.name] = decimal_votes(texts)
        orders = None if self.settings.date_order else possible_orders(dates, self.file_name)
        if orders is not None:
            self._orders = [each for each in orders if self._orders is None or each in self._orders]
            if not self._orders:
                raise InputError("some dates put the day first and others the month")

    def _read(self, column: Column, texts: pl.Series, lines: pl.Series) -> pl.Series:
        if column.kind in ("text", "label"):
            return texts if column.kind == "label" or texts.is_empty() else _without_long(texts)
        if column.kind == "date":
            return texts if texts.dtype == pl.Date else self._read_dates(texts, lines)
        if column.kind == "flag":
            return self._read_flags(column, texts)
        if texts.dtype == pl.String:
            decimal = self._decimal(column, texts, lines)
            texts = read_numbers(texts, decimal, allow_percent=column.kind == "fraction")
        return texts if math.isfinite(texts.sum()) else texts.set(texts.is_infinite(), None)

    def _read_dates(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        orders: list[str | None] = [*self._orders] if self._orders else [self.settings.date_order]
        dates = {}
        for text in _distinct(texts):
            readings = {read_date(text, order) for order in orders}
            if len(readings) > 1:
                raise AmbiguousError(
                    f"line {lines[(texts == text).arg_max() or 0]}: the date {text} could be "
                    f"{' or '.join(sorted(map(str, readings)))}; say which with --date-order"
                )
            dates[text] = readings.pop()
        if odd := sorted(
            text for text, day in dates.items() if day and not text.startswith(str(day))
        ):
            self.remarks.setdefault("dates", f"the date {odd[0]} was read as {dates[odd[0]]}")
        return _translate(texts, dates, pl.Date())

    def _read_flags(self, column: Column, texts: pl.Series) -> pl.Series:
        if texts.dtype == pl.Boolean:
            return texts
        if texts.dtype.is_numeric():
            wrong = (texts != 0) & (texts != 1)
            return (texts == 1).set(wrong.fill_null(False), None) if wrong.any() else texts == 1
        f_means_failed = meaning_of_f(self._flag_texts)
        if f_means_failed is None and self._flag_texts & {"f", "F"}:
            if not (column.mostly_failures and self._flag_texts <= {"f", "F"}):
                raise AmbiguousError(
                    f"in {self._title(column)}, F could mean failed or false; write 1 and 0 instead"
                )
            f_means_failed = True
        flags = {text: read_flag(text, f_means_failed) for text in _distinct(texts)}
        return _translate(texts, flags, pl.Boolean())

    def _decimal(self, column: Column, texts: pl.Series, lines: pl.Series) -> str:
        votes = self._decimal_votes[column.name] or sum(self._decimal_votes.values())
        mark = self.settings.decimal or (
            ("." if votes > 0 else ",") if votes else self.usual_decimal
        )
        if mark is None and (rows := undecided_rows(texts)).len():
            raise AmbiguousError(
                f"line {lines[rows[0]]}: in {self._title(column)}, the mark in {texts[rows[0]]} "
                "could be for decimals or for thousands; give the decimal mark with --decimal"
            )
        return mark or "."

    def _title(self, column: Column) -> str:
        return self.header.cells[self.header.positions[column]].strip()

    def _describe(self, column: Column, cell: object) -> str:
        text = "" if cell is None else str(cell).strip(_PADDING)
        if not text:
            return f"{self._title(column)} is empty"
        if column.kind in ("text", "label"):
            return f"{self._title(column)} is longer than {MAX_NAME_CHARACTERS} characters"
        return (
            f"{self._title(column)} {text[:40]!r} is not {_KIND_NAMES.get(column.kind, 'a number')}"
        )


def _tidy(cells: pl.Series, column: Column) -> pl.Series:
    """Trimmed cells, null where empty. Those that the file has typed rightly stay typed."""
    kind, dtype = column.kind, cells.dtype
    if dtype.is_nested() or dtype == pl.Object:
        raise InputError(f"the column for {column.name} holds {dtype} and not single values")
    if dtype.is_float():
        cells = cells.fill_nan(None) if cells.sum() != cells.sum() else cells
    if kind in ("number", "fraction") and dtype.is_numeric():
        return cells.cast(pl.Float64)
    if kind == "flag" and (dtype.is_numeric() or dtype == pl.Boolean):
        return cells
    if kind == "date" and dtype in (pl.Date, pl.Datetime):
        return cells.dt.date()
    if dtype.is_float():
        cells = cells.cast(pl.String).str.strip_suffix(".0")
    if kind == "text":
        return _trim(cells.cast(pl.String))
    if kind in ("number", "fraction"):
        texts = _trim(cells.cast(pl.String))
        return tidy_numbers(
            texts.set(texts.str.to_lowercase().is_in(_NO_VALUE).fill_null(False), None)
        )
    cells = cells if dtype == pl.Categorical else cells.cast(pl.String)
    distinct = _distinct(cells)
    tidied = [_trim_one(text, kind) for text in distinct]
    if tidied == distinct:
        return cells
    return _translate(cells, dict(zip(distinct, tidied, strict=True)), pl.String())


def _clock_hours(cells: pl.Series) -> pl.Series:
    texts = cells.cast(pl.String)
    return _translate(texts, {text: read_clock(text) for text in _distinct(texts)}, pl.Float64())


def _trim(texts: pl.Series) -> pl.Series:
    # Looking through one long string for anything to trim is several times faster than trimming.
    joined = texts.str.join("").item()
    if not joined.isascii() or any(mark in joined for mark in " \t\r\n="):
        # A spreadsheet keeps leading zeros by writing ="007".
        texts = texts.str.strip_chars(_PADDING).str.replace('^="(.*)"$', "$1")
    return texts.replace("", None) if (texts == "").any() else texts


def _trim_one(text: str, kind: str) -> str | None:
    text = text.strip(_PADDING)
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if kind == "label":
        return text if 0 < len(text) <= MAX_NAME_CHARACTERS else None
    return None if text.lower() in _NO_VALUE else text


def _without_long(texts: pl.Series) -> pl.Series:
    too_long = texts.str.len_bytes() > MAX_NAME_CHARACTERS
    return texts.set(too_long.fill_null(False), None) if too_long.any() else texts


def _distinct(texts: pl.Series) -> list[str]:
    if texts.len() and not texts.null_count() and (texts == texts[0]).all():
        return [texts[0]]
    return [text for text in texts.unique().to_list() if text is not None]


def _translate(texts: pl.Series, values: Mapping[str, object], dtype: pl.DataType) -> pl.Series:
    if len(values) <= 1 and texts.null_count() in (0, texts.len()):
        return pl.Series([next(iter(values.values()), None)], dtype=dtype).new_from_index(
            0, texts.len()
        )
    new = pl.Series(list(values.values()), dtype=dtype)
    return texts.cast(pl.String).replace_strict(list(values), new, default=None, return_dtype=dtype)
