"""Proving what the daemon needs, without taking or sending any mail."""

import ssl
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from imapclient.exceptions import IMAPClientError
from sqlalchemy.exc import DBAPIError

from robot.daemon.fetching import mailbox_of
from robot.desk.desk import Desk, open_desk
from robot.desk.letters.outbox import outlet_of
from robot.desk.status import prove_writable
from robot.desk.templating import Templates
from robot.errors import ConfigError, RefusedError
from robot.examine.examples import try_examples
from robot.examine.expectations import rulebook_of
from robot.mail.listener import tls_context
from robot.mail.oauth import RefreshToken
from robot.mail.refusals import About, UnwelcomeError
from robot.mail.relay import SmtpOutlet
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook
from robot.settings import DEFAULT_FILE, Listener, OAuth2, Settings
from robot.store.database import FAULTS, explain
from robot.text import counted, listed, one_line

_ADVICE: tuple[tuple[type[Exception], str], ...] = (
    (ssl.SSLCertVerificationError, "Check host. For a private certificate, give ca_file."),
    (ssl.SSLError, "Check that security fits the port: tls on 993 and 465, starttls on 143 and 587."),
    (
        UnwelcomeError,
        "Check username, the password and security. Gmail needs an app password, and Microsoft 365 needs oauth2.",
    ),
    (OSError, "Check host, port and security, and that the server is running."),
    (IMAPClientError, "Check folder, and that security fits the port."),
    (DBAPIError, "Check database.url, and that the database is running and has room."),
)
_FAILURES = (ConfigError, RefusedError, OSError, IMAPClientError, *FAULTS)


class Trial(NamedTuple):
    what: str
    passed: bool
    detail: str
    is_note: bool = False

    @property
    def word(self) -> str:
        return "note" if self.is_note else "ok" if self.passed else "FAILED"


def trials(settings: Settings, source: Path | None, send: bool = False) -> Iterator[Trial]:
    """A configuration that makes no sense is a ConfigError, before any server is tried."""
    desk = None
    try:
        desk = open_desk(settings, source)
        prove_writable(desk)
        database = Trial("database", True, f"{desk.db.file or 'PostgreSQL'} can be written")
    except _FAILURES as problem:
        database = _failure("database", problem)
    rulebook = desk.rulebook if desk else rulebook_of(settings, source)
    if fault := next(_senseless(settings, rulebook), None):
        raise ConfigError(f"{source or DEFAULT_FILE}: {fault}")
    passed = True
    for trial in _trials(settings, rulebook, database):
        passed = passed and trial.passed
        yield trial
    if send and desk and passed:
        yield from _round_trip(desk)
    elif send:
        yield Trial("trial log", False, "not sent. Mend what failed above first.")


def _senseless(settings: Settings, rulebook: Rulebook) -> Iterator[str]:
    if not settings.address:
        yield "address: give at least one [[address]] that entrants write to, with its email and contest"
    ids = [pin.id for pin in settings.event]
    for number, pin in enumerate(settings.event, start=1):
        if (first := ids.index(pin.id) + 1) != number:
            yield f"event[{number}].id: event[{first}] is for {pin.id} too; put their keys in one [[event]]"
        if pin.deadline and pin.deadline < (end := rulebook.event_by_id(pin.id).end.date()):
            yield f"event[{number}].deadline: {pin.deadline} is before the contest has ended; write {end} or later"


def _trials(settings: Settings, rulebook: Rulebook, database: Trial) -> Iterator[Trial]:
    yield _try("rules and templates", partial(_rules, settings, rulebook))
    events = _events(settings, rulebook)
    for event in events:
        yield Trial(f"event {event.id}", True, _dates(event))
    editions = {edition.id: edition for edition in (*(e.edition for e in events), *map(rulebook.edition, rulebook.own))}
    for name, edition in sorted(editions.items()):
        if edition.examples and name in rulebook.editions:
            yield _try(f"edition {name}", partial(_examples, edition, rulebook))
    yield _try("fonts", partial(_fonts, settings))
    yield database
    for number, imap in enumerate(settings.imap, start=1):
        yield _try(f"mailbox {imap.label}", partial(_mailbox, settings, number))
    if settings.listener and settings.listener.cert_file:
        yield _try("listener", partial(_certificate, settings.listener))
    yield _try(f"relay {settings.relay.host}" if settings.relay else "Maildir for replies", partial(_relay, settings))
    servers = {f"imap[{number}]": imap for number, imap in enumerate(settings.imap, start=1)}
    for key, server in {**servers, "relay": settings.relay}.items():
        if server and server.oauth2 and (server.oauth2.refresh_token_env or server.oauth2.refresh_token_file):
            yield _try(f"token of {key}", partial(_token, server.oauth2, f"{key}.oauth2", settings.token_folder))
    if not (settings.imap or settings.listener):
        yield Trial(
            "incoming mail", True, "none can reach the robot until you add [[imap]] or [listener]", is_note=True
        )


