"""Read source files into staged facts. A file is taken whole or not at all."""

import zipfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import IO

import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding, merge_findings, rows_set_aside
from pipelines.facts.readings import READINGS
from pipelines.ingest.formats.format import SIGHTINGS, Facts, FileContext
from pipelines.ingest.layouts import (
    asked_attributes,
    attributes_in,
    format_of,
    log_layouts,
    with_attributes,
)
from pipelines.ingest.locations import file_system, remote_faults
from pipelines.ingest.sources import Source, open_file, version_of
from pipelines.ingest.staging import Staging
from pipelines.readers.columns import Header, HeaderError
from pipelines.readers.limits import check_unpacked
from pipelines.readers.tables import open_table
from pipelines.settings import Settings
from pipelines.store.months import month_number

_BYTES_PER_JOB = 48 << 20
_FILES_PER_JOB = 64


@dataclass(frozen=True)
class Part:
    """A staged file, which holds sightings of one month from one source."""

    path: str
    source: str
    month: int
    first_day: int
    last_day: int
    row_count: int


@dataclass
class Staged:
    """What came of reading a source. With an `error`, or if `skipped`, nothing of it counts.

    `parts` holds its sightings, and `tables` the kind and the staged file of its other facts.
    """

    source: Source
    error: str | None = None
    skipped: bool = False
    layout: str | None = None
    simulated: bool = False
    column_count: int = 0
    rows_read: int = 0
    unit_days: int = 0
    dates: list[date] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    tables: list[tuple[str, str]] = field(default_factory=list)
    attributes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def rows_set_aside(self) -> int:
        """The rows that could not be used."""
        return rows_set_aside(self.findings)


@dataclass(frozen=True)
class StageJob:
    """Some sources that are worth one task: plain files, or members of one zip."""

    sources: tuple[Source, ...]
    settings: Settings

    def __str__(self) -> str:
        first = self.sources[0].name.rpartition("/")[2]
        return f"{first} and {len(self.sources) - 1} more" if len(self.sources) > 1 else first


def plan_staging(sources: Iterable[Source], settings: Settings) -> list[StageJob]:
    """Group the sources into jobs of about equal size."""
    jobs = []
    for _, group in groupby(sources, key=lambda source: source.member and source.url):
        batch: list[Source] = []
        for source in group:
            batch.append(source)
            if len(batch) == _FILES_PER_JOB or sum(each.size for each in batch) >= _BYTES_PER_JOB:
                jobs.append(StageJob(tuple(batch), settings))
                batch = []
        if batch:
            jobs.append(StageJob(tuple(batch), settings))
    return jobs


def stage_sources(job: StageJob) -> list[Staged]:
    """Stage each source, turning a fault in one of them into its rejection."""
    staging, results = Staging.of(job.settings), []
    with ExitStack() as shared:
        archive = None
        for source in job.sources:
            try:
                with remote_faults(source.url):
                    if source.member is None:
                        results.append(_stage_file(source, job.settings, staging))
                        continue
                    archive = archive or zipfile.ZipFile(
                        shared.enter_context(open_file(source.url))
                    )
                    with _open_member(archive, source) as stream:
                        results.append(_stage(stream, source, job.settings, staging))
            except (InputError, zipfile.BadZipFile) as error:
                is_a_note = source.name.lower().endswith(".txt") and not source.is_named
                skipped = is_a_note and isinstance(error, HeaderError)
                results.append(Staged(source, str(error).removeprefix(f"{source.url}: "), skipped))
    return results


def _stage_file(source: Source, settings: Settings, staging: Staging) -> Staged:
    system, path = file_system(source.url)
    with open_file(source.url) as stream:
        staged = _stage(stream, source, settings, staging)
    if "://" not in source.url and version_of(system.info(path)) != source.version:
        raise InputError("it changed while it was read, so it is still being written")
    return staged


def _open_member(archive: zipfile.ZipFile, source: Source) -> IO[bytes]:
    if source.name.lower().endswith(".zip"):
        raise InputError("it is a zip within a zip; unpack the outer one")
    try:
        member = archive.getinfo(str(source.member))
        check_unpacked(member.file_size, member.compress_size)
        return archive.open(member)
    except (KeyError, RuntimeError) as error:
        raise InputError(
            f"it cannot be unpacked ({str(error).rpartition('>')[2].strip()})"
        ) from None


def _stage(stream: IO[bytes], source: Source, settings: Settings, staging: Staging) -> Staged:
    staged, file = Staged(source), FileContext(source.name, settings)
    with open_table(stream, source.name, log_layouts(settings), settings) as table:
        form = format_of(table.header)
        staged.layout, staged.column_count = form.stored_name, len(table.header.cells)
        staged.attributes = attributes_in(table.header)
        cells = table.header.cells
        file.headers = {each.name: cells[place] for each, place in table.header.positions.items()}
        for batch in table.batches:
            staged.rows_read += batch.rows_read
            file.findings += batch.findings
            if batch.frame.is_empty():
                continue
            rows = with_attributes(_blank_implausible(batch.frame, file), staged.attributes)
            staged.simulated |= "simulated" in rows.columns and bool(rows["simulated"].any())
            for facts in form.facts(rows, file):
                _add_facts(staged, facts, staging)
    findings = file.findings + [Finding("file_format", 0, text) for text in table.remarks.values()]
    if not staged.rows_read:
        findings.append(Finding("no_rows", 0, "a header alone"))
    elif absent := _absent_columns(staged, table.header, settings):
        findings.append(Finding("column_absent", 0, ", ".join(absent)))
    staged.findings = merge_findings(findings)
    _refuse_if_mostly_bad(staged, settings.max_bad_row_share)
    return staged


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


def _add_facts(staged: Staged, facts: Facts, staging: Staging) -> None:
    rows = facts.rows
    if rows.is_empty():
        return
    if facts.kind != SIGHTINGS:
        staged.tables.append((facts.kind, staging.write(rows)))
        if facts.kind == "events":
            staged.dates += _span(rows["started"])
            return
        days = (
            pl.col("unit_days")
            if "unit_days" in rows.columns
            else (pl.col("last_date") - pl.col("first_date")).dt.total_days() + 1
        )
        staged.unit_days += int(rows.select(days.sum()).item())
        staged.dates += [_span(rows["first_date"])[0], _span(rows["last_date"])[1]]
        return
    first, last = _span(rows["date"])
    is_one_month = month_number(first) == month_number(last)
    month = pl.col("date").dt.month_start().alias("month")
    for part in [rows] if is_one_month else (each for _, each in rows.group_by(month)):
        first, last = _span(part["date"])
        path = staging.write(part.drop("date").with_columns(part["date"].dt.day().alias("day")))
        staged.parts.append(
            Part(
                path=path,
                source=staged.source.name,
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


def _refuse_if_mostly_bad(staged: Staged, share: float) -> None:
    # One bad row passes in a file of any size, unless it is the only row or none may be bad.
    allowed = min(max(share * staged.rows_read, 1), staged.rows_read - 1) if share else 0
    for finding in staged.findings:
        if finding.reason == "bad_row" and finding.row_count > allowed:
            raise InputError(
                f"{finding.example}; {finding.row_count:,} of {staged.rows_read:,} rows are bad, "
                f"past the limit of {share:.0%}"
            )
