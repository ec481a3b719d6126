"""A simulated contest under any edition, with errors planted at the real rates and the truth about each line kept.

It shares no logic with log checking, which is measured against it.
"""

import gc
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, product
from operator import attrgetter
from typing import NamedTuple

from robot.demo.air import Fault, Side, Station
from robot.demo.cast import Cast
from robot.demo.logbook import Logbook, SimulatedLog
from robot.demo.slips import CUT_OFF, NOT_IN_LOG, Slips
from robot.demo.voices import SERIAL, is_local
from robot.logs.fields import VOICE
from robot.radio.bands import EDGES
from robot.radio.countries import CountryTable
from robot.rules.editions.event import Event
from robot.rules.editions.keys.scoring import fact_named
from robot.rules.scoring.compiled import Answers

_DUPES = 0.012  # at most, of the QSOs
_REPEATED = 0.04  # how often two stations that meet again make one
_SILENT_SHARE = 0.17  # of the activity, by stations that send no log
_MOBILE_SHARE = 0.12  # of the stations that could be
_LARGEST = 13_000
_MOST_HOURS = 35
_HF_ENDS = 30_000  # kHz; next to nobody is on the VHF bands that a QSO party also allows
_MODE_SHARES = {"CW": 10, "PH": 10, "RY": 2, "DG": 2, "FM": 1}
_MULTI_CLASSES = ("MULTI-MULTI", "MULTI-ONE", "MULTI-TWO")


class _Turn(NamedTuple):
    """A station's hour on one band and mode. A mobile has another `number` in each place, and so counts as new."""

    station: Station
    rate: float
    number: int
    sent: tuple[str, ...]


