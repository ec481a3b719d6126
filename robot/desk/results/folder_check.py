"""The folder that log checking writes: verdicts, scores, the director's tables and the reports."""

from pathlib import Path
from typing import TYPE_CHECKING

from robot.crosscheck.model import Evidence
from robot.crosscheck.review import ErrorRate
from robot.desk.progress import Progress
from robot.desk.results.cores import can_fork, on_every_core
from robot.desk.results.outfolder import rewriting
from robot.desk.templating import Templates
from robot.rules.editions.event import Event
from robot.rules.judging.report import Report
from robot.text import file_stem, to_csv

if TYPE_CHECKING:
    from robot.crosscheck.engine import Checked

_WORTH_PROCESSES = 500  # logs
_DOUBT_COLUMNS = ("call", "line", "status", "doubt", "qso", "other_call", "other_line", "other_qso")


def report_text(templates: Templates, event: Event, report: Report, evidence: Evidence) -> str:
    return templates.text("reports/checked.txt", event=event, report=report, evidence=evidence)


def write_outputs(
    checked: "Checked", event: Event, templates: Templates, out: Path, progress: Progress
) -> list[ErrorRate]:
    pairs = list(zip(checked.contest.sheets, checked.evidence, strict=True))

    def report(number: int) -> str:
        sheet, evidence = pairs[number]
        return report_text(templates, event, sheet.report, evidence)

    worth_it = len(pairs) >= _WORTH_PROCESSES and can_fork()
    with rewriting(out / "reports", "reports") as write, on_every_core(report, len(pairs), worth_it) as texts:
        progress("Writing verdicts", 0)
        checked.write_verdicts(out / "verdicts.csv")
        for done, ((sheet, _), text) in enumerate(zip(pairs, texts, strict=True)):
            progress("Writing reports", done / len(pairs))
            write(f"{file_stem(sheet.call)}.txt", text)
    scores = ((sheet.call, sheet.report.raw.score, evidence.score) for sheet, evidence in pairs)
    doubts = (
        (d.ours.call, d.ours.line, d.status, d.reason, d.ours.text(), d.theirs.call, d.theirs.line, d.theirs.text())
        for d in checked.review.doubts
    )
    tables = {
        "scores": to_csv(("call", "raw", "final"), scores),
        "error-rates": to_csv(ErrorRate._fields, checked.review.rates),
        "doubtful": to_csv(_DOUBT_COLUMNS, doubts),
        "missing-logs": to_csv(("call", "logs"), checked.missing_logs()),
    }
    for name, text in tables.items():
        (out / f"{name}.csv").write_text(text, encoding="utf-8")
    return checked.review.rates
