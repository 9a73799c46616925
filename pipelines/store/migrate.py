"""The store's version, and bringing it up to date."""

from functools import cache

from sqlalchemy import Column, Connection, MetaData, String, Table, inspect, text
from sqlalchemy.sql.util import find_tables

from pipelines.errors import InputError
from pipelines.settings.resources import SQL_DIR
from pipelines.store.engine import Database
from pipelines.store.schema import metadata
from pipelines.store.views import VIEWS

_VERSION = Table("alembic_version", MetaData(), Column("version_num", String(32), primary_key=True))
# Every step asks this several times, and SQLAlchemy's inspector is slow on a new connection.
_HAS_VERSION_TABLE = {
    "sqlite": text("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'"),
    "postgresql": text("SELECT to_regclass('alembic_version') IS NOT NULL"),
}


@cache
def revisions() -> list[str]:
    """List the schema's revisions, oldest first."""
    # Reading the file names spares most commands the import of Alembic.
    return sorted(path.name[:4] for path in (SQL_DIR / "migrations/versions").glob("[0-9]*.py"))


def store_revision(database: Database) -> str | None:
    """Return the store's revision, or None if there is no store yet.

    A store from a newer version is refused, untouched.
    """
    if database.is_absent:
        return None
    with database.transaction() as connection:
        return revision_seen(connection, database)


def revision_seen(connection: Connection, database: Database) -> str | None:
    """As `store_revision`, within a transaction that is already open."""
    if not connection.scalar(_HAS_VERSION_TABLE[connection.dialect.name]):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in revisions():
        raise InputError(
            f"{database}: the store is from a newer version of fleetlife, or from another program "
            f"(schema {revision}; this version knows up to {revisions()[-1]}); upgrade fleetlife"
        )
    return revision


def upgrade(connection: Connection, from_revision: str | None) -> None:
    """Migrate to the newest schema and define the views, within the caller's transaction."""
    if from_revision == revisions()[-1]:
        return
    _refuse_taken_names(connection)
    if from_revision is None:
        _create_tables(connection)
    else:
        run_migrations(connection, "head")
    for view in VIEWS.values():
        statement = view.create_statement(connection.dialect)
        if connection.dialect.name == "sqlite":
            # SQLite has no grants, and finds by name the views that a user's own are built on.
            connection.execute(text(f"DROP VIEW IF EXISTS {view.name}"))
        else:
            # This keeps its grants and the views built on it, but can add columns only at its end.
            statement = statement.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1)
        connection.execute(text(statement))


def run_migrations(connection: Connection, to_revision: str) -> None:
    """Apply the files of sql/migrations, from the store's revision on. They define no views."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SQL_DIR / "migrations").replace("%", "%%"))
    command.upgrade(config, to_revision)


def _create_tables(connection: Connection) -> None:
    """A new store has nothing to migrate, so it is made as declared, and given its revision."""
    metadata.create_all(connection, checkfirst=False)
    _VERSION.create(connection, checkfirst=True)
    connection.execute(_VERSION.insert(), {"version_num": revisions()[-1]})


def _refuse_taken_names(connection: Connection) -> None:
    """A view cannot be ours if its tables are yet to be made, and then it must not be replaced."""
    inspector = inspect(connection)
    tables = set(inspector.get_table_names())
    for name in sorted(VIEWS.keys() & {*tables, *inspector.get_view_names()}):
        query = VIEWS[name].query
        if query is not None and any(each.name not in tables for each in find_tables(query)):
            raise InputError(
                f"the store has a view or table of your own called {name}, and this version of "
                "fleetlife needs that name; rename yours, and the store will be migrated"
            )
