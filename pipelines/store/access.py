"""Who may use the store when: writers take turns, and readers never wait."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, func, select

from pipelines.errors import AccessError, EmptyStoreError, InputError
from pipelines.settings import Settings
from pipelines.store.engine import Database
from pipelines.store.locks import LockedDatabase, locked
from pipelines.store.migrate import revision_seen, revisions, store_revision, upgrade
from pipelines.store.tables import analysis_runs


@contextmanager
def exclusive(settings: Settings, *, create: bool = False) -> Iterator[LockedDatabase]:
    """Hold the writer's lock, which the system frees if the process dies.

    An existing store is migrated. A new one is left for the caller's first transaction to make.
    """
    database = Database.of(settings)
    if store_revision(database) is None and not create:
        raise _empty(database)
    with locked(database, settings.lock_wait_seconds) as held:
        if (revision := store_revision(held)) not in (None, revisions()[-1]):
            with held.transaction(write=True) as connection:
                upgrade(connection, revision)
        yield held


@contextmanager
def reading(settings: Settings) -> Iterator[Connection]:
    """A consistent view of the store as last committed."""
    database = Database.of(settings)
    if database.is_absent:
        raise _empty(database)
    with database.transaction() as connection:
        revision = revision_seen(connection, database)
        if revision == revisions()[-1]:
            yield connection
            return
    if revision is None:
        raise _empty(database)
    _migrate(settings)
    with database.transaction() as connection:
        yield connection


def newest_run(connection: Connection) -> int | None:
    """The number of the newest complete analysis."""
    number: int | None = connection.scalar(select(func.max(analysis_runs.c.run_id)))
    return number


def require_run(connection: Connection, settings: Settings) -> int:
    """The number of the newest complete analysis, or an error if there is none."""
    number = newest_run(connection)
    if number is None:
        raise EmptyStoreError(f"{Database.of(settings)}: no results yet; run `fleetlife analyze`")
    return number


def _migrate(settings: Settings) -> None:
    """Migrate for a reader, whose account may have no right to."""
    try:
        with exclusive(settings):
            pass
    except (PermissionError, AccessError):
        raise InputError(
            f"{Database.of(settings)}: the store is from an older version of fleetlife, and this "
            "account may not migrate it; have its owner run `fleetlife sources` once"
        ) from None


def _empty(database: Database) -> EmptyStoreError:
    return EmptyStoreError(f"{database}: the store is empty; run `fleetlife ingest SOURCE` first")
