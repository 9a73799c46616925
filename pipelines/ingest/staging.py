"""The staging area: immutable Parquet files, which count only once the ledger names them."""

import hashlib
import io
import os
import re
import uuid
from collections.abc import Collection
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
# A pack is a file of several small frames. The path of one of them is PACK#FIRST_ROW+ROWS.
_IN_PACK = "#"
_MAX_PACKED_ROWS = 200


@dataclass(frozen=True)
class Staging:
    """Each store writes to a `folder` of its own under `root`, so stores can share a root.

    A store that was copied, moved or restored gets a new folder. It still reads the files that its
    ledger names in the old one, but never deletes there, as the original may need them.
    """

    root: str
    folder: str
    _packs: dict[str, pl.DataFrame] = field(default_factory=dict, compare=False, repr=False)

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

    def read(self, relative: str, origin: str) -> pl.DataFrame:
        """A staged frame. `origin` is the source to name if it has gone."""
        pack, is_packed, rows = relative.partition(_IN_PACK)
        if is_packed:
            if pack not in self._packs:
                self._packs[pack] = self.read(pack, origin)
            first_row, row_count = map(int, rows.split("+"))
            return self._packs[pack].slice(first_row, row_count)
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


class Packer:
    """Stages many small frames in few files, as a file costs far more than a few rows do."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        # By schema: the name of its pack, and the frames for it.
        self._waiting: dict[str, tuple[str, list[pl.DataFrame]]] = {}

    def write(self, frame: pl.DataFrame) -> str:
        """As `Staging.write`, but the path holds nothing until `flush`."""
        if frame.height > _MAX_PACKED_ROWS:
            return self._staging.write(frame)
        name, frames = self._waiting.setdefault(str(frame.schema), (self._staging.new_name(), []))
        start = sum(each.height for each in frames)
        frames.append(frame)
        return f"{name}{_IN_PACK}{start}+{frame.height}"

    def flush(self) -> None:
        """Write the frames that wait."""
        while self._waiting:
            name, frames = self._waiting.popitem()[1]
            self._staging.write_as(name, pl.concat(frames, rechunk=True))
