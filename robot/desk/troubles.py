"""Whatever needs a person is a Problem, of one of these kinds, and so shows wherever a person looks."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.store.tables import Trouble

KINDS = {
    "database": (
        "The database cannot be written",
        "Free some disk space, or start the database. Senders are told to try later, and nothing is lost.",
    ),
    "mailbox": (
        "A mailbox is not being read",
        "Run `logrobot doctor`, and see that the daemon is running. The mail waits in the mailbox.",
    ),
    "unreadable": (
        "The mail server will not give us some mail",
        "We keep trying. If this stays, open the mail in a mail program, `logrobot import` its log, "
        "and move it out of that folder.",
    ),
    "archive": (
        "Mail that we have kept cannot be moved to the archive folder",
        "Make room in the mailbox, or correct imap.archive. Logs are still taken, and we keep trying.",
    ),
    "spam": ("The spam folder cannot be read", "Look in it for logs. Then correct imap.spam, or set it to false."),
    "clock": (
        "A time of receipt lies in the future",
        "Check the clocks of this machine and of the mail server. This notice goes after a day.",
    ),
    "judging": (
        "Mail is not being judged",
        "Run `logrobot doctor`, and see that the daemon is running. The mail is kept.",
    ),
    "sending": (
        "Replies are not leaving",
        "Run `logrobot doctor`. No reply is given up: sending resumes by itself, or at once after a restart.",
    ),
    "token": (
        "The new refresh token cannot be saved",
        "Set mail.token_folder to a folder that the robot may write. Else the login expires some day.",
    ),
}
"""For each kind, what is wrong and what to do. These words are public, unlike a problem's detail."""

_OF_SOURCE = select(Trouble.kind, Trouble.detail).where(Trouble.source == bindparam("source"))


class Problem(NamedTuple):
    kind: str
    detail: str
    since: datetime

    @property
    def text(self) -> str:
        what, remedy = KINDS[self.kind]
        return f"{what}: {self.detail.rstrip('.')}. {remedy}"

    @property
    def public_text(self) -> str:
        return ". ".join(KINDS[self.kind])


def note_troubles(desk: Desk, source: str, details: Mapping[str, str]) -> None:
    """All that troubles `source` now, by kind. What it noted before and does not name again is mended."""
    details = {kind: detail for kind, detail in details.items() if detail}
    with desk.db.read() as session:
        if dict(session.execute(_OF_SOURCE, {"source": source}).all()) == details:
            return
    with desk.db.write() as session:
        desk.db.lock(session, "troubles")
        session.execute(delete(Trouble).where(Trouble.source == source, Trouble.kind.not_in(details)))
        for kind, detail in details.items():
            trouble = session.get(Trouble, (source, kind)) or Trouble(source=source, kind=kind, since=desk.now())
            trouble.detail = detail
            session.add(trouble)


def note_passing(desk: Desk, session: Session, kind: str, detail: str) -> None:
    """For what happened once, so that nothing will tell us when it is mended."""
    desk.db.lock(session, "troubles")
    now = desk.now()
    session.merge(Trouble(source="", kind=kind, detail=detail, since=now, until=now + timedelta(days=1)))