def _try(what: str, trial: Callable[[], str]) -> Trial:
    try:
        return Trial(what, True, trial())
    except _FAILURES as problem:
        return _failure(what, problem)


def _failure(what: str, problem: Exception) -> Trial:
    advice = next((text for kind, text in _ADVICE if isinstance(problem, kind)), "")
    if isinstance(problem, OSError) and problem.filename:
        advice = "Check that path, and that this user may write there."
    return Trial(what, False, f"{one_line(explain(problem), 600).rstrip('.')}. {advice}".strip())


def _round_trip(desk: Desk) -> Iterator[Trial]:
    from robot.daemon.round_trip import round_trip

    try:
        for detail in round_trip(desk):
            yield Trial("trial log", True, detail)
    except _FAILURES as problem:
        yield _failure("trial log", problem)


def _rules(settings: Settings, rulebook: Rulebook) -> str:
    rulebook.load_country_files()
    Templates(settings.robot.templates).compile_letters()
    return counted(len(rulebook.editions), "edition")


def _events(settings: Settings, rulebook: Rulebook) -> list[Event]:
    """Those that the addresses take today."""
    now = datetime.now(UTC)
    events = (
        rulebook.event(a.contest, a.year) if isinstance(a.year, int) else rulebook.latest(a.contest, now)
        for a in settings.address
    )
    return list({event.id: event for event in events}.values())


def _dates(event: Event) -> str:
    dates = f"{event.period}, logs due {event.deadline:%Y-%m-%d}, rules {event.edition.id}"
    advice = "which are of another year. If they hold, say so with id and rules under [[event]]"
    dates = dates if event.rules_known else f"{dates}, {advice}"
    late = "That deadline has passed, so a log that comes now is late. To rehearse, set deadline under [[event]]"
    return f"{dates}. {late}" if event.is_late(datetime.now(UTC)) else dates


def _examples(edition: Edition, rulebook: Rulebook) -> str:
    for tried in try_examples(edition, rulebook):
        if not tried.passed:
            raise RefusedError(f"{tried.name}: {tried.detail}")
    return f"{counted(len(edition.examples), 'worked example')} scored as given"


def _fonts(settings: Settings) -> str:
    from robot.results.certificate import load_fonts

    return f"{counted(load_fonts(settings.robot.certificate_fonts), 'font')} loaded"


def _certificate(listener: Listener) -> str:
    tls_context(listener)
    return "its certificate loads"


def _mailbox(settings: Settings, number: int) -> str:
    with closing(mailbox_of(settings, number)) as mailbox:
        mailbox.open()
        try:
            mailbox.make_archive()
            mailbox.select(mailbox.archive_folder)
        except IMAPClientError as problem:
            advice = f"Give imap[{number}].archive another name, or make that folder in a mail program."
            raise RefusedError(
                f"the archive folder {mailbox.archive_folder} cannot be used: {problem}. {advice}"
            ) from None
        if spam := mailbox.spam_folder():
            mailbox.select(spam, readonly=True)
        mailbox.select(mailbox.inbox)
        also = f"; logs are also taken from {spam}" if spam else ""
        return f"{counted(len(mailbox.uids()), 'mail')} waiting, to be moved to {mailbox.archive_folder}{also}"


def _relay(settings: Settings) -> str:
    with closing(outlet_of(settings)) as outlet:
        outlet.open()
        if not isinstance(outlet, SmtpOutlet):
            return str(settings.mail.maildir)
        refusals = {address: outlet.offer(address, address) for address in settings.own_addresses}
    if refused := {
        address: r.reason for address, r in refusals.items() if r and r.about in (About.SENDER, About.ACCOUNT)
    }:
        advice = "Let this account send as each of our addresses, and check its login and mail.hostname."
        raise RefusedError(f"it refuses mail from {listed(refused)}: {next(iter(refused.values()))}. {advice}")
    login = "our login and " if settings.relay and settings.relay.username else ""
    return f"it answers, and takes {login}mail from {listed(settings.own_addresses)}"


def _token(settings: OAuth2, key: str, folder: Path) -> str:
    try:
        return f"a new refresh token can be saved, as {RefreshToken(settings, key, folder).prove_writable()}"
    except OSError as problem:
        advice = "Set mail.token_folder to a folder that this user may write."
        raise RefusedError(f"a new refresh token cannot be saved in {folder}: {problem.strerror}. {advice}") from None
