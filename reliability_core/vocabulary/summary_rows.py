"""Rows that describe a table, and are no part of its data."""

import re
from collections.abc import Iterable

from reliability_core.vocabulary.headers import is_unit

_TOTAL = r"((grand|sub)[ -]?)?(totals?|totale|totaux)|sum|summe|gesamt|gesamtergebnis"
# The label of a row of totals. It is strict, as the rest of that row may look like data.
TOTALS = (
    rf"(?i)^\s*(({_TOTAL})(\s*[(\d].*)?|.+ total|average|mean|median|std\.? ?dev\.?"
    r"|all( (models|drives|units|components))?)\s*:?\s*$"
)
# Enough for a row that is unreadable anyway.
LOOSE_TOTALS = rf"(?i)^\s*({_TOTAL}|count|min|max|minimum|maximum)\b|{TOTALS}"

_OTHER_UNITS = re.compile(
    r"(?i)[(\[]\D*[)\]]|-|%|#|k?cycles|km|mi|miles|k?v|volts|[km]pa|hz|pcs|units|bytes|[gt]b|usd"
    r"|eur|[$€£]|[ymd]{1,4}[-/.][ymd]{1,4}[-/.][ymd]{1,4}"
)


def are_units(cells: Iterable[str]) -> bool:
    """Whether these cells, which should hold a row's numbers and dates, hold their units."""
    filled = [cell.strip() for cell in cells if cell.strip() not in ("", "-")]
    return bool(filled) and all(is_unit(cell) or _OTHER_UNITS.fullmatch(cell) for cell in filled)
