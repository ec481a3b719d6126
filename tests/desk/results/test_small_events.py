"""Small events whose results are worked out here from the rules.

Every station works only Brazil, on 20 m but for one QSO on 15 m, so each QSO is 3 points. In WPX all
those calls have one prefix, and the score is 3 x QSOs. In WW they give a zone and a country on each of
the two bands, and the score is 12 x QSOs.
"""

import io
from datetime import UTC, datetime, timedelta

import pytest
from pypdf import PdfReader

from robot.desk.director import eligibility
from robot.desk.director.importing import enter_files
from robot.desk.director.journal import Signature
from robot.desk.history.past import import_past
from robot.desk.results import awards
from robot.desk.results.certificates import write_certificates
from robot.desk.results.export import write_logs
from robot.desk.results.publishing import directors_results, publish, results_of
from robot.errors import ConfigError, RefusedError
from robot.results.areas import call_area
from robot.results.clubs import near_matches
from robot.results.entrants import barred_in
from robot.rules.editions.rulebook import bundled_rulebook
from robot.web.static_site import write_site
from tests.support.logs import EDITIONS, cabrillo, qso, report

BY = Signature("director", "By the rules.")
MULTI = {"category_operator": "MULTI-OP", "category_transmitter": "UNLIMITED", "operators": "F5AAA F5BBB"}
PLAQUES = """
plaque = [
  { category = "SINGLE-OP ALL HIGH", continent = "EU", donor = "Europe's donor" },
  { category = "SINGLE-OP ALL", donor = "World's donor" },
  { category = "SINGLE-OP ALL HIGH", country = "K" },
  { category = "ROOKIE", call_area = "W6" },
  { category = "MULTI-TWO" },
  { category = "SINGLE-OP ALL", contest = "CQ-WPX-SSB" },
]
"""


def enter(robot, event, call, count, late=False, **tags):
    """QSOs an hour apart, so 13 of them make 12 hours and 25 make 24."""
    qsos = [qso(f"PY2Z{chr(65 + n // 26)}{chr(65 + n % 26)}", 15 if n == 0 else 20, 60 * n) for n in range(count)]
    log = cabrillo(qsos, call, event.edition.id, event.rules.mode, str(event.start.date()), **tags)
    robot.now = max(robot.now, event.deadline + timedelta(seconds=1))  # no mail comes from the future
    with robot.desk.db.write() as session:
        mail, _ = enter_files(
            robot.desk, session, [("log", log.encode())], event, event.deadline + timedelta(seconds=late)
        )
    assert mail.verdict == "accepted", mail.note


@pytest.fixture
def wpx(make_robot, tmp_path):
    (tmp_path / "plaques.toml").write_text(PLAQUES)
    robot = make_robot(robot={"plaques": "plaques.toml"})
    cw, ssb = robot.desk.event("CQ-WPX-CW-2009"), robot.desk.event("CQ-WPX-SSB-2009")
    enter(robot, cw, "DL1AAA", 30, club="Rhine Contest Club", name="Jürgen Иванов Νίκος")
    enter(robot, cw, "DL2BBB", 20, club="RHINE  CONTEST-CLUB.")
    enter(robot, cw, "G3CCC", 20, club="Rhine Contest Club")
    enter(robot, cw, "G4LATE", 35, late=True, club="RSGB")
    enter(robot, cw, "K1DDD", 18, location="SCV", club="Coast DX", category_overlay="ROOKIE")
    enter(robot, cw, "W6EEE", 15, location="CA", club="Coast DX")
    enter(robot, cw, "W1FEW", 12, location="CT", club="Coast DXX")
    enter(robot, cw, "7K4LOW", 14, category_power="LOW", club="RSGB")
    enter(robot, cw, "F5MMM", 25, club="SPLIT 1/3 Rhine Contest Club, 2/3 RSGB", **MULTI)
    enter(robot, cw, "I2CHK", 30, category_operator="CHECKLOG", club="Coast DX")
    enter(robot, cw, "EA3BAD", 36, club="Coast DX")
    eligibility.set_status(robot.desk, BY, cw, "EA3BAD", "disqualified")
    enter(robot, ssb, "DL2BBB", 30, club="Rhine Contest Club")
    enter(robot, ssb, "DL1AAA", 13)
    return robot, cw


