"""One value of a row as text: plain for a pipe, and worded for a terminal or a figure."""

import math
import re
from typing import Any

from pipelines.results.rows import Row
from pipelines.text import wording
from pipelines.text.estimates import bounds_of, estimate_in, marks_on
from pipelines.text.export import plain

# Control characters but tab and newline, and those that break a line or reverse its direction.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_RATE = re.compile(r"(^|_)afr(_lower|_upper)?$")
_SHARE = re.compile(
    r"(^|_)(share|availability|reliability)$|^(share|probability)(_|$)|(^|\.)survival_at_"
    r"|^(coverage|service_level|saving|still_down|fraction)$"
)
_CODE = re.compile(
    r"(.+\.)?(status|phase|verdict|standing|goodness|kind|trend|trend_of_lives|effect"
    r"|basis|age_basis|repair_basis|data_origin)"
)
_OWN_PHRASES = {"testable": "within the log's length", "untested": "too few data to test"}


def printable(text: str) -> str:
    """Spell out control characters, so that data cannot drive the terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    """Make text printable, and keep it from starting a line of its own."""
    return printable(text).replace("\n", " ").replace("\t", " ")


def plain_cell(name: str, value: Any) -> str:
    """Write a value to four digits, and an AFR as a percentage. Codes stay as they are."""
    if value == math.inf:
        return "∞"
    value = plain(value)
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float) and name == "confidence":
        return f"{value:.10g}"
    if not isinstance(value, float):
        return one_line(str(value))
    if _RATE.search(name):
        return f"{value:.2%}"
    if 0.9 < value < 1:
        # An availability's information is in the digits after its nines.
        return f"{value:.{min(4 - math.ceil(math.log10(1 - value)), 16)}f}"
    return _four_digits(value)


def worded_cell(name: str, value: Any, *, is_brief: bool = False) -> str:
    """Write a code in words and a share as a percentage. A brief number has three digits."""
    if isinstance(value, str) and _CODE.fullmatch(name):
        return one_line(_OWN_PHRASES.get(value) or _uncapitalised(wording.phrase(value)))
    if name == "capacity_bytes" and value:
        return wording.capacity(value)
    if not isinstance(value, float) or not math.isfinite(value):
        return plain_cell(name, value)
    if _SHARE.search(name):
        return wording.nines(1 - value) if 0.999 < value < 1 else wording.percent(value)
    if name.endswith("p_value"):
        return "under 0.0001" if value < 1e-4 else f"{value:.2g}"
    if _RATE.search(name):
        return wording.percent(value)
    if name == "confidence":
        return f"{100 * value:.10g}%"
    return wording.number(value) if is_brief else _four_digits(value)


def estimate_cells(name: str, row: Row, *, is_brief: bool = True) -> tuple[str, str]:
    """Word a column, and what follows it: its bounds in brackets, and any warning signs."""

    def worded(value: Any) -> str:
        return "-∞" if value == -math.inf else worded_cell(name, value, is_brief=is_brief)

    keys, marks = bounds_of(name, row), marks_on(name, row)
    if estimate := estimate_in(name, row):
        lower, upper = worded(estimate.lower), worded(estimate.upper)
        # A dash would be hard to tell from a minus sign beside it.
        bounds = f"({lower}–{upper})" if is_brief and "-" not in lower else f"({lower} to {upper})"
        return worded(estimate.value), f"{bounds} {marks}".rstrip()
    if keys and row.get(name) is None and row[keys[0]] is not None:
        return "-", f"(over {worded(row[keys[0]])})"
    return worded_cell(name, row.get(name), is_brief=is_brief and keys is not None), marks


def _four_digits(value: float) -> str:
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"


def _uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]
