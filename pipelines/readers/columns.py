"""The columns that a reader wants, and how they are found in a header."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pipelines.errors import InputError
from pipelines.readers.limits import MAX_COLUMNS
from reliability_core.vocabulary.headers import find_column, stem_key
from reliability_core.vocabulary.headers import header_key as header_key

# A label is text with few distinct values; a fraction is a number that may be typed as "0.7%".
Kind = Literal["text", "label", "number", "fraction", "flag", "date"]


class HeaderError(InputError):
    """No line of the file is the header that was expected. `likeliest` looks most like one."""

    def __init__(self, message: str, likeliest: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.likeliest = tuple(likeliest)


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
        unit: The unit in which a number is wanted: "hours", "days" or "°C". A header may give
            another, and the values are converted.
        has_open_end: Whether the end may not have come. A date such as 31.12.9999 and a number such
            as * or inf are then empty, and "500+" is 500 with the column NAME_open true.
        may_be_year: Whether a date may be a year alone. It is read as 1 July, with the column
            NAME_is_year true. Such a date is not in the future.
        has_meanings: Whether a flag's meanings are wanted too, as the column NAME_meaning.
        may_say_total: Whether "Total" here marks a row of totals, even in a row that can be read.
        is_money: Whether a number may have a currency beside it, which is dropped.
        is_size: Whether a number is of bytes. Its header or its cell may give it in TB and such.
        is_named: Whether the user chose the header.
    """

    name: str
    kind: Kind
    headers: tuple[str, ...] = ()
    required: bool = True
    blank: Literal["refuse", "allow", "ignore"] = "refuse"
    mostly_failures: bool = False
    has_clock: bool = False
    unit: str | None = None
    has_open_end: bool = False
    may_be_year: bool = False
    has_meanings: bool = False
    may_say_total: bool = False
    is_money: bool = False
    is_size: bool = False
    is_named: bool = False

    def named(self, header: str | None) -> "Column":
        """The column under the header that the user chose, if they chose one."""
        return replace(self, headers=(header,), required=True, is_named=True) if header else self


@dataclass(frozen=True)
class Layout:
    """A kind of table. `advice` says how to name its columns when they are not found.

    `others_as` makes a column of each header that is left over, where those are wanted too.
    `accepts` may turn down a header that has the required columns. In `advice`, {roles} stands for
    the missing roles, each as --column ROLE=HEADER. `is_suggested` says whether an error may offer
    this layout as the nearest.
    """

    name: str
    columns: tuple[Column, ...]
    advice: str = ""
    others_as: Callable[[str], Column] | None = None
    accepts: Callable[["Header"], bool] | None = None
    is_suggested: bool = True


# Whatever column comes first, which is where a spreadsheet labels its row of totals.
FIRST_COLUMN = Column("first_column", "text", required=False, blank="ignore", may_say_total=True)


@dataclass(frozen=True)
class Header:
    """A header line that fits a layout, and the position of each column found in it."""

    layout: Layout
    cells: tuple[str, ...]
    positions: dict[Column, int]

    @property
    def titles(self) -> dict[str, str]:
        """The header of each column found, by the column's name."""
        return {column.name: self.cells[place].strip() for column, place in self.positions.items()}

    @property
    def unused(self) -> list[str]:
        """The headers that no declared column has."""
        declared = set(self.layout.columns) - {FIRST_COLUMN}
        used = {place for column, place in self.positions.items() if column in declared}
        return [c.strip() for place, c in enumerate(self.cells) if place not in used and c.strip()]


def find_header(
    candidates: Iterable[Sequence[str]], layouts: Sequence[Layout]
) -> tuple[int, Header]:
    """The number and meaning of the first candidate line that has all of a layout's columns."""
    # Lines are ranked by their share of the required columns, and then by how many they have in
    # all. One optional column is too little, as a row of data may hold such a word.
    nearest: tuple[tuple[float, int], str] = ((0, 1), "")
    first: Sequence[str] = ()
    # A header has more words than a title above it, and no fewer than a row of data below it.
    wordiest: Sequence[str] = ()
    for number, cells in enumerate(candidates):
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"{len(cells):,} columns, past the limit of {MAX_COLUMNS:,}")
        first = first if any(first) else cells
        # Split by the wrong delimiter, "Time;Failed" would pass for the header "Time failed".
        if len(cells) == 1 and any(mark in cells[0] for mark in ",;\t|"):
            continue
        wordiest = max(wordiest, cells, key=_count_words)
        is_data = cells is not wordiest and any(cell.strip()[:1].isdigit() for cell in cells)
        keys = [header_key(cell) for cell in cells]
        for layout in layouts:
            positions = _positions(cells, keys, layout)
            required = [column for column in layout.columns if column.required]
            missing = [column for column in required if column not in positions]
            if missing:
                nearness = 1 - len(missing) / len(required), len(positions)
                if layout.is_suggested and not is_data and nearness > nearest[0]:
                    nearest = nearness, _describe_missing(layout, missing, cells)
            elif layout.accepts is None or layout.accepts(Header(layout, tuple(cells), positions)):
                _refuse_repeats(cells, keys, positions.values())
                positions |= _other_positions(cells, keys, positions, layout)
                if FIRST_COLUMN in layout.columns:
                    positions[FIRST_COLUMN] = 0
                return number, Header(layout, tuple(cells), positions)
    if not any(first):
        raise HeaderError("the file is empty")
    usual = next(layout for layout in layouts if layout.is_suggested)
    required = [column for column in usual.columns if column.required]
    likeliest = wordiest or first
    raise HeaderError(nearest[1] or _describe_missing(usual, required, likeliest), likeliest)


def _count_words(cells: Sequence[str]) -> int:
    """The cells that begin with a letter."""
    return sum(cell.strip()[:1].isalpha() for cell in cells)


def _refuse_repeats(cells: Sequence[str], keys: list[str], places: Iterable[int]) -> None:
    for place in places:
        if keys.count(keys[place]) > 1:
            raise InputError(f"the header has the column {cells[place].strip()} twice")


def _positions(cells: Sequence[str], keys: list[str], layout: Layout) -> dict[Column, int]:
    places = {key: place for place, key in reversed(list(enumerate(keys)))}
    stems: dict[str | None, list[str]] = {}
    found = {}
    for column in layout.columns:
        headers = column.headers or (column.name,)
        place = next((places[key] for key in map(header_key, headers) if key in places), None)
        # A note in brackets is harmless beside a name or a date, but may change a number.
        if place is None and (column.unit or column.kind not in ("number", "fraction")):
            if column.unit not in stems:
                stems[column.unit] = [stem_key(cell, column.unit) for cell in cells]
            place = find_column((), headers, stems[column.unit])
        if place is not None:
            found[column] = place
    # A column to which the user gave another role is no flag, whatever it is called.
    named = {place for column, place in found.items() if column.is_named}
    return {
        column: place
        for column, place in found.items()
        if column.required or column.kind != "flag" or place not in named
    }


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
    roles = " ".join(f"--column {column.name}=HEADER" for column in missing)
    advice = layout.advice.replace("{roles}", roles)
    problem = f"the header ({seen}) has no column {wanted}"
    return f"{problem}; {advice}" if advice else problem
