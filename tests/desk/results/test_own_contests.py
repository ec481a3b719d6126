"""The results of a contest of our own making, in which a QSO is one point and there are no multipliers."""

import io
import re

import pytest
from pypdf import PdfReader

from robot.desk.director.decisions import accept, recategorise
from robot.desk.director.importing import enter_files
from robot.desk.director.journal import Signature
from robot.desk.progress import unwatched
from robot.desk.results import awards
from robot.desk.results.certificates import certificate_pdf, eligible
from robot.desk.results.event_check import check_event
from robot.desk.results.publishing import directors_results, publish
from robot.errors import RefusedError
from robot.web.app import create_app
from tests.support.logs import calls

BY = Signature("director", "By the rules.")
EDITION = """
title = "Lake QSO Party"
year = 2024
bands = ["40M"]
exchange = [{ name = "qth", list = ["counties", "places", "DX"] }]
points = [{ points = 1 }]
categories = [
  { name = "Lakeside {power}", sent.qth = "counties" },
  { name = "Away from Lakeside", header.power = "HIGH" },
  { name = "Away from Lakeside, barefoot" },
]

[lists]
counties.codes = { PIKE = "Pike", CARP = "Carp" }
places.codes = { OH = "Ohio", NY = "New York" }

[contests.LAKE-QP]
mode = ["CW", "SSB"]
day = "first Saturday"
start = "12:00"
hours = 6
runnings = { MAR = { month = 3 }, JUN = { month = 6 } }
deadline = { days_after = 7 }

[awards]
regional = true
areas = [
  { name = "county", of = "qth", list = "counties", suffix = "County" },
  { name = "state", of = "qth", list = "places" },
  { name = "shore", of = "country", groups = { Nordic = ["OH", "OH0"] } },
]
country_competition = { best = 2, together = { Finland = ["OH", "OH0"] } }
"""
PLAQUES = """plaque = [
  { category = "Away from Lakeside" }, { category = "LOW", area.county = "carp" }, { category = "barefoot" },
]"""


def enter(robot, event, call, qth, count, power="HIGH"):
    robot.now = max(robot.now, event.deadline)
    header = f"CONTEST: LAKE-QP\nCALLSIGN: {call}\nCATEGORY: SINGLE-OP ALL {power}\nCLUB: Anglers\n"
    qsos = (f"QSO: 7030 CW {event.start:%Y-%m-%d} 1201 {call} {qth} {other} PIKE\n" for other in calls(count, "N"))
    with robot.desk.db.write() as session:
        files = [("log", f"START-OF-LOG: 3.0\n{header}{''.join(qsos)}END-OF-LOG:\n".encode())]
        mail, _ = enter_files(robot.desk, session, files, event, event.deadline)
    assert mail.verdict == "accepted", mail.note


@pytest.fixture
def lake(make_robot, tmp_path):
    def play(more="", edition=EDITION, plaques=PLAQUES):
        (tmp_path / "editions").mkdir()
        (tmp_path / "editions" / "lake.toml").write_text(edition + more)
        (tmp_path / "plaques.toml").write_text(plaques)
        robot = make_robot(robot={"editions": "editions", "plaques": "plaques.toml"})
        march, june = (robot.desk.event(f"LAKE-QP-{month}-2024") for month in ("MAR", "JUN"))
        enter(robot, march, "K8AAA", "PIKE", 9, "LOW")
        enter(robot, march, "K8BBB", "CARP", 8, "LOW")
        enter(robot, march, "K8CCC", "CARP", 1)
        enter(robot, march, "K8OHI", "OH", 4)
        enter(robot, march, "W8OHI", "OH", 3)
        enter(robot, march, "OH2FIN", "DX", 2)
        enter(robot, march, "OH0ALA", "DX", 7, "LOW")
        enter(robot, march, "G4ENG", "DX", 1, "LOW")
        enter(robot, june, "OH2FIN", "DX", 10)
        return robot, march

    return play


def test_categories_are_listed_in_the_order_that_the_sponsor_gives(lake):
    robot, march = lake(edition=EDITION.replace('barefoot" }', 'barefoot", order = -1 }'))
    listed = dict.fromkeys(row["category"] for row in directors_results(robot.desk, march).rows())
    assert list(listed) == ["Away from Lakeside, barefoot", "Lakeside HIGH", "Lakeside LOW", "Away from Lakeside"]


def test_the_director_may_write_a_name_that_is_open_to_the_entrant(lake):
    robot, march = lake()
    assert recategorise(robot.desk, BY, march, "K8OHI", "away from lakeside, barefoot").category.endswith("barefoot")
    with pytest.raises(RefusedError, match="Away from Lakeside is not open to K8AAA, which would be in Lakeside HIGH"):
        recategorise(robot.desk, BY, march, "K8AAA", "Away from Lakeside")
    enter(robot, march, "K8AAA", "PIKE", 10, "LOW")
    with pytest.raises(RefusedError, match="Away from Lakeside is not open to K8AAA"):
        accept(robot.desk, BY, 1, "Away from Lakeside")
    listed = {row["call"]: row["category"] for row in directors_results(robot.desk, march).rows()}
    assert listed["K8AAA"] == "Lakeside LOW"


