"""What tells a store from every other, so that each has a folder of staged files to itself.

It is not kept in the store's tables: a copy would carry it along, and the first ingest needs it
before there are any.
"""

import uuid
from pathlib import Path
from typing import Any

from sqlalchemy import text

from pipelines.store.engine import Database

_SERVER_CAN_BE_ASKED = text("SELECT has_function_privilege('pg_control_system()', 'EXECUTE')")
_SERVER = text("SELECT system_identifier FROM pg_control_system()")
_DATABASE = text("SELECT oid, current_schema() FROM pg_database WHERE datname = current_database()")


def identity_of(database: Database, *, among_machines: bool) -> str:
    """A text that is the same for every job on this store, and differs for a copy of it.

    With `among_machines`, it also tells apart SQLite files that have one path on two machines.
    """
    if database.file is None:
        return _server_identity(database)
    if among_machines:
        return f"{database.file} {_token_beside(database.file)}"
    return str(database.file)


def _server_identity(database: Database) -> str:
    """The URL cannot say, as PGDATABASE, PGHOST or a service file may supply any part of it."""
    with database.transaction() as connection:
        driver: Any = connection.connection.driver_connection
        # A clone of a server's disk differs from it only in its address.
        address = (driver.info.host, driver.info.port)
        server = connection.scalar(_SERVER) if connection.scalar(_SERVER_CAN_BE_ASKED) else None
        return " ".join(map(str, [*address, server, *connection.execute(_DATABASE).one()]))


def _token_beside(file: Path) -> str:
    """Only the holder of the store's lock may call this, as it makes the token if there is none."""
    token = Path(f"{file}.id")
    if not token.exists() or not token.read_bytes():
        token.write_text(uuid.uuid4().hex, encoding="ascii")
    return token.read_bytes().hex()
