"""Find the rows of totals and of units among the cells of a table."""

import polars as pl

from pipelines.readers.columns import Header
from reliability_core.vocabulary.summary_rows import LOOSE_TOTALS, TOTALS, are_units


def units_row(cells: pl.DataFrame, header: Header) -> dict[str, str]:
    """The unit under each header of a number or a date, if the first row is one of units."""
    measured = [c.name for c in header.positions if c.kind in ("number", "fraction", "date")]
    first = {
        n: cells[n].head(1).cast(pl.String)[0] for n in measured if not cells[n].dtype.is_nested()
    }
    texts = {name: str(cell) for name, cell in first.items() if cell is not None}
    return texts if are_units(texts.values()) else {}


def totals_rows(cells: pl.DataFrame, header: Header, bad: pl.Series | None) -> pl.Series | None:
    """Which rows hold totals; None if none does. `bad` marks the rows that cannot be read.

    Other rows are searched only in the columns that ask for it, so a clean log costs nothing.
    """
    tests = []
    for column in header.positions:
        if cells[column.name].dtype not in (pl.String, pl.Categorical):
            continue
        if column.may_say_total:
            says_so = _says(cells[column.name], TOTALS)
            # A table that has nothing but totals has them as its data.
            if not says_so.all():
                tests.append(says_so)
        if bad is not None and column.kind != "flag":
            tests.append(bad & _says(cells[column.name], LOOSE_TOTALS))
    if bad is not None and bad[-1] and _is_footer(cells, header):
        tests.append(pl.int_range(cells.height, eager=True) == cells.height - 1)
    if not tests:
        return None
    found = pl.select(pl.any_horizontal(test.alias(str(n)) for n, test in enumerate(tests)))
    return found.to_series() if found.to_series().any() else None


def _says(cells: pl.Series, pattern: str) -> pl.Series:
    return cells.cast(pl.String).str.contains(pattern).fill_null(False)


def _is_footer(cells: pl.DataFrame, header: Header) -> bool:
    """A log's last row with no unit and no date has its label in a column that is not read."""
    naming = [c.name for c in header.positions if c.required and c.kind != "number"]
    has_date = any(column.kind == "date" for column in header.positions)
    return (
        has_date
        and cells.height > 1
        and all(cells[name].tail(1).cast(pl.String)[0] in (None, "") for name in naming)
    )
