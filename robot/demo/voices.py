"""What a simulated station sends in each field of an edition's exchange."""

import random
import string
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from robot.demo.air import Voice
from robot.logs.qsos import ABSENT
from robot.radio.countries import Country, Station
from robot.rules.editions.event import Event
from robot.rules.editions.keys.conditions import Match, is_list_name, items_of
from robot.rules.editions.keys.exchange import ITU_ZONES, ZONES, Form
from robot.rules.editions.keys.words import each
from robot.rules.editions.locations import CALL_AREAS
from robot.rules.scoring.compiled import all_hold, one_of

SERIAL = "serial"
_NAMES = "AL ANN BEA BOB DAN ED EVA GUS IAN IDA JAN JOE KAI KEN LEO LIZ MAX NED OLE PAT RAY SAM SUE TOM UWE VAL ZOE"
_CODES: dict[str, Sequence[str]] = {
    "zone": tuple(map(str, ZONES)),
    "itu-zone": tuple(map(str, ITU_ZONES)),
    "number": tuple(map(str, range(10, 100))),
    "word": tuple(_NAMES.split()),
}
# Letters and digits, from which words are drawn until some fit a sponsor's pattern.
_SHAPES = (
    "A99",
    "A",
    "AA",
    "AAA",
    "AAAA",
    "A9",
    "AA9",
    "AA99",
    "AAA9",
    "AAA99",
    "AAA999",
    "9A",
    "99A",
    "99AAA",
    "AA99AA",
)
_TRIES = 60
_FEW = 2
_ODD_ONES = 0.04  # how often a lone word, or any word at all, is chosen beside a list or a number


class Host(NamedTuple):
    """The state or province that a QSO party is named for. `area` is its call area's digit."""

    country: str
    place: str
    area: str


def host_of(event: Event) -> Host | None:
    words = [name.split("-")[0] for name in event.names]
    hosts = (Host(land, w, places[w][-1]) for land, places in CALL_AREAS.items() for w in words if w in places)
    return next(hosts, None)


class Voices:
    def __init__(self, event: Event, chance: random.Random) -> None:
        self._edition = edition = event.edition
        self._chance, self._host = chance, host_of(event)
        self._fields = [
            [
                (all_hold(form.sender.terms("my") if form.sender else [], edition), list(self._sources(form)))
                for form in field.forms
            ]
            for field in edition.fields
        ]

    def of(self, call: str, station: Station) -> tuple[Voice, ...]:
        """One for each field, from the first of its forms that fits the station."""
        country = station.country
        assert country
        known = {
            "my.call": call,
            "my.country": country.dxcc if self._edition.countries == "dxcc" else country.prefix,
            "my.continent": country.continent,
            **{f"my.{name}": getattr(station, name) or None for name in ("prefix", "area", "suffix")},
        }
        voices = []
        for forms in self._fields:
            sources = next((sources for fits, sources in forms if fits(known)), [])
            # Where some send their state and the rest any word, that word is their country.
            abroad = len(forms) > 1 and [name for name, _ in sources] == ["word"] and country.prefix.isalnum()
            voices.append(Voice("word", country.prefix) if abroad else self._choose(sources, country, station.area))
        return tuple(voices)

    def _sources(self, form: Form) -> Iterator[tuple[str, Sequence[str]]]:
        for kind in each(form.kind):
            yield kind, _CODES.get(kind, ())
        for item in items_of(form.values):
            if codes := self._codes(item):
                yield (item if isinstance(item, str) else codes[0]), codes

    def _codes(self, item: str | int | Match) -> Sequence[str]:
        if not isinstance(item, Match):
            return tuple(self._edition.lists[str(item)].codes) if is_list_name(item) else (str(item).upper(),)
        alphabets = {"A": string.ascii_uppercase, "9": string.digits[1:]}
        words = ["".join(self._chance.choice(alphabets[c]) for c in shape) for shape in _SHAPES for _ in range(_TRIES)]
        numbers = [str(n) for n in range(item.least or 1, (item.least or 1) + 100)]
        return tuple(dict.fromkeys(filter(one_of(item, self._edition), words + numbers)))[: 2 * _TRIES]

    def _choose(self, sources: Sequence[tuple[str, Sequence[str]]], country: Country, area: str) -> Voice:
        sources = [source for source in sources if _land_of(source[1]) in (None, country.prefix)] or sources
        if self._host and (self._host.country, self._host.area) != (country.prefix, area):
            sources = [source for source in sources if not is_local(*source)] or sources
        if not sources:
            return Voice(ABSENT, ABSENT)
        weights = [_ODD_ONES if name == "word" or len(codes) == 1 else 1 for name, codes in sources]
        name, codes = self._chance.choices(sources, weights)[0] if len(sources) > 1 else sources[0]
        if name == SERIAL:
            return Voice(name, "")
        if name in ("zone", "itu-zone"):
            return Voice(name, str(country.zone if name == "zone" else country.itu_zone), codes)
        if name == "locator":
            codes = _squares(country.prefix, area)
        places = CALL_AREAS.get(_land_of(codes) or "", {})
        near = [code for code in codes if places.get(code, "").endswith(area)] if places else []
        return Voice(name, self._chance.choice(near or codes), codes)


@cache
def _land_of(codes: Sequence[str]) -> str | None:
    """The country whose states, provinces or sections most of these are."""
    fitting = (land for land, places in CALL_AREAS.items() if 3 * len(places.keys() & codes) > 2 * len(codes) > 2)
    return next(fitting, None)


@cache
def _squares(country: str, area: str) -> Sequence[str]:
    """The squares of one field of the grid, which is anywhere, but the same for a call area."""
    field = "".join(random.Random(country + area).choices(string.ascii_uppercase[:18], k=2))
    return tuple(f"{field}{n:02}" for n in range(100))


def is_local(source: str, codes: Sequence[str]) -> bool:
    """Whether these are many places that are small enough to drive through, as counties are and states are not."""
    return len(codes) > _FEW and source not in _CODES and not _land_of(codes)


def shifted(voice: Voice, word: str, by: int) -> str:
    """Another word that the station might have sent, if there is one."""
    if voice.source == SERIAL:
        return str(int(word) + by)
    codes = voice.codes
    if len(codes) < 2 or word not in codes:
        return word
    return codes[(codes.index(word) + 1 + (by - 1) % (len(codes) - 1)) % len(codes)]
