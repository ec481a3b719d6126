"""What waits for the director, and the decisions that concern a mail rather than an entry."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, and_, exists, or_, select
from sqlalchemy.orm import Session, aliased, joinedload

from robot.desk.desk import Desk
from robot.desk.director.journal import Signature, find, note_decision
from robot.desk.pipeline.matters import settle_matters
from robot.desk.pipeline.versions import findings_of
from robot.errors import RefusedError
from robot.mime.compose import new_message_id
from robot.settings import is_email
from robot.store.tables import Mail, Matter, Reply, Version

KINDS = (
    "disputed", "held", "message", "not-taken", "two-calls", "parked", "undelivered", "unanswered", "rejected",
    "unconfirmed", "ignored",
)  # fmt: skip
_UNDELIVERED = select(Reply).where(Reply.state.in_(("failed", "bounced")), ~Reply.dismissed).order_by(Reply.id)


class Item(NamedTuple):
    kind: str
    version: int | None
    mail: int | None
    reply: int | None
    call: str | None
    event: str | None
    address: str | None
    since: datetime
    reason: str


def _put_right() -> ColumnElement[bool]:
    """Its sender has sent a later log that takes its place. A rejected one is also put right by anyone's."""
    later = aliased(Version)
    # Anyone can upload a log in another's name, and must not hide that one's claim by it.
    same_sender = and_(later.sender.is_not_distinct_from(Version.sender), or_(later.confirmed, ~Version.confirmed))
    after = or_(later.rank_at > Version.rank_at, and_(later.rank_at == Version.rank_at, later.id > Version.id))
    accepted, rejected = later.verdict == "accepted", Version.verdict == "rejected"
    same_entry = and_(later.event == Version.event, later.call == Version.call)
    return or_(
        exists().where(
            after,
            same_entry,
            or_(and_(same_sender, or_(rejected, later.verdict != "rejected")), and_(rejected, accepted)),
        ),
        exists().where(
            after,
            rejected,
            later.sender == Version.sender,
            accepted,
            or_(Version.call.is_(None), later.call == Version.call),
        ),
    )


def inbox_items(session: Session) -> list[Item]:
    """The most pressing kind first, and the oldest first within it."""
    items = (*_logs(session), *_matters(session), *_mails(session), *_replies(session))
    return sorted(items, key=lambda item: (KINDS.index(item.kind), item.since))


def _logs(session: Session) -> Iterator[Item]:
    logs = select(Version).options(joinedload(Version.data)).join(Version.mail)
    for v in session.scalars(logs.where(Version.verdict.in_(("held", "rejected")), ~Mail.dismissed, ~_put_right())):
        kind = v.verdict if v.confirmed or v.verdict == "rejected" else "unconfirmed"
        reason = " ".join(f.message for f in findings_of(v) if f.blocks)
        yield Item(kind, v.id, v.mail_id, None, v.call, v.event, v.sender, v.received_at, reason)


def _matters(session: Session) -> Iterator[Item]:
    for m in session.scalars(select(Matter).options(joinedload(Matter.mail)).order_by(Matter.id)):
        mail, reason = m.mail, m.reason[max(0, m.reason.find("We did NOT take")) :]  # lists cut a long reason short
        yield Item(m.kind, mail.version_id, mail.id, None, m.call, m.event, mail.sender, mail.received_at, reason)


def _mails(session: Session) -> Iterator[Item]:
    unanswered = and_(Mail.verdict == "accepted", Mail.note.like("not answered%"))
    waiting = or_(Mail.state == "parked", Mail.verdict == "ignored", unanswered)
    for mail in session.scalars(select(Mail).where(waiting, ~Mail.dismissed)):
        kind = "parked" if mail.state == "parked" else "ignored" if mail.verdict == "ignored" else "unanswered"
        reason = f"{mail.subject or '(no subject)'}: {mail.note}"
        yield Item(kind, mail.version_id, mail.id, None, None, None, mail.sender, mail.received_at, reason)


def _replies(session: Session) -> Iterator[Item]:
    for r in session.scalars(_UNDELIVERED):
        yield Item("undelivered", None, r.mail_id, r.id, r.call, r.event, r.recipient, r.created_at, r.error)


def dismiss(desk: Desk, by: Signature, number: int, is_reply: bool = False) -> None:
    """Take a mail, with any dispute about it, or an undelivered reply off the list. It stays stored."""
    with desk.db.write() as session:
        row = find(session, Reply, number) if is_reply else find(session, Mail, number)
        row.dismissed = True
        if isinstance(row, Mail):
            settle_matters(session, row)
        note_decision(desk, session, by, "dismiss", None, detail=f"{'reply' if is_reply else 'mail'} {number}")


def retry_parked(desk: Desk, by: Signature, numbers: Sequence[int] = ()) -> int:
    """With no numbers, all parked mail."""
    with desk.db.write() as session:
        parked = session.scalars(select(Mail).where(Mail.state == "parked", ~Mail.dismissed))
        mails = [find(session, Mail, number) for number in numbers] or list(parked)
        for mail in mails:
            if mail.state != "parked":
                raise RefusedError(f"Mail {mail.id} is not parked.")
            mail.state, mail.note, mail.dismissed = "queued", "", False
            note_decision(desk, session, by, "retry", None, detail=f"mail {mail.id}")
    return len(mails)


def resend(desk: Desk, by: Signature, number: int, to: str | None = None) -> None:
    if to and not is_email(to):
        raise RefusedError("That is not an e-mail address.")
    with desk.db.write() as session:
        _send_again(desk, session, by, find(session, Reply, number), to)


def resend_all(desk: Desk, by: Signature) -> int:
    """Every reply that the inbox lists as undelivered."""
    with desk.db.write() as session:
        undelivered = session.scalars(_UNDELIVERED.with_for_update()).all()
        for reply in undelivered:
            _send_again(desk, session, by, reply)
    return len(undelivered)


def _send_again(desk: Desk, session: Session, by: Signature, old: Reply, to: str | None = None) -> None:
    """As a new mail, since a provider drops one whose Message-ID it has seen."""
    if not old.raw:
        raise RefusedError(f"Reply {old.id} has been erased.")
    recipient, message_id, now = (to or old.recipient).lower(), new_message_id(old.sender), desk.now()
    raw = old.raw.replace(f"Message-ID: {old.message_id}".encode(), f"Message-ID: {message_id}".encode(), 1)
    raw = re.sub(rb"(?m)^To: [^\r\n]*", f"To: {recipient}".encode(), raw, count=1)
    copied = {name: getattr(old, name) for name in ("mail_id", "event", "call", "kind", "sender", "subject")}
    session.add(Reply(**copied, recipient=recipient, message_id=message_id, raw=raw, created_at=now, due_at=now))
    old.dismissed = True
    note_decision(desk, session, by, "resend", old.event, old.call, f"reply {old.id} to {recipient}")
