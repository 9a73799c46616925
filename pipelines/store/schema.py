"""The vocabulary in which tables are declared. A column's description is its documentation."""

from datetime import date
from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Date, Double, MetaData, Text

from pipelines.results.rows import ColumnGroup, columns_of

metadata = MetaData()


def text(name: str, doc: str) -> Column[Any]:
    """Declare a column of text."""
    return Column(name, Text, doc=doc)


def real(name: str, doc: str) -> Column[Any]:
    """Declare a column of numbers. NaN and infinity are stored as null."""
    return Column(name, Double, doc=doc)


def count(name: str, doc: str) -> Column[Any]:
    """Declare a column of whole numbers."""
    return Column(name, BigInteger, doc=doc)


def flag(name: str, doc: str) -> Column[Any]:
    """Declare a column of true or false."""
    return Column(name, Boolean, doc=doc)


def day(name: str, doc: str) -> Column[Any]:
    """Declare a column of dates."""
    return Column(name, Date, doc=doc)


_BY_PYTHON_TYPE = {str: text, float: real, int: count, bool: flag, date: day}


def declared_columns(declared: type[ColumnGroup]) -> tuple[Column[Any], ...]:
    """Make the SQL columns of a result in pipelines/results."""
    return tuple(
        _BY_PYTHON_TYPE[each.python_type](each.name, each.doc) for each in columns_of(declared)
    )
