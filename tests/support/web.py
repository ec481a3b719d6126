"""The website in this process."""

import html
import io
import re
import tempfile
from pathlib import Path

import pytest

from robot.desk.director import accounts
from robot.desk.director.journal import Signature
from robot.desk.results import event_check, publishing
from robot.desk.results.release import release_reports
from robot.desk.tasks.run import run_next
from robot.web.app import create_app
from robot.web.tasks.kinds import work
from tests.support.robots import EVENT

PASSWORD = "correct horse battery"
BY = Signature("director", "Because.")
on_sqlite = pytest.mark.parametrize("database_kind", ["sqlite"], indirect=True)


class Browser:
    """A client that sends back the CSRF token, as a form would."""

    def __init__(self, robot):
        self.app = create_app(robot.desk)
        self.client = self.app.test_client()
        self.get = self.client.get

    def post(self, path, **fields):
        token = re.search(r'name="csrf_token" value="([^"]+)"', self.get("/upload").text)[1]
        return self.client.post(path, data={"csrf_token": token, **fields}, follow_redirects=True)

    def upload(self, log, email, **more):
        page = self.post("/upload", file=(io.BytesIO(log.encode()), "../my%0A.log")).text
        carried = {
            name: html.unescape(value)
            for name, value in re.findall(r'type="hidden" name="(name|data)" value="([^"]*)"', page)
        }
        return self.post("/upload/submit", email=email, **carried, **more)


def signed_in(robot):
    accounts.set_password(robot.desk, "Chief", PASSWORD)
    browser = Browser(robot)
    assert "Sign out" in browser.post("/desk/login", name="chief", password=PASSWORD).text
    return browser


def words(page):
    """What a reader sees, on one line."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.text.partition("<main")[2].partition(">")[2])).split())


def finish(robot, event_id=EVENT):
    event = robot.desk.event(event_id)
    event_check.check_event(robot.desk, event, lambda step: None)
    release_reports(robot.desk, BY, event, lambda *_: None)
    publishing.publish(robot.desk, BY, event, "final")


def work_off(robot, work=work):
    """The next background task."""
    with tempfile.TemporaryDirectory() as scratch:
        run_next(robot.desk, work, Path(scratch))
