"""The one language of conditions, in which points, multipliers, bonuses and categories say whom they are for."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from msgspec import field, structs

from robot.rules.editions.keys.words import each
from robot.tomlfile import Table


@cache
def compiled_pattern(pattern: str) -> Any:
    """RE2 takes time in proportion to the text, so no entrant can make a sponsor's pattern hang."""
    import re2

    options = re2.Options()
    options.log_errors, options.case_sensitive = False, False
    try:
        return re2.compile(pattern, options)
    except re2.error as problem:
        reason = problem.args[0].decode() if isinstance(problem.args[0], bytes) else problem
        raise ValueError(f"pattern: {reason}") from None


class Match(Table, frozen=True, kw_only=True):
    """More than "one of these": a range of numbers, a pattern, or anything but some values."""

    least: int | None = field(default=None, name="from")
    most: int | None = field(default=None, name="to")
    pattern: str | None = None
    but: "Values | None" = field(default=None, name="not")

    def __post_init__(self) -> None:
        if all(value is None for value in structs.astuple(self)):
            raise ValueError("give from, to, pattern or not")
        if self.least is not None and self.most is not None and self.least > self.most:
            raise ValueError("from: must not be more than to")
        if self.pattern is not None:
            compiled_pattern(self.pattern)


# A word in lower case is a list's name. Of several, any one will do.
Values = str | int | Match | tuple[str | int | Match, ...]


def items_of(values: Values | None) -> tuple[str | int | Match, ...]:
    """`each`, with the type that mypy cannot work out for it."""
    return each(values)


def is_list_name(word: object) -> bool:
    return isinstance(word, str) and word.islower()


def words_in(values: Values | None) -> Iterator[str]:
    """Every word and list's name, the negated ones too."""
    for item in items_of(values):
        if isinstance(item, Match):
            yield from words_in(item.but)
        elif isinstance(item, str):
            yield item


class Term(NamedTuple):
    """`fact` is named as in the file: their.country, sent.county, band."""

    fact: str
    values: Values


class Side(Table, frozen=True, kw_only=True):
    """What a callsign says of its station."""

    country: Values | None = None
    continent: Values | None = None
    call: Values | None = None
    prefix: Values | None = None
    suffix: Values | None = None
    area: Values | None = None

    def terms(self, whose: str) -> list[Term]:
        return [Term(f"{whose}.{name}", values) for name, values in structs.asdict(self).items() if values is not None]


class Condition(Table, frozen=True, kw_only=True):
    """All that is given must hold, so an empty one always does."""

    my: Side | None = None
    their: Side | None = None
    sent: dict[str, Values] = field(default_factory=dict)
    received: dict[str, Values] = field(default_factory=dict)
    header: dict[str, Values] = field(default_factory=dict)
    band: Values | None = None
    mode: Values | None = None
    period: Values | None = None
    khz: Values | None = None
    km: Values | None = None
    same: str | tuple[str, ...] = ()
    different: str | tuple[str, ...] = ()
    either: "tuple[Condition, ...]" = ()
    unless: "Condition | None" = None

    @property
    def terms(self) -> list[Term]:
        """Those that test one fact. `same`, `different`, `either` and `unless` are not among them."""
        terms = [term for whose in ("my", "their") if (side := getattr(self, whose)) for term in side.terms(whose)]
        for table in ("sent", "received", "header"):
            terms += [Term(f"{table}.{name}", values) for name, values in getattr(self, table).items()]
        single = (Term(name, getattr(self, name)) for name in ("band", "mode", "period", "khz", "km"))
        return terms + [term for term in single if term.values is not None]

    @property
    def inner(self) -> "list[tuple[str, Condition]]":
        """The conditions within this one, each with its key."""
        either = [(f"either[{n}]", condition) for n, condition in enumerate(self.either, 1)]
        return [*either, ("unless", self.unless)] if self.unless else either

    @property
    def all_terms(self) -> list[Term]:
        """With those of the conditions within."""
        return self.terms + [term for _, condition in self.inner for term in condition.all_terms]

    @property
    def facts(self) -> list[str]:
        """All that it depends on."""
        compared = [f"same.{name}" for name in (*each(self.same), *each(self.different))]
        inner = [fact for _, condition in self.inner for fact in condition.facts]
        return list(dict.fromkeys([*(term.fact for term in self.terms), *compared, *inner]))
