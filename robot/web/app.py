"""The Flask application: what holds for every page."""

from datetime import timedelta

import structlog
from flask import Flask, Response, render_template, request
from flask_wtf.csrf import CSRFError, CSRFProtect
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from robot.desk.desk import Desk
from robot.desk.director.accounts import cookie_key
from robot.desk.filters import FILTERS
from robot.errors import RefusedError
from robot.store.database import OUTAGES, explain
from robot.web import actions, entrant, health, login, upload
from robot.web.desk import all_pages
from robot.web.public import history, lists, results
from robot.web.site import Site

log = structlog.get_logger()

_PUBLIC = (lists, results)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # A private page's address holds its access code.
    "Referrer-Policy": "no-referrer",
}
_ADVICE = {
    404: "There is no such page. Check the address, or start from the front page.",
    405: "This page cannot be opened that way. Start from the front page.",
    410: "That work is no longer kept. Start it again from the event's page on the desk.",
    413: "That is more than we can take. Send the Cabrillo file alone.",
    429: "There have been too many tries from your address. Please wait an hour. Logs can always be sent by e-mail.",
    500: "Something went wrong on our side. Nothing that we had is lost. Please try again, or send your log by e-mail.",
}


def create_app(desk: Desk, static: bool = False) -> Flask:
    """A `static` site has only the public pages, without anything that needs a server."""
    app = Flask(__name__, static_folder=None)
    most_bytes = desk.settings.limits.mail_bytes * 3 // 2
    app.config.update(
        SECRET_KEY=cookie_key(desk),
        SESSION_COOKIE_NAME="logrobot",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=(desk.link("") or "").startswith("https:"),
        PERMANENT_SESSION_LIFETIME=timedelta(hours=12),
        MAX_CONTENT_LENGTH=most_bytes,
        MAX_FORM_MEMORY_SIZE=most_bytes,
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_SSL_STRICT=False,  # it wants a Referer, which we tell browsers not to send
    )
    app.jinja_options = {
        "loader": desk.templates.loader,
        "bytecode_cache": desk.templates.markup.bytecode_cache,  # the options below are that environment's too
        "autoescape": True,
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.filters.update(FILTERS)
    app.jinja_env.globals.update(robot=desk.settings.robot, static=static)
    app.extensions["logrobot"] = Site(desk, static)
    CSRFProtect(app)
    for module in _PUBLIC if static else (*_PUBLIC, history, upload, entrant, login, actions, health):
        app.register_blueprint(module.pages)
    if not static:
        app.register_blueprint(all_pages())
    app.after_request(_guard)
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(
        RefusedError, lambda problem: _problem(400, "That did not work", f"{problem} Go back to try again.")
    )
    for outage in OUTAGES:
        app.register_error_handler(outage, _outage)
    return app


def _guard(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if request.blueprint not in (module.pages.name for module in (*_PUBLIC, history)):
        response.headers.update({"Cache-Control": "no-store", "X-Robots-Tag": "noindex"})
    return response


def _problem(status: int, title: str, advice: str) -> tuple[str, int]:
    return render_template("web/message.html", title=title, text=advice, tone="bad"), status


def _http_error(problem: HTTPException) -> tuple[str, int]:
    if isinstance(problem, CSRFError):
        return _problem(
            400,
            "The form has expired",
            "Go back, load the page again and retry. This site needs its one cookie for forms.",
        )
    status = problem.code or 500
    if status == 413 and request.path.startswith("/desk"):
        return _problem(status, "The file is too large", "Split it into several, and import them one after another.")
    return _problem(status, problem.name.capitalize(), _ADVICE.get(status, "Go back and try again."))


def _outage(problem: Exception) -> tuple[str, int]:
    log.error("the website cannot reach the database", problem=explain(problem))
    return _problem(
        503,
        "Back in a moment",
        "We cannot reach our database just now. Please try again shortly, or send your log by e-mail.",
    )
