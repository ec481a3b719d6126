import io
import json
import re
from datetime import timedelta

import pytest

from robot.desk.director import accounts
from robot.desk.results import event_check, publishing
from robot.desk.results.certificates import write_certificates
from robot.errors import RefusedError
from robot.store.tables import Decision, Mail, Task, Version
from robot.web.static_site import write_site
from tests.support.logs import EDITIONS, cabrillo, on_air, qso
from tests.support.mails import mail, text_of
from tests.support.robots import DEADLINE, EVENT
from tests.support.web import BY, PASSWORD, Browser, finish, signed_in, work_off

PRIVATE = {
    "name": "Secret Name",
    "email": "secret@example.net",
    "address": "1 Secret Street",
    "soapbox": "Born 1999-09-09",
}
LOG = cabrillo(on_air(12), club="=1+1 <script>alert(1)</script>", **PRIVATE)
SCORE = "1,470"  # 3 + 24 x 6 points, and ten prefixes


@pytest.fixture
def robot(make_robot):
    robot = make_robot(web={})
    robot.send(LOG)
    return robot


@pytest.fixture
def web(robot):
    return Browser(robot)


@pytest.fixture
def director(robot):
    return signed_in(robot)


def test_final_scores_are_marked_and_not_handed_out_once_an_entry_has_changed(robot, web, tmp_path):
    finish(robot)
    event, certificate = robot.desk.event(EVENT), f"/entry/{robot.entry().access_code}/certificate.pdf"
    assert ("Provisional" in web.get(f"/results/{EVENT}").text, web.get(certificate).status_code) == (False, 200)
    robot.receive(mail(cabrillo(on_air(13))))
    assert ("Provisional" in web.get(f"/results/{EVENT}").text, web.get(certificate).status_code) == (True, 404)
    with pytest.raises(RefusedError, match="has changed"):
        write_site(robot.desk, event, tmp_path / "site", lambda *_: None)
    with pytest.raises(RefusedError, match="has changed"):
        write_certificates(robot.desk, publishing.directors_results(robot.desk, event), tmp_path, lambda *_: None)


def every_route(app):
    values = {
        "event_id": [EVENT], "number": [1], "stem": ["DL0XYZ"], "code": ["0000-0000-0000"], "token": ["guess"],
        "form": ["csv", "json", "txt"], "name": ["style.css", "awards", "clubs", "accept"],
        "kind": ["mail", "reply", "version", "country", "check"], "slug": ["dl", "single-op-all-high"],
        "written": ["DL0XYZ"], "contest": ["CQ-WPX-CW"],
    }  # fmt: skip
    for rule in app.url_map.iter_rules():
        paths = [rule.rule]
        for name in rule.arguments:
            paths = [re.sub(rf"<([^<>]*:)?{name}>", str(value), path) for path in paths for value in values[name]]
        yield from ((method, path) for path in paths for method in rule.methods & {"GET", "POST"})


@pytest.mark.parametrize("published", [False, True])
def test_no_route_shows_anything_private_without_a_login(make_robot, robot, published):
    imap = {"host": "imap.example.org", "username": "secret-login", "password_env": "UNUSED"}
    web = Browser(make_robot(web={}, imap=[imap], limits={"wrong_logins_per_hour": 1000}))
    if published:
        finish(robot)
    decisions, seen = len(robot.all(Decision)), ""
    for method, path in every_route(web.app):
        page = web.get(path) if method == "GET" else web.post(path, number=1, why="x", code="x", answer="release")
        assert page.status_code < 500 or path == "/healthz", path
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
        assert not re.search(
            r"<script| style=| on\w+=|(src|href|action)=\"(http|//)", page.text if page.mimetype == "text/html" else ""
        ), path
        seen += page.text
    assert not re.findall(
        "|".join(
            [*PRIVATE.values(), "secret-login", "dl0xyz@", robot.entry().access_code, robot.entries()[0].tracking]
        ),
        seen,
    )
    assert (SCORE in seen, "1470" in seen, "DL0XYZ" in seen, len(robot.all(Decision))) == (
        published,
        published,
        True,
        decisions,
    )


