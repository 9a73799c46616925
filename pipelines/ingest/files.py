"""Stage files in jobs. Whatever goes wrong with one file rejects that file alone."""

import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import groupby
from typing import IO

from pipelines.errors import FleetlifeError, InputError
from pipelines.ingest.layouts import log_layouts
from pipelines.ingest.locations import file_system, storable
from pipelines.ingest.sheets import (
    LikeSheetsError,
    StagedFile,
    all_sheets,
    refuse_like_sheets,
    skip_summaries,
)
from pipelines.ingest.sources import Source, version_of
from pipelines.ingest.stage import Staged, stage_table
from pipelines.ingest.staging import Packer, Staging
from pipelines.ingest.ways import Way
from pipelines.readers.columns import HeaderError, Layout
from pipelines.readers.limits import check_unpacked
from pipelines.readers.opening import NothingToReadError, sheets_that_fit
from pipelines.settings import Settings

_BYTES_PER_JOB = 48 << 20
_FILES_PER_JOB = 64
_DEFLATE64 = 9


@dataclass(frozen=True, kw_only=True)
class FileTask:
    """A file to read.

    Attributes:
        loaded_sheets: Those of its sheets that the store holds.
        is_known_by_sheet: Whether the ledger names any of its sheets.
    """

    source: Source
    way: Way
    loaded_sheets: tuple[str, ...] = ()
    is_known_by_sheet: bool = False


@dataclass(frozen=True)
class StageJob:
    """Some files that are worth one task: plain files, or members of one zip."""

    files: tuple[FileTask, ...]
    staging: Staging

    def __str__(self) -> str:
        first = self.files[0].source.name.rpartition("/")[2]
        return f"{first} and {len(self.files) - 1} more" if len(self.files) > 1 else first


def plan_staging(files: Iterable[FileTask], staging: Staging) -> list[StageJob]:
    """Group the files, in their order, into jobs of about equal size."""
    jobs = []
    for _, group in groupby(files, key=lambda file: file.source.member and file.source.url):
        batch: list[FileTask] = []
        size = 0
        for file in group:
            batch.append(file)
            size += _BYTES_PER_JOB if file.source.size is None else file.source.size
            if len(batch) == _FILES_PER_JOB or size >= _BYTES_PER_JOB:
                jobs.append(StageJob(tuple(batch), staging))
                batch, size = [], 0
        if batch:
            jobs.append(StageJob(tuple(batch), staging))
    return jobs


def stage_sources(job: StageJob) -> list[StagedFile]:
    """What came of each file, in the job's order."""
    packer = Packer(job.staging)
    with ExitStack() as shared:
        reader = _Reader(packer, shared)
        files = [reader.stage(task) for task in job.files]
    packer.flush()
    return files