def test_a_small_wpx_event(wpx):
    robot, cw = wpx
    found = directors_results(robot.desk, cw).to_json()
    keys = ("call", "score", "rank", "continent_rank", "country_rank", "call_area", "call_area_rank", "remark")
    assert [tuple(entry[key] for key in keys) for entry in found["entries"]] == [
        ("G4LATE", 105, 1, 1, 1, None, None, "late"),
        ("DL1AAA", 90, 2, 2, 1, None, None, ""),
        ("DL2BBB", 60, 3, 3, 2, None, None, ""),
        ("G3CCC", 60, 3, 3, 2, None, None, ""),
        ("K1DDD", 54, 5, 1, 1, "W6", 1, ""),
        ("W6EEE", 45, 6, 2, 2, "W6", 2, ""),
        ("W1FEW", 36, 7, 3, 3, "W1", 1, "short of hours"),
        ("7K4LOW", 42, 1, 1, 1, "JA1", 1, ""),
        ("F5MMM", 75, 1, 1, 1, None, None, ""),
    ]
    assert [entry["call"] for entry in found["entries"] if not entry["award_eligible"]] == ["G4LATE", "W1FEW"]
    assert (found["checklogs"], found["disqualified"]) == (["I2CHK"], ["EA3BAD"])
    assert [(entry["call"], entry["category"], entry["rank"]) for entry in found["overlays"]] == [
        ("K1DDD", "ROOKIE ALL HIGH", 1)
    ]
    assert [(award["area"], award["call"]) for award in found["certificates"]] == [
        ("England", "G3CCC"), ("Fed. Rep. of Germany", "DL1AAA"), ("France", "F5MMM"), ("Japan", "7K4LOW"),
        ("United States", "K1DDD"), ("United States", "K1DDD"), ("JA1", "7K4LOW"), ("W6", "K1DDD"), ("W6", "K1DDD"),
    ]  # fmt: skip
    assert [(plaque["area"], plaque["call"]) for plaque in found["plaques"]] == [
        ("World", "DL1AAA"), ("World", None), ("Europe", "DL2BBB"), ("Europe", "G3CCC"),
        ("United States", "K1DDD"), ("W6", "K1DDD"),
    ]  # fmt: skip
    assert [tuple(row.values()) for row in found["combined"]] == [(1, "DL2BBB", 150), (2, "DL1AAA", 129)]
    assert [(club["name"], club["score"], club["logs"]) for club in found["clubs"]] == [
        ("Rhine Contest Club", 90 + 60 + 60 + 25 + 90, 5)
    ]


def test_the_directors_rulings_on_clubs_and_places(wpx):
    robot, cw = wpx

    def clubs():
        return [
            (club.name, club.score, club.logs)
            for club in directors_results(robot.desk, robot.desk.event("CQ-WPX-SSB-2009")).clubs
        ]

    assert [(a.name, b.name) for a, b in near_matches(directors_results(robot.desk, cw).all_clubs)] == [
        ("Coast DXX", "Coast DX")
    ]
    awards.merge_club(robot.desk, BY, cw, "coast dxx", "Coast DX")
    awards.exclude(robot.desk, BY, cw, "Rhine Contest Club", "DL2BBB", True)
    assert clubs() == [("Rhine Contest Club", 175, 3), ("Coast DX", 135, 3)]
    awards.exclude(robot.desk, BY, cw, "Rhine Contest Club", None, True)
    awards.merge_club(robot.desk, BY, cw, "Coast DXX", None)
    assert clubs() == []
    with pytest.raises(RefusedError, match="No entry is in"):
        awards.set_places(robot.desk, BY, cw, 2, "Atlantis")
    awards.set_places(robot.desk, BY, cw, 2, "dl")
    assert [(a.call, a.place) for a in directors_results(robot.desk, cw).certificates if a.place > 1] == [("DL2BBB", 2)]


def test_each_eligible_entry_gets_a_certificate_with_its_name_intact(wpx, tmp_path):
    robot, cw = wpx
    assert write_certificates(robot.desk, directors_results(robot.desk, cw), tmp_path / "out", lambda *_: None) == 7
    text = " ".join(
        PdfReader(io.BytesIO((tmp_path / "out" / "DL1AAA.pdf").read_bytes())).pages[0].extract_text().split()
    )
    for words in ("DL1AAA", "Jürgen Иванов Νίκος", "90 points", "1st in the world", "1st in Fed. Rep. of Germany"):
        assert words in text


