"""The lock by which writers take turns. The system frees it if its holder dies.

On PostgreSQL a job can also lose the lock and live on, as when its connection is cut. It must then
neither commit nor delete a staged file, so there are two advisory locks:

- The job's lock is held by a transaction that stays open, and idle, for the whole job. Unlike a
  session's lock, that holds through a pooler.
- The write lock is held by each transaction that writes. It starts only if the job's lock still
  stands, and no other job starts until it has ended.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError, PendingRollbackError

from pipelines.errors import TransientError
from pipelines.store.engine import Database
from pipelines.store.sqlite import kept_open

_JOB_LOCK = 0x666C656574  # "fleet", which the first release takes too.
_WRITE_LOCK = _JOB_LOCK + 1
_POLL_SECONDS = 0.1


@dataclass(frozen=True, repr=False)
class LockedDatabase(Database):
    """A database whose lock this job has taken.

    Attributes:
        holder: The connection that holds the job's lock. None on SQLite, whose lock is a file's.
    """

    holder: Connection | None = None

    def confirm_lock(self) -> None:
        """Raise TransientError unless the lock has been this job's without a break."""
        if self.holder is None:
            return
        try:
            self.holder.execute(select(1))
        except (DBAPIError, PendingRollbackError):
            raise self._lock_lost() from None

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Connection]:
        """As for any database, but a write cannot overlap or follow another job's turn."""
        with Database(self.url).transaction(write=write) as connection:
            if write and self.holder is not None:
                if not _try_lock(connection, _WRITE_LOCK):
                    raise self._lock_lost()
                self.confirm_lock()
            yield connection

    def _lock_lost(self) -> TransientError:
        return TransientError(
            f"{self}: the connection that held this job's lock was cut; "
            "the store keeps its last complete state"
        )


@contextmanager
def locked(database: Database, wait_seconds: float) -> Iterator[LockedDatabase]:
    """Hold the lock, or raise TransientError if another job keeps it for `wait_seconds`."""
    if database.file:
        # Otherwise each of the job's connections would reset the log's index under other readers.
        with _lock_file(database, wait_seconds), kept_open(database.file):
            yield LockedDatabase(database.url)
    else:
        with _lock_server(database, wait_seconds) as holder:
            yield LockedDatabase(database.url, holder)


@contextmanager
def _lock_file(database: Database, wait_seconds: float) -> Iterator[None]:
    from filelock import FileLock, Timeout

    lock = FileLock(f"{database.file}.lock")
    try:
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise _busy(database, wait_seconds) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _lock_server(database: Database, wait_seconds: float) -> Iterator[Connection]:
    deadline = time.monotonic() + wait_seconds
    with database.connect() as holder:
        # One snapshot for the whole job would hold back vacuuming.
        holder.execution_options(isolation_level="READ COMMITTED")
        while not (_try_lock(holder, _JOB_LOCK) and _is_free(holder, _WRITE_LOCK)):
            # While it waits, a job must not keep one of a pooler's few connections.
            holder.rollback()
            if time.monotonic() >= deadline:
                raise _busy(database, wait_seconds)
            time.sleep(_POLL_SECONDS)
        try:
            yield holder
        finally:
            # If the connection is gone, so is the lock, and what the job committed stands.
            with suppress(DBAPIError):
                holder.rollback()


def _try_lock(connection: Connection, key: int) -> bool:
    """Take a lock until the transaction ends, unless another one has it."""
    return bool(connection.scalar(select(func.pg_try_advisory_xact_lock(key))))


def _is_free(connection: Connection, key: int) -> bool:
    savepoint = connection.begin_nested()
    is_free = _try_lock(connection, key)
    savepoint.rollback()
    return is_free


def _busy(database: Database, wait_seconds: float) -> TransientError:
    return TransientError(
        f"{database}: another fleetlife job is using the store; "
        f"gave up after {wait_seconds:g} s (lock_wait_seconds)"
    )
