"""What an edition says of each of its contests: the names, the modes and the dates."""

import re
from collections.abc import Iterable
from datetime import date
from math import ceil
from typing import Annotated, Literal

from msgspec import Meta, field, structs

from robot.limits import Positive
from robot.rules.editions.keys.words import MIXED, Count, Mode, Month, Name, each
from robot.tomlfile import Table

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
PLACES = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
_WEEKDAY = "|".join(WEEKDAYS)
START = re.compile(rf"(?:({_WEEKDAY}) )?([01][0-9]|2[0-3]):?([0-5][0-9])")
_DAY = re.compile(rf"(?:{'|'.join(PLACES)}|every) (?:{_WEEKDAY})")

_KEYS = {"months": "month", "length": "hours"}
_RIVALS = {
    "weekend": ("day",),
    "day": ("weekend",),
    "periods": ("start", "start_hour", "hours"),
    "start": ("periods", "start_hour"),
    "start_hour": ("periods", "start"),
    "hours": ("periods",),
}

Hours = Annotated[float, Meta(gt=0, le=24 * 31)]


class Deadline(Table, frozen=True):
    """The first such month and day after the contest, or a number of days after its last day."""

    month: Month | None = None
    day: Annotated[int, Meta(ge=1, le=31)] | None = None
    days_after: Count | None = None

    def __post_init__(self) -> None:
        if self.month and self.day and self.days_after is None:
            date(2001, self.month, self.day)  # raises for a day that not every year has
        elif self.month or self.day or self.days_after is None:
            raise ValueError("give month and day, or days_after")


def _check_start(start: str | None) -> None:
    if start is not None and not START.fullmatch(start):
        raise ValueError('start: write a day and a time in UTC, such as "Saturday 12:00", or the time alone')


class Period(Table, frozen=True, kw_only=True):
    start: str
    hours: Hours

    def __post_init__(self) -> None:
        _check_start(self.start)


class Schedule(Table, frozen=True, kw_only=True):
    """A day is found by `weekend`, `day` or `dates`, and the periods lie around it."""

    months: Month | tuple[Month, ...] = field(default=(), name="month")
    weekend: Literal["last", 1, 2, 3, 4] | None = None
    day: str | Annotated[int, Meta(ge=1, le=31)] | None = None
    dates: date | tuple[date, ...] = ()
    start: str | None = None
    start_hour: Annotated[int, Meta(ge=0, lt=48)] | None = None
    length: Hours | None = field(default=None, name="hours")
    periods: tuple[Period, ...] = ()

    def __post_init__(self) -> None:
        _check_start(self.start)
        if isinstance(self.day, str) and not _DAY.fullmatch(self.day):
            raise ValueError('day: write such words as "third Saturday", "last Friday" or "every Monday", or a number')
        if self.day and self.weekend:
            raise ValueError("day: give weekend or day, not both")
        if self.periods and (self.start or self.length or self.start_hour):
            raise ValueError("periods: give these, or start and hours, not both")

    @property
    def is_weekly(self) -> bool:
        return str(self.day).startswith("every")

    @property
    def has_rule(self) -> bool:
        """Whether it finds a day in any year, as bare `dates` do not."""
        return bool(self.months or self.weekend or self.day)

    @property
    def repeats(self) -> bool:
        years = [day.year for day in each(self.dates)]
        several_dates = len(set(years)) < len(years)
        return self.is_weekly or several_dates or (self.has_rule and len(each(self.months)) != 1)


class Contest(Schedule, frozen=True, kw_only=True):
    """Each of `runnings` changes some of the schedule's keys."""

    modes: Mode | Annotated[tuple[Mode, ...], Meta(min_length=1)] = field(name="mode")
    deadline: Deadline
    title: Annotated[str, Meta(max_length=60)] = ""
    names: tuple[str, ...] = ()
    runnings: dict[Name, Schedule] = field(default_factory=dict)
    segments: tuple[tuple[Positive, Positive], ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, schedule in self.schedules.items():
            where = f"runnings.{name}." if name else ""
            if not (schedule.months or schedule.dates or schedule.is_weekly):
                raise ValueError(f'{where}month: this key is required, unless you give dates or day = "every ..."')
            if (schedule.day or not schedule.has_rule) and not (schedule.length or schedule.periods):
                raise ValueError(f"{where}hours: say how long it runs")
        if wrong := [segment for segment in self.segments if segment[0] > segment[1]]:
            raise ValueError(f"segments: write the lower edge first, not {wrong[0][0]}")

    @property
    def schedules(self) -> dict[str, Schedule]:
        own = {name: getattr(self, name) for name in Schedule.__struct_fields__}
        found = {}
        for name, running in (self.runnings or {"": Schedule()}).items():
            given = {key: value for key, value in structs.asdict(running).items() if value not in (None, ())}
            displaced = displaced_by(_KEYS.get(key, key) for key in given)
            found[name] = Schedule(**{key: own[key] for key in own if _KEYS.get(key, key) not in displaced} | given)
        return found

    @property
    def mode(self) -> str:
        """As CATEGORY-MODE writes it."""
        modes = each(self.modes)
        return modes[0] if len(modes) == 1 else MIXED

    @property
    def month(self) -> int:
        """The first month that it runs in."""
        schedule = next(iter(self.schedules.values()))
        return next(iter((*each(schedule.months), *(day.month for day in each(schedule.dates)))), 1)

    @property
    def hours(self) -> int:
        """How long one running is on the air, rounded up."""
        schedule = next(iter(self.schedules.values()))
        return ceil(sum(period.hours for period in schedule.periods) or schedule.length or 48)


def displaced_by(keys: Iterable[str]) -> set[str]:
    """A running, or an edition that extends another, does not inherit another way of saying what it says."""
    return {other for key in keys for other in _RIVALS.get(key, ())}
