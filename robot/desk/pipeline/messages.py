"""Mail about an entry that has no log in it: an access code, or an answer to one of our notices."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.letters.write import Letter, is_over_cap, post
from robot.desk.pipeline.admit import FROM_DIRECTOR
from robot.desk.pipeline.outcome import Outcome
from robot.desk.pipeline.ownership import waiting_for_owner
from robot.mime.envelope import Envelope
from robot.store.queries import find_entry
from robot.store.tables import Entry, Mail, Matter, Reply, Version

_NOTICES = ("challenge", "replaced", "moved", "decision")


@dataclass(frozen=True)
class Message:
    """It `releases` a held log, or else is for the director. With `has_files` it may be a failed submission too."""

    entry: Entry | None
    releases: Version | None = None
    has_files: bool = False
    code_is_wrong: bool = False


def read_message(session: Session, mail: Mail, envelope: Envelope, outcome: Outcome) -> Message | None:
    """None if the mail is not about an entry."""
    if envelope.automatic or mail.wrapped or mail.source in FROM_DIRECTOR:
        return None
    has_files = any(finding.code != "log-missing" for finding in outcome.report.findings)
    codes = (*outcome.own_codes, *outcome.quoted_codes)
    entries = session.scalars(select(Entry).where(Entry.access_code.in_(codes))).all() if codes else ()
    for entry in entries:
        if version := _sent_by(session, entry, envelope):
            return Message(entry, version)
    if entries:
        return Message(entries[0], has_files=has_files)
    answered = select(Reply).where(Reply.message_id.in_(envelope.references), Reply.kind.in_(_NOTICES))
    about: Reply | Version | None = session.scalar(answered) if envelope.answers_us else None
    if outcome.own_codes and mail.sender and not about:  # mistyped, or dead since the entry has moved
        about = session.scalar(select(Version).filter_by(sender=mail.sender).order_by(Version.id.desc()).limit(1))
    if about is None:
        return None
    found = find_entry(session, about.event, about.call)
    return Message(found, has_files=has_files, code_is_wrong=bool(outcome.own_codes))


def _sent_by(session: Session, entry: Entry, envelope: Envelope) -> Version | None:
    """The code releases only its sender's own log: a holder who writes "that log is not mine" must not let it in.

    That goes for a log in the holder's own name that failed DMARC, too, unless the code has come the same way.
    """
    own = (held for held in waiting_for_owner(session, entry) if held.sender and held.sender == envelope.sender)
    return next((held for held in own if held.sender != entry.email or envelope.dmarc_failed), None)


def show_director(session: Session, mail: Mail, message: Message) -> None:
    entry = message.entry
    whose = "The entry's own address" if entry and entry.email == mail.sender else "An address that is not the entry's"
    code = " Its access code is wrong, or no longer works." if message.code_is_wrong else ""
    reason = f"{whose} wrote to us. Nothing was released.{code} Read the mail."
    session.add(
        Matter(kind="message", mail=mail, event=entry and entry.event, call=entry and entry.call, reason=reason)
    )


def pass_on(desk: Desk, session: Session, mail: Mail, envelope: Envelope, message: Message) -> None:
    show_director(session, mail, message)
    mail.state, mail.verdict, mail.note = "done", "held", "it is for the director"
    sender, entry = envelope.sender, message.entry
    silent = envelope.no_reply or envelope.only_logs_answered or envelope.dmarc_failed
    if sender and not silent and not is_over_cap(desk, session, sender, "passed_on"):
        event, call = (entry.event, entry.call) if entry else (None, None)
        context, headers = {"code_is_wrong": message.code_is_wrong}, {"X-Log-Verdict": "held"}
        post(desk, session, Letter("passed_on", sender, event, call, context, mail, envelope, headers))
