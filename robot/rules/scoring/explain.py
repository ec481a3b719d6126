"""Why each QSO scores what it does, for a sponsor who is trying an edition."""

from collections.abc import Iterator
from typing import NamedTuple

from robot.rules.scoring.contacts import OK, Contacts
from robot.rules.scoring.facts import Facts
from robot.rules.scoring.scheme import scheme_of
from robot.rules.scoring.score import WorkedMultipliers


class Why(NamedTuple):
    """`row` numbers the edition's points from 1. `multipliers` are those that this QSO was the first to bring."""

    row: int | None
    multipliers: list[str]


def explained(contacts: Contacts, facts: Facts) -> Iterator[tuple[int, Why]]:
    """By line."""
    edition = facts.event.edition
    worked = WorkedMultipliers(contacts, edition)
    for place, row in enumerate(scheme_of(edition).rows(facts)):
        if new := worked.new_in(place) if contacts.status[place] == OK else []:
            worked.add(place)
        names = [f"{edition.multipliers[n].name} {contacts.keys[n][place]}" for n in new]
        yield contacts.qsos.line[place], Why(row, names)
