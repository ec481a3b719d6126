"""Does SOAPBOX give the date that a rookie or youth entry needs?"""

import calendar
import re
from collections.abc import Iterator
from datetime import date

from robot.findings import Finding, warning
from robot.logs import dates
from robot.rules.editions.keys.entries import Overlay
from robot.rules.judging.case import Case

_YEAR = r"(?:19|20)[0-9]{2}"
_MENTION = re.compile(
    rf"(?P<full>\b(?:[0-9]{{1,4}}[-/.][0-9A-Z]{{1,3}}[-/.][0-9]{{1,4}}|[0-9]{{1,2}}\.? [A-Z]{{3,9}},? {_YEAR}"
    rf"|[A-Z]{{3,9}}\.? [0-9]{{1,2}},? {_YEAR}|{_YEAR}[0-9]{{4}})\b)"
    rf"|\b(?:(?P<month>[A-Z]{{3,9}}|[0-9]{{1,2}})(?:[-/.]|,? | OF ))?(?P<year>{_YEAR})"
    rf"(?:[-/](?P<after>[0-9]{{1,2}}))?\b(?![-/.][0-9])"
)
_ON_TOPIC = re.compile(r"LICEN|LIZEN|SINCE|ROOKIE|TICKET|BORN|BIRTH|\bDOB\b|YOUTH|^\W*[0-9][-0-9/. ]*$")
_AGE = re.compile(r"\bAGED?:? (?:IS )?([0-9]{1,2})\b|\b([0-9]{1,2}) ?(?:YEARS?|YRS?)[ -]OLD")


def rookie_date(case: Case) -> Iterator[Finding]:
    if (rule := _overlay(case)) and rule.licensed_years:
        earliest = _years_before(case.event.start.date(), rule.licensed_years)
        days = list(_latest_meanings(case))
        example = f"Add a line such as:\nSOAPBOX: First licensed {case.event.year - 1}-06-15"
        if not days:
            yield warning(
                "overlay-date-missing", "A rookie must give the date first licensed.", example, case.line_of("SOAPBOX")
            )
        elif max(days) < earliest:
            message = f"A rookie must be first licensed on {earliest} or later. The date in SOAPBOX is earlier."
            yield _unfit(message, case)


def youth_date(case: Case) -> Iterator[Finding]:
    if (rule := _overlay(case)) and rule.max_age:
        too_early = _years_before(case.event.start.date(), rule.max_age + 1)
        fits = [day > too_early for day in _latest_meanings(case)]
        fits += [int(a or b) <= rule.max_age for text in _soapbox(case) for a, b in _AGE.findall(text)]
        example = f"Add a line such as:\nSOAPBOX: Born {case.event.year - 17}-06-15"
        if not fits:
            yield warning(
                "overlay-date-missing", "A youth entry must give the date of birth.", example, case.line_of("SOAPBOX")
            )
        elif not any(fits):
            yield _unfit(f"A youth entrant must be {rule.max_age} or younger. By SOAPBOX you are older.", case)


def _unfit(message: str, case: Case) -> Finding:
    fix = "Correct the date or remove the CATEGORY-OVERLAY line, and send the log again."
    return warning("overlay-date-unfit", message, fix, case.line_of("SOAPBOX"))


def _overlay(case: Case) -> Overlay | None:
    return case.edition.overlays.get(case.category.overlay or "") if case.category else None


def _soapbox(case: Case) -> list[str]:
    return [re.sub(r"(?<=[0-9])(ST|ND|RD|TH)\b", "", tag.value.upper()) for tag in case.log.all("SOAPBOX")[:100]]


def _years_before(day: date, years: int) -> date:
    return date(day.year - years, day.month, min(day.day, calendar.monthrange(day.year - years, day.month)[1]))


def _latest_meanings(case: Case) -> Iterator[date]:
    """For each date in SOAPBOX, the latest day before the contest's end that it can mean."""
    end = case.event.end.date()
    for text in _soapbox(case):
        for match in _MENTION.finditer(text):
            if match["full"]:
                yield from sorted(day for day in dates.readings(match["full"]).values() if day <= end)[-1:]
                continue
            word, year = match["after"] or match["month"] or "", int(match["year"])
            month = int(word) if word.isdigit() and 1 <= int(word) <= 12 else dates.MONTHS.get(word[:3])
            # A bare year is as likely to be "WPX 2009 was fun".
            sentence = re.split(r"[.!;] ", text[: match.end()])[-1] + re.split(r"[.!;] ", text[match.end() :])[0]
            if (month or _ON_TOPIC.search(sentence)) and date(year, month or 1, 1) <= end:
                yield min(end, date(year, month or 12, calendar.monthrange(year, month or 12)[1]))
