"""Who wins each plaque, and the trophy for all modes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from robot.radio.ctyfile import CONTINENTS
from robot.results.areas import WORLD, Area, as_named, cq_zone
from robot.results.clubs import Club, TeamStanding
from robot.results.entrants import Entrant
from robot.results.plaque_file import SINGLE_BAND, Plaque, words_of
from robot.results.standings import Standing, ranked
from robot.rules.editions.event import Event

_WIDTHS = {"world": 0, "continent": 1, "country": 2}
_NARROWEST = len(_WIDTHS)


class PlaqueWon(NamedTuple):
    """`call` is the winner's, or a club's or team's name. It is None if nobody eligible qualifies."""

    area: str
    category: str
    donor: str
    call: str | None
    score: int | None


class Rivals(NamedTuple):
    """All who may win. `modes` are the year's events, and `past_winners` the people who have won each overlay."""

    standings: Sequence[Standing]
    modes: Sequence[Sequence[Entrant]] = ()
    clubs: Sequence[Club] = ()
    teams: Sequence[TeamStanding] = ()
    past_winners: Mapping[str, Collection[str]] = {}


class Combined(NamedTuple):
    rank: int
    call: str
    score: int


class _Claim(NamedTuple):
    name: str
    score: int
    areas: Collection[Area] = ()
    in_overlay: bool = False


def award_plaques(plaques: Sequence[Plaque], event: Event, rivals: Rivals) -> list[PlaqueWon]:
    """The winner of a World plaque passes any lesser one to the runner-up. Entries that tie both win.

    Where an entry may have only one, it keeps that of the widest area; then a category's before an overlay's; then
    the one with the most rivals.
    """
    offered = [plaque for plaque in plaques if (plaque.contest or event.contest).upper() == event.contest]
    judge = _Judge(event, rivals)
    claims = [judge.claims_to(plaque) for plaque in offered]
    won: dict[int, list[_Claim]] = {}
    held: dict[tuple[str, str], int] = {}  # for each winner, the width of its first plaque's area

    def worth(n: int) -> tuple[int, bool, int]:
        return _width(offered[n]), any(claim.in_overlay for claim in claims[n]), -len(claims[n])

    for n in sorted(range(len(offered)), key=worth):
        kind, width = offered[n].kind, _width(offered[n])
        passing = range(_NARROWEST + 1) if event.edition.awards.one_plaque else (0,) if width else ()
        left = ((claim.score, claim) for claim in claims[n] if held.get((kind, claim.name)) not in passing)
        won[n] = [claim for rank, claim in ranked(left) if rank == 1]
        for claim in won[n]:
            held.setdefault((kind, claim.name), width)
    everywhere = as_named(WORLD, event.edition.awards).name
    return [
        row
        for n in sorted(won, key=lambda n: (_width(offered[n]) > 0, n))
        for row in _rows(offered[n], _area_name(offered[n], claims[n]) or everywhere, won[n], event)
    ]


