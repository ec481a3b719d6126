"""What is kept of background tasks."""

from sqlalchemy import delete, or_
from sqlalchemy.orm import Session

from robot.store.tables import Task

UNFINISHED = Task.state.in_(("queued", "running"))


def forget_tasks(session: Session) -> None:
    """Drop every download, made or in the making, and every remark, as they may quote what has been erased."""
    session.execute(delete(Task).where(or_(~UNFINISHED, Task.download.is_not(None))))
