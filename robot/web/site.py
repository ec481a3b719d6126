"""What the pages share: the desk, the rate limits, the cached results, and a few helpers."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from flask import Response, abort, current_app, request
from limits import RateLimitItemPerHour
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.history.sets import bring_up_to_date
from robot.desk.results.publishing import results_of
from robot.errors import ConfigError
from robot.results.whole import Results
from robot.rules.editions.event import Event
from robot.store.tables import CheckRun, Decision, Version

T = TypeVar("T")

_RESULTS_SECONDS = 60


class Site:
    def __init__(self, desk: Desk, static: bool) -> None:
        self.desk, self.static = desk, static
        self.limiter = MovingWindowRateLimiter(MemoryStorage())
        self._remembered: dict[Hashable, tuple[object, Any]] = {}
        self._working_out: dict[Hashable, threading.Lock] = {}

    def remembered(self, key: Hashable, work_out: Callable[[], T], stamp: object = None) -> T:
        """Worked out again when the `stamp` changes.

        With none, that is after any decision, log or run of checking, and at least once a minute.
        """
        with self._working_out.setdefault(key, threading.Lock()):
            stamp = stamp or self._stamp()
            if key not in self._remembered or self._remembered[key][0] != stamp:
                self._remembered[key] = (stamp, work_out())
            found: T = self._remembered[key][1]
            return found

    def _stamp(self) -> object:
        with self.desk.db.read() as session:
            latest = [session.scalar(select(func.max(table.id))) for table in (Decision, Version, CheckRun)]
        return latest, self.static or time.monotonic() // _RESULTS_SECONDS

    def published_results(self, event: Event) -> Results | None:
        def work_out() -> Results | None:
            with self.desk.db.read() as session:
                return results_of(self.desk, session, event, public=True)

        return self.remembered(("results", event.id), work_out)

    @contextmanager
    def history(self) -> Iterator[Session]:
        """For reading results over the years."""
        self.remembered("history", lambda: bring_up_to_date(self.desk))
        with self.desk.db.read() as session:
            yield session


def site() -> Site:
    found: Site = current_app.extensions["logrobot"]
    return found


def desk() -> Desk:
    return site().desk


def event_named(event_id: str) -> Event:
    try:
        return desk().event(event_id)
    except ConfigError:
        abort(404)


def contests_ours_first() -> list[str]:
    served = [address.contest for address in desk().settings.address]
    return sorted(desk().rulebook.contests, key=lambda contest: (contest not in served, contest))


def count_upload() -> None:
    if not site().limiter.hit(
        RateLimitItemPerHour(desk().settings.limits.uploads_per_hour), "upload", request.remote_addr or ""
    ):
        abort(429)


def guess(what: str, look: Callable[[], T]) -> T:
    """Look at a password, code or token. Only wrong ones count towards the limit."""
    key = (RateLimitItemPerHour(desk().settings.limits.wrong_logins_per_hour), what, request.remote_addr or "")
    if not site().limiter.test(*key):
        abort(429)
    found = look()
    if not found:
        site().limiter.hit(*key)
    return found


def download(data: bytes | str | Iterator[bytes], name: str, mimetype: str = "text/plain") -> Response:
    """`name` must be of our own making, never an entrant's."""
    return Response(data, mimetype=mimetype, headers={"Content-Disposition": f'attachment; filename="{name}"'})