def test_a_small_ww_event_with_teams(robot):
    event, before = robot.desk.event("CQ-WW-CW-2008"), datetime(2008, 11, 28, 23, 59, tzinfo=UTC)
    for call, count in (("DL1AAA", 30), ("UA3BBB", 20), ("RA3CCC", 15), ("UA9DDD", 14), ("VA3EEE", 13)):
        enter(robot, event, call, count, club="Volga Club" if "A" in call[:2] and call[0] in "UR" else "Tiny Club")
    enter(robot, event, "F5MMM", 24, **MULTI)
    awards.register_team(robot.desk, BY, event, "West", ["DL1AAA", "VA3EEE", "G0NOLOG"], before)
    awards.register_team(robot.desk, BY, event, "East", ["UA3BBB", "RA3CCC", "UA9DDD"], before)
    for name, calls, when, reason in (
        ("Late", ["K1AAA"], event.start, "before the start"),
        ("Twice", ["DL1AAA"], before, "one team"),
        ("Big", [f"K{n}AAA" for n in range(6)], before, "at most 5"),
        ("Multi", ["F5MMM"], before, "single operators"),
    ):
        with pytest.raises(RefusedError, match=reason):
            awards.register_team(robot.desk, BY, event, name, calls, when)
    found = directors_results(robot.desk, event)
    assert [
        (row["call"], row["score"], row["rank"], row["call_area"], row["award_eligible"]) for row in found.rows()
    ] == [
        ("DL1AAA", 360, 1, None, True),
        ("UA3BBB", 240, 2, "UA3", True),
        ("RA3CCC", 180, 3, "UA3", True),
        ("UA9DDD", 168, 4, None, True),
        ("VA3EEE", 156, 5, "VE3", True),
        ("F5MMM", 288, 1, None, False),
    ]
    assert [team[:3] for team in found.teams] == [(1, "East", 588), (2, "West", 516)]
    assert ([club[:4] for club in found.clubs], found.combined) == ([(1, "Volga Club", 588, 3)], [])
    assert sorted(award.call for award in found.certificates) == [
        "DL1AAA",
        "UA3BBB",
        "UA3BBB",
        "UA9DDD",
        "VA3EEE",
        "VA3EEE",
    ]


def test_a_disqualified_operator_wins_nothing_next_year_under_any_call(robot):
    first, second = robot.desk.event("CQ-WPX-CW-2008"), robot.desk.event("CQ-WPX-CW-2009")
    enter(robot, first, "F5MMM", 25, **MULTI)
    enter(robot, second, "CN8/F5AAA", 20)
    eligibility.set_status(robot.desk, BY, first, "F5MMM", "disqualified")
    assert [row["remark"] for row in directors_results(robot.desk, second).rows()] == ["barred"]
    eligibility.set_status(robot.desk, BY, first, "F5MMM", "active")
    assert [row["remark"] for row in directors_results(robot.desk, second).rows()] == [""]


@pytest.mark.parametrize(
    ("years", "barred"), [([2009], [2010]), ([2004, 2009], [2005, 2010, 2011, 2012]), ([2003, 2009], [2004, 2010])]
)
def test_a_bar_lasts_a_year_and_three_on_a_second_time_within_five(years, barred):
    events = {year: bundled_rulebook().event("CQ-WPX-CW", year) for year in range(2000, 2016)}
    register = [("K1ZZZ", events[year]) for year in years]
    assert [year for year, event in events.items() if barred_in(event, register)] == barred


@pytest.mark.parametrize(
    ("call", "location", "area"),
    [
        ("K1ZZZ", "OH", "W8"),
        ("K1ZZZ/7", None, "W7"),
        ("VA3ZZZ", None, "VE3"),
        ("VE3ZZZ", "BC", "VE7"),
        ("VY2ZZZ", None, "VY2"),
        ("7N4ZZZ", None, "JA1"),
        ("7J6ZZZ", None, "JA6"),
        ("R0ZZZ", None, "UA0"),
        ("EC5ZZZ", "OH", "EA5"),
    ],
)
def test_call_areas(call, location, area):
    assert call_area(report(cabrillo(call=call, location=location))) == area


def by_edition(*values):
    return pytest.mark.parametrize(("rules", "expected"), list(zip(EDITIONS, values, strict=True)), ids=EDITIONS)


@by_edition("K VE VK UA9", *["K VE VK UA9 JA"] * 2, *["K VE VK UA9 JA EA"] * 2, *["K VE UA JA EA"] * 2)
def test_which_countries_have_call_areas(robot, rules, expected):
    event = robot.desk.event(f"CQ-{rules.split('-')[0]}-CW-{rules[-4:]}")
    for call in ("K1ZZZ", "VE3ZZZ", "VK2ZZZ", "UA3ZZZ", "UA0ZZZ", "JA1ZZZ", "EA3ZZZ"):
        enter(robot, event, call, 2, location="CT" if call[0] == "K" else "ON")
    assert {row["country"] for row in directors_results(robot.desk, event).rows() if row["call_area"]} == set(
        expected.split()
    )


