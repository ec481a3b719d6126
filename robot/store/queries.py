"""Look-ups that several use cases share."""

from typing import Any, Literal

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from robot.store.tables import Entry, Ruling, Version

RulingKind = Literal[
    "extension", "category", "publication", "reports", "overrule", "unreliable", "places",
    "club-merge", "club-excluded", "member-excluded", "team", "bar",
]  # fmt: skip


def find_entry(session: Session, event: str | None, call: str | None) -> Entry | None:
    return session.scalar(select(Entry).where(Entry.event == event, Entry.call == call))


def versions_of(session: Session, event: str | None, call: str | None, verdict: str | None = None) -> list[Version]:
    """The newest first."""
    query = select(Version).where(Version.event == event, Version.call == call)
    query = query.where(Version.verdict == verdict) if verdict else query
    return list(session.scalars(query.order_by(Version.received_at.desc(), Version.id.desc())))


def current(*columns: Any, event: str | None) -> Select[*tuple[Any, ...]]:
    """Columns of entries and their current versions, without the withdrawn."""
    query = select(*columns).select_from(Entry).join(Version, Entry.version_id == Version.id)
    query = query.where(Entry.status != "withdrawn")
    return query.where(Entry.event == event) if event else query


def ruling(session: Session, kind: RulingKind, scope: str | None, key: str | None = "") -> Any:
    return session.scalar(select(Ruling.value).where(Ruling.kind == kind, Ruling.scope == scope, Ruling.key == key))


def rulings(session: Session, kind: RulingKind, scope: str) -> dict[str, Any]:
    query = select(Ruling.key, Ruling.value).where(Ruling.kind == kind, Ruling.scope == scope)
    return dict(sorted((key, value) for key, value in session.execute(query)))


def set_ruling(session: Session, kind: RulingKind, scope: str, key: str, value: Any) -> None:
    """None lifts the ruling. The decisions table keeps the history."""
    if value is not None:
        session.merge(Ruling(kind=kind, scope=scope, key=key, value=value))
    elif row := session.get(Ruling, (kind, scope, key)):
        session.delete(row)
