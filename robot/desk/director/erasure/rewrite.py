"""Writing a stored mail anew, as a log that still gives the same score."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.erasure.traces import calls_in, mentions, parts_of, without_addresses
from robot.desk.pipeline.judging import job_for
from robot.desk.pipeline.keep import envelope_of
from robot.desk.pipeline.versions import dump_report, findings_of, put_findings
from robot.examine.convert import to_cabrillo
from robot.examine.examination import examine_mail
from robot.logs.formats import cabrillo
from robot.logs.model import Log
from robot.mime.compose import mail_with_files
from robot.rules.editions.event import Event
from robot.rules.judging.judge import Judged
from robot.rules.judging.report import parse_report
from robot.rules.judging.subject import proper_subject
from robot.store.tables import Mail, Version

ERASED = "erased"
_QSO_TAGS = ("QSO:", "X-QSO:")
_QSO_WORD = re.compile(r"[A-Za-z]{1,2}|(?=\D*\d)[\w/.:+-]{1,14}")


def erase_mail(desk: Desk, session: Session, mail: Mail, call: str | None, addresses: Collection[str]) -> None:
    """With a `call`, any other station's log that came in this mail is kept."""
    versions = _versions(session, mail)
    judged = _write_anew(desk, mail, versions, call, addresses, public=True)
    mail.sender, mail.return_path, mail.subject, mail.note, mail.dismissed = None, None, "", ERASED, True
    if mail.state != "done":
        mail.state, mail.verdict = "done", mail.verdict or "ignored"
    for version in versions:
        report = replace(parse_report(version.data.report), name=None, email=None)
        report = replace(report, location=judged[0].report.location if judged else None)
        version.data.report, version.data.text = dump_report(report), judged[1] if judged else b""
        # A finding may quote any line. Those that gave the verdict stay, without their words.
        causes = (f for f in findings_of(version) if f.blocks)
        put_findings(
            version, dict.fromkeys(replace(f, message=f"Erased ({f.code}).", fix="", line=None) for f in causes)
        )
        version.sender, version.upload_token, version.vouched, version.club = None, None, False, report.club


def clean_mail(desk: Desk, session: Session, mail: Mail, call: str | None, addresses: Collection[str]) -> None:
    """Another station's mail keeps its sender and its log."""
    versions = _versions(session, mail)
    _write_anew(desk, mail, versions, call, addresses, public=False)
    mail.subject = without_addresses(mail.subject, addresses)
    for version in versions:
        version.data.text = without_addresses(version.data.text.decode(), addresses).encode()


def _versions(session: Session, mail: Mail) -> list[Version]:
    """A mail has two when it was judged again for another address. The last one counts."""
    return list(session.scalars(select(Version).where(Version.mail_id == mail.id).order_by(Version.id)))


def _write_anew(
    desk: Desk, mail: Mail, versions: list[Version], call: str | None, addresses: Collection[str], public: bool
) -> tuple[Judged, bytes] | None:
    """Returns the mail's log and its new text, if it has one."""
    others = parts_of(mail.body.raw, desk.settings.limits) if call else []
    headers = {} if public or not mail.sender else {"From": mail.sender}
    files, found = [], None
    if versions and (version := versions[-1]).event:
        job, event = job_for(desk, mail, envelope_of(desk, mail), version.event), desk.event(version.event)
        judged = examine_mail(job.raw, job.envelope, job.intake, desk.rulebook).judged
        if judged.log.qsos and judged.report.call == version.call:
            text = _on_its_lines(judged, event, public)
            found = judged, without_addresses(text, addresses).encode("utf-8", "replace")
            files.append(("entry.log", found[1]))
            headers["Subject"] = proper_subject(version.call or "", event)
    if versions and not public and not found:  # we cannot read it now, so we do not touch its log
        files.append(("entry.log", without_addresses(versions[-1].data.text.decode(), addresses).encode()))
    taken = {call, *(version.call for version in versions)}
    for part in others:
        if (calls := calls_in(part)) and not calls & taken and not mentions(part.data, addresses):
            files.append(("other.log", part.data))
    mail.body.raw = mail_with_files(files, headers, "Personal details have been erased from this mail.")
    mail.size, mail.wrapped = len(mail.body.raw), "Subject" not in headers
    return found


def _on_its_lines(judged: Judged, event: Event, public: bool) -> str:
    """Clean Cabrillo with each QSO on the line where it stood, since checking reports name QSOs by their lines."""
    start, *written, end = to_cabrillo(judged, event, public).rstrip("\n").split("\n")
    tags = [line for line in written if not line.startswith(_QSO_TAGS)]
    numbers = judged.log.qsos.in_time_order().line
    qsos = [
        *zip(numbers, (line for line in written if line.startswith(_QSO_TAGS)), strict=True),
        *_unreadable(judged.log),
    ]
    lines = [start]
    for number, line in sorted(qsos, key=lambda qso: qso[0]):
        while len(lines) + 1 < number:
            lines.append(tags.pop(0) if tags else "")
        lines.append(line)
    # Log checking gives the benefit of the doubt to those whom a cut-off log lacks.
    return "\n".join([*lines, *tags, *([] if judged.report.cut_off else [end]), ""])


def _unreadable(log: Log) -> Iterator[tuple[int, str]]:
    """They may still confirm another log. Whatever does not look like a part of a QSO is left out."""
    lines = log.text.split("\n")
    for bad in log.bad_lines if log.format == cabrillo.FORMAT else ():
        words = lines[bad.line - 1].rpartition("QSO:")[2].split()[:16]
        yield bad.line, " ".join([_QSO_TAGS[not bad.claimed], *(w if _QSO_WORD.fullmatch(w) else "?" for w in words)])
