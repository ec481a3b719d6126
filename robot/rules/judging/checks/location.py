"""Have the stations that must give their state, province or section done so?"""

from collections.abc import Iterator

from robot.findings import Finding, Severity, warning
from robot.rules.editions.locations import CALL_AREAS
from robot.rules.judging import header
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG
from robot.text import quoted

_ASKED_OF = {"K": ("the USA", "state or ARRL section", "OH"), "VE": ("Canada", "province or RAC section", "BC")}


def location_given(case: Case) -> Iterator[Finding]:
    rule, home = case.edition.logs.location, case.home
    if (
        not home
        or home.prefix not in (*rule.countries, *rule.warned)
        or case.category == CHECKLOG
        or case.lacks_summary
    ):
        return
    country, what, example = _ASKED_OF.get(home.prefix, (home.name, "location", "(your region)"))
    location, line = header.location(case.log), case.line_of("LOCATION", "ARRL-SECTION")
    fix = f"{'Write' if line else 'Add'} a line such as:\nLOCATION: {example}"
    if location in (None, "DX"):
        severity: Severity = rule.missing if home.prefix in rule.countries else "warning"
        yield Finding(severity, "location-missing", f"Stations in {country} must give their {what}.", fix, line)
    elif home.prefix in CALL_AREAS and location not in CALL_AREAS[home.prefix]:
        message = f"We do not know {quoted(location or '')} as a {what}. Your prefix will decide your call area."
        yield warning("location-unknown", message, fix, line)
