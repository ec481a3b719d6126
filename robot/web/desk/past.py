"""Results from before the robot."""

from flask import Blueprint, flash, redirect, render_template, request
from flask import session as cookie
from sqlalchemy import select
from werkzeug import Response

from robot.desk.history.past import Told, import_past, remove_past
from robot.desk.history.sets import shown_sets
from robot.errors import RefusedError
from robot.store.tables import ResultSet
from robot.web.site import contests_ours_first, desk, site

pages = Blueprint("past", __name__)


@pages.route("/past", methods=["GET", "POST"])
def page() -> tuple[str, int]:
    found = Told([], [], [])
    if request.method == "POST":
        if not (file := request.files.get("file")):
            raise RefusedError("Choose a file.")
        given = {name: request.form.get(name, "") for name in ("contest", "year")}
        found = import_past(desk(), cookie["director"], file.read(), given)
    with site().history() as session:
        imported = session.scalars(select(ResultSet).where(ResultSet.imported).order_by(ResultSet.begins.desc()))
        values = {"imported": imported.all(), "shown": shown_sets(session), "contests": contests_ours_first()}
    return render_template("web/desk/past.html", **values, **found._asdict()), 400 if found.faults else 200


@pages.post("/past/remove")
def remove() -> Response:
    remove_past(desk(), cookie["director"], request.form["event"])
    flash("Those results are out of the records.")
    return redirect("/desk/past", 303)
