"""Judging stored logs again from their raw mails. A verdict that was given stands, and no one is mailed."""

import pickle
import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session, joinedload

from robot.desk.desk import Desk
from robot.desk.director.journal import Signature, note_decision
from robot.desk.pipeline.admit import is_late, waived
from robot.desk.pipeline.judging import job_for, with_rulings
from robot.desk.pipeline.keep import envelope_of
from robot.desk.pipeline.outcome import Job, Outcome, work
from robot.desk.pipeline.versions import dump_report, findings_of, put_outcome
from robot.desk.progress import Progress, unwatched
from robot.desk.rules.copies import countries_of, store_copy
from robot.desk.rules.newer import differences, mixed_events
from robot.desk.rules.shelf import hold_rules
from robot.errors import RefusedError
from robot.examine.examination import examine_mail
from robot.rules.editions.rulebook import Kept, Rulebook
from robot.rules.judging.category import CHECKLOG
from robot.rules.judging.judge import Judged
from robot.rules.judging.report import Report, parse_report
from robot.store.queries import current
from robot.store.tables import CheckedLog, CheckRun, Version, VersionData
from robot.text import listed

_STORED_AT_ONCE = 200


class Change(NamedTuple):
    event: str
    call: str
    what: str
    before: object
    after: object


def _job(desk: Desk, session: Session, version: Version) -> Job:
    job = job_for(desk, version.mail, envelope_of(desk, version.mail), version.event)
    (job,) = with_rulings(session, [job], [(version.event, version.call)])
    return replace(job, intake=replace(job.intake, ruled_category=CHECKLOG)) if version.as_checklog else job


def judged_again(desk: Desk, session: Session, version: Version, rulebook: Rulebook | None = None) -> Judged:
    desk = desk.under(rulebook) if rulebook else desk.as_seen_by(session)
    job = _job(desk, session, version)
    return examine_mail(job.raw, job.envelope, job.intake, desk.rulebook).judged


def _outcome(desk: Desk, session: Session, version: Version) -> Outcome:
    outcome = work(_job(desk, session, version), desk.rulebook)
    if not outcome.has_log or outcome.whose != (version.event, version.call):
        raise RefusedError(f"Version {version.id} no longer reads as a log of {version.call} for {version.event}.")
    return replace(outcome, report=replace(outcome.report, findings=tuple(waived(outcome.report.findings))))


def refresh(desk: Desk, session: Session, version: Version) -> None:
    """Bring a version that is, or is about to be, the entry up to its event's rules and today's decisions."""
    desk.shelf.keep(desk.db, session, version.event or "")
    put_outcome(version, _outcome(desk.as_seen_by(session), session, version), desk.now())


def rescore(desk: Desk, event: str | None, by: Signature | None, progress: Progress) -> list[Change]:
    """What today's files would change for every entry. With a signature each event moves to them, all at once."""
    events = [name for name in desk.rulebook.kept if event in (None, name)]
    return [change for name in events for change in _Move(desk, name).make(by, progress)]


class _Again(NamedTuple):
    """A version judged again. The `outcome` is packed, since a whole contest's wait in memory; or empty if not new."""

    changes: list[Change]
    late: bool
    outcome: bytes = b""
    unreadable: str = ""


