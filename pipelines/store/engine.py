"""Where a store is, and transactions on it, with its faults turned into one-line errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from pipelines.errors import AccessError, InputError
from pipelines.settings import Settings
from pipelines.store import postgresql, sqlite


@dataclass(frozen=True)
class Database:
    """Where a store is. `str` gives it without the password."""

    url: URL

    @classmethod
    def of(cls, settings: Settings) -> "Database":
        """The database that the settings name."""
        if settings.db is None:
            file = (settings.workspace / "fleet.db").resolve()
            return cls(URL.create("sqlite", database=str(file)))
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
        """The file of a SQLite store, or None on PostgreSQL."""
        return Path(str(self.url.database)) if self.url.get_backend_name() == "sqlite" else None

    @property
    def is_absent(self) -> bool:
        """Whether it is a SQLite file that is not there yet."""
        try:
            return self.file is not None and not self.file.exists()
        except PermissionError:
            raise AccessError(f"{self}: this account may not enter its folder") from None

    def __str__(self) -> str:
        if self.file:
            return str(self.file)
        bare = self.url.difference_update_query(["password", "sslpassword"])
        return bare.set(drivername="postgresql").render_as_string(hide_password=True)

    __repr__ = __str__

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Connection]:
        """One transaction: a writer's changes land whole, and a reader sees one moment."""
        with self.connect(write=write) as connection, connection.begin():
            yield connection

    @contextmanager
    def connect(self, *, write: bool = False) -> Iterator[Connection]:
        """A new connection. What is not committed on it is rolled back."""
        engine = _engine(self, write)
        explain = sqlite.explain if self.file else postgresql.explain
        try:
            with engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise explain(str(self), error.orig or error) from None
        except engine.dialect.loaded_dbapi.Error as error:
            # Bulk loads use the driver's own cursor, whose errors SQLAlchemy does not wrap.
            raise explain(str(self), error) from None


# An engine holds no connection open. It is kept for the statements that it has compiled.
@lru_cache(maxsize=8)
def _engine(database: Database, write: bool) -> Engine:
    if database.file:
        return sqlite.engine_for(database.file, write=write)
    return postgresql.engine_for(database.url, write=write)
