"""Fit a table or a record to a terminal: what matters most, and a word on what was left out."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pipelines.cli.grid import GAP, GridColumn, grid_lines, padded, widest, wrapped
from pipelines.results.rows import Row
from pipelines.text.cells import estimate_cells, one_line, worded_cell
from pipelines.text.estimates import bounds_level, bounds_of, extrapolation_flag, legend
from pipelines.text.wording import counted, listed

# A column of text may be wrapped down to this share of the terminal, but to no fewer cells.
_TEXT_SHARE, _LEAST_TEXT_WIDTH = 0.33, 16
# Text that is wider than this is a sentence, and goes to the right of the figures.
_PROSE_WIDTH = 40
_MOST_LINES_IN_CELL = 12
_MOST_NAMES = 8


@dataclass(frozen=True, kw_only=True)
class Focus:
    """What matters most in a table. It has no say in pipes, CSV or JSON.

    Attributes:
        columns: The most important first. The others follow in their own order.
        are_asked_for: Whether the user chose the columns, which then show even if they are empty.
        rank: Sorts the most important rows first. `order` says in words which those are.
        nulls: What a null stands for, by column.
        advice: How to get what was left out.
    """

    columns: Sequence[str] = ()
    are_asked_for: bool = False
    rank: Callable[[Row], Any] | None = None
    order: str = ""
    most_rows: int | None = None
    nulls: Mapping[str, str] = field(default_factory=dict)
    advice: str = "A pipe or --format csv has everything."


@dataclass(frozen=True, kw_only=True)
class _Column:
    """A column's texts. An estimate holds its bounds, so that it is never shown without them."""

    name: str
    texts: list[str]
    is_number: bool
    has_bounds: bool

    @cached_property
    def text_width(self) -> int:
        return widest(self.texts)

    @property
    def full_width(self) -> int:
        return max(self.text_width, widest([self.name]))

    def least_width(self, terminal_width: int) -> int:
        """Text may be wrapped, and a header split in two. A number is never cut."""
        width = self.text_width
        if not self.is_number:
            width = min(width, max(_LEAST_TEXT_WIDTH, int(_TEXT_SHARE * terminal_width)))
        return max(width, widest(self._split_header()))

    def laid_out(self, width: int) -> GridColumn:
        return GridColumn(
            header=[self.name] if widest([self.name]) <= width else self._split_header(),
            cells=[wrapped(text, width) for text in self.texts],
            is_right_aligned=self.is_number and not self.has_bounds,
        )

    def _split_header(self) -> list[str]:
        cuts = [match.end() for match in re.finditer("_", self.name)]
        splits = [[self.name[:cut], self.name[cut:]] for cut in cuts]
        return min(splits, key=widest, default=[self.name])


def table_lines(rows: Sequence[Row], names: Sequence[str], focus: Focus, width: int) -> list[str]:
    """Give the table and its footnotes, in lines of at most `width` cells."""
    shown = (sorted(rows, key=focus.rank) if focus.rank else list(rows))[: focus.most_rows]
    if not shown:
        return ["No rows."]
    ranked = [name for name in dict.fromkeys([*focus.columns, *names]) if name in names]
    columns = [_column(name, shown, names, focus) for name in _unfolded(ranked, focus)]
    empty = [] if focus.are_asked_for else [c for c in columns[1:] if set(c.texts) == {"-"}]
    columns = [column for column in columns if column not in empty]

    alike: list[_Column] = []
    if sum(column.least_width(width) + GAP for column in columns) - GAP > width:
        if len(rows) == 1:
            unnamed = {name: text for name, text in focus.nulls.items() if shown[0][name] is None}
            return record_lines(shown[0] | unnamed, width, names)
        if not focus.are_asked_for:
            alike = [column for column in columns[1:] if _is_alike(column)]
            columns = [column for column in columns if column not in alike]
    widths = _widths(columns, focus, width)
    kept = [column for column in columns if column.name in widths]
    if not focus.are_asked_for:
        kept[1:] = sorted(kept[1:], key=lambda c: not c.is_number and c.text_width > _PROSE_WIDTH)
    grid = [column.laid_out(widths[column.name]) for column in kept]

    is_any_cut = _cut_long_cells(grid)

    remarks = [focus.order if len(rows) > 1 else "", _about_brackets(kept, shown[0])]
    if alike:
        remarks.append(f"In each row above: {', '.join(f'{c.name} {c.texts[0]}' for c in alike)}.")
    if empty:
        remarks.append(f"Empty: {_names(empty)}.")
    dropped = [column for column in columns if column not in kept]
    notes = [
        *legend(widths, shown),
        " ".join(filter(None, remarks)),
        _left_out(len(rows) - len(shown), dropped, is_any_cut, focus.advice),
    ]
    return [*grid_lines(grid), *_footnotes(notes, width)]