@by_edition(*["listed listed award award"] * 3, "- - award award", "- - - award", "- - award award", "- - - award")
def test_the_logs_that_a_club_needs(robot, rules, expected):
    event, seen = robot.desk.event(f"CQ-{rules.split('-')[0]}-CW-{rules[-4:]}"), []
    for n in range(4):
        enter(robot, event, f"G{n}ZZZ", 2, club="A Club")
        seen += [
            ("award" if club.award_eligible else "listed") for club in directors_results(robot.desk, event).clubs
        ] or ["-"]
    assert seen == expected.split()


def test_only_ww_2008_has_teams_and_band_limited_competes_at_home(robot):
    with pytest.raises(RefusedError, match="no teams"):
        awards.register_team(robot.desk, BY, robot.desk.event("CQ-WW-CW-2026"), "Team", ["K1ZZZ"], robot.now)
    event = robot.desk.event("CQ-WPX-CW-1998")
    enter(robot, event, "JA1ZZZ", 13, category_overlay="BAND-LIMITED")
    (row,) = directors_results(robot.desk, event).rows(overlays=True)
    assert (row["rank"], row["country_rank"]) == (None, 1)


def test_an_earlier_rookie_winner_keeps_the_rank_and_passes_the_plaque_on(make_robot, tmp_path):
    (tmp_path / "plaques.toml").write_text('plaque = [{ category = "ROOKIE" }]')
    robot = make_robot(robot={"plaques": "plaques.toml"})
    robot.now = datetime(2026, 1, 1, tzinfo=UTC)
    past = b"year,call,category,score\n2025,G4OLD,ROOKIE ALL LOW,900\n2025,DL2BBB,ROOKIE ALL LOW,800\n"
    assert import_past(robot.desk, "director", past, {"contest": "CQ-WPX-CW"}).faults == []
    events = [robot.desk.event(name) for name in ("CQ-WPX-SSB-2026", "CQ-WPX-CW-2027", "CQ-WPX-CW-2028")]
    for event, first in zip(events, ("DL1AAA", "OE/DL1AAA", "DL1AAA"), strict=True):
        for call, count in (("G4OLD", 6), (first, 5), ("DL2BBB", 4), ("DL3CCC", 3)):
            enter(robot, event, call, count, category_overlay="ROOKIE")
    found = [directors_results(robot.desk, event) for event in events]
    assert [results.plaques[0].call for results in found] == ["DL1AAA", "DL2BBB", "DL3CCC"]
    assert found[2].rows(overlays=True)[1]["call"] == "DL1AAA"


def test_a_mistake_in_the_plaque_file_stops_the_director_and_not_the_public(make_robot, tmp_path):
    (tmp_path / "plaques.toml").write_text('plaque = [{ category = "SINGLE-OP", country = "USA" }]')
    robot = make_robot(robot={"plaques": "plaques.toml"})
    event = robot.desk.event("CQ-WPX-CW-2009")
    enter(robot, event, "DL1AAA", 2)
    publish(robot.desk, BY, event, "raw")
    with pytest.raises(ConfigError, match=r"plaque\[1\].country"):
        directors_results(robot.desk, event)
    with robot.desk.db.read() as session:
        assert [row["call"] for row in results_of(robot.desk, session, event, public=True).rows()] == ["DL1AAA"]


def test_writing_again_takes_away_a_withdrawn_entrys_files_and_no_others(robot, tmp_path):
    event, out = robot.desk.event("CQ-WPX-CW-2026"), tmp_path / "out"
    for call in ("DL1AAA", "DL2BBB"):
        enter(robot, event, call, 2)
    publish(robot.desk, BY, event, "raw")

    def write_all():
        write_certificates(robot.desk, directors_results(robot.desk, event), out, lambda *_: None)
        write_logs(robot.desk, event, out, lambda *_: None)
        write_site(robot.desk, event, out, lambda *_: None)
        return {path.name for path in out.iterdir()}

    before = write_all()
    (out / "G4OWN.pdf").write_text("The director's own")
    eligibility.set_status(robot.desk, BY, event, "DL2BBB", "withdrawn")
    after = write_all()
    assert (before - after, after - before) == ({"DL2BBB.pdf", "DL2BBB.log", "results-logs-DL2BBB.log"}, {"G4OWN.pdf"})
