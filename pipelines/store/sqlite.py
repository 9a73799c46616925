"""What is particular to SQLite: its write-ahead log, and its error codes.

An account that may not write in the store's folder can read the store only while the log's two
files, `-wal` and `-shm`, exist: https://sqlite.org/wal.html#read_only_databases. The last
connection to close deletes them, unless it is read-only. So ours always is.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError

from pipelines.errors import AccessError, FleetlifeError, InputError, TransientError
from pipelines.store.faults import cause_of, unexpected

_BUSY_SECONDS = 30
_CHECKPOINT_WAIT_MILLISECONDS = 2000
_POLL_SECONDS = 0.01
_WRITER_CACHE_KIB = 65536
# A connection opens the log only when it first reads.
_ANY_READ = "PRAGMA schema_version"

# Each name also stands for the extended codes that start with it.
_INDEX_NOT_READY = ("SQLITE_READONLY_RECOVERY", "SQLITE_READONLY_CANTINIT")
_MAY_PASS = ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL", *_INDEX_NOT_READY)
_NO_ACCESS = ("SQLITE_CANTOPEN", "SQLITE_PERM", "SQLITE_READONLY")


def engine_for(file: Path, *, write: bool) -> Engine:
    """Make an engine that opens the file anew for each connection."""
    engine = create_engine(
        "sqlite://",
        creator=lambda: _open_to_write(file) if write else _open_to_read(file),
        poolclass=NullPool,
        hide_parameters=True,
    )
    # Python's sqlite3 would begin only at the first write, leaving reads and DDL outside.
    event.listen(engine, "begin", _begin_writing if write else _begin_reading)
    return engine


def explain(store: str, error: BaseException) -> FleetlifeError:
    """Turn an error of sqlite3 into ours, by its code."""
    code, message = _code_of(error), f"{store}: {cause_of(error)}"
    if code.startswith(_MAY_PASS):
        return TransientError(message)
    if code.startswith(_NO_ACCESS):
        return AccessError(
            f"{message}; a job needs to write in its folder, and a reader needs to read its -wal "
            "and -shm files too, which `fleetlife sources` puts back when its owner runs it"
        )
    if code == "SQLITE_NOTADB":
        return InputError(message)
    return unexpected(message)


@contextmanager
def kept_open(file: Path) -> Iterator[None]:
    """Keep a read-only connection on the log meanwhile, if one can be had."""
    with ExitStack() as stack:
        with suppress(sqlite3.Error):
            stack.enter_context(closing(_open_to_read(file))).execute(_ANY_READ)
        yield
    # The first to open the store resets the log's index. After this, that changes no byte of it.
    with suppress(sqlite3.Error), closing(_open_to_read(file)) as connection:
        connection.execute(_ANY_READ)


class _Writer(sqlite3.Connection):
    """A connection that, on closing, empties the log but leaves its files."""

    file: Path

    def close(self) -> None:
        # What is committed is safe in the log. If a reader or a full disk keeps it from being
        # moved into the main file now, the next writer moves it.
        with suppress(sqlite3.Error):
            self.execute(f"PRAGMA busy_timeout = {_CHECKPOINT_WAIT_MILLISECONDS}")
            self.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        with kept_open(self.file):
            super().close()


def _begin_writing(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE")


def _begin_reading(connection: Connection) -> None:
    """Another account has to wait, for an instant, while the owner resets the log's index."""
    connection.exec_driver_sql("BEGIN")
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.exec_driver_sql(_ANY_READ).close()
            return
        except DBAPIError as error:
            if _code_of(error.orig) not in _INDEX_NOT_READY or time.monotonic() > deadline:
                raise
        time.sleep(_POLL_SECONDS)


def _code_of(error: BaseException | None) -> str:
    return getattr(error, "sqlite_errorname", "")


def _open_to_write(file: Path) -> sqlite3.Connection:
    writer = sqlite3.connect(file, _BUSY_SECONDS, check_same_thread=False, factory=_Writer)
    writer.file = file
    try:
        writer.execute("PRAGMA journal_mode = WAL")
        writer.execute(f"PRAGMA cache_size = -{_WRITER_CACHE_KIB}")
    except sqlite3.Error:
        writer.close()
        raise
    return writer


def _open_to_read(file: Path) -> sqlite3.Connection:
    # A write that was killed before the file had a log leaves a journal, which has to be undone.
    mode = "rw" if Path(f"{file}-journal").exists() else "ro"
    uri = f"{file.as_uri()}?mode={mode}"
    return sqlite3.connect(uri, _BUSY_SECONDS, check_same_thread=False, uri=True)
