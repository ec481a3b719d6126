"""From bytes to a report. No clock, database or network: `check`, the website and the daemon all call this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from robot.examine.choose import calls_in_names, choose_log
from robot.examine.expectations import Intake
from robot.findings import Finding, error
from robot.limits import LimitExceededError
from robot.logs.model import Log
from robot.mime.envelope import Envelope, read_envelope
from robot.mime.parse import looks_like_mail
from robot.mime.unpack import Part, unpack_file, unpack_mail
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook
from robot.rules.judging.judge import Judged, judge
from robot.rules.judging.report import Report
from robot.rules.judging.subject import calls_in, check_subject
from robot.text import listed

Files = Sequence[tuple[str, bytes]]
"""Names and contents: a log, and then perhaps its summary sheet."""

_NO_LOG = Log("")


@dataclass(frozen=True)
class Examination:
    """`ignored` gives the reason when this is no submission at all."""

    judged: Judged
    parts: Sequence[Part] = ()
    ignored: str = ""

    @property
    def has_log(self) -> bool:
        return self.judged.log is not _NO_LOG


def examine_files(files: Files, intake: Intake, rulebook: Rulebook) -> Examination:
    """A log in any format, an archive or a whole mail; then perhaps a summary sheet."""
    try:
        (name, data), *rest = files
        extra = [part for name, data in rest for part in unpack_file(name, data, intake.limits)]
        if looks_like_mail(data):
            return examine_mail(data, read_envelope(data), intake, rulebook, extra)
        return _examine([*unpack_file(name, data, intake.limits), *extra], None, intake, rulebook)
    except LimitExceededError as problem:
        return refusal(problem, None, intake, rulebook)


def examine_mail(
    raw: bytes, envelope: Envelope | None, intake: Intake, rulebook: Rulebook, extra: Sequence[Part] = ()
) -> Examination:
    """With no envelope, the mail is only a wrapping of ours and its subject is not looked at."""
    if envelope and envelope.automatic:
        return Examination(Judged(Report(), _NO_LOG), ignored=f"it is {envelope.automatic}")
    try:
        return _examine([*unpack_mail(raw, intake.limits), *extra], envelope, intake, rulebook)
    except LimitExceededError as problem:
        return refusal(problem, envelope, intake, rulebook)


def refusal(problem: LimitExceededError, envelope: Envelope | None, intake: Intake, rulebook: Rulebook) -> Examination:
    fix = "Send the Cabrillo file alone, as a plain attachment. If your log really is this large, tell the director."
    calls = calls_in(envelope.subject) if envelope else []
    return Examination(_without_log([error("limit-exceeded", str(problem), fix)], calls, intake, rulebook))


def _examine(parts: Sequence[Part], envelope: Envelope | None, intake: Intake, rulebook: Rulebook) -> Examination:
    calls = calls_in(envelope.subject) if envelope else []
    choice = choose_log(parts, calls, intake, rulebook)
    if choice.chosen is None:
        judged = _without_log(choice.findings, [*calls, *calls_in_names(parts)], intake, rulebook)
        has_call = any(rulebook.countries().station(call).country for call in calls)
        if envelope and not has_call and all(part.place != "attachment" for part in parts):
            return Examination(judged, parts, "it has no log, no attachment and no callsign in its subject")
        return Examination(judged, parts)
    event, findings = choice.chosen.event, list(filter(None, [choice.chosen.doubt]))
    if event is None:
        log = choice.chosen.log
        causes = [finding for finding in log.findings if finding.severity == "error"] or findings
        # Its QSO lines were read with no knowledge of their exchange, so we cannot say that they are wrong.
        faults = [] if any(line.minute for line in log.bad_lines) else log.findings[:100]
        report = Report(call=choice.chosen.call).adding(dict.fromkeys([*causes, *faults]))
        return Examination(Judged(report, log), parts)
    if intake.addressed and not any(route.takes(event) for route in intake.addressed):
        findings.append(_wrong_address(event, intake))
    judged = judge(choice.chosen.log, event, rulebook.countries(event), intake.ruled_category, intake.ruled_country)
    call = judged.report.call or next(iter(calls), "YOURCALL")
    if envelope and not envelope.answers_us:
        findings += check_subject(envelope.subject, call, event)
    return Examination(replace(judged, report=judged.report.adding([*findings, *choice.findings])), parts)


def _without_log(findings: Sequence[Finding], calls: Sequence[str], intake: Intake, rulebook: Rulebook) -> Judged:
    """The call and the event are the mail's word for them, so that the director can find it."""
    report = Report(tuple(findings), call=next(iter(calls), None))
    if len(intake.addressed) == 1 and (events := intake.addressed[0].expected(rulebook)):
        event = events[0]
        report = replace(report, contest=event.contest, year=event.year, running=event.running, rules=event.edition.id)
    return Judged(report, _NO_LOG)


def _wrong_address(event: Event, intake: Intake) -> Finding:
    emails = [route.email for route in intake.addressed if route.email]
    where = f"{listed(dict.fromkeys(emails))} takes" if emails else "here we take"
    message = (
        f"We find that this log is for {event.name}, but {where} {listed(route.name for route in intake.addressed)}."
    )
    right = next((route.email for route in intake.served if route.takes(event)), None)
    fix = f"Send this log to {right}." if right else "Check that you sent the right file, and that its dates are right."
    return error("wrong-contest", message, fix)
