"""The public results, once the director has published them."""

from collections import Counter
from itertools import groupby
from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template

from robot.desk.history.basis import bases
from robot.desk.history.lookups import NewRecord, new_records
from robot.desk.results.export import public_log
from robot.results.areas import WORLD, Area
from robot.results.standings import Standing
from robot.results.whole import Results
from robot.store.queries import current
from robot.store.tables import Entry, Version, VersionData
from robot.text import call_in, slug_of, to_csv
from robot.web import charts
from robot.web.paging import paging
from robot.web.site import desk, download, event_named, site

pages = Blueprint("results", __name__, url_prefix="/results")

_LEADERS = 3
_CONTINENT_LEADERS = 25


def _published(event_id: str) -> Results:
    return site().published_results(event_named(event_id)) or abort(404)


def _render(name: str, results: Results, **values: Any) -> str:
    event = results.event

    def broken() -> list[NewRecord]:
        with site().history() as session:
            return new_records(session, event.contest, event.id)

    records = site().remembered(("records", event.id), broken) if results.stage == "final" else []
    widest = {(record.call, record.category): record for record in reversed(records)}
    values |= {"records": [r for r in records if widest[r.call, r.category] is r], "record_of": widest}
    return render_template(f"web/{name}.html", results=results, event=event, stage=results.stage, **values)


def _by_category(results: Results, area: Area, most: int | None) -> list[tuple[str, int, list[Standing]]]:
    there = (standing for standing in results.standings if area in standing.ranks)
    groups = ((category, list(group)) for category, group in groupby(there, lambda standing: standing.category))
    return [
        (category, len(group), [s for s in group if not most or s.ranks[area] <= most]) for category, group in groups
    ]


def _areas(results: Results) -> list[Area]:
    return sorted(
        {area for standing in results.standings for area in standing.ranks} - {WORLD}, key=lambda area: area.name
    )


@pages.get("/<event_id>")
def world(event_id: str) -> str:
    results = _published(event_id)
    return _render("results", results, area=WORLD, areas=_areas(results), groups=_by_category(results, WORLD, _LEADERS))


@pages.get("/<event_id>/<kind>/<slug>")
def area(event_id: str, kind: str, slug: str) -> str:
    results = _published(event_id)
    found = next((a for a in _areas(results) if (a.kind, slug_of(a.key)) == (kind, slug)), None) or abort(404)
    groups = _by_category(results, found, _CONTINENT_LEADERS if kind == "continent" else None)
    return _render("results", results, area=found, areas=[], groups=groups)


@pages.get("/<event_id>/category/<slug>")
def category(event_id: str, slug: str) -> str:
    results = _published(event_id)
    labels = {standing.category for standing in results.standings}
    label = next((name for name in labels if slug_of(name) == slug), None) or abort(404)
    rows = [standing for standing in results.standings if standing.category == label]
    page = paging(len(rows))
    return _render("category", results, category=label, rows=page.of(rows), page=page, area=WORLD)


@pages.get("/<event_id>/charts")
def in_charts(event_id: str) -> str:
    results = _published(event_id)
    event, entrants = results.event, [entrant for entrant in results.entrants if entrant.competes]
    with desk().db.read() as session:
        blocks = current(VersionData.qsos, event=event.id).join(Version.data).where(Entry.status == "active")
        hours = site().remembered(
            ("hours", event.id),
            lambda: charts.by_hour_and_band(event, session.scalars(blocks.execution_options(yield_per=100))),
            stamp=bases(session, [event.id]),
        )
    return _render(
        "charts",
        results,
        hours=hours,
        countries=Counter(entrant.report.country_name or "No country" for entrant in entrants).most_common(),
        own_areas=[
            (rule.name, Counter(a.name for e in entrants for a in e.areas if a.kind == rule.kind).most_common())
            for rule in event.edition.awards.areas
        ],
        categories=Counter(entrant.category for entrant in entrants).most_common(),
    )


@pages.get("/<event_id>/<any(awards,clubs):name>")
def honours(event_id: str, name: str) -> str:
    return _render(name, _published(event_id))


@pages.get("/<event_id>.<any(csv,json):form>")
def as_data(event_id: str, form: str) -> Response:
    results = _published(event_id)
    if form == "json":
        return jsonify(results.to_json())
    rows = (row.values() for row in results.rows() + results.rows(overlays=True))
    return download(to_csv(results.columns, rows), f"{results.event.id}-results.csv", "text/csv")


@pages.get("/<event_id>/logs/<stem>.log")
def log(event_id: str, stem: str) -> Response:
    with desk().db.read() as session:
        text = public_log(desk(), session, event_named(event_id), call_in(stem))
    return Response(text or abort(404), mimetype="text/plain")
