"""One task while it runs: its progress, its file, and its end."""

import contextlib
import threading
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.tasks import queue
from robot.errors import ConfigError, RefusedError
from robot.rules.editions.event import Event
from robot.store.database import OUTAGES
from robot.store.tables import Task, TaskChunk
from robot.store.tasks import UNFINISHED
from robot.text import one_line

MOST_STARTS = 5
_REPORT_SECONDS = 1


class _StoppedError(Exception):
    """The director has stopped the task, or it has been deleted."""


class Run:
    """The work sets `outcome` and `basis`, and leaves the files of its download in `out`."""

    def __init__(self, desk: Desk, task: Task, scratch: Path) -> None:
        self.desk, self.task, self._scratch = desk, task, scratch
        self.event: Event = desk.event(task.event)
        self.out = scratch / "out"
        self.outcome: dict[str, Any] = task.outcome
        self.basis = ""
        self._step, self._percent, self._stopped = "Starting", task.percent, False

    def progress(self, step: str, done: float) -> None:
        """Only notes it, so it is cheap, and safe inside a transaction."""
        if self._stopped:
            raise _StoppedError
        self._step, self._percent = step, int(100 * min(done, 1))

    def _save(self, session: Session, **more: object) -> None:
        values = {"step": self._step, "percent": self._percent, "outcome": self.outcome, "basis": self.basis, **more}
        change = update(Task).where(Task.id == self.task.id, UNFINISHED).values(values)
        if not session.connection().execute(change).rowcount:
            self._stopped = True
            raise _StoppedError

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        """Stores the progress every second, and once more at the end."""
        ended = threading.Event()

        def report() -> None:
            last = False
            while not last:
                last = ended.wait(_REPORT_SECONDS)
                with contextlib.suppress(_StoppedError, *OUTAGES), self.desk.db.write() as session:
                    self._save(session)

        thread = threading.Thread(target=report, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def store_download(self) -> int:
        """Zipped, and in many short transactions, so that mail is recorded in between."""
        paths = sorted(path for path in self.out.rglob("[!.]*") if path.is_file())
        packed = self._scratch / "out.zip"
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for done, path in enumerate(paths):
                self.progress("Packing the files", done / len(paths))
                archive.write(path, path.relative_to(self.out))
                path.unlink()
        size = packed.stat().st_size
        with self.desk.db.write() as session:
            queue.drop_file(session, self.task.id)  # what an earlier start left
        with packed.open("rb") as file:
            for number, data in enumerate(iter(lambda: file.read(queue.CHUNK_BYTES), b"")):
                self.progress("Storing the download", file.tell() / size)
                with self.desk.db.write() as session:
                    self._save(session)
                    session.execute(insert(TaskChunk).values(task_id=self.task.id, number=number, data=data))
        return size

    def finish(self, size: int) -> None:
        """A download takes the place of the one before it, and an upload is no longer needed."""
        task = self.task
        with self.desk.db.write() as session:
            self._save(session, state="done", ended_at=self.desk.now(), size=size, percent=100)
            if task.download:
                session.execute(delete(Task).where(Task.download == task.download, Task.id < task.id))
            else:
                queue.drop_file(session, task.id)


def run_next(desk: Desk, work: Callable[[Run], None], scratch: Path) -> None:
    """The oldest unfinished task, if any. The lock dies with its process, and then the task is taken up again."""
    with desk.db.exclusive("tasks"), desk.db.read() as holder:
        desk.db.lock(holder, "tasks")
        if (task := _start(desk)) is None:
            return
        try:
            if task.starts > MOST_STARTS:
                raise RefusedError(
                    f"It was broken off {MOST_STARTS} times. Ask the operator whether the server is short of memory "
                    "or disk space, then try again."
                )
            run = Run(desk, task, scratch)
            with run.reporting():
                work(run)
                size = run.store_download() if task.download else 0
            run.finish(size)
        except _StoppedError:
            pass
        except RefusedError as problem:
            queue.fail(desk, task.id, one_line(str(problem), 1000))
        except (ConfigError, OSError) as problem:
            queue.fail(desk, task.id, for_the_operator(problem))
        except OUTAGES:
            raise
        except Exception:
            queue.fail(desk, task.id, "Something went wrong on our side. The operator finds it in the robot's log.")
            raise


def for_the_operator(problem: Exception) -> str:
    return f"Ask the operator to put this right, then try again: {one_line(str(problem), 1000)}"


def _start(desk: Desk) -> Task | None:
    with desk.db.write() as session:
        task = session.scalar(select(Task).where(UNFINISHED).order_by(Task.id).limit(1).with_for_update())
        if task:
            task.state, task.starts = "running", task.starts + 1
            session.refresh(task, ["outcome"])
        return task
