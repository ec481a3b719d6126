"""The director's rulings on clubs, teams and places."""

from collections.abc import Sequence
from datetime import datetime

from robot.desk.desk import Desk
from robot.desk.director.eligibility import check_calls
from robot.desk.director.journal import Signature, note_decision
from robot.desk.results.publishing import club_scope, directors_results
from robot.errors import RefusedError
from robot.results.clubs import Club
from robot.rules.editions.event import Event
from robot.rules.judging.clubs import club_key
from robot.rules.judging.report import parse_report
from robot.store.queries import RulingKind, find_entry, rulings, set_ruling
from robot.text import listed, one_line, quoted


def _club(desk: Desk, event: Event, name: str) -> Club:
    club = next(
        (club for club in directors_results(desk, event).all_clubs if club_key(club.name) == club_key(name)), None
    )
    if club is None:
        raise RefusedError(f"No entry names the club {quoted(name)}.")
    return club


def _rule(desk: Desk, by: Signature, event: Event, kind: RulingKind, key: str, value: object, detail: str) -> None:
    with desk.db.write() as session:
        if value is None and key not in rulings(session, kind, club_scope(event)):
            raise RefusedError("There is no such ruling to undo.")
        set_ruling(session, kind, club_scope(event), key, value)
        note_decision(desk, session, by, kind if value else f"undo {kind}", event.id, detail=one_line(detail, 300))


def merge_club(desk: Desk, by: Signature, event: Event, name: str, into: str | None) -> None:
    """Count one club under another's name, or under a new spelling. With no `into`, undo that."""
    if into is not None:
        _club(desk, event, name)
        if not club_key(into):
            raise RefusedError("Give the name to count the club under.")
    _rule(
        desk, by, event, "club-merge", club_key(name), into and one_line(into), f"{name} into {into}" if into else name
    )


def exclude(desk: Desk, by: Signature, event: Event, name: str, member: str | None, excluded: bool) -> None:
    """Take a club out of the competition, or one member's scores out of a club."""
    if excluded and member not in (None, *_club(desk, event, name).members):
        raise RefusedError(f"{member} has no entry for {quoted(name)}.")
    key = f"{member} {club_key(name)}" if member else club_key(name)
    kind: RulingKind = "member-excluded" if member else "club-excluded"
    _rule(desk, by, event, kind, key, one_line(name) if excluded else None, f"{member or ''} {name}")


def register_team(desk: Desk, by: Signature, event: Event, name: str, calls: Sequence[str], received: datetime) -> None:
    """With no calls, the team is struck off. `received` is when its list reached the sponsor."""
    size, name, calls = event.edition.awards.team_size, one_line(name, 80), list(dict.fromkeys(calls))
    check_calls(calls)
    if not size:
        raise RefusedError(f"The rules {event.edition.id} have no teams.")
    if len(calls) > size or not name:
        raise RefusedError(f"A team has a name and at most {size} members.")
    if calls and received >= event.start:
        raise RefusedError(
            f"A team must be registered before the start, {event.start:%Y-%m-%d %H%M} UTC. Give the time "
            "that its list came."
        )
    with desk.db.write() as session:
        desk.db.lock(session, f"teams {event.id}")
        for other, members in rulings(session, "team", event.id).items():
            if other != name and (twice := sorted(set(calls) & set(members))):
                raise RefusedError(f"A person may be on one team in each mode, and {other} has {listed(twice)}.")
        for call in calls:
            entry = find_entry(session, event.id, call)
            category = parse_report(entry.version.data.report).category if entry and entry.version else None
            if category and category.operator == "MULTI-OP":
                raise RefusedError(f"Teams are for single operators, and {call} is {category.label}.")
        set_ruling(session, "team", event.id, name, calls or None)
        note_decision(desk, session, by, "team", event.id, detail=f"{name}: {' '.join(calls) or 'struck off'}")


def set_places(desk: Desk, by: Signature, event: Event, places: int, area: str = "") -> None:
    """How many places get a certificate: in one country or lesser area, or everywhere."""
    if places not in (1, 2, 3):
        raise RefusedError("Certificates go to 1, 2 or 3 places.")
    key = _area_key(desk, event, area) if area else ""
    with desk.db.write() as session:
        set_ruling(session, "places", event.id, key, places)
        note_decision(desk, session, by, "places", event.id, detail=f"{places} in {key or 'every area'}")


def _area_key(desk: Desk, event: Event, written: str) -> str:
    areas = {area for standing in directors_results(desk, event).standings for area in standing.ranks}
    word = " ".join(written.upper().split())
    found = sorted(
        area
        for area in areas
        if area.kind not in ("world", "continent") and word in (area.code, area.key.upper(), area.name.upper())
    )
    if not found:
        raise RefusedError(f"No entry is in {quoted(written)}. Give a country or a lesser area as the results name it.")
    if len({area.code for area in found}) > 1:
        choices = [f"{area.name} (write {area.name if area.code == word else area.code})" for area in found]
        raise RefusedError(f"{quoted(written)} can mean {listed(choices, 'or')}.")
    return found[0].code
