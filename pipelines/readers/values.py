"""From cells to typed values, learning a file's conventions from the file itself."""

import math
from dataclasses import dataclass, field

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.events import EventKind, event_kind
from pipelines.facts.quality import Finding
from pipelines.readers.cells import AmbiguousError, Batch
from pipelines.readers.columns import Column, Header
from pipelines.readers.dates import (
    in_the_past,
    possible_orders,
    read_clock,
    read_date,
    read_old_serial,
    read_year,
)
from pipelines.readers.flags import FlagReader
from pipelines.readers.limits import MAX_NAME_CHARACTERS
from pipelines.readers.numbers import (
    are_digits,
    decimal_votes,
    read_numbers,
    undecided_rows,
    without_currency,
)
from pipelines.readers.sizes import in_bytes, without_size_unit
from pipelines.readers.smart_values import is_raw_value, unpacked, without_extras
from pipelines.readers.summaries import totals_rows, units_row
from pipelines.readers.tidying import PADDING, distinct_texts, tidy, translate, without_long
from pipelines.settings.reading import TableSettings
from reliability_core.vocabulary.headers import conversion, unit_in
from reliability_core.vocabulary.life_columns import NO_END, OUTLIVED
from reliability_core.vocabulary.statuses import Meaning

# A unit typed after each value, which says nothing new if the column is in that unit already.
_SUFFIXES = {"hours": r"(?i)\s*(h|hrs?|hours)$", "°C": r"(?i)\s*°?\s*(c|celsius)$"}
_DAYS_PER_AFR_YEAR = 365


