"""Cells made ready to be read: trimmed, and null where they hold no value."""

import math
from collections.abc import Mapping
from datetime import date

import polars as pl

from pipelines.errors import InputError
from pipelines.readers.columns import Column
from pipelines.readers.dates import LATEST, is_placeholder
from pipelines.readers.limits import MAX_NAME_CHARACTERS
from pipelines.readers.numbers import tidy_numbers

PADDING = " \t\r\n\u00a0\u200b\u202f\u3000\ufeff"
_NO_VALUE = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", r"\n"]
_LAST_DAY = (LATEST - date(1970, 1, 1)).days


def tidy(cells: pl.Series, column: Column) -> pl.Series:
    """Trimmed cells, null where empty. Those that the file has typed rightly stay typed."""
    kind, dtype = column.kind, cells.dtype
    if dtype.is_nested() or dtype == pl.Object:
        raise InputError(f"the column for {column.name} holds {dtype} and not single values")
    # A sum finds a NaN faster than a search does.
    if dtype.is_float() and math.isnan(cells.sum()):
        cells = cells.fill_nan(None)
    if kind in ("number", "fraction") and dtype.is_numeric():
        return cells.cast(pl.Float64)
    if kind == "flag" and (dtype.is_numeric() or dtype == pl.Boolean):
        return cells
    if kind == "date" and dtype in (pl.Date, pl.Datetime):
        cells = cells.dt.date()
        # Dates that may be placeholders, or out of range, are judged as text.
        if _are_ordinary(cells):
            return cells
    if dtype.is_float():
        cells = cells.cast(pl.String).str.strip_suffix(".0")
    if kind == "text":
        return _trim(cells.cast(pl.String))
    if kind in ("number", "fraction"):
        texts = _trim(cells.cast(pl.String))
        is_empty = texts.str.to_lowercase().is_in(_NO_VALUE).fill_null(False)
        return tidy_numbers(texts.set(is_empty, None))
    cells = cells if dtype == pl.Categorical else cells.cast(pl.String)
    distinct = distinct_texts(cells)
    tidied = [_trim_one(text, column) for text in distinct]
    if tidied == distinct:
        return cells
    return translate(cells, dict(zip(distinct, tidied, strict=True)), pl.String())


def _trim(texts: pl.Series) -> pl.Series:
    # Looking through one long string for anything to trim is several times faster than trimming.
    joined = texts.str.join("").item()
    if not joined.isascii() or any(mark in joined for mark in " \t\r\n="):
        # A spreadsheet keeps leading zeros by writing ="007".
        texts = texts.str.strip_chars(PADDING).str.replace('^="(.*)"$', "$1")
    if "\0" in joined:
        # No database can store a zero byte in a name.
        texts = texts.set(texts.str.contains("\0", literal=True).fill_null(False), None)
    return texts.replace("", None) if (texts == "").any() else texts


def _trim_one(text: str, column: Column) -> str | None:
    text = text.strip(PADDING)
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if column.kind == "label":
        return text if 0 < len(text) <= MAX_NAME_CHARACTERS and "\0" not in text else None
    if column.kind == "date" and is_placeholder(text, column.has_open_end):
        return None
    return None if text.lower() in _NO_VALUE else text


def _are_ordinary(dates: pl.Series) -> bool:
    days = dates.to_physical()
    first, last = days.min(), days.max()
    # As day numbers, because Python cannot hold every date that a file can.
    return not isinstance(first, int) or (isinstance(last, int) and first >= 0 and last < _LAST_DAY)


def without_long(texts: pl.Series) -> pl.Series:
    """Null where a name is too long to be one."""
    too_long = texts.str.len_bytes() > MAX_NAME_CHARACTERS
    return texts.set(too_long.fill_null(False), None) if too_long.any() else texts


def distinct_texts(texts: pl.Series) -> list[str]:
    """Each text once."""
    if texts.len() and not texts.null_count() and (texts == texts[0]).all():
        return [texts[0]]
    return [text for text in texts.unique().to_list() if text is not None]


def translate(texts: pl.Series, values: Mapping[str, object], dtype: pl.DataType) -> pl.Series:
    """The value of each text. `values` must have every text that is there."""
    if len(values) <= 1 and texts.null_count() in (0, texts.len()):
        only = pl.Series([next(iter(values.values()), None)], dtype=dtype)
        return only.new_from_index(0, texts.len())
    new = pl.Series(list(values.values()), dtype=dtype)
    return texts.cast(pl.String).replace_strict(list(values), new, default=None, return_dtype=dtype)
