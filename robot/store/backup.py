"""A whole, consistent copy of the database while the robot runs."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from sqlalchemy import URL

from robot.errors import RefusedError
from robot.store.database import Database


def back_up(database: Database, target: Path) -> None:
    """The target appears only once it is complete."""
    if target.exists():
        raise RefusedError(f"{target} exists. Choose a new name.")
    if not target.parent.is_dir():
        raise RefusedError(f"The folder {target.parent} does not exist.")
    draft = target.with_name(target.name + ".part")
    draft.unlink(missing_ok=True)
    draft.touch(0o600)
    try:
        if database.file:
            with closing(sqlite3.connect(database.file, timeout=60)) as source, closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)
        else:
            _dump(database.engine.url, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _dump(url: URL, target: Path) -> None:
    # The password goes in the environment, where other users cannot list it.
    plain = URL.create("postgresql", url.username, None, url.host, url.port, url.database, url.query)
    environment = {**os.environ, "PGPASSWORD": url.password} if url.password else None
    command = ["pg_dump", "--format=custom", "--no-password", f"--file={target}", plain.render_as_string()]
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise RefusedError("A PostgreSQL backup needs pg_dump. Install the PostgreSQL client.") from None
    if done.returncode:
        raise RefusedError(f"pg_dump failed: {done.stderr.strip()}")
