"""Finding every mail that holds a station's details, or an event's."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from sqlalchemy import ColumnElement, CompoundSelect, select, union
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.limits import LimitExceededError, Limits
from robot.mime.unpack import Part, unpack_mail
from robot.radio import callsign
from robot.rules.judging.report import parse_report
from robot.store.tables import Entry, Mail, MailBody, Matter, Reply, Version, VersionData

_ADDRESS = re.compile(r"[\w.!#$%&*+/=?^`{|}~'-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,9}")
_CALLSIGN = re.compile(rb"(?im)^\W{0,3}CALLSIGN:[ \t]*(\S{3,20})")


@dataclass(frozen=True)
class Scope:
    """One call in every event, or every call in one event."""

    call: str | None = None
    event: str | None = None

    def covers(self, table: type[Version | Entry | Reply | Matter]) -> ColumnElement[bool]:
        return table.call == self.call if self.call else table.event == self.event


@dataclass
class Traces:
    """`own` mails are erased, and `mixed` ones are another station's, which lose only what is about this one.

    `addresses` are the station's alone. One that is in other entries too stays there, and `also_in` names them.
    """

    addresses: set[str] = field(default_factory=set)
    own: set[int] = field(default_factory=set)
    mixed: set[int] = field(default_factory=set)
    unjudged: set[int] = field(default_factory=set)
    also_in: set[str] = field(default_factory=set)


def mentions(data: bytes, addresses: Collection[str]) -> bool:
    """Only the neighbourhood of each @ is searched, as a pattern would crawl through an attachment."""
    pieces = data.lower().split(b"@", 10_000)
    around = (b"%s@%s" % (pieces[n - 1][-64:], pieces[n][:200]) for n in range(1, len(pieces)))
    return any(_plain(found) in addresses for text in around for found in _ADDRESS.findall(text.decode("latin-1")))


def without_addresses(text: str, addresses: Collection[str]) -> str:
    return (
        _ADDRESS.sub(lambda found: "[erased]" if _plain(found[0]) in addresses else found[0], text)
        if "@" in text
        else text
    )


def _plain(address: str) -> str:
    return address.lower().strip("'")


def parts_of(raw: bytes, limits: Limits) -> list[Part]:
    try:
        return unpack_mail(raw, limits)
    except LimitExceededError:
        return []


def calls_in(part: Part) -> set[str]:
    """Those whose Cabrillo logs are in it."""
    return {callsign.normalise(call.decode("utf-8", "replace")) for call in _CALLSIGN.findall(part.data)}


def find_traces(desk: Desk, session: Session, scope: Scope) -> Traces:
    versions = select(Version.id).where(scope.covers(Version))
    own: CompoundSelect[int] = union(
        select(Version.mail_id).where(scope.covers(Version)),
        select(Mail.id).where(Mail.version_id.in_(versions)),
        select(Reply.mail_id).where(scope.covers(Reply), Reply.mail_id.is_not(None)),
        select(Matter.mail_id).where(scope.covers(Matter)),
    )
    traces = Traces(own=set(session.scalars(own)))
    addresses = _addresses(session, scope, traces.own)
    addresses -= {*desk.settings.own_addresses, (desk.settings.robot.director or "").lower()}
    elsewhere = _elsewhere(session, scope, addresses)
    traces.addresses = addresses - {address for address, _ in elsewhere}
    traces.also_in = {call for _, call in elsewhere}
    _search_loose_mail(desk, session, scope, addresses, traces)
    if scope.call:
        _search_others_mail(desk, session, scope.call, traces)
    return traces


def _addresses(session: Session, scope: Scope, mails: set[int]) -> set[str]:
    reports = (
        select(VersionData.report).join(Version, Version.id == VersionData.version_id).where(scope.covers(Version))
    )
    typed = " ".join(parse_report(report).email or "" for report in session.scalars(reports))
    found = {
        *_ADDRESS.findall(typed),
        *(sender for number, sender in session.execute(select(Mail.id, Mail.sender)) if number in mails),
        *session.scalars(select(Entry.email).where(scope.covers(Entry))),
        *session.scalars(select(Reply.recipient).where(scope.covers(Reply))),
    }
    return {address.lower() for address in found if address}


def _elsewhere(session: Session, scope: Scope, addresses: set[str]) -> set[tuple[str, str]]:
    """These addresses in the logs of other calls or events, each with the call. One may be a club secretary's."""
    found = set()
    logs = select(Version.call, Version.sender, VersionData.report).join(Version.data)
    for call, sender, report in session.execute(logs.where(~scope.covers(Version), Version.call.is_not(None))):
        typed = _ADDRESS.findall(parse_report(report).email or "") if "@" in report else []
        found |= {(address, call) for address in addresses.intersection([sender, *map(str.lower, typed)]) if call}
    return found


def _search_loose_mail(desk: Desk, session: Session, scope: Scope, addresses: set[str], traces: Traces) -> None:
    """What belongs to no entry: bounces, chat, files without a call. A log that is still to be judged is not lost."""
    placed = Version.call.is_not(None) if scope.call else Version.event.is_not(None)
    loose = (
        select(Mail.id, Mail.state, Mail.sender, MailBody.raw)
        .join(Mail.body)
        .where(
            ~select(Version.id).where(Version.id == Mail.version_id, placed).exists(),
            Mail.id.not_in(select(Matter.mail_id).where(Matter.call.is_not(None))),
        )
    )
    for number, state, sender, raw in session.execute(loose.execution_options(yield_per=20)):
        if number in traces.own:
            continue
        if state != "done":  # such a mail may crash its reader, so only its sender counts
            if sender in addresses:
                is_theirs = state == "parked" and scope.call and sender in traces.addresses
                (traces.own if is_theirs else traces.unjudged).add(number)
        elif (
            sender in addresses
            or mentions(raw, addresses)
            or any(
                mentions(part.data, addresses) or scope.call in calls_in(part)
                for part in parts_of(raw, desk.settings.limits)
            )
        ):
            traces.own.add(number)


def _search_others_mail(desk: Desk, session: Session, call: str, traces: Traces) -> None:
    """A copy to the station's address, or its log beside another. Only a mail of several logs is worth unpacking."""
    mails = select(Mail.id, Version.mail_id, VersionData.findings, MailBody.raw).join(Mail.body)
    mails = mails.join(Version, Version.id == Mail.version_id).join(Version.data).where(Version.call != call)
    for number, first, findings, raw in session.execute(mails.execution_options(yield_per=20)):
        parts = parts_of(raw, desk.settings.limits) if number != first or b"other-log-not-taken" in findings else []
        if number not in traces.own and (
            mentions(raw, traces.addresses) or any(call in calls_in(part) for part in parts)
        ):
            traces.mixed.add(number)