def test_every_page_and_action_of_the_desk_sends_a_stranger_to_the_login(robot, director, web):
    director.post(f"/desk/event/{EVENT}/task/logs")
    work_off(robot)
    routes = [(m, path) for m, path in every_route(web.app) if path.startswith("/desk") and "/desk/log" not in path]
    assert {("GET", "/desk/task/1/download"), ("POST", f"/desk/event/{EVENT}/task/check")} <= set(routes)
    for method, path in routes:
        page = web.get(path, follow_redirects=True) if method == "GET" else web.post(path)
        assert page.request.path == "/desk/login" or page.status_code == 404, path
        assert page.status_code == 200 or "/download" in path, path  # a kind that the address does not take
    assert [task.state for task in robot.all(Task)] == ["done"]


def test_every_page_opens_for_a_director_and_for_the_entrant(robot, director):
    robot.receive(mail(LOG, sender="stranger@example.net"))
    robot.receive(mail(subject="<script>spam"))
    robot.send(b"%PDF-", subject="G0ZZZ")
    finish(robot)
    director.post(f"/desk/event/{EVENT}/task/logs")
    work_off(robot)
    paths, seen = ["/", "/desk", f"/entry/{robot.entry().access_code}"], set()
    for path in paths:
        page = director.get(path)
        assert page.status_code == 200, path
        assert "<script" not in (page.text if page.mimetype == "text/html" else ""), path
        links = set(re.findall(r'href="(/[^"]*)"', page.text if page.mimetype == "text/html" else "")) - seen
        seen |= links
        paths += links
    reached = {director.app.url_map.bind("").match(path.partition("?")[0])[0] for path in seen}
    pages = {
        rule.endpoint
        for rule in director.app.url_map.iter_rules()
        if "GET" in rule.methods and not rule.endpoint.startswith(("health", "upload", "login"))
    }
    assert pages - reached == {"entrant.sign_in"} - reached


def test_the_list_is_searched_filtered_sorted_and_paged(robot, web):
    robot.send(cabrillo(call="G0ZZZ", category_power="LOW"), DEADLINE + timedelta(days=1), subject="G0ZZZ")

    def calls(query):
        return re.findall(r'class="call">([^<]+)', web.get(f"/logs/{EVENT}?{query}").text)

    queries = (
        "",
        "q=gØz",
        "q=%25",
        "category=SINGLE-OP+ALL+HIGH",
        "country=England",
        "sort=received&desc=1",
        "sort=score",
        "page=99",
    )
    both = ["DL0XYZ", "G0ZZZ"]
    assert list(map(calls, queries)) == [both, ["G0ZZZ"], [], ["DL0XYZ"], ["G0ZZZ"], both[::-1], both, both]
    assert [(row["call"], row["late"]) for row in web.get(f"/logs/{EVENT}.json").json] == [
        ("DL0XYZ", False),
        ("G0ZZZ", True),
    ]
    assert ",'=1+1 <script>" in web.get(f"/logs/{EVENT}.csv").text
    assert web.get("/logs/NO-SUCH-2009").status_code == 404


def test_checking_stores_nothing_and_shows_each_finding_beside_its_line(robot, web):
    page = web.post("/upload", text=cabrillo([qso("K1ZZZ"), qso("G0ZZZ", 30)], "K8ZZZ")).text
    assert "Not accepted yet" in page and re.search(r"Line 8</b>QSO: 10110", page)
    assert len(robot.all(Mail)) == 1


def confirm_path(reply):
    return re.search(r"/confirm/\S+", text_of(reply))[0]


