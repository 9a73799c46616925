"""Calendar periods as tables name them: 2024Q1, Q1 2024, 2024-03, Mar 2024, 2024-W09 or 2024."""

import re
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import pairwise

from pipelines.errors import InputError
from pipelines.readers.dates import full_year, possible_orders, read_date

Span = tuple[date, date]

_MONTHS_IN = {"q": 3, "quarter": 3, "qtr": 3, "h": 6, "m": 1, "month": 1, "year": 12}


def read_periods(texts: Collection[str], header: str, date_order: str | None) -> dict[str, Span]:
    """The first and last day of each text that is a period. The header may give their length."""
    length = next(
        (word for word in ("quarter", "month", "week", "year") if word in header.casefold()), None
    )
    named = {text: span for text in texts if (span := named_period(text, length))}
    others = [text for text in texts if text not in named]
    readings = readings_of_dates(others, date_order)
    if any(each != readings[0] for each in readings):
        raise InputError(f"the period {min(others)} could be read in two ways; give --date-order")
    return named | _dated_periods(readings[0], length)


def readings_of_dates(texts: Collection[str], date_order: str | None) -> list[dict[str, date]]:
    """The texts that are dates, as each order of day and month that suits periods reads them."""
    orders: Sequence[str | None] = [date_order]
    if not date_order:
        orders = possible_orders(texts, "") or orders
    readings = [{t: day for t in texts if (day := read_date(t, order))} for order in orders]
    # 01/02/2024 and 01/03/2024 are the starts of months, and not two days in January.
    return [each for each in readings if all(d.day == 1 for d in each.values())] or readings


def named_period(text: str, length: str | None) -> Span | None:
    """The span of a text such as 2024Q1; None for a date. `length` is what 2024-03 counts."""
    tokens = re.findall(r"[a-z]+|\d+", text.casefold())
    words, numbers = [t for t in tokens if t.isalpha()], [t for t in tokens if t.isdigit()]
    years = [number for number in numbers if len(number) == 4]
    if not years and words and numbers and len(numbers[-1]) == 2:
        numbers[-1] = str(full_year(numbers[-1]))
        years = numbers[-1:]
    if len(numbers) == 1 and re.fullmatch(r"(19|20)\d{4}", numbers[0]):
        years, numbers = [numbers[0][:4]], [numbers[0][:4], numbers[0][4:]]
    if len(years) != 1 or len(numbers) > 2 or len(words) > 1 or not 1900 < int(years[0]) < 2100:
        return None
    year, parts = int(years[0]), [int(number) for number in numbers if number != years[0]]
    if not parts:
        if not words:
            return _months(year, 1, 12)
        first = read_date(f"1 {words[0]} {year}", None)
        return _months(year, first.month, 1) if first else None
    unit = words[0] if words else length or "month"
    if unit in ("w", "wk", "week"):
        return _week(year, parts[0])
    months = _MONTHS_IN.get(unit)
    if months is None or not 1 <= parts[0] <= 12 // months:
        return None
    return _months(year, (parts[0] - 1) * months + 1, months)


def _dated_periods(days: dict[str, date], length: str | None) -> dict[str, Span]:
    """A date stands for the period that starts on it, or for the months that end on it."""
    if not days:
        return {}
    shortest = min(((b - a).days for a, b in pairwise(sorted(set(days.values())))), default=0)
    months = _MONTHS_IN.get(length or "") or round(shortest / 30.4)
    # Thirteen periods of four weeks make a year, so two of them may start in one month.
    is_four_weekly = not length and shortest == 28 and _are_weeks_apart(set(days.values()))
    if length == "week" or is_four_weekly or (not months and shortest):
        step = timedelta((7 if length == "week" else shortest) - 1)
        return {text: (day, day + step) for text, day in days.items()}
    if not months:
        raise InputError(
            "one date cannot say how long the period is; write it as 2024Q1 or 2024-03"
        )
    spans = {}
    for text, day in days.items():
        is_end = (day + timedelta(1)).day == 1
        spans[text] = _months(day.year, day.month - (months - 1 if is_end else 0), months)
    return spans


def _are_weeks_apart(days: set[date]) -> bool:
    """1 February and 1 March are too, but they are a month apart as well."""
    is_monthly = len({day.day for day in days}) == 1
    return len({day.weekday() for day in days}) == 1 and not is_monthly


def _months(year: int, first_month: int, months: int) -> Span:
    """`first_month` may lie outside the year: 0 is the December before."""

    def start_of(month: int) -> date:
        years_on, place = divmod(month - 1, 12)
        return date(year + years_on, place + 1, 1)

    return start_of(first_month), start_of(first_month + months) - timedelta(1)


def _week(year: int, week: int) -> Span | None:
    try:
        return date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 7)
    except ValueError:
        return None
