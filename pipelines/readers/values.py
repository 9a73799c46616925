"""From cells to typed values, learning a file's conventions from the file itself."""

import math
from dataclasses import dataclass, field

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.readers.cells import Batch
from pipelines.readers.columns import Column, Header
from pipelines.readers.dates import (
    in_the_past,
    possible_orders,
    read_clock,
    read_date,
    read_old_serial,
    read_year,
)
from pipelines.readers.limits import MAX_NAME_CHARACTERS
from pipelines.readers.numbers import decimal_votes, read_numbers, undecided_rows, without_currency
from pipelines.readers.smart_values import is_raw_value, unpacked, without_extras
from pipelines.readers.summaries import totals_rows, units_row
from pipelines.readers.tidying import PADDING, distinct_texts, tidy, translate, without_long
from pipelines.settings.reading import TableSettings
from reliability_core.vocabulary.headers import conversion, unit_in
from reliability_core.vocabulary.life_columns import NO_END, OUTLIVED
from reliability_core.vocabulary.statuses import (
    BLANK,
    YES_FAILED,
    Meaning,
    Sense,
    UnclearStatusError,
    read_statuses,
    sense_of,
)

# A unit typed after each value, which says nothing new if the column is in that unit already.
_SUFFIXES = {"hours": r"(?i)\s*(h|hrs?|hours)$", "°C": r"(?i)\s*°?\s*(c|celsius)$"}
_DAYS_PER_AFR_YEAR = 365
_KIND_NAMES = {"flag": "a flag such as 0 or 1", "date": "a date"}


