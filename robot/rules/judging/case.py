"""What the checks look at: one log under one event's rules."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from robot.findings import Finding
from robot.logs.formats import cabrillo
from robot.logs.model import Log
from robot.logs.qsos import Qsos
from robot.logs.tags import CLASS_TAGS
from robot.radio.countries import Country, CountryTable
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.editions.keys.entries import BandRule, CategoryRow, EntryClass
from robot.rules.judging.category import Category
from robot.rules.judging.clubs import ClubShare
from robot.rules.scoring.contacts import DUPE, IN_RAW_SCORE, NOT_IN_RAW_SCORE, OFF_AIR, OK, OTHER_BAND, Contacts
from robot.rules.scoring.facts import Facts
from robot.rules.scoring.operating import Period, periods_on_air
from robot.rules.scoring.score import Score


@dataclass
class Case:
    """A check may change `category`, `clubs` and `off_limits`, and call `remove`; the rest is for reading."""

    log: Log
    event: Event
    countries: CountryTable
    facts: Facts  # in the order of the contacts
    call: str | None
    home: Country | None
    category: Category | None
    category_row: CategoryRow | None
    category_is_ruled: bool  # by the director, so that no check may change it
    contacts: Contacts
    dupes: list[tuple[int, int]]
    lacks_exchange: bool
    raw: Score
    clubs: tuple[ClubShare, ...] = ()
    removed: bool = False
    off_limits: int = 0
    findings: list[Finding] = field(default_factory=list)  # those of the reader and of the checks so far

    @property
    def edition(self) -> Edition:
        return self.event.edition

    @property
    def entry_class(self) -> EntryClass | None:
        name = self.category.class_name if self.category else None
        limits = self.category_row.limits if self.category_row else None
        return limits or self.edition.classes.get(name) if name else None

    def band_rule(self, kind: str) -> BandRule | None:
        rule = self.entry_class.band_rule if self.entry_class else None
        return rule if rule and rule.kind == kind else None

    @property
    def lacks_summary(self) -> bool:
        """A log in another format than Cabrillo, with nothing to stand in for the header."""
        return self.log.format != cabrillo.FORMAT and not self.category_is_ruled and not self.log.tag(*CLASS_TAGS)

    @property
    def qsos(self) -> Qsos:
        """In time order. A check knows a QSO by its place among these."""
        return self.contacts.qsos

    def counts(self, place: int) -> bool:
        """In the raw score."""
        return self.contacts.status[place] in IN_RAW_SCORE

    @cached_property
    def lost(self) -> list[int]:
        """The places of those that do not count."""
        return self.contacts.having(NOT_IN_RAW_SCORE)

    @cached_property
    def places_on_air(self) -> Sequence[int]:
        off_air = {place for place in self.lost if self.contacts.status[place] in OFF_AIR}
        every = range(len(self.contacts))
        return [place for place in every if place not in off_air] if off_air else every

    @cached_property
    def on_air(self) -> Qsos:
        return self.qsos if len(self.places_on_air) == len(self.qsos) else self.qsos.at(self.places_on_air)

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        return periods_on_air(self.on_air.minute, self.edition.logs.break_minutes)

    def remove(self, place: int, status: str) -> None:
        """Take a QSO out of the adjusted score. A dupe is marked too, so that it cannot count in another's place."""
        if self.contacts.status[place] in (OK, OTHER_BAND, DUPE):
            self.contacts.status[place], self.removed = status, True

    def line_of(self, *tag_names: str) -> int | None:
        tag = self.log.tag(*tag_names)
        return tag.line if tag else None
