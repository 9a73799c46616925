"""Results to standard output, and everything else to standard error.

A terminal gets what fits its width. A pipe gets every column and row, under their own names.
"""

import io
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pipelines.cli.grid import GridColumn, grid_lines, wrapped
from pipelines.cli.options import Format
from pipelines.cli.screen import Focus, is_number, record_lines, table_lines
from pipelines.errors import InputError
from pipelines.results.rows import Row
from pipelines.text.cells import one_line, plain_cell, printable
from pipelines.text.estimates import named_bounds
from pipelines.text.export import column_names, plain, write_csv, write_json

_LEAST_WIDTH, _USUAL_WIDTH = 30, 80
# Longer lines of prose are hard to follow, however wide the terminal is.
_MOST_PROSE_WIDTH = 100


def terminal_width() -> int | None:
    """The width of the terminal, or COLUMNS if set; None if standard output is a pipe or a file."""
    if not sys.stdout.isatty():
        return None
    given = os.environ.get("COLUMNS", "")
    width = int(given) if given.isdecimal() else os.get_terminal_size(sys.stdout.fileno()).columns
    return max(width or _USUAL_WIDTH, _LEAST_WIDTH)


def say(text: str) -> None:
    """Print text as it is, so that a path or a setting can be copied."""
    print(printable(text))


def tell(*paragraphs: str) -> None:
    """Print prose, wrapped on a terminal. An empty paragraph is an empty line."""
    width = terminal_width()
    for text in map(one_line, paragraphs):
        _print_lines(wrapped(text, min(width, _MOST_PROSE_WIDTH)) if width else [text])


def note(text: str) -> None:
    """Print a remark that is not part of the result, on one line."""
    print(one_line(text), file=sys.stderr)


@contextmanager
def plain_errors(prefix: str = "") -> Iterator[None]:
    """Let the mathematics' complaints about its arguments reach the user as bad input."""
    try:
        yield
    except ValueError as error:
        raise InputError(prefix + str(error).removeprefix("row 1: ")) from None


def print_rows(
    rows: Sequence[Row],
    form: Format,
    columns: Sequence[str] | None = None,
    focus: Focus | None = None,
) -> None:
    """Print a table. `focus` says what to keep of it on a terminal."""
    names, width = list(columns or column_names(rows)), terminal_width()
    if form is Format.TABLE and width:
        _print_lines(table_lines(rows, names, focus or Focus(), width))
    elif form is Format.TABLE:
        _print_lines(grid_lines([_plain_column(name, rows) for name in names]))
    else:
        write = write_json if form is Format.JSON else write_csv
        if width:
            write(written := io.StringIO(), rows, names)
            print(printable(written.getvalue()), end="")
        else:
            write(sys.stdout, rows, names)


def print_summary(rows: Sequence[Row], columns: Sequence[str], focus: Focus) -> None:
    """Print a table that is for people even in a pipe, where the full results must follow it."""
    _print_lines(table_lines(rows, columns, focus, terminal_width() or sys.maxsize))


def print_record(record: Row, form: Format) -> None:
    """Print one result: a JSON object, a CSV row, or a line for each value with its bounds."""
    width = terminal_width()
    if form is Format.JSON:
        text = json.dumps(plain(record), indent=2, ensure_ascii=False)
        print(printable(text) if width else text)
        return
    flat = dict(_flatten(record))
    if form is Format.CSV:
        print_rows([flat], form)
    else:
        _print_lines(record_lines(flat, width) if width else _plain_record(flat))


def _print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(line)


def _flatten(record: Row, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _plain_column(name: str, rows: Sequence[Row]) -> GridColumn:
    return GridColumn(
        header=[one_line(name)],
        cells=[[plain_cell(name, row.get(name))] for row in rows],
        is_right_aligned=any(is_number(row.get(name)) for row in rows),
    )


def _plain_record(flat: Row) -> Iterator[str]:
    given = {name: value for name, value in flat.items() if value is not None}
    bounds = {name: keys for name in given if (keys := named_bounds(name, given))}
    folded = {key for keys in bounds.values() for key in keys}
    texts = {name: plain_cell(name, given[name]) for name in given if name not in folded}
    for name, (lower, upper) in bounds.items():
        texts[name] += f" ({plain_cell(name, given[lower])} to {plain_cell(name, given[upper])})"
    names = GridColumn(header=[], cells=[[one_line(name)] for name in texts])
    values = GridColumn(header=[], cells=[[text] for text in texts.values()])
    return grid_lines([names, values], has_header=False)
