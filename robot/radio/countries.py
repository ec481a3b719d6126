"""The country of a callsign."""

import re
from collections.abc import Sequence
from string import ascii_uppercase

from msgspec import Struct

from robot.radio import callsign

_AMERICAN = re.compile(r"[KNW]|A[A-L]")
_GUANTANAMO = re.compile(r"KG4(?:[A-Z]{2})?")
_REMEMBERED = 50_000


class Country(Struct, frozen=True, gc=False, cache_hash=True):
    """`prefix` is the country file's primary prefix, the key that stays when a name changes."""

    prefix: str
    name: str
    continent: str
    zone: int


class Station(Struct, frozen=True, gc=False):
    """`multiplier` is the country's primary prefix. A maritime mobile has none, and its home `country` for points."""

    prefix: str
    country: Country | None
    multiplier: str | None


class CountryTable:
    def __init__(self, calls: dict[str, Country], prefixes: dict[str, Country]) -> None:
        self._calls = calls
        self._prefixes = prefixes
        self._longest = max(map(len, prefixes), default=0)
        # Where the letters after the digits matter too, as in VP2E, UA9X and KG4.
        self._divided = {alias.rstrip(ascii_uppercase) for alias in prefixes if alias[-1].isalpha()} | {"KG4"}
        self._by_start: dict[str, Station] = {}

    def stations(self, calls: Sequence[str]) -> list[Station]:
        """Calls that differ only in their last letters are looked up once, unless the file lists them."""
        known, listed, look_up = self._by_start.get, self._calls, self.station
        return [(call not in listed and known(call.rstrip(ascii_uppercase))) or look_up(call) for call in calls]

    def station(self, call: str) -> Station:
        prefix = callsign.prefix(call)
        if "/" in call:
            parts = callsign.split(call)
            country = self._calls.get(call) or self._portable(call, parts)
            return Station(prefix, country, country.prefix if country and not parts.maritime else None)
        country = self._plain(call)
        found = Station(prefix, country, country.prefix if country else None)
        if call.rstrip(ascii_uppercase) == prefix and prefix not in self._divided and call not in self._calls:
            if len(self._by_start) >= _REMEMBERED:
                self.forget()
            self._by_start[prefix] = found
        return found

    def forget(self) -> None:
        """Drop the remembered look-ups."""
        self._by_start.clear()

    def _plain(self, call: str) -> Country | None:
        if country := self._calls.get(call):
            return country
        lookup = self._prefixes.get
        start = call[: self._longest]
        while start:
            # The file gives all of KG4 to Guantanamo, but only two-letter suffixes are there.
            if (country := lookup(start)) and (start != "KG4" or _GUANTANAMO.fullmatch(call)):
                return country
            start = start[:-1]
        return None

    def _portable(self, call: str, parts: callsign.Parts) -> Country | None:
        if parts.designator:
            listed = self._calls.get(call.rpartition("/")[0]) if call.count("/") > 1 else None
            return listed or self._plain(parts.designator) or self._plain(parts.home)
        if parts.digit:
            # An American call from any territory that signs a bare digit is on the mainland.
            area = "W" + parts.digit if _AMERICAN.match(parts.home) else callsign.prefix(call)
            return self._plain(area) or self._plain(parts.home)
        return self._plain(parts.home)
