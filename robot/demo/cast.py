"""Who takes part in a simulated contest, and whom its rules let each of them work."""

import random
import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product, zip_longest

from robot.demo.air import Station
from robot.demo.voices import Voices, host_of
from robot.logs.qsos import Exchanged, Qso, Qsos
from robot.radio.countries import CountryTable
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.editions.keys.conditions import Condition, is_list_name, words_in
from robot.rules.scoring.facts import Facts
from robot.rules.scoring.scheme import scheme_of

Sort = str

_PREFIXES = "K1 K2 W3 W4 K5 N6 W7 K8 N9 W0 VE3 VE7 DL1 DK2 DL5 G3 G4 F5 I2 IK4 EA3 EA7 OK1 OM3 SP5 SP9 HA8 S52 9A2 YU1 LZ1 YO3 UA3 UA4 UR5 OH2 SM5 LA9 PA3 ON4 UA9 UA0 JA1 JA3 JH7 BG2 VK2 VK4 ZL1 PY2 CX2 CE3 ZS6 CN8"  # noqa: E501
_LETTERS = {"K": ("K", "N", "W", "AA", "AB", "KA", "KB", "KC", "WA", "WB"), "VE": ("VA", "VE")}
_AUDITIONS = 8  # for each place, where the rules say who may work whom


def made_up_calls(count: int, chance: random.Random, more_prefixes: Sequence[str] = ()) -> list[str]:
    """Few enough forms that many calls are one letter from another, as real ones are."""
    prefixes = [*_PREFIXES.split(), *more_prefixes]
    letters = 2 if count < 26 * 26 * len(set(prefixes)) / 2 else 3
    calls: set[str] = set()
    while len(calls) < count:
        calls.add(chance.choice(prefixes) + "Z" + "".join(chance.choices(string.ascii_uppercase, k=letters)))
    return sorted(calls)


class Cast:
    """Where not everyone may work everyone, each side of the contest is about as large as the others.

    `partners` has, by band and mode, the sorts of station that each sort may work. It is None if anyone may.
    """

    def __init__(
        self, event: Event, countries: CountryTable, count: int, chance: random.Random, calls: Sequence[str]
    ) -> None:
        self._event, self._countries = event, countries
        rows = event.edition.points_rows
        is_open = all(row.allowed for row in rows) and not rows[-1].facts
        wanted = count if is_open else count * _AUDITIONS
        pool = calls or made_up_calls(wanted, chance, () if is_open else list(self._named_prefixes()))
        voices, shuffled = Voices(event, chance), chance.sample(pool, len(pool))
        placed = ((call, countries.station(call)) for call in shuffled)
        found = (Station(call, at.country, voices.of(call, at)) for call, at in placed if at.country)
        self.stations = list(islice(found, wanted))
        self.partners = None if is_open else self._allowed()
        if self.partners:
            sides: defaultdict[tuple[frozenset[Sort], ...], list[Station]] = defaultdict(list)
            for station in self.stations:
                if any(side := tuple(sorts[station.sort] for sorts in self.partners.values())):
                    sides[side].append(station)
            self.stations = [station for turn in zip_longest(*sides.values()) for station in turn if station][:count]

    def _named_prefixes(self) -> Iterator[str]:
        """A prefix for each country that the points are about, and many for the country of a QSO party."""
        if host := host_of(self._event):
            yield from map("".join, product(_LETTERS[host.country], "1234567890" + host.area * 5))
        edition, known = self._event.edition, self._countries.countries
        for name in dict.fromkeys(name for row in edition.points_rows for name in _countries_in(row, edition)):
            for prefix in (name, name + "2") if name in known and "/" not in name else ():
                country = self._countries.station(prefix + "ZAA").country
                if prefix[-1].isdigit() and country and country.prefix == name:
                    yield prefix
                    break

    def _allowed(self) -> dict[tuple[str, str], dict[Sort, frozenset[Sort]]]:
        """One station of each sort tries a QSO with each other. It takes place if it counts for both of them."""
        event, look_up = self._event, self._countries.station
        facts = {fact.rpartition(".")[2] for row in event.edition.points_rows for fact in row.facts}
        telling = [n for n, field in enumerate(event.edition.fields) if field.name in facts]
        for station in self.stations:
            station.sort = " ".join((station.country.prefix, *(station.voices[n].source for n in telling)))
        samples = {station.sort: (station.call, _exchange(station)) for station in self.stations}
        theirs = [look_up(call) for call, _ in samples.values()]

        @cache
        def partners(band: str, mode: str) -> dict[Sort, frozenset[Sort]]:
            counts = {}
            for (sort, (own, sent)), place in zip(samples.items(), theirs, strict=True):
                start = (0, 0, band, mode, event.minutes[0], own, "", sent)
                qsos = Qsos.of(Qso(*start, call, "", received, None) for call, received in samples.values())
                points = scheme_of(event.edition).points(Facts(event, (own, place), qsos, theirs))
                counts[sort] = {other for other, worth in zip(samples, points, strict=True) if worth is not None}
            return {a: frozenset(b for b in others if a in counts[b]) for a, others in counts.items()}

        bands, modes = event.edition.bands, event.modes
        return {
            (band, mode): partners(band if "band" in facts else bands[0], mode if "mode" in facts else modes[0])
            for band, mode in product(bands, modes)
        }


def _exchange(station: Station) -> Exchanged:
    text = " ".join(voice.word or "1" for voice in station.voices)
    return int(text) if text.isdecimal() else text


def _countries_in(condition: Condition, edition: Edition) -> Iterator[str]:
    for term in condition.all_terms:
        for word in words_in(term.values) if term.fact.endswith(".country") else ():
            yield from edition.lists[word].codes if is_list_name(word) else [word]
