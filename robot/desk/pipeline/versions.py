"""Putting a report into a stored version, and getting it out again."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from msgspec import json

from robot.desk.pipeline.outcome import Outcome
from robot.findings import Finding
from robot.rules.judging.report import ENCODER, Report, in_order, parse_report
from robot.store.tables import Mail, Version, VersionData

_FINDINGS = json.Decoder(tuple[Finding, ...])


def new_version(mail: Mail, outcome: Outcome, now: datetime) -> Version:
    report = outcome.report
    version = Version(
        mail=mail,
        mail_id=mail.id,
        event=report.event,
        call=report.call,
        verdict=report.verdict,
        sender=mail.sender,
        digest=outcome.digest,
        received_at=mail.received_at,
        rank_at=mail.received_at,
        rank_mail=mail.id,
        late=False,
        vouched=False,
        confirmed=True,
        data=VersionData(text=outcome.text),
    )
    put_outcome(version, outcome, now)
    return version


def dump_report(report: Report) -> str:
    """Without its findings, which are stored apart because most readers do not need them."""
    return ENCODER.encode(replace(report, findings=())).decode()


def put_outcome(version: Version, outcome: Outcome, now: datetime) -> None:
    report = outcome.report
    version.data.report = dump_report(report)
    version.data.qsos = outcome.qsos
    put_findings(version, report.findings)
    version.judged_at = now
    version.category = report.category.label if report.category else None
    version.overlay = report.category.overlay if report.category else None
    version.club, version.country = report.club, report.country_name
    version.qsos, version.score = report.adjusted.qsos, report.adjusted.score


def put_findings(version: Version, findings: Iterable[Finding]) -> None:
    version.data.findings = ENCODER.encode(in_order(findings))


def findings_of(version: Version) -> tuple[Finding, ...]:
    return _FINDINGS.decode(version.data.findings)


def report_of(version: Version) -> Report:
    return replace(parse_report(version.data.report), findings=findings_of(version))
