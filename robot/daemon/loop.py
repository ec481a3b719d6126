"""The one loop that owns failure: whatever goes wrong in a job is logged, waited out and tried again."""

import threading
from collections.abc import Callable
from typing import Protocol

import structlog
from imapclient.exceptions import IMAPClientError

from robot.store.database import OUTAGES, explain
from robot.text import one_line

log = structlog.get_logger()

_EXPECTED = (OSError, IMAPClientError, *OUTAGES)
_FIRST_WAIT = 0.5


class Job(Protocol):
    name: str
    longest_wait: float

    def work(self) -> None:
        """Do all that there is to do."""

    def rest(self) -> None:
        """Return when there may be more."""

    def failed(self, problem: str) -> None: ...

    def close(self) -> None: ...


def attempt(job: Job, step: Callable[[], None]) -> bool:
    try:
        step()
    except Exception as problem:
        reason = one_line(explain(problem), 400)
        log.error(f"{job.name} failed", problem=reason, exc_info=not isinstance(problem, _EXPECTED))
        job.failed(reason)
        return False
    return True


def keep_running(job: Job, stop: threading.Event) -> None:
    wait = _FIRST_WAIT
    while not stop.is_set():
        if worked := attempt(job, job.work):
            wait = _FIRST_WAIT
        if not (worked and attempt(job, job.rest)):
            stop.wait(wait)
            wait = min(wait * 2, job.longest_wait)
    job.close()
