"""Ranks in each category and overlay, in each of an entry's areas."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from robot.radio.bands import EDGES
from robot.results.areas import USUAL_KINDS, WORLD, Area, as_named
from robot.results.entrants import Entrant
from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.awards import Awards

T = TypeVar("T")

# As results are printed: single ops first, all-band before 10 m to 160 m, high power before low.
_ORDER = (
    ("SINGLE-OP", "SINGLE-OP-ASSISTED", "MULTI-ONE", "MULTI-TWO", "MULTI-MULTI", "MULTI-DISTRIBUTED", "MULTI-OP"),
    ("ALL", *reversed(EDGES)),
    ("MIXED", "CW", "SSB", "FM", "RTTY", "DIGI"),
    ("HIGH", "LOW", "QRP"),
)


@dataclass
class Standing:
    """One entry in one category or overlay. `ranks` count every entry, and `places` only those that can win.

    Both have the widest area first.
    """

    entrant: Entrant
    category: str
    score: int
    ranks: dict[Area, int] = field(default_factory=dict)
    places: dict[Area, int] = field(default_factory=dict)

    @property
    def is_overlay(self) -> bool:
        return self.category != self.entrant.category

    def rank_in(self, kind: str) -> int | None:
        return next((rank for area, rank in self.ranks.items() if area.kind == kind), None)


class Award(NamedTuple):
    area: Area
    category: str
    place: int
    call: str
    score: int


def ranked(scored: Iterable[tuple[int, T]]) -> Iterator[tuple[int, T]]:
    """Each item with its rank, the highest score first. Ties share a rank, and the next one is skipped."""
    rank, last = 0, None
    for position, (score, item) in enumerate(sorted(scored, key=lambda pair: -pair[0]), start=1):
        rank, last = rank if score == last else position, score
        yield rank, item


def standings(entrants: Iterable[Entrant], edition: Edition) -> list[Standing]:
    """By category, the overlays last, and then by score."""
    found = []
    fields: defaultdict[tuple[str, Area], list[Standing]] = defaultdict(list)
    for entrant in sorted((entrant for entrant in entrants if entrant.competes), key=lambda entrant: entrant.call):
        areas = list(entrant.areas)
        entered = [(Standing(entrant, entrant.category, entrant.score), areas)]
        if entrant.overlay and entrant.overlay_score is not None:
            at_home = edition.overlays[entrant.overlay.split()[0]].own_country_only
            own = [area for area in areas if area.kind == "country"] if at_home else areas
            entered.append((Standing(entrant, entrant.overlay, entrant.overlay_score), own))
        for standing, where in entered:
            found.append(standing)
            for area in where:
                fields[standing.category, area].append(standing)
    kinds = ["world", *USUAL_KINDS, *(rule.kind for rule in edition.awards.areas)]
    for (_, area), rivals in sorted(fields.items(), key=lambda item: kinds.index(item[0][1].kind)):
        for rank, standing in ranked((standing.score, standing) for standing in rivals):
            standing.ranks[area] = rank
        for place, standing in ranked((s.score, s) for s in rivals if not s.entrant.handicap):
            standing.places[area] = place
    examples = {standing.category: standing for standing in found}
    order = {label: (s.is_overlay, *_place_in_print(s, edition), label) for label, s in examples.items()}
    return sorted(found, key=lambda standing: (order[standing.category], -standing.score))


def category_order(label: str) -> tuple[object, ...]:
    """A key to sort any labels by. Words other than Cabrillo's, such as an overlay, go by the alphabet."""
    words = label.upper().split()
    first, *others = (next((n for n, word in enumerate(row) if word in words), len(row)) for row in _ORDER)
    return first, [word for word in words if not any(word in row for row in _ORDER)], *others, label


def _place_in_print(standing: Standing, edition: Edition) -> tuple[object, ...]:
    """The sponsor's own categories come by their `order` and then as listed, and those of one row as Cabrillo's do."""
    entered = standing.entrant.entered
    if standing.is_overlay or not entered.name:
        return 0, 0, category_order(standing.category)
    patterns = (
        ".*".join(re.escape(part.strip()) for part in re.split(r"{\w+}", row.name)) for row in edition.categories
    )
    row = next((n for n, pattern in enumerate(patterns) if re.fullmatch(pattern, entered.name)), 0)
    order = edition.categories[row].order if edition.categories else 0
    if edition.categories and edition.categories[row].name == entered.name:
        return order, row, ()
    return order, row, category_order(f"{entered.class_name} {entered.band} {entered.mode or 'MIXED'} {entered.power}")


def award_areas(areas: Iterable[Area], rule: Awards) -> list[Area]:
    """Of an entry's areas, those that its certificate names. A regional contest has no use for continents."""
    areas = list(areas)
    if not rule.regional:
        return areas
    unused = ("continent",) if all(area.is_usual for area in areas) else ("continent", "country")
    return [area for area in areas if area.kind not in unused]


def certificate_winners(table: Sequence[Standing], places: Mapping[str, int], rule: Awards) -> list[Award]:
    """`places` says how many places are awarded, by an area's code, and under "" everywhere else."""
    kinds = ["world"] * rule.regional + ["country", "call_area", *(area.kind for area in rule.areas)]
    categories = {label: n for n, label in enumerate(dict.fromkeys(standing.category for standing in table))}
    awards = []
    for standing in table:
        at_home = places.get((standing.entrant.report.country or "").upper(), places.get("", 1))
        awards += [
            Award(as_named(area, rule), standing.category, standing.places[area], standing.entrant.call, standing.score)
            for area in award_areas(standing.places, rule)
            if area.kind in kinds and standing.places[area] <= places.get(area.code, 1 if area == WORLD else at_home)
        ]
    return sorted(awards, key=lambda a: (kinds.index(a.area.kind), a.area.name, categories[a.category], a.place))
