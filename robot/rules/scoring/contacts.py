"""Each QSO with what it is worth, and the reason if it does not count."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, count
from operator import ne
from typing import Any

from msgspec import Struct, structs

from robot.logs.qsos import Exchanged, Qso, Qsos
from robot.rules.editions.keys.exchange import ZONES
from robot.rules.scoring.exchanges import Said
from robot.rules.scoring.facts import Facts, places_of
from robot.rules.scoring.scheme import scheme_of

OK = "ok"
DUPE = "dupe"
X_QSO = "x-qso"
OTHER_BAND = "other-band"
OUT_OF_PERIOD = "out-of-period"
OUT_OF_BAND = "out-of-band"
WRONG_MODE = "wrong-mode"
OWN_CALL = "own-call"
NO_COUNTRY = "no-country"
NO_EXCHANGE = "no-exchange"
BAD_ZONE = "bad-zone"
NOT_ALLOWED = "not-allowed"
UNREADABLE = "unreadable"
# These two count in the raw score, and not in the adjusted one.
OVER_TIME = "over-time"
BAND_CHANGE = "band-change"

STATUSES = (
    *(OK, DUPE, X_QSO, OTHER_BAND, OUT_OF_PERIOD, OUT_OF_BAND, WRONG_MODE, OWN_CALL, NO_COUNTRY),
    *(NO_EXCHANGE, BAD_ZONE, UNREADABLE, OVER_TIME, BAND_CHANGE, NOT_ALLOWED),
)
IN_RAW_SCORE = frozenset({OK, OVER_TIME, BAND_CHANGE})
NOT_IN_RAW_SCORE = frozenset(STATUSES) - IN_RAW_SCORE
# With any other status the station was on the air in the contest, even if it earned nothing.
OFF_AIR = frozenset({X_QSO, OUT_OF_PERIOD, OUT_OF_BAND, WRONG_MODE, UNREADABLE})


class Contact(Struct, frozen=True):
    """One of `Contacts`, as it stands now."""

    qso: Qso
    prefix: str
    country: str | None
    points: int
    status: str


@dataclass(frozen=True)
class Contacts:
    """Columns beside those of the QSOs, which are in time order. Only a `status` may change.

    `points` is what a QSO is worth if it counts, and `country` is None where it gives no multiplier. Two contacts
    with one call and one `scope` are dupes. `keys` has a column of texts for each of the edition's counters.
    """

    qsos: Qsos = field(default_factory=Qsos)
    prefix: Sequence[str] = ()
    country: Sequence[str | None] = ()
    points: Sequence[int] = ()
    status: list[str] = field(default_factory=list)
    scope: Sequence[str] = ()
    keys: Sequence[Sequence[str]] = ()

    def __len__(self) -> int:
        return len(self.status)

    def __iter__(self) -> Iterator[Contact]:
        return map(Contact, self.qsos, self.prefix, self.country, self.points, self.status)

    def having(self, statuses: Collection[str]) -> list[int]:
        return places_of(set(self.status).intersection(statuses), self.status)

    def keys_at(self, place: int) -> tuple[str, ...]:
        return tuple(column[place] for column in self.keys)


def first_statuses(facts: Facts) -> list[str]:
    """What each QSO shows by its time, band, mode and call."""
    event, qsos = facts.event, facts.qsos
    statuses = [OK] * len(qsos)
    mark(statuses, X_QSO, places_of(() if all(qsos.claimed) else [False], qsos.claimed))
    mark(statuses, OUT_OF_PERIOD, range(bisect_left(qsos.minute, event.minutes.start)))
    mark(statuses, OUT_OF_PERIOD, range(bisect_left(qsos.minute, event.minutes.stop), len(qsos)))
    mark(statuses, OUT_OF_BAND, places_of(set(qsos.band).difference(event.edition.bands), qsos.band))
    mark(statuses, WRONG_MODE, places_of(set(qsos.mode).difference(event.modes), qsos.mode))
    mark(statuses, OWN_CALL, places_of({facts.own_call}.intersection(qsos.call), qsos.call))
    if event.edition.logs.unknown_country == "not counted":
        mark(statuses, NO_COUNTRY, _gaps(facts["their.country"]))
    if len(event.periods) > 1:
        mark(statuses, OUT_OF_PERIOD, _gaps(facts["period"]))
    if segments := event.rules.segments:
        outside = {khz for khz in set(facts["khz"]) if khz and not any(low <= khz <= high for low, high in segments)}
        mark(statuses, OUT_OF_BAND, places_of(outside, facts["khz"]))
    return statuses


def mark(statuses: list[str], status: str, places: Iterable[int]) -> None:
    """The first reason not to count a QSO stands."""
    for place in places:
        if statuses[place] == OK:
            statuses[place] = status


def _gaps(column: Sequence[object]) -> list[int]:
    return [] if all(column) else places_of([None], column)


def lacking_exchange(facts: Facts) -> list[int]:
    """The places of the QSOs that lack a field which was due."""
    if facts.event.edition.exchange != "exchange":
        return sorted({*_gaps(facts.qsos.sent), *_gaps(facts.qsos.received)})
    return sorted({*facts.sent.missing, *facts.received.missing})


def make_contacts(facts: Facts, statuses: list[str], lacking: Sequence[int]) -> Contacts:
    """The QSOs with their worth, and every status that one QSO can show by itself."""
    edition, qsos = facts.event.edition, facts.qsos
    scheme = scheme_of(edition)
    mark(statuses, NO_EXCHANGE, lacking)
    if edition.exchange == "zone":
        mark(statuses, BAD_ZONE, places_of(set(qsos.received).difference(ZONES, [None]), qsos.received))
    elif edition.exchange == "exchange":
        qsos = structs.replace(
            qsos, sent=_respelt(qsos.sent, facts.sent), received=_respelt(qsos.received, facts.received)
        )
    points: list[Any] = scheme.points(facts)
    if None in set(points):
        mark(statuses, NOT_ALLOWED, _gaps(points))
        points = [worth or 0 for worth in points]
    keys = [rule(facts) for rule in scheme.keys]
    return Contacts(qsos, facts["their.prefix"], facts["their.land"], points, statuses, scheme.scope(facts), keys)


def _respelt(column: list[Exchanged | None], said: Said) -> list[Exchanged | None]:
    return [said.respelt.get(place, written) for place, written in enumerate(column)] if said.respelt else column


def mark_dupes(contacts: Contacts) -> list[tuple[int, int]]:
    """Mark each repeat of a call within its scope, and return its place with that of the QSO that counts."""
    statuses, minutes = contacts.status, contacts.qsos.minute
    alike: dict[tuple[str, str], int] = {}
    kinds = list(map(alike.setdefault, zip(contacts.scope, contacts.qsos.call, strict=True), count()))
    repeats = list(compress(count(), map(ne, kinds, count()))) if len(alike) < len(kinds) else []
    firsts: dict[int, int] = {}
    dupes = []
    for place in sorted({*repeats, *(kinds[place] for place in repeats)}):
        if statuses[place] == OK and (first := firsts.setdefault(kinds[place], place)) != place:
            # Within one minute the lines have no order, so the choice must not depend on it.
            if minutes[first] == minutes[place] and _goes_before(contacts, place, first):
                firsts[kinds[place]], place = place, first
            statuses[place] = DUPE
            dupes.append(place)
    return [(dupe, firsts[kinds[dupe]]) for dupe in dupes]


def _goes_before(contacts: Contacts, one: int, other: int) -> bool:
    ours, theirs = ((f"{contacts.qsos.received[n] or 0:0>12}", contacts.keys_at(n)) for n in (one, other))
    return ours[1] != theirs[1] and ours < theirs
