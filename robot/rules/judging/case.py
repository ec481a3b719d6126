"""What the checks look at: one log under one event's rules."""

from dataclasses import dataclass, field
from functools import cached_property

from robot.findings import Finding
from robot.logs.formats import cabrillo
from robot.logs.model import Log
from robot.logs.tags import CLASS_TAGS
from robot.radio.countries import Country, CountryTable
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.editions.keys.entries import BandRule, CategoryRow, EntryClass
from robot.rules.judging.category import Category
from robot.rules.judging.clubs import ClubShare
from robot.rules.scoring.contacts import DUPE, IN_RAW_SCORE, OFF_AIR, OK, OTHER_BAND, Contact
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
    contacts: list[Contact]
    dupes: list[tuple[Contact, Contact]]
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

    @cached_property
    def lost(self) -> list[Contact]:
        """Those that do not count in the raw score."""
        return [contact for contact in self.contacts if contact.status not in IN_RAW_SCORE]

    @cached_property
    def on_air(self) -> list[Contact]:
        if not any(contact.status in OFF_AIR for contact in self.lost):
            return self.contacts
        return [contact for contact in self.contacts if contact.status not in OFF_AIR]

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        return periods_on_air([contact.qso.minute for contact in self.on_air], self.edition.logs.break_minutes)

    def remove(self, contact: Contact, status: str) -> None:
        """Take a QSO out of the adjusted score. A dupe is marked too, so that it cannot count in another's place."""
        if contact.status in (OK, OTHER_BAND, DUPE):
            contact.status, self.removed = status, True

    def line_of(self, *tag_names: str) -> int | None:
        tag = self.log.tag(*tag_names)
        return tag.line if tag else None