def test_a_contests_own_title_and_categories_in_any_alphabet_have_their_pages(lake):
    edition = EDITION.replace("[contests.LAKE-QP]", '[contests.LAKE-QP]\ntitle = "Λίμνη"')
    robot, march = lake(
        edition=edition.replace("Lakeside {power}", "Όχθη").replace('Away from Lakeside", h', 'Πέρα", h'), plaques=""
    )
    check_event(robot.desk, march, unwatched)
    publish(robot.desk, BY, march, "final")
    client = create_app(robot.desk).test_client()
    results = client.get(f"/results/{march.id}").text
    assert "Λίμνη MAR 2024" in results and "Λίμνη records" in client.get("/records/LAKE-QP").text
    pages = [client.get(link).text for link in dict.fromkeys(re.findall(r'href="([^"]*/category/[^"]*)"', results))]
    assert [[call for call in ("K8AAA", "K8OHI", "G4ENG") if call in page] for page in pages] == [
        ["K8AAA"],
        ["K8OHI"],
        ["G4ENG"],
    ]


def test_standings_and_awards_go_by_the_sponsors_categories_and_areas(lake):
    robot, march = lake()
    found = directors_results(robot.desk, march)
    keys = ("category", "call", "rank", "county", "state", "state_rank", "shore")
    assert [tuple(row[key] for key in keys) for row in found.rows()] == [
        ("Lakeside HIGH", "K8CCC", 1, "CARP", None, None, None),
        ("Lakeside LOW", "K8AAA", 1, "PIKE", None, None, None),
        ("Lakeside LOW", "K8BBB", 2, "CARP", None, None, None),
        ("Away from Lakeside", "K8OHI", 1, None, "OH", 1, None),
        ("Away from Lakeside", "W8OHI", 2, None, "OH", 2, None),
        ("Away from Lakeside", "OH2FIN", 3, None, None, None, "Nordic"),
        ("Away from Lakeside, barefoot", "OH0ALA", 1, None, None, None, "Nordic"),
        ("Away from Lakeside, barefoot", "G4ENG", 2, None, None, None, None),
    ]
    assert [(award.area.name, award.call) for award in found.certificates] == [
        ("Overall", "K8CCC"), ("Overall", "K8AAA"), ("Overall", "K8OHI"), ("Overall", "OH0ALA"), ("England", "G4ENG"),
        ("Carp County", "K8CCC"), ("Carp County", "K8BBB"), ("Pike County", "K8AAA"),
        ("Ohio", "K8OHI"), ("Nordic", "OH2FIN"), ("Nordic", "OH0ALA"),
    ]  # fmt: skip
    assert [(won.area, won.call) for won in found.plaques] == [
        ("Overall", "K8OHI"), ("Overall", "OH0ALA"), ("Carp County", "K8BBB"),
    ]  # fmt: skip
    assert found.countries == [(1, "Finland", 7 + 2 + 10, 3), (2, "United States", 9 + 8, 2), (3, "England", 1, 1)]
    assert [club[1:4] for club in found.clubs] == [("Anglers", 45, 9)]

    pdf = certificate_pdf(robot.desk, march, eligible(found)["K8BBB"])
    text = " ".join(PdfReader(io.BytesIO(pdf)).pages[0].extract_text().split())
    assert "LAKE QSO PARTY CW and SSB · 2 March 2024" in text.replace("L A K E", "LAKE")
    assert "Lakeside, Low Power · 8 points 2nd overall · 1st in Carp County 2024" in text

    with pytest.raises(RefusedError, match=r"Finland \(write Finland\) or Ohio \(write STATE OH\)"):
        awards.set_places(robot.desk, BY, march, 2, "oh")
    awards.set_places(robot.desk, BY, march, 2, "ohio")
    assert [a.call for a in directors_results(robot.desk, march).certificates if a.place == 2] == ["W8OHI"]


def test_clubs_may_compete_in_each_running_apart(lake):
    robot, march = lake('[clubs]\nover = "running"')
    assert [club[1:4] for club in directors_results(robot.desk, march).clubs] == [("Anglers", 35, 8)]


def test_the_pages_speak_of_counties_and_rank_the_countries(lake):
    robot, march = lake()
    publish(robot.desk, BY, march, "raw")
    client = create_app(robot.desk).test_client()

    def page(path=""):
        return " ".join(re.sub("<[^>]*>", " ", client.get(f"/results/{march.id}{path}").text).split())

    assert "K8BBB Carp County 8" in page() and "G4ENG England 1" in page()
    assert "1 United States 2 17 2 Finland 2 9" in page("/clubs")  # June's scores are not published
    assert "Top club Anglers 35" in page("/awards")
