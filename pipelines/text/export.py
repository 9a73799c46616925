"""Tables as CSV and JSON, for the terminal and the dashboard."""

import csv
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, TextIO

from pipelines.results.rows import Row

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ALREADY_PLAIN = frozenset({str, int, bool, type(None)})
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def plain(value: Any) -> Any:
    """Put `value` in JSON's own types: dates as ISO text, and None for NaN and infinity."""
    if type(value) in _ALREADY_PLAIN:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return plain(value.tolist()) if hasattr(value, "tolist") else str(value)


def column_names(rows: Iterable[Row]) -> list[str]:
    """List every key of the rows, in order of first appearance."""
    return list(dict.fromkeys(key for row in rows for key in row))


def write_json(file: TextIO, rows: Iterable[Row], columns: Sequence[str]) -> None:
    """Write a list of objects, one to a line, with no NaN."""
    separator = "["
    for row in rows:
        file.write(f"{separator}\n{_encode({name: plain(row.get(name)) for name in columns})}")
        separator = ","
    file.write("[]\n" if separator == "[" else "\n]\n")


def write_csv(file: TextIO, rows: Iterable[Row], columns: Sequence[str]) -> None:
    """Write CSV, with an apostrophe before text that a spreadsheet would run as a formula."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(row.get(name)) for name in columns] for row in rows)


def _csv_cell(value: Any) -> Any:
    value = plain(value)
    if isinstance(value, str):
        return "'" + value if value.startswith(FORMULA_STARTS) else value
    return _encode(value) if isinstance(value, dict | list | bool) else value
