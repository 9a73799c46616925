"""The vocabulary in which tables are declared. A column's description is its documentation."""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Date, Double, Integer, MetaData, Table, Text

metadata = MetaData()


def text(name: str, doc: str) -> Column[Any]:
    """A column of text."""
    return Column(name, Text, doc=doc)


def real(name: str, doc: str) -> Column[Any]:
    """A column of numbers. NaN and infinity are stored as null."""
    return Column(name, Double, doc=doc)


def count(name: str, doc: str) -> Column[Any]:
    """A column of whole numbers."""
    return Column(name, BigInteger, doc=doc)


def flag(name: str, doc: str) -> Column[Any]:
    """A column of true or false."""
    return Column(name, Boolean, doc=doc)


def day(name: str, doc: str) -> Column[Any]:
    """A column of dates."""
    return Column(name, Date, doc=doc)


def result_table(view: str, doc: str, *columns: Column[Any]) -> Table:
    """The table behind the public view `view`, which shows the rows of the newest run."""
    return Table(
        f"run_{view}",
        metadata,
        Column("run_id", Integer, nullable=False, index=True),
        *columns,
        info={"view": view, "doc": doc},
    )
