"""Connections, transactions and locks, alike on SQLite and PostgreSQL."""

import fcntl
import sqlite3
import threading
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, Generic, TypeVar

from sqlalchemy import Connection, Engine, QueuePool, Select, create_engine, event, exc, func, select
from sqlalchemy.orm import Session

from robot.errors import ConfigError

OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError, sqlite3.OperationalError)
"""The database is down, locked or full: nobody's mail is at fault."""
FAULTS = (exc.DBAPIError, sqlite3.Error, *OUTAGES)

T = TypeVar("T")


def head_of(queue: Select[T]) -> Select[T]:
    return queue.limit(1).with_for_update(skip_locked=True)


class Database:
    def __init__(self, url: str) -> None:
        self.file = Path(url.removeprefix("sqlite:///")) if url.startswith("sqlite") else None
        self.engine = _sqlite(self.file) if self.file else _postgresql(url)
        self._writer = self.engine.execution_options(writes=True)
        # SQLite's own wait for the write lock sleeps and polls; our threads queue here instead.
        self._turn = threading.RLock()

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Session]:
        with Session(self.engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """One transaction, committed at the end of the block."""
        with ExitStack() as stack:
            if self.file:
                stack.enter_context(self._turn)
            session = stack.enter_context(Session(self._writer, expire_on_commit=False))
            yield session
            session.commit()

    def lock(self, session: Session, name: str) -> None:
        """Keep other writers from `name` until the transaction ends. SQLite has one writer anyway."""
        if self.file or (session.in_transaction() and session.info.get(("lock", name)) is session.get_transaction()):
            return
        session.execute(select(func.pg_advisory_xact_lock(zlib.crc32(name.encode()))))
        if not session.in_nested_transaction():  # going back to a savepoint would give it up
            session.info["lock", name] = session.get_transaction()

    @contextmanager
    def claim(self, queue: str, head: Select[T], **values: object) -> Iterator["Claim[T] | None"]:
        """The rows at the `head_of` a queue, which no other worker takes until the block ends or this process dies.

        The claim is a row lock on PostgreSQL, and a lock on a file on SQLite, where holding a
        transaction open would stop every other writer.
        """
        with ExitStack() as stack:
            stack.enter_context(self.exclusive(queue))
            session = stack.enter_context(self.read())
            rows = session.scalars(head, values).all()
            yield Claim(self, session, rows) if rows else None

    @contextmanager
    def exclusive(self, name: str) -> Iterator[None]:
        if not self.file:
            yield
            return
        with self.file.with_name(f"{self.file.name}-{name}.lock").open("a") as handle:
            fcntl.flock(handle, fcntl.LOCK_EX)
            yield


class Claim(Generic[T]):
    def __init__(self, database: Database, session: Session, rows: Sequence[T]) -> None:
        self._database, self.session, self.rows = database, session, rows

    @contextmanager
    def settle(self) -> Iterator[Session]:
        """The transaction that settles the rows, and ends the claim. They may have changed, so read them again."""
        if self._database.file:
            self.session.commit()
            with self._database.write() as session:
                yield session
        else:
            yield self.session
            self.session.commit()


def _sqlite(file: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        # With the driver's own transaction handling, a rollback would miss savepoints and DDL.
        connection = sqlite3.connect(file, timeout=60, isolation_level=None, check_same_thread=False)
        # The cache, in kB, holds the entries and versions of a large contest, which every list reads.
        connection.executescript("PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON; PRAGMA cache_size=-12000")
        return connection

    engine = create_engine("sqlite://", creator=connect, poolclass=QueuePool, max_overflow=30, hide_parameters=True)

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A read that turns into a write fails at once if another writer came between.
        driver: Any = connection.connection.driver_connection
        driver.execute("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")

    return engine


def use_write_ahead_log(file: Path) -> None:
    with closing(sqlite3.connect(file, timeout=60)) as connection:
        connection.execute("PRAGMA journal_mode=WAL")


def _postgresql(url: str) -> Engine:
    try:
        return create_engine(
            url, pool_pre_ping=True, max_overflow=30, hide_parameters=True, connect_args={"connect_timeout": 10}
        )
    except ImportError:
        raise ConfigError(
            "database.url: PostgreSQL needs its driver; install logrobot with the [postgres] extra"
        ) from None
    except (exc.ArgumentError, ValueError):
        raise ConfigError("database.url: write postgresql://USER@HOST/DATABASE") from None


def explain(problem: BaseException) -> str:
    """The driver's own words, without the statement."""
    return " ".join(str(getattr(problem, "orig", None) or problem).split()) or type(problem).__name__
