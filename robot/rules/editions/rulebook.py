"""The editions, and which one an event runs under."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple

from robot import resources
from robot.errors import ConfigError
from robot.logs.model import MINUTES_A_DAY, minute_of
from robot.radio.countries import CountryTable
from robot.radio.ctyfile import load_countries
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event, event_id
from robot.rules.editions.lists import shared_lists
from robot.rules.editions.loading import Resolved, load_folder
from robot.rules.editions.references import unknown_countries
from robot.rules.editions.schedule import dates_are_known, runnings_in
from robot.text import listed, quoted

YEARS = range(1901, 2200)
_SHOWN_RUNNINGS = 4


class Pin(NamedTuple):
    """What the director has fixed for one event."""

    rules: str | None = None
    cty: Path | None = None
    deadline: date | None = None


class Kept(NamedTuple):
    """An event's own copy of its rules, which no change to the files reaches."""

    edition: Edition
    countries: Callable[[], CountryTable]
    rules_known: bool = True


@dataclass(frozen=True)
class Rulebook:
    """`own` are the ids of the sponsor's editions. `chosen` says that the user has named the only edition."""

    editions: Mapping[str, Edition]
    pins: Mapping[str, Pin] = field(default_factory=dict)
    cty: Path = resources.COUNTRY_FILE
    kept: Mapping[str, Kept] = field(default_factory=dict)
    own: frozenset[str] = frozenset()
    chosen: bool = False

    @cached_property
    def contests(self) -> list[str]:
        names = [name for edition in self.editions.values() for name in edition.contests]
        return list(dict.fromkeys((*names, *(contest for contest, _ in self._kept_events))))

    def edition(self, edition_id: str) -> Edition:
        if edition_id.lower() not in self.editions:
            raise ConfigError(f"no edition {quoted(edition_id)}; we have {', '.join(sorted(self.editions))}")
        return self.editions[edition_id.lower()]

    def narrowed(self, rules: str | None, cty: Path | None) -> "Rulebook":
        """As `--rules` and `--cty` ask: this edition and this country file for every log."""
        if not (rules or cty):
            return self
        editions = {rules.lower(): self.edition(rules)} if rules else self.editions
        pins = {
            event: Pin(None if rules else pin.rules, None if cty else pin.cty, pin.deadline)
            for event, pin in self.pins.items()
        }
        countries = partial(load_countries, cty) if cty else None
        kept = (
            {} if rules else {event: k._replace(countries=countries or k.countries) for event, k in self.kept.items()}
        )
        return replace(self, editions=editions, pins=pins, cty=cty or self.cty, kept=kept, chosen=bool(rules))

    def runnings(self, contest: str, year: int) -> list[Event]:
        """All of the contest's events in that year, in order of time. There is at least one."""
        if (contest, year) not in self._made:
            kept = self._kept_events.get((contest, year), {})
            in_force = self._in_force(contest, year)
            events = {name: self._event(contest, year, name, in_force) for name in kept}
            # An event with logs stands for its year, though the files may since have given its runnings other names.
            names = [] if "" in kept else runnings_in(in_force.contests[contest], year)
            events |= {name: self._event(contest, year, name, in_force) for name in names if name or not kept}
            self._made[contest, year] = sorted(events.values(), key=lambda event: event.minutes.start)
        return self._made[contest, year]

    def event(self, contest: str, year: int, running: str = "") -> Event:
        """With no `running`, the year's first."""
        events = self.runnings(contest, year)
        return next((event for event in events if event.running == running), events[0])

    def event_by_id(self, written: str) -> Event:
        name, _, year = written.upper().rpartition("-")
        if not (len(year) == 4 and year.isascii() and year.isdigit() and int(year) in YEARS):
            raise ConfigError(f"{quoted(written)} is not an event; write contest and year, as in CQ-WPX-CW-2009")
        fitting = [contest for contest in self.contests if f"{name}-".startswith(f"{contest}-")]
        events = self.runnings(max(fitting, key=len, default=name), int(year))
        if found := next((event for event in events if event.id == written.upper()), None):
            return found
        offered = listed((event.id for event in events[:_SHOWN_RUNNINGS]), "or")
        more = ", and so on" if len(events) > _SHOWN_RUNNINGS else ""
        raise ConfigError(f"we have no contest or event {quoted(written)}; write {offered}{more}")

    def latest(self, contest: str, moment: datetime) -> Event:
        """The latest running that had begun at that moment."""
        years = (moment.year + 1, moment.year, moment.year - 1)  # a year's first may begin on New Year's Eve
        events = (event for year in years for event in reversed(self.runnings(contest, year)))
        return next(event for event in events if event.start <= moment)

    def events_in(self, year: int) -> Iterator[Event]:
        return (event for contest in self.contests if year in YEARS for event in self.runnings(contest, year))

    def events_during(self, year: int, first: int, last: int) -> list[Event]:
        """Those of that year that ran at some time from the first minute to the last."""
        if year not in self._calendars:
            self._calendars[year] = [(event.minutes.start, event.minutes.stop, event) for event in self.events_in(year)]
        return [event for start, stop, event in self._calendars[year] if start <= last and first < stop]

    def is_contest_day(self, day: date) -> bool:
        return bool(self.events_during(day.year, minute_of(day), minute_of(day) + MINUTES_A_DAY - 1))

    def load_country_files(self) -> None:
        """Now rather than at the first log, so that a faulty file stops the start."""
        for path in (self.cty, *(pin.cty for event, pin in self.pins.items() if pin.cty and event not in self.kept)):
            load_countries(path)

    def country_file(self, event: Event | None = None) -> Path:
        """The one that the configuration gives it today."""
        pin = self.pins.get(event.id) if event else None
        return pin.cty if pin and pin.cty else self.cty

    def countries(self, event: Event | None = None) -> CountryTable:
        kept = self.kept.get(event.id) if event else None
        return kept.countries() if kept else load_countries(self.country_file(event))

    @cached_property
    def _made(self) -> dict[tuple[str, int], list[Event]]:
        return {}

    @cached_property
    def _calendars(self) -> dict[int, list[tuple[int, int, Event]]]:
        return {}

    @cached_property
    def _kept_events(self) -> dict[tuple[str, int], dict[str, Kept]]:
        found: dict[tuple[str, int], dict[str, Kept]] = {}
        for written, kept in self.kept.items():
            name, _, year = written.rpartition("-")
            contest = max((c for c in kept.edition.contests if f"{name}-".startswith(f"{c}-")), key=len)
            found.setdefault((contest, int(year)), {})[name[len(contest) + 1 :]] = kept
        return found

    def _in_force(self, contest: str, year: int) -> Edition:
        """The latest edition up to that year, and before the first edition, that one. The sponsor's own win a tie."""
        offered = [edition for edition in self.editions.values() if contest in edition.contests]
        offered = offered or [
            k.edition for (name, _), ks in self._kept_events.items() if name == contest for k in ks.values()
        ]
        if not offered:
            raise ConfigError(f"we have no contest {quoted(contest)}; the contests are {', '.join(self.contests)}")
        offered.reverse()
        if any(edition.id in self.own and edition.year <= year for edition in offered):
            offered = [edition for edition in offered if edition.id in self.own or not edition.second_hand]
        begun = [edition for edition in offered if (edition.stands_in_from or edition.year) <= year]
        return max(begun, key=lambda e: e.year) if begun else min(offered, key=lambda e: e.year)

    def _event(self, contest: str, year: int, running: str, edition: Edition) -> Event:
        name = event_id(contest, running, year)
        pin = self.pins.get(name, Pin())
        if kept := self.kept.get(name):
            known = kept.rules_known or kept.edition.id == (pin.rules or "").lower()
            return Event(contest, year, kept.edition, pin.deadline, running, known)
        if pin.rules and contest not in (edition := self.edition(pin.rules)).contests:
            known_contests = ", ".join(edition.contests)
            raise ConfigError(
                f"edition {pin.rules} has no contest {quoted(contest)}; the contests are {known_contests}"
            )
        holds = edition.year <= year <= (edition.known_until or year) and dates_are_known(
            edition.contests[contest], year
        )
        return Event(contest, year, edition, pin.deadline, running, holds or self.chosen or bool(pin.rules))


@cache
def _bundled() -> tuple[dict[str, Edition], dict[str, Resolved]]:
    resolved: dict[str, Resolved] = {}
    return load_folder(resources.EDITIONS, shared_lists([resources.EDITIONS / "lists"]), resolved), resolved


@cache
def bundled_rulebook() -> Rulebook:
    return load_rulebook()


def load_rulebook(folder: Path | None = None) -> Rulebook:
    """Our editions, then the sponsor's from `folder`."""
    ours, resolved = _bundled()
    lists = shared_lists([source / "lists" for source in (resources.EDITIONS, folder) if source])
    own = load_folder(folder, lists, dict(resolved)) if folder else {}
    for name, edition in own.items():
        for mistake in unknown_countries(edition, load_countries):
            raise ConfigError(f"{folder}/{name}.toml: {mistake}")
    return Rulebook({name: edition for name, edition in ours.items() if name not in own} | own, own=frozenset(own))
