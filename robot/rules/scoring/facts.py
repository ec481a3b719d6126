"""All that a condition can ask of a log's QSOs in time order, as columns that are made when they are first wanted."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

from robot.logs.exchange.words import LOCATOR
from robot.logs.qsos import Qsos
from robot.radio import callsign
from robot.radio.bands import EDGES
from robot.radio.countries import Station
from robot.rules.editions.event import Event
from robot.rules.scoring.distance import kilometres
from robot.rules.scoring.exchanges import Said, read_exchanges
from robot.rules.scoring.scheme import scheme_of

T = TypeVar("T")

# Loggers with no link to the radio write a band's lower edge, which names only the band.
_BARE_BANDS = frozenset(low for low, _ in EDGES.values())


def header_word(header: Mapping[str, str], tag: str) -> str | None:
    """A tag of the category may be named without its CATEGORY-."""
    return header.get(f"CATEGORY-{tag.upper()}") or header.get(tag.upper())


def occurrences(column: Sequence[T | None]) -> Counter[T]:
    """How often each value stands in a column."""
    is_steady = column and column[0] == column[-1] and column.count(column[0]) == len(column)
    counts: Counter[Any] = Counter({column[0]: len(column)} if is_steady else column)
    del counts[None]
    return counts


def places_of(values: Collection[object], column: Sequence[object]) -> list[int]:
    """Where a column has one of these values, which it mostly has nowhere."""
    return [place for place, value in enumerate(column) if value in values] if values else []


class Facts:
    """`header` holds the log's header words by their tags, and may be filled until a column needs it."""

    def __init__(self, event: Event, own: tuple[str, Station], qsos: Qsos, stations: Sequence[Station]) -> None:
        self.event, self.qsos, self.stations = event, qsos, stations
        self.own_call, self.own_station = own
        self.header: Mapping[str, str] = {}
        self._fields = scheme_of(event.edition).fields
        self._columns: dict[str, Sequence[Any]] = {}

    def __len__(self) -> int:
        return len(self.qsos)

    def __getitem__(self, fact: str) -> Sequence[Any]:
        if fact not in self._columns:
            self._columns[fact] = self._make(fact)
        return self._columns[fact]

    @cached_property
    def sent(self) -> Said:
        return read_exchanges(self._fields, self.qsos.sent, "my", self)

    @cached_property
    def received(self) -> Said:
        return read_exchanges(self._fields, self.qsos.received, "their", self)

    def of_the_log(self, fact: str) -> Any:
        """One that is the same in every QSO: `my` or `header`."""
        whose, _, name = fact.partition(".")
        if whose == "header":
            return header_word(self.header, name)
        return self._of_stations(name, [self.own_call], [self.own_station])[0]

    def _make(self, fact: str) -> Sequence[Any]:
        whose, _, name = fact.partition(".")
        match whose:
            case "my" | "header":
                return [self.of_the_log(fact)] * len(self)
            case "their":
                return self._of_stations(name, self.qsos.call, self.stations)
            case "sent" | "received":
                return self._of_exchanges(whose, name)
            case "serials":
                return self._serials(name)
            case "same":
                is_field = any(field.name == name for field in self.event.edition.fields)
                if is_field:
                    pairs = zip(self[f"sent.{name}"], self[f"received.{name}"], strict=True)
                    return [mine is not None and mine == theirs for mine, theirs in pairs]
                own = self.of_the_log(f"my.{name}")
                return [other == own for other in self[f"their.{name}"]]
            case "period":
                periods = list(enumerate(self.event.periods, 1))
                by_minute = {m: next((n for n, period in periods if m in period), None) for m in set(self.qsos.minute)}
                return list(map(by_minute.get, self.qsos.minute))
            case "khz":
                return [None if khz in _BARE_BANDS else khz for khz in self.qsos.khz]
            case "band":
                return self.qsos.band
            case "mode":
                return self.qsos.mode
            case "km":
                return self._distances()
        raise KeyError(fact)

    def _of_stations(self, name: str, calls: Sequence[str], stations: Sequence[Station]) -> Sequence[Any]:
        dxcc = self.event.edition.countries == "dxcc"
        match name:
            case "call":
                return calls
            case "station":
                return list(map(callsign.home, calls))
            case "prefix":
                return [station.prefix for station in stations]
            case "continent":
                return [station.country and station.country.continent for station in stations]
            case "country" if dxcc:
                return [station.country and station.country.dxcc for station in stations]
            case "country":
                return [station.country and station.country.prefix for station in stations]
            case "land" if dxcc:  # the country as a multiplier, which a ship has none of
                return [station.multiplier and station.country and station.country.dxcc for station in stations]
            case "land":
                return [station.multiplier for station in stations]
        return [getattr(station, name) or None for station in stations]

    def _of_exchanges(self, side: str, name: str) -> Sequence[Any]:
        edition = self.event.edition
        if edition.exchange != "exchange":  # a lone number needs no reading
            return self.qsos.sent if side == "sent" else self.qsos.received
        return (self.sent if side == "sent" else self.received).values[name]

    def _serials(self, side: str) -> Sequence[int | None]:
        """None where a station sends something else, and no column at all in a contest without serials."""
        edition = self.event.edition
        reader = next((reader for reader in self._fields if "serial" in reader.field.kinds), None)
        values = self[f"{side}.{reader.field.name}"] if reader else ()
        if reader is None or edition.exchange == "serial":
            return values
        if reader.field.kinds == {"serial"} and None not in values:
            return list(map(int, values))
        forms = reader.forms_of["my" if side == "sent" else "their"](self)
        with_serials = {own for own in set(forms) if own and "serial" in own.form.kinds}
        pairs = zip(values, forms, strict=True)
        return [int(value) if own in with_serials and value and value.isdecimal() else None for value, own in pairs]

    def _distances(self) -> list[int | None]:
        name = next(field.name for field in self.event.edition.fields if "locator" in field.kinds)
        pairs = list(zip(self[f"sent.{name}"], self[f"received.{name}"], strict=True))
        km = {pair: kilometres(*pair) for pair in set(pairs) if all(LOCATOR.fullmatch(end or "") for end in pair)}
        return [km.get(pair) for pair in pairs]
