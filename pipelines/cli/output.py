"""Results to standard output, and everything else to standard error."""

import json
import math
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pipelines.cli.options import Format
from pipelines.errors import InputError
from pipelines.results.rows import Row
from pipelines.text.export import column_names, plain, write_csv, write_json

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


@contextmanager
def plain_errors(prefix: str = "") -> Iterator[None]:
    """Let the mathematics' complaints about its arguments reach the user as bad input."""
    try:
        yield
    except ValueError as error:
        raise InputError(prefix + str(error).removeprefix("row 1: ")) from None


def print_rows(rows: Sequence[Row], form: Format, columns: Sequence[str] | None = None) -> None:
    """Print a table. On screen, AFRs are percentages and no number is ever cut short."""
    names = list(columns or column_names(rows))
    if form is Format.JSON:
        write_json(sys.stdout, rows, names)
    elif form is Format.CSV:
        write_csv(sys.stdout, rows, names)
    else:
        numeric = [any(_is_number(row.get(name)) for row in rows) for name in names]
        _print_grid(names, [[cell(n, row.get(n)) for n in names] for row in rows], numeric)


def print_record(record: Row, form: Format) -> None:
    """Print one result: a JSON object, a CSV row, or a line for each value with its bounds."""
    if form is Format.JSON:
        print(json.dumps(plain(record), indent=2, ensure_ascii=False))
        return
    flat = dict(_flatten(record))
    if form is Format.CSV:
        print_rows([flat], form)
        return
    lines = {}
    for name in [name for name, value in flat.items() if value is not None]:
        if name not in flat:
            continue
        lines[name] = cell(name, flat[name])
        stem, dot, rest = name.rpartition(".")
        for pattern in (f"{name.removesuffix('_hours')}_%s", f"{stem}_%s{dot}{rest}"):
            keys = [pattern.replace("%s", side) for side in ("lower", "upper")]
            if all(flat.get(key) is not None for key in keys):
                lines[name] += " ({} to {})".format(*(cell(name, flat.pop(key)) for key in keys))
    width = max(map(len, lines), default=0)
    for name, text in lines.items():
        say(f"{name:<{width}}  {text}")


def _flatten(record: Row, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def cell(name: str, value: Any) -> str:
    """One value as a person reads it."""
    if value == math.inf:
        return "∞"
    value = plain(value)
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float) and name == "confidence":
        return f"{value:.10g}"
    if isinstance(value, float):
        return f"{value:.2%}" if _RATE.search(name) else _number(value)
    return printable(str(value)).replace("\n", " ")


def _number(value: float) -> str:
    if 0.9 < value < 1:
        # An availability's information is in the digits after its nines.
        return f"{value:.{min(4 - math.ceil(math.log10(1 - value)), 16)}f}"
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
