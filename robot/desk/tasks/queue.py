"""Asking for a task, and looking at the queue. Tasks run one at a time, in the order that they were asked for."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import count
from typing import IO, Any

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.store.tables import Task, TaskChunk
from robot.store.tasks import UNFINISHED

CHUNK_BYTES = 2_000_000
KEPT = timedelta(days=30)


def ask(
    desk: Desk,
    who: str,
    event: str,
    kind: str,
    download: str | None = None,
    upload: IO[bytes] | None = None,
    **options: Any,
) -> int:
    """The task's number. A button that is pressed twice makes one task."""
    with desk.db.write() as session:
        desk.db.lock(session, "task queue")
        same = session.scalar(select(Task.id).where(UNFINISHED, Task.event == event, Task.kind == kind))
        if same and not upload:
            return same
        task = Task(event=event, kind=kind, options=options, who=who, asked_at=desk.now(), download=download)
        session.add(task)
        session.flush()
        number = 0
        while upload and (data := upload.read(CHUNK_BYTES)):
            session.execute(insert(TaskChunk).values(task_id=task.id, number=number, data=data))
            number += 1
        return task.id


def tasks_of(session: Session, event: str) -> list[Task]:
    """The newest first."""
    return list(session.scalars(select(Task).where(Task.event == event).order_by(Task.id.desc())))


def first_unfinished(session: Session) -> Task | None:
    return session.scalar(select(Task).where(UNFINISHED).order_by(Task.id).limit(1))


def fail(desk: Desk, number: int, reason: str) -> None:
    """Also stops a task that is running, at its next step."""
    with desk.db.write() as session:
        task = session.scalar(select(Task).where(Task.id == number, UNFINISHED).with_for_update())
        if task:
            task.state, task.ended_at, task.outcome = "failed", desk.now(), {**task.outcome, "problem": reason}
            drop_file(session, number)


def drop_file(session: Session, number: int) -> None:
    session.execute(delete(TaskChunk).where(TaskChunk.task_id == number))


def chunks(desk: Desk, task: int) -> Iterator[bytes]:
    """A transaction for each, as a slow download must not keep one open."""
    for number in count():
        with desk.db.read() as session:
            data = session.scalar(select(TaskChunk.data).where(TaskChunk.task_id == task, TaskChunk.number == number))
        if data is None:
            return
        yield data


def drop_expired(desk: Desk) -> None:
    """Downloads are large, and can be made again."""
    expired = Task.ended_at < desk.now() - KEPT
    with desk.db.read() as session:
        if not session.scalar(select(Task.id).where(expired).limit(1)):
            return
    with desk.db.write() as session:
        session.execute(delete(Task).where(expired))