def record_lines(record: Row, width: int, names: Sequence[str] | None = None) -> list[str]:
    """Give a line for each value that is not null, with its bounds, and explain any signs."""
    shown = _unfolded(list(names or record), Focus())
    texts = {name: estimate_cells(name, record, is_brief=False) for name in shown}
    texts = {name: parts for name, parts in texts.items() if parts != ("-", "")}
    labels = [one_line(name) for name in texts]
    label_width = min(widest(labels), width * 3 // 5)
    values = [" ".join(filter(None, parts)) for parts in texts.values()]
    grid = [
        GridColumn(header=[], cells=[wrapped(label, label_width) for label in labels]),
        GridColumn(header=[], cells=[wrapped(v, width - label_width - GAP) for v in values]),
    ]
    notes = [*legend(texts, [record]), _left_out(0, [], _cut_long_cells(grid), Focus.advice)]
    return [*grid_lines(grid, has_header=False), *_footnotes(notes, width)]


def _unfolded(names: Sequence[str], focus: Focus) -> list[str]:
    """Drop the columns that are shown as part of another: its bounds, and its flag."""
    present = dict.fromkeys(names)
    folded = {key for name in names for key in bounds_of(name, present) or ()}
    if not focus.are_asked_for:
        folded |= {extrapolation_flag(name) for name in names}
    return [name for name in names if name not in folded]


def _column(name: str, rows: Sequence[Row], names: Sequence[str], focus: Focus) -> _Column:
    values = [row.get(name) for row in rows]
    blank = dict.fromkeys(names)
    has_bounds = bounds_of(name, blank) is not None
    if not (has_bounds or any(map(is_number, values))):
        null = focus.nulls.get(name, "-")
        texts = [null if value is None else worded_cell(name, value) for value in values]
        return _Column(name=name, texts=texts, is_number=False, has_bounds=False)
    figures, tails = zip(*(estimate_cells(name, blank | row) for row in rows), strict=True)
    if not has_bounds:
        # The user left the bounds out, but not the signs.
        tails = tuple(tail.rpartition(")")[2].strip() for tail in tails)
    texts = list(figures)
    if any(tails):
        left, right = widest(figures), widest(tails)
        texts = [
            f"{padded(figure, left, is_right_aligned=True)} {padded(tail, right)}"
            for figure, tail in zip(figures, tails, strict=True)
        ]
    return _Column(name=name, texts=texts, is_number=True, has_bounds=has_bounds and any(tails))


def is_number(value: Any) -> bool:
    """Whether a value is set to the right of its column."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_alike(column: _Column) -> bool:
    """Whether one short value fills the column, which a footnote can then give."""
    is_short = column.text_width <= _PROSE_WIDTH and not column.has_bounds
    return is_short and len(column.texts) > 1 and len(set(column.texts)) == 1


def _widths(columns: Sequence[_Column], focus: Focus, width: int) -> dict[str, int]:
    """Choose the columns that fit, in order of importance, and share out the room that is left."""
    widths: dict[str, int] = {}
    room = width + GAP
    leading = [c for c in columns if c.name in focus.columns or not focus.columns] or columns[:1]
    for column in leading:
        if (least := column.least_width(width)) + GAP <= room or not widths:
            widths[column.name] = min(least, width)
            room -= widths[column.name] + GAP

    def widen(column: _Column, wanted: int) -> int:
        extra = max(0, min(wanted - widths[column.name], room))
        widths[column.name] += extra
        return room - extra

    # Leading text is unwrapped before any lesser column gets room.
    for column in sorted(leading, key=lambda each: each.text_width):
        room = widen(column, column.text_width) if column.name in widths else room
    for column in columns:
        needed = max(column.least_width(width), column.text_width)
        if column not in leading and needed + GAP <= room:
            widths[column.name] = needed
            room -= needed + GAP
    for column in columns:
        if column.name in widths and column.full_width - widths[column.name] <= room:
            room = widen(column, column.full_width)
    return widths


def _cut_long_cells(grid: Sequence[GridColumn]) -> bool:
    """Keep one cell, such as a model's 200 draws, from filling the screen. Say if any was cut."""
    long = [cell for column in grid for cell in column.cells if len(cell) > _MOST_LINES_IN_CELL]
    for cell in long:
        cell[2:] = ["…"]
    return bool(long)


def _about_brackets(columns: Sequence[_Column], row: Row) -> str:
    bounded = {column.name for column in columns if column.has_bounds}
    kinds = [bounds_level(row)] if bounded - {"expected"} else []
    if "expected" in bounded:
        kinds.append("the 90% interval of the count expected")
    return f"In brackets: {'; '.join(kinds)}." if kinds else ""


def _left_out(rows: int, columns: Sequence[_Column], is_any_cut: bool, advice: str) -> str:
    parts = [counted(rows, "row")] if rows else []
    if columns:
        parts.append(f"{'the column' if len(columns) == 1 else 'the columns'} {_names(columns)}")
    if is_any_cut:
        parts.append("the ends of long texts")
    return f"Left out: {'; '.join(parts)}. {advice}" if parts else ""


def _names(columns: Sequence[_Column]) -> str:
    return listed([column.name for column in columns], _MOST_NAMES)


def _footnotes(notes: Sequence[str], width: int) -> Iterator[str]:
    if any(notes):
        yield ""
    for text in filter(None, notes):
        yield from wrapped(text, width)
