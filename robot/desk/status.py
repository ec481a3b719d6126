"""How the robot is doing, as the database shows it to any process."""

import secrets
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.troubles import Problem
from robot.limits import MEGABYTE
from robot.store.tables import Mail, Poll, Reply, Trouble, Version

_STUCK = timedelta(minutes=15)


@dataclass(frozen=True)
class Status:
    queued: int
    oldest_queued: datetime | None
    parked: int
    verdicts: dict[str, int]
    unsent: int
    oldest_unsent: datetime | None
    undelivered: int
    polls: dict[str, datetime | None]
    problems: list[str]


def note_poll(desk: Desk, mailbox: str, error: str = "") -> None:
    with desk.db.write() as session:
        desk.db.lock(session, f"poll {mailbox}")
        poll = session.get(Poll, mailbox) or Poll(mailbox=mailbox)
        poll.error, poll.succeeded_at = error, poll.succeeded_at if error else desk.now()
        session.add(poll)


def prove_writable(desk: Desk) -> None:
    """Commit as much as a large log takes, and remove it. A full disk still finds room for a small row."""
    now, source = desk.now(), secrets.token_hex(8)
    with desk.db.write() as session:
        padding = secrets.token_hex(MEGABYTE // 4)
        session.execute(insert(Trouble).values(source=source, kind="trial", detail=padding, since=now, until=now))
    with desk.db.write() as session:
        session.execute(delete(Trouble).where(Trouble.kind == "trial"))


def status(desk: Desk) -> Status:
    with desk.db.read() as session:
        waiting = select(func.count(), func.min(Mail.received_at))
        queued, oldest_queued = session.execute(waiting.where(Mail.state == "queued")).one()
        parked = session.execute(waiting.where(Mail.state == "parked", ~Mail.dismissed)).one()[0]
        counts = session.execute(select(Mail.verdict, func.count()).group_by(Mail.verdict))
        verdicts = dict.fromkeys(("accepted", "rejected", "held", "ignored"), 0) | {v: n for v, n in counts if v}
        outbox = select(func.count(), func.min(Reply.created_at)).where(Reply.state == "queued")
        unsent, oldest_unsent = session.execute(outbox).one()
        lost = select(func.count()).where(Reply.state.in_(("failed", "bounced")), ~Reply.dismissed)
        undelivered = session.scalar(lost) or 0
        polled = {poll.mailbox: poll.succeeded_at for poll in session.scalars(select(Poll))}
    polls = {imap.label: polled.get(imap.label) for imap in desk.settings.imap}
    texts = [problem.text for problem in problems(desk)]
    return Status(queued, oldest_queued, parked, verdicts, unsent, oldest_unsent, undelivered, polls, texts)


def problems(desk: Desk) -> list[Problem]:
    """All that needs a person. `status`, /healthz, the metrics and the director's inbox show this one list."""
    with desk.db.read() as session:
        noted = [*_unwritable(desk), *_unread_mailboxes(desk, session), *_troubles(desk, session)]
        explained = {problem.kind for problem in noted}
        return noted + [problem for problem in _standstills(desk, session) if problem.kind not in explained]


def _unwritable(desk: Desk) -> Iterator[Problem]:
    """The one trouble that cannot be noted in the database."""
    if desk.db.file and shutil.disk_usage(desk.db.file.parent).free < MEGABYTE:
        yield Problem("database", "its disk is full", desk.now())
    elif reasons := list(desk.failing.values()):
        yield Problem("database", reasons[0], desk.now())


def _unread_mailboxes(desk: Desk, session: Session) -> Iterator[Problem]:
    now = desk.now()
    for imap in desk.settings.imap:
        poll = session.get(Poll, imap.label) or Poll()
        patience = timedelta(seconds=max(300, 3 * imap.poll_seconds))
        if poll.error or not poll.succeeded_at or now - poll.succeeded_at > patience:
            yield Problem("mailbox", f"{imap.label}: {poll.error or 'nothing looks into it'}", poll.succeeded_at or now)


def _troubles(desk: Desk, session: Session) -> Iterator[Problem]:
    # Nothing will mend the troubles of a mailbox that is no longer configured.
    sources = ("", "judging", "sending", *(imap.label for imap in desk.settings.imap))
    for trouble in session.scalars(select(Trouble).where(Trouble.source.in_(sources)).order_by(Trouble.since)):
        if not trouble.until or trouble.until > desk.now():
            yield Problem(trouble.kind, trouble.detail, trouble.since)


def _standstills(desk: Desk, session: Session) -> Iterator[Problem]:
    """A long queue that moves is no problem."""
    now = desk.now()
    oldest = session.scalar(select(func.min(Mail.received_at)).where(Mail.state == "queued"))
    judged = session.scalar(select(Version.judged_at).order_by(Version.id.desc()).limit(1))
    if oldest and now - (since := max(oldest, judged or oldest)) > _STUCK:
        yield Problem("judging", "mail is waiting and none has been judged for 15 minutes", since)
    due = session.scalar(select(func.min(Reply.due_at)).where(Reply.state == "queued"))
    sent = session.scalar(select(func.max(Reply.sent_at)).where(Reply.sent_at <= now))
    if due and now - (since := max(due, sent or due)) > _STUCK:
        detail = "replies are due and none has left for 15 minutes; is the daemon running, or the sending rate spent"
        yield Problem("sending", detail, since)
