"""Record what became of each source, and bring the months that changed up to date."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from sqlalchemy import Connection, Table, delete, select

from pipelines.facts.quality import Finding, merge_findings
from pipelines.ingest.reduce import Reduced, ReduceJob, log_days_of, reduce_month, unit_days_of
from pipelines.ingest.stage import Part, Staged
from pipelines.ingest.staging import Staging
from pipelines.parallel.local import Mapper
from pipelines.results.quality import DataQualityRow
from pipelines.results.rows import flatten
from pipelines.store.bulk import insert
from pipelines.store.months import month_label
from pipelines.store.packed_spells import pack_spells
from pipelines.store.tables import (
    SOURCE_FACTS,
    ingest_findings,
    log_days,
    month_components,
    months,
    packed_spells,
    source_files,
    spells,
    staged_parts,
)

# A row of source_files or of months.
StoredRow = dict[str, Any]

# SQLite before 3.32 allows 999 variables in a statement.
_NAMES_AT_ONCE = 500


@dataclass
class Ledger:
    """The sources as the store knows them, with changes held in memory until `commit`.

    Attributes:
        entries: The row of source_files of each source, by its name.
        _findings: By source, or by the label of the month in whose reduction they were found.
        _parts: The staged sightings of each source, a part for each month.
        _months: The row of each month in the table of that name.
        _changed: The sources and months' labels whose rows have to be written again.
        _added: The parts that this job staged.
        _forgotten: The sources whose stored records, events and counts have to go.
        _tables: The new records, events and counts of each source, as a kind and a staged path.
        _emptied_months: The months that have lost a part, and have to be built again.
    """

    entries: dict[str, StoredRow] = field(default_factory=dict)
    _findings: dict[str, list[Finding]] = field(default_factory=lambda: defaultdict(list))
    _parts: dict[str, list[Part]] = field(default_factory=lambda: defaultdict(list))
    _months: dict[int, StoredRow] = field(default_factory=dict)
    _changed: set[str] = field(default_factory=set)
    _added: set[Part] = field(default_factory=set)
    _forgotten: set[str] = field(default_factory=set)
    _tables: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    _emptied_months: set[int] = field(default_factory=set)

    @classmethod
    def load(cls, connection: Connection) -> "Ledger":
        """Read it from the store."""
        sources = connection.execute(select(source_files))
        ledger = cls(entries={row.source: row._asdict() for row in sources})
        for row in connection.execute(select(ingest_findings)):
            finding = Finding(row.reason, row.row_count, row.example, row.failures or 0)
            ledger._findings[row.source].append(finding)
        for row in connection.execute(select(staged_parts)):
            ledger._parts[row.source].append(Part(**row._asdict()))
        ledger._months = {row.month: row._asdict() for row in connection.execute(select(months))}
        return ledger

    @property
    def has_changes(self) -> bool:
        """Whether there is anything to commit."""
        return bool(self._changed)

    @property
    def withdrawn(self) -> set[str]:
        """The sources that later runs are to skip."""
        return {name for name, entry in self.entries.items() if entry["status"] == "withdrawn"}

    @property
    def attributes(self) -> set[str]:
        """The names of the attributes that any source has."""
        lists = (json.loads(entry["attributes"] or "[]") for entry in self.entries.values())
        return {name for names in lists for name in names}

    @property
    def repeated_rows(self) -> int:
        """How many rows of the whole store repeat a unit-day."""
        found = (each for findings in self._findings.values() for each in findings)
        repeats = ("duplicate_row", "further_reading")
        return sum(each.row_count for each in found if each.reason in repeats)

    @property
    def staged_paths(self) -> set[str]:
        """Every staged file that is in use."""
        parts = {part.path for parts in self._parts.values() for part in parts}
        return parts | {month["path"] for month in self._months.values()}

    def status(self, name: str) -> str | None:
        """loaded, rejected, withdrawn or skipped; None for a source that it has never seen."""
        return self.entries[name]["status"] if name in self.entries else None

    def reason_skipped(self, name: str) -> str:
        """Why a source with the status skipped holds nothing to read."""
        return self._findings[name][0].example

    def accept(self, staged: Staged, fingerprint: str) -> None:
        """Let a source replace its earlier version."""
        name, findings = staged.name, list(staged.findings)
        before = self.entries.get(name, {}).get("rows_read") or 0
        if staged.rows_read < before:
            findings.append(
                Finding("file_shrank", 0, f"from {before:,} rows to {staged.rows_read:,}")
            )
        self.forget(name)
        entry = {
            "status": "loaded",
            "fingerprint": fingerprint,
            "layout": staged.layout,
            "simulated": staged.simulated,
            "column_count": staged.column_count,
            "rows_read": staged.rows_read,
            "rows_set_aside": staged.rows_set_aside,
            "unit_days": staged.unit_days,
            "first_date": min(staged.dates, default=None),
            "last_date": max(staged.dates, default=None),
            "attributes": json.dumps(staged.attributes) if staged.attributes else None,
        }
        self._put(name, entry, findings)
        self._parts[name], self._tables[name] = staged.parts, staged.tables
        self._added.update(staged.parts)

    def reject(self, name: str, error: str) -> None:
        """Record why a source was refused. An earlier version of it stays loaded."""
        if self.status(name) == "skipped":
            self.forget(name)
        entry = self.entries.get(name, {"status": "rejected"})
        kept = [each for each in self._findings[name] if each.reason != "file_rejected"]
        self._put(name, entry | {"error": error}, [*kept, Finding("file_rejected", 0, error)])

    def skip(self, name: str, reason: str, fingerprint: str) -> None:
        """Record a sound file that describes no unit, in place of any earlier version."""
        self.forget(name)
        entry = {"status": "skipped", "fingerprint": fingerprint}
        self._put(name, entry, [Finding("nothing_to_read", 0, reason)])

    def note_skipped(self, container: str, names: Collection[str]) -> None:
        """Record what a folder or a zip holds besides tables."""
        if names:
            example = f"{len(names):,}, such as {min(names)[len(container) :].lstrip(':/')}"
            self._put(container, {"status": "skipped"}, [Finding("files_skipped", 0, example)])
        else:
            self.forget(container)

    def withdraw(self, name: str) -> None:
        """Take a source's data out, and leave a mark that keeps later runs from loading it."""
        self.forget(name)
        self._put(name, {"status": "withdrawn"}, [])

    def forget(self, name: str) -> None:
        """Take a source and its data out altogether."""
        if self.entries.pop(name, None):
            self._changed.add(name)
            self._forgotten.add(name)
            self._findings.pop(name, None)
            self._tables.pop(name, None)
            self._emptied_months.update(part.month for part in self._parts.pop(name, []))

    def commit(self, connection: Connection, staging: Staging, mapper: Mapper) -> None:
        """Write the changes and the spells that follow from them."""
        self._write_months(connection, staging, mapper)
        self._write_source_facts(connection, staging)
        self._write_sources(connection, sorted(self._changed))

    def _write_months(self, connection: Connection, staging: Staging, mapper: Mapper) -> None:
        by_month: dict[int, list[Part]] = defaultdict(list)
        for name in sorted(self._parts):
            for part in self._parts[name]:
                by_month[part.month].append(part)
        touched = sorted(self._emptied_months | {part.month for part in self._added})
        jobs = [self._job(month, by_month[month], staging) for month in touched if by_month[month]]
        for month in touched:
            for table in (spells, packed_spells, month_components, log_days, months):
                connection.execute(delete(table).where(table.c.month == month))
            self._months.pop(month, None)
            self._changed.add(month_label(month))
            if not by_month[month]:
                self._findings.pop(month_label(month), None)
        for reduced in mapper(reduce_month, jobs, label="reduce", threads=2):
            self._load_month(connection, reduced)

    def _write_source_facts(self, connection: Connection, staging: Staging) -> None:
        _delete_sources(connection, SOURCE_FACTS.values(), sorted(self._forgotten))
        tables = [(name, *table) for name, own in self._tables.items() for table in own]
        frames = staging.read_all([(path, name) for name, _, path in tables])
        for (name, kind, _), rows in zip(tables, frames, strict=True):
            insert(connection, SOURCE_FACTS[kind], rows.with_columns(source=pl.lit(name)))

    def _put(self, name: str, entry: StoredRow, findings: list[Finding]) -> None:
        entry = dict.fromkeys(source_files.c.keys()) | entry | {"source": name}
        if entry != self.entries.get(name) or set(findings) != set(self._findings[name]):
            self.entries[name], self._findings[name] = entry, findings
            self._changed.add(name)

    def _job(self, month: int, parts: list[Part], staging: Staging) -> ReduceJob:
        """Days that only extend a month are added to its spells; anything else rebuilds it."""
        added, before = [part for part in parts if part in self._added], self._months.get(month)
        is_intact = month not in self._emptied_months
        is_extended = before and all(part.first_day > before["last_day"] for part in added)
        # A database restored without its staged files names spells that have since been replaced.
        if before and is_intact and is_extended and staging.has(before["path"]):
            return ReduceJob(month, tuple(added), before["path"], staging)
        return ReduceJob(month, tuple(parts), None, staging)

    def _load_month(self, connection: Connection, reduced: Reduced) -> None:
        job, label = reduced.job, str(reduced.job)
        frame = job.staging.read(reduced.path, label).with_columns(month=job.month)
        insert(connection, spells, frame)
        pack_spells(connection, job.month, frame)
        insert(connection, month_components, unit_days_of(frame, job.month))
        insert(connection, log_days, log_days_of(frame, job.month))
        self._months[job.month] = {
            "month": job.month,
            "first_day": frame["first_day"].min(),
            "last_day": frame["last_day"].max(),
            "digest": hashlib.sha256(frame.hash_rows().sort().to_numpy().tobytes()).hexdigest(),
            "path": reduced.path,
        }
        insert(connection, months, [self._months[job.month]])
        earlier = self._findings[label] if job.earlier_spells else []
        self._findings[label] = merge_findings([*earlier, *reduced.findings])

    def _write_sources(self, connection: Connection, names: list[str]) -> None:
        _delete_sources(connection, (source_files, ingest_findings, staged_parts), names)
        entries = [self.entries[name] for name in names if name in self.entries]
        insert(connection, source_files, entries)
        found = [DataQualityRow.of(each, name) for name in names for each in self._findings[name]]
        insert(connection, ingest_findings, [flatten(row) for row in found])
        parts = [vars(part) for name in names for part in self._parts[name]]
        insert(connection, staged_parts, parts)


def _delete_sources(connection: Connection, tables: Collection[Table], names: list[str]) -> None:
    for start in range(0, len(names), _NAMES_AT_ONCE):
        some = names[start : start + _NAMES_AT_ONCE]
        for table in tables:
            connection.execute(delete(table).where(table.c.source.in_(some)))
