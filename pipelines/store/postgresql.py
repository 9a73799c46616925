"""What is particular to PostgreSQL: its connections, and its error codes.

Nothing here outlasts a transaction, since a pooler such as pgbouncer may give the next one to
another server process: no prepared statement, no session lock and no plain SET.
"""

from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event

from pipelines.errors import AccessError, FleetlifeError, InputError, TransientError
from pipelines.store.faults import cause_of, unexpected

_CONNECT_SECONDS = 15
# After this much silence each end probes the other, so that a dead machine is noticed.
_KEEPALIVE_SECONDS = 60

# SQLSTATEs, or their classes: https://www.postgresql.org/docs/current/errcodes-appendix.html
_MAY_PASS = (
    "08",  # The connection failed. A pooler gives this for its own faults too.
    "25P03",  # idle_in_transaction_session_timeout
    "25P04",  # transaction_timeout
    "40",  # A deadlock, or another conflict between transactions.
    "53300",  # Too many connections.
    "55P03",  # lock_timeout
    "57",  # A statement was cancelled, a session was ended, or the server is restarting.
)
_WRONG_SETUP = (
    "28",  # The login was refused.
    "3D",  # No such database.
    "3F",  # No such schema.
    "42703",  # No such column.
    "42P01",  # No such table.
)
_INSUFFICIENT_PRIVILEGE = "42501"
_UNTRANSLATABLE_CHARACTER = "22P05"

# libpq gives no SQLSTATE for a failure to connect, so only its words tell a refused login from a
# server that is full or starting. Whatever they do not match, in any language, is retried.
_REFUSED_LOGIN = (
    "authentication failed",
    "does not exist",
    "no password supplied",
    "no such database",
    "not permitted to log in",
    "permission denied",
    "pg_hba.conf",
)


def engine_for(url: URL, *, write: bool) -> Engine:
    """Make an engine that logs in anew for each connection."""
    engine = create_engine(
        url,
        poolclass=NullPool,
        hide_parameters=True,
        use_native_hstore=False,
        isolation_level="REPEATABLE READ",
        execution_options={"postgresql_readonly": not write},
        connect_args={
            # Bulk loads send UTF-8, which the server then converts to the database's encoding.
            "client_encoding": "utf8",
            "connect_timeout": _CONNECT_SECONDS,
            "keepalives_idle": url.query.get("keepalives_idle", _KEEPALIVE_SECONDS),
            "prepare_threshold": None,
        },
    )
    event.listen(engine, "do_connect", _log_in)
    event.listen(engine, "begin", _allow_long_transaction)
    return engine


def explain(store: str, error: BaseException) -> FleetlifeError:
    """Turn an error of psycopg into ours, by its SQLSTATE or else by its type."""
    import psycopg

    state, message = getattr(error, "sqlstate", None) or "", f"{store}: {cause_of(error)}"
    if state.startswith(_MAY_PASS):
        return TransientError(message)
    if state.startswith(_WRONG_SETUP):
        return InputError(message)
    if state == _INSUFFICIENT_PRIVILEGE:
        return AccessError(message)
    if state == _UNTRANSLATABLE_CHARACTER:
        return InputError(f"{message}; move the store to a database whose encoding is UTF8")
    if not state and isinstance(error, psycopg.OperationalError):
        # No answer came from a server: its name was not found, or the connection failed.
        is_login = error.pgconn is not None
        is_refused = is_login and any(words in str(error).lower() for words in _REFUSED_LOGIN)
        return InputError(message) if is_refused else TransientError(message)
    return unexpected(message)


def _log_in(dialect: Any, _record: Any, arguments: Any, options: dict[str, Any]) -> Any:
    try:
        return dialect.connect(*arguments, **options)
    except (UnicodeError, dialect.loaded_dbapi.ProgrammingError) as error:
        # Such as a host's name with two dots in a row, or an option that libpq does not know.
        raise InputError(f"db: {cause_of(error)}") from None


def _allow_long_transaction(connection: Connection) -> None:
    """A step computes between its statements, so it lifts the limits on that, as pg_dump does."""
    limits = {"idle_in_transaction_session_timeout": 0, "tcp_keepalives_idle": _KEEPALIVE_SECONDS}
    if (connection.dialect.server_version_info or ()) >= (17,):
        limits["transaction_timeout"] = 0
    connection.exec_driver_sql(
        "; ".join(f"SET LOCAL {name} = {value}" for name, value in limits.items())
    )
