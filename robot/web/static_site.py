"""An event's public pages as plain files, made by following the links of the real pages."""

import re
from pathlib import Path

from robot.desk.desk import Desk
from robot.desk.progress import Progress
from robot.desk.results.event_check import fresh_run
from robot.desk.results.outfolder import rewriting
from robot.desk.results.publishing import published_stage
from robot.errors import RefusedError
from robot.rules.editions.event import Event
from robot.web.app import create_app

_LINK = re.compile(r'(?<= href=")/[^"]*(?=")')


def write_site(desk: Desk, event: Event, folder: Path, progress: Progress) -> int:
    """All files are in the one folder, and link to each other by name, so that it can go anywhere."""
    with desk.db.read() as session:
        if published_stage(session, event) == "final":
            fresh_run(session, event)
    client, start = create_app(desk, static=True).test_client(), f"/logs/{event.id}"
    paths, names = [start], {start: "index.html", "/": "index.html"}

    def local(link: re.Match[str]) -> str:
        path = link[0]
        if path not in names:
            name = "-".join(part for part in path.replace(f"/{event.id}", "").split("/") if part not in ("", "assets"))
            names[path] = name if "." in name else name + ".html"
            paths.append(path)
        return names[path]

    with rewriting(folder, "site") as write:  # a folder has one index.html, so it holds one event's site
        for done, path in enumerate(paths):  # which grows as links are found
            progress("Writing pages", done / len(paths))
            page = client.get(path)
            if page.status_code != 200:
                raise RefusedError(f"The page {path} could not be made ({page.status}).")
            write(names[path], _LINK.sub(local, page.text) if page.mimetype == "text/html" else page.data)
    return len(paths)
