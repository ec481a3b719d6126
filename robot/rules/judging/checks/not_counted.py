"""The QSOs that earn nothing, each by its line."""

from collections.abc import Iterator

from robot.findings import Finding, error, note, warning
from robot.logs.model import stamp
from robot.logs.qsos import Qso
from robot.rules.editions import sentences
from robot.rules.judging.case import Case
from robot.rules.judging.checks.exchange import missing_fields
from robot.rules.scoring import contacts as status
from robot.text import counted, listed

_CORRECT_IT = "If the line is wrong, correct it and send the log again."
_NAMED_ELSEWHERE = (status.DUPE, status.OTHER_BAND)
_OTHER_CONTEST = (status.OUT_OF_PERIOD, status.WRONG_MODE)


def name_each_line(case: Case) -> Iterator[Finding]:
    named = (place for place in case.lost if case.contacts.status[place] not in _NAMED_ELSEWHERE)
    yield from filter(None, (_finding(place, case) for place in named))


def _finding(place: int, case: Case) -> Finding | None:
    qso, event = case.qsos[place], case.event
    lost = f"{qso.call} does not count:"
    match case.contacts.status[place]:
        case status.OUT_OF_PERIOD:
            fix = f"The contest ran from {event.period}. {_CORRECT_IT}"
            return warning("out-of-period", f"{lost} {stamp(qso.minute)} is outside the contest.", fix, qso.line)
        case status.OUT_OF_BAND if qso.band in case.edition.bands:
            fix = f"They are {listed(f'{low}-{high}' for low, high in event.rules.segments)} kHz. {_CORRECT_IT}"
            return warning("out-of-band", f"{lost} {qso.khz} kHz is outside the contest's segments.", fix, qso.line)
        case status.OUT_OF_BAND:
            fix = f"The bands are {listed(case.edition.bands)}. {_CORRECT_IT}"
            return warning("out-of-band", f"{lost} {qso.khz} kHz is not in a contest band.", fix, qso.line)
        case status.WRONG_MODE:
            modes = sentences.modes(event.rules)
            contest = f"this contest has {modes}" if len(event.modes) > 1 else f"this is the {modes} contest"
            message = f"{lost} its mode is {qso.mode}, and {contest}."
            return warning("wrong-mode", message, _CORRECT_IT, qso.line)
        case status.OWN_CALL:
            return warning("own-call-worked", f"{lost} it is your own call.", _CORRECT_IT, qso.line)
        case status.NO_COUNTRY:
            return warning("no-country", f"{lost} the call belongs to no country.", _CORRECT_IT, qso.line)
        case status.NOT_ALLOWED if place not in case.facts.received.oddities:  # else that is named as the cause
            message = f"{lost} the rules give no credit for a QSO between you and this station{_exchanges(qso)}."
            return warning("not-allowed", message, f"Leave it in the log. {_CORRECT_IT}", qso.line)
        case status.NO_EXCHANGE if case.edition.exchange == "exchange":
            message = f"{lost} it lacks {listed(missing_fields(case, place))}."
            return warning("exchange-missing", message, "Complete the line and send the log again.", qso.line)
        case status.NO_EXCHANGE:
            sides = listed(side for side, number in (("sent", qso.sent), ("received", qso.received)) if number is None)
            message = f"{lost} the {sides} {case.edition.exchange} is missing or is not a number."
            return warning("exchange-missing", message, "Complete the line and send the log again.", qso.line)
        case status.BAD_ZONE:
            return warning("zone-invalid", f"{lost} zone {qso.received} is not from 1 to 40.", _CORRECT_IT, qso.line)
    return None


def _exchanges(qso: Qso) -> str:
    is_words = isinstance(qso.sent, str) or isinstance(qso.received, str)
    return f" (sent {qso.sent or 'nothing'}, received {qso.received or 'nothing'})" if is_words else ""


def _lines_with(wanted: str, case: Case) -> list[int]:
    return [case.qsos.line[place] for place in case.lost if case.contacts.status[place] == wanted]


def other_bands(case: Case) -> Iterator[Finding]:
    if case.category and case.category.band != "ALL":
        others = _lines_with(status.OTHER_BAND, case)
        if others:
            message = (
                f"This is a {case.category.band} entry, so we did not score {counted(len(others), 'QSO')} on other "
                "bands. We still use them to check other logs."
            )
            fix = "Nothing to do." if case.category_is_ruled else "To enter all bands, write:\nCATEGORY-BAND: ALL"
            yield note("other-bands", message, fix, min(others))


def enough_is_readable(case: Case) -> Iterator[Finding]:
    log = case.log
    bad = [line.line for line in log.bad_lines if line.claimed]
    total = len(bad) + len(case.contacts) - len(_lines_with(status.X_QSO, case))
    bad += _lines_with(status.NO_EXCHANGE, case)
    if len(bad) * 100 > total * case.edition.logs.unreadable_percent:
        message = f"We cannot read {len(bad):,} of the {counted(total, 'QSO line')}."
        fix = "Correct the lines that we name, or export the log as Cabrillo again from your logging program."
        yield error("too-many-unreadable", message, fix, min(bad))
    elif not total and not any(finding.severity == "error" for finding in log.findings):
        yield error("no-qso-counts", "The log has no QSOs to score.", "Export the whole log again and send it.")
    elif total and not case.raw.qsos and not case.contacts.having(_OTHER_CONTEST):
        fix = "Correct the lines that we name, and send the log again."
        yield error("no-qso-counts", "No QSO counts, for the reasons given with each line.", fix)
    elif total and not case.raw.qsos:
        first, last = case.qsos[0], case.qsos[-1]
        message = (
            f"No QSO counts. Yours are {first.mode}, from {stamp(first.minute)} to {stamp(last.minute)}. "
            f"{case.event.name} ran from {case.event.period}."
        )
        yield error(
            "no-qso-counts",
            message,
            "Check that this is the right file, and that its dates and times are UTC.",
            first.line,
        )


def dupes(case: Case) -> Iterator[Finding]:
    qsos = case.qsos
    for dupe, first in case.dupes:
        mode = f" {case.event.mode_group(qsos.mode[dupe])}" if "mode" in case.edition.once_per else ""
        message = f"{qsos.call[dupe]} on {qsos.band[dupe]}{mode} is a dupe of line {qsos.line[first]}."
        yield note("dupe", message, "Leave dupes in the log. They cost nothing.", qsos.line[dupe])
