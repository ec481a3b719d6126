"""Conditions turned into functions, and rules that work each case out only once.

A rule depends on a few facts of a QSO, such as the band and the other station's continent. Thousands of QSOs share
them, so a rule looks up whole columns of facts in a table of its answers, and thinks only on a miss.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any, Generic, Protocol, TypeVar

from robot.radio import callsign
from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.conditions import (
    Condition,
    Match,
    Term,
    Values,
    compiled_pattern,
    is_list_name,
    items_of,
)
from robot.rules.editions.keys.words import each

T = TypeVar("T")
Known = Mapping[str, Any]
Test = Callable[[Any], bool]

_REMEMBERED = 50_000
_MOST_TABLES = 400


class Columns(Protocol):
    def __len__(self) -> int: ...

    def __getitem__(self, fact: str) -> Sequence[Any]: ...

    def of_the_log(self, fact: str) -> Any: ...


class Answers(dict[Any, T]):
    """What a function gave for each argument so far."""

    def __init__(self, work_out: Callable[[Any], T], most: int = _REMEMBERED) -> None:
        self._work_out, self._most = work_out, most

    def __missing__(self, key: Hashable) -> T:
        if len(self) >= self._most:
            self.clear()
        answer = self[key] = self._work_out(key)
        return answer

    def of(self, keys: Iterable[Hashable]) -> list[T]:
        return list(map(self.__getitem__, keys))


class Rule(Generic[T]):
    """It has a table of answers for each kind of entrant that it tells apart."""

    def __init__(self, facts: Iterable[str], work_out: Callable[[Known], T]) -> None:
        names = dict.fromkeys(facts)
        self._of_the_log = fixed = [name for name in names if name.startswith(("my.", "header."))]
        self._of_a_qso = varying = [name for name in names if name not in fixed]

        def table(own: tuple[Any, ...]) -> Answers[T]:
            def answer(row: Any) -> T:
                given = (*own, row) if len(varying) == 1 else (*own, *row)
                return work_out(dict(zip((*fixed, *varying), given, strict=True)))

            return Answers(answer, _REMEMBERED // 20 if fixed else _REMEMBERED)

        self._tables = Answers(table, _MOST_TABLES)

    def __call__(self, columns: Columns, places: Sequence[int] | None = None) -> list[T]:
        """Its answer for each QSO, or for those in these places."""
        answers = self._tables[tuple(map(columns.of_the_log, self._of_the_log))]
        given: list[Iterable[Any]] = [
            columns[fact] if places is None else map(columns[fact].__getitem__, places) for fact in self._of_a_qso
        ]
        if not given:
            return [answers[()]] * len(columns if places is None else places)
        return answers.of(given[0] if len(given) == 1 else zip(*given, strict=True))


class Sieve:
    """For a condition that few QSOs meet. Each plain term is first tried alone, as its answers serve every entrant."""

    def __init__(self, condition: Condition, edition: Edition) -> None:
        self._rules = [Rule([term.fact], all_hold([term], edition)) for term in condition.terms]
        self._rules.append(Rule(condition.facts, compile_condition(condition, edition)))

    def __call__(self, columns: Columns) -> list[int]:
        """The places of the QSOs that meet it."""
        first, *others = self._rules
        places = list(compress(range(len(columns)), first(columns)))
        for rule in others:
            places = places and list(compress(places, rule(columns, places)))
        return places


def one_of(values: Values, edition: Edition) -> Test:
    """Whether a value is one of these. What is not known is none of them, and so passes a `not`."""
    words: set[str] = set()
    tests = []
    for item in items_of(values):
        if isinstance(item, Match):
            tests.append(_match(item, edition))
        elif is_list_name(item):
            words.update(edition.lists[str(item)].codes)
        else:
            words.add(str(int(str(item))) if str(item).isdecimal() else str(item).upper())
    return lambda value: (value is not None and str(value).upper() in words) or any(test(value) for test in tests)


def _match(match: Match, edition: Edition) -> Test:
    excluded = one_of(match.but, edition) if match.but is not None else None

    def test(value: Any) -> bool:
        text = "" if value is None else str(value)
        if match.least is not None or match.most is not None:
            if not text.isdecimal() or int(text) < (match.least or 0):
                return False
            if match.most is not None and int(text) > match.most:
                return False
        if match.pattern and not (text and compiled_pattern(match.pattern).fullmatch(text)):
            return False
        return not (excluded and excluded(value))

    return test


def _term(term: Term, edition: Edition) -> Test:
    if term.fact == "mode":
        return _any_of(
            term.values, edition, lambda mode: (edition.mode_word(mode), edition.mode_group(mode)), str.upper
        )
    if term.fact.startswith("header."):
        return _any_of(term.values, edition, lambda text: (text, "-".join(text.split()), *text.split()))
    if term.fact.endswith(".call"):
        return _any_of(term.values, edition, lambda call: (call, callsign.home(call)))
    return one_of(term.values, edition)


def _any_of(
    values: Values, edition: Edition, readings: Callable[[str], Iterable[str]], spelt: Callable[[str], str] = str
) -> Test:
    """For a fact that can be read in several ways: one reading must fit, and none may be excluded."""

    def item_test(item: str | int | Match) -> Test:
        if not (isinstance(item, Match) and item.but is not None):
            fits = one_of(spelt(item) if isinstance(item, str) else item, edition)
            return lambda value: any(map(fits, readings(value))) if value else False
        excluded = _any_of(item.but, edition, readings, spelt)
        if (item.least, item.most, item.pattern) == (None, None, None):
            return lambda value: not excluded(value)
        included = item_test(Match(least=item.least, most=item.most, pattern=item.pattern))
        return lambda value: included(value) and not excluded(value)

    tests = [item_test(item) for item in items_of(values)]
    return lambda value: any(test(value) for test in tests)


def all_hold(terms: Iterable[Term], edition: Edition) -> Callable[[Known], bool]:
    tests = [(term.fact, _term(term, edition)) for term in terms]
    return lambda known: all(test(known[fact]) for fact, test in tests)


def compile_condition(condition: Condition, edition: Edition) -> Callable[[Known], bool]:
    """The function needs the condition's `facts`."""
    terms = all_hold(condition.terms, edition)
    either = [compile_condition(inner, edition) for inner in condition.either]
    unless = compile_condition(condition.unless, edition) if condition.unless else None
    return lambda known: (
        terms(known)
        and all(known[f"same.{name}"] for name in each(condition.same))
        and not any(known[f"same.{name}"] for name in each(condition.different))
        and (not either or any(fits(known) for fits in either))
        and not (unless and unless(known))
    )
