"""What the director must see although no log is held for it, and what settles it."""

from collections.abc import Collection

from sqlalchemy import bindparam, delete, or_, select
from sqlalchemy.orm import Session

from robot.crosscheck.rows import columns_of
from robot.desk.pipeline.ownership import address_of
from robot.desk.pipeline.versions import findings_of, put_findings
from robot.findings import Finding, warning
from robot.rules.judging.report import Report
from robot.store.tables import Entry, Mail, Matter, Version, VersionData

_NEARLY_ALL = 0.8
_MOST_COMPARED = 20
# Every accepted log asks this. It goes by the index of senders, and finds nothing for all but a few.
_OTHER_CALLS = (
    select(Version.call, VersionData.qsos)
    .join(Version.data)
    .where(
        Version.sender == bindparam("sender"),
        Version.call != bindparam("call"),
        Version.qsos.between(bindparam("fewest"), bindparam("most")),
        select(Entry.id)
        .where(Entry.event == bindparam("event"), Entry.version_id == Version.id, Entry.status != "withdrawn")
        .exists(),
    )
    .order_by(Version.id.desc())
    .limit(_MOST_COMPARED)
)


def _open(
    session: Session, kind: str, mail: Mail, about: Version | Report, reason: str, other: str | None = None
) -> None:
    """A sender who does the same thing again troubles the director once."""
    facts = {"kind": kind, "event": about.event, "call": about.call, "reason": reason}
    same = select(Matter.id).filter_by(**facts).join(Matter.mail).where(Mail.sender.is_not_distinct_from(mail.sender))
    if not session.scalar(same):
        session.add(Matter(**facts, mail=mail, other_call=other))


def left_out(report: Report) -> Finding | None:
    return next((finding for finding in report.findings if finding.code == "other-log-not-taken"), None)


def notice_left_out(session: Session, mail: Mail, report: Report) -> bool:
    """Whether the mail held other logs, which we did not take."""
    if finding := left_out(report):
        _open(session, "not-taken", mail, report, finding.message)
    return finding is not None


def notice_press(session: Session, version: Version, released: bool) -> None:
    """Whoever sent first holds the entry, and may not be the station: so no button ends a dispute."""
    verb = "released" if released else "refused"
    _open(
        session,
        "disputed",
        version.mail,
        version,
        f"Two addresses sent a log. The one that held the entry {verb} this one.",
    )


def notice_import_over(session: Session, version: Version, entry: Entry) -> None:
    if address_of(version) not in (None, entry.email):
        reason = "This imported log is the entry now, but the entry belongs to another address than the log gives."
        _open(session, "disputed", version.mail, version, reason)


def notice_two_calls(session: Session, version: Version, is_new: bool) -> None:
    """A mistyped call and then the right one leave two entries, and the false one would spoil log checking."""
    if not (version.sender and version.qsos):
        return
    about = {"sender": version.sender, "event": version.event, "call": version.call}
    sizes = {"fewest": int(version.qsos * _NEARLY_ALL), "most": int(version.qsos / _NEARLY_ALL) + 1}
    others = session.connection().execute(_OTHER_CALLS, about | sizes).all()
    ours = _contacts(version.data.qsos) if others else set()
    for call, rows in others:
        theirs = _contacts(rows)
        if len(ours & theirs) >= _NEARLY_ALL * max(len(ours), len(theirs)):
            message = f"The entries of {version.call} and {call} came from one address, and have nearly the same QSOs."
            fix = (
                "Both are entered now, and the director has been told. If one call is a mistake, withdraw that entry "
                "on its private page, or write to the director."
            )
            kept = (finding for finding in findings_of(version) if finding.code != "same-qsos-two-calls")
            put_findings(version, [warning("same-qsos-two-calls", message, fix), *kept])
            if is_new:
                _open(session, "two-calls", version.mail, version, message, call)
            return


def _contacts(rows: bytes) -> set[tuple[bytes, ...]]:
    return set(zip(*columns_of(rows, "minute", "worked"), strict=True))


def settle_matters(session: Session, mail: Mail, *kinds: str) -> None:
    """With no kinds, all of the mail's."""
    query = delete(Matter).where(Matter.mail_id == mail.id)
    session.execute(query.where(Matter.kind.in_(kinds)) if kinds else query)


def settle_disputes(session: Session, version: Version, senders: Collection[str | None]) -> None:
    """The director has ruled on the claim of these addresses to the version's call."""
    theirs = select(Mail.id).where(Mail.sender.in_([sender for sender in senders if sender]))
    disputes = delete(Matter).filter_by(kind="disputed", event=version.event, call=version.call)
    session.execute(disputes.where(or_(Matter.mail_id == version.mail_id, Matter.mail_id.in_(theirs))))


def settle_two_calls(session: Session, withdrawn: Entry) -> None:
    either = or_(Matter.call == withdrawn.call, Matter.other_call == withdrawn.call)
    session.execute(delete(Matter).filter_by(kind="two-calls", event=withdrawn.event).where(either))
