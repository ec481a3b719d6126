"""How the robot is doing, as the database shows it to any process."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import func, select

from robot.desk.desk import Desk
from robot.store.tables import Mail, Poll, Reply, Version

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


def status(desk: Desk) -> Status:
    now = desk.now()
    with desk.db.read() as session:
        waiting = select(func.count(), func.min(Mail.received_at))
        queued, oldest_queued = session.execute(waiting.where(Mail.state == "queued")).one()
        parked = session.execute(waiting.where(Mail.state == "parked", ~Mail.dismissed)).one()[0]
        counts = session.execute(select(Mail.verdict, func.count()).group_by(Mail.verdict))
        verdicts = dict.fromkeys(("accepted", "rejected", "held", "ignored"), 0) | {v: n for v, n in counts if v}
        outbox = select(func.count(), func.min(Reply.created_at), func.min(Reply.due_at)).where(Reply.state == "queued")
        unsent, oldest_unsent, first_due = session.execute(outbox).one()
        lost = select(func.count()).where(Reply.state.in_(("failed", "bounced")), ~Reply.dismissed)
        undelivered = session.scalar(lost) or 0
        polls = {poll.mailbox: poll for poll in session.scalars(select(Poll))}
        last_sent = session.scalar(select(func.max(Reply.sent_at)))
        last_judged = session.scalar(select(Version.judged_at).order_by(Version.id.desc()).limit(1))
    problems = []
    for imap in desk.settings.imap:
        poll = polls.get(imap.label)
        patience = timedelta(seconds=max(300, 3 * imap.poll_seconds))
        if not (poll and poll.succeeded_at and now - poll.succeeded_at < patience):
            reason = poll.error if poll and poll.error else "is the daemon running?"
            problems.append(f"mailbox {imap.label} is not being read: {reason}")
    # A long queue that moves is no problem.
    if oldest_queued and now - max(oldest_queued, last_judged or oldest_queued) > _STUCK:
        problems.append("mail is waiting and none has been judged for 15 minutes: is the daemon running?")
    if first_due and now - max(first_due, last_sent or first_due) > _STUCK:
        problems.append(
            "replies are due and none has left for 15 minutes: try `logrobot doctor`, and look at the sending rate"
        )
    last_polls = {
        imap.label: polls[imap.label].succeeded_at if imap.label in polls else None for imap in desk.settings.imap
    }
    return Status(queued, oldest_queued, parked, verdicts, unsent, oldest_unsent, undelivered, last_polls, problems)
