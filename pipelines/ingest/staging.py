"""The staging area: immutable Parquet files, which count only once the ledger names them."""

import hashlib
import io
import os
import re
import uuid
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from pipelines.errors import FleetlifeError, InputError
from pipelines.ingest.locations import file_system, normalise, open_file, remote_faults
from pipelines.settings import Settings
from pipelines.store.engine import Database
from pipelines.store.identity import identity_of
from pipelines.store.locks import LockedDatabase

_OUR_NAME = re.compile(r"[0-9a-f]{32}\.parquet")
# A pack is a file of several frames. The path of one of them is PACK#FIRST_ROW+ROWS.
_IN_PACK = "#"
_MAX_WAITING_ROWS = 400_000


@dataclass(frozen=True)
class Staging:
    """Each store writes to a `folder` of its own under `root`, so stores can share a root.

    A store that was copied, moved or restored gets a new folder. It still reads the files that its
    ledger names in the old one, but never deletes there, as the original may need them.
    """

    root: str
    folder: str

    @classmethod
    def of(cls, settings: Settings) -> "Staging":
        """The staging area that the settings name, for a job that holds the store's lock."""
        root = normalise(settings.staging or str(settings.workspace / "staged"))
        identity = identity_of(Database.of(settings), among_machines=bool(settings.staging))
        return cls(root, hashlib.sha256(os.fsencode(identity)).hexdigest()[:12])

    def write(self, frame: pl.DataFrame) -> str:
        """Store a frame under a new name, and return its path relative to the root."""
        return self.write_as(self.new_name(), frame)

    def new_name(self) -> str:
        """A path, relative to the root, that no file has."""
        return f"{self.folder}/{uuid.uuid4().hex}.parquet"

    def write_as(self, relative: str, frame: pl.DataFrame) -> str:
        """Store a frame under a name from `new_name`."""
        buffer = io.BytesIO()
        frame.write_parquet(buffer, compression="lz4", statistics=False, row_group_size=1 << 21)
        system, path = file_system(f"{self.root}/{relative}")
        if "://" in self.root:
            with remote_faults(self.root):
                system.pipe_file(path, buffer.getvalue())
            return relative
        try:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            with Path(path).open("wb") as file:
                file.write(buffer.getbuffer())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            cause = f"cannot write there ({error.strerror}); the store is unchanged"
            raise FleetlifeError(f"{self.root}: {cause}") from None
        return relative

    def read_all(self, wanted: Sequence[tuple[str, str]]) -> Iterator[pl.DataFrame]:
        """The frame of each (path, origin). A pack is read once, and held until its last use."""
        uses = Counter(path.partition(_IN_PACK)[0] for path, _ in wanted)
        held: dict[str, pl.DataFrame] = {}
        for path, origin in wanted:
            file, is_packed, rows = path.partition(_IN_PACK)
            frame = held.pop(file) if file in held else self.read(file, origin)
            uses[file] -= 1
            if uses[file]:
                held[file] = frame
            yield frame.slice(*map(int, rows.split("+"))) if is_packed else frame

    def read(self, relative: str, origin: str) -> pl.DataFrame:
        """A whole file. `origin` is the source to name if it has gone."""
        try:
            with remote_faults(self.root), open_file(f"{self.root}/{relative}") as stream:
                data = stream.read()
            return pl.read_parquet(data)
        except (InputError, pl.exceptions.PolarsError):
            raise InputError(
                f"{self.root}/{relative}: the staged copy of {origin} is missing or damaged; "
                "use the workspace or --staging that loaded it, or ingest it with --reread"
            ) from None

    def has(self, relative: str) -> bool:
        """Whether a file from `write` is still there."""
        system, path = file_system(f"{self.root}/{relative}")
        with remote_faults(self.root):
            return bool(system.exists(path))

    def sweep(self, in_use: Collection[str], database: LockedDatabase) -> None:
        """Delete what replaced sources, rejected files and interrupted jobs left behind."""
        system, path = file_system(f"{self.root}/{self.folder}")
        in_use = {each.partition(_IN_PACK)[0] for each in in_use}
        with remote_faults(self.root):
            files = system.find(path)
            # If the lock is ours after the listing, no file in it is a later job's.
            database.confirm_lock()
            for file in files:
                name = file.rpartition("/")[2]
                if _OUR_NAME.fullmatch(name) and f"{self.folder}/{name}" not in in_use:
                    system.rm_file(file)


@dataclass
class _Pack:
    name: str
    frames: list[pl.DataFrame] = field(default_factory=list)
    rows: int = 0


class Packer:
    """Stages many frames in few files, each of which spells out a unit's serial only once."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self._waiting: dict[tuple[int | None, str], _Pack] = {}
        self._waiting_rows = 0

    def write(self, frame: pl.DataFrame, month: int | None = None) -> str:
        """The frame's path for `read_all`, which may hold nothing until `flush`.

        Months are read one at a time, so they do not share a file.
        """
        key = month, str(frame.schema)
        pack = self._waiting.setdefault(key, _Pack(self._staging.new_name()))
        path = f"{pack.name}{_IN_PACK}{pack.rows}+{frame.height}"
        pack.frames.append(frame)
        pack.rows += frame.height
        self._waiting_rows += frame.height
        if self._waiting_rows >= _MAX_WAITING_ROWS:
            self.flush()
        return path

    def flush(self) -> None:
        """Write the frames that wait."""
        # A pack goes on waiting if it cannot be written, as it holds the rows of other files too.
        for key, pack in list(self._waiting.items()):
            self._staging.write_as(pack.name, pl.concat(pack.frames, rechunk=True))
            del self._waiting[key]
        self._waiting_rows = 0
