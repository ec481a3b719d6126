"""The entrant's private pages. The access code in the address is the key."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request
from sqlalchemy.orm import Session
from werkzeug import Response

from robot.desk import entrant, listing
from robot.desk.pipeline.ownership import is_own, waiting_for_owner
from robot.desk.pipeline.versions import report_of
from robot.desk.results import event_check
from robot.desk.results.certificates import certificate_pdf, eligible
from robot.desk.results.folder_check import report_text
from robot.desk.results.publishing import published_stage
from robot.desk.results.release import released_report
from robot.results.standings import Standing
from robot.results.whole import Results
from robot.store.queries import versions_of
from robot.store.tables import Entry, Version
from robot.text import file_stem
from robot.web import charts
from robot.web.lines import beside_lines
from robot.web.site import desk, download, guess, site

pages = Blueprint("entrant", __name__, url_prefix="/entry")


def _entry(session: Session, code: str) -> Entry:
    return guess("code", lambda: entrant.entry_by_code(session, code)) or abort(404)


def _own_version(session: Session, entry: Entry, number: int) -> Version:
    own = (version for version in versions_of(session, entry.event, entry.call) if is_own(version, entry))
    return next((version for version in own if version.id == number), None) or abort(404)


def _known(code: str) -> str:
    """The code as we write it. A wrong one counts as a guess."""
    with desk().db.read() as session:
        return _entry(session, code).access_code


def version_values(version: Version) -> dict[str, Any]:
    """What a page needs to show one version in full."""
    report = report_of(version)
    chart = (
        charts.activity(desk().event(version.event), report, version.data.qsos)
        if version.event and report.periods
        else None
    )
    return {
        "version": version,
        "report": report,
        "shown": beside_lines(report.findings, version.data.text.decode()),
        "chart": chart,
    }


def download_log(version: Version) -> Response:
    return download(version.data.text, f"{file_stem(version.call or 'log')}-{version.id}.log")


def _certified(entry: Entry, results: Results | None) -> list[Standing]:
    is_settled = results and results.stage == "final" and not results.stale and not entry.code_shared
    return eligible(results).get(entry.call, []) if results and is_settled else []


@pages.route("", methods=["GET", "POST"])
def sign_in() -> str | Response | tuple[str, int]:
    if request.method != "POST":
        return render_template("web/code.html", wrong=False)
    with desk().db.read() as session:
        entry = guess("code", lambda: entrant.entry_by_code(session, request.form["code"]))
    return (
        redirect(f"/entry/{entry.access_code}", 303) if entry else (render_template("web/code.html", wrong=True), 404)
    )


@pages.get("/<code>")
@pages.get("/<code>/version/<int:number>")
def page(code: str, number: int | None = None) -> str:
    with desk().db.read() as session:
        entry = _entry(session, code)
        event, history = desk().event(entry.event), listing.history(session, entry.event, entry.call)
        own = [version for version in history.versions if is_own(version, entry)]
        version = _own_version(session, entry, number) if number else entry.version or next(iter(own), None)
        results = site().published_results(event) if published_stage(session, event) else None
        failed = (reply for reply in history.replies if reply.state in ("failed", "bounced") and not reply.dismissed)
        return render_template(
            # A sponsor's entry.html shows whatever version it is given, so it is given only the holder's.
            "web/entry.html" if version in own else "web/entry_brief.html",
            entry=entry,
            event=event,
            versions=own,
            waiting=waiting_for_owner(session, entry),
            changes=entrant.open_changes(desk(), session, entry),
            until=entrant.last_moment(desk(), session, entry),
            undelivered=[reply for reply in failed if reply.recipient == entry.email and not entry.code_shared],
            checked=released_report(session, event, entry),
            certified=_certified(entry, results),
            **(version_values(version) if version and version in own else {}),
        )


@pages.get("/<code>/version/<int:number>.log")
def log(code: str, number: int) -> Response:
    with desk().db.read() as session:
        return download_log(_own_version(session, _entry(session, code), number))


@pages.post("/<code>/held/<int:number>")
def settle(code: str, number: int) -> Response:
    code, wanted = _known(code), request.form["answer"] == "release"
    entrant.settle_held(desk(), code, number, wanted)
    with desk().db.read() as session:
        moved = entrant.entry_by_code(session, code) is None
    if moved:
        flash(
            "The log is released. The entry now belongs to the address that sent it, where we have mailed a new code."
        )
        return redirect("/entry", 303)
    flash("The log is released." if wanted else "The log is refused. Your entry has not changed.")
    return redirect(f"/entry/{code}", 303)


@pages.post("/<code>/change")
def change(code: str) -> Response:
    code = _known(code)
    flash(entrant.change_entry(desk(), code, request.form["answer"]))
    return redirect(f"/entry/{code}", 303)


@pages.post("/<code>/new-code")
def new_code(code: str) -> Response:
    entrant.replace_code(desk(), _known(code))
    flash("We have mailed a new access code to the entry's address. The old one no longer works.")
    return redirect("/entry", 303)


@pages.get("/<code>/report")
@pages.get("/<code>/report.<any(txt):form>")
def report(code: str, form: str = "") -> str | Response:
    with desk().db.read() as session:
        entry = _entry(session, code)
        event = desk().event(entry.event)
        checked = released_report(session, event, entry)
        evidence, judged = event_check.evidence_of(checked or abort(404)), report_of(entry.version or abort(404))
        if entry.version and not is_own(entry.version, entry):
            judged = replace(judged, name=None, email=None, findings=())
    if form:
        return download(report_text(desk().templates, event, judged, evidence), f"{file_stem(entry.call)}.txt")
    return render_template(
        "web/report.html", entry=entry, event=event, report=judged, evidence=evidence, overruling=False
    )


@pages.get("/<code>/certificate.pdf")
def certificate(code: str) -> Response:
    with desk().db.read() as session:
        entry = _entry(session, code)
    event = desk().event(entry.event)
    own = _certified(entry, site().published_results(event)) or abort(404)
    return download(certificate_pdf(desk(), event, own), f"{file_stem(entry.call)}-{event.id}.pdf", "application/pdf")
