"""Decide which of the files found need reading, and enter what came of each in the ledger."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pipelines.ingest.files import FileTask
from pipelines.ingest.ledger import Ledger
from pipelines.ingest.sheets import StagedFile, replaced_sheets
from pipelines.ingest.sources import INSIDE, Discovery, Source, list_zip
from pipelines.ingest.stage import Staged
from pipelines.ingest.ways import Way, Ways

# Among logs, files of these kinds are often notes or settings.
_OFTEN_NOT_LOGS = (".txt", ".json", ".jsonl", ".ndjson")


@dataclass
class IngestSummary:
    """What one ingest did. `rejected` gives the cause for each file that was refused.

    A sheet that is a source of its own counts as a file.
    """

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


class Loading:
    """One ingest's changes to the ledger.

    Attributes:
        bystanders: The files that proved to be no logs.
        attributes: Those of the files read, even of the rejected ones.
        columns_read: The counters asked of each file that was loaded, and the roles that it had.
    """

    def __init__(self, found: Discovery, ways: Ways, ledger: Ledger, *, reread: bool) -> None:
        self._found, self._ways, self._ledger, self._reread = found, ways, ledger, reread
        self._withdrawn = set() if reread else ledger.withdrawn
        self._skipped_for: dict[str, list[str]] = defaultdict(list)
        self._inside: dict[str, list[str]] = defaultdict(list)
        for name in ledger.entries:
            self._inside[name.rpartition(INSIDE)[0]].append(name)
        self.bystanders: list[str] = []
        self.attributes: set[str] = set()
        self.columns_read: set[tuple[tuple[str, ...], tuple[str, ...]]] = set()
        self.summary = IngestSummary(files_skipped=len(found.unsettled))
        self.summary.remarks += [
            f"{name}: changed just now; left for the next run" for name in found.unsettled
        ]

    def files_to_read(self) -> Iterator[FileTask]:
        """Those that are new or changed. The others are counted."""
        while self._found.web_archives:
            self._list_web_archive(self._found.web_archives.pop())
        for name, cause in self._found.unreadable.items():
            if name not in self._withdrawn:
                self.summary.rejected[name] = cause
        for name, source in self._found.sources.items():
            way, sheets = self._ways.of(name), self._inside.get(name, [])
            if name in self._withdrawn:
                self._count_withdrawn(name, source)
            elif entries := self._unchanged_entries(source, way):
                for each in entries:
                    self._count_unchanged(each, source)
            else:
                loaded = [each for each in sheets if self._ledger.status(each) == "loaded"]
                yield FileTask(
                    source=source,
                    way=way,
                    loaded_sheets=tuple(each.rpartition(INSIDE)[2] for each in loaded),
                    is_known_by_sheet=bool(sheets),
                )

    def enter(self, task: FileTask, file: StagedFile) -> None:
        """Let what was read replace its earlier version."""
        earlier = [each for each in self._entries_of(task.source) if each not in self._withdrawn]
        for name in replaced_sheets(file, earlier, self._ledger, are_named=bool(task.way.sheets)):
            if self._ledger.status(name) == "loaded" and name != task.source.name:
                self.summary.remarks.append(f"{name}: taken out, as it is gone or replaced")
            self._ledger.forget(name)
        for staged in file.tables:
            self._enter_table(staged, _fingerprint(task.source, task.way))

    def finish(self) -> None:
        """Record the rejections, and what folders and zips hold besides logs."""
        found, ledger = self._found, self._ledger
        for name in list(ledger.entries):
            # A changed zip replaces its earlier version, so members that it has lost go too.
            is_found = name in found.sources or name.rpartition(INSIDE)[0] in found.sources
            if INSIDE in name and name.partition(INSIDE)[0] in found.archives and not is_found:
                ledger.forget(name)
        for container in found.archives | found.skipped.keys():
            skipped = set(found.skipped.get(container, []))
            ledger.note_skipped(container, skipped)
            self.summary.files_skipped += len(skipped)
        for name, cause in self.summary.rejected.items():
            ledger.reject(name, cause)
        for reason, (first, *others) in self._skipped_for.items():
            more = f" and {len(others):,} more" if others else ""
            self.summary.remarks.append(f"skipped: {first}{more}: {reason}")

    def _enter_table(self, staged: Staged, fingerprint: str) -> None:
        name, summary = staged.name, self.summary
        self.attributes.update(staged.attributes)
        if name in self._withdrawn:
            self._count_withdrawn(name, staged.source)
        elif not staged.error:
            summary.files_read += 1
            self.columns_read.add((staged.settings.counters, tuple(staged.roles)))
            summary.rows_read += staged.rows_read
            summary.rows_set_aside += staged.rows_set_aside
            self._ledger.accept(staged, fingerprint)
        elif self._is_bystander(staged):
            staged.skipped = True
            self.bystanders.append(name)
            self._ledger.forget(name)
            self._found.skip(str(staged.source.container), name)
            self._skipped_for[staged.error].append(name)
        elif staged.skipped:
            self._skipped_for[staged.error].append(name)
            if staged.sheet is None:
                summary.files_skipped += 1
                self._ledger.skip(name, staged.error, fingerprint)
        else:
            summary.rejected[name] = staged.error

    def _is_bystander(self, staged: Staged) -> bool:
        """Whether it is no log, and only happens to lie among them."""
        return (
            not staged.is_log
            and staged.source.container is not None
            and staged.name.lower().endswith(_OFTEN_NOT_LOGS)
            and self._ledger.status(staged.name) != "loaded"
        )

    def _entries_of(self, source: Source) -> list[str]:
        own = [source.name] if source.name in self._ledger.entries else []
        return own + self._inside.get(source.name, [])

    def _unchanged_entries(self, source: Source, way: Way) -> list[str]:
        """The entries that reading the file would make, if the ledger has them all already."""
        entries, names = self._ledger.entries, self._entries_of(source)
        if self._reread or entries.get(source.name, {}).get("error"):
            return []
        if way.sheets and source.name in self._inside:
            names = [f"{source.name}{INSIDE}{sheet}" for sheet in way.sheets]
        fingerprint = _fingerprint(source, way)
        in_use = [entries.get(name, {}) for name in names if name not in self._withdrawn]
        if in_use and all(e.get("fingerprint") == fingerprint and not e["error"] for e in in_use):
            return names
        return []

    def _count_unchanged(self, name: str, source: Source) -> None:
        if name in self._withdrawn:
            self._count_withdrawn(name, source)
        elif self._ledger.status(name) == "skipped":
            self.summary.files_skipped += 1
            self._skipped_for[self._ledger.reason_skipped(name)].append(name)
        else:
            self.summary.files_unchanged += 1

    def _count_withdrawn(self, name: str, source: Source) -> None:
        self.summary.files_skipped += 1
        if source.container is None:
            self.summary.remarks.append(f"{name}: withdrawn; --reread loads it")

    def _list_web_archive(self, archive: Source) -> None:
        """While the zip is unchanged the ledger knows its members, so it is not fetched."""
        prefix = archive.name + INSIDE
        inside = [
            name.removeprefix(prefix) for name in self._ledger.entries if name.startswith(prefix)
        ]
        members = [
            replace(archive, member=member, container=archive.url)
            for member in dict.fromkeys(name.partition(INSIDE)[0] for name in inside)
        ]
        in_use = [each for each in members if each.name not in self._withdrawn]
        is_sound = not self._ledger.entries.get(archive.name, {}).get("error")
        if (
            is_sound
            and in_use
            and all(self._unchanged_entries(m, self._ways.of(m.name)) for m in in_use)
        ):
            for member in members:
                self._found.add(member)
        else:
            list_zip(archive, self._found)


def _fingerprint(source: Source, way: Way) -> str:
    return f"{source.version}:{way.digest}"
