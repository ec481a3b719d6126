"""The list of an event's entries, and all that we hold on one call."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Select, String, cast, func, select
from sqlalchemy.orm import Session

from robot.store.queries import current, find_entry, versions_of
from robot.store.tables import Decision, Entry, Reply, Version
from robot.text import without_emails


class Row(NamedTuple):
    call: str
    event: str
    category: str
    overlay: str | None
    qsos: int
    score: int
    received: datetime
    late: bool
    tracking: str
    club: str | None
    country: str | None
    status: str

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "received": f"{self.received:%Y-%m-%dT%H:%M:%S}+00:00"}

    def brief(self) -> tuple[object, ...]:
        """The values for BRIEF_COLUMNS."""
        category = " ".join(
            filter(None, (self.category, self.overlay, None if self.status == "active" else self.status))
        )
        return self.event, self.call, category, self.qsos, self.score, self.received, self.late, self.tracking


BRIEF_COLUMNS = ("event", "call", "category", "qsos", "score", "received", "late", "tracking")
_ELSEWHERE = {"call": Entry.call, "event": Entry.event, "status": Entry.status, "received": Version.received_at}
_COLUMNS = {name: _ELSEWHERE[name] if name in _ELSEWHERE else getattr(Version, name) for name in Row._fields}


@dataclass(frozen=True)
class Search:
    call: str = ""
    category: str = ""
    country: str = ""
    sort: str = "call"
    descending: bool = False


def _matching(query: Select[*tuple[Any, ...]], search: Search) -> Select[*tuple[Any, ...]]:
    if search.call:
        query = query.where(Entry.call.contains(search.call, autoescape=True))
    if search.category:
        query = query.where(Version.category == search.category)
    return query.where(Version.country == search.country) if search.country else query


def entries(
    session: Session, event: str | None, search: Search | None = None, offset: int = 0, limit: int | None = None
) -> list[Row]:
    search = search or Search()
    column = _COLUMNS[search.sort]
    order = (column.desc() if search.descending else column.asc()).nulls_last()
    query = _matching(current(*_COLUMNS.values(), event=event), search).order_by(Entry.event, order, Entry.call)
    rows = (Row(*row) for row in session.execute(query.offset(offset).limit(limit)))
    # The first release stored a club's name with any address that was typed after it.
    return [
        row._replace(club=without_emails(row.club) or None) if row.club and "@" in row.club else row for row in rows
    ]


def count_entries(session: Session, event: str, search: Search | None = None) -> int:
    return session.scalar(_matching(current(func.count(), event=event), search or Search())) or 0


def without_address(session: Session, event: str) -> list[str]:
    return list(session.scalars(current(Entry.call, event=event).where(Entry.email.is_(None)).order_by(Entry.call)))


def events_with_entries(session: Session) -> dict[str, int]:
    return dict(session.execute(current(Entry.event, func.count(), event=None).group_by(Entry.event)).all())


class Facets(NamedTuple):
    categories: list[str]
    countries: list[str]
    arrivals: dict[str, int]  # by UTC hour, written "2009-06-01 14"


def facets(session: Session, event: str) -> Facets:
    named = session.execute(current(Version.category, Version.country, event=event).distinct()).all()
    categories, countries = (sorted({row[n] for row in named} - {None}) for n in (0, 1))
    hour = func.substr(cast(Version.received_at, String), 1, 13).label("hour")
    arrivals = session.execute(current(hour, func.count(), event=event).group_by("hour")).all()
    return Facets(categories, countries, dict(arrivals))


@dataclass(frozen=True)
class History:
    event: str
    call: str
    entry: Entry | None
    versions: list[Version]
    replies: list[Reply]
    decisions: list[Decision]


def history(session: Session, event: str, call: str) -> History:
    replies = select(Reply).where(Reply.event == event, Reply.call == call).order_by(Reply.id.desc())
    decisions = select(Decision).where(Decision.event == event, Decision.call == call).order_by(Decision.id.desc())
    return History(
        event,
        call,
        find_entry(session, event, call),
        versions_of(session, event, call),
        list(session.scalars(replies)),
        list(session.scalars(decisions)),
    )


def events_of_call(session: Session, call: str) -> list[str]:
    query = select(Version.event).where(Version.call == call).distinct().order_by(Version.event)
    return [event for event in session.scalars(query) if event]
