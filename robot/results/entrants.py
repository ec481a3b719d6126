"""An entry as the results see it: its score, where it is, and whether it can win anything."""

from collections.abc import Iterable
from dataclasses import dataclass

from robot.radio import callsign
from robot.results.areas import Area, areas_of
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.judging.category import Category
from robot.rules.judging.report import Report


@dataclass(frozen=True, eq=False)
class Entrant:
    """`handicap` says why the entry wins nothing, and is empty if it is eligible.

    `category` and `overlay` are the labels that it competes under. It is `checked` if its score is a final one.
    """

    call: str
    report: Report
    score: int
    overlay_score: int | None
    entered: Category
    category: str
    overlay: str | None
    areas: tuple[Area, ...]
    handicap: str
    disqualified: bool
    checked: bool = False

    @property
    def competes(self) -> bool:
        return not self.disqualified and self.entered.operator != "CHECKLOG"

    @property
    def people(self) -> set[str]:
        return _people(self.report)

    @property
    def call_area(self) -> str | None:
        return self.area_key("call_area")

    def area_key(self, kind: str) -> str | None:
        return next((area.key for area in self.areas if area.kind == kind), None)


def entrant(
    report: Report,
    event: Event,
    score: int,
    overlay_score: int | None,
    late: bool,
    disqualified: bool,
    barred: set[str],
    checked: bool = False,
) -> Entrant:
    assert report.call and report.category
    is_barred = bool(barred) and not barred.isdisjoint(_people(report))
    handicaps = {"late": late, "short of hours": not report.enough_hours, "barred": is_barred}
    return Entrant(
        call=report.call,
        report=report,
        score=score,
        overlay_score=overlay_score,
        entered=report.category,
        category=report.category.label,
        overlay=_overlay_label(report.category, event.edition),
        areas=tuple(areas_of(report, event.edition)),
        handicap=", ".join(name for name, applies in handicaps.items() if applies),
        disqualified=disqualified,
        checked=checked,
    )


def _people(report: Report) -> set[str]:
    """The home calls of the station and of its operators."""
    return {callsign.home(call) for call in (report.call or "", *report.operators)}


def _overlay_label(category: Category, edition: Edition) -> str | None:
    rule = edition.overlays.get(category.overlay or "")
    if rule is None or (category.assisted and not rule.assistance):
        return None
    power = "LOW" if category.power == "QRP" and edition.awards.overlay_qrp_as_low else category.power
    return f"{category.overlay} {'ALL' if rule.all_bands else category.band} {power}"


def barred_in(event: Event, register: Iterable[tuple[str, Event]]) -> set[str]:
    """Who may win nothing in this event, given who was disqualified when.

    Time is counted in months, so that a year's bar covers next year's running wherever its weekend falls.
    """
    rule = event.edition.awards
    times: dict[str, list[int]] = {}
    for call, earlier in register:
        times.setdefault(callsign.home(call), []).append(_month(earlier))
    barred = set()
    for call, months in times.items():
        for month in months:
            second_time = any(0 < month - other <= 12 * rule.second_bar_within_years for other in months)
            if 0 < _month(event) - month <= 12 * (rule.second_bar_years if second_time else rule.bar_years):
                barred.add(call)
    return barred


def _month(event: Event) -> int:
    return event.year * 12 + event.start.month
