"""Which event a log is for.

Several contests share a weekend, and most of them are not ours. So the QSOs' dates and mode say which of ours it can
be, the header's name chooses among those, and the shape of the exchange decides where the name does not.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from robot.examine.contest_names import AKIN, SAME, UNLIKE, likeness, read_name
from robot.examine.expectations import Route
from robot.findings import Finding, error, hold
from robot.logs import fields
from robot.logs.exchange.whole_log import suitability
from robot.logs.model import MINUTES_A_DAY, Log, moment_of
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook
from robot.text import listed, quoted

_SAMPLE = 200
_SUITS = 0.4
_SUITS_WELL = 0.6
_CHECK_DATES = "Check that this is the right file, and that its dates and times are UTC."


class Identity(NamedTuple):
    """With no `event` the log is for none of ours, and `doubt` says so.

    It `is_plain` if the header names it and every QSO was made in it, so that more QSOs would tell no more.
    """

    event: Event | None
    doubt: Finding | None = None
    is_plain: bool = False


def identify(log: Log, rulebook: Rulebook, routes: Sequence[Route], read_for: Callable[[Event], Log]) -> Identity:
    """`routes` are what the log's address takes. `read_for` reads the log, or some of it, with an event's exchange."""
    evidence = _Evidence(log, rulebook, routes, read_for)
    if event := evidence.named_and_dated():
        return Identity(event, None, bool(log.tag("CONTEST")) and evidence.counts[event] == len(evidence.moments))
    named = evidence.named(SAME)
    # A title line may say anything, but CONTEST says which contest it is.
    if not named and read_name(log.value("CONTEST")).words:
        return evidence.another_contest()
    if event := evidence.dated(named) or named or evidence.addressed():
        return Identity(event)
    return evidence.no_contest()


def likeness_to(written: str, event: Event) -> int:
    return likeness(written, (*event.names, event.edition.title), event.modes)


class _Evidence:
    def __init__(self, log: Log, rulebook: Rulebook, routes: Sequence[Route], read_for: Callable[[Event], Log]) -> None:
        self.log, self.rulebook, self.routes, self.read_for = log, rulebook, routes, read_for
        self.written = log.value("CONTEST", "X-TITLE")
        step = (len(log.qsos) + len(log.bad_lines)) // _SAMPLE + 1
        self.moments: list[tuple[int, str | None]] = [*zip(log.qsos.minute[::step], log.qsos.mode[::step], strict=True)]
        self.moments += [(line.minute, line.mode) for line in log.bad_lines[::step] if line.minute is not None]
        days = Counter(minute // MINUTES_A_DAY for minute, _ in self.moments).most_common(6)
        self.years = list(dict.fromkeys(moment_of(day * MINUTES_A_DAY).year for day, _ in days))

    @cached_property
    def counts(self) -> dict[Event, int]:
        """The events that a fair share of the QSOs were made in: the file may be a station's whole log."""
        if not self.moments:
            return {}
        first, last = min(minute for minute, _ in self.moments), max(minute for minute, _ in self.moments)
        years = dict.fromkeys((*self.years, *(route.year for route in self.routes if route.year)))
        counts = {e: self._count(e) for year in years for e in self.rulebook.events_during(year, first, last)}
        most = max(counts.values(), default=0)
        return {event: count for event, count in counts.items() if count and count * 5 >= most}

    def _count(self, event: Event) -> int:
        modes = (*event.modes, None)
        return sum(len([1 for at, mode in self.moments if at in period and mode in modes]) for period in event.periods)

    def is_expected(self, event: Event) -> bool:
        return any(route.takes(event) for route in self.routes)

    def merit(self, event: Event) -> float:
        return suitability(self.read_for(event), event.shape, event.minutes if event in self.counts else None)

    def named_and_dated(self) -> Event | None:
        """It gives way only to an expected event on other days of the same file."""
        named = [event for event in self.counts if likeness_to(self.written, event)]
        best = self._best(named, lambda event: (self.is_expected(event), likeness_to(self.written, event)))
        if best is None or self.is_expected(best):
            return best
        apart = [e for e in self.counts if e.minutes.start >= best.minutes.stop or e.minutes.stop <= best.minutes.start]
        return next(filter(self.is_expected, apart), best)

    def dated(self, named: Event | None) -> Event | None:
        """By the QSOs alone, for a log with no name, or with the name of a contest that ran on other days."""
        alone = len(self.counts) == 1
        best = self._best(list(self.counts), lambda e: (self.is_expected(e) and (alone or self.merit(e) >= _SUITS),))
        if best is None or (self.is_expected(best) and not named):
            return best
        merit = self.merit(best)
        if not named:
            return best if merit >= _SUITS else None
        # Either the name or the dates are wrong. A logger is easily left on the same sponsor's other contest.
        is_related = self.is_expected(best) or best.contest.split("-")[0] == named.contest.split("-")[0]
        is_most = self.counts[best] * 2 > len(self.moments)
        return best if is_most and merit >= _SUITS and (is_related or merit > self.merit(named) + 0.1) else None

    def _best(self, events: list[Event], rank: Callable[[Event], tuple[int, ...]]) -> Event | None:
        """Of those that rank first, the one with most QSOs and the best exchange; then the shortest."""
        first = max(map(rank, events), default=())
        events = [event for event in events if rank(event) == first]
        if len(events) < 2:
            return next(iter(events), None)
        return max(events, key=lambda e: (round(self.merit(e), 1) * self.counts[e], -len(e.minutes)))

    def named(self, least: int) -> Event | None:
        """The event that the header names, whatever the dates: in the year that its address takes, or the log's."""
        year = next(iter(self.years), None) or max(edition.year for edition in self.rulebook.editions.values())
        events = [*self._addressed(year), *self.rulebook.events_in(year)]
        named = [event for event in events if likeness_to(self.written, event) >= least]
        return max(named, key=self._nearness, default=None)

    def _addressed(self, year: int) -> list[Event]:
        rulebook = self.rulebook
        return [e for route in self.routes for e in route.expected(rulebook) or rulebook.runnings(route.contest, year)]

    def _nearness(self, event: Event) -> tuple[int, ...]:
        modes = Counter(mode for _, mode in self.moments if mode).most_common(1)
        mode = modes[0][0] if modes else fields.mode(self.log.value("CATEGORY-MODE"))
        distance = abs(event.minutes.start - self.moments[len(self.moments) // 2][0]) if self.moments else 0
        return likeness_to(self.written, event), self.is_expected(event), mode in event.modes, -distance

    def addressed(self) -> Event | None:
        return self.named(UNLIKE) if self.routes and not self.counts else None

    def another_contest(self) -> Identity:
        """The name is none of ours. Only at our own address, and if all else agrees, may it be a slip."""
        tag, near = self.log.tag("CONTEST"), self.named(AKIN)
        said = f"This log is for {quoted(self.written)}"
        dated = self.dated(None)
        if dated and self.is_expected(dated) and self.counts[dated] >= 0.9 * len(self.moments):
            if self.merit(dated) >= _SUITS_WELL:
                message = f"{said} by its header, but its QSOs fit {dated.name}. The director will decide."
                return Identity(dated, hold("contest-unclear", message, _if_it_is(dated)))
        elif near and self.is_expected(near):
            return Identity(near)
        fix = "Send it to the sponsor of that contest."
        if dated and not set(dated.edition.bands).isdisjoint(self.log.qsos.band or dated.edition.bands):
            fix += f" {_if_it_is(dated)}"
        elif near:
            fix += f" If it is for {near.name}, check its dates and its mode. That contest ran from {near.period}."
        lack = "no contest of that name on its dates" if near else "no rules for that contest"
        message = f"{said}, and we have {lack}."
        return Identity(None, error("contest-unknown", message, fix, tag.line if tag else None))

    def no_contest(self) -> Identity:
        """With only one edition to choose from, the log can still be scored, and told all that is wrong."""
        event = self.named(UNLIKE) if len(self.rulebook.editions) == 1 else None
        if self.counts:
            names = listed((f"{e.name} ({listed(e.shape.names)})" for e in self.counts), "or")
            message = f"The log names no contest. It was made during {names}, but has another exchange."
            fix = _if_it_is(max(self.counts, key=self.counts.__getitem__))
        else:
            message = "The log names no contest, and no QSO was made during a contest that we know."
            fix = _CHECK_DATES
        return Identity(event, error("contest-unknown", message, fix))


def _if_it_is(event: Event) -> str:
    return f"If it is for {event.name}, send it again with this line:\nCONTEST: {event.contest}"
