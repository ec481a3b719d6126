"""The desk's forms. Each calls the same function as the command of its name."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime

from flask import Blueprint, abort, flash, redirect, request, session
from werkzeug import Response

from robot.crosscheck.model import OVERRULES
from robot.desk.director import decisions, eligibility, inbox
from robot.desk.director.erasure import erase
from robot.desk.director.journal import Signature
from robot.desk.progress import unwatched
from robot.desk.results import awards, publishing
from robot.desk.results.overrules import mark_unreliable, overrule
from robot.desk.results.release import release_reports
from robot.desk.tasks import queue
from robot.errors import RefusedError
from robot.radio import callsign
from robot.results.whole import Stage
from robot.rules.editions.event import Event
from robot.web.login import require_director
from robot.web.site import desk, event_named
from robot.web.upload import files_in_form

pages = Blueprint("actions", __name__, url_prefix="/desk/do")
pages.before_request(require_director)


def _text(name: str) -> str:
    return request.form.get(name, "").strip()


def _number(name: str = "number") -> int:
    return request.form.get(name, type=int) or abort(400)


def _event() -> Event:
    return event_named(_text("event"))


def _call(name: str = "call") -> str:
    return callsign.normalise(_text(name))


def _day(name: str) -> date:
    try:
        return date.fromisoformat(_text(name))
    except ValueError:
        raise RefusedError("Write the date as year-month-day.") from None


def _moment(name: str) -> datetime:
    """The start of the day that is given, or else now."""
    return datetime.combine(_day(name), datetime.min.time(), UTC) if _text(name) else desk().now()


def _set_status(status: str) -> Callable[[Signature], object]:
    return lambda by: eligibility.set_status(desk(), by, _event(), _call(), status, bool(_text("bars")))


def _publish(by: Signature) -> None:
    stages: dict[str, Stage] = {"raw": "raw", "final": "final"}
    publishing.publish(desk(), by, _event(), stages.get(_text("scores")))


def _overrule(by: Signature) -> None:
    verdict = _text("verdict")
    overrule(desk(), by, _event(), _call(), _number("line"), verdict if verdict in OVERRULES else None)


def _check_sure(name: str) -> None:
    if _call("sure") != name:
        raise RefusedError(f"Nothing was erased. To confirm, type {name}.")


def _erase(by: Signature) -> None:
    _check_sure(_call())
    for sentence in erase.erase_call(desk(), by, _call(), unwatched).told:
        flash(sentence)


def _erase_event(by: Signature) -> None:
    event = _event()
    _check_sure(event.id)
    erase.check_finished(desk(), event)
    queue.ask(desk(), by.who, event.id, "erase", why=by.reason)


_ACTIONS: dict[str, tuple[str, Callable[[Signature], object]]] = {
    "accept": ("The log is accepted.", lambda by: decisions.accept(desk(), by, _number(), _text("category"))),
    "reject": ("The log is rejected.", lambda by: decisions.reject(desk(), by, _number())),
    "correct": (
        "The corrected file is entered.",
        lambda by: decisions.correct(desk(), by, _number(), files_in_form(), _event()),
    ),
    "paper": (
        "The paper log is entered.",
        lambda by: decisions.paper_log(
            desk(), by, files_in_form(), _event(), _moment("received"), _text("email") or None
        ),
    ),
    "category": (
        "The category is set.",
        lambda by: decisions.recategorise(desk(), by, _event(), _call(), _text("category")),
    ),
    "country": (
        "The country is set.",
        lambda by: decisions.set_country(desk(), by, _event(), _call(), _text("country"), _text("continent")),
    ),
    "withdraw": ("The entry is withdrawn.", _set_status("withdrawn")),
    "disqualify": ("The entry is disqualified.", _set_status("disqualified")),
    "reinstate": ("The entry is reinstated.", _set_status("active")),
    "extend": (
        "The extension is granted.",
        lambda by: eligibility.extend(desk(), by, _event(), _call(), _day("until"), _moment("asked")),
    ),
    "resend": ("The reply is queued again.", lambda by: inbox.resend(desk(), by, _number(), _text("to") or None)),
    "resend-all": ("The replies are queued again.", lambda by: inbox.resend_all(desk(), by)),
    "dismiss": ("It is off the inbox.", lambda by: inbox.dismiss(desk(), by, _number(), bool(_text("reply")))),
    "retry": ("The mail is queued again.", lambda by: inbox.retry_parked(desk(), by, [_number()])),
    "erase": ("It is in the journal.", _erase),
    "erase-event": ("The erasure has begun.", _erase_event),
    "overrule": ("Recorded. It takes effect with the next run of log checking.", _overrule),
    "unreliable": (
        "Recorded. It takes effect with the next run of log checking.",
        lambda by: mark_unreliable(desk(), by, _event(), _call(), not _text("lift")),
    ),
    "release": ("The reports are released.", lambda by: release_reports(desk(), by, _event(), unwatched)),
    "publish": ("The website is updated.", _publish),
    "places": (
        "The places are set.",
        lambda by: awards.set_places(desk(), by, _event(), _number("places"), _text("area")),
    ),
    "merge-club": (
        "Recorded.",
        lambda by: awards.merge_club(desk(), by, _event(), _text("name"), _text("into") or None),
    ),
    "exclude-club": (
        "Recorded.",
        lambda by: awards.exclude(desk(), by, _event(), _text("name"), _call("member") or None, not _text("lift")),
    ),
    "team": (
        "Recorded.",
        lambda by: awards.register_team(
            desk(), by, _event(), _text("name"), _call("calls").replace(",", " ").split(), _moment("received")
        ),
    ),
}


@pages.post("/<name>")
def do(name: str) -> Response:
    done, action = _ACTIONS.get(name) or abort(404)
    action(Signature(session["director"], _text("why")))
    flash(done)
    back = _text("back")
    return redirect(back if re.fullmatch(r"/desk[\w/-]*", back, re.ASCII) else "/desk", 303)
