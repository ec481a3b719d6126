"""Reading a sponsor's file of past results. Either every line is certain, or nothing is taken."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from robot.errors import ConfigError, RefusedError
from robot.radio import callsign
from robot.radio.countries import Country
from robot.radio.ctyfile import CONTINENTS
from robot.results.areas import WORLD, Area
from robot.results.records import Line
from robot.results.spreadsheet import Row, decimal_points, read_table, whole_number
from robot.rules.editions.event import Event
from robot.rules.editions.keys.words import QSO_MODES
from robot.rules.editions.rulebook import YEARS, Rulebook
from robot.rules.judging.typed import label_for
from robot.text import counted, listed, one_line, quoted

_COLUMNS = {
    "call": ("call", "callsign", "station"),
    "category": ("category", "class", "cat"),
    "score": ("finalscore", "final", "checkedscore", "score"),
    "country": ("country", "countryname", "dxcc", "entity"),
    "continent": ("continent", "cont"),
    "running": ("running", "month"),
    **{name: (name,) for name in ("event", "contest", "year", "assisted", "transmitter", "band", "power", "mode")},
}
_CONTINENT_CODES = {spelling.upper(): code for code, name in CONTINENTS.items() for spelling in (code, name)}
_ASSISTED = {"YES": "ASSISTED", "Y": "ASSISTED", "TRUE": "ASSISTED", "NO": "", "N": "", "FALSE": ""}
_MODES = {**QSO_MODES, "PH": "PH", "PHONE": "PH", "RY": "RY"}
_MOST_TOLD = 40


class Past(NamedTuple):
    """With any `faults` there are no events. `remarks` say what we had to decide ourselves."""

    events: dict[Event, list[Line]]
    faults: list[str]
    remarks: list[str]


def read_past(data: bytes, rulebook: Rulebook, now: datetime, given: Mapping[str, str]) -> Past:
    """`given` may name the contest, year and running, for a file that does not."""
    try:
        rows = read_table(data, _COLUMNS, ("call", "category", "score"))
    except RefusedError as problem:
        return Past({}, [str(problem)], [])
    reader = _Reader(rulebook, now, given, decimal_points(row.cells["score"] for row in rows))
    faults: defaultdict[str, list[int]] = defaultdict(list)
    for row in rows:
        try:
            reader.take(row)
        except (RefusedError, ConfigError) as problem:
            faults[str(problem)].append(row.line)
    if faults or not reader.events:
        return Past({}, _by_line(faults) or ["The file has headings, but no scores."], [])
    return Past(dict(sorted(reader.events.items(), key=lambda item: item[0].start)), [], _by_line(reader.remarks))


def _by_line(found: Mapping[str, list[int]]) -> list[str]:
    def where(lines: list[int]) -> str:
        shown = [*lines[:3], f"{len(lines) - 3:,} more"] if len(lines) > 4 else lines
        return f"Line{'s' * (len(lines) > 1)} {listed(shown)}"

    told = [f"{where(lines)}: {text}" for text, lines in found.items()]
    return [*told[:_MOST_TOLD], *([f"And {counted(len(rest), 'other')}."] if (rest := told[_MOST_TOLD:]) else [])]


def _hyphened(text: str) -> str:
    return re.sub(r"[\s_-]+", "-", text.upper())


def _number(what: str, text: str, points: set[str]) -> int:
    try:
        return whole_number(text, points)
    except ValueError as problem:
        raise RefusedError(f"the {what} {quoted(text)} {problem}." if text else f"it has no {what}.") from None


class _Reader:
    def __init__(self, rulebook: Rulebook, now: datetime, given: Mapping[str, str], points: set[str]) -> None:
        self._rulebook, self._now, self._points = rulebook, now, points
        self._given = {name: _hyphened(value) for name, value in given.items() if value}
        self._event = cache(self._find_event)
        self._label = cache(lambda event, text: label_for(event.edition, text))
        self._events_by_id: dict[str, Event] = {}
        self._seen: dict[tuple[Event, str, str], int] = {}
        self.events: defaultdict[Event, list[Line]] = defaultdict(list)
        self.remarks: defaultdict[str, list[int]] = defaultdict(list)

    def take(self, row: Row) -> None:
        if row.fault:
            raise RefusedError(row.fault)
        cells = defaultdict(str, row.cells)
        call = callsign.normalise(cells["call"])
        if not (callsign.is_plausible(call) and (call == "RAEM" or re.search("[0-9]", call))):
            raise RefusedError(f"{quoted(cells['call'])} is not a callsign." if call else "it has no call.")
        event = self._event(*(cells[name] for name in ("event", "contest", "year", "running")))
        if (category := self._category(row.line, event, cells)) == "CHECKLOG":
            self.remarks["a checklog has no place in the results, and is left out."].append(row.line)
            return
        score = _number("score", cells["score"], self._points)
        if (first := self._seen.setdefault((event, call, category), row.line)) != row.line:
            raise RefusedError(f"{call} is in {category} of {event.name} on line {first} too. Keep one of them.")
        areas = [WORLD]
        if country := self._country(row.line, event, call, cells):
            continent = Area("continent", country.continent, CONTINENTS[country.continent])
            areas += [continent, Area("country", country.prefix, country.name)]
        self.events[event].append(Line(call, category, score, True, areas))

    def _find_event(self, written: str, contest: str, year: str, running: str) -> Event:
        said = {"contest": _hyphened(contest), "year": year and str(_number("year", year, set()))}
        said["running"] = _hyphened(running)
        named = self._rulebook.event_by_id(_hyphened(written)) if written else None
        whole = {"contest": named.contest, "year": str(named.year), "running": named.running} if named else {}
        for source, values in (("its event", whole), ("what you chose", self._given)):
            for name, value in values.items():
                if value and said[name] not in ("", value):
                    raise RefusedError(f"its {name} is {quoted(said[name])}, but by {source} it is {quoted(value)}.")
                said[name] = said[name] or value
        if missing := [name for name in ("contest", "year") if not said[name]]:
            raise RefusedError(f"it does not tell the {listed(missing)}. Choose that for the file, or add a column.")
        if _number("year", said["year"], set()) not in YEARS:
            raise RefusedError(f"{quoted(year or said['year'])} is not a year. Write it with four digits.")
        runnings = self._rulebook.runnings(said["contest"], int(said["year"]))
        fitting = [event for event in runnings if event.running in ("", said["running"])]
        if not fitting:
            names = listed((event.running for event in runnings[:12]), "or")
            raise RefusedError(f'{said["contest"]} runs several times a year. In a column "running", write {names}.')
        if fitting[0].start > self._now:
            raise RefusedError(f"{fitting[0].name} is still to come.")
        return self._events_by_id.setdefault(fitting[0].id, fitting[0])

    def _category(self, line: int, event: Event, cells: Mapping[str, str]) -> str:
        """Some files spread it over several columns."""
        if not cells["category"]:
            raise RefusedError("it has no category.")
        mode, assisted = cells["mode"].upper(), cells["assisted"].upper()
        if mode in _MODES and _MODES[mode] not in event.modes:
            raise RefusedError(f"its mode is {mode}, which {event.name} does not have. Give each line its contest.")
        parts = (cells["category"], _ASSISTED.get(assisted, assisted), cells["transmitter"], cells["band"])
        text = one_line(" ".join((*parts, cells["power"], mode if len(event.modes) > 1 else "")), 100).upper()
        if text.split()[0] in event.edition.overlays:
            return text
        if (label := self._label(event, text)) is None:
            remark = f"{quoted(text)} is not a category of today's rules. It is kept, with records of its own."
            self.remarks[remark].append(line)
        return label or text

    def _country(self, line: int, event: Event, call: str, cells: Mapping[str, str]) -> Country | None:
        table, written, continent = self._rulebook.countries(event), cells["country"], cells["continent"].upper()
        if re.fullmatch(r"[0-9]{3}", written) and re.fullmatch(r"[0-9]{1,3}", cells["score"]):
            raise RefusedError(f"its score and country, {cells['score']} and {written}, look like one number in two.")
        if continent and continent not in _CONTINENT_CODES:
            raise RefusedError(f"{quoted(continent)} is not a continent. Write {listed(CONTINENTS, 'or')}.")
        by_call, named = table.station(call).country, table.named(written) if written else None
        if written and not named:
            self.remarks[f"we know no country {quoted(written)}, and went by the call."].append(line)
        country = named if named and not (by_call and by_call.prefix == named.prefix) else by_call
        if country is None:
            self.remarks["the call tells no country, so it counts for the world alone."].append(line)
        return replace(country, continent=_CONTINENT_CODES[continent]) if country and continent else country
