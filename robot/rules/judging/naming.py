"""What the edition's conditions make of a whole log: the sponsor's name for its category, and its factor."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from math import prod
from typing import Any

from robot.logs.fields import plain
from robot.logs.model import Log
from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.conditions import Match, Values, is_list_name, items_of, words_in
from robot.rules.editions.keys.entries import CategoryRow
from robot.rules.editions.keys.words import MIXED
from robot.rules.judging import header
from robot.rules.judging.category import Category
from robot.rules.scoring.compiled import Known
from robot.rules.scoring.facts import Facts, header_word, occurrences
from robot.rules.scoring.scheme import scheme_of

_MOST_TAGS = 200
_MOST_ENTRANTS = 500
_HOURS = re.compile(r"\b([0-9]{1,2})[- ]?HOURS?\b")


def words_asked_for(edition: Edition) -> dict[str, str]:
    """The header words that the edition's conditions look for, each with its tag."""
    conditions = (*edition.categories, *edition.score.factors, *edition.counters, *edition.points_rows)
    terms = (term for condition in conditions for term in condition.all_terms if term.fact.startswith("header."))
    tags = ((term.fact.removeprefix("header.").upper().removeprefix("CATEGORY-"), term.values) for term in terms)
    return {word.upper(): tag for tag, values in tags for word in words_in(values)}


def header_words(log: Log, category: Category | None, edition: Edition) -> dict[str, str]:
    """The header as conditions see it: the category is the one that was judged, in Cabrillo 3 words."""
    words = {tag.name: plain(tag.value[:200]) for tag in reversed(log.tags[:_MOST_TAGS]) if tag.value}
    words["LOCATION"] = header.location(log) or ""
    # A line such as CATEGORY: AL may stand for the hours too.
    meanings = (
        meant for word, meant in edition.logs.category_words.items() if word in words.get("CATEGORY", "").split()
    )
    if hours := _HOURS.search(" ".join((words.get("CATEGORY-TIME", ""), words.get("CATEGORY", ""), *meanings))):
        words["CATEGORY-TIME"] = f"{hours[1]}-HOURS"
    if category:
        words |= {tag.name: tag.value for tag in category.tags()}
        words["CATEGORY-STATION"] = words.get("CATEGORY-STATION") or "FIXED"
        if category.mode:
            words["CATEGORY-MODE"] = category.mode
    return words


def mostly_sent(facts: Facts) -> dict[str, str]:
    """What the entrant sent in most QSOs, in each field that is no serial."""
    found = {}
    for field in facts.event.edition.fields:
        if field.kinds != {"serial"}:
            counts = occurrences(facts[f"sent.{field.name}"])
            if counts and ("serial" not in field.kinds or len(counts) * 2 <= len(facts) + 1):
                found[field.name] = str(counts.most_common(1)[0][0])
    return found


class WholeLog(dict[str, Any]):
    """The facts that a condition on a whole log can ask for."""

    def __init__(self, facts: Facts, category: Category | None) -> None:
        self.sent = mostly_sent(facts)
        super().__init__({f"sent.{field.name}": self.sent.get(field.name) for field in facts.event.edition.fields})
        self["mode"] = (category and category.mode) or facts.event.rules.mode
        self._facts = facts

    def __missing__(self, fact: str) -> Any:
        return self._facts.of_the_log(fact)


def factor_of(known: Known, edition: Edition) -> float:
    factor = prod(row.factor for row, fits in scheme_of(edition).factors if fits(known))
    return int(factor) if factor == int(factor) else factor


def row_for(known: Known, edition: Edition) -> CategoryRow | None:
    return next((row for row, fits in scheme_of(edition).categories if fits(known)), None)


def named(category: Category, row: CategoryRow | None, edition: Edition) -> Category:
    """With no row, a category is named by the parts that this edition tells apart."""
    if category.class_name is None:
        return category
    rules = edition.classes.get(category.class_name)
    parts = {
        "class": (rules and rules.name) or category.class_name,
        "operator": category.operator,
        "assisted": "ASSISTED" if category.assisted else "",
        "band": category.band if edition.logs.single_band else "",
        "power": category.power,
        "mode": category.mode if category.mode and (row or (rules and rules.modes)) else "",
        "station": category.station or "FIXED",
    }
    name = " ".join((row.name if row else "{class} {band} {power} {mode}").format_map(parts).split())
    return replace(category, name=None if name == replace(category, name=None).label else name)


def is_named_by_header(edition: Edition) -> bool:
    """Whether the header alone decides the name of a category."""
    return not any(fact.startswith(("my.", "sent.")) for row in edition.categories for fact in row.facts)


def labels_by_header(category: Category, edition: Edition) -> set[str]:
    """Several, where the name also depends on who the entrant is or on what they send."""
    words = header_words(Log(""), category, edition)
    tried: dict[str, list[str | None]] = {"mode": [category.mode or MIXED]}
    for fact, values in (term for row in edition.categories for term in row.all_terms):
        if fact.startswith("header."):
            tried[fact] = [header_word(words, fact.removeprefix("header."))]
        elif fact != "mode":
            known = tried.setdefault(fact, [None])
            known += [value for value in _samples(values, edition) if value not in known]
    entrants = (dict(zip(tried, facts, strict=True)) for facts in islice(product(*tried.values()), _MOST_ENTRANTS))
    return {named(category, row_for(entrant, edition), edition).label for entrant in entrants}


def _samples(values: Values, edition: Edition) -> Iterator[str]:
    """One for each thing that a condition asks for, or rules out."""
    for item in items_of(values):
        if isinstance(item, Match):
            yield from (str(end) for end in (item.least, item.most) if end is not None)
            yield from _samples(item.but or (), edition)
        else:
            yield from islice(edition.lists[str(item)].codes, 1) if is_list_name(item) else [str(item)]
