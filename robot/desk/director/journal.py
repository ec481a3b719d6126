"""The record of the director's decisions: who, when and why."""

from typing import NamedTuple, TypeVar

from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.errors import RefusedError
from robot.store.tables import Decision, Mail, Reply, Version
from robot.text import one_line

Numbered = TypeVar("Numbered", Mail, Reply, Version)
ENTRANT = "the entrant"  # who signs what is done with an access code


class Signature(NamedTuple):
    who: str
    why: str

    @property
    def reason(self) -> str:
        return one_line(self.why, 1000)


def note_decision(
    desk: Desk,
    session: Session,
    by: Signature,
    action: str,
    event: str | None,
    call: str | None = None,
    detail: str = "",
) -> None:
    if not by.reason:
        raise RefusedError("Give a reason for the decision.")
    session.add(
        Decision(event=event, call=call, action=action, detail=detail, who=by.who, why=by.reason, made_at=desk.now())
    )


def find(session: Session, table: type[Numbered], number: int) -> Numbered:
    row = session.get(table, number) if 0 < number < 2**31 else None
    if row is None:
        raise RefusedError(f"There is no {table.__name__.lower()} {number}.")
    return row