class _Judge:
    """Says who has a claim to a plaque."""

    def __init__(self, event: Event, rivals: Rivals) -> None:
        self._edition, self._rivals = event.edition, rivals
        self._by_words: defaultdict[tuple[str, tuple[str | None, ...]], list[Standing]] = defaultdict(list)
        for standing in rivals.standings:
            if not standing.entrant.handicap:
                self._by_words[standing.category, _cabrillo_words(standing.entrant)].append(standing)
        named = (e.category for e in (s.entrant for s in rivals.standings) if e.entered.name)
        self._whole_names = set(map(words_of, {*named, *(row.name for row in event.edition.categories)}))

    def claims_to(self, plaque: Plaque) -> list[_Claim]:
        if plaque.kind == "team":
            claims = [_Claim(team.name, team.score) for team in self._rivals.teams if team.score]
        elif plaque.kind == "club":
            claims = [_Claim(club.name, club.score, club.areas) for club in self._rivals.clubs]
        elif plaque.kind == "combined":
            claims = self._combined(plaque)
        else:
            claims = self._entries(plaque)
        places = plaque.places
        return [claim for claim in claims if all(_area_among(claim.areas, *place) for place in places)]

    def _entries(self, plaque: Plaque) -> list[_Claim]:
        words, claims = words_of(plaque.category), []
        for (label, cabrillo), standings in self._by_words.items():
            overlay = label.split()[0] if standings[0].is_overlay else ""
            # "ALL LOW" alone means the categories, not the overlays with those words.
            if self._fits(words, label, cabrillo) and (not overlay or overlay in words):
                earlier = self._rivals.past_winners.get(overlay, ())
                claims += [
                    _Claim(s.entrant.call, s.score, s.places, s.is_overlay)
                    for s in standings
                    if self._admits(plaque, s.entrant) and not (earlier and s.entrant.people.intersection(earlier))
                ]
        return claims

    def _combined(self, plaque: Plaque) -> list[_Claim]:
        words = words_of(plaque.category)
        modes = [
            [e for e in mode if self._fits(words, e.category, _cabrillo_words(e)) and self._admits(plaque, e)]
            for mode in self._rivals.modes
        ]
        return [_Claim(entrant.call, total, entrant.areas) for total, entrant in _totals(modes)]

    def _fits(self, words: frozenset[str], label: str, cabrillo: Iterable[str | None]) -> bool:
        """The whole name of one of the sponsor's categories means that one alone."""
        return words == words_of(label) if words in self._whole_names else words <= {*words_of(label), *cabrillo}

    def _admits(self, plaque: Plaque, entrant: Entrant) -> bool:
        if plaque.calls and entrant.call not in plaque.calls:
            return False
        if plaque.not_for and not entrant.people.union([entrant.call]).isdisjoint(plaque.not_for):
            return False
        return not plaque.zone or cq_zone(entrant.report, self._edition) == plaque.zone


def _cabrillo_words(entrant: Entrant) -> tuple[str | None, ...]:
    entered = entrant.entered
    return (
        *(entered.class_name, "MULTI-OP" if entered.operator == "MULTI-OP" else None),
        *(entered.band, SINGLE_BAND if entered.band != "ALL" else None),
        *(entered.power, entered.mode, entered.station),
    )


def _area_among(areas: Iterable[Area], kind: str, key: str) -> Area | None:
    return next((area for area in areas if area.kind == kind and area.key.upper() == key), None)


def _width(plaque: Plaque) -> int:
    kind = "zone" if plaque.zone else plaque.places[0][0] if plaque.places else "world"
    return _WIDTHS.get(kind, _NARROWEST)


def _area_name(plaque: Plaque, claims: Sequence[_Claim]) -> str:
    names = [f"Zone {plaque.zone}"] if plaque.zone else []
    for kind, key in plaque.places:
        area = _area_among(claims[0].areas, kind, key) if claims else None
        names.insert(0, area.name if area else CONTINENTS[key] if kind == "continent" else key)
    return ", ".join(names)


def _rows(plaque: Plaque, area: str, winners: Sequence[_Claim], event: Event) -> list[PlaqueWon]:
    kind = "" if plaque.kind == "entry" else plaque.kind
    is_own = any(row.name == plaque.category for row in event.edition.categories)
    category = plaque.category if is_own else plaque.category.upper()
    title = plaque.title or f"{category} {kind.upper()}".strip() or "ANY CATEGORY"
    unwon = PlaqueWon(area, title, plaque.donor, None, None)
    return [unwon._replace(call=claim.name, score=claim.score) for claim in winners] or [unwon]


def _totals(modes: Sequence[Iterable[Entrant]]) -> list[tuple[int, Entrant]]:
    """The sum of the scores of each call that is eligible in every mode."""
    eligible = [{e.call: e for e in entrants if e.competes and not e.handicap} for entrants in modes]
    in_all = sorted(set.intersection(*map(set, eligible))) if len(eligible) > 1 else []
    return [(sum(mode[call].score for mode in eligible), eligible[0][call]) for call in in_all]


def combined(modes: Iterable[Iterable[Entrant]]) -> list[Combined]:
    """Unassisted all-band single operators who are eligible in every mode, by the sum of their scores."""
    totals = _totals(
        [[e for e in mode if (e.entered.class_name, e.entered.band) == ("SINGLE-OP", "ALL")] for mode in modes]
    )
    scores = {entrant.call: total for total, entrant in totals}
    return [Combined(rank, entrant.call, scores[entrant.call]) for rank, entrant in ranked(totals)]
