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


def bounded(name: str, doc: str, unit: str = "") -> tuple[Column[Any], ...]:
    """An estimate and its 95% bounds, such as scale_hours, scale_lower and scale_upper."""
    return (
        real(name + unit, doc),
        real(f"{name}_lower", "Its lower bound."),
        real(f"{name}_upper", "Its upper bound."),
    )


def result_table(view: str, doc: str, *columns: Column[Any], keep_old_runs: bool = True) -> Table:
    """The table behind the public view `view`, which shows the newest run's rows in order.

    Tables that grow with the number of units keep the newest run only.
    """
    return Table(
        f"run_{view}",
        metadata,
        Column("run_id", Integer, nullable=False, index=True),
        Column("position", BigInteger, nullable=False),
        *columns,
        info={"view": view, "doc": doc, "keep_old_runs": keep_old_runs},
    )
