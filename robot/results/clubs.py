"""The club competition, over the modes and runnings of a year, and teams."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from robot.results.areas import Area
from robot.results.entrants import Entrant
from robot.results.standings import ranked
from robot.rules.editions.keys.awards import Clubs
from robot.rules.judging.clubs import club_key

_NATIONAL_SOCIETIES = (
    "ARRL, American Radio Relay League, RAC, Radio Amateurs of Canada, RSGB, Radio Society of Great Britain, DARC, "
    "Deutscher Amateur Radio Club, JARL, Japan Amateur Radio League, REF, ARI, URE, SRR, PZK, VERON, UBA, SSA, SRAL, "
    "NRRL, EDR, USKA, OVSV, WIA, NZART, LABRE, SARL, KARL, ORARI, IARU"
)
NATIONAL_SOCIETIES = frozenset(map(club_key, _NATIONAL_SOCIETIES.split(",")))
_ALIKE = 88  # percent


@dataclass(frozen=True)
class ClubRulings:
    """`merged` gives the name that a club's key is counted under. A member is excluded as "CALL key"."""

    merged: Mapping[str, str] = field(default_factory=dict)
    excluded: Collection[str] = ()
    excluded_members: Collection[str] = ()

    def name_of(self, written: str) -> str:
        seen = set()
        while (key := club_key(written)) in self.merged and key not in seen:
            seen.add(key)
            written = self.merged[key]
        return written


class Club(NamedTuple):
    """`areas` are the world, continent and country of most of its logs."""

    name: str
    score: int
    logs: int
    members: tuple[str, ...]
    excluded: bool
    areas: tuple[Area, ...] = ()


class ClubStanding(NamedTuple):
    """`group` names the list that it is ranked in, where there are several."""

    rank: int
    name: str
    score: int
    logs: int
    award_eligible: bool
    group: str = ""


def all_clubs(entrants: Iterable[Entrant], rulings: ClubRulings) -> list[Club]:
    """Listed or not. Each goes by its commonest spelling, and on a tie by one with accents."""
    shares: defaultdict[str, dict[Entrant, Fraction]] = defaultdict(dict)
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    chosen = {club_key(name): name for name in map(rulings.name_of, rulings.merged.values())}
    for entrant in entrants:
        for club in entrant.report.clubs if entrant.competes else ():
            key = club_key(rulings.name_of(club.name))
            if not any(f"{entrant.call} {k}" in rulings.excluded_members for k in (key, club_key(club.name))):
                shares[key][entrant] = shares[key].get(entrant, 0) + club.share
                spellings[key][club.name] += 1
    clubs = [
        Club(
            name=chosen.get(key) or min(spellings[key], key=lambda name: (-spellings[key][name], name.isascii(), name)),
            score=int(sum(entrant.score * share for entrant, share in members.items()) + Fraction(1, 2)),
            logs=len(members),
            members=tuple(sorted({entrant.call for entrant in members})),
            excluded=key in rulings.excluded or key in NATIONAL_SOCIETIES,
            areas=_home(members),
        )
        for key, members in shares.items()
    ]
    return sorted(clubs, key=lambda club: (-club.score, club.name))


def _home(members: Iterable[Entrant]) -> tuple[Area, ...]:
    """On a tie the lower scores decide, since an expedition outscores those who stay at home."""
    by_score = sorted(members, key=lambda entrant: (entrant.score, entrant.call))
    homes = Counter(tuple(area for area in e.areas if area.is_usual and area.kind != "call_area") for e in by_score)
    return homes.most_common(1)[0][0]


def club_standings(clubs: Iterable[Club], rule: Clubs) -> list[ClubStanding]:
    """One list after the other."""
    lists = {prefix.upper(): name for name, prefixes in rule.separate.items() for prefix in prefixes}
    rest = rule.rest if rule.separate else ""
    groups: dict[str, list[Club]] = {name: [] for name in (*rule.separate, rest)}
    for club in clubs:
        if not club.excluded and club.logs >= rule.logs_to_list:
            country = next((area.code for area in club.areas if area.kind == "country"), "")
            groups[lists.get(country, rest)].append(club)
    return [
        ClubStanding(rank, club.name, club.score, club.logs, club.logs >= rule.logs_for_award, group)
        for group, listed in groups.items()
        for rank, club in ranked((club.score, club) for club in listed)
    ]


def club_trophies(table: Iterable[ClubStanding]) -> list[ClubStanding]:
    """In each list, the best club that has enough logs for an award."""
    eligible = [club for club in table if club.award_eligible]
    best = {club.group: club.score for club in reversed(eligible)}
    return [club for club in eligible if club.score == best[club.group]]


def near_matches(clubs: Sequence[Club]) -> list[tuple[Club, Club]]:
    """Pairs that may be one club, by spelling or by initials: the smaller one first."""
    from rapidfuzz import fuzz, process

    by_size = sorted(clubs, key=lambda club: (-club.logs, -len(club.name)))
    keys = [club_key(club.name) for club in by_size]
    initials = [club_key("".join(word[0] for word in club.name.split())) for club in by_size]
    pairs = []
    for n, club in enumerate(by_size):
        alike = process.extractOne(keys[n], keys[:n], scorer=fuzz.ratio, score_cutoff=_ALIKE)
        short = (
            m
            for m in range(n)
            if min(len(keys[n]), len(keys[m])) > 2 and (initials[m] == keys[n] or initials[n] == keys[m])
        )
        if (larger := alike[2] if alike else next(short, None)) is not None:
            pairs.append((club, by_size[larger]))
    return pairs


class TeamStanding(NamedTuple):
    rank: int
    name: str
    score: int
    members: tuple[str, ...]


def team_standings(teams: Mapping[str, Sequence[str]], entrants: Iterable[Entrant]) -> list[TeamStanding]:
    """A member who did not enter as a single operator adds nothing."""
    scores = {e.call: e.score for e in entrants if e.competes and e.entered.operator == "SINGLE-OP"}
    totals = {name: sum(scores.get(call, 0) for call in calls) for name, calls in teams.items()}
    return [
        TeamStanding(rank, name, totals[name], tuple(teams[name]))
        for rank, name in ranked((t, n) for n, t in totals.items())
    ]
