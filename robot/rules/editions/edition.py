"""An edition: one sponsor's rules, from some year on. It is whole in itself, lists and all, so it can be stored."""

from functools import cached_property
from itertools import chain
from typing import Annotated, Literal

from msgspec import Meta, field

from robot.logs.model import FieldShape, Shape
from robot.rules.editions.keys.awards import Awards, Clubs
from robot.rules.editions.keys.checking import Checking
from robot.rules.editions.keys.conditions import is_list_name, words_in
from robot.rules.editions.keys.contests import Contest
from robot.rules.editions.keys.entries import CategoryRow, EntryClass, Logs, Overlay, usual_classes
from robot.rules.editions.keys.exchange import CodeList, Field, Kind
from robot.rules.editions.keys.scoring import Counter, Example, Formula, Multiplier, OffLimits, PointsRow
from robot.rules.editions.keys.words import QSO_MODES, ClassName, Mode, Name, each
from robot.rules.editions.short_forms import PointsTable
from robot.tomlfile import Table

Year = Annotated[int, Meta(ge=1901, lt=2200)]


class Edition(Table, frozen=True, kw_only=True, dict=True):
    id: str
    title: str
    year: Year
    source: str = ""
    known_until: Year | None = None
    stands_in_from: Year | None = None
    second_hand: bool = False

    contests: Annotated[dict[Name, Contest], Meta(min_length=1)]
    bands: Annotated[tuple[str, ...], Meta(min_length=1)]
    mode_groups: dict[str, tuple[Mode, ...]] = field(default_factory=dict)
    countries: Literal["wae", "dxcc"] = "wae"
    lists: dict[str, CodeList] = field(default_factory=dict)

    sent_in_order: tuple[Literal["report"] | Kind | Field, ...] = field(name="exchange")
    once_per: tuple[str, ...] = ("band",)
    points_rows: Annotated[tuple[PointsRow, ...], Meta(min_length=1)] = field(name="points")
    multipliers: tuple[Multiplier, ...] = ()
    score: Formula = field(default_factory=Formula)
    off_limits: tuple[OffLimits, ...] = ()

    classes: Annotated[dict[ClassName, EntryClass], Meta(min_length=1)] = field(default_factory=usual_classes)
    categories: tuple[CategoryRow, ...] = ()
    overlays: dict[Name, Overlay] = field(default_factory=dict)
    logs: Logs = field(default_factory=Logs)
    checking: Checking = field(default_factory=Checking)
    awards: Awards = field(default_factory=Awards)
    clubs: Clubs = field(default_factory=Clubs)
    examples: tuple[Example, ...] = ()

    def __post_init__(self) -> None:
        self.awards.check_against([field.name for field in self.fields], self.lists, self.overlays)

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """The exchange without the report."""
        return tuple(
            item if isinstance(item, Field) else Field(name=item, kind=item)
            for item in self.sent_in_order
            if item != "report"
        )

    @cached_property
    def shape(self) -> Shape:
        def known(item: Field) -> frozenset[str]:
            words = [word for form in item.forms for word in words_in(form.values)]
            lists = [self.lists[word] for word in words if is_list_name(word)]
            listed = (code for codes in lists for code in (*codes.codes, *codes.spellings))
            return frozenset((*listed, *(word for word in words if not is_list_name(word))))

        def kinds(item: Field) -> frozenset[str]:
            numbers = "itu-zone" in item.kinds or any(code.isdigit() for code in known(item))
            return item.kinds | {"number"} if numbers else item.kinds

        fields = (FieldShape(item.name, kinds(item), known(item), item.may_be_absent) for item in self.fields)
        return Shape("report" in self.sent_in_order, tuple(fields))

    def modes_of(self, class_name: ClassName) -> tuple[Mode, ...]:
        """Those with entries of their own, beside mixed. Where only the `categories` speak of modes, all have."""
        return self.classes[class_name].modes or self._modes_of_categories

    @cached_property
    def _modes_of_categories(self) -> tuple[Mode, ...]:
        asked = {fact.lower().replace("category-", "") for row in self.categories for fact in row.facts}
        modes: list[tuple[Mode, ...]] = [each(contest.modes) for contest in self.contests.values()]
        if asked.isdisjoint(("mode", "header.mode")) or any(rules.modes for rules in self.classes.values()):
            return ()
        return tuple(dict.fromkeys(chain(*modes))) if min(map(len, modes)) > 1 else ()

    @property
    def counters(self) -> tuple[Counter, ...]:
        return (*self.multipliers, *self.score.bonuses)

    @cached_property
    def exchange(self) -> str:
        """In one word: "serial" or "zone" where that is all that follows the report, and else "exchange"."""
        for kind in ("serial", "zone"):
            if [(item.kinds, item.may_be_absent) for item in self.fields] == [(frozenset([kind]), False)]:
                return kind
        return "exchange"

    @property
    def points(self) -> PointsTable:
        """For sponsors' templates that print the short form of the points."""
        return PointsTable(self.points_rows)

    @staticmethod
    def mode_word(qso_mode: str) -> str:
        """As a header writes it: SSB for PH."""
        return next((word for word, written in QSO_MODES.items() if written == qso_mode), qso_mode)

    def mode_group(self, qso_mode: str) -> str:
        """What a QSO's mode counts as: its group's name, or else itself as a header writes it."""
        mode = self.mode_word(qso_mode)
        return next((name.upper() for name, modes in self.mode_groups.items() if mode in modes), mode)
