"""Read one table into staged facts. It is taken whole or not at all."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import IO

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding, merge_findings, rows_set_aside
from pipelines.facts.readings import READINGS
from pipelines.ingest.formats.format import OTHER, SIGHTINGS, Facts, FileContext, Format
from pipelines.ingest.layouts import asked_attributes, attributes_in, format_of, with_attributes
from pipelines.ingest.sources import INSIDE, Source
from pipelines.ingest.staging import Packer
from pipelines.readers.columns import Header, Layout
from pipelines.readers.tables import open_table
from pipelines.settings import Settings
from pipelines.store.months import month_number

# What differs between the examples of one cause: the line, the value, and the advice that follows.
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|\b\d+\b|;.*""")


@dataclass(frozen=True)
class Part:
    """The staged sightings of one month from one source."""

    path: str
    source: str
    month: int
    first_day: int
    last_day: int
    row_count: int


@dataclass
class Staged:
    """What came of reading a table. With an `error`, nothing of it counts.

    Attributes:
        settings: Those that it was read with.
        sheet: Its sheet, where that is a source of its own.
        skipped: Whether the error is a reason to pass it over, and not to reject it.
        is_log: False if no layout fits it.
        layout: Its format's name in the view `sources`, and `layout_option` that in `--layout`.
        roles: The header of each column that was read, by role.
        meanings: What each status word was taken to mean.
        parts: Its sightings.
        tables: The kind and the staged file of its other facts.
    """

    source: Source
    settings: Settings
    sheet: str | None = None
    error: str | None = None
    skipped: bool = False
    is_log: bool = True
    layout: str | None = None
    layout_option: str | None = None
    headers: tuple[str, ...] = ()
    roles: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    simulated: bool = False
    rows_read: int = 0
    unit_days: int = 0
    dates: list[date] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    tables: list[tuple[str, str]] = field(default_factory=list)
    attributes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def name(self) -> str:
        """What identifies it in the ledger."""
        return self.source.name if self.sheet is None else f"{self.source.name}{INSIDE}{self.sheet}"

    @property
    def column_count(self) -> int:
        """The columns in its header."""
        return len(self.headers)

    @property
    def rows_set_aside(self) -> int:
        """The rows that could not be used."""
        return rows_set_aside(self.findings)


def stage_table(
    stream: IO[bytes], staged: Staged, layouts: Sequence[Layout], packer: Packer
) -> None:
    """Fill `staged` in. After an error it still says what the header was taken to mean."""
    settings, name = staged.settings, staged.source.name
    file = FileContext(name, settings, headers=staged.roles, meanings=staged.meanings)
    with open_table(stream, name, layouts, settings) as table:
        form = format_of(table.header)
        _note_header(staged, table.header, form)
        for batch in table.batches:
            staged.rows_read += batch.rows_read
            file.findings += batch.findings
            if batch.frame.is_empty():
                continue
            rows = with_attributes(_blank_implausible(batch.frame, file), staged.attributes)
            staged.simulated |= "simulated" in rows.columns and bool(rows["simulated"].any())
            for facts in form.facts(rows, file):
                add = _add_sightings if facts.kind == SIGHTINGS else _add_table
                if facts.rows.height:
                    add(staged, facts, packer)
    staged.meanings.update(table.meanings)
    findings = file.findings + [Finding("file_format", 0, text) for text in table.remarks.values()]
    if not staged.rows_read:
        findings.append(Finding("no_rows", 0, "a header alone"))
    elif absent := _absent_columns(staged, table.header, settings):
        findings.append(Finding("column_absent", 0, ", ".join(absent)))
    staged.findings = merge_findings(findings)
    _refuse_if_mostly_bad(findings, staged.rows_read, settings.max_bad_row_share)


def _note_header(staged: Staged, header: Header, form: Format) -> None:
    staged.layout, staged.layout_option = form.stored_name, form.name
    staged.headers, staged.attributes = header.cells, attributes_in(header)
    roles = {column.name: header.cells[place] for column, place in header.positions.items()}
    staged.roles.update({role: cell for role, cell in roles.items() if not role.startswith(OTHER)})


