"""The wanted cells of a file, before their values are interpreted."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import polars as pl

from pipelines.facts.quality import Finding, merge_findings, rows_set_aside
from pipelines.readers.columns import Header, header_key

_ROWS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Batch:
    """Some rows of a file: the wanted columns and `line`. Rows set aside are only in `findings`."""

    frame: pl.DataFrame
    findings: list[Finding] = field(default_factory=list)

    @property
    def rows_read(self) -> int:
        """The rows kept and the rows set aside."""
        return self.frame.height + rows_set_aside(self.findings)


@dataclass(frozen=True)
class Cells:
    """An opened table. `usual_decimal` is the mark to assume where no number shows it."""

    header: Header
    batches: Iterator[Batch]
    usual_decimal: str | None = "."


def gather_rows(rows: Iterable[tuple[int, Sequence[str]]], header: Header) -> Iterator[Batch]:
    """Batches of text from (line, fields), one row at a time, whatever their shape."""
    places = list(header.positions.values())
    width = max(place for place, cell in enumerate(header.cells) if cell.strip()) + 1
    first_key = header_key(header.cells[places[0]])
    keys = [header_key(cell) for cell in header.cells[:width]]
    schema = {"line": pl.Int64(), **{column.name: pl.String() for column in header.positions}}
    rows = iter(rows)
    while True:
        kept, findings, seen = [], [], 0
        for line, fields in islice(rows, _ROWS_AT_ONCE):
            seen += 1
            if not any(map(str.strip, fields)):
                continue
            if len(fields) != width:
                shape = f"line {line}: {len(fields)} fields where the header has {width}"
                if any(map(str.strip, fields[width:])):
                    findings.append(Finding("bad_row", 1, shape))
                    continue
                if len(fields) < width:
                    findings.append(Finding("short_row", 1, shape))
                    fields = [*fields, *[""] * (width - len(fields))]
            is_like_header = header_key(fields[places[0]]) == first_key
            if is_like_header and [header_key(cell) for cell in fields[:width]] == keys:
                findings.append(Finding("repeated_header", 1, f"line {line}"))
                continue
            kept.append((line, *[fields[place] for place in places]))
        yield Batch(pl.DataFrame(kept, schema=schema, orient="row"), merge_findings(findings))
        if seen < _ROWS_AT_ONCE:
            return
