"""The director's decisions on logs. Each is recorded, survives a rescore, and is told to the entrant."""

from dataclasses import asdict
from datetime import datetime
from difflib import get_close_matches

from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.importing import enter_files
from robot.desk.director.journal import ENTRANT, Signature, find, note_decision
from robot.desk.director.rescore import refresh
from robot.desk.letters.write import Letter, post
from robot.desk.pipeline import admit, matters
from robot.desk.pipeline.answer import Settled, answer, settle, tell_holder, verdict_letter
from robot.desk.pipeline.keep import envelope_of
from robot.desk.pipeline.ownership import is_own
from robot.desk.pipeline.record import locked_entry
from robot.desk.pipeline.versions import findings_of, put_findings, report_of
from robot.errors import RefusedError
from robot.examine.examination import Files
from robot.findings import Finding, error
from robot.radio import callsign
from robot.radio.ctyfile import CONTINENTS
from robot.rules.editions.event import Event
from robot.rules.judging.own_names import name_in
from robot.rules.judging.report import Report
from robot.rules.judging.typed import parse_category
from robot.settings import is_email
from robot.store.queries import current, set_ruling
from robot.store.tables import Entry, Mail, Version
from robot.text import listed, quoted


def standing_entry(desk: Desk, session: Session, event: Event, call: str) -> tuple[Entry, Version]:
    entry = locked_entry(desk, session, event.id, call)
    if not (entry and entry.version):
        raise RefusedError(f"{call} has no entry in {event.name}.")
    return entry, entry.version


def tell(desk: Desk, session: Session, entry: Entry, by: Signature, what: str) -> None:
    if entry.email:
        standing = entry.version if entry.status == "active" else None
        context = {
            "what": what,
            "why": by.reason,
            "standing": standing,
            "access_code": entry.access_code,
            "by_entrant": by.who == ENTRANT,
        }
        post(desk, session, Letter("decision", entry.email, entry.event, entry.call, context))


def _locked_version(desk: Desk, session: Session, number: int) -> tuple[Version, Entry | None]:
    version = find(session, Version, number)
    entry = locked_entry(desk, session, version.event, version.call)
    session.refresh(version)
    return version, entry


def _rule_category(desk: Desk, session: Session, event: Event, version: Version, words: str) -> None:
    category = asdict(parse_category(words, event.edition)) if words else None
    set_ruling(session, "category", event.id, version.call or "", category)
    version.as_checklog = False
    refresh(desk, session, version)
    if (name := name_in(words, event.edition)) not in (None, version.category):
        raise RefusedError(
            f"By the rules {name} is not open to {version.call}, which would be in {version.category}. "
            f"`logrobot rules {event.edition.id}` says who is in which."
        )


def _make_current(desk: Desk, session: Session, version: Version, entry: Entry | None) -> Settled:
    refresh(desk, session, version)
    if version.category is None:
        raise RefusedError("This log gives no category. Give one with the decision.")
    version.verdict, version.confirmed, version.vouched = "accepted", True, False
    version.late = admit.is_late(session, desk.event(version.event or ""), version)
    admit.put_first(version, entry)
    if entry and entry.status == "withdrawn":
        entry.status = "active"
    return settle(session, version, entry)


def _confirm(desk: Desk, session: Session, settled: Settled, by: Signature) -> None:
    """The confirmation goes to the entry's address, and an address that has lost the entry is told."""
    version, entry = settled.version, settled.entry
    assert entry
    if entry.email and is_own(version, entry):
        envelope = envelope_of(desk, version.mail)
        post(desk, session, verdict_letter(desk, session, settled, entry.email, by.reason, envelope=envelope))
    else:  # a confirmation would show what the log says of someone else
        tell(desk, session, entry, by, f"The director has entered another log for {entry.call}.")
    tell_holder(desk, session, settled, entry.email)
    if entry.email != settled.email_before:
        matters.settle_disputes(session, version, [entry.email, settled.email_before])


def accept(desk: Desk, by: Signature, number: int, category: str = "") -> Version:
    """Make a held, rejected or earlier version the entry."""
    with desk.db.write() as session:
        version, entry = _locked_version(desk, session, number)
        if not (version.event and version.call and version.data.qsos):
            raise RefusedError("This has no callsign or no QSOs that we can read. Supply a corrected file instead.")
        if entry and entry.version is version:
            raise RefusedError(f"Version {number} is the entry already.")
        action = "restore" if version.verdict == "accepted" else "accept"
        note_decision(desk, session, by, action, version.event, version.call, f"version {number} {category}".strip())
        if category:
            _rule_category(desk, session, desk.event(version.event), version, category)
        _confirm(desk, session, _make_current(desk, session, version, entry), by)
    return version


def restore(desk: Desk, by: Signature, number: int) -> Version:
    with desk.db.read() as session:
        version = find(session, Version, number)
    if version.verdict != "accepted":
        raise RefusedError(f"Version {number} is {version.verdict}. To make it the entry all the same, accept it.")
    return accept(desk, by, number)


