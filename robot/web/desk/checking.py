"""What log checking has found, for the director to review."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask import session as login
from werkzeug import Response

from robot.crosscheck.model import OTHER_CHANNEL, OVERRULES
from robot.crosscheck.review import Review
from robot.desk.director.journal import Signature
from robot.desk.pipeline.versions import report_of
from robot.desk.results import doubts, event_check
from robot.store.queries import find_entry, ruling
from robot.text import call_in, counted
from robot.web.paging import paging
from robot.web.site import desk, event_named

pages = Blueprint("checking", __name__)


@pages.get("/event/<event_id>/entry/<stem>/report")
def report(event_id: str, stem: str) -> str:
    event = event_named(event_id)
    with desk().db.read() as session:
        found = find_entry(session, event.id, call_in(stem)) or abort(404)
        evidence = event_check.evidence_of(event_check.checked_log(session, event, found) or abort(404))
        judged = report_of(found.version or abort(404))
    return render_template(
        "web/report.html", entry=found, event=event, report=judged, evidence=evidence, overruling=True
    )


@pages.get("/event/<event_id>/checking")
def log_checking(event_id: str) -> str:
    event = event_named(event_id)
    with desk().db.read() as session:
        run = event_check.latest_run(session, event)
        review = doubts.review_of(session, run) if run else Review([])
        page = paging(len(review.rates))
        return render_template(
            "web/desk/checking.html",
            event=event,
            run=run,
            stale=run and event_check.is_stale(session, event, run),
            released=ruling(session, "reports", event.id),
            rates=page.of(review.rates),
            page=page,
            open_doubts=sum(verdict is None for _, verdict in doubts.with_rulings(session, event, review.doubts)),
            cases=review.cases,
        )


@pages.get("/event/<event_id>/checking/doubts")
def doubtful(event_id: str) -> str:
    """The open ones first, and of those the ones that cost the entrant."""
    event = event_named(event_id)
    with desk().db.read() as session:
        run = event_check.latest_run(session, event) or abort(404)
        review = doubts.review_of(session, run)
        rows = doubts.with_rulings(session, event, review.doubts)
        rows.sort(key=lambda row: (row[1] is not None, not row[0].costs, row[0].reason == OTHER_CHANNEL))
        page = paging(len(rows))
        return render_template(
            "web/desk/doubts.html",
            event=event,
            stale=event_check.is_stale(session, event, run),
            cases=review.cases,
            rows=page.of(rows),
            open_doubts=sum(verdict is None for _, verdict in rows),
            page=page,
        )


@pages.post("/event/<event_id>/checking/doubts")
def settle(event_id: str) -> Response:
    event, form = event_named(event_id), request.form
    by, call, verdict = Signature(login["director"], form.get("why", "").strip()), form["call"], form["verdict"]
    if verdict not in (*OVERRULES, "lift"):
        abort(400)
    if "line" in form:
        doubts.settle(
            desk(), by, event, call, form.get("line", type=int) or abort(400), None if verdict == "lift" else verdict
        )
        flash("Recorded. It takes effect when the logs are checked again.")
    else:
        settled = doubts.settle_case(desk(), by, event, call, verdict if verdict != "lift" else abort(400))
        flash(f"Recorded for {counted(settled, 'QSO')}. It takes effect when the logs are checked again.")
    return redirect(url_for(".doubtful", event_id=event.id, page=form.get("page", type=int)), 303)
