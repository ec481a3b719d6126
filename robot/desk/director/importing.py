"""Entering files that the director has: a folder of logs, a corrected file, a paper log."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.pipeline.answer import Settled
from robot.desk.pipeline.judging import Examine, job_for, outcome_to_store, ruled_outcome
from robot.desk.pipeline.keep import Arrival, envelope_of, keep_in, read_head
from robot.desk.pipeline.outcome import Job, Outcome, work
from robot.desk.pipeline.record import record
from robot.desk.pipeline.versions import findings_of
from robot.examine.examination import Files
from robot.examine.expectations import Intake, intake_for
from robot.mime.compose import mail_with_files
from robot.mime.parse import looks_like_mail
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook
from robot.store.tables import Mail, Version


class Imported(NamedTuple):
    """`facts` are the call and tracking number, or why the log was not accepted. `current`: it is the entry now."""

    verdict: str
    call: str | None
    late: bool
    facts: str
    current: bool = False


def import_files(desk: Desk, files: Files, event: Event, received: datetime) -> Imported:
    """One log. It is judged before the transaction begins, so that a long import does not hold up the mail."""
    arrival, known = _arrival(files, event, received, "import", None), list[tuple[Intake, Rulebook, Outcome]]()

    def examine(job: Job, rulebook: Rulebook) -> Outcome:
        for intake, rules, outcome in known:
            if intake == job.intake and rules is rulebook:
                return outcome
        known.append((job.intake, rulebook, work(job, rulebook)))
        return known[-1][2]

    with desk.db.read() as session:
        desk = desk.as_seen_by(session)
        envelope = None if arrival.wrapped else read_head(desk, arrival.raw)
        intake = intake_for((), event, received, desk.settings, desk.rulebook)
        ruled_outcome(desk, session, Job(0, [], arrival.raw, len(arrival.raw), envelope, intake), examine)
    with desk.db.write() as session:
        mail, settled = _enter(desk, session, arrival, examine)
        if settled is None:
            return Imported(mail.verdict or mail.state, None, False, mail.note or "we have this already")
        version = settled.version
        is_current = settled.entry is not None and settled.entry.version is version
        return Imported(version.verdict, version.call, version.late, _facts(version, is_current), is_current)


def _facts(version: Version, is_current: bool) -> str:
    if version.verdict != "accepted":
        return " ".join(f.message for f in findings_of(version) if f.blocks)
    behind = "" if is_current else ", but a later log stays the entry"
    return f"{version.call} {version.tracking}{' late' * version.late}{behind}"


def enter_files(
    desk: Desk,
    session: Session,
    files: Files,
    event: Event,
    received: datetime,
    source: str = "import",
    sender: str | None = None,
) -> tuple[Mail, Settled | None]:
    """Keep, judge and record at once. No one is mailed."""
    return _enter(desk, session, _arrival(files, event, received, source, sender), work)


def _arrival(files: Files, event: Event, received: datetime, source: str, sender: str | None) -> Arrival:
    is_mail = len(files) == 1 and looks_like_mail(files[0][1])
    headers = {"Subject": files[0][0], **({"From": sender} if sender else {})}
    raw = files[0][1] if is_mail else mail_with_files(files, headers)
    return Arrival(raw, received, source, event=event.id, wrapped=not is_mail)


def _enter(desk: Desk, session: Session, arrival: Arrival, examine: Examine) -> tuple[Mail, Settled | None]:
    (mail,) = keep_in(desk, session, [arrival], state="new")
    if mail.state != "new":
        return mail, None
    envelope = envelope_of(desk, mail)
    outcome = outcome_to_store(desk, session, job_for(desk, mail, envelope), examine)
    return mail, record(desk.as_seen_by(session), session, mail, envelope, outcome)
