"""All of an event's results, and their form as rows and as JSON."""

from dataclasses import dataclass
from typing import Any, Literal

from robot.results import clubs
from robot.results.areas import USUAL_KINDS
from robot.results.clubs import Club, ClubStanding, TeamStanding
from robot.results.countries import CountryStanding
from robot.results.entrants import Entrant
from robot.results.plaques import Combined, PlaqueWon
from robot.results.standings import Award, Standing
from robot.rules.editions.event import Event

Stage = Literal["raw", "final"]


@dataclass(frozen=True)
class Results:
    """At the raw `stage` the scores are those from before log checking."""

    event: Event
    stage: Stage
    stale: bool
    entrants: list[Entrant]
    standings: list[Standing]
    certificates: list[Award]
    plaques: list[PlaqueWon]
    combined: list[Combined]
    club_events: list[Event]
    all_clubs: list[Club]
    clubs: list[ClubStanding]
    teams: list[TeamStanding]
    countries: list[CountryStanding]

    @property
    def club_trophies(self) -> list[ClubStanding]:
        return clubs.club_trophies(self.clubs)

    @property
    def team_awards(self) -> list[TeamStanding]:
        return [team for team in self.teams if team.score and team.rank <= self.event.edition.awards.team_places]

    @property
    def area_kinds(self) -> dict[str, str]:
        """Each kind of area within the world, with its heading."""
        return USUAL_KINDS | {rule.kind: rule.heading for rule in self.event.edition.awards.areas}

    @property
    def own_kinds(self) -> list[str]:
        return [rule.kind for rule in self.event.edition.awards.areas]

    @property
    def columns(self) -> tuple[str, ...]:
        return (*ROW_COLUMNS, *(column for kind in self.own_kinds for column in (kind, f"{kind}_rank")))

    @property
    def checklogs(self) -> list[str]:
        return sorted(e.call for e in self.entrants if not e.competes and not e.disqualified)

    @property
    def disqualified(self) -> list[str]:
        return sorted(e.call for e in self.entrants if e.disqualified)

    def rows(self, overlays: bool = False) -> list[dict[str, Any]]:
        columns, kinds = self.columns, self.own_kinds
        return [dict(zip(columns, _row(s, kinds), strict=True)) for s in self.standings if s.is_overlay == overlays]

    def to_json(self) -> dict[str, Any]:
        names = ("clubs", "teams", "countries", "plaques", "combined", "club_trophies", "team_awards")
        tables = {name: [row._asdict() for row in getattr(self, name)] for name in names}
        return {
            "event": self.event.id,
            "stage": self.stage,
            "stale": self.stale,
            "entries": self.rows(),
            "overlays": self.rows(overlays=True),
            "checklogs": self.checklogs,
            "disqualified": self.disqualified,
            "certificates": [{**award._asdict(), "area": award.area.name} for award in self.certificates],
            **tables,
        }


ROW_COLUMNS = (
    *("call", "category", "country", "score", "rank", "award_eligible", "remark"),
    *("country_name", "continent", "call_area", "continent_rank", "country_rank", "call_area_rank", "club"),
)


def _row(standing: Standing, own_kinds: list[str]) -> tuple[object, ...]:
    entry, report = standing.entrant, standing.entrant.report
    return (
        *(entry.call, standing.category, report.country, standing.score, standing.rank_in("world"), not entry.handicap),
        *(entry.handicap, report.country_name, report.continent, entry.call_area),
        *(standing.rank_in(kind) for kind in ("continent", "country", "call_area")),
        report.club,
        *(value for kind in own_kinds for value in (entry.area_key(kind), standing.rank_in(kind))),
    )
