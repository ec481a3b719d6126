"""The country of a callsign."""

import re
from collections.abc import Sequence
from string import ascii_uppercase

from msgspec import Struct
from msgspec.structs import replace

from robot.radio import callsign, zones

_AMERICAN = re.compile(r"[KNW]|A[A-L]")
_GUANTANAMO = re.compile(r"KG4(?:[A-Z]{2})?")
_AREA = re.compile(r"\d?[A-Z]+(\d)([A-Z]?)")
_REMEMBERED = 100_000


class Country(Struct, frozen=True, gc=False, cache_hash=True):
    """`prefix` is the country file's primary prefix, the key that stays when a name changes.

    The continent and the zones are those of the call that was looked up. `dxcc` is the primary prefix
    on the DXCC list, which differs for a country of the WAE list only: I for IT9.
    """

    prefix: str
    name: str
    continent: str
    zone: int
    itu_zone: int
    dxcc: str


class Station(Struct, frozen=True, gc=False):
    """`multiplier` is the country's primary prefix. A maritime mobile has none, and its home `country` for points.

    `area` is the call area's digit, and `suffix` the last part after the home call. `stray` is a designator
    that belongs to no country; the prefix and the country are then those of the home call.
    """

    prefix: str
    country: Country | None
    multiplier: str | None
    area: str
    maritime: bool = False
    suffix: str = ""
    stray: str = ""


class CountryTable:
    def __init__(self, countries: Sequence[Country], calls: dict[str, Country], prefixes: dict[str, Country]) -> None:
        self.countries = {country.prefix: country for country in countries}
        self._by_prefix = {country.prefix.upper(): country for country in countries}
        self._by_name = {country.name.upper(): country for country in countries}
        self._calls = calls
        self._prefixes = prefixes
        self._longest = max(map(len, prefixes), default=0)
        # Where the letters after the digits matter too, as in VP2E, UA9X and KG4.
        self._divided = {alias.rstrip(ascii_uppercase) for alias in prefixes if alias[-1].isalpha()} | {"KG4"}
        self._by_start: dict[str, Station] = {}
        self._by_call: dict[str, Station] = {}
        self._cq_zones = {prefix: set(zones.CQ_SPANS.get(prefix, ())) for prefix in self.countries}
        self._itu_zones = {prefix: set(zones.ITU_SPANS.get(prefix, ())) for prefix in self.countries}
        for place in set(prefixes.values()):
            self._cq_zones[place.prefix].add(place.zone)
            self._itu_zones[place.prefix].add(place.itu_zone)

    def stations(self, calls: Sequence[str]) -> list[Station]:
        """Calls that differ only in their last letters are looked up once, unless the file lists them."""
        by_call, known, listed, look_up = self._by_call, self._by_start.get, self._calls, self.station
        if len(by_call) >= _REMEMBERED:
            by_call = self._by_call = {}  # a new one, since another thread may be reading the old
        met, remember = by_call.get, by_call.setdefault
        return [
            met(call) or remember(call, (call not in listed and known(call.rstrip(ascii_uppercase))) or look_up(call))
            for call in calls
        ]

    def station(self, call: str) -> Station:
        if "/" in call:
            return self._portable_station(call)
        prefix = callsign.prefix(call)
        country = self._plain(call)
        found = Station(prefix, country, country.prefix if country else None, callsign.area_of(prefix))
        by_letter = prefix in self._divided or found.multiplier in zones.BY_LETTER
        if call.rstrip(ascii_uppercase) == prefix and not by_letter and call not in self._calls:
            if len(self._by_start) >= _REMEMBERED:
                self.forget()
            self._by_start[prefix] = found
        return found

    def country(self, prefix: str) -> Country | None:
        """The country with this primary prefix, in any case."""
        return self._by_prefix.get(prefix.strip().upper())

    def named(self, text: str) -> Country | None:
        """The country with this primary prefix or name, in any case."""
        return self.country(text) or self._by_name.get(text.strip().upper())

    def cq_zones(self, country: Country) -> frozenset[int]:
        """The CQ zones in which a station of this country can be."""
        return frozenset((country.zone, *self._cq_zones[country.prefix]))

    def itu_zones(self, country: Country) -> frozenset[int]:
        return frozenset((country.itu_zone, *self._itu_zones[country.prefix]))

    def forget(self) -> None:
        """Drop the remembered look-ups."""
        self._by_start.clear()
        self._by_call = {}

    def _plain(self, call: str) -> Country | None:
        if country := self._calls.get(call):
            return country
        lookup = self._prefixes.get
        start = call[: self._longest]
        while start:
            # The file gives all of KG4 to Guantanamo, but only two-letter suffixes are there.
            if (country := lookup(start)) and (start != "KG4" or _GUANTANAMO.fullmatch(call)):
                return _in_area(country, call, start) if country.prefix in zones.AREAS else country
            start = start[:-1]
        return None

    def _portable_station(self, call: str) -> Station:
        parts = callsign.split(call)
        listed, stray = self._calls.get(call), ""
        # VP2 is a true prefix, though it takes another letter to tell the country.
        if parts.designator and parts.designator not in self._divided and not self._plain(parts.designator):
            stray = "" if listed else parts.designator
            parts = parts._replace(designator=None)
        country = listed or self._portable(call, parts)
        prefix = callsign.portable_prefix(parts)
        multiplier = country.prefix if country and not parts.maritime else None
        area = parts.digit or callsign.area_of(prefix)
        return Station(prefix, country, multiplier, area, parts.maritime, parts.suffix, stray)

    def _portable(self, call: str, parts: callsign.Parts) -> Country | None:
        if parts.designator:
            listed = self._calls.get(call.rpartition("/")[0]) if call.count("/") > 1 else None
            return listed or self._plain(parts.designator) or self._plain(parts.home)
        if parts.digit:
            # An American call from any territory that signs a bare digit is on the mainland.
            area = "W" + parts.digit if _AMERICAN.match(parts.home) else callsign.portable_prefix(parts)
            return self._plain(area) or self._plain(parts.home)
        if parts.province and parts.province not in "PM":  # those two may as well mean portable and mobile
            return self._plain(callsign.prefix(parts.home) + parts.province)
        return self._plain(parts.home)


def _in_area(country: Country, call: str, alias: str) -> Country:
    """With the zones of the call's area, unless the file's own alias is as exact."""
    areas = zones.AREAS[country.prefix]
    if match := _AREA.match(call):
        for area, end in ((match[1] + match[2], match.end(2)), (match[1], match.end(1))):
            if area in areas and len(alias) < end:
                return replace(country, zone=areas[area].cq, itu_zone=areas[area].itu)
    return country
