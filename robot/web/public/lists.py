"""The front page and the lists of logs received. Nothing here shows a score, an address or an e-mail."""

import contextlib
from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template, request
from sqlalchemy.orm import Session

from robot.desk import listing
from robot.desk.results.publishing import published_stage
from robot.errors import ConfigError
from robot.examine.expectations import routes_at
from robot.radio import callsign
from robot.rules.editions.event import Event
from robot.text import to_csv
from robot.web import charts
from robot.web.paging import paging
from robot.web.site import desk, download, event_named

pages = Blueprint("lists", __name__)

PUBLIC_COLUMNS = ("call", "category", "overlay", "club", "country", "received", "late")
_ASSETS = {"style.css": "text/css", "icon.svg": "image/svg+xml"}


@pages.get("/assets/<name>")
def asset(name: str) -> Response:
    if name not in _ASSETS:
        abort(404)
    return Response(render_template(f"web/{name}"), mimetype=_ASSETS[name], headers={"Cache-Control": "max-age=3600"})


def known_events(session: Session) -> list[dict[str, Any]]:
    """Those that take logs now or have entries, the latest first."""
    counts, now, rulebook = listing.events_with_entries(session), desk().now(), desk().rulebook
    served: dict[str, str | None] = {}
    for route in routes_at(now, desk().settings, rulebook):
        served.setdefault(route.events[0] if route.events else rulebook.latest(route.contest, now).id, route.email)
    found = []
    for name in counts | served:
        with contextlib.suppress(ConfigError):  # its edition is gone
            found.append(rulebook.event_by_id(name))
    events = sorted(found, key=lambda event: event.start, reverse=True)
    return [
        {
            "event": e,
            "logs": counts.get(e.id, 0),
            "address": served.get(e.id),
            "late": e.is_late(now),
            "stage": published_stage(session, e),
        }
        for e in events
    ]


@pages.get("/")
def front() -> str:
    with desk().db.read() as session:
        return render_template("web/front.html", events=known_events(session))


def search_of(sorts: tuple[str, ...]) -> listing.Search:
    """Sorting by a column would give it away, so each page names those that it allows."""
    args = request.args
    sort = args.get("sort", "call")
    call = callsign.normalise(args.get("q", args.get("call", ""))[:30])
    return listing.Search(
        call, args.get("category", ""), args.get("country", ""), sort if sort in sorts else "call", "desc" in args
    )


def entries_page(session: Session, event: Event, sorts: tuple[str, ...]) -> dict[str, Any]:
    search = search_of(sorts)
    page = paging(listing.count_entries(session, event.id, search))
    return {
        "event": event,
        "search": search,
        "page": page,
        "rows": listing.entries(session, event.id, search, page.offset, page.size),
        "facets": listing.facets(session, event.id),
        "stage": published_stage(session, event),
    }


@pages.get("/logs/<event_id>")
def logs(event_id: str) -> str:
    event = event_named(event_id)
    with desk().db.read() as session:
        values = entries_page(session, event, PUBLIC_COLUMNS)
    return render_template("web/logs.html", chart=charts.arrivals(event, values["facets"].arrivals), **values)


@pages.get("/logs/<event_id>.<any(csv,json):form>")
def logs_as_data(event_id: str, form: str) -> Response:
    event = event_named(event_id)
    with desk().db.read() as session:
        entries = (row.to_json() for row in listing.entries(session, event.id, search_of(PUBLIC_COLUMNS)))
    rows = [{name: entry[name] for name in PUBLIC_COLUMNS} for entry in entries]
    if form == "json":
        return jsonify(rows)
    return download(to_csv(PUBLIC_COLUMNS, (row.values() for row in rows)), f"{event.id}-logs.csv", "text/csv")
