"""Results to standard output, and everything else to standard error."""

import re
import sys
from collections.abc import Sequence
from typing import Any

from pipelines.cli.options import Format
from pipelines.export import Row, column_names, plain, to_csv, to_json

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_RATE = re.compile(r"(^|_)afr(_lower|_upper)?$")


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that data cannot drive the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def say(text: str) -> None:
    """Print a sentence of the result."""
    print(printable(text))


def note(text: str) -> None:
    """Print a remark that is not part of the result."""
    print(printable(text), file=sys.stderr)


def print_rows(rows: Sequence[Row], form: Format, columns: Sequence[str] | None = None) -> None:
    """Print a table. On screen, `afr` columns are percentages and no number is ever cut short."""
    if form is Format.JSON:
        sys.stdout.write(to_json(list(rows)))
    elif form is Format.CSV:
        sys.stdout.write(to_csv(rows, columns))
    else:
        names = list(columns or column_names(rows))
        numeric = [any(_is_number(row.get(name)) for row in rows) for name in names]
        _print_grid(names, [[cell(n, row.get(n)) for n in names] for row in rows], numeric)


def print_record(record: Row, form: Format) -> None:
    """Print one result: a JSON object, a CSV row, or a line for each field."""
    if form is Format.JSON:
        sys.stdout.write(to_json(record))
    elif form is Format.CSV:
        sys.stdout.write(to_csv([record]))
    else:
        width = max(map(len, record), default=0)
        for name, value in record.items():
            say(f"{name:<{width}}  {cell(name, value)}")


def cell(name: str, value: Any) -> str:
    """One value as a person reads it."""
    value = plain(value)
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.2%}" if _RATE.search(name) else _number(value)
    return printable(str(value)).replace("\n", " ")


def _number(value: float) -> str:
    if 0.999 < value < 1:
        # An availability's information is in the digits after its nines.
        nines = len(re.findall(r"^0\.(9*)", f"{value:.16f}")[0]) if value < 1 - 1e-16 else 16
        return f"{value:.{min(nines + 3, 16)}f}"
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _print_grid(names: list[str], cells: list[list[str]], numeric: list[bool]) -> None:
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(names, *cells, strict=True)]
    for line in (names, ["─" * width for width in widths], *cells):
        padded = []
        for text, width, right in zip(line, widths, numeric, strict=True):
            padding = " " * (width - cell_len(text))
            padded.append(padding + text if right else text + padding)
        say("  ".join(padded).rstrip())
