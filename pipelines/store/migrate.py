"""The store's version, and bringing it up to date."""

from functools import cache

from sqlalchemy import Connection, inspect, text

from pipelines.errors import InputError
from pipelines.settings.resources import SQL_DIR
from pipelines.store.engine import Database
from pipelines.store.views import VIEWS


@cache
def revisions() -> list[str]:
    """List the schema's revisions, oldest first."""
    # Reading the file names spares most commands the import of Alembic.
    return sorted(path.name[:4] for path in (SQL_DIR / "migrations/versions").glob("[0-9]*.py"))


def store_revision(database: Database) -> str | None:
    """Return the store's revision, or None if there is no store yet.

    A store from a newer version is refused, untouched.
    """
    if database.file and not database.file.exists():
        return None
    with database.transaction() as connection:
        if not inspect(connection).has_table("alembic_version"):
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
    from alembic import command
    from alembic.config import Config

    if from_revision is not None:
        for name in VIEWS:
            connection.execute(text(f"DROP VIEW IF EXISTS {name}"))
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SQL_DIR / "migrations").replace("%", "%%"))
    command.upgrade(config, "head")
    for view in VIEWS.values():
        connection.execute(text(view.create_statement(connection.dialect)))
