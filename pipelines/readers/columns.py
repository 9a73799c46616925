"""The columns that a reader wants, and how they are found in a header."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from pipelines.errors import InputError
from pipelines.readers.limits import MAX_COLUMNS

# A label is text with few distinct values; a fraction is a number that may be typed as "0.7%".
Kind = Literal["text", "label", "number", "fraction", "flag", "date"]


class HeaderError(InputError):
    """No line of the file is the header that was expected."""


@dataclass(frozen=True)
class Column:
    """A wanted column, found under the first of `headers` that the file has.

    Attributes:
        required: Whether the file must have it.
        blank: What an empty or unreadable cell does to its row. "refuse" sets the row aside,
            "allow" does so only for an unreadable cell, and "ignore" keeps the row.
        mostly_failures: Whether flags that are all "F" mean "failed" rather than "false".
        has_clock: Whether a date's time of day is wanted too. It comes as the column NAME_hour:
            the hours from that date's midnight, in UTC if a zone is given; null for no time.
    """

    name: str
    kind: Kind
    headers: tuple[str, ...] = ()
    required: bool = True
    blank: Literal["refuse", "allow", "ignore"] = "refuse"
    mostly_failures: bool = False
    has_clock: bool = False

    def named(self, header: str | None) -> "Column":
        """The column under the header that the user chose, if they chose one."""
        return replace(self, headers=(header,), required=True) if header else self


@dataclass(frozen=True)
class Layout:
    """A kind of table. `advice` says how to name its columns when they are not found.

    `others_as` makes a column of each header that is left over, where those are wanted too.
    """

    name: str
    columns: tuple[Column, ...]
    advice: str = ""
    others_as: Callable[[str], Column] | None = None


# Whatever column comes first, which is where a spreadsheet labels its row of totals.
FIRST_COLUMN = Column("first_column", "text", required=False, blank="ignore")


@dataclass(frozen=True)
class Header:
    """A header line that fits a layout, and the position of each column found in it."""

    layout: Layout
    cells: tuple[str, ...]
    positions: dict[Column, int]


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(
        r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold().replace("%", "percent")
    )


def find_header(
    candidates: Iterable[Sequence[str]], layouts: Sequence[Layout]
) -> tuple[int, Header]:
    """The number and meaning of the first candidate line that has all of a layout's columns."""
    nearest: tuple[int, str] = (0, "")
    first: Sequence[str] = ()
    for number, cells in enumerate(candidates):
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"{len(cells):,} columns, past the limit of {MAX_COLUMNS:,}")
        first = first if any(first) else cells
        keys = [header_key(cell) for cell in cells]
        for layout in layouts:
            positions = _positions(keys, layout)
            missing = [c for c in layout.columns if c.required and c not in positions]
            if not missing:
                for place in positions.values():
                    if keys.count(keys[place]) > 1:
                        raise InputError(f"the header has the column {cells[place].strip()} twice")
                positions |= _other_positions(cells, keys, positions, layout)
                if FIRST_COLUMN in layout.columns:
                    positions[FIRST_COLUMN] = 0
                return number, Header(layout, tuple(cells), positions)
            if len(positions) > nearest[0]:
                nearest = len(positions), _describe_missing(layout, missing, cells)
    if not any(first):
        raise HeaderError("the file is empty")
    required = [column for column in layouts[0].columns if column.required]
    raise HeaderError(nearest[1] or _describe_missing(layouts[0], required, first))


def _positions(keys: list[str], layout: Layout) -> dict[Column, int]:
    found = {}
    for column in layout.columns:
        for header in column.headers or (column.name,):
            if (key := header_key(header)) in keys:
                found[column] = keys.index(key)
                break
    return found


def _other_positions(
    cells: Sequence[str], keys: list[str], taken: dict[Column, int], layout: Layout
) -> dict[Column, int]:
    if layout.others_as is None:
        return {}
    firsts = (keys.index(key) for key in dict.fromkeys(keys) if key)
    return {
        layout.others_as(cells[place]): place for place in firsts if place not in taken.values()
    }


def _describe_missing(layout: Layout, missing: list[Column], cells: Sequence[str]) -> str:
    wanted = ", ".join((column.headers or (column.name,))[0] for column in missing)
    seen = ", ".join(cell.strip()[:30] for cell in cells[:8]) + (", ..." if len(cells) > 8 else "")
    return f"the header ({seen}) has no column {wanted}" + (layout.advice and f"; {layout.advice}")
