"""Starting long work, following it, and fetching what it has made."""

import zipfile
from datetime import UTC, date, datetime, time
from typing import Any, NamedTuple

from flask import Blueprint, abort, make_response, redirect, render_template, request
from flask import session as cookie
from sqlalchemy.orm import Session
from werkzeug import Response

from robot.desk.tasks import queue
from robot.errors import RefusedError
from robot.limits import MEGABYTE
from robot.rules.editions.event import Event
from robot.store.tables import Task
from robot.web.site import desk, download, event_named
from robot.web.tasks.kinds import KINDS, Kind

pages = Blueprint("tasks", __name__)


class Shown(NamedTuple):
    task: Task
    outdated: bool

    @property
    def kind(self) -> Kind:
        return KINDS[self.task.kind]

    @property
    def busy(self) -> bool:
        return self.task.ended_at is None


def _shown(session: Session, event: Event, tasks: list[Task]) -> list[Shown]:
    measures = {task: KINDS[task.kind].basis for task in tasks if task.state == "done"}
    now = {measure: measure(session, event) for measure in set(measures.values()) if measure}
    outdated = {task for task, measure in measures.items() if measure and now[measure] != task.basis}
    return [Shown(task, task in outdated) for task in tasks]


def task_values(session: Session, event: Event) -> dict[str, Any]:
    """The event's tasks, and by kind those that have `made` a download."""
    tasks = _shown(session, event, queue.tasks_of(session, event.id))
    return {"tasks": tasks, "made": {shown.task.kind: shown for shown in tasks if shown.task.size}}


def _task(session: Session, number: int) -> Task:
    return (session.get(Task, number) if number < 2**31 else None) or abort(410)


@pages.get("/event/<event_id>/files")
def files(event_id: str) -> str:
    event = event_named(event_id)
    with desk().db.read() as session:
        return render_template(
            "web/desk/files.html",
            event=event,
            today=desk().now().date(),
            megabytes=(request.max_content_length or 0) // MEGABYTE,
            **task_values(session, event),
        )


def _received() -> datetime:
    """The start of the day that is given, or now if that is today."""
    now = desk().now()
    try:
        day = date.fromisoformat(request.form.get("received", ""))
    except ValueError:
        raise RefusedError("Give the day that the logs count as received on, as year-month-day.") from None
    if day > now.date():
        raise RefusedError("Logs cannot be received on a day that is still to come.")
    return now if day == now.date() else datetime.combine(day, time(), UTC)


@pages.post("/event/<event_id>/task/import")
def start_import(event_id: str) -> Response:
    event, upload, received = event_named(event_id), request.files.get("file"), _received().isoformat()
    if not (upload and zipfile.is_zipfile(upload.stream)):
        raise RefusedError("That is not a zip file, or it is cut off. Pack the logs as one zip, and choose it.")
    upload.stream.seek(0)
    number = queue.ask(desk(), cookie["director"], event.id, "import", upload=upload.stream, received=received)
    return redirect(f"/desk/task/{number}", 303)


@pages.post("/event/<event_id>/task/<kind>")
def start(event_id: str, kind: str) -> Response:
    if kind not in KINDS or KINDS[kind].own_form:
        abort(404)
    event, made = event_named(event_id), KINDS[kind].download
    number = queue.ask(desk(), cookie["director"], event.id, kind, made and f"{event.id}-{made}.zip")
    return redirect(f"/desk/task/{number}", 303)


@pages.get("/task/<int:number>")
def task(number: int) -> Response:
    with desk().db.read() as session:
        found = _task(session, number)
        event, first = event_named(found.event), queue.first_unfinished(session)
        (shown,) = _shown(session, event, [found])
        ahead = first if first and first.id < number else None
        page = make_response(render_template("web/desk/task.html", event=event, shown=shown, ahead=ahead))
    if shown.busy:
        page.headers["Refresh"] = "2"  # the bar moves without any script
    return page


@pages.post("/task/<int:number>/stop")
def stop(number: int) -> Response:
    with desk().db.read() as session:
        _task(session, number)
    queue.fail(desk(), number, f"It was stopped by {cookie['director']}. What was done until then stays done.")
    return redirect(f"/desk/task/{number}", 303)


@pages.get("/task/<int:number>/download")
def fetch(number: int) -> Response:
    with desk().db.read() as session:
        found = _task(session, number)
    if not (found.download and found.size):
        abort(404)
    answer = download(queue.chunks(desk(), number), found.download, "application/zip")
    answer.content_length = found.size
    return answer