class _Move:
    """One event's move. The logs are judged outside the transaction, which catches up with what came meanwhile.

    Earlier and held versions move too, as any of them may yet become the entry.
    """

    def __init__(self, desk: Desk, event: str) -> None:
        rulebook = desk.rulebook
        self._offered: Kept = desk.shelf.offer(event, rulebook.kept[event])
        if self._offered.countries != rulebook.kept[event].countries:
            countries_of(self._offered).check()
        self._desk = desk.under(replace(rulebook, kept={**rulebook.kept, event: self._offered}))
        self._event = event
        self._done: dict[tuple[object, ...], _Again] = {}

    def make(self, by: Signature | None, progress: Progress) -> list[Change]:
        with self._desk.db.read() as session:
            found = self._judge_all(session, progress)
            entered = self._entered(session)
        if by:
            progress("Storing", 1.0)
            with self._desk.db.write() as session:
                hold_rules(self._desk.db, session)
                found, entered = self._judge_all(session, unwatched), self._entered(session)
                self._store(session, by, found, entered)
        shown = (again for number, again in found.items() if number in entered or again.unreadable)
        return [change for again in shown for change in again.changes]

    def _entered(self, session: Session) -> set[int]:
        return set(session.scalars(current(Version.id, event=self._event)))

    def _judge_all(self, session: Session, progress: Progress) -> dict[int, _Again]:
        state = select(Version.id, Version.judged_at, Version.verdict, Version.late, VersionData.report)
        state = state.join(Version.data).where(Version.event == self._event, Version.verdict != "rejected")
        rows = [(*row[:-1], hash(row[-1])) for row in session.execute(state.order_by(Version.call, Version.id))]
        for done, row in enumerate(rows):
            if row not in self._done:
                progress(f"Judging {self._event}", done / len(rows))
                self._done[row] = self._judge(session, session.get_one(Version, row[0]))
        return {row[0]: self._done[row] for row in rows}

    def _judge(self, session: Session, version: Version) -> _Again:
        whose = self._event, version.call or ""
        if version.verdict == "held" and not version.data.qsos:  # a file that we could not read
            return _Again([], version.late)
        try:
            outcome = _outcome(self._desk, session, version)
        except RefusedError as problem:
            return _Again([Change(*whose, "left as it is", None, str(problem))], version.late, unreadable=str(problem))
        late = is_late(session, self._desk.event(self._event), version)
        before, after = dict(_facts(parse_report(version.data.report), version.late)), _facts(outcome.report, late)
        changes = [Change(*whose, what, before[what], new) for what, new in after if before[what] != new]
        if not changes and (dump_report(outcome.report), outcome.qsos) == (version.data.report, version.data.qsos):
            return _Again([], late)
        holds = [finding for finding in findings_of(version) if finding.holds]
        others = [finding for finding in outcome.report.findings if all(finding.code != hold.code for hold in holds)]
        outcome = replace(outcome, text=b"", report=replace(outcome.report, findings=(*holds, *others)))
        return _Again(changes, late, zlib.compress(pickle.dumps(outcome), 1))

    def _store(self, session: Session, by: Signature, found: dict[int, _Again], entered: set[int]) -> None:
        desk, event, now = self._desk, self._event, self._desk.now()
        news = differences(desk.shelf.in_force(session).kept[event], self._offered)
        if news or event in mixed_events(session):
            if unreadable := [again.unreadable for again in found.values() if again.unreadable]:
                raise RefusedError(
                    f"Nothing was changed, as {event} must move as a whole. {' '.join(unreadable[:5])} "
                    "Reject such a version, or enter a corrected file and then reject it, and apply again."
                )
            store_copy(session, event, self._offered)
            note_decision(desk, session, by, "new rules", event, detail=listed(news) if news else "one set for all")
            _outdate_checking(session, event, now)
        changed = [number for number, again in found.items() if again.outcome]
        versions = select(Version).options(joinedload(Version.data))
        for at in range(0, len(changed), _STORED_AT_ONCE):
            for version in session.scalars(versions.where(Version.id.in_(changed[at : at + _STORED_AT_ONCE]))).all():
                again = found[version.id]
                put_outcome(version, pickle.loads(zlib.decompress(again.outcome)), now)
                version.late = again.late
                if version.id in entered:
                    detail = ", ".join(f"{what} {old} to {new}" for _, _, what, old, new in again.changes)
                    note_decision(desk, session, by, "rescore", event, version.call, detail)


def _outdate_checking(session: Session, event: str, now: datetime) -> None:
    """Final scores by the old rules must not stand beside new ones; nor those of a run that is under way."""
    runs = select(CheckRun.id).where(CheckRun.event == event)
    session.execute(delete(CheckedLog).where(CheckedLog.run_id.in_(runs)))
    session.execute(update(CheckRun).where(CheckRun.event == event).values(inputs="", review=None))
    session.execute(update(Version).where(Version.event == event).values(judged_at=now))


def _facts(report: Report, late: bool) -> Iterator[tuple[str, object]]:
    yield "rules", report.rules
    yield "category", report.category.full_label if report.category else None
    yield "country", report.country
    yield "raw score", report.raw.score
    yield "score", report.adjusted.score
    yield "QSOs", report.adjusted.qsos
    yield "late", "yes" if late else "no"
