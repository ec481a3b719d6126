"""Published results over the years: those of one call, and each contest's records."""

from itertools import groupby

from flask import Blueprint, abort, redirect, render_template, request
from markupsafe import Markup
from werkzeug import Response

from robot.desk.history import lookups
from robot.desk.history.sets import shown_sets
from robot.radio import callsign
from robot.text import call_in
from robot.web.site import desk, site

pages = Blueprint("history", __name__)


def _call(text: str) -> str:
    """In an address, the slash may be written as a hyphen."""
    return call_in(callsign.normalise(text[:40])).strip("/")


@pages.app_template_global()
def title_of(contest: str) -> str:
    """Imported results may be of a contest that we have no rules for."""
    rulebook, year = desk().rulebook, desk().now().year
    return rulebook.event(contest, year).title if contest in rulebook.contests else contest.replace("-", " ")


@pages.get("/records")
def index() -> str | Response:
    typed = request.args.get("call", "")
    if callsign.is_plausible(_call(typed)):
        return redirect(f"/call/{_call(typed)}", 303)
    with site().history() as session:
        final = sorted((s for s in shown_sets(session).values() if s.stage == "final"), key=lambda s: s.contest)
    contests = [(contest, list(sets)) for contest, sets in groupby(final, lambda s: s.contest)]
    return render_template("web/history.html", contests=contests, typed=typed[:40])


@pages.get("/call/<path:written>")
def station(written: str) -> str:
    call = _call(written)
    if not callsign.is_plausible(call):
        abort(404)
    with site().history() as session:
        found = lookups.placings_of(session, call)
    by_contest = groupby(sorted(found, key=lambda pair: pair[0].contest), lambda pair: pair[0].contest)
    contests = [(contest, list(rows)) for contest, rows in by_contest]
    return render_template("web/call.html", call=call, found=found, contests=contests)


@pages.get("/records/<contest>")
@pages.get("/records/<contest>/<any(continent,country):kind>/<slug>")
def records(contest: str, kind: str = "", slug: str = "") -> str:
    contest, area = contest.upper(), f"{kind}/{slug.lower()}" if kind else "world"
    with site().history() as session:
        sets = {number: s for number, s in shown_sets(session, contest).items() if s.stage == "final"}
        if not (sets or contest in desk().rulebook.contests):
            abort(404)
        stamp, shown = [contest, *((number, s.basis) for number, s in sets.items())], list(sets.values())
        areas = site().remembered(
            ("areas", contest), lambda: {"world": "World", **lookups.area_names(session, sets)}, stamp
        )
        name = areas.get(area) or abort(404)

        def tables() -> Markup:
            values = {"contest": contest, "sets": shown, "areas": areas, "area": area}
            return Markup(
                render_template("web/records_tables.html", honours=lookups.honours(session, sets, area), **values)
            )

        made = site().remembered(("tables", contest, area), tables, stamp)
    return render_template("web/records.html", contest=contest, sets=shown, area_name=name, tables=made)
