"""Each QSO with what it is worth, and the reason if it does not count."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from robot.logs.model import Qso
from robot.radio.countries import Country, CountryTable
from robot.rules.event import Event

ZONES = range(1, 41)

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
UNREADABLE = "unreadable"
# These two count in the raw score, and not in the adjusted one.
OVER_TIME = "over-time"
BAND_CHANGE = "band-change"

STATUSES = (
    *(OK, DUPE, X_QSO, OTHER_BAND, OUT_OF_PERIOD, OUT_OF_BAND, WRONG_MODE, OWN_CALL, NO_COUNTRY),
    *(NO_EXCHANGE, BAD_ZONE, UNREADABLE, OVER_TIME, BAND_CHANGE),
)
IN_RAW_SCORE = frozenset({OK, OVER_TIME, BAND_CHANGE})
# With any other status the station was on the air in the contest, even if it earned nothing.
OFF_AIR = frozenset({X_QSO, OUT_OF_PERIOD, OUT_OF_BAND, WRONG_MODE, UNREADABLE})


@dataclass(slots=True)
class Contact:
    """`points` is what the QSO is worth if it counts. `country` is None where it gives no multiplier."""

    qso: Qso
    prefix: str
    country: str | None
    points: int
    status: str


def make_contacts(
    qsos: Sequence[Qso], event: Event, own_call: str, countries: CountryTable, needs_exchange: bool
) -> list[Contact]:
    """The QSOs in time order, with every status that one QSO can show by itself."""
    edition, mode = event.edition, event.qso_mode
    first, last = event.minutes[0], event.minutes[-1]
    zones = edition.exchange == "zone"
    points_on = {band: edition.points.on(band) for band in edition.bands}
    home = countries.station(own_call).country
    relations: dict[Country, str] = {}
    station = countries.station
    contacts = []
    for qso in sorted(qsos, key=attrgetter("minute")):
        _, _, band, qso_mode, minute, _, _, sent, call, _, received, _, claimed = qso
        prefix, country, at_sea = station(call)
        table = points_on.get(band or "")
        if not claimed:
            status = X_QSO
        elif not first <= minute <= last:
            status = OUT_OF_PERIOD
        elif table is None:
            status = OUT_OF_BAND
        elif qso_mode != mode:
            status = WRONG_MODE
        elif call == own_call:
            status = OWN_CALL
        elif country is None:
            status = NO_COUNTRY
        elif needs_exchange and (sent is None or received is None):
            status = NO_EXCHANGE
        elif zones and received is not None and not 1 <= received <= 40:
            status = BAD_ZONE
        else:
            status = OK
        points = 0
        if country and table and home:
            points = table[relations.get(country) or relations.setdefault(country, _relation(home, country, table))]
        contacts.append(Contact(qso, prefix, country[0] if country and not at_sea else None, points, status))
    return contacts


def _relation(home: Country, other: Country, table: dict[str, int]) -> str:
    if home.prefix == other.prefix:
        return "same_country"
    if home.continent != other.continent:
        return "other_continent"
    return f"within.{home.continent}" if f"within.{home.continent}" in table else "same_continent"


def mark_dupes(contacts: Sequence[Contact], zones: bool) -> list[tuple[Contact, Contact]]:
    """Mark each repeat of a call on a band, and return it with the QSO that counts."""
    firsts: defaultdict[str | None, dict[str, Contact]] = defaultdict(dict)
    dupes = []
    for contact in contacts:
        if contact.status != OK:
            continue
        qso = contact.qso
        first = firsts[qso.band].setdefault(qso.call, contact)
        if first is not contact:
            # Within one minute the lines have no order, so the choice must not depend on it.
            if zones and first.qso.minute == qso.minute and (qso.received or 0) < (first.qso.received or 0):
                firsts[qso.band][qso.call], contact = contact, first
            contact.status = DUPE
            dupes.append(contact)
    return [(dupe, firsts[dupe.qso.band][dupe.qso.call]) for dupe in dupes]
