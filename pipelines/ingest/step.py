"""The ingest step, and withdrawing what it loaded. Each lands in one transaction."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from pathlib import Path

from pipelines.errors import FleetlifeError, InputError
from pipelines.facts.attributes import attribute_name
from pipelines.ingest.files import FileTask, plan_staging, stage_sources
from pipelines.ingest.formats.counters import refuse_absent_counters
from pipelines.ingest.ledger import Ledger
from pipelines.ingest.loading import IngestSummary, Loading
from pipelines.ingest.locations import normalise, storable
from pipelines.ingest.sheets import StagedFile
from pipelines.ingest.sources import INSIDE, Discovery, discover, no_tables_in
from pipelines.ingest.staging import Staging
from pipelines.ingest.ways import Ways
from pipelines.parallel.local import Mapper, map_locally
from pipelines.settings import Settings
from pipelines.store.access import exclusive
from pipelines.store.engine import Database
from pipelines.store.migrate import store_revision, upgrade

__all__ = ["IngestSummary", "NothingUsableError", "ingest", "load", "withdraw"]

# Below this size the time goes to Python itself, where threads only get in each other's way.
_BYTES_WORTH_THREADS = 100_000


class NothingUsableError(InputError):
    """Every file was rejected."""


def ingest(
    sources: Sequence[str | Path],
    settings: Settings,
    mapper: Mapper = map_locally,
    *,
    reread: bool = False,
) -> IngestSummary:
    """Load what is new or changed. With `reread`, load unchanged and withdrawn files too.

    With no sources, those of the settings' blocks are loaded. If no file at all is usable, that
    is an error and the store is untouched.
    """
    with discover(sources, settings) as found:
        return load(found, settings, mapper, reread=reread)


def load(
    found: Discovery,
    settings: Settings,
    mapper: Mapper,
    *,
    reread: bool = False,
    watch: Callable[[StagedFile], None] | None = None,
) -> IngestSummary:
    """Ingest files that have been found. `watch` is shown what came of each that is read."""
    ways = Ways(settings)
    with _changing(settings, mapper, create=True) as ledger:
        remarks = _keep_demo_apart(ledger, found, settings)
        repeated_before = ledger.repeated_rows
        loading = Loading(found, ways, ledger, reread=reread)
        tasks, summary = list(loading.files_to_read()), loading.summary
        summary.remarks += remarks
        jobs = plan_staging(tasks, Staging.of(settings))
        results = mapper(stage_sources, jobs, label="stage", threads=_threads_for(tasks))
        for job, files in zip(jobs, results, strict=True):
            for task, file in zip(job.files, files, strict=True):
                loading.enter(task, file)
                if watch:
                    watch(file)
        _refuse_if_nothing_is_usable(loading, found)
        _refuse_absent_attributes(ledger.attributes | loading.attributes, tasks, summary)
        if not summary.files_unchanged:
            refuse_absent_counters(loading.columns_read)
        loading.finish()
    summary.rows_set_aside += max(ledger.repeated_rows - repeated_before, 0)
    return summary


def withdraw(patterns: Sequence[str], settings: Settings) -> list[str]:
    """Take sources out of the store, by path, folder, zip, sheet or glob. Returns their names."""
    with _changing(settings, map_locally, create=False) as ledger:
        marks: dict[str, str] = {}
        for pattern in patterns:
            place = storable(normalise(pattern))
            files = {name: _workbook_of(name) for name in ledger.entries}
            for covers in (_is_within, fnmatchcase):
                # A workbook that goes as a whole stays out whatever sheets it gains.
                matches = {name: name for name in files if covers(name, place)}
                matches |= {name: file for name, file in files.items() if covers(file, place)}
                if matches:
                    break
            else:
                raise InputError(f"{pattern}: no such source; `fleetlife sources` lists them")
            marks |= matches
        names = sorted({mark for name, mark in marks.items() if ledger.status(name) != "skipped"})
        for name in marks:
            ledger.forget(name)
        for name in names:
            ledger.withdraw(name)
    return names


@contextmanager
def _changing(settings: Settings, mapper: Mapper, create: bool) -> Iterator[Ledger]:
    with exclusive(settings, create=create) as database:
        staging = Staging.of(settings)
        ledger = _load_ledger(database)
        in_use: set[str] | None = ledger.staged_paths
        staging.sweep(ledger.staged_paths, database)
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
                in_use = _load_ledger(database).staged_paths if in_use is None else in_use
                staging.sweep(in_use, database)


def _threads_for(tasks: Sequence[FileTask]) -> int:
    sizes = [task.source.size for task in tasks]
    return 4 if any(size is None or size > _BYTES_WORTH_THREADS for size in sizes) else 1


def _refuse_if_nothing_is_usable(loading: Loading, found: Discovery) -> None:
    summary = loading.summary
    if summary.files_read or summary.files_unchanged:
        return
    if summary.rejected:
        (name, cause), *others = summary.rejected.items()
        if others:
            cause += f" (and {len(others):,} more rejected)"
        raise NothingUsableError(f"{name}: {cause}")
    if len(loading.bystanders) == len(found.sources) and not summary.files_skipped:
        raise no_tables_in(map(storable, found.arguments))


def _refuse_absent_attributes(
    known: set[str], tasks: Sequence[FileTask], summary: IngestSummary
) -> None:
    """Some files may lack an attribute, but one that no file has is misspelt."""
    read = [task for task in tasks if task.source.name not in summary.rejected]
    asked = {header for task in read for each in task.way.settings for header in each.attributes}
    for header in sorted(asked):
        if summary.files_read and attribute_name(header) not in known:
            raise InputError(f"--attribute {header}: no file has a column of that name")


def _load_ledger(database: Database) -> Ledger:
    if store_revision(database) is None:
        return Ledger()
    with database.transaction() as connection:
        return Ledger.load(connection)


def _keep_demo_apart(ledger: Ledger, found: Discovery, settings: Settings) -> list[str]:
    """The demo shares the default workspace, and its drives must never count in a real fleet."""
    demo = storable(normalise(str(settings.demo_logs_dir)))
    is_demo = any(_is_within(name, demo) for name in found.sources)
    others = [name for name in ledger.entries if _is_within(name, demo) != is_demo]
    if is_demo and any(ledger.entries[name]["status"] == "loaded" for name in others):
        raise InputError("this store holds your own data; give the demo another --workspace")
    if is_demo or not others or not (found.sources or found.web_archives):
        return []
    for name in others:
        ledger.forget(name)
    return ["The demo's simulated fleet was taken out of the store."]


def _workbook_of(name: str) -> str:
    """The file that holds a sheet. Any other source is its own file."""
    outer = name.rpartition(INSIDE)[0]
    return outer if outer and not outer.lower().endswith(".zip") else name


def _is_within(name: str, place: str) -> bool:
    return name == place or name.startswith((f"{place}/", f"{place}{INSIDE}"))
