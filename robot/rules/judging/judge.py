"""Judging one log: a Log, an event and a country table in, a report out."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress, repeat

from msgspec import structs

from robot.findings import Finding, note, warning
from robot.logs import fields
from robot.logs.model import Log
from robot.radio.countries import CountryTable, Station
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.editions.keys.exchange import ZONES
from robot.rules.judging import header
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG, Category
from robot.rules.judging.checks import CHECKS
from robot.rules.judging.classify import classify
from robot.rules.judging.naming import WholeLog, factor_of, header_words, named, row_for
from robot.rules.judging.own_names import name_in
from robot.rules.judging.report import Report, in_order
from robot.rules.scoring.contacts import (
    DUPE,
    OFF_AIR,
    OK,
    OTHER_BAND,
    OUT_OF_PERIOD,
    WRONG_MODE,
    Contacts,
    first_statuses,
    lacking_exchange,
    make_contacts,
    mark,
    mark_dupes,
)
from robot.rules.scoring.facts import Facts, places_of
from robot.rules.scoring.operating import last_minute_within, operating_minutes
from robot.rules.scoring.score import Score, tally

_MOST_OF_ONE_CODE = 1000


@dataclass(frozen=True)
class Judged:
    """`facts` are of the contacts, in their order."""

    report: Report
    log: Log
    contacts: Contacts = field(default_factory=Contacts)
    facts: Facts | None = None


def judge(
    log: Log,
    event: Event,
    countries: CountryTable,
    ruled_category: Category | None = None,
    ruled_country: tuple[str, str] | None = None,
) -> Judged:
    """The director's rulings take the place of the header's category, and of the call's country and continent."""
    edition = event.edition
    call = header.own_call(log)
    # Without a CALLSIGN the log is rejected, but its QSO lines may still let us score it.
    scoring_call = call or next(filter(None, log.qsos.own_call), "")
    own = _own_station(scoring_call, countries, ruled_country)
    if edition.exchange == "zone":
        log = _with_sent_zone(log, own.country.zone if own.country else None)
    qsos = log.qsos.in_time_order()
    facts = Facts(event, (scoring_call, own), qsos, countries.stations(qsos.call))
    statuses = first_statuses(facts)

    category, findings = (ruled_category, []) if ruled_category else _claimed(log, facts, statuses)
    facts.header = header_words(log, category, edition)
    whole = WholeLog(facts, category)
    row = row_for(whole, edition) if category and category.class_name else None
    if row and row.name == CHECKLOG.label and not ruled_category:
        category = CHECKLOG
        message = "By the rules an entry such as yours is a checklog, which gets no score in the results."
        findings.append(
            warning("category-changed", message, "If the header is wrong, correct it and send the log again.")
        )
    elif row and category and not (ruled_category or any(f.code == "category-conflict" for f in findings)):
        findings += _other_name(log, named(category, row, edition), edition)

    lacking = lacking_exchange(facts)
    lacks_exchange = _is_most(lacking, statuses)
    contacts = make_contacts(facts, statuses, () if lacks_exchange else lacking)
    dupes = mark_dupes(contacts)
    if category and category.band != "ALL":
        mark(statuses, OTHER_BAND, places_of(set(qsos.band) - {category.band}, qsos.band))
    raw = tally(contacts, edition, factor_of(whole, edition))

    is_ruled = ruled_category is not None
    case = Case(
        log, event, countries, facts, call, own.country, category, row, is_ruled, contacts, dupes, lacks_exchange, raw
    )
    # Without a summary, one check asks for all of it instead.
    case.findings += (*log.findings, *(() if case.lacks_summary else findings))
    for check in CHECKS:
        case.findings += list(check(case))
    report = _report(case, whole.sent)
    if category and case.category and case.category != category:
        facts.header = header_words(log, case.category, edition)
        moved = named(case.category, row_for(WholeLog(facts, case.category), edition), edition)
        report = replace(report, category=moved, reclassified_from=named(category, row, edition))
    return Judged(report, log, contacts, facts)


def _own_station(call: str, countries: CountryTable, ruled: tuple[str, str] | None) -> Station:
    station = countries.station(call)
    if ruled and (country := countries.country(ruled[0])):
        return structs.replace(station, country=structs.replace(country, continent=ruled[1]))
    return station


def _claimed(log: Log, facts: Facts, statuses: list[str]) -> tuple[Category | None, list[Finding]]:
    edition = facts.event.edition
    on_air = repeat(True) if OFF_AIR.isdisjoint(statuses) else [status not in OFF_AIR for status in statuses]
    bands = set(compress(facts.qsos.band, on_air))
    modes = set(compress(facts.qsos.mode, on_air)) if len(facts.event.modes) > 1 else facts.event.modes
    return classify(log, edition, [band for band in edition.bands if band in bands], modes)


def _other_name(log: Log, category: Category, edition: Edition) -> list[Finding]:
    """The entrant has written one of the sponsor's names, and it is for other stations."""
    tag = log.tag("CATEGORY")
    name = name_in(tag.value, edition) if tag else None
    if not tag or name in (None, category.label):
        return []
    message = f"The header enters {name}, but by the rules an entry such as yours is in {category.label}."
    return [warning("category-changed", message, "If that is wrong, write to the director.", tag.line)]


