"""One running of a contest, and its dates."""

import calendar
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property

from robot.logs.model import Shape, moment_of, stamp
from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.contests import Contest
from robot.rules.editions.keys.words import QSO_MODES, each
from robot.rules.editions.schedule import runnings_in
from robot.text import listed, one_line


def end_of(day: date) -> datetime:
    return datetime.combine(day, time(23, 59, 59), UTC)


def event_id(contest: str, running: str, year: int) -> str:
    return f"{contest}-{running}-{year}" if running else f"{contest}-{year}"


@dataclass(frozen=True, eq=False)
class Event:
    """`running` tells apart those of one year. `rules_known` says that the edition is known to hold for this one."""

    contest: str
    year: int
    edition: Edition
    moved_deadline: date | None = None
    running: str = ""
    rules_known: bool = True

    @property
    def id(self) -> str:
        return event_id(self.contest, self.running, self.year)

    @property
    def title(self) -> str:
        """The contest's, without the year."""
        return one_line(self.rules.title) or self.contest.replace("-", " ")

    @property
    def name(self) -> str:
        return " ".join(f"{self.title} {self.running.replace('-', ' ')} {self.year}".split())

    @property
    def rules(self) -> Contest:
        return self.edition.contests[self.contest]

    @property
    def names(self) -> tuple[str, ...]:
        """The spellings of CONTEST that are right for it."""
        return (self.contest, *(name.upper() for name in self.rules.names))

    @property
    def shape(self) -> Shape:
        return self.edition.shape

    @cached_property
    def modes(self) -> tuple[str, ...]:
        """As Cabrillo's QSO lines write them."""
        return tuple(QSO_MODES[mode] for mode in each(self.rules.modes))

    @property
    def qso_mode(self) -> str:
        """The first of `modes`, and in most contests the only one."""
        return self.modes[0]

    def mode_group(self, qso_mode: str) -> str:
        return self.edition.mode_group(qso_mode)

    @cached_property
    def periods(self) -> tuple[range, ...]:
        runnings = runnings_in(self.rules, self.year)
        return runnings.get(self.running) or next(iter(runnings.values()))

    @cached_property
    def minutes(self) -> range:
        """From the first to the last, with any pause between the periods."""
        return range(self.periods[0].start, max(period.stop for period in self.periods))

    @property
    def start(self) -> datetime:
        return moment_of(self.minutes[0])

    @property
    def end(self) -> datetime:
        """The last minute that counts."""
        return moment_of(self.minutes[-1])

    @property
    def period(self) -> str:
        return listed(f"{stamp(period[0])} to {stamp(period[-1])}" for period in self.periods) + " UTC"

    @property
    def deadline(self) -> datetime:
        """The last second that is on time."""
        rule, last_day = self.rules.deadline, self.end.date()
        if self.moved_deadline:
            return end_of(self.moved_deadline)
        if rule.month and rule.day:
            day = date(last_day.year, rule.month, rule.day)
            return end_of(day if day >= last_day else day.replace(year=day.year + 1))
        return end_of(last_day + timedelta(days=rule.days_after or 0))

    @property
    def latest_extension(self) -> date | None:
        """The last day that an extension may reach, if the edition sets one."""
        rule, day = self.edition.logs.extension, self.deadline.date()
        if rule.months:
            year, month = divmod(day.year * 12 + day.month - 1 + rule.months, 12)
            return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
        return day + timedelta(days=rule.days) if rule.days else None

    def is_late(self, received: datetime, extended_to: date | None = None) -> bool:
        deadline = max(self.deadline, end_of(extended_to)) if extended_to else self.deadline
        return received.replace(microsecond=0) > deadline