def _blank_implausible(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """Empty the readings that no unit can have."""
    for reading in READINGS:
        if reading.plausible is None or reading.role not in rows.columns:
            continue
        lowest, highest = (
            getattr(file.settings, limit) if isinstance(limit, str) else limit
            for limit in (reading.plausible.lowest, reading.plausible.highest)
        )
        values = rows[reading.role]
        wrong = (values < lowest) | (values > highest)
        if wrong.any():
            odd = rows.filter(wrong)
            file.note(odd, reading.plausible.reason, f"{odd[reading.role][0]:g}")
            rows = rows.with_columns(values.set(wrong.fill_null(False), None))
    return rows


def _absent_columns(staged: Staged, header: Header, settings: Settings) -> list[str]:
    """The attributes asked for, and the usual readings of snapshots, that the file lacks."""
    absent = [name for name in asked_attributes(settings) if name not in staged.attributes]
    if not staged.parts:
        return absent
    found = {column.name for column in header.positions}
    return [each.role for each in READINGS if each.is_usual and each.role not in found] + absent


def _add_table(staged: Staged, facts: Facts, packer: Packer) -> None:
    rows = facts.rows
    staged.tables.append((facts.kind, packer.write(rows)))
    staged.unit_days += _unit_days(rows)
    for name in ("first_date", "last_date", "started"):
        if name in rows.columns:
            staged.dates += _span(rows[name])


def _unit_days(rows: pl.DataFrame) -> int:
    """The exposure that rows state, or else the days that they last. An event has neither."""
    if "unit_days" in rows.columns:
        return int(rows["unit_days"].sum())
    if "first_date" in rows.columns:
        return int((rows["last_date"] - rows["first_date"]).dt.total_days().sum()) + rows.height
    return 0


def _add_sightings(staged: Staged, facts: Facts, packer: Packer) -> None:
    rows = facts.rows
    first, last = _span(rows["date"])
    is_one_month = month_number(first) == month_number(last)
    month = pl.col("date").dt.month_start().alias("month")
    for part in [rows] if is_one_month else (each for _, each in rows.group_by(month)):
        first, last = _span(part["date"])
        day = part["date"].dt.day().alias("day")
        sightings = pl.DataFrame([*(each for each in part if each.name != "date"), day])
        staged.parts.append(
            Part(
                path=packer.write(sightings, month_number(first)),
                source=staged.name,
                month=month_number(first),
                first_day=first.day,
                last_day=last.day,
                row_count=part.height,
            )
        )
        staged.unit_days += part.height
        staged.dates += [first, last]


def _span(dates: pl.Series) -> tuple[date, date]:
    first, last = dates.min(), dates.max()
    assert isinstance(first, date) and isinstance(last, date)
    return first, last


def _refuse_if_mostly_bad(findings: list[Finding], rows_read: int, share: float) -> None:
    """The error leads with the commonest cause. `findings` are not merged yet."""
    counts: Counter[str] = Counter()
    examples: dict[str, str] = {}
    for finding in findings:
        if finding.reason == "bad_row":
            cause = _PARTICULARS.sub("", finding.example)
            counts[examples.setdefault(cause, finding.example)] += finding.row_count
    # One bad row passes in a file of any size, unless it is the only row or none may be bad.
    allowed = min(max(share * rows_read, 1), rows_read - 1) if share else 0
    if not counts or counts.total() <= allowed:
        return
    (example, count), *others = counts.most_common(2)
    message = (
        f"{example}; {counts.total():,} of {rows_read:,} rows are bad, "
        f"past the limit of {share:.0%}"
    )
    if others:
        message += f", {count:,} of them in this way and {others[0][1]:,} like {others[0][0]}"
    if "--" not in example:
        message += "; mend them, or name the right column with --column"
    raise InputError(message)
