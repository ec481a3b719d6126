"""What is kept of an event's results over the years: each call's place, and each area's winners."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from robot.radio import callsign
from robot.results.areas import Area
from robot.results.standings import ranked
from robot.text import slug_of

AREA_KINDS = ("world", "continent", "country")


class Line(NamedTuple):
    """A score in a category. Only a `final` one can win."""

    call: str
    category: str
    score: int
    final: bool
    areas: list[Area]


def area_path(area: Area) -> str:
    return f"{area.kind}/{slug_of(area.key)}" if area.key else area.kind


def placings_and_winners(lines: Iterable[Line]) -> tuple[list[dict[str, object]], list[dict[str, object]]]:
    """The rows of the two tables."""
    placings: list[dict[str, object]] = []
    fields: defaultdict[tuple[str, Area], list[tuple[Line, dict[str, object]]]] = defaultdict(list)
    for line in lines:
        row: dict[str, object] = {
            "call": line.call,
            "home": callsign.home(line.call),
            "category": line.category,
            "score": line.score,
            "final": line.final,
            "country": next((area.name for area in line.areas if area.kind == "country"), None),
            "rank": None,
            "rivals": 0,
            "country_rank": None,
        }
        placings.append(row)
        for area in line.areas:
            if area.kind in AREA_KINDS:
                fields[line.category, area].append((line, row))
    winners = []
    for (_, area), rivals in fields.items():
        best = max((line.score for line, _ in rivals if line.final), default=0)
        for rank, (line, row) in ranked((rival[0].score, rival) for rival in rivals):
            if area.kind == "world":
                row.update(rank=rank, rivals=len(rivals))
            elif area.kind == "country":
                row.update(country_rank=rank)
            if line.final and line.score == best > 0:
                won = {name: row[name] for name in ("call", "category", "score", "country")}
                winners.append({**won, "area": area_path(area), "area_name": area.name})
    return placings, winners
