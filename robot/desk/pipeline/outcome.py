"""An examination in the form that the store keeps, small enough to pass between processes."""

import hashlib
from dataclasses import dataclass

from robot.crosscheck.rows import qso_rows
from robot.desk.pipeline.codes import codes_in
from robot.examine.examination import examine_mail, refusal
from robot.examine.expectations import Intake
from robot.limits import LimitExceededError, enforce
from robot.mime.envelope import Envelope
from robot.rules.editions.rulebook import Rulebook
from robot.rules.judging.report import Report


@dataclass(frozen=True)
class Job:
    """`size` is more than the length of `raw` when the mail was too large to fetch."""

    mail_id: int
    recipients: list[str]
    raw: bytes
    size: int
    envelope: Envelope | None
    intake: Intake


@dataclass(frozen=True)
class Outcome:
    report: Report
    has_log: bool
    ignored: str
    text: bytes
    qsos: bytes
    digest: str
    own_codes: tuple[str, ...]
    quoted_codes: tuple[str, ...]

    @property
    def whose(self) -> tuple[str | None, str | None]:
        return self.report.event, self.report.call


def work(job: Job, rulebook: Rulebook) -> Outcome:
    try:
        if not (job.envelope and job.envelope.automatic):
            enforce(job.intake.limits, "mail_bytes", job.size)
        found = examine_mail(job.raw, job.envelope, job.intake, rulebook)
    except LimitExceededError as problem:
        found = refusal(problem, job.envelope, job.intake, rulebook)
    log = found.judged.log
    text = log.text.encode("utf-8", "replace")
    # A summary sheet's tags are not in the text.
    header = repr([tag[:2] for tag in log.tags]).encode("utf-8", "replace")
    return Outcome(
        report=found.judged.report,
        has_log=found.has_log,
        ignored=found.ignored,
        text=text,
        qsos=qso_rows(found.judged),
        digest=hashlib.sha256(header + text.strip()).hexdigest(),
        own_codes=tuple(code for part in found.parts if part.place == "body" for code in codes_in(part.data))[:10],
        quoted_codes=tuple(code for part in found.parts if part.place == "quote" for code in codes_in(part.data))[:10],
    )
