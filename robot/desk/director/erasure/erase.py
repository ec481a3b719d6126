"""Erasing one station's details, or those of everyone in a finished event."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sqlalchemy import ColumnElement, case, delete, or_, select, update
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.erasure.rewrite import ERASED, clean_mail, erase_mail
from robot.desk.director.erasure.traces import Scope, Traces, find_traces, without_addresses
from robot.desk.director.journal import Signature, note_decision
from robot.desk.pipeline.ownership import renew_code
from robot.desk.progress import Progress
from robot.desk.rules.shelf import hold_rules
from robot.errors import RefusedError
from robot.rules.editions.event import Event
from robot.rules.judging.report import parse_report
from robot.store.compact import compact
from robot.store.queries import ruling
from robot.store.tables import Decision, Entry, Mail, Matter, Reply, Version
from robot.store.tasks import forget_tasks
from robot.text import counted, listed, without_emails

_MAILS_AT_ONCE = 25
_PERSONAL_LINE = re.compile(r"(?im)^\W{0,3}(?:NAME|ADDRESS(?!-COUNTRY)[A-Z-]*|SOAPBOX):[ \t]*(\S.{3,200}?)\s*$")
_OUT_OF_REACH = (
    "Out of our reach, and so not erased: backups, the mailbox and its archive folder, replies that were delivered "
    "(to a Maildir too), files that were exported, and the system's logs."
)


@dataclass(frozen=True)
class Erased:
    """`left` says what is still to do, before the erasure is whole."""

    mails: int
    left: list[str]

    @property
    def told(self) -> list[str]:
        done = (
            f"Names, postal and e-mail addresses and comments are erased from {counted(self.mails, 'mail')}, and from "
            "their logs and replies. Calls, QSOs and scores stay. The access codes no longer work."
        )
        return [done, *self.left, _OUT_OF_REACH]


def erase_call(desk: Desk, by: Signature, call: str, progress: Progress) -> Erased:
    return _erase(desk, by, Scope(call=call), progress)


def erase_event(desk: Desk, by: Signature, event: Event, progress: Progress) -> Erased:
    check_finished(desk, event)
    return _erase(desk, by, Scope(event=event.id), progress)


def check_finished(desk: Desk, event: Event) -> None:
    with desk.db.read() as session:
        if ruling(session, "publication", event.id) != "final":
            raise RefusedError(
                f"{event.name} is not finished. First publish its final results, and hand out the certificates."
            )


def _erase(desk: Desk, by: Signature, scope: Scope, progress: Progress) -> Erased:
    """In many transactions, so that mail keeps coming in. What it goes by is erased last, so it can be run again."""
    if not by.reason:
        raise RefusedError("Give a reason for the decision.")
    progress("Searching", 0)
    with desk.db.read() as session:
        desk = desk.as_seen_by(session)
        traces = find_traces(desk, session, scope)
        with_log = set(session.scalars(select(Version.mail_id).where(scope.covers(Version))))
    if not (traces.own or traces.mixed):
        raise RefusedError(f"We hold nothing of {scope.call or scope.event}.")
    with desk.db.write() as session:
        _clean_journal(desk, session, by, scope, traces.addresses)
    mails = [*traces.mixed, *sorted(traces.own - with_log), *sorted(with_log)]
    for start in range(0, len(mails), _MAILS_AT_ONCE):
        progress("Erasing", start / len(mails))
        with desk.db.write() as session:
            _erase_mails(desk, session, scope, traces, mails[start : start + _MAILS_AT_ONCE])
    with desk.db.write() as session:
        _erase_entries(desk, session, scope, traces)
    progress("Rewriting the database's files", 1)
    return Erased(len(mails), _left(scope, traces, compact(desk.db)))


def _clean_journal(desk: Desk, session: Session, by: Signature, scope: Scope, addresses: Collection[str]) -> None:
    """A reason is free text, so we look in it for what the station's logs say of the person."""
    events = session.scalars(select(Version.event).where(scope.covers(Version), Version.event.is_not(None)).distinct())
    for event in events.all() or [None]:
        note_decision(desk, session, by, "erase", event, scope.call)
    by_call = defaultdict(list)
    for decision in session.scalars(select(Decision)):
        if decision.call == scope.call if scope.call else decision.event == scope.event:
            by_call[decision.call].append(decision)
        decision.why, decision.detail = (without_addresses(text, addresses) for text in (decision.why, decision.detail))
    for call, decisions in by_call.items():
        details = _details(session.scalars(select(Version).where(scope.covers(Version), Version.call == call)))
        for decision in decisions:
            decision.why = details.sub("[erased]", without_emails(decision.why))
            decision.detail = without_emails(decision.detail)


def _details(versions: Iterable[Version]) -> re.Pattern[str]:
    phrases = set()
    for version in versions:
        name = parse_report(version.data.report).name or ""
        phrases |= {
            name,
            *re.findall(r"\b[^\W\d]{3,}\b", name),
            *_PERSONAL_LINE.findall(version.data.text.decode())[:100],
        }
    longest_first = sorted(filter(None, phrases), key=len, reverse=True)
    return re.compile(rf"(?i)(?<!\w)(?:{'|'.join(map(re.escape, longest_first)) or '(?!)'})(?!\w)")


def _erase_mails(desk: Desk, session: Session, scope: Scope, traces: Traces, numbers: list[int]) -> None:
    hold_rules(desk.db, session)
    for mail in session.scalars(select(Mail).where(Mail.id.in_(numbers))).all():
        (erase_mail if mail.id in traces.own else clean_mail)(desk, session, mail, scope.call, traces.addresses)
    own = traces.own.intersection(numbers)
    _erase_replies(session, Reply.mail_id.in_(own))
    # Another station's log that came in the mail still waits for the director.
    waits = (Matter.kind == "not-taken") & bool(scope.call)
    session.execute(delete(Matter).where(Matter.mail_id.in_(own), ~waits))
    reason = "Another station's log came in this mail, and was not taken."
    session.execute(update(Matter).where(Matter.mail_id.in_(own)).values(reason=reason))


def _erase_entries(desk: Desk, session: Session, scope: Scope, traces: Traces) -> None:
    hold_rules(desk.db, session)
    for entry in session.scalars(select(Entry).where(scope.covers(Entry))).all():
        entry.email = None
        renew_code(session, entry)
    _erase_replies(session, or_(scope.covers(Reply), Reply.recipient.in_(traces.addresses if scope.call else ())))
    forget_tasks(session)


def _erase_replies(session: Session, which: ColumnElement[bool]) -> None:
    """The rows stay, as they count towards the relay's limits. One that has not gone yet never goes."""
    state = case((Reply.state == "queued", "failed"), else_=Reply.state)
    blank = {"raw": b"", "recipient": "", "subject": ERASED, "error": "", "dismissed": True, "state": state}
    session.execute(update(Reply).where(which).values(blank).execution_options(synchronize_session=False))


def _left(scope: Scope, traces: Traces, trouble: str | None) -> list[str]:
    left = []
    if scope.call and traces.also_in:
        calls = sorted(traces.also_in)
        named = listed([*calls[:20], f"{len(calls) - 20} more"] if len(calls) > 21 else calls)
        left.append(
            f"An address of {scope.call} stays in the logs of {named}. If that is the same person, erase those too."
        )
    if traces.unjudged:
        left.append(
            f"Mail {listed(sorted(traces.unjudged))} from these addresses is queued or parked, and may hold a log, "
            "so it is not erased. When it has been judged, erase its call."
        )
    if trouble:
        left.append(f"The database's files may still hold old copies: {trouble}. Erase again when the robot is idle.")
    return left
