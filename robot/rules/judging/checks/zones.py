"""Can each zone be its station's? One that cannot still counts as it is logged."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import compress, count, pairwise
from operator import attrgetter, ne
from typing import NamedTuple

from robot.findings import Finding, warning
from robot.radio.countries import Country, CountryTable
from robot.rules.editions.keys.exchange import ITU_ZONES, ZONES
from robot.rules.judging.case import Case
from robot.rules.scoring.facts import occurrences
from robot.text import counted, listed

_FEW = 4


class _Kind(NamedTuple):
    name: str
    numbers: range
    of_call: Callable[[Country], int]
    of_country: Callable[[CountryTable, Country], frozenset[int]]


_CQ = _Kind("CQ", ZONES, attrgetter("zone"), CountryTable.cq_zones)
_ITU = _Kind("ITU", ITU_ZONES, attrgetter("itu_zone"), CountryTable.itu_zones)


def _zones(case: Case, side: str) -> tuple[_Kind, Sequence[int | None]]:
    """In the order of the contacts, and none at all where the contest has no zones."""
    for field in case.edition.fields:
        # Beside serials or other numbers, a number need not be a zone.
        if field.kinds & {"zone", "itu-zone"} and not field.kinds & {"serial", "number"}:
            values = case.facts[f"{side}.{field.name}"]
            if case.edition.exchange != "zone":
                values = [int(value) if value and value.isdecimal() else None for value in values]
            return _CQ if "zone" in field.kinds else _ITU, values
    return _CQ, ()


def sent_zone(case: Case) -> Iterator[Finding]:
    kind, zones = _zones(case, "sent")
    sent = occurrences(zones)
    if not sent:
        return
    home = None if case.facts.own_station.maritime else case.home
    possible = kind.of_country(case.countries, home) if home else kind.numbers
    usual = next((zone for zone, _ in sent.most_common() if zone in kind.numbers), None)
    if len(sent) == 1 and usual in possible:
        return
    lines = [(line, zone) for line, zone in zip(case.qsos.line, zones, strict=True) if zone is not None]
    fix = f"Write your own {kind.name} zone in every QSO line, and send the log again."
    if len(sent) > _FEW and sum(a[1] < b[1] for a, b in pairwise(lines)) * 2 > len(lines):
        yours = f"your {kind.name} zone{f', {kind.of_call(home)}' if home else ''}"
        message = f"The numbers that you sent are serials. This contest wants {yours}."
        yield warning("sent-zone-odd", message, fix, min(lines)[0])
    elif home and usual and usual not in possible:
        other = _ITU if kind is _CQ else _CQ
        mixed_up = f" {usual} is its {other.name} zone." if usual in other.of_country(case.countries, home) else ""
        message = f"You sent zone {usual}, but {_where(home, kind, possible)}.{mixed_up}"
        yield warning("sent-zone-odd", message, f"If you were somewhere else, tell the director. {fix}", min(lines)[0])
    elif odd := [line for line in lines if line[1] != usual]:
        expected = f"{usual}, as it is in the others" if usual else f"from 1 to {kind.numbers[-1]}"
        message = f"In {counted(len(odd), 'QSO')} the sent zone is not {expected}. The first has {min(odd)[1]}."
        yield warning("sent-zone-odd", message, fix, min(odd)[0])


def received_zones(case: Case) -> Iterator[Finding]:
    kind, zones = _zones(case, "received")
    stations, of_call = case.facts.stations if zones else (), kind.of_call
    usual = [station.country and of_call(station.country) for station in stations]
    fix = "It counts as you logged it. If it is a slip of typing, correct it, or log checking will take the QSO."
    for place in compress(count(), map(ne, zones, usual)):
        country, zone = stations[place].country, zones[place]
        if country and zone in kind.numbers and case.counts(place) and not stations[place].maritime:
            possible = kind.of_country(case.countries, country)
            if zone not in possible:
                message = f"You logged zone {zone} for {case.qsos.call[place]}, but {_where(country, kind, possible)}."
                yield warning("zone-unlikely", message, fix, case.qsos.line[place])


def _where(country: Country, kind: _Kind, zones: Collection[int]) -> str:
    return f"{country.name} is in {kind.name} zone {listed(sorted(zones), 'or')}"
