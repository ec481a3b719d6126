"""Who has won an overlay in an earlier year, where the rules allow its plaque only once."""

from collections.abc import Callable, Iterator, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.radio import callsign
from robot.results.areas import WORLD
from robot.results.entrants import Entrant
from robot.results.plaque_file import Plaque, words_of
from robot.results.plaques import Rivals, award_plaques
from robot.results.standings import standings
from robot.rules.editions.event import Event
from robot.store.queries import current
from robot.store.tables import Entry, ResultSet, Version, Winner


def past_winners(
    desk: Desk,
    session: Session,
    event: Event,
    plaques: Sequence[Plaque],
    entrants_in: Callable[[Event, str], list[Entrant]],
) -> dict[str, set[str]]:
    """By overlay, the people who were first in the world in one of its classes, or had one of its plaques."""
    found: dict[str, set[str]] = {}
    for overlay in event.edition.awards.plaque_once:
        if not (own := [plaque for plaque in plaques if overlay in words_of(plaque.category)]):
            continue
        people = found[overlay] = set(_imported(session, event, overlay))
        for earlier in _earlier_events(desk, session, event, overlay):
            table = [s for s in standings(entrants_in(earlier, overlay), earlier.edition) if s.is_overlay]
            calls = {won.call for won in award_plaques(own, earlier, Rivals(table, past_winners=found))}
            people.update(*(s.entrant.people for s in table if s.places.get(WORLD) == 1 or s.entrant.call in calls))
    return found


def _earlier_events(desk: Desk, session: Session, event: Event, overlay: str) -> list[Event]:
    ids = session.scalars(current(Entry.event, event=None).where(Version.overlay == overlay).distinct())
    events = (desk.event(id_) for id_ in ids if id_.startswith(tuple(event.edition.contests)))
    earlier = (other for other in events if other.contest in event.edition.contests and other.year < event.year)
    return sorted(earlier, key=lambda other: other.start)


def _imported(session: Session, event: Event, overlay: str) -> Iterator[str]:
    """From the results of the years before the robot."""
    query = select(Winner.call, Winner.category).join(ResultSet).where(Winner.area == "world", ResultSet.imported)
    rows = session.execute(query.where(ResultSet.contest.in_(event.edition.contests), ResultSet.year < event.year))
    return (callsign.home(call) for call, category in rows if overlay in words_of(category))
