"""Who may use the store when: writers take turns, and readers never wait."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, func, select

from pipelines.errors import EmptyStoreError, TransientError
from pipelines.settings import Settings
from pipelines.store.engine import Database
from pipelines.store.migrate import revisions, store_revision, upgrade
from pipelines.store.tables import analysis_runs

_ADVISORY_LOCK = 0x666C656574  # "fleet"


@contextmanager
def exclusive(settings: Settings, *, create: bool = False) -> Iterator[Database]:
    """Hold the writer's lock, which the system frees if the process dies.

    An existing store is migrated. A new one is left for the caller's first transaction to make.
    """
    database = Database.of(settings)
    if store_revision(database) is None and not create:
        raise _empty(database)
    busy = TransientError(
        f"{database}: another fleetlife job is using the store; "
        f"gave up after {settings.lock_wait_seconds:g} s (lock_wait_seconds)"
    )
    lock = _lock_file if database.file else _lock_server
    with lock(database, settings.lock_wait_seconds, busy):
        if (revision := store_revision(database)) not in (None, revisions()[-1]):
            with database.transaction(write=True) as connection:
                upgrade(connection, revision)
        yield database


@contextmanager
def reading(settings: Settings) -> Iterator[Connection]:
    """A consistent view of the store as last committed."""
    database = Database.of(settings)
    revision = store_revision(database)
    if revision is None:
        raise _empty(database)
    if revision != revisions()[-1]:
        with exclusive(settings):
            pass
    with database.transaction() as connection:
        yield connection


def newest_run(connection: Connection) -> int | None:
    """The number of the newest complete analysis."""
    number: int | None = connection.scalar(select(func.max(analysis_runs.c.run_id)))
    return number


def require_run(connection: Connection, settings: Settings) -> int:
    """The same, where there has to be one."""
    number = newest_run(connection)
    if number is None:
        raise EmptyStoreError(f"{Database.of(settings)}: no results yet; run `fleetlife analyze`")
    return number


def _empty(database: Database) -> EmptyStoreError:
    return EmptyStoreError(f"{database}: the store is empty; run `fleetlife ingest SOURCE` first")


@contextmanager
def _lock_file(database: Database, wait_seconds: float, busy: Exception) -> Iterator[None]:
    from filelock import FileLock, Timeout

    lock = FileLock(f"{database.file}.lock")
    try:
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise busy from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _lock_server(database: Database, wait_seconds: float, busy: Exception) -> Iterator[None]:
    deadline = time.monotonic() + wait_seconds
    with database.transaction() as connection:
        while not connection.scalar(select(func.pg_try_advisory_lock(_ADVISORY_LOCK))):
            if time.monotonic() >= deadline:
                raise busy
            time.sleep(0.1)
        # The lock belongs to the connection. An open transaction would hold back vacuuming.
        connection.commit()
        yield
