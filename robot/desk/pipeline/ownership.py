"""Who holds an entry, what they may read, and what happens when it changes hands."""

from collections.abc import Collection

from sqlalchemy.orm import Session

from robot.desk.pipeline.codes import new_code
from robot.desk.pipeline.versions import findings_of
from robot.rules.judging.report import parse_report
from robot.settings import is_email
from robot.store.queries import versions_of
from robot.store.tables import Entry, Version


def address_of(version: Version) -> str | None:
    """Its sender. A log that has none, such as an imported one, belongs to the address in its EMAIL line."""
    email = version.sender or parse_report(version.data.report).email or ""
    return email.lower() if is_email(email) else None


def is_own(version: Version, entry: Entry) -> bool:
    """Whether the entry's access code opens this version, with the name and address in it."""
    if entry.code_shared:
        return False
    if entry.email is None:  # only the director has the code, and gives it to the station
        return version.sender is None and version.verdict == "accepted"
    return address_of(version) == entry.email and (version.sender is not None or version.verdict == "accepted")


def is_key(entry: Entry | None, codes: Collection[str]) -> bool:
    return entry is not None and entry.access_code in codes and not entry.code_shared


def renew_code(session: Session, entry: Entry) -> None:
    """The old code dies, and so does its word for the logs that are still held."""
    entry.access_code, entry.code_shared = new_code(), False
    for version in versions_of(session, entry.event, entry.call, "held"):
        version.vouched = False


def hand_over(session: Session, entry: Entry, email: str | None) -> None:
    """The only way in which an entry gets another address."""
    if email != entry.email:
        entry.email = email
        renew_code(session, entry)


def waiting_for_owner(session: Session, entry: Entry) -> list[Version]:
    """The held logs that the entry's access code can release, the newest first."""
    held = [] if entry.code_shared else versions_of(session, entry.event, entry.call, "held")
    return [version for version in held if version.confirmed and not version.mail.dismissed and _waits(version, entry)]


def _waits(version: Version, entry: Entry) -> bool:
    codes = {finding.code for finding in findings_of(version)}
    is_holders = version.sender is not None and version.sender == entry.email  # the entry has moved there since
    return "sender-not-verified" in codes or ("other-sender" in codes and not is_holders)
