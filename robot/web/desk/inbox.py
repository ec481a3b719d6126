"""The inbox, and the pages of one mail, reply or entry."""

from dataclasses import replace
from itertools import groupby

from flask import Blueprint, abort, render_template
from sqlalchemy import select
from werkzeug import Response

from robot.desk import listing
from robot.desk.director.inbox import inbox_items
from robot.desk.director.journal import find
from robot.desk.pipeline.admit import extended_to
from robot.desk.pipeline.versions import report_of
from robot.desk.results import event_check
from robot.desk.status import status
from robot.mime.compose import text_of
from robot.mime.readable import body_of
from robot.radio.ctyfile import CONTINENTS
from robot.rules.judging.classify import names_to_offer
from robot.store.queries import find_entry, ruling
from robot.store.tables import Mail, Matter, Reply, Version
from robot.text import call_in, printable
from robot.web.entrant import download_log, version_values
from robot.web.public.lists import known_events
from robot.web.site import desk, download, event_named

pages = Blueprint("inbox", __name__)

_SHOWN_OF_A_KIND = 200
_SHOWN_BYTES = 30_000


@pages.get("")
def inbox() -> str:
    with desk().db.read() as session:
        kinds = ((kind, list(items)) for kind, items in groupby(inbox_items(session), lambda item: item.kind))
        groups = [(kind, len(items), items[:_SHOWN_OF_A_KIND]) for kind, items in kinds]
        return render_template(
            "web/desk/inbox.html", groups=groups, events=known_events(session), status=status(desk())
        )


@pages.get("/mail/<int:number>")
def mail(number: int) -> str:
    with desk().db.read() as session:
        found = find(session, Mail, number)
        version = session.get(Version, found.version_id) if found.version_id else None
        return render_template(
            "web/desk/mail.html",
            mail=found,
            source=printable(found.body.raw[:_SHOWN_BYTES].decode("utf-8", "replace")),
            text=body_of(found.body.raw, desk().settings.limits)[:_SHOWN_BYTES] if found.state != "parked" else "",
            matters=session.scalars(select(Matter).where(Matter.mail_id == number).order_by(Matter.id)).all(),
            replies=session.scalars(select(Reply).where(Reply.mail_id == number).order_by(Reply.id)).all(),
            entry=find_entry(session, version.event, version.call) if version else None,
            events=known_events(session),
            **(version_values(version) if version else {"version": None}),
        )


@pages.get("/reply/<int:number>")
def reply(number: int) -> str:
    with desk().db.read() as session:
        found = find(session, Reply, number)
        return render_template("web/desk/reply.html", reply=found, text=text_of(found.raw))


@pages.get("/<any(mail,reply,version):kind>/<int:number>/download")
def original(kind: str, number: int) -> Response:
    with desk().db.read() as session:
        if kind == "version":
            return download_log(find(session, Version, number))
        raw = find(session, Mail, number).body.raw if kind == "mail" else find(session, Reply, number).raw
    return download(raw, f"{kind}-{number}.eml", "application/octet-stream")


def _category_words(version: Version | None) -> str:
    """In Cabrillo's words, which we can read back, as a sponsor's own name may rest on more than the header."""
    category = report_of(version).category if version else None
    if category is None:
        return ""
    return " ".join(filter(None, (replace(category, name=None).full_label, category.mode, category.station)))


@pages.get("/event/<event_id>/entry/<stem>")
def entry(event_id: str, stem: str) -> str:
    event, call = event_named(event_id), call_in(stem)
    with desk().db.read() as session:
        history = listing.history(session, event.id, call)
        return render_template(
            "web/desk/entry.html",
            event=event,
            history=history if history.versions else abort(404),
            category_words=_category_words(history.entry.version if history.entry else None),
            category_names=names_to_offer(event.edition),
            continents=CONTINENTS,
            extension=extended_to(session, event.id, call),
            unreliable=ruling(session, "unreliable", event.id, call),
            checked=event_check.checked_log(session, event, history.entry) if history.entry else None,
        )
