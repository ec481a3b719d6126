"""What an edition says of awards and clubs."""

from collections.abc import Collection
from typing import Annotated, Literal

from msgspec import Meta, field

from robot.limits import Positive
from robot.rules.editions.keys.words import Count
from robot.text import plural_of
from robot.tomlfile import Table

# Words that the results use already, as columns and in the addresses of pages.
_TAKEN = ("world", "continent", "country", "category", "call", "club", "score", "rank", "remark", "logs")
# An edition may take one of these away and still inherit a rule about it.
_CABRILLOS_OVERLAYS = ("CLASSIC", "ROOKIE", "TB-WIRES", "YOUTH")
_OF_THE_HEADER = ("location", "country")


class AreaRule(Table, frozen=True):
    """A kind of area of the contest's own, such as its counties.

    An entry's area is read from `of`: a field that it sent, its LOCATION, or its country. With `list`, only that
    list's codes are areas. With `groups`, each named group of codes is one. `suffix` follows an area's name.
    """

    name: Annotated[str, Meta(pattern=r"^[a-z]+( [a-z]+)*$", max_length=24)]
    of: str
    plural: str = ""
    suffix: str = ""
    list: str | None = None
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict)
    countries: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.name in (*_TAKEN, "call area"):
            raise ValueError(f"name: the results use the word {self.name} already; choose another")

    @property
    def kind(self) -> str:
        return self.name.replace(" ", "_")

    @property
    def heading(self) -> str:
        plural = self.plural or plural_of(self.name)
        return plural[0].upper() + plural[1:]


class CountryCompetition(Table, frozen=True):
    """Countries compete with their `best` scores of each mode. `together` names those that count as one."""

    best: Positive
    together: dict[str, tuple[str, ...]] = field(default_factory=dict)


class Awards(Table, frozen=True):
    call_areas: tuple[str, ...] = ()
    areas: tuple[AreaRule, ...] = ()
    regional: bool = False
    overlay_qrp_as_low: bool = False
    one_plaque: bool = False
    plaque_once: tuple[str, ...] = ()
    combined_trophy: bool = False
    country_competition: CountryCompetition | None = None
    team_size: Count = 0
    team_places: Positive = 3
    bar_years: Count = 1
    second_bar_years: Count = 3
    second_bar_within_years: Count = 5

    def check_against(self, fields: Collection[str], lists: Collection[str], overlays: Collection[str]) -> None:
        """Raises for a name that the rest of the edition does not have."""
        for number, area in enumerate(self.areas, start=1):
            key = f"awards.areas[{number}]"
            if area.of not in (*fields, *_OF_THE_HEADER):
                raise ValueError(f"{key}.of: {area.of} is not one of {', '.join((*fields, *_OF_THE_HEADER))}")
            if area.list and area.list not in lists:
                raise ValueError(f"{key}.list: this edition has no list {area.list}")
            if area.name in (other.name for other in self.areas[: number - 1]):
                raise ValueError(f"{key}.name: {area.name} is there twice")
        if unknown := [name for name in self.plaque_once if name not in (*overlays, *_CABRILLOS_OVERLAYS)]:
            raise ValueError(f"awards.plaque_once: this edition has no overlay {unknown[0]}")


class Clubs(Table, frozen=True):
    """`separate` names lists of their own for the clubs of some countries, and `rest` the list of all others."""

    logs_to_list: Positive = 1
    logs_for_award: Positive = 1
    splits: bool = False
    over: Literal["year", "running", "event"] = "year"
    separate: dict[str, tuple[str, ...]] = field(default_factory=dict)
    rest: str = "DX"
