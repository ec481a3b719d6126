"""The tables. A change here needs a new migration."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, Index, MetaData, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from robot.store.types import Moment, Packed, Words


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map = {str: Words, datetime: Moment, bytes: Packed}  # noqa: RUF012


class Mail(Base):
    """Everything that came in, and the queue of what is still to be judged.

    `source` is imap, listener, web, import or director. `state` is queued, done or parked.
    A `wrapped` mail is one that we made around files, so its subject means nothing.
    """

    __tablename__ = "mails"
    __table_args__ = (Index(None, "state", "received_at", "id"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    fingerprint: Mapped[str] = mapped_column(unique=True)
    source: Mapped[str]
    wrapped: Mapped[bool] = mapped_column(default=False)
    received_at: Mapped[datetime]
    size: Mapped[int] = mapped_column(BigInteger)
    return_path: Mapped[str | None]
    recipients: Mapped[list[str]] = mapped_column(JSON)
    event: Mapped[str | None]  # given in place of a recipient by import, the website and the director
    sender: Mapped[str | None]
    subject: Mapped[str] = mapped_column(default="")
    state: Mapped[str] = mapped_column(default="queued")
    verdict: Mapped[str | None] = mapped_column(index=True)
    version_id: Mapped[int | None]
    note: Mapped[str] = mapped_column(default="")
    dismissed: Mapped[bool] = mapped_column(default=False)

    body: Mapped["MailBody"] = relationship()


class MailBody(Base):
    __tablename__ = "mail_bodies"

    mail_id: Mapped[int] = mapped_column(ForeignKey("mails.id"), primary_key=True)
    raw: Mapped[bytes]


class Sighting(Base):
    """A place in a mailbox whose mail we have kept."""

    __tablename__ = "sightings"

    place: Mapped[str] = mapped_column(primary_key=True)
    mail_id: Mapped[int] = mapped_column(ForeignKey("mails.id"))


class Version(Base):
    """One log as it was sent and judged. It is never deleted, and its file is never changed.

    Of an entry's accepted versions, the one with the latest (`rank_at`, `rank_mail`) is current. That is
    its time of receipt, moved on when the same log comes again or the director restores it.
    """

    __tablename__ = "versions"
    __table_args__ = (Index(None, "event", "call"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    mail_id: Mapped[int] = mapped_column(ForeignKey("mails.id"), index=True)
    event: Mapped[str | None]
    call: Mapped[str | None]
    verdict: Mapped[str] = mapped_column(index=True)
    sender: Mapped[str | None] = mapped_column(index=True)
    digest: Mapped[str]
    received_at: Mapped[datetime]
    rank_at: Mapped[datetime]
    rank_mail: Mapped[int]
    judged_at: Mapped[datetime]
    late: Mapped[bool] = mapped_column(default=False)
    vouched: Mapped[bool] = mapped_column(default=False)  # by the entry's access code
    upload_token: Mapped[str | None] = mapped_column(unique=True)
    confirmed: Mapped[bool] = mapped_column(default=True)
    tracking: Mapped[str | None]
    # From the report, for lists.
    category: Mapped[str | None]
    overlay: Mapped[str | None]
    club: Mapped[str | None]
    country: Mapped[str | None]
    qsos: Mapped[int]
    score: Mapped[int] = mapped_column(BigInteger)

    mail: Mapped[Mail] = relationship()
    data: Mapped["VersionData"] = relationship()


class VersionData(Base):
    """The report and its findings as JSON, the log's text as UTF-8, and its QSOs as tab-separated rows."""

    __tablename__ = "version_data"

    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id"), primary_key=True)
    report: Mapped[str]
    findings: Mapped[bytes]
    qsos: Mapped[bytes] = mapped_column(deferred=True)
    text: Mapped[bytes] = mapped_column(deferred=True)