def test_an_upload_counts_from_its_own_time_once_the_button_is_pressed(robot, web):
    robot.now = DEADLINE
    web.upload(cabrillo(call="G0ZZZ"), "g0zzz@example.net")
    (reply,) = robot.work()
    robot.now += timedelta(days=1)
    assert (web.get(confirm_path(reply)).status_code, len(robot.entries())) == (200, 1)
    assert web.client.post(confirm_path(reply)).status_code == 400
    assert ["Your log is entered" in web.post(confirm_path(reply)).text for _ in range(2)] == [True, True]
    assert (robot.entries()[1].received, robot.entries()[1].late) == (DEADLINE, False)
    assert [reply["X-Log-Verdict"] for reply in robot.replies()] == ["accepted"]


@pytest.mark.parametrize(("answer", "qsos"), [("release", 2), ("refuse", 25)])
def test_an_upload_cannot_replace_anothers_entry_unless_the_owner_releases_it(robot, web, answer, qsos):
    web.upload(cabrillo(name="Stranger's Name"), "stranger@example.net")
    (reply,) = robot.work()
    assert "not your entry yet" in web.post(confirm_path(reply)).text
    page = f"/entry/{robot.entry().access_code}"
    assert (
        robot.entries()[0].qsos,
        "stranger@example.net" in web.get(page).text,
        web.get(f"{page}/version/2.log").status_code,
    ) == (25, False, 404)
    web.post(f"{page}/held/2", answer=answer)
    assert (robot.entries()[0].qsos, robot.all(Version)[1].verdict != "held") == (qsos, True)


def test_an_upload_with_the_access_code_replaces_the_entry(robot, web):
    web.upload(cabrillo(), "new@example.net", code=robot.entry().access_code.lower())
    web.post(confirm_path(robot.work()[0]))
    assert (robot.entries()[0].qsos, robot.entry().email) == (2, "new@example.net")


def test_an_address_cannot_carry_a_header(robot, web):
    assert web.upload(cabrillo(), "a@example.net\nBcc: victim@example.net").status_code == 400


def test_the_private_page_opens_with_the_code_and_holds_its_report_back_until_released(robot, web):
    code = robot.entry().access_code
    page = web.post("/entry", code=code.replace("-", " ").lower())
    assert (SCORE in page.text, page.headers["Cache-Control"], web.get(f"/entry/{code}/version/1.log").text) == (
        True,
        "no-store",
        LOG,
    )
    event_check.check_event(robot.desk, robot.desk.event(EVENT), lambda step: None)
    assert [web.get(f"/entry/{code}/{name}").status_code for name in ("report", "certificate.pdf")] == [404, 404]
    finish(robot)
    assert f"/entry/{code}/report" in text_of(robot.replies()[0])
    assert (SCORE in web.get(f"/entry/{code}/report.txt").text, web.get(f"/entry/{code}/certificate.pdf").data[:5]) == (
        True,
        b"%PDF-",
    )


def test_logins_codes_and_uploads_are_rate_limited(make_robot, robot):
    accounts.set_password(robot.desk, "chief", PASSWORD)
    web = Browser(make_robot(limits={"wrong_logins_per_hour": 2, "uploads_per_hour": 2}))
    assert [web.post("/desk/login", name="chief", password=word).status_code for word in ("a", "b", PASSWORD)] == [
        401,
        401,
        429,
    ]
    assert [web.get(f"/entry/{code}").status_code for code in (robot.entry().access_code, "A", "B", "C")] == [
        200,
        404,
        404,
        429,
    ]
    assert [web.post("/upload", text=LOG).status_code for _ in range(3)] == [200, 200, 429]


def test_there_is_no_default_login_and_a_new_password_signs_everyone_out(robot, web):
    assert web.post("/desk/login", name="admin", password="").status_code == 401
    accounts.set_password(robot.desk, "chief", PASSWORD)
    assert web.post("/desk/login", name="chief", password=PASSWORD).status_code == 200
    with robot.desk.db.read() as session:
        assert session.get(accounts.Director, "chief").password_hash.startswith("scrypt:")
    accounts.set_password(robot.desk, "chief", PASSWORD + "!")
    assert web.get("/desk").status_code == 303


