"""Months as the store numbers them: 202403 is March 2024."""

import calendar
from datetime import date

import polars as pl


def month_number(day: date) -> int:
    """The month of a day."""
    return day.year * 100 + day.month


def date_in(month: int, day: int) -> date:
    """A day of a month."""
    return date(*divmod(month, 100), day)


def month_end(month: int) -> date:
    """The last day of a month."""
    return date_in(month, calendar.monthrange(*divmod(month, 100))[1])


def month_label(month: int) -> str:
    """How a month is named as the source of a finding."""
    return f"month {date_in(month, 1):%Y-%m}"


def month_of(dates: pl.Expr) -> pl.Expr:
    """The month of each date."""
    return dates.dt.year().cast(pl.Int64) * 100 + dates.dt.month()


def month_start(months: pl.Expr) -> pl.Expr:
    """The first day of each month."""
    return pl.date(months // 100, months % 100, 1)
