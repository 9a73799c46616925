"""The months that the names in afr_by_period stand for."""

from datetime import date

_MONTHS_IN = {"Q": 3, "H": 6}


def month_count(day: date) -> int:
    """Number a day's month, counting from January of year 0."""
    return 12 * day.year + day.month - 1


def first_day_of(month: int) -> date:
    """The first day of a month that is so numbered."""
    return date(month // 12, month % 12 + 1, 1)


def period_months(period: str) -> tuple[int, int]:
    """The first and last month of 2013Q4, 2013H2, 2013 or "2013-07 to 2014-06", so numbered."""
    if " to " in period:
        first, last = (date.fromisoformat(f"{each}-01") for each in period.split(" to "))
        return month_count(first), month_count(last)
    length = _MONTHS_IN.get(period[4:5], 12)
    start = 12 * int(period[:4]) + length * (int(period[5:] or 1) - 1)
    return start, start + length - 1