class Weekend:
    """`calls` should be at least four times `logs`, as most stations on the air send no log.

    Each of `faults` is run when all QSOs have been made, to plant more errors.
    """

    def __init__(
        self,
        event: Event,
        countries: CountryTable,
        logs: int,
        qsos: int,
        seed: int,
        calls: Sequence[str] = (),
        faults: Sequence[Fault] = (),
    ) -> None:
        self._event, self._edition, self._chance = event, event.edition, random.Random(seed)
        self._once_per = {fact_named(name) for name in event.edition.once_per}
        # A short contest is played by the quarter, so that stations change bands in it too.
        self._step = step = 60 if sum(map(len, event.periods)) >= 8 * 60 else 15
        self._hours = [list(period[at : at + step]) for period in event.periods for at in range(0, len(period), step)]
        self._bands = [band for band in event.edition.bands if EDGES[band][0] < _HF_ENDS] or event.edition.bands
        slots = product(self._bands, event.modes)
        self._frequencies = {slot: found for slot in slots if (found := _frequencies(event, *slot))}
        cast = Cast(event, countries, logs * 4, self._chance, calls)
        self._stations, self._partners = cast.stations, cast.partners
        self._equip(self._stations[:logs], self._stations[logs:], qsos)
        self._worked: defaultdict[tuple[object, ...], set[int]] = defaultdict(set)  # the pairs, in each scope
        self._dupes = 0
        with _collector_paused():
            self._operate(qsos)
            self._worked.clear()
            self._number()
        slips = Slips(event.edition, self._stations, self._frequencies, self._chance)
        for station in self._stations[:logs]:
            slips.plant(station)
        for fault in faults:
            fault(self._stations, self._chance)

    def logs(self) -> Iterator[SimulatedLog]:
        return filter(None, map(Logbook(self._event, self._chance).log, self._stations))

    def _scope(self, band: str, mode: str, minute: int) -> tuple[object, ...]:
        """Two stations may work each other once in each of these."""
        period = next(period for period in self._event.periods if minute in period)
        given = {"band": band, "mode": self._event.mode_group(mode), "period": period}
        return tuple(value for name, value in given.items() if name in self._once_per)

    def _equip(self, entrants: list[Station], silent: list[Station], qsos: int) -> None:
        chance, classes, modes = self._chance, self._edition.classes, self._event.modes
        most = len(entrants) * len({self._scope(*slot, hour[0]) for slot in self._frequencies for hour in self._hours})
        for group, total in ((entrants, qsos), (silent, qsos * _SILENT_SHARE / (1 - _SILENT_SHARE))):
            sizes = [chance.lognormvariate(0, 1.3) for _ in group]
            scale = total / (sum(sizes) or 1)
            for station, size in zip(group, sizes, strict=True):
                station.size, station.sends_log = min(size * scale, _LARGEST, most / 2), group is entrants
        multi = next((name for name in _MULTI_CLASSES if name in classes), None)
        large = min(5 * qsos / len(entrants), most / 2.4)
        moving = [n for n, field in enumerate(self._edition.fields) if f"received.{field.name}" in self._once_per]
        for station in self._stations:
            is_multi = station.size > large and station.sends_log
            station.entry_class = multi if multi and is_multi else next(iter(classes))
            station.modes = modes if is_multi or chance.random() < 0.5 else (self._mode_of(modes),)
            local = [n for n in moving if is_local(station.voices[n].source, station.voices[n].codes)]
            if local and chance.random() < _MOBILE_SHARE:
                station.roves = local[0]

    def _mode_of(self, modes: Sequence[str]) -> str:
        return self._chance.choices(modes, [_MODE_SHARES[mode] for mode in modes])[0] if len(modes) > 1 else modes[0]

    def _schedule(self) -> dict[tuple[int, str, str], list[_Turn]]:
        """Who is on each band and mode in each hour."""
        chance, hours, bands = self._chance, len(self._hours), self._bands
        slots: dict[tuple[int, str, str], list[_Turn]] = {
            (n, *slot): [] for n in range(hours) for slot in self._frequencies
        }
        numbers: defaultdict[object, int] = defaultdict(lambda: len(numbers))
        for station in self._stations:
            rules, sent = self._edition.classes[station.entry_class], tuple(voice.word for voice in station.voices)
            is_multi = station.entry_class.startswith("MULTI")
            everywhere = station.entry_class == "MULTI-MULTI" and not rules.band_rule and station.roves is None
            length = hours if is_multi else min(_MOST_HOURS, hours, chance.randint(4, 18) + int(station.size / 25))
            length = min(length, max(1, (rules.max_hours - 1) * 60 // self._step)) if rules.max_hours else length
            start = chance.randrange(hours)
            usual = [chance.choice(bands)] if not is_multi and chance.random() < 0.15 else bands
            rate = station.size / length / (len(bands) if everywhere else 1)
            turn = _Turn(station, rate, numbers[station.call, sent], sent)
            for hour in range(start, start + length):
                if (at := station.roves) is not None:
                    sent = (*sent[:at], chance.choice(station.voices[at].codes), *sent[at + 1 :])
                    turn = _Turn(station, rate, numbers[station.call, sent], sent)
                for band in bands if everywhere else [chance.choice(usual)]:
                    slots.get((hour % hours, band, self._mode_of(station.modes)), []).append(turn)
        return slots

    def _operate(self, qsos: int) -> None:
        """Each hour, the stations on a band work each other, the larger ones more often."""
        slots = self._schedule()
        weights = {slot: sum(turn.rate for turn in turns if turn.station.sends_log) for slot, turns in slots.items()}
        lines_for_weight = qsos / sum(weights.values()) / (1 - NOT_IN_LOG - CUT_OFF / 3)
        owed = 0.0
        for (hour, band, mode), turns in slots.items():
            share, minutes = weights[hour, band, mode] * lines_for_weight, self._hours[hour]
            owed = min(owed, 3 * share + 10) + share  # what the others could not make is not owed for ever
            if len(turns) > 1:
                owed = self._run(turns, minutes, band, mode, owed)

    def _run(self, turns: list[_Turn], minutes: list[int], band: str, mode: str, owed: float) -> float:
        """Make QSOs for the `owed` lines of logs, and return how many are still owed."""
        choices, draw = self._chance.choices, self._chance.random
        weights = list(accumulate(turn.rate for turn in turns))
        worked = self._worked[self._scope(band, mode, minutes[0])]
        partners = self._partners[band, mode] if self._partners else None
        for _ in range(12):
            count = int(owed / 2) + 1
            callers, called = (choices(turns, cum_weights=weights, k=count) for _ in range(2))
            when, where = choices(minutes, k=count), choices(self._frequencies[band, mode], k=count)
            for (a, _, m, a_sent), (b, _, n, b_sent), minute, khz in zip(callers, called, when, where, strict=True):
                if owed <= 0:
                    return owed
                if a is b or not (a.sends_log or b.sends_log) or (partners and b.sort not in partners[a.sort]):
                    continue
                pair = m << 24 | n if m < n else n << 24 | m
                if pair not in worked or (draw() < _REPEATED and self._may_repeat()):
                    worked.add(pair)
                    ours = Side(a, minute, band, mode, khz, a_sent, None)  # type: ignore[arg-type]
                    ours.other = theirs = Side(b, minute, band, mode, khz, b_sent, ours)
                    a.sides.append(ours)
                    b.sides.append(theirs)
                    owed -= a.sends_log + b.sends_log
        return owed

    def _may_repeat(self) -> bool:
        """In a small contest nearly all have met, and would go on to make little but dupes."""
        allowed = self._dupes < _DUPES * sum(map(len, self._worked.values()))
        self._dupes += allowed
        return allowed

    def _number(self) -> None:
        """Put each station's QSOs in order of time, and give them their serials."""
        shared: dict[tuple[str, ...], Answers[tuple[str, ...]]] = {}
        for station in self._stations:
            station.sides.sort(key=attrgetter("minute"))
            if any(voice.source == SERIAL for voice in station.voices):
                by_band, serials = self._edition.classes[station.entry_class].serials == "band", Counter[str]()
                for number, side in enumerate(station.sides, start=1):
                    if by_band:
                        serials[side.band] = number = serials[side.band] + 1
                    if side.sent not in shared:
                        shared[side.sent] = _with_serials(side.sent)
                    side.sent = shared[side.sent][number]


def _with_serials(sent: tuple[str, ...]) -> Answers[tuple[str, ...]]:
    """The exchange for each serial, made once for all who send it."""
    return Answers(lambda number: tuple(word or str(number) for word in sent))


def _frequencies(event: Event, band: str, mode: str) -> list[int]:
    """CW is at the bottom of a band, data above it, and phone near the middle, or in the highest segment."""
    low, high = EDGES[band]
    if event.rules.segments:
        inside = sorted(segment for segment in event.rules.segments if low <= segment[0] <= high)
        first, last = (inside[-1] if mode in VOICE else inside[0]) if inside else (0, 0)
        return list(range(first + 1, last))[:40]
    first = low + {"CW": 10, "RY": 70, "DG": 70}.get(mode, (high - low) * 45 // 100)
    return [khz for khz in range(first, first + 40) if khz < high]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of objects are made and all are kept, and looking for garbage among them doubles the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
