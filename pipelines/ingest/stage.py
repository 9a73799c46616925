"""Read source files into staged unit-days. A file is taken whole or not at all."""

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
from pipelines.ingest.days import blank_implausible, record_days, snapshot_days
from pipelines.ingest.layouts import SERVICE_RECORDS, log_layouts
from pipelines.ingest.locations import file_system, remote_faults
from pipelines.ingest.sources import Source, open_file, version_of
from pipelines.ingest.staging import Staging
from pipelines.readers.columns import HeaderError
from pipelines.readers.limits import check_unpacked
from pipelines.readers.tables import open_table
from pipelines.settings import Settings
from pipelines.store.months import date_in

_BYTES_PER_JOB = 48 << 20
_FILES_PER_JOB = 64


@dataclass(frozen=True)
class Part:
    """A staged file, which holds days of one month from one source."""

    path: str
    source: str
    month: int
    first_day: int
    last_day: int
    row_count: int


@dataclass
class Staged:
    """What came of reading a source. With an `error`, or if `skipped`, nothing of it counts."""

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
        return first + (f" and {len(self.sources) - 1} more" if self.sources[1:] else "")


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
        jobs += [StageJob(tuple(batch), settings)] if batch else []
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
    staged = Staged(source)
    findings: list[Finding] = []
    with open_table(stream, source.name, log_layouts(settings), settings) as table:
        staged.layout, staged.column_count = table.header.layout.name, len(table.header.cells)
        for batch in table.batches:
            staged.rows_read += batch.rows_read
            findings += batch.findings
            rows = blank_implausible(batch.frame, settings, findings)
            staged.simulated |= "simulated" in rows.columns and bool(rows["simulated"].any())
            if staged.layout == SERVICE_RECORDS:
                months = record_days(rows, settings, findings)
            else:
                months = snapshot_days(rows, source.name, findings)
            for month, days in months:
                _add_part(staged, month, days, staging)
    findings += [Finding("file_format", 0, remark) for remark in table.remarks.values()]
    if not staged.rows_read:
        findings.append(Finding("no_rows", 0, "a header alone"))
    elif staged.layout != SERVICE_RECORDS:
        found = {column.name for column in table.header.positions}
        if absent := [n for n in ("hours", "temp_c", "capacity_bytes") if n not in found]:
            findings.append(Finding("column_absent", 0, ", ".join(absent)))
    staged.findings = merge_findings(findings)
    _refuse_if_mostly_bad(staged, settings.max_bad_row_share)
    return staged


def _add_part(staged: Staged, month: int, days: pl.DataFrame, staging: Staging) -> None:
    numbers = days["day"].to_numpy()
    first, last = int(numbers.min()), int(numbers.max())
    staged.parts.append(
        Part(staging.write(days), staged.source.name, month, first, last, days.height)
    )
    staged.unit_days += days.height
    staged.dates += [date_in(month, first), date_in(month, last)]


def _refuse_if_mostly_bad(staged: Staged, share: float) -> None:
    for finding in staged.findings:
        allowed = min(max(share * staged.rows_read, share > 0), staged.rows_read - 1)
        if finding.reason == "bad_row" and finding.row_count > allowed:
            raise InputError(
                f"{finding.example}; {finding.row_count:,} of {staged.rows_read:,} rows are bad, "
                f"past the limit of {share:.0%}"
            )