class AmbiguousError(InputError):
    """The rows read so far can be understood in two ways."""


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
    _flag_texts: dict[str, set[str]] = field(default_factory=dict)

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
        columns, bad, problems = [lines], None, []
        for column, texts in cells.items():
            values = self._read(column, texts, lines).alias(column.name)
            columns += [values, *self._companions(column, batch.frame[column.name], texts)]
            if not values.null_count():
                continue
            wrong = values.is_null() & (column.blank == "refuse" or texts.is_not_null())
            if not wrong.any():
                continue
            row = wrong.arg_max() or 0
            example = f"line {lines[row]}: {self._describe(column, batch.frame[column.name], row)}"
            if column.blank == "ignore":
                findings.append(Finding("value_unreadable", int(wrong.sum()), example))
            else:
                bad = wrong if bad is None else bad | wrong
                problems.append((row, example))
        if (totals := totals_rows(batch.frame, self.header, bad)) is not None:
            return self._convert_without(batch, totals, "summary_row", "a row of totals")
        if (ignored := self._ignored_rows(cells)) is not None:
            return self._convert_without(batch, ignored, "status_ignored", "its status is ignored")
        frame = pl.DataFrame(columns)
        if bad is None:
            return Batch(frame, findings)
        # A row whose flag is itself unreadable may well be a failure.
        flags = frame.filter(bad).get_column("failed", default=pl.Series([], dtype=pl.Boolean))
        failures = int(flags.fill_null(True).sum())
        findings.append(Finding("bad_row", int(bad.sum()), min(problems)[1], failures))
        return Batch(frame.filter(~bad), findings)

    def _convert_without(self, batch: Batch, rows: pl.Series, reason: str, cause: str) -> Batch:
        example = f"line {batch.frame['line'].filter(rows)[0]}: {cause}"
        finding = Finding(reason, int(rows.sum()), example)
        return self.convert(Batch(batch.frame.filter(~rows), [*batch.findings, finding]))

    def _tidy(self, cells: pl.Series, column: Column) -> pl.Series:
        """As `tidy`, and without what stands beside a number."""
        title = self._title(column)
        if column.kind == "flag" and not self._is_plain_flag(column):
            cells = cells if cells.dtype.is_nested() else cells.cast(pl.String)
        if column.kind == "number" and cells.dtype in (pl.String, pl.Categorical):
            cells = cells.cast(pl.String)
            if column.has_open_end:
                cells = cells.str.strip_chars(PADDING).str.replace(NO_END, "")
                cells = cells.str.replace(OUTLIVED, "")
            if column.is_money:
                cells = without_currency(cells)
            if is_raw_value(title):
                written = cells.str.strip_chars(PADDING)
                cells = without_extras(written, title)
                if (cells != written).any():
                    self.remarks[f"raw {title}"] = f"{title} holds raw values as text, now decoded"
            if column.unit in _SUFFIXES and self._unit(column) in (None, column.unit):
                cells = cells.str.replace(_SUFFIXES[column.unit], "")
        texts = tidy(cells, column)
        if column.has_open_end and texts.dtype.is_float():
            return texts.set(texts.is_infinite().fill_null(False), None)
        if column.kind == "date" and column.blank != "refuse" and texts.dtype != pl.Date:
            emptied = cells.cast(pl.String).filter(texts.is_null())
            if (dated := emptied.filter(emptied.str.contains(r"\d"))).len():
                self.remarks[f"no {title}"] = f"in {title}, {dated[0]} was read as no date"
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
            more["meaning"] = self._read_meanings(column, texts)
        return [values.alias(f"{column.name}_{name}") for name, values in more.items()]

    def _ignored_rows(self, cells: dict[Column, pl.Series]) -> pl.Series | None:
        if Meaning.IGNORED not in self.settings.words.values():
            return None
        for column, texts in cells.items():
            if column.kind == "flag":
                ignored = self._read_meanings(column, texts).eq_missing(Meaning.IGNORED.value)
                if ignored.any():
                    return ignored
        return None

    def _learn(self, cells: dict[Column, pl.Series]) -> None:
        dates: set[str] = set()
        for column, texts in cells.items():
            if texts.dtype not in (pl.String, pl.Categorical):
                continue
            if column.kind == "date":
                dates.update(distinct_texts(texts))
            elif column.kind == "flag":
                self._flag_texts.setdefault(column.name, set()).update(distinct_texts(texts))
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
            return self._read_flags(column, texts)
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

    def _is_plain_flag(self, column: Column) -> bool:
        """Whether 1 is a failure and 0 is none, so that typed cells need no translation."""
        title = self._title(column)
        is_plain = not self.settings.words and "=" not in title and ":" not in title
        return is_plain and not column.has_meanings and _sense(column, title) == YES_FAILED

    def _read_flags(self, column: Column, texts: pl.Series) -> pl.Series:
        if texts.dtype == pl.Boolean:
            return texts
        if texts.dtype.is_numeric():
            wrong = (texts != 0) & (texts != 1)
            return (texts == 1).set(wrong.fill_null(False), None) if wrong.any() else texts == 1
        return self._read_meanings(column, texts) == Meaning.FAILED.value

    def _read_meanings(self, column: Column, texts: pl.Series) -> pl.Series:
        """The meaning of each status; null where it is not known."""
        title, texts = self._title(column), texts.cast(pl.String).fill_null("")
        here = distinct_texts(texts)
        try:
            meanings = read_statuses(
                sorted(self._flag_texts.get(column.name, set()).union(here)),
                title,
                _sense(column, title),
                self.settings.words,
                mostly_failures=column.mostly_failures,
            )
        except UnclearStatusError as error:
            if column.blank == "ignore":
                return translate(texts, dict.fromkeys(here), pl.String())
            raise AmbiguousError(f"in {title}, {error}; {_ask_about(error.word)}") from None
        known = {text: meaning.value for text in here if (meaning := meanings[text])}
        # That flag is the only one that is no status.
        if column.name != "simulated":
            self.meanings.update({text or BLANK: meaning for text, meaning in known.items()})
        return translate(texts, dict.fromkeys(here) | known, pl.String())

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
        kind = _KIND_NAMES.get(column.kind, "a number")
        advice = f"; {_ask_about(text[:40])}" if column.kind == "flag" else ""
        if advice and not column.required and not sense_of(self._title(column)):
            advice += f', or --attribute "{self._title(column)}" if it does not tell of failures'
        return f"{self._title(column)} {text[:40]!r} is not {kind}{advice}"


def _sense(column: Column, title: str) -> Sense | None:
    """Under a header such as Status, 1 is a failure only if the user says that it is the flag."""
    is_declared = column.is_named or not column.headers
    return sense_of(title) or (YES_FAILED if is_declared else None)


def _ask_about(word: str) -> str:
    word = " ".join(word.split())
    return f'give --word "{word}=failed" or --word "{word}=working"'


def _clock_hours(cells: pl.Series) -> pl.Series:
    texts = cells.cast(pl.String)
    return translate(
        texts, {text: read_clock(text) for text in distinct_texts(texts)}, pl.Float64()
    )
