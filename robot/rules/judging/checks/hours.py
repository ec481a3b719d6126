"""Was the station on the air too long to count it all, or too briefly for an award?"""

from bisect import bisect_right
from collections.abc import Iterator

from robot.findings import Finding, note, warning
from robot.logs.model import stamp
from robot.rules.judging.case import Case
from robot.rules.scoring.contacts import OK, OVER_TIME
from robot.rules.scoring.operating import hours_and_minutes, last_minute_within, operating_minutes


def time_limit(case: Case) -> Iterator[Finding]:
    hours = case.entry_class.max_hours if case.entry_class else None
    last = last_minute_within(case.periods, hours * 60) if hours else None
    if last is None:
        return
    fix = (
        f"You operated {hours_and_minutes(operating_minutes(case.periods))}; a break must have "
        f"{case.edition.logs.break_minutes} minutes with no QSO. There is no penalty. Leave these QSOs in the log."
    )
    for place in case.places_on_air[bisect_right(case.on_air.minute, last) :]:
        if case.contacts.status[place] == OK:
            message = f"{case.qsos.call[place]} is removed: your {hours} hours ended at {stamp(last)}."
            yield warning("over-time", message, fix, case.qsos.line[place])
        case.remove(place, OVER_TIME)


def award_hours(case: Case) -> Iterator[Finding]:
    needed = case.entry_class.award_hours if case.entry_class else 0
    minutes = operating_minutes(case.periods)
    if 0 < minutes < needed * 60:
        message = f"An award needs {needed} hours on the air, and your log shows {hours_and_minutes(minutes)}."
        yield note("too-few-hours-for-award", message, "Nothing to do. Your score will still be listed.")
