"""A simulated station's Cabrillo log, with the truth about each line."""

import random
from collections.abc import Iterator
from typing import NamedTuple

from robot.demo.air import NO_ERROR, UNLOGGED, Side, Station, Truth
from robot.demo.voices import SERIAL, host_of, shifted
from robot.logs.fields import VOICE
from robot.logs.model import stamp
from robot.logs.qsos import ABSENT
from robot.radio import callsign
from robot.radio.bands import band_of
from robot.rules.editions.event import Event
from robot.rules.editions.locations import CALL_AREAS
from robot.rules.judging.category import transmitter_of
from robot.rules.scoring.compiled import Answers

_CLUBS = ("Example Contest Club", "Sample DX Group", "Testville Radio Society", "Model Contesters", "Placeholder ARC")
_STATES = "CO MA NY PA GA TX CA WA OH IL"
_POWERS = {"HIGH": 2, "LOW": 3, "QRP": 1}


class SimulatedLog(NamedTuple):
    """`errors` and `sides` are by line."""

    call: str
    text: str
    errors: dict[int, Truth]
    sides: dict[int, Side]


class Logbook:
    def __init__(self, event: Event, chance: random.Random) -> None:
        self._event, self._edition, self._chance = event, event.edition, chance
        self._stamps = Answers(stamp)
        self._frequencies = Answers("QSO: {:>5}".format)
        self._calls = Answers("{:<13}".format)
        self._exchanges = {mode: Answers(lambda sent, mode=mode: self._columns(sent, mode)) for mode in event.modes}  # type: ignore[misc]

    def _columns(self, sent: tuple[str, ...], mode: str) -> str:
        fields = zip(self._edition.fields, sent, strict=True)
        words = [word.zfill(3 if SERIAL in field.kinds else 2) if word.isdecimal() else word for field, word in fields]
        if "report" in self._edition.sent_in_order:
            words.insert(self._edition.sent_in_order.index("report"), "59" if mode in VOICE else "599")
        return " ".join(word for word in words if word != ABSENT)

    def log(self, station: Station) -> SimulatedLog | None:
        if not station.sends_log:
            return None
        sides = [side for side in station.sides if side.fault != UNLOGGED and side.minute <= station.last_minute]
        if not sides:
            return None
        lines = [f"{name}: {value}" for name, value in self._header(station, sides) if value]
        by_line = dict(enumerate(sides, start=len(lines) + 1))
        stamps, frequencies, calls, exchanges = self._stamps, self._frequencies, self._calls, self._exchanges
        own, clock, wrong = calls[station.call], station.clock, station.sent_error
        end = " 0" if self._edition.classes[station.entry_class].transmitter_column else ""
        lines += [
            f"{frequencies[s.copy_khz or s.khz]} {s.mode} {stamps[(s.copy_minute or s.minute) + clock]} {own} "
            f"{exchanges[s.mode][_wrongly_sent(s) if wrong else s.sent]}    "
            f"{calls[s.copy_call or s.other.station.call]} {exchanges[s.mode][s.copy_exchange or s.other.sent]}{end}"
            for s in sides
        ]
        errors = {
            line: truth
            for line, s in by_line.items()
            if (s.copy_call or s.copy_exchange or s.copy_khz or s.truth or s.other.fault)
            and (truth := s.truth or _truth(s)) != NO_ERROR
        }
        return SimulatedLog(station.call, "\n".join([*lines, "END-OF-LOG:" * station.has_end, ""]), errors, by_line)

    def _header(self, station: Station, sides: list[Side]) -> Iterator[tuple[str, str]]:
        chance, edition, name = self._chance, self._edition, station.entry_class
        is_single, powers = name.startswith("SINGLE"), edition.classes[name].powers
        modes = {edition.mode_word(side.mode) for side in sides}
        plain = (n for n, o in edition.overlays.items() if not (o.hours or o.licensed_years or o.max_age))
        yield from (("START-OF-LOG", "3.0"), ("CONTEST", self._event.contest), ("CALLSIGN", station.call))
        yield "LOCATION", self._location(station)
        if is_single and chance.random() < 0.04:
            yield "CATEGORY-OPERATOR", "CHECKLOG"
        else:
            yield "CATEGORY-OPERATOR", "SINGLE-OP" if is_single else "MULTI-OP"
            yield "CATEGORY-TRANSMITTER", "" if is_single else transmitter_of(name)
            yield "CATEGORY-POWER", chance.choices(powers, [_POWERS[power] for power in powers])[0]
            yield "CATEGORY-OVERLAY", next(plain, "") if is_single and chance.random() < 0.15 else ""
        yield "CATEGORY-BAND", "ALL"
        has_own_class = len(modes) == 1 and modes <= set(edition.classes[name].modes)
        yield "CATEGORY-MODE", modes.pop() if has_own_class else self._event.rules.mode
        yield "CATEGORY-STATION", "" if station.roves is None else "MOBILE"
        yield "OPERATORS", station.call if is_single else f"{station.call} {callsign.prefix(station.call)}ZOPS"
        yield "CLUB", chance.choice(_CLUBS) if chance.random() < 0.4 else ""

    def _location(self, station: Station) -> str:
        """The state that it sends; else that of a contest named for one; else one in its call area."""
        places = CALL_AREAS.get(station.country.prefix)
        if not places:
            return "DX"
        digit = int(next(filter(str.isdigit, station.call), "1"))
        usual = _STATES.split()[digit] if station.country.prefix == "K" else "BC" if digit == 7 else "ON"
        host = host_of(self._event)
        at_home = host.place if host and host.place in places else usual
        return next((voice.word for voice in station.voices if voice.word in places), at_home)


def _wrongly_sent(side: Side) -> tuple[str, ...]:
    station = side.station
    return (shifted(station.voices[0], side.sent[0], station.sent_error), *side.sent[1:])


def _truth(side: Side) -> Truth:
    other = side.other
    if side.copy_call not in (None, other.station.call):
        return Truth("busted", other.station.call, other.is_in_a_log)
    if other.station.sends_log and other.fault == UNLOGGED:
        return Truth("nil", "", other.minute <= other.station.last_minute)
    if side.copy_exchange not in (None, other.sent):
        return Truth("exchange", " ".join(other.sent), other.is_in_a_log and not other.station.sent_error)
    if side.copy_khz and band_of(side.copy_khz) != side.band:
        return Truth("wrong-band", "", False)
    return NO_ERROR