class _Reader:
    """Holds what the files of a job share: their open zip, and the layouts to try."""

    def __init__(self, packer: Packer, shared: ExitStack) -> None:
        self._packer, self._shared = packer, shared
        self._archive: zipfile.ZipFile | None = None
        self._layouts: dict[tuple[str, str | None], list[Layout]] = {}

    def stage(self, task: FileTask) -> StagedFile:
        file, whole = StagedFile(), Staged(task.source, task.way.settings[0])
        with _faults_go_to(whole), self._open(task.source) as stream:
            file.sheets = all_sheets(stream)
            try:
                file.tables = self._tables(stream, task, file.sheets)
            except LikeSheetsError as error:
                file.like_sheets = error.sheets
                raise
            _refuse_if_changed(task.source)
        if whole.error:
            file.tables = [whole]
        return file

    def _tables(self, stream: IO[bytes], task: FileTask, sheets: list[str]) -> list[Staged]:
        settings = task.way.settings[0]
        if sheets and task.way.sheets:
            return [self._table(stream, task, each, each.sheet) for each in task.way.settings]
        if not sheets or (len(sheets) == 1 and not task.is_known_by_sheet):
            return [self._table(stream, task, settings, None)]
        stream.seek(0)
        fitting = sheets_that_fit(stream, self._layouts_for(task, settings))
        read, others = [], []
        for sheet in sheets:
            # A sheet that was loaded and no longer fits has gone bad. It has not gone away.
            if sheet in fitting or sheet in task.loaded_sheets:
                own = settings.model_copy(update={"sheet": sheet})
                read.append(self._table(stream, task, own, sheet, name_alone=len(fitting) == 1))
            else:
                cause = f'no layout fits it; `fleetlife check --sheet "{sheet}"` says why'
                if settings.columns:
                    cause += ". --column holds for every sheet, unless each has a [[sources]] block"
                others.append(Staged(task.source, settings, sheet, cause, skipped=True))
        refuse_like_sheets(read)
        skip_summaries(read, task.loaded_sheets)
        return read + others

    def _table(
        self,
        stream: IO[bytes],
        task: FileTask,
        settings: Settings,
        sheet: str | None,
        *,
        name_alone: bool = False,
    ) -> Staged:
        """With `name_alone`, a sheet goes by its workbook's name, unless the ledger has its own."""
        staged = Staged(task.source, settings, sheet)
        if name_alone and not task.is_known_by_sheet:
            staged.sheet = None
        with _faults_go_to(staged):
            stream.seek(0)
            stage_table(stream, staged, self._layouts_for(task, settings), self._packer)
        return staged

    def _layouts_for(self, task: FileTask, settings: Settings) -> list[Layout]:
        key = task.way.digest, settings.sheet
        if key not in self._layouts:
            self._layouts[key] = log_layouts(settings)
        return self._layouts[key]

    @contextmanager
    def _open(self, source: Source) -> Iterator[IO[bytes]]:
        if source.member is None:
            with source.open() as stream:
                yield stream
            return
        if self._archive is None:
            self._archive = zipfile.ZipFile(self._shared.enter_context(source.open()))
        with _open_member(self._archive, source.member) as stream:
            yield stream


@contextmanager
def _faults_go_to(staged: Staged) -> Iterator[None]:
    """A full disk or a lost connection is no fault of the file, and does end the job."""
    try:
        yield
    except InputError as error:
        staged.error = storable(str(error).removeprefix(f"{staged.source.url}: "))
        staged.skipped = isinstance(error, NothingToReadError)
        staged.is_log = not isinstance(error, HeaderError)
    except FleetlifeError:
        raise
    except BaseException as error:
        # A library written in Rust raises its panics outside Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        staged.error = storable(_cause(error, staged.source))


def _cause(error: BaseException, source: Source) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    detail = " ".join(str(error).split())[:200]
    # bz2 reports damage as a bare OSError.
    is_unpacking = isinstance(error, zipfile.BadZipFile | zlib.error | lzma.LZMAError | EOFError)
    if is_unpacking or (source.member and isinstance(error, OSError)):
        return f"it is damaged, cut short or still being written ({detail})"
    return f"it cannot be read ({type(error).__name__}: {detail}); save it again, or as CSV"


def _refuse_if_changed(source: Source) -> None:
    if source.member is None and "://" not in source.url:
        system, path = file_system(source.url)
        if version_of(system.info(path)) != source.version:
            raise InputError("it changed while it was read, so it is still being written")


def _open_member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    if name.lower().endswith(".zip"):
        raise InputError("it is a zip within a zip; unpack the outer one")
    if name not in archive.NameToInfo:
        raise InputError("the zip changed while it was read, so it is still being written")
    member = archive.getinfo(name)
    if member.flag_bits & 1:
        raise InputError("it is protected by a password; unpack the zip, and give the folder")
    check_unpacked(member.file_size, member.compress_size)
    try:
        return archive.open(member)
    except NotImplementedError:
        method = f"method {member.compress_type}"
        if member.compress_type == _DEFLATE64:
            method = "Deflate64, as Windows packs large zips"
        raise InputError(
            f"it is packed with {method}, which cannot be read here; unpack the zip and give the "
            "folder, or repack it with plain Deflate: python -m zipfile -c NEW.zip FOLDER"
        ) from None
