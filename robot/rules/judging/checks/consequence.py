"""What an edition does about QSOs that break a band rule: report, remove or reclassify."""

from collections.abc import Iterator, Sequence

from robot.findings import Finding, warning
from robot.rules.editions.keys.entries import BandRule
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG
from robot.rules.judging.classify import in_class
from robot.rules.scoring.contacts import BAND_CHANGE

_REPORTED = (
    "These QSOs still count, and the director can see this. If a band, time or transmitter is wrong, correct it."
)
_REMOVED = "These QSOs are removed, with no penalty. If a band, time or transmitter is wrong, correct it."


def apply(case: Case, rule: BandRule, offences: Sequence[tuple[int, Finding]]) -> Iterator[Finding]:
    for place, finding in offences:
        if rule.when_broken == "removed":
            case.remove(place, BAND_CHANGE)
        yield finding
    target = rule.when_broken
    if offences and target != "removed" and target != "reported" and case.category and not case.category_is_ruled:
        message = f"Your log breaks the band rule of {case.category.class_name}, so the rules move it to {target}."
        case.category = CHECKLOG if target == "CHECKLOG" else in_class(case.category, target, case.edition)
        fix = "If the QSOs that we name are logged wrongly, correct them and send the log again, or ask the director."
        yield warning("reclassified", message, fix, offences[0][1].line)


def bands(case: Case, rule: BandRule) -> list[str | None]:
    """Where each QSO on the air was made, as far as the rule cares: its band, or its band and mode."""
    if not rule.and_mode:
        return case.on_air.band
    groups = {mode: case.event.mode_group(mode) for mode in case.event.modes}
    return [f"{band} {groups[mode]}" for band, mode in zip(case.on_air.band, case.on_air.mode, strict=True)]


def advice(rule: BandRule) -> str:
    return _REMOVED if rule.when_broken == "removed" else _REPORTED
