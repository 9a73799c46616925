"""Number the periods of a table consecutively, so that they can be subtracted and continued."""

import math
import re
from calendar import month_abbr
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from pipelines.errors import InputError
from pipelines.readers.dates import read_date
from pipelines.readers.periods import Span, named_period, readings_of_dates

_AGE_WORDS = r"mis|mos|mob|age|(months?|weeks?|quarters?|years?|periods?|time) in service"
_WORDS = rf"{_AGE_WORDS}|months?|mo|m|weeks?|wk|w|quarters?|q|years?|y|periods?|p|t"
_NUMBERED = re.compile(rf"(({_WORDS})[\s_#+.-]*){{0,2}}\+?(?P<n>\d{{1,3}})([.,]0+)?\s*({_WORDS})?")
_UNITS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}


@dataclass(frozen=True, kw_only=True)
class Numbering:
    """The number of each text's period.

    Attributes:
        label: The name of any period, by its number.
        days: The date of each text, where those fall all through their months.
    """

    numbers: dict[str, int]
    unit: str
    label: Callable[[int], str]
    days: dict[str, date] = field(default_factory=dict)


def plain_number(text: str) -> int | None:
    """3 for "3", "Month 3", "M3" or "3 MIS"."""
    match = _NUMBERED.fullmatch(text.strip().casefold())
    return int(match["n"]) if match else None


def says_age(text: str) -> bool:
    """Whether a header counts time in service, as "3 MIS" does."""
    return re.search(rf"(?<![a-z])({_AGE_WORDS})(?![a-z])", text.casefold()) is not None


def is_period(text: str) -> bool:
    """Whether a text names a period in any of the ways that `number_periods` knows."""
    if plain_number(text) is not None or _month_alone(text) or named_period(text, None):
        return True
    return any(read_date(text, order) for order in ("dmy", "mdy"))


def number_periods(texts: Sequence[str], date_order: str | None) -> Numbering:
    """Every text is a period. Months with no year are taken to come in order."""
    texts = list(dict.fromkeys(texts))
    plain = {text: number for text in texts if (number := plain_number(text)) is not None}
    alone = {text: month for text in texts if (month := _month_alone(text))}
    for kind in (plain, alone):
        if kind and (others := [text for text in texts if text not in kind]):
            raise InputError(f"the periods {next(iter(kind))} and {others[0]} are of two kinds")
    if plain:
        return Numbering(numbers=plain, unit="period", label=str)
    if alone:
        first = alone[texts[0]]
        numbers = {text: first - 1 + (month - first) % 12 for text, month in alone.items()}
        return Numbering(numbers=numbers, unit="month", label=lambda n: month_abbr[n % 12 + 1])
    spans = {text: span for text in texts if (span := named_period(text, None))}
    days = _dates([text for text in texts if text not in spans], date_order)
    return _on_the_calendar(spans, days)


def _month_alone(text: str) -> int | None:
    day = read_date(f"1 {text} 2000", None) if text.strip(" .").isalpha() else None
    return day.month if day else None


def _dates(texts: list[str], date_order: str | None) -> dict[str, date]:
    readings = [each for each in readings_of_dates(texts, date_order) if len(each) == len(texts)]
    if not readings:
        raise InputError("no one order of day and month fits all of the dates")
    for text in texts:
        if len({each[text] for each in readings}) > 1:
            raise InputError(f"the date {text} could be read in two ways; give --date-order")
    return readings[0]


def _on_the_calendar(spans: dict[str, Span], days: dict[str, date]) -> Numbering:
    """Named periods give their own length. Dates are weeks or longer steps if so spaced."""
    # In months, so 0 is a week.
    lengths = {round((last - first).days / 30.4): text for text, (first, last) in spans.items()}
    if len(lengths) > 1:
        raise InputError(f"the periods {' and '.join(lengths.values())} differ in length")
    starts = {text: first for text, (first, _) in spans.items()} | days
    dates = set(days.values())
    is_month_mark = len({day.day for day in dates}) <= 1 or all(map(_is_at_an_edge, dates))
    is_weekly = not spans and not is_month_mark and len({day.weekday() for day in dates}) == 1
    if 0 in lengths or is_weekly:
        return _weeks(starts)
    months = {text: 12 * day.year + day.month - 1 for text, day in starts.items()}
    first = min(months.values())
    step = next(iter(lengths), 1)
    if not spans and is_month_mark:
        step = math.gcd(12, *(month - first for month in months.values()))
        step = step if step in _UNITS and max(months.values()) > first else 1
    return Numbering(
        numbers={text: month // step for text, month in months.items()},
        unit=_UNITS[step],
        label=lambda number: _months_label(number * step, step),
        days={} if is_month_mark else days,
    )


def _is_at_an_edge(day: date) -> bool:
    return 1 in (day.day, (day + timedelta(1)).day)


def _weeks(starts: dict[str, date]) -> Numbering:
    return Numbering(
        numbers={text: (day.toordinal() - 1) // 7 for text, day in starts.items()},
        unit="week",
        label=lambda number: f"{date.fromordinal(7 * number + 1):%G-W%V}",
    )


def _months_label(first_month: int, months: int) -> str:
    year, month = divmod(first_month, 12)
    endings = {1: f"-{month + 1:02}", 3: f"Q{month // 3 + 1}", 6: f"H{month // 6 + 1}", 12: ""}
    return f"{year}{endings[months]}"
