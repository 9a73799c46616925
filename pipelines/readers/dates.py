"""Dates in their usual spellings, and the order of day and month."""

import re
from collections.abc import Collection
from datetime import date, timedelta

_MONTHS = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
]  # fmt: skip
_TIME = re.compile(
    r"(t|,?\s+)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+")
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)(?:[-_.]?(\d\d))?(?!\d)")
_EXCEL_EPOCH = date(1899, 12, 30)
_NEAR_NAME_DAYS = 7
EARLIEST, LATEST = date(1700, 1, 1), date(2099, 12, 31)
# What databases and spreadsheets write for "no date", and for "not yet".
_NO_DATE = re.compile(
    r"0+[-/.]0+[-/.]0+|0{8}|(0001|1753|1900)[-/.]0?1[-/.]0?[01]|0?[01][-/.]0?[01][-/.](0001|1753|1900)"
    r"|1899[-/.]12[-/.]3[01]|(12[-/.]3[01]|3[01][-/.]12)[-/.]1899"
)
_NOT_YET = re.compile(
    r"(.*\D)?(9999|2999|4712)(\D.*)?|99991231|2958465([.,]0*)?|2099-12-31|(31.12|12.31).2099"
    r"|\*|inf|infinity|open|ongoing|present|current|running|active|in service"
)


def read_date(text: str, order: str | None) -> date | None:
    """None if `text` is no date, or needs an `order` ("dmy", "mdy" or "ymd") and has none.

    A time of day is dropped: the date counts as written, in whatever zone.
    """
    text = _bare(text)
    if match := _NUMERIC.fullmatch(text):
        order = "ymd" if len(match[1]) == 4 else order
        if order is None:
            return None
        parts = dict(zip(order, match.group(1, 3, 4), strict=True))
        return _make(parts["y"], parts["m"], parts["d"])
    if re.fullmatch(r"\d{8}", text):
        return _make(text[:4], text[4:6], text[6:])
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
        return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
    tokens = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    words, numbers = [t for t in tokens if t.isalpha()], [t for t in tokens if t.isdigit()]
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) != 2:
        return None
    month = next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(words[0])), 0)
    is_year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[1]) < 4)
    day, year = numbers[::-1] if is_year_first else numbers
    return _make(year, str(month), day)


def read_year(text: str) -> date | None:
    """The middle of a year that is written alone, which is at most six months from the truth."""
    match = re.fullmatch(r"(\d{4})([.,]0+)?", text)
    return _make(match[1], "7", "1") if match else None


def read_old_serial(text: str) -> date | None:
    """A spreadsheet's day number from 1906 to 1954, as an old asset's installation may be."""
    match = re.fullmatch(r"(1?\d{4})([.,]\d+)?", text)
    # Lower numbers are years, and 9999 stands for "not yet".
    if not match or int(match[1]) <= 2200 or match[1] == "9999":
        return None
    return _EXCEL_EPOCH + timedelta(int(match[1]))


def in_the_past(day: date, text: str) -> date:
    """For a date of installation: the year 65 is 1965, and not far in the future."""
    is_short = str(day.year) not in text and not text[:5].isdigit()
    is_far_ahead = day.year > date.today().year + 1
    return day.replace(year=day.year - 100) if is_short and is_far_ahead else day


def full_year(digits: str) -> int:
    """Two digits stand for a year from 1970 to 2069."""
    if len(digits) != 2:
        return int(digits)
    return int(digits) + (2000 if int(digits) < 70 else 1900)


def is_placeholder(text: str, has_open_end: bool) -> bool:
    """Whether a text stands for no date, as 1900-01-01 does, or for an end that has not come."""
    text = _bare(text)
    return bool(_NO_DATE.fullmatch(text) or (has_open_end and _NOT_YET.fullmatch(text)))


def read_clock(text: str) -> float | None:
    """The hours from the date's midnight, in UTC if a zone is given; None for no time of day."""
    text = text.strip().lower()
    if serial := re.fullmatch(r"[2-6]\d{4}[.,](\d+)", text):
        return 24 * float(f"0.{serial[1]}")
    if not (match := _TIME.search(text)):
        return None
    clock = re.search(r"(\d+):(\d\d)(?::(\d\d))?", match[0])
    assert clock is not None
    hours, minutes, seconds = (int(part or 0) for part in clock.groups())
    if half := match[4]:
        hours = hours % 12 + (12 if half.startswith("p") else 0)
    return hours + minutes / 60 + seconds / 3600 - _hours_ahead_of_utc(match[5] or "")


def possible_orders(texts: Collection[str], file_name: str) -> list[str] | None:
    """The orders that fit all of the dates; None where no date depends on one.

    Orders that read every date alike are all kept, as later rows may still tell them apart.
    """
    matches = [m for text in texts if (m := _NUMERIC.fullmatch(_bare(text))) and len(m[1]) < 4]
    orders = ["dmy", "mdy"]
    if all(re.fullmatch(r"\d\d-\d\d-\d\d", match[0]) for match in matches):
        orders.append("ymd")
    readable = [m[0] for m in matches if any(read_date(m[0], order) for order in orders)]
    if not readable:
        return None
    orders = [order for order in orders if all(read_date(text, order) for text in readable)]
    if len(orders) > 1:
        orders = [each for each in orders if _fit_the_name(readable, each, file_name)] or orders
    # No country writes the month first with points.
    return ["dmy"] if len(orders) > 1 and all(m[2] == "." for m in matches) else orders


def span_in_name(file_name: str) -> tuple[date, date] | None:
    """The day or the month that a name such as 2024-03-01.csv stands for."""
    found = _IN_NAME.findall(re.split(r"[/\\]|::", file_name)[-1])
    if len(found) != 1 or not (first := _make(found[0][0], found[0][1], found[0][2] or "1")):
        return None
    if found[0][2]:
        return first, first
    return first, (first + timedelta(days=31)).replace(day=1) - timedelta(days=1)


def _fit_the_name(texts: list[str], order: str, file_name: str) -> bool:
    """Whether the dates lie in the month that the file is named after, or near its day."""
    if not (span := span_in_name(file_name)):
        return False
    first, last = span
    slack = timedelta(days=_NEAR_NAME_DAYS if first == last else 0)
    days = (read_date(text, order) for text in texts)
    return all(day is not None and first - slack <= day <= last + slack for day in days)


def _hours_ahead_of_utc(zone: str) -> float:
    if not (offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)?", zone)):
        return 0.0
    hours = int(offset[2]) + int(offset[3] or 0) / 60
    return hours if offset[1] == "+" else -hours


def _bare(text: str) -> str:
    """In lower case, without a weekday or a time of day."""
    return _WEEKDAY.sub("", _TIME.sub("", text.strip().lower()))


def _make(year: str, month: str, day: str) -> date | None:
    """None for a date that does not exist, is out of range, or is a placeholder."""
    try:
        made = date(full_year(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return made if EARLIEST <= made <= LATEST and not _NO_DATE.fullmatch(str(made)) else None
