"""The kinds of task. Each does what the command for it does."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from sqlalchemy.orm import Session

from robot.crosscheck.model import STEPS
from robot.desk.director.erasure.erase import erase_event
from robot.desk.director.journal import Signature
from robot.desk.director.rescore import rescore
from robot.desk.history.basis import bases
from robot.desk.results import event_check, export
from robot.desk.results.certificates import write_certificates
from robot.desk.results.folder_check import write_outputs
from robot.desk.results.publishing import directors_results
from robot.desk.results.release import release_reports
from robot.desk.tasks.run import Run
from robot.errors import RefusedError
from robot.rules.editions.event import Event
from robot.text import counted
from robot.web.tasks.zipped_logs import import_zip

_MOST_CHANGES = 2000


def _check(run: Run) -> None:
    steps = count()
    checked = event_check.check_event(run.desk, run.event, lambda name: run.progress(name, next(steps) / STEPS))
    rates = write_outputs(checked, run.event, run.desk.templates, run.out, run.progress)
    lost, of = sum(rate.errors for rate in rates), sum(rate.checked for rate in rates)
    run.outcome = {"told": f"{counted(len(rates), 'log')} checked. {lost:,} of {of:,} checked QSOs were removed."}


def _release(run: Run) -> None:
    sent = release_reports(run.desk, Signature(run.task.who, "Log checking is done."), run.event, run.progress)
    run.outcome = {"told": f"The reports are released, and {counted(sent, 'letter')} went to the outbox."}


def _rescore(run: Run) -> None:
    by = Signature(run.task.who, "The rules or the country file changed.") if run.task.kind == "rescore" else None
    changes = rescore(run.desk, run.event.id, by, run.progress)
    entries = counted(len({change.call for change in changes}), "entry", "entries")
    run.outcome = {
        "told": f"{entries} changed." if by else f"{entries} would change. Nothing is stored until you apply it.",
        "changes": [[change.call, change.what, change.before, change.after] for change in changes[:_MOST_CHANGES]],
        "more": max(0, len(changes) - _MOST_CHANGES),
    }


def _erase(run: Run) -> None:
    erased = erase_event(run.desk, Signature(run.task.who, run.task.options["why"]), run.event, run.progress)
    run.outcome = {"told": " ".join(erased.told)}


def _logs(run: Run) -> None:
    written = export.write_logs(run.desk, run.event, run.out, run.progress)
    if not written:
        raise RefusedError(f"{run.event.name} has no entries.")
    run.outcome = {"told": f"{counted(written, 'log')}, as Cabrillo files."}


def _certificates(run: Run) -> None:
    results = directors_results(run.desk, run.event)
    written = write_certificates(run.desk, results, run.out, run.progress)
    if not written:
        raise RefusedError("No entry can win an award. The published results give the reason beside each.")
    run.outcome = {"told": f"{counted(written, 'certificate')}, by the {results.stage} scores."}


def _site(run: Run) -> None:
    from robot.web.static_site import write_site  # it needs the whole website, whose desk needs this module

    written = write_site(run.desk, run.event, run.out, run.progress)
    run.outcome = {"told": f"{counted(written, 'file')}. Put them in one folder on any web server."}


def _results_basis(session: Session, event: Event) -> str:
    return bases(session, [event.id])[event.id]


class Kind(NamedTuple):
    """What it has made is outdated once its `basis` has changed. With its `own_form`, a button cannot start it."""

    title: str
    work: Callable[[Run], None]
    download: str | None = None
    basis: Callable[[Session, Event], str] | None = None
    own_form: bool = False


KINDS = {
    "import": Kind("Import of logs", import_zip, own_form=True),
    "erase": Kind("Erasure of personal details", _erase, own_form=True),
    "check": Kind("Log checking", _check, "verdicts", event_check.inputs_digest),
    "release": Kind("Release of the reports", _release),
    "trial": Kind("Trial of a rescore", _rescore, None, event_check.inputs_digest),
    "rescore": Kind("Rescore", _rescore),
    "logs": Kind("Logs", _logs, "logs", event_check.inputs_digest),
    "certificates": Kind("Certificates", _certificates, "certificates", _results_basis),
    "site": Kind("Static site", _site, "site", _results_basis),
}


def work(run: Run) -> None:
    kind = KINDS[run.task.kind]
    if kind.basis:
        with run.desk.db.read() as session:
            run.basis = kind.basis(session, run.event)
    kind.work(run)
