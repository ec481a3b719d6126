"""An event's entries and results, and the journal."""

from flask import Blueprint, abort, redirect, render_template, request
from sqlalchemy import func, select
from werkzeug import Response

from robot.desk.director import eligibility
from robot.desk.results.publishing import directors_results, published_stage
from robot.desk.results.stages import STAGES, situation
from robot.desk.rules.newer import how_to_rescore, newer_rules
from robot.results.clubs import near_matches
from robot.store.queries import rulings
from robot.store.tables import Decision
from robot.web.desk.tasks import task_values
from robot.web.paging import paging
from robot.web.public.lists import PUBLIC_COLUMNS, entries_page, known_events
from robot.web.site import contests_ours_first, desk, event_named

pages = Blueprint("event", __name__)


@pages.get("/events")
def events() -> str | Response:
    """Any other event opens by its contest and year, so that the logs of a past one can be imported."""
    args, rulebook = request.args, desk().rulebook
    chosen = []
    if "contest" in args:
        year = args.get("year", 0, type=int)
        chosen = [event for event in rulebook.events_in(year) if event.contest == args["contest"]] or abort(404)
    if len(chosen) == 1:
        return redirect(f"/desk/event/{chosen[0].id}", 303)
    with desk().db.read() as session:
        return render_template(
            "web/desk/events.html",
            events=known_events(session),
            chosen=chosen,
            contests=contests_ours_first(),
            year=desk().now().year,
        )


@pages.get("/event/<event_id>")
def entries(event_id: str) -> str:
    """The stages stand above the list, unless it is being searched or paged."""
    event = event_named(event_id)
    with desk().db.read() as session:
        values = entries_page(session, event, (*PUBLIC_COLUMNS, "qsos", "score"))
        if not request.args:
            now = situation(desk(), session, event)
            # A finished event should stay as it is. The button stands in for the sentence on how to rescore.
            notes = [] if now.stage == "final" else newer_rules(desk(), session, event.id)
            newer = [note.replace(how_to_rescore(event.id), "") for note in notes]
            values |= {"stages": STAGES, "now": now, "newer": newer, **task_values(session, event)}
    return render_template("web/desk/entries.html", **values)


@pages.get("/event/<event_id>/results")
def results(event_id: str) -> str:
    event = event_named(event_id)
    found = directors_results(desk(), event)
    with desk().db.read() as session:
        return render_template(
            "web/desk/results.html",
            event=event,
            results=found,
            published=published_stage(session, event),
            places=rulings(session, "places", event.id),
            near=near_matches(found.all_clubs),
            register=eligibility.register(session),
        )


@pages.get("/journal")
def journal() -> str:
    with desk().db.read() as session:
        page = paging(session.scalar(select(func.count(Decision.id))) or 0)
        decisions = session.scalars(
            select(Decision).order_by(Decision.id.desc()).offset(page.offset).limit(page.size)
        ).all()
    return render_template("web/desk/journal.html", decisions=decisions, page=page)