def test_each_form_of_the_desk_makes_its_decision(robot, director):
    robot.send(cabrillo(club="A Club"), subject="log")
    about = {"event": EVENT, "call": "dl0xyz"}
    actions = {
        "accept": {"number": 2},
        "merge-club": {"event": EVENT, "name": "A Club", "into": "B Club"},
        "exclude-club": {"event": EVENT, "name": "B Club"},
        "reject": {"number": 2},
        "correct": {"number": 2, "event": EVENT, "file": (io.BytesIO(LOG.encode()), "a.log")},
        "paper": {
            "event": EVENT,
            "text": "2009-05-30 0010 20 K1ZZZ 001 107",
            "summary_text": "CALLSIGN: G0ZZZ\nCATEGORY: SINGLE-OP",
            "received": "2009-06-05",
        },
        "category": {**about, "category": "SINGLE-OP ALL QRP"},
        "withdraw": about,
        "reinstate": about,
        "extend": {**about, "until": "2009-07-09"},
        "resend": {"number": 1},
        "dismiss": {"number": 2},
        "overrule": {**about, "line": 12, "verdict": "nil"},
        "unreliable": about,
        "places": {"event": EVENT, "places": 3},
        "publish": {"event": EVENT, "scores": "raw"},
        "disqualify": about,
    }
    assert director.client.post("/desk/do/withdraw", data={**about, "why": "No token."}).status_code == 400
    for name, fields in actions.items():
        page = director.post(f"/desk/do/{name}", why=name, back="//example.net", **fields)
        assert (page.status_code, page.request.path) == (200, "/desk"), page.text
    assert [(decision.who, decision.why) for decision in robot.all(Decision)] == [("chief", name) for name in actions]


@pytest.mark.parametrize(
    ("rules", "public"), list(zip(EDITIONS, (False, False, False, True, True, True, True), strict=True))
)
def test_logs_are_public_only_where_the_edition_allows_and_never_checklogs(make_robot, rules, public):
    contest = f"CQ-{rules.split('-')[0].upper()}-CW"
    robot = make_robot(address=[{"email": "cw@example.org", "contest": contest, "year": "any"}])
    robot.send(cabrillo(rules=rules, **PRIVATE))
    robot.send(cabrillo(call="G0ZZZ", rules=rules, category_operator="CHECKLOG"), subject="G0ZZZ")
    event, web = robot.desk.event(f"{contest}-{rules[-4:]}"), Browser(robot)
    publishing.publish(robot.desk, BY, event, "raw")
    assert [web.get(f"/results/{event.id}/logs/{call}.log").status_code == 200 for call in ("DL0XYZ", "G0ZZZ")] == [
        public,
        False,
    ]


def test_the_static_site_is_whole_in_itself(robot, tmp_path):
    finish(robot)
    write_site(robot.desk, robot.desk.event(EVENT), tmp_path / "site", lambda *_: None)
    files = {path.name: path.read_text() for path in (tmp_path / "site").glob("[!.]*")}
    links = {
        link for name, text in files.items() if name.endswith(".html") for link in re.findall(r'href="([^"#]+)"', text)
    }
    assert (
        links
        == set(files)
        >= {"index.html", "results.html", "results-awards.html", "results-logs-DL0XYZ.log", "logs.csv", "style.css"}
    )
    assert json.loads(files["results.json"])["entries"][0]["score"] == 1470
    assert not re.search("<form|Secret|example.net", "".join(files.values()))


def test_health_and_metrics(robot, web):
    robot.keep(mail())
    assert web.get("/healthz").json == {"status": "ok"}
    robot.now += timedelta(hours=1)
    lines = web.get("/metrics").text.splitlines()
    for line in (
        "logrobot_queue_depth 1.0",
        'logrobot_verdicts{verdict="accepted"} 1.0',
        "logrobot_oldest_unsent_reply_seconds 3660.0",
    ):
        assert line in lines
    assert web.get("/healthz").status_code == 503