class Entry(Base):
    """One call in one event. `status` is active, withdrawn or disqualified."""

    __tablename__ = "entries"
    __table_args__ = (UniqueConstraint("event", "call"), Index(None, "event", "version_id", "status"))

    id: Mapped[int] = mapped_column(primary_key=True)
    event: Mapped[str]
    call: Mapped[str]
    version_id: Mapped[int | None] = mapped_column(ForeignKey("versions.id"))
    email: Mapped[str | None]
    access_code: Mapped[str] = mapped_column(unique=True)
    status: Mapped[str] = mapped_column(default="active")

    version: Mapped[Version | None] = relationship()


class Reply(Base):
    """The outbox. `state` is queued, sent, failed or bounced."""

    __tablename__ = "replies"
    __table_args__ = (
        Index(None, "state", "due_at", "id"),
        Index(None, "recipient", "created_at"),
        Index(None, "event", "call"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id"), index=True)
    event: Mapped[str | None]
    call: Mapped[str | None]
    kind: Mapped[str]
    sender: Mapped[str]
    recipient: Mapped[str]
    subject: Mapped[str]
    message_id: Mapped[str] = mapped_column(unique=True)
    state: Mapped[str] = mapped_column(default="queued")
    created_at: Mapped[datetime]
    due_at: Mapped[datetime]
    attempts: Mapped[int] = mapped_column(default=0)
    first_refused_at: Mapped[datetime | None]
    sent_at: Mapped[datetime | None] = mapped_column(index=True)
    error: Mapped[str] = mapped_column(default="")
    dismissed: Mapped[bool] = mapped_column(default=False)
    raw: Mapped[bytes] = mapped_column(deferred=True)


class Decision(Base):
    """Who decided what, when and why. Rows are only ever added."""

    __tablename__ = "decisions"
    __table_args__ = (Index(None, "event", "call"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    event: Mapped[str | None]
    call: Mapped[str | None]
    action: Mapped[str]
    detail: Mapped[str]
    who: Mapped[str]
    why: Mapped[str]
    made_at: Mapped[datetime]


class Ruling(Base):
    """What decisions have put in force: an extension, a category, a club's name, a team. `scope` is mostly an event."""

    __tablename__ = "rulings"

    kind: Mapped[str] = mapped_column(primary_key=True)
    scope: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[Any] = mapped_column(JSON)


class Poll(Base):
    """How the last look into a mailbox went."""

    __tablename__ = "polls"

    mailbox: Mapped[str] = mapped_column(primary_key=True)
    succeeded_at: Mapped[datetime | None]
    error: Mapped[str] = mapped_column(default="")


class Director(Base):
    __tablename__ = "directors"

    name: Mapped[str] = mapped_column(primary_key=True)
    password_hash: Mapped[str]


class Secret(Base):
    """Keys that every daemon on this database must share."""

    __tablename__ = "secrets"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class CheckRun(Base):
    """One run of log checking. It is stale once the event's `inputs` digest has changed."""

    __tablename__ = "check_runs"

    id: Mapped[int] = mapped_column(primary_key=True)
    event: Mapped[str] = mapped_column(index=True)
    made_at: Mapped[datetime]
    inputs: Mapped[str]
    missing_logs: Mapped[list[list[Any]]] = mapped_column(JSON)


class CheckedLog(Base):
    """One log's outcome in a run. `evidence` is JSON, from which its report is written."""

    __tablename__ = "checked_logs"

    run_id: Mapped[int] = mapped_column(ForeignKey("check_runs.id"), primary_key=True)
    call: Mapped[str] = mapped_column(primary_key=True)
    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id"))
    raw: Mapped[int] = mapped_column(BigInteger)
    final: Mapped[int] = mapped_column(BigInteger)
    overlay_final: Mapped[int | None] = mapped_column(BigInteger)
    qsos: Mapped[int]
    checked: Mapped[int]
    errors: Mapped[int]
    uniques: Mapped[int]
    clock_offset: Mapped[int]
    evidence: Mapped[bytes] = mapped_column(deferred=True)
