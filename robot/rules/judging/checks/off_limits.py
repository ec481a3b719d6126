"""QSOs that break a rule whose consequence is the director's to decide."""

from collections.abc import Iterator

from robot.findings import Finding, warning
from robot.rules.judging.case import Case
from robot.rules.scoring.contacts import OFF_AIR
from robot.rules.scoring.scheme import scheme_of


def name_each_line(case: Case) -> Iterator[Finding]:
    lines = set()
    for rule, breaks in zip(case.edition.off_limits, scheme_of(case.edition).off_limits, strict=True):
        fix = f"{rule.why} These QSOs still count, and the director can see this. If a line is wrong, correct it."
        for place in breaks(case.facts):
            if case.contacts.status[place] not in OFF_AIR:
                qso = case.qsos[place]
                lines.add(qso.line)
                yield warning("off-limits", f"{qso.call} on {qso.khz} kHz breaks a rule of the contest.", fix, qso.line)
    case.off_limits = len(lines)
