"""A log as it was read, before any rule is applied."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from robot.findings import Finding
from robot.limits import Limits
from robot.logs.qsos import Qsos

MINUTES_A_DAY = 1440
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def minute_of(day: date) -> int:
    """Minutes from 1970 to the start of this day: the clock that QSOs are kept in."""
    return (day.toordinal() - _EPOCH.toordinal()) * MINUTES_A_DAY


def moment_of(minute: int) -> datetime:
    return _EPOCH + timedelta(minutes=minute)


@lru_cache(maxsize=8192)
def stamp(minute: int) -> str:
    """As Cabrillo writes it: 2009-05-30 0010."""
    return f"{moment_of(minute):%Y-%m-%d %H%M}"


class Tag(NamedTuple):
    name: str
    value: str
    line: int | None = None


_WORD_KINDS = frozenset({"word", "locator"})


class FieldShape(NamedTuple):
    """`kinds` are all that anyone may send in it: serial, zone, itu-zone, number, locator, word.

    `known` are its listed words.
    """

    name: str
    kinds: frozenset[str]
    known: frozenset[str] = frozenset()
    optional: bool = False

    @property
    def has_numbers(self) -> bool:
        return not self.kinds <= _WORD_KINDS

    @property
    def has_words(self) -> bool:
        return not self.kinds.isdisjoint(_WORD_KINDS)


class Shape(NamedTuple):
    """What a contest's exchange looks like, so that a reader can tell its columns apart."""

    report: bool
    fields: tuple[FieldShape, ...]

    @property
    def width(self) -> int:
        """How many words follow a call."""
        return self.report + len(self.fields)

    @property
    def names(self) -> list[str]:
        return [*(["report"] if self.report else []), *(field.name for field in self.fields)]


# For a log whose contest is not known, or not yet.
USUAL_SHAPE = Shape(True, (FieldShape("serial", frozenset({"serial"})),))


class BadLine(NamedTuple):
    """A QSO line that could not be read. What could be made out of it may still confirm another log."""

    line: int
    call: str | None = None
    band: str | None = None
    minute: int | None = None
    claimed: bool = True
    mode: str | None = None


@dataclass(frozen=True)
class Log:
    """`text` is the file as decoded; every line number counts in it. Its exchanges were read as `shape`."""

    format: str
    text: str = ""
    tags: tuple[Tag, ...] = ()
    qsos: Qsos = field(default_factory=Qsos)
    bad_lines: tuple[BadLine, ...] = ()
    findings: tuple[Finding, ...] = ()
    shape: Shape = USUAL_SHAPE

    def all(self, *names: str) -> list[Tag]:
        """The tags of these names that have a value."""
        return [tag for tag in self.tags if tag.name in names and tag.value]

    def tag(self, *names: str) -> Tag | None:
        """The first tag that has a value, trying each name in turn."""
        return next(filter(None, map(self._first_tags.get, names)), None)

    @cached_property
    def _first_tags(self) -> dict[str, Tag]:
        return {tag.name: tag for tag in reversed(self.tags) if tag.value}

    def value(self, *names: str) -> str:
        tag = self.tag(*names)
        return tag.value if tag else ""


@dataclass(frozen=True)
class Hints:
    """What a reader may know from outside the file, to settle what the file leaves open.

    `modes` and `shape` are the contest's, once it is known. Until then, Cabrillo shows `shape_for` a glimpse of the
    log and is told the shape, so that a large log need not be read twice.
    """

    is_contest_day: Callable[[date], bool] = lambda day: False
    country_of: Callable[[str], str | None] = lambda call: None
    modes: tuple[str, ...] = ()
    shape: Shape = USUAL_SHAPE
    shape_for: Callable[[Log], Shape] | None = None
    limits: Limits = field(default_factory=Limits)
