"""How far an event has come, and what is left in each stage."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.inbox import inbox_items
from robot.desk.results import event_check
from robot.desk.results.doubts import open_doubts, review_of
from robot.desk.results.publishing import published_stage
from robot.results.whole import Stage
from robot.rules.editions.event import Event
from robot.store.queries import current, rulings
from robot.store.tables import CheckedLog, CheckRun, Entry, Mail, Version

STAGES = ("intake", "deadline", "checking", "review", "released", "final")


class Situation(NamedTuple):
    """`waiting` counts the event's items in the inbox by kind. `untold` entrants have not heard their final score."""

    past_deadline: bool
    entries: int
    late: int
    queued: int
    waiting: dict[str, int]
    extensions: list[str]
    run: CheckRun | None
    stale: bool
    outliers: int
    doubts: int
    released: bool
    untold: int
    without_address: int
    published: Stage | None

    @property
    def held(self) -> int:
        """Logs that are not entries until the director decides."""
        return sum(self.waiting.get(kind, 0) for kind in ("held", "disputed", "not-taken"))

    @property
    def stage(self) -> str:
        """Nothing is stored: an event goes back to checking by itself when an entry changes."""
        if not self.entries or not (self.run or self.past_deadline):
            return "intake"
        if not self.run:
            return "deadline" if self.queued or self.held or self.extensions else "checking"
        if self.stale:
            return "checking"
        if self.published == "final":
            return "final"
        return "released" if self.released else "review"


def situation(desk: Desk, session: Session, event: Event) -> Situation:
    now, run = desk.now(), event_check.latest_run(session, event)
    entered = session.execute(current(Entry.call, Version.late, Entry.email.is_not(None), event=event.id)).all()
    calls, reachable = {row[0] for row in entered}, {row[0] for row in entered if row[2]}
    finals = select(CheckedLog.call, CheckedLog.final).where(CheckedLog.run_id == (run.id if run else 0))
    told = rulings(session, "reports", event.id)
    return Situation(
        past_deadline=event.is_late(now),
        entries=len(entered),
        late=sum(row[1] for row in entered),
        queued=session.scalar(select(func.count(Mail.id)).where(Mail.state == "queued")) or 0,
        waiting=Counter(item.kind for item in inbox_items(session) if item.event == event.id),
        extensions=[
            call
            for call, until in rulings(session, "extension", event.id).items()
            if call not in calls and not event.is_late(now, date.fromisoformat(until))
        ],
        run=run,
        stale=run is not None and event_check.is_stale(session, event, run),
        outliers=sum(rate.outlier for rate in review_of(session, run).rates) if run else 0,
        doubts=open_doubts(session, event),
        released="" in told,
        untold=sum(call in reachable and told.get(call) != final for call, final in session.execute(finals)),
        without_address=len(calls - reachable),
        published=published_stage(session, event),
    )
