"""Keeping a copy of each event's published results, beside those that were imported."""

import secrets
from collections.abc import Sequence

import structlog
from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.history.basis import bases
from robot.desk.results.publishing import entrants_of
from robot.errors import ConfigError, RefusedError
from robot.results.records import Line, placings_and_winners
from robot.results.standings import standings
from robot.results.whole import Stage
from robot.rules.editions.event import Event
from robot.store.tables import Placing, ResultSet, Ruling, Winner

log = structlog.get_logger()


def published_stages(session: Session) -> dict[str, Stage]:
    return dict(session.execute(select(Ruling.scope, Ruling.value).where(Ruling.kind == "publication")).all())


def bring_up_to_date(desk: Desk) -> None:
    """Nothing has to remember to call for a copy: one that is missing, outdated or no longer published shows here."""
    with desk.db.read() as session:
        published = published_stages(session)
        wanted = bases(session, published)
        copied = dict(session.execute(select(ResultSet.event, ResultSet.basis).where(~ResultSet.imported)).all())
    for event_id in sorted(wanted.keys() | copied.keys()):
        if wanted.get(event_id) == copied.get(event_id):
            continue
        found = _published_lines(desk, event_id, published[event_id]) if event_id in published else None
        if found:
            with desk.db.write() as session:
                store_set(desk, session, *found, published[event_id], basis=wanted[event_id])
        elif event_id in copied:
            with desk.db.write() as session:
                drop_set(desk, session, event_id, imported=False)


def _published_lines(desk: Desk, event_id: str, stage: Stage) -> tuple[Event, list[Line]] | None:
    try:
        event = desk.event(event_id)
        with desk.db.read() as session:
            table = standings(entrants_of(desk, session, event, stage), event.edition)
    except (ConfigError, RefusedError) as problem:  # it must not close the pages of all other events
        log.warning("results left out of the records", of=event_id, problem=str(problem))
        return None
    return event, [Line(s.entrant.call, s.category, s.score, s.entrant.checked, list(s.ranks)) for s in table]


def drop_set(desk: Desk, session: Session, event_id: str, imported: bool) -> int:
    """How many entries it had."""
    desk.db.lock(session, "history")
    gone = delete(ResultSet).where(ResultSet.event == event_id, ResultSet.imported == imported)
    return session.connection().scalar(gone.returning(ResultSet.entries)) or 0


def store_set(
    desk: Desk, session: Session, event: Event, lines: Sequence[Line], stage: Stage, basis: str | None = None
) -> int:
    """With no `basis` the set is an imported one. Returns how many entries it takes the place of."""
    replaced = drop_set(desk, session, event.id, imported=basis is None)
    stored = ResultSet(
        event=event.id,
        imported=basis is None,
        name=event.name,
        contest=event.contest,
        year=event.year,
        running=event.running,
        begins=event.start.date().isoformat(),
        stage=stage,
        entries=len({line.call for line in lines}),
        basis=basis or secrets.token_hex(8),
    )
    session.add(stored)
    session.flush()
    for table, rows in zip((Placing, Winner), placings_and_winners(lines), strict=True):
        if rows:
            session.connection().execute(insert(table).values(set_id=stored.id), rows)
    return replaced


def shown_sets(session: Session, contest: str | None = None) -> dict[int, ResultSet]:
    """By id, one for each event, the latest first. Our final results go before imported ones, and those before raw."""
    query = select(ResultSet).where(ResultSet.contest == contest) if contest else select(ResultSet)
    worst_first = sorted(session.scalars(query), key=lambda found: (found.stage == "final", not found.imported))
    best = {found.event: found for found in worst_first}.values()
    return {found.id: found for found in sorted(best, key=lambda found: (found.begins, found.event), reverse=True)}
