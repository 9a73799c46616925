"""Lay text out in columns. Widths are in the cells of a terminal, where 盘 takes two."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

GAP = 2


@dataclass(frozen=True, kw_only=True)
class GridColumn:
    """The lines of a column's header, and those of each of its cells."""

    header: list[str]
    cells: list[list[str]]
    is_right_aligned: bool = False


def widest(texts: Sequence[str]) -> int:
    """The width of the widest text."""
    return max(map(cell_len, texts), default=0)


def padded(text: str, width: int, *, is_right_aligned: bool = False) -> str:
    """Fill the width with spaces."""
    padding = " " * (width - cell_len(text))
    return padding + text if is_right_aligned else text + padding


def wrapped(text: str, width: int) -> list[str]:
    """Break at spaces, and within a word only if it is too long for a line."""
    if cell_len(text) <= width:
        return [text]
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and cell_len(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines += chop_cells(word, width)
    return lines or [""]


def grid_lines(columns: Sequence[GridColumn], *, has_header: bool = True) -> Iterator[str]:
    """Give the header, a rule and the rows. Each column is as wide as its widest line."""
    widths = [
        widest([*column.header, *(line for cell in column.cells for line in cell)])
        for column in columns
    ]
    rows = list(zip(*(column.cells for column in columns), strict=True))
    if has_header:
        height = max((len(column.header) for column in columns), default=0)
        headers = tuple([""] * (height - len(each.header)) + each.header for each in columns)
        rows = [headers, tuple(["─" * width] for width in widths), *rows]
    for cells in rows:
        for texts in zip_longest(*cells, fillvalue=""):
            yield (
                (" " * GAP)
                .join(
                    padded(text, width, is_right_aligned=column.is_right_aligned)
                    for text, width, column in zip(texts, widths, columns, strict=True)
                )
                .rstrip()
            )
