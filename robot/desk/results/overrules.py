"""The director's rulings on a verdict or on a whole log, which log checking obeys from its next run on."""

from sqlalchemy.orm import Session

from robot.crosscheck.model import OK, Overrule
from robot.crosscheck.rows import parse_rows
from robot.desk.desk import Desk
from robot.desk.director.decisions import standing_entry
from robot.desk.director.journal import Signature, note_decision
from robot.errors import RefusedError
from robot.rules.editions.event import Event
from robot.rules.scoring.contacts import DUPE, OTHER_BAND
from robot.store.queries import rulings, set_ruling


def overrule(desk: Desk, by: Signature, event: Event, call: str, line: int, status: str | None) -> None:
    """Fix the verdict on one QSO from the next run on. No status lifts the ruling."""
    with desk.db.write() as session:
        rule_on_line(desk, session, by, event, call, line, status)


def rule_on_line(
    desk: Desk, session: Session, by: Signature, event: Event, call: str, line: int, status: str | None
) -> None:
    _, version = standing_entry(desk, session, event, call)
    rows = [row for row in parse_rows(version.data.qsos) if row["status"] in (OK, DUPE, OTHER_BAND)]
    qso = next((row for row in rows if row["line"] == str(line)), None)
    if qso is None:
        raise RefusedError(f"Line {line} of {call}'s log is not a QSO that can score.")
    named = [call, qso["worked"], qso["band"], int(qso["minute"])]
    twins = {row.get("scope") for row in rows if all(row[name] == qso[name] for name in ("worked", "band", "minute"))}
    scope = [qso["scope"]] if len(twins) > 1 else []
    key = " ".join(map(str, named + scope))
    set_ruling(session, "overrule", event.id, key, [*named, status, *scope] if status else None)
    note_decision(desk, session, by, "overrule", event.id, call, f"line {line}, {qso['worked']}: {status or 'lifted'}")


def overrules_of(session: Session, event: Event) -> list[Overrule]:
    return [Overrule(*value) for value in rulings(session, "overrule", event.id).values()]


def mark_unreliable(desk: Desk, by: Signature, event: Event, call: str, unreliable: bool) -> None:
    with desk.db.write() as session:
        standing_entry(desk, session, event, call)
        set_ruling(session, "unreliable", event.id, call, True if unreliable else None)
        note_decision(desk, session, by, "unreliable" if unreliable else "reliable", event.id, call)