@dataclass
class Interpreter:
    """Converts the batches of one file, remembering what earlier ones settled.

    `meanings` fills with what each status word was taken to mean, and `units` with the unit that a
    row of units gives each column.
    """

    header: Header
    file_name: str
    settings: TableSettings
    usual_decimal: str | None
    remarks: dict[str, str]
    meanings: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    _has_begun: bool = False
    _orders: list[str] | None = None
    _decimal_votes: dict[str, int] = field(default_factory=dict)
    _flags: dict[Column, FlagReader] = field(init=False)

    def __post_init__(self) -> None:
        self._flags = {
            column: FlagReader(column, self._title(column), self.settings.words, self.meanings)
            for column in self.header.positions
            if column.kind == "flag"
        }

    def without_units_row(self, batch: Batch) -> Batch:
        """Takes each batch once, in order. Only the file's first row can be one of units."""
        if self._has_begun or batch.frame.is_empty():
            return batch
        self._has_begun = True
        self.units.update(units_row(batch.frame, self.header))
        if not self.units:
            return batch
        finding = Finding("summary_row", 1, f"line {batch.frame['line'][0]}: a row of units")
        return Batch(batch.frame[1:], [*batch.findings, finding])

    def convert(self, batch: Batch) -> Batch:
        """Typed columns, without the rows that cannot be used."""
        lines, findings = batch.frame["line"], list(batch.findings)
        cells = {c: self._tidy(batch.frame[c.name], c) for c in self.header.positions}
        self._learn(cells)
        columns, bad = [lines], None
        faults: list[tuple[int, str, pl.Series]] = []
        for column, texts in cells.items():
            written = batch.frame[column.name]
            values = self._read(column, texts, lines)
            if column.is_size:
                values = in_bytes(values, written, self.units.get(column.name, self._title(column)))
            columns += [values.alias(column.name), *self._companions(column, written, texts)]
            if not values.null_count():
                continue
            wrong = values.is_null() & (column.blank == "refuse" or texts.is_not_null())
            if not wrong.any():
                continue
            if column.blank == "ignore":
                example = self._first_fault(column, batch, wrong)[1]
                findings.append(Finding("value_unreadable", int(wrong.sum()), example))
                continue
            bad = wrong if bad is None else bad | wrong
            for rows in (wrong & texts.is_null(), wrong & texts.is_not_null()):
                if rows.any():
                    faults.append((*self._first_fault(column, batch, rows), rows))
        if (totals := totals_rows(batch.frame, self.header, bad)) is not None:
            return self._convert_without(batch, totals, "summary_row", "a row of totals")
        if (ignored := self._ignored_rows(cells)) is not None:
            return self._convert_without(batch, ignored, "status_ignored", "its status is ignored")
        frame = pl.DataFrame(columns)
        if bad is None:
            return Batch(frame, findings)
        has_kinds = self.header.layout.name == "events" and "kind" in frame.columns
        if has_kinds and (void := bad & self._is_void(frame["kind"])).any():
            return self._convert_without(batch, void, "event_cancelled", "it is void")
        return Batch(frame.filter(~bad), [*findings, *_bad_rows(frame, faults)])

    def _first_fault(self, column: Column, batch: Batch, wrong: pl.Series) -> tuple[int, str]:
        row = wrong.arg_max() or 0
        cause = self._describe(column, batch.frame[column.name], row)
        return row, f"line {batch.frame['line'][row]}: {cause}"

    def _is_void(self, kinds: pl.Series) -> pl.Series:
        """A ticket that is to be ignored, such as one about a cable, need not name a unit."""
        kinds, words = kinds.cast(pl.String), self.settings.words
        void = [k for k in distinct_texts(kinds) if event_kind(k, words) is EventKind.CANCELLED]
        return kinds.is_in(void).fill_null(False)

    def _convert_without(self, batch: Batch, rows: pl.Series, reason: str, cause: str) -> Batch:
        example = f"line {batch.frame['line'].filter(rows)[0]}: {cause}"
        finding = Finding(reason, int(rows.sum()), example)
        return self.convert(Batch(batch.frame.filter(~rows), [*batch.findings, finding]))

    def _tidy(self, cells: pl.Series, column: Column) -> pl.Series:
        """As `tidy`, and without what stands beside a number."""
        title = self._title(column)
        if column.kind == "flag" and not self._flags[column].is_plain:
            cells = cells if cells.dtype.is_nested() else cells.cast(pl.String)
        if column.kind == "number" and cells.dtype in (pl.String, pl.Categorical):
            cells = cells.cast(pl.String)
            # The steps for text take milliseconds, which adds up with a file for each reading.
            if are_digits(cells):
                return cells.cast(pl.Float64)
            cells = self._bare_numbers(cells, column)
        texts = tidy(cells, column)
        if column.has_open_end and texts.dtype.is_float():
            return texts.set(texts.is_infinite().fill_null(False), None)
        if column.kind == "date" and column.blank != "refuse" and texts.dtype != pl.Date:
            emptied = cells.cast(pl.String).filter(texts.is_null())
            if (dated := emptied.filter(emptied.str.contains(r"\d"))).len():
                self.remarks[f"no {title}"] = f"in {title}, {dated[0]} was read as no date"
        return texts

    def _bare_numbers(self, texts: pl.Series, column: Column) -> pl.Series:
        """Without the marks, currencies and units that the column allows beside its numbers."""
        title = self._title(column)
        if column.has_open_end:
            texts = texts.str.strip_chars(PADDING).str.replace(NO_END, "").str.replace(OUTLIVED, "")
        if column.is_money:
            texts = without_currency(texts)
        if column.is_size:
            texts = without_size_unit(texts)
        if is_raw_value(title):
            written = texts.str.strip_chars(PADDING)
            texts = without_extras(written, title)
            if (texts != written).any():
                self.remarks[f"raw {title}"] = f"{title} holds raw values as text, now decoded"
        if column.unit in _SUFFIXES and self._unit(column) in (None, column.unit):
            texts = texts.str.replace(_SUFFIXES[column.unit], "")
        return texts

    def _companions(self, column: Column, cells: pl.Series, texts: pl.Series) -> list[pl.Series]:
        """The columns that say more about this one's values."""
        more = {}
        if column.has_clock:
            more["hour"] = _clock_hours(cells)
        if column.has_open_end and column.kind == "number":
            written = cells.cast(pl.String).str.strip_chars(PADDING)
            more["open"] = written.str.contains(OUTLIVED).fill_null(False)
        if column.may_be_year:
            years = texts.cast(pl.String).str.contains(r"^\d{4}([.,]0+)?$")
            more["is_year"] = years.fill_null(False)
        if column.has_meanings:
            more["meaning"] = self._flags[column].read_meanings(texts)
        return [values.alias(f"{column.name}_{name}") for name, values in more.items()]

    def _ignored_rows(self, cells: dict[Column, pl.Series]) -> pl.Series | None:
        if Meaning.IGNORED not in self.settings.words.values():
            return None
        for column, flags in self._flags.items():
            ignored = flags.read_meanings(cells[column]).eq_missing(Meaning.IGNORED.value)
            if ignored.any():
                return ignored
        return None

    def _learn(self, cells: dict[Column, pl.Series]) -> None:
        """Narrow down the order of day and month, the decimal mark and the status words."""
        dates: set[str] = set()
        for column, texts in cells.items():
            if texts.dtype not in (pl.String, pl.Categorical):
                continue
            if column.kind == "date":
                dates.update(distinct_texts(texts))
            elif column.kind == "flag":
                self._flags[column].learn(texts)
            elif column.kind in ("number", "fraction") and not self._decimal_votes.get(column.name):
                self._decimal_votes[column.name] = decimal_votes(texts)
        orders = None if self.settings.date_order else possible_orders(dates, self.file_name)
        if orders is not None:
            self._orders = [each for each in orders if self._orders is None or each in self._orders]
            if not self._orders:
                raise InputError("some dates put the day first and others the month")

    def _read(self, column: Column, texts: pl.Series, lines: pl.Series) -> pl.Series:
        if column.kind in ("text", "label"):
            return texts if column.kind == "label" or texts.is_empty() else without_long(texts)
        if column.kind == "date":
            return texts if texts.dtype == pl.Date else self._read_dates(column, texts, lines)
        if column.kind == "flag":
            return self._flags[column].read(texts)
        if texts.dtype == pl.String:
            decimal = self._decimal(column, texts, lines)
            texts = read_numbers(texts, decimal, allow_percent=column.kind == "fraction")
        numbers = texts if math.isfinite(texts.sum()) else texts.set(texts.is_infinite(), None)
        return self._in_wanted_unit(column, numbers)

    def _unit(self, column: Column) -> str | None:
        if column.unit is None:
            return None
        stated = unit_in(self.units.get(column.name, ""), column.unit)
        return stated or unit_in(self._title(column), column.unit)

    def _in_wanted_unit(self, column: Column, numbers: pl.Series) -> pl.Series:
        title = self._title(column)
        if is_raw_value(title) and (readings := unpacked(numbers, title)) is not None:
            self.remarks[f"raw {title}"] = f"{title} holds packed raw values, now decoded"
            numbers = readings
        if column.unit is None or not (change := conversion(self._unit(column), column.unit)):
            return numbers
        self.remarks[f"unit of {title}"] = change.describe(title)
        factor = change.factor
        if column.unit == "days" and change.source == "years":
            # Days are exposure, and a year of exposure is the AFR's year.
            factor = _DAYS_PER_AFR_YEAR
        return ((numbers - change.zero) * factor).round(9)

    def _read_dates(self, column: Column, texts: pl.Series, lines: pl.Series) -> pl.Series:
        orders: list[str | None] = [*self._orders] if self._orders else [self.settings.date_order]
        dates = {}
        for text in distinct_texts(texts):
            readings = {read_date(text, order) for order in orders}
            if column.may_be_year and (day := read_old_serial(text)):
                readings = {day}
            if len(readings) > 1:
                raise AmbiguousError(
                    f"line {lines[(texts == text).arg_max() or 0]}: the date {text} could be "
                    f"{' or '.join(sorted(map(str, readings)))}; say which with --date-order"
                )
            day = readings.pop()
            dates[text] = in_the_past(day, text) if day and column.may_be_year else day
        if odd := sorted(
            text for text, day in dates.items() if day and not text.startswith(str(day))
        ):
            self.remarks.setdefault("dates", f"the date {odd[0]} was read as {dates[odd[0]]}")
        years = {text: day for text in dates if column.may_be_year and (day := read_year(text))}
        if years:
            self.remarks["years"] = f"a year alone, such as {min(years)}, was read as its middle"
        return translate(texts, dates | years, pl.Date())

    def _decimal(self, column: Column, texts: pl.Series, lines: pl.Series) -> str:
        """The mark that the user gave, or this column shows, or the others do, or is usual."""
        votes = self._decimal_votes[column.name] or sum(self._decimal_votes.values())
        mark: str | None = self.usual_decimal
        if votes:
            mark = "." if votes > 0 else ","
        mark = self.settings.decimal or mark
        if mark is None and (rows := undecided_rows(texts)).len():
            raise AmbiguousError(
                f"line {lines[rows[0]]}: in {self._title(column)}, the mark in {texts[rows[0]]} "
                "could be for decimals or for thousands; give the decimal mark with --decimal"
            )
        return mark or "."

    def _title(self, column: Column) -> str:
        return self.header.cells[self.header.positions[column]].strip()

    def _describe(self, column: Column, cells: pl.Series, row: int) -> str:
        # Python cannot hold every date that a file can.
        cell = cells.slice(row, 1).cast(pl.String)[0] if column.kind == "date" else cells[row]
        text = "" if cell is None else str(cell).strip(PADDING)
        if not text:
            return f"{self._title(column)} is empty"
        if "\0" in text:
            return f"{self._title(column)} holds a zero byte"
        if column.kind in ("text", "label"):
            return f"{self._title(column)} is longer than {MAX_NAME_CHARACTERS} characters"
        problem = f"{self._title(column)} {text[:40]!r} is not"
        if column.kind == "flag":
            return f"{problem} a flag such as 0 or 1; {self._flags[column].advice(text[:40])}"
        return f"{problem} a date" if column.kind == "date" else f"{problem} a number"


def _bad_rows(frame: pl.DataFrame, faults: list[tuple[int, str, pl.Series]]) -> list[Finding]:
    """A finding for each (first row, example, rows). A row with two faults counts under one."""
    findings, is_told = [], pl.repeat(False, frame.height, eager=True)
    for _, example, rows in sorted(faults, key=lambda fault: fault[:2]):
        if (own := frame.filter(rows & ~is_told)).height:
            # A row whose flag is itself unreadable may well be a failure.
            failures = int(own["failed"].fill_null(True).sum()) if "failed" in own.columns else 0
            findings.append(Finding("bad_row", own.height, example, failures))
        is_told |= rows
    return findings


def _clock_hours(cells: pl.Series) -> pl.Series:
    texts = cells.cast(pl.String)
    return translate(
        texts, {text: read_clock(text) for text in distinct_texts(texts)}, pl.Float64()
    )
