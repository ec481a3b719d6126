"""An event's logs as Cabrillo files."""

from pathlib import Path

from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.rescore import judged_again
from robot.desk.progress import Progress
from robot.desk.results.outfolder import rewriting
from robot.errors import RefusedError
from robot.examine.convert import to_cabrillo
from robot.rules.editions.event import Event
from robot.store.queries import current, find_entry, ruling
from robot.store.tables import Entry, Version
from robot.text import file_stem


def cabrillo_of(desk: Desk, session: Session, version: Version, public: bool = False) -> str:
    judged = judged_again(desk, session, version)
    if judged.report.call != version.call or not judged.log.qsos:
        raise RefusedError(f"Version {version.id} of {version.call} cannot be read under today's limits and rules.")
    return to_cabrillo(judged, desk.event(version.event or ""), public)


def public_log(desk: Desk, session: Session, event: Event, call: str) -> str | None:
    """Only where the edition allows it, once scores are published, and never a checklog."""
    entry = find_entry(session, event.id, call)
    is_open = event.edition.logs.public and ruling(session, "publication", event.id)
    if not (is_open and entry and entry.version and entry.status == "active" and entry.version.category != "CHECKLOG"):
        return None
    return cabrillo_of(desk, session, entry.version, public=True)


def write_logs(desk: Desk, event: Event, folder: Path, progress: Progress) -> int:
    with desk.db.read() as session, rewriting(folder, f"logs {event.id}") as write:
        entries = session.execute(current(Entry.call, Version.id, event=event.id)).all()
        for done, (call, number) in enumerate(entries):
            progress("Writing logs", done / len(entries))
            write(f"{file_stem(call)}.log", cabrillo_of(desk, session, session.get_one(Version, number)))
    return len(entries)
