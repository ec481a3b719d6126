"""Keep first: commit the raw bytes and the time of receipt. All else can be done again from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

import structlog
from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.mail.envelope import Envelope, fingerprint, read_envelope
from robot.store.tables import Mail, MailBody, Sighting

log = structlog.get_logger()

_SAME = select(Mail).where(Mail.fingerprint == bindparam("key"))


@dataclass(frozen=True)
class Arrival:
    """`size` is given when `raw` is only the start of a mail that is too large to fetch."""

    raw: bytes
    received: datetime
    source: str
    recipients: tuple[str, ...] = ()
    return_path: str | None = None
    place: str | None = None
    size: int | None = None
    event: str | None = None
    wrapped: bool = False


def keep(desk: Desk, arrivals: Iterable[Arrival]) -> list[int]:
    """The ids of the mails, committed. One that we have already is a normal outcome, and is not kept twice."""
    with desk.db.write() as session:
        ids = [keep_in(desk, session, arrival).id for arrival in arrivals]
    for mail_id in ids:
        log.info("mail kept", mail=mail_id)
    return ids


def keep_in(desk: Desk, session: Session, arrival: Arrival, state: str = "queued") -> Mail:
    envelope = read_envelope(arrival.raw, desk.settings.own_addresses, arrival.return_path)
    recipients = list(dict.fromkeys((*arrival.recipients, *envelope.recipients)))
    key = fingerprint(arrival.raw, arrival.received) + (arrival.event or "")
    desk.db.lock(session, "keep")
    mail = session.scalar(_SAME, {"key": key})
    if mail is None:
        mail = Mail(
            fingerprint=key,
            source=arrival.source,
            wrapped=arrival.wrapped,
            received_at=arrival.received,
            size=arrival.size or len(arrival.raw),
            return_path=arrival.return_path,
            recipients=recipients,
            event=arrival.event,
            sender=envelope.sender,
            subject=envelope.subject,
            state=state,
            body=MailBody(raw=arrival.raw),
        )
        session.add(mail)
        session.flush()
    elif set(recipients) - set(mail.recipients):
        # Another copy of one mail, for another address: perhaps the right one this time.
        session.refresh(mail, with_for_update=True)
        mail.recipients = list(dict.fromkeys((*mail.recipients, *recipients)))
        if mail.verdict == "rejected" and "wrong-contest" in mail.note:
            mail.state = "queued"
    if arrival.place and not session.get(Sighting, arrival.place):
        session.add(Sighting(place=arrival.place, mail_id=mail.id))
    return mail


def already_kept(desk: Desk, places: Sequence[str]) -> set[str]:
    with desk.db.read() as session:
        return set(session.scalars(select(Sighting.place).where(Sighting.place.in_(places))))


def envelope_of(desk: Desk, mail: Mail) -> Envelope:
    return read_envelope(
        mail.body.raw, desk.settings.own_addresses, mail.return_path, desk.settings.mail.trusted_server
    )
