"""The questions that people ask of past results. `sets.bring_up_to_date` comes first."""

from itertools import groupby
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.desk.history.sets import shown_sets
from robot.radio import callsign
from robot.results.records import AREA_KINDS
from robot.results.standings import category_order
from robot.store.tables import Placing, ResultSet, Winner


class Win(NamedTuple):
    of: ResultSet
    call: str
    country: str | None
    score: int


class Honours(NamedTuple):
    """One category in one area. `holders` set the record, and `winners` are by event, the latest first."""

    category: str
    holders: list[Win]
    winners: list[Win]


class NewRecord(NamedTuple):
    kind: str
    area_name: str
    category: str
    call: str
    score: int
    before: int


def placings_of(session: Session, call: str) -> list[tuple[ResultSet, Placing]]:
    """The latest first. A home call also finds its portable forms."""
    sets, home = shown_sets(session), callsign.home(call)
    query = select(Placing).where(Placing.home == home)
    found = [
        (sets[placing.set_id], placing)
        for placing in session.scalars(query if call == home else query.where(Placing.call == call))
        if placing.set_id in sets
    ]
    return sorted(found, key=lambda pair: (pair[0].begins, pair[1].rivals), reverse=True)


def area_names(session: Session, sets: dict[int, ResultSet]) -> dict[str, str]:
    """The areas that have a record, by their paths, in the order of their names."""
    query = select(Winner.area, func.max(Winner.area_name)).where(Winner.set_id.in_(sets)).group_by(Winner.area)
    return dict(sorted(session.execute(query).all(), key=lambda row: row[1]))


def honours(session: Session, sets: dict[int, ResultSet], area: str) -> list[Honours]:
    """A record stands until it is beaten: equalling it later is not enough."""
    query = select(Winner.category, Winner.set_id, Winner.call, Winner.country, Winner.score)
    query = query.where(Winner.set_id.in_(sets), Winner.area == area).order_by(Winner.category, Winner.call)
    found = []
    for category, rows in groupby(session.execute(query), lambda row: row[0]):
        wins = sorted((Win(sets[row[1]], *row[2:]) for row in rows), key=lambda win: win.of.begins, reverse=True)
        best = min(wins, key=lambda win: (-win.score, win.of.begins))
        found.append(Honours(category, [win for win in wins if (win.of, win.score) == (best.of, best.score)], wins))
    return sorted(found, key=lambda one: category_order(one.category))


def new_records(session: Session, contest: str, event_id: str) -> list[NewRecord]:
    """The event's scores that beat the best of all earlier events, the widest area first.

    The first score ever in a category and area beats nothing, and is not among them.
    """
    sets = shown_sets(session, contest).values()
    own = next((found for found in sets if found.event == event_id and not found.imported), None)
    if own is None:
        return []
    earlier = Winner.set_id.in_([found.id for found in sets if found.begins < own.begins])
    best = select(Winner.area, Winner.category, func.max(Winner.score)).where(earlier)
    before = {(row[0], row[1]): row[2] for row in session.execute(best.group_by(Winner.area, Winner.category))}
    broken = [
        NewRecord(win.area.partition("/")[0], win.area_name, win.category, win.call, win.score, old)
        for win in session.scalars(select(Winner).where(Winner.set_id == own.id))
        if win.score > (old := before.get((win.area, win.category), win.score))
    ]
    return sorted(broken, key=lambda new: (AREA_KINDS.index(new.kind), new.area_name, category_order(new.category)))
