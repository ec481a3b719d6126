"""Log checking for an event in the database: running it, storing it, and knowing when it is stale."""

import hashlib
from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec import json
from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from robot.crosscheck.model import Evidence, Sheet
from robot.crosscheck.rows import fits, qso_rows
from robot.desk.desk import Desk
from robot.desk.director.rescore import judged_again
from robot.desk.results.overrules import overrules_of
from robot.desk.rules.newer import how_to_rescore, require_one_set
from robot.errors import RefusedError
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook
from robot.rules.judging.report import parse_report
from robot.store.queries import current, rulings
from robot.store.tables import CheckedLog, CheckRun, Entry, Version, VersionData

if TYPE_CHECKING:
    from robot.crosscheck.engine import Checked

_EVIDENCE = json.Decoder(Evidence)


def inputs_digest(session: Session, event: Event) -> str:
    """Changes whenever anything does that could change a verdict or a final score."""
    versions = session.connection().execute(current(Version.id, Version.judged_at, event=event.id).order_by(Version.id))
    facts = (
        [tuple(row) for row in versions],
        rulings(session, "overrule", event.id),
        rulings(session, "unreliable", event.id),
    )
    return hashlib.sha256(json.encode((facts, event.edition.checking.terms))).hexdigest()


def latest_run(session: Session, event: Event) -> CheckRun | None:
    return session.scalar(select(CheckRun).where(CheckRun.event == event.id).order_by(CheckRun.id.desc()).limit(1))


def is_stale(session: Session, event: Event, run: CheckRun) -> bool:
    return run.inputs != inputs_digest(session, event)


def fresh_run(session: Session, event: Event) -> CheckRun:
    run = latest_run(session, event)
    if run is None or is_stale(session, event, run):
        reason = (
            "An entry or a ruling has changed since the logs were checked" if run else "The logs have not been checked"
        )
        raise RefusedError(
            f'{reason}. Press "Check the logs" on the desk, or run '
            f"`logrobot crosscheck --event {event.id} --out FOLDER`."
        )
    return run


def evidence_of(checked: CheckedLog) -> Evidence:
    return _EVIDENCE.decode(checked.evidence)


def check_event(desk: Desk, event: Event, step: Callable[[str], None], trial: Rulebook | None = None) -> "Checked":
    """Check the current logs, and store the run in place of the one before.

    With a `trial` rulebook the logs are first judged again under it, and nothing is stored.
    """
    from robot.crosscheck.engine import crosscheck

    step("Reading")
    started = desk.now()
    with desk.db.read() as session:
        inputs, unreliable = inputs_digest(session, event), rulings(session, "unreliable", event.id)
        if not trial:
            require_one_set(session, event.id)
        # After the digest, so that a change of rules in between can only make the run stale.
        event, overrules = event if trial else desk.event(event.id), overrules_of(session, event)
        query = current(Entry.call, Version.id, VersionData.report, VersionData.qsos, event=event.id).join(Version.data)
        rows = sorted(session.execute(query))
        if not rows:
            raise RefusedError(f"{event.name} has no entries.")
        sheets = [Sheet(call, parse_report(report), qsos, call in unreliable) for call, _, report, qsos in rows]
        for n, row in enumerate(rows if trial else ()):
            judged = judged_again(desk, session, session.get_one(Version, row[1]), trial)
            sheets[n] = sheets[n]._replace(report=judged.report, rows=qso_rows(judged))
    if any(not fits(sheet.rows, event.edition) for sheet in sheets):
        raise RefusedError(f"The entries of {event.name} were scored by other multipliers. {how_to_rescore(event.id)}")
    checked = crosscheck(sheets, event.edition, overrules, step)
    if trial:
        return checked
    step("Storing")
    missing, review = checked.missing_logs(), json.encode(checked.review)
    run = CheckRun(event=event.id, made_at=started, inputs=inputs, missing_logs=missing, review=review)
    outcomes = [_row(row[1], sheet, found) for row, sheet, found in zip(rows, sheets, checked.evidence, strict=True)]
    with desk.db.write() as session:
        earlier = CheckRun.event == event.id
        session.execute(delete(CheckedLog).where(CheckedLog.run_id.in_(select(CheckRun.id).where(earlier))))
        session.execute(update(CheckRun).where(earlier).values(review=None))
        session.add(run)
        session.flush()
        session.execute(insert(CheckedLog).values(run_id=run.id), outcomes)
    return checked


def _row(version_id: int, sheet: Sheet, found: Evidence) -> dict[str, object]:
    return {
        "call": sheet.call,
        "version_id": version_id,
        "raw": sheet.report.raw.score,
        "final": found.score,
        "overlay_final": found.overlay_score,
        "qsos": found.qsos,
        "checked": found.checked,
        "errors": len(found.losses),
        "uniques": found.unique_count,
        "clock_offset": found.clock_offset,
        "evidence": json.encode(found),
    }


def checked_log(session: Session, event: Event, entry: Entry) -> CheckedLog | None:
    run = latest_run(session, event)
    checked = session.get(CheckedLog, (run.id, entry.call)) if run else None
    return checked if checked and checked.version_id == entry.version_id else None
