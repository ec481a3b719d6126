"""The director's review of a checking run: the error rates, and settling the doubtful verdicts."""

from collections.abc import Sequence

from msgspec import json
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.crosscheck.model import SIGNED, Doubt, Overrule
from robot.crosscheck.review import Review, error_rates
from robot.desk.desk import Desk
from robot.desk.director.journal import Signature
from robot.desk.results.event_check import checked_log, latest_run
from robot.desk.results.overrules import overrules_of, rule_on_line
from robot.errors import RefusedError
from robot.rules.editions.event import Event
from robot.store.queries import find_entry
from robot.store.tables import CheckedLog, CheckRun

_REVIEW = json.Decoder(Review)


def review_of(session: Session, run: CheckRun) -> Review:
    """A run of the first release has only each log's totals."""
    if run.review is not None:
        return _REVIEW.decode(run.review)
    totals = select(CheckedLog.call, CheckedLog.checked, CheckedLog.errors, CheckedLog.uniques, CheckedLog.clock_offset)
    return Review(error_rates(session.execute(totals.where(CheckedLog.run_id == run.id))))


def with_rulings(session: Session, event: Event, doubts: Sequence[Doubt]) -> list[tuple[Doubt, str | None]]:
    """Each doubt with the director's verdict, if there is one."""
    ruled = {rule._replace(status=""): rule.status for rule in overrules_of(session, event)}

    def verdict(doubt: Doubt) -> str | None:
        ours = doubt.ours
        named = Overrule(ours.call, ours.worked or "", ours.band or "", ours.minute or 0, "")
        return ruled.get(named) or ruled.get(named._replace(scope=doubt.scope))

    return [(doubt, verdict(doubt)) for doubt in doubts]


def unsettled(session: Session, event: Event) -> list[Doubt]:
    run = latest_run(session, event)
    doubts = review_of(session, run).doubts if run else []
    return [doubt for doubt, verdict in with_rulings(session, event, doubts) if verdict is None]


def open_doubts(session: Session, event: Event) -> int:
    return len(unsettled(session, event))


def settle(desk: Desk, by: Signature, event: Event, call: str, line: int, status: str | None) -> None:
    """Rule on a line as the latest run numbers it. No status opens it again."""
    with desk.db.write() as session:
        _rule(desk, session, by, event, call, line, status)


def settle_case(desk: Desk, by: Signature, event: Event, call: str, status: str) -> int:
    """Rule on every open QSO in which a partner logged this station under another call."""
    with desk.db.write() as session:
        lines = [d.ours for d in unsettled(session, event) if d.reason == SIGNED and d.theirs.call == call]
        for line in lines:
            _rule(desk, session, by, event, line.call, line.line, status)
    return len(lines)


def _rule(desk: Desk, session: Session, by: Signature, event: Event, call: str, line: int, status: str | None) -> None:
    entry = find_entry(session, event.id, call)
    if not (entry and checked_log(session, event, entry)):
        raise RefusedError(f"The log of {call} has changed since it was checked. Check the logs again first.")
    rule_on_line(desk, session, by, event, call, line, status)
