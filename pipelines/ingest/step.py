"""The ingest step, and withdrawing what it loaded. Each lands in one transaction."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from pipelines.errors import FleetlifeError, InputError
from pipelines.facts.attributes import KEPT_UNASKED, attribute_name
from pipelines.ingest.layouts import asked_attributes, log_layouts
from pipelines.ingest.ledger import Ledger
from pipelines.ingest.locations import normalise
from pipelines.ingest.sources import IN_ZIP, Discovery, Source, discover
from pipelines.ingest.stage import Staged, plan_staging, stage_sources
from pipelines.ingest.staging import Staging
from pipelines.parallel.local import Mapper, map_locally
from pipelines.settings import Settings
from pipelines.settings.reading import LogSettings
from pipelines.store.access import exclusive
from pipelines.store.engine import Database
from pipelines.store.migrate import store_revision, upgrade


@dataclass
class IngestSummary:
    """What one ingest did. `rejected` gives the cause for each file that was refused."""

    files_read: int = 0
    files_unchanged: int = 0
    files_skipped: int = 0
    rows_read: int = 0
    rows_set_aside: int = 0
    rejected: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return (
            f"Files: {self.files_read:,} read, {self.files_unchanged:,} unchanged, "
            f"{self.files_skipped:,} skipped, {len(self.rejected):,} rejected. "
            f"Rows: {self.rows_read:,} read, {self.rows_set_aside:,} set aside."
        )


def ingest(
    sources: Sequence[str | Path],
    settings: Settings,
    mapper: Mapper = map_locally,
    *,
    reread: bool = False,
) -> IngestSummary:
    """Load what is new or changed. With `reread`, load unchanged and withdrawn files too.

    If no file at all is usable, that is an error and the store is untouched.
    """
    log_layouts(settings)
    found = discover(sources, settings)
    reading = _way_of_reading(settings)
    summary = IngestSummary(files_skipped=len(found.unsettled))
    summary.remarks += [
        f"{name}: changed just now; left for the next run" for name in found.unsettled
    ]

    def fingerprint(source: Source) -> str:
        return f"{source.version}:{reading}"

    with _changing(settings, mapper, create=True) as ledger:
        _keep_demo_apart(ledger, found, settings, summary)
        withdrawn = set() if reread else ledger.withdrawn
        summary.rejected = {
            url: cause for url, cause in found.archives.items() if cause and url not in withdrawn
        }
        wanted, repeated_before = [], ledger.repeated_rows
        for name, source in found.sources.items():
            entry = ledger.entries.get(name) or {}
            if name in withdrawn:
                summary.files_skipped += 1
                if source.is_named:
                    summary.remarks.append(f"{name}: withdrawn; --reread loads it")
            elif entry.get("fingerprint") == fingerprint(source) and not (reread or entry["error"]):
                summary.files_unchanged += 1
            else:
                wanted.append(source)
        for results in mapper(
            stage_sources, plan_staging(wanted, settings), label="stage", threads=4
        ):
            for staged in results:
                _count(staged, summary)
                if not staged.error:
                    ledger.accept(staged, fingerprint(staged.source))
        _refuse_if_nothing_is_usable(summary)
        _refuse_absent_attributes(ledger, settings, summary)
        _record_containers(ledger, found, summary)
        for name, cause in summary.rejected.items():
            ledger.reject(name, cause)
    summary.rows_set_aside += max(ledger.repeated_rows - repeated_before, 0)
    return summary


def withdraw(patterns: Sequence[str], settings: Settings) -> list[str]:
    """Take sources out of the store, by path, folder, zip or glob. Returns their names."""
    with _changing(settings, map_locally, create=False) as ledger:
        names: set[str] = set()
        for pattern in patterns:
            place = normalise(pattern)
            matches = {name for name in ledger.entries if _is_within(name, place)}
            matches = matches or {name for name in ledger.entries if fnmatchcase(name, place)}
            if not matches:
                raise InputError(f"{pattern}: no such source; `fleetlife sources` lists them")
            names |= matches
        files = sorted(name for name in names if ledger.entries[name]["status"] != "skipped")
        for name in names:
            ledger.forget(name)
        for name in files:
            ledger.withdraw(name)
    return files


@contextmanager
def _changing(settings: Settings, mapper: Mapper, create: bool) -> Iterator[Ledger]:
    staging = Staging.of(settings)
    with exclusive(settings, create=create) as database:
        ledger = _load_ledger(database)
        in_use: set[str] | None = ledger.staged_paths
        staging.sweep(ledger.staged_paths)
        try:
            yield ledger
            if ledger.has_changes:
                revision = store_revision(database)
                # Until the store says whether the changes landed, no staged file may go.
                in_use = None
                with database.transaction(write=True) as connection:
                    upgrade(connection, revision)
                    ledger.commit(connection, staging, mapper)
        finally:
            # After a failure too, which may have been a full disk. The next job tries again.
            with suppress(FleetlifeError, OSError):
                staging.sweep(_load_ledger(database).staged_paths if in_use is None else in_use)


def _way_of_reading(settings: Settings) -> str:
    """A digest of the settings that change what is taken from a file."""
    attributes = sorted({*KEPT_UNASKED, *asked_attributes(settings)})
    described = settings.model_copy(update={"attributes": tuple(attributes)}).describe(LogSettings)
    return hashlib.sha256(described.encode()).hexdigest()[:16]


def _refuse_if_nothing_is_usable(summary: IngestSummary) -> None:
    if summary.files_read or summary.files_unchanged or not summary.rejected:
        return
    (name, cause), *others = summary.rejected.items()
    if others:
        cause += f" (and {len(others):,} more rejected)"
    raise InputError(f"{name}: {cause}")


def _refuse_absent_attributes(ledger: Ledger, settings: Settings, summary: IngestSummary) -> None:
    """Some files may lack an attribute, but one that no file has is misspelt."""
    for header in settings.attributes:
        if summary.files_read and attribute_name(header) not in ledger.attributes:
            raise InputError(f"--attribute {header}: no file has a column of that name")


def _load_ledger(database: Database) -> Ledger:
    if store_revision(database) is None:
        return Ledger()
    with database.transaction() as connection:
        return Ledger.load(connection)


def _count(staged: Staged, summary: IngestSummary) -> None:
    if staged.skipped:
        summary.files_skipped += 1
    elif staged.error:
        summary.rejected[staged.source.name] = staged.error
    else:
        summary.files_read += 1
        summary.rows_read += staged.rows_read
        summary.rows_set_aside += staged.rows_set_aside


def _record_containers(ledger: Ledger, found: Discovery, summary: IngestSummary) -> None:
    """A changed zip replaces its earlier version, so members that it has lost go too."""
    listed = {url for url, cause in found.archives.items() if not cause}
    for name in list(ledger.entries):
        if IN_ZIP in name and name.partition(IN_ZIP)[0] in listed and name not in found.sources:
            ledger.forget(name)
    for container in listed | found.skipped.keys():
        skipped = set(found.skipped.get(container, []))
        ledger.note_skipped(container, skipped)
        summary.files_skipped += len(skipped)


def _keep_demo_apart(
    ledger: Ledger, found: Discovery, settings: Settings, summary: IngestSummary
) -> None:
    """The demo shares the default workspace, and its drives must never count in a real fleet."""
    demo = normalise(str(settings.demo_logs_dir))
    is_demo = any(_is_within(name, demo) for name in found.sources)
    others = [name for name in ledger.entries if _is_within(name, demo) != is_demo]
    if is_demo and any(ledger.entries[name]["status"] == "loaded" for name in others):
        raise InputError("this store holds your own data; give the demo another --workspace")
    if others and not is_demo and found.sources:
        for name in others:
            ledger.forget(name)
        summary.remarks.append("The demo's simulated fleet was taken out of the store.")


def _is_within(name: str, place: str) -> bool:
    return name == place or name.startswith((f"{place}/", f"{place}{IN_ZIP}"))
