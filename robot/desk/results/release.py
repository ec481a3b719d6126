"""Giving each entrant the report of log checking."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.journal import Signature, note_decision
from robot.desk.letters.write import Letter, post
from robot.desk.progress import Progress
from robot.desk.results.event_check import checked_log, evidence_of, fresh_run
from robot.desk.results.folder_check import report_text
from robot.rules.editions.event import Event
from robot.rules.judging.category import CHECKLOG
from robot.rules.judging.report import parse_report
from robot.store.queries import find_entry, ruling, rulings, set_ruling
from robot.store.tables import CheckedLog, Entry

_LETTERS_AT_ONCE = 50


def released_report(session: Session, event: Event, entry: Entry) -> CheckedLog | None:
    """The entrant's own outcome, once the director has released the reports, and while it is of the current log."""
    is_open = ruling(session, "reports", event.id) and not entry.code_shared
    return checked_log(session, event, entry) if is_open else None


def release_reports(desk: Desk, by: Signature, event: Event, progress: Progress) -> int:
    """Mail each entrant their link. Done again, it writes only to those whose final score has changed."""
    with desk.db.write() as session:
        run = fresh_run(session, event)
        set_ruling(session, "reports", event.id, "", True)
        note_decision(desk, session, by, "release reports", event.id)
        told = rulings(session, "reports", event.id)
        finals = session.execute(select(CheckedLog.call, CheckedLog.final).where(CheckedLog.run_id == run.id)).all()
    calls, sent = [call for call, final in finals if told.get(call) != final], 0
    # A few at a time, so that mail keeps coming in meanwhile.
    for start in range(0, len(calls), _LETTERS_AT_ONCE):
        progress("Writing letters", start / len(calls))
        with desk.db.write() as session:
            sent += sum(_send_report(desk, session, event, call) for call in calls[start : start + _LETTERS_AT_ONCE])
    return sent


def _send_report(desk: Desk, session: Session, event: Event, call: str) -> bool:
    entry = find_entry(session, event.id, call)
    checked = checked_log(session, event, entry) if entry else None
    if not (entry and entry.version and entry.email and checked):
        return False
    set_ruling(session, "reports", event.id, call, checked.final)
    context = {"checked": checked, "access_code": entry.access_code, "text": ""}
    context["is_checklog"] = entry.version.category == CHECKLOG.label
    if not desk.settings.web:
        context["text"] = report_text(
            desk.templates, event, parse_report(entry.version.data.report), evidence_of(checked)
        )
    return post(desk, session, Letter("checked", entry.email, event.id, call, context)) is not None