def _is_most(lacking: list[int], statuses: list[str]) -> bool:
    """Only the contest's QSOs need an exchange: the file may be a station's whole log."""
    if not lacking:
        return False
    places = {n for n, status in enumerate(statuses) if status not in (OUT_OF_PERIOD, WRONG_MODE)}
    return len(places.intersection(lacking)) * 2 > len(places) if places else len(lacking) * 2 > len(statuses)


def _with_sent_zone(log: Log, own_zone: int | None) -> Log:
    """Most formats but Cabrillo do not record the zone sent, which is the same in every QSO."""
    if not log.qsos or any(sent is not None for sent in log.qsos.sent):
        return log
    given = fields.number((log.value("X-ZONE").split() or [""])[-1])
    zone = given if given in ZONES else own_zone
    if zone is None:
        return log
    finding = warning(
        "sent-zone-assumed",
        f"The log does not give the zone that you sent. We took zone {zone}.",
        "If that is wrong, send a Cabrillo log with your zone in every QSO line, or add to your summary:\nZONE: 3",
    )
    qsos = structs.replace(log.qsos, sent=[zone] * len(log.qsos))
    return replace(log, qsos=qsos, findings=log.findings if zone == given else (*log.findings, finding))


def _let_dupes_count(case: Case) -> None:
    """A dupe of a QSO that a limit removed counts in its place, if it claims the same multipliers."""
    replaced: set[int] = set()
    band = case.category.band if case.category else "ALL"
    contacts, statuses = case.contacts, case.contacts.status
    for dupe, first in case.dupes:
        if statuses[dupe] != DUPE or statuses[first] in (OK, OTHER_BAND) or first in replaced:
            continue
        if contacts.keys_at(dupe) == contacts.keys_at(first):
            statuses[dupe] = OK if band in ("ALL", case.qsos.band[dupe]) else OTHER_BAND
            replaced.add(first)


def _capped(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    seen: Counter[str] = Counter()
    kept = []
    for finding in findings:
        seen[finding.code] += 1
        if seen[finding.code] <= _MOST_OF_ONE_CODE:
            kept.append(finding)
    for code, count in seen.items():
        if count > _MOST_OF_ONE_CODE:
            message = f"{count:,} lines have the finding {code}. Only the first {_MOST_OF_ONE_CODE:,} are listed."
            kept.append(note("findings-cut-short", message))
    return in_order(kept)


def _overlay(case: Case) -> tuple[Score | None, int | None]:
    """The overlay's own score, and the last minute that counts for it if its hours run out."""
    if not (case.category and case.category.overlay):
        return None, None
    rule = case.edition.overlays[case.category.overlay]
    until = last_minute_within(case.periods, rule.hours * 60) if rule.hours else None
    statuses = (OK, OTHER_BAND) if rule.all_bands else (OK,)
    pairs = zip(case.contacts.status, case.qsos.minute, strict=True)
    counts = [status in statuses and (until is None or minute <= until) for status, minute in pairs]
    return tally(case.contacts, case.edition, case.raw.factor, counts), until


def _adjusted(case: Case) -> Score:
    if not case.removed:
        return case.raw
    _let_dupes_count(case)
    return tally(case.contacts, case.edition, case.raw.factor)


def _report(case: Case, sent: dict[str, str]) -> Report:
    findings, adjusted = _capped(case.findings), _adjusted(case)
    log, home, entry_class = case.log, case.home, case.entry_class
    overlay, overlay_until = _overlay(case)
    sent_zones = [sent.get(field.name, "") for field in case.edition.fields if "zone" in field.kinds]
    return Report(
        findings=findings,
        call=case.call,
        contest=case.event.contest,
        year=case.event.year,
        rules=case.edition.id,
        format=log.format,
        name=log.value("NAME") or None,
        email=log.value("EMAIL") or None,
        club=", ".join(club.name for club in case.clubs) or None,
        clubs=case.clubs,
        operators=header.operators(log),
        location=header.recognised_location(log, case.edition),
        country=home.prefix if home else None,
        country_name=home.name if home else None,
        continent=home.continent if home else None,
        zone=next(
            (int(zone) for zone in sent_zones if zone.isdecimal() and int(zone) in ZONES), home.zone if home else None
        ),
        category=case.category and named(case.category, case.category_row, case.edition),
        claimed_score=header.claimed_score(log),
        qso_lines=len(log.qsos) + len(log.bad_lines),
        periods=case.periods,
        enough_hours=not entry_class or operating_minutes(case.periods) >= entry_class.award_hours * 60,
        cut_off=any(finding.code in ("start-missing", "end-missing") for finding in findings),
        raw=case.raw,
        adjusted=adjusted,
        overlay=overlay,
        overlay_until=overlay_until,
        running=case.event.running,
        sent=sent,
        off_limits=case.off_limits,
    )
