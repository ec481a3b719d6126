"""The director's decisions on an entry's standing: withdrawal, disqualification and extensions."""

from collections.abc import Iterable
from datetime import date, datetime

from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.decisions import standing_entry, tell
from robot.desk.director.journal import Signature, note_decision
from robot.desk.pipeline import admit, matters
from robot.desk.pipeline.answer import answer, settle
from robot.desk.pipeline.keep import envelope_of
from robot.desk.pipeline.record import locked_entry
from robot.errors import RefusedError
from robot.radio import callsign
from robot.rules.editions.event import Event
from robot.rules.judging.report import parse_report
from robot.store.queries import rulings, set_ruling, versions_of
from robot.store.tables import Entry
from robot.text import quoted

REGISTER = "register"
_NEWS = {
    "withdrawn": ("withdraw", "The director has withdrawn your entry. It is in no list and no result."),
    "disqualified": ("disqualify", "The director has disqualified your entry."),
    "active": ("reinstate", "The director has reinstated your entry."),
}


def set_status(desk: Desk, by: Signature, event: Event, call: str, status: str, bars: bool = True) -> None:
    """A disqualification `bars` the call and its operators from awards; any other status lifts those bars."""
    with desk.db.write() as session:
        entry, version = standing_entry(desk, session, event, call)
        if entry.status == status:
            raise RefusedError(f"The entry of {call} is {status} already.")
        entry.status = status
        if status == "withdrawn":
            matters.settle_two_calls(session, entry)
        barred = (
            dict.fromkeys((call, *parse_report(version.data.report).operators))
            if status == "disqualified" and bars
            else ()
        )
        for key, of_entry in rulings(session, "bar", REGISTER).items():
            if key.endswith(f" {event.id}") and of_entry == call:
                set_ruling(session, "bar", REGISTER, key, None)
        session.flush()
        for person in barred:
            set_ruling(session, "bar", REGISTER, f"{person} {event.id}", call)
        action, news = _NEWS[status]
        note_decision(desk, session, by, action, event.id, call, f"barring {' '.join(barred)}" if barred else "")
        tell(desk, session, entry, by, news)


def set_bar(desk: Desk, by: Signature, event: Event, call: str, barred: bool) -> None:
    """Enter or strike one name in the register, also for an event from before the robot."""
    check_calls([call])
    with desk.db.write() as session:
        set_ruling(session, "bar", REGISTER, f"{call} {event.id}", call if barred else None)
        note_decision(desk, session, by, "bar" if barred else "lift bar", event.id, call)


def register(session: Session) -> list[tuple[str, str]]:
    """Each call or operator, with the event that it was disqualified in."""
    return [(call, event) for call, _, event in (key.partition(" ") for key in rulings(session, "bar", REGISTER))]


def check_calls(calls: Iterable[str]) -> None:
    for call in calls:
        if not callsign.is_well_formed(call):
            raise RefusedError(f"{quoted(call)} is not a callsign.")


def extend(desk: Desk, by: Signature, event: Event, call: str, until: date, asked: datetime | None = None) -> None:
    """Logs that have come already are weighed again."""
    check_calls([call])
    rule, latest = event.edition.logs.extension, event.latest_extension
    if until <= event.deadline.date():
        raise RefusedError(f"The deadline is {event.deadline.date()}. An extension must end after it.")
    if latest and until > latest:
        raise RefusedError(f"The rules allow an extension up to {latest}.")
    if rule.ask_before_deadline and event.is_late(asked or desk.now()):
        raise RefusedError(
            "The rules want the request before the deadline. If it came in time, give the time that it was asked for."
        )
    with desk.db.write() as session:
        entry = locked_entry(desk, session, event.id, call)
        if rule.once and admit.extended_to(session, event.id, call):
            raise RefusedError(f"The rules allow one extension, and {call} has had it.")
        set_ruling(session, "extension", event.id, call, until.isoformat())
        note_decision(desk, session, by, "extend", event.id, call, f"to {until}")
        for version in versions_of(session, event.id, call):
            version.late = admit.is_late(session, event, version)
        if entry := weigh_again(desk, session, event, call, entry):
            tell(desk, session, entry, by, f"The director has extended your deadline to {until} 23:59 UTC.")


def weigh_again(desk: Desk, session: Session, event: Event, call: str, entry: Entry | None) -> Entry | None:
    """Enter the held logs that nothing holds any more. Returns the entry as it then is."""
    for version in reversed(versions_of(session, event.id, call, "held")):
        if not version.mail.dismissed:
            admit.weigh(desk, session, version, entry)
        if version.verdict == "accepted":
            settled = settle(session, version, entry)
            answer(desk, session, settled, version.mail, envelope_of(desk, version.mail))
            entry = settled.entry
    return entry
