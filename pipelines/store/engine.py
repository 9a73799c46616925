"""Connections to the store, with its faults turned into one-line errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, NullPool, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from pipelines.errors import FleetlifeError, InputError, TransientError
from pipelines.settings import Settings

_PASSING = ("locked", "connection", "timeout", "terminating", "starting up", "deadlock")
_WRONG = ("authentication", "password", "does not exist", "not a database", "permission denied")


@dataclass(frozen=True)
class Database:
    """Where a store is. `str` gives it without the password."""

    url: URL

    @classmethod
    def of(cls, settings: Settings) -> "Database":
        """The database that the settings name."""
        if settings.db is None:
            return cls(
                URL.create("sqlite", database=str((settings.workspace / "fleet.db").resolve()))
            )
        try:
            url = make_url(settings.db.get_secret_value())
        except (ArgumentError, ValueError):
            raise InputError("db is not a URL such as postgresql://user@host/name") from None
        if url.get_backend_name() in ("postgresql", "postgres"):
            if "@" in (url.host or ""):
                raise InputError("db: write an @ in the password as %40")
            return cls(url.set(drivername="postgresql+psycopg"))
        if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
            raise InputError("db must be postgresql://... or sqlite:///FILE")
        return cls(url.set(database=str(Path(str(url.database)).resolve())))

    @property
    def file(self) -> Path | None:
        """The file of a SQLite store."""
        return Path(str(self.url.database)) if self.url.get_backend_name() == "sqlite" else None

    def __str__(self) -> str:
        if self.file:
            return str(self.file)
        bare = self.url.difference_update_query(["password", "sslpassword"])
        return bare.set(drivername="postgresql").render_as_string(hide_password=True)

    __repr__ = __str__

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Connection]:
        """One transaction: a writer's changes land whole, and a reader sees one moment."""
        options: dict[str, Any] = {"connect_args": {"timeout": 30}}
        if not self.file:
            options = {
                "isolation_level": "REPEATABLE READ",
                "connect_args": {"connect_timeout": 15},
            }
        engine = create_engine(self.url, poolclass=NullPool, hide_parameters=True, **options)
        if self.file:
            event.listen(engine, "begin", _begin_writing if write else _begin_reading)
        try:
            with engine.execution_options(postgresql_readonly=not write).begin() as connection:
                yield connection
        except DBAPIError as error:
            raise self._explain(error.orig or error) from None
        except engine.dialect.loaded_dbapi.Error as error:
            raise self._explain(error) from None
        finally:
            engine.dispose()

    def _explain(self, error: BaseException) -> FleetlifeError:
        cause = " ".join(str(error).split())[:300]
        if any(words in cause.lower() for words in _WRONG):
            return InputError(f"{self}: {cause}")
        if any(words in cause.lower() for words in _PASSING):
            return TransientError(f"{self}: {cause}")
        return FleetlifeError(f"{self}: {cause}; the store keeps its last complete state")


# Python's sqlite3 would begin only at the first write, leaving reads and DDL outside.
def _begin_reading(connection: Connection) -> None:
    connection.exec_driver_sql("PRAGMA query_only = ON")
    connection.exec_driver_sql("BEGIN")


def _begin_writing(connection: Connection) -> None:
    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    connection.exec_driver_sql("PRAGMA cache_size = -65536")
    connection.exec_driver_sql("BEGIN IMMEDIATE")