def reject(desk: Desk, by: Signature, number: int) -> Version:
    with desk.db.write() as session:
        version, entry = _locked_version(desk, session, number)
        note_decision(desk, session, by, "reject", version.event, version.call, f"version {number}")
        fix = "If you can put this right, send the log again."
        turn_down(
            desk,
            session,
            version,
            entry,
            error("refused", f"The director did not accept this log: {by.reason}", fix),
            by,
        )
        matters.settle_disputes(session, version, [version.sender])
    return version


def turn_down(
    desk: Desk, session: Session, version: Version, entry: Entry | None, cause: Finding, by: Signature
) -> None:
    put_findings(version, [cause, *(finding for finding in findings_of(version) if not finding.holds)])
    version.verdict, version.mail.dismissed = "rejected", True
    if entry and entry.version is version:
        holder = entry.email
        admit.fall_back(session, entry)
        if entry.email != version.sender:
            tell(desk, session, entry, by, f"The director has rejected the log {version.tracking} for {entry.call}.")
        if entry.version:
            tell_holder(desk, session, Settled(entry.version, entry, version, holder), holder)
    answer(desk, session, settle(session, version, entry), version.mail, envelope_of(desk, version.mail), by.reason)


def correct(desk: Desk, by: Signature, mail_number: int, files: Files, event: Event | None = None) -> Version:
    """Enter a corrected file in place of a mail's, with that mail's sender and time of receipt."""
    with desk.db.write() as session:
        mail = find(session, Mail, mail_number)
        known = session.get_one(Version, mail.version_id) if mail.version_id else None
        event = event or (desk.event(known.event) if known and known.event else None)
        if event is None:
            raise RefusedError("We cannot tell which event this mail is for. Give the event.")
        mail.dismissed = True
        owners = dict(session.execute(current(Entry.call, Entry.email, event=event.id)).all())
        detail = f"mail {mail_number}"
        version = _enter(desk, session, by, detail, "correct", files, event, mail.received_at, mail.sender)
        matters.settle_matters(session, mail, "disputed", "message")
        # Another call may be the very correction, unless that call is someone else's entry.
        if known and known.call not in (None, version.call) and owners.get(version.call, mail.sender) != mail.sender:
            raise RefusedError(f"This file is for {version.call}'s entry, and mail {mail_number} is for {known.call}.")
    return version


def paper_log(desk: Desk, by: Signature, files: Files, event: Event, received: datetime, email: str | None) -> Version:
    if email and not is_email(email):
        raise RefusedError("That is not an e-mail address.")
    with desk.db.write() as session:
        return _enter(desk, session, by, "", "paper log", files, event, received, email)


def _enter(
    desk: Desk,
    session: Session,
    by: Signature,
    detail: str,
    action: str,
    files: Files,
    event: Event,
    received: datetime,
    sender: str | None,
) -> Version:
    _, entered = enter_files(desk, session, files, event, received, "director", sender)
    if entered is None or not entered.version.qsos or entered.version.verdict == "rejected":
        faults = [f.message for f in findings_of(entered.version) if f.blocks] if entered else []
        raise RefusedError(" ".join(["This file was not entered.", *faults]))
    version = entered.version
    note_decision(
        desk, session, by, action, event.id, version.call, f"version {version.id} {detail and 'for ' + detail}".strip()
    )
    entry = _make_current(desk, session, version, entered.entry).entry
    _confirm(desk, session, Settled(version, entry, entered.before, entered.email_before), by)
    return version


def set_country(desk: Desk, by: Signature, event: Event, call: str, country: str, continent: str = "") -> Report:
    """By its primary prefix or name. It holds for the entry's later logs too. No country lifts the ruling."""
    with desk.db.write() as session:
        entry, version = standing_entry(desk, session, event, call)
        set_ruling(session, "country", event.id, call, _place(desk, event, country, continent) if country else None)
        refresh(desk, session, version)
        report = report_of(version)
        label = f"{report.country_name} ({report.continent})" if report.country else "no country"
        note_decision(desk, session, by, "country", event.id, call, label)
        tell(desk, session, entry, by, f"The director has scored your entry from {label}.")
    return report


def _place(desk: Desk, event: Event, country: str, continent: str) -> list[str]:
    table = desk.rulebook.countries(event)
    found = table.named(country)
    if found is None:
        near = get_close_matches(country.title(), [known.name for known in table.countries.values()], n=1)
        guess = table.named(near[0]) if near else table.station(callsign.normalise(country)).country
        advice = f"Do you mean {guess.prefix}, {guess.name}?" if guess else "Give its name or its primary prefix."
        raise RefusedError(f"The country file has no country {quoted(country)}. {advice}")
    if continent and continent.upper() not in CONTINENTS:
        raise RefusedError(f"The continent must be {listed(CONTINENTS, 'or')}.")
    return [found.prefix, continent.upper() or found.continent]


def recategorise(desk: Desk, by: Signature, event: Event, call: str, words: str) -> Version:
    """The category holds for the entry's later logs too, and no check changes it. No words lift the ruling."""
    with desk.db.write() as session:
        entry, version = standing_entry(desk, session, event, call)
        _rule_category(desk, session, event, version, words)
        if version.category is None:
            raise RefusedError("This log gives no category of its own.")
        label = " ".join(filter(None, (version.category, version.overlay)))
        note_decision(desk, session, by, "category", event.id, call, label)
        tell(desk, session, entry, by, f"The director has put your entry in {label}.")
    return version
