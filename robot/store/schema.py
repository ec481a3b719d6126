"""Bringing a database to this release's schema."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection, inspect, text

from robot import resources
from robot.errors import ConfigError
from robot.store.database import Database, use_write_ahead_log

if TYPE_CHECKING:
    from alembic.config import Config


def revisions() -> list[str]:
    """A migration's file name starts with its revision, which spares most commands importing Alembic."""
    return sorted(path.name.partition("_")[0] for path in (resources.MIGRATIONS / "versions").glob("[0-9]*.py"))


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version")) or None


def alembic_config(connection: Connection) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
    return config


def open_database(url: str) -> Database:
    """Creates or upgrades it. Two that start together take turns."""
    database = Database(url)
    if database.file and not database.file.parent.is_dir():
        raise ConfigError(f"database.url: the folder {database.file.parent} does not exist")
    with database.exclusive("schema"):
        if database.file and not database.file.exists():
            database.file.touch(0o600)  # it holds entrants' addresses and access codes
        with database.read() as session:
            current = _known(revision_of(session.connection()))
        if current != revisions()[-1]:
            _upgrade(database)
    return database


def _known(revision: str | None) -> str | None:
    if revision and revision not in revisions():
        raise ConfigError(f"database.url: this database is from a newer logrobot (schema {revision}); upgrade logrobot")
    return revision


def _upgrade(database: Database) -> None:
    from alembic import command

    if database.file:
        use_write_ahead_log(database.file)
    with database.write() as session:
        database.lock(session, "schema")
        _known(revision_of(session.connection()))
        command.upgrade(alembic_config(session.connection()), "head")
