"""A sponsor's own name for a category, written by an entrant or by the director."""

import pytest

from robot.errors import RefusedError
from robot.rules.judging.typed import label_for, parse_category
from tests.support.editions import judge_with, rulebook_with
from tests.support.logs import codes, finding

NAMES = """[
  { header.operator = "MULTI-OP", name = "C Clubs" },
  { header.station = "MOBILE", name = "D On the road" },
  { header.power = "HIGH", name = "A Open" },
  { name = "B Barefoot" },
]"""
HOME_AND_ABROAD = """[
  { my.country = "DL", header.power = "HIGH", name = "A Große Leistung" },
  { my.country = "DL", name = "B Kleine Leistung" },
  { header.mode = "CW", name = "E Abroad CW" },
  { name = "D Abroad" },
]"""
CW, PHONE = "7010 CW 1200 599 1 > OK1ZZZ 599 1", "7110 PH 1210 59 2 > OK2ZZZ 59 1"


@pytest.fixture
def rulebook(tmp_path):
    return rulebook_with(tmp_path, categories=NAMES)


def judged(rulebook, lines=(CW,), **tags):
    tags = {"category_operator": None, "category_power": None, **tags}
    return judge_with(rulebook, lines, **tags).report


@pytest.mark.parametrize("name", ["A Open", "B Barefoot", "C Clubs", "D On the road"])
def test_a_name_alone_enters_its_category(rulebook, name):
    found = judged(rulebook, category=name.lower())
    assert (found.category.label, codes(found, "warning"), codes(found, "error")) == (name, [], [])


def test_the_rest_of_the_header_stands_and_a_contradiction_is_told(rulebook):
    qrp = judged(rulebook, category="B Barefoot", category_power="QRP")
    assert (qrp.category.label, qrp.category.power, codes(qrp, "warning")) == ("B Barefoot", "QRP", [])
    club = judged(rulebook, category="C Clubs", category_operator="MULTI-OP", category_transmitter="ONE")
    assert (club.category.label, codes(club, "warning")) == ("C Clubs", [])
    high = judged(rulebook, category="B Barefoot", category_power="HIGH")
    assert (high.category.label, codes(high, "warning")) == ("A Open", ["category-conflict"])


def test_the_names_are_offered_where_a_category_is_missing_or_wrong(rulebook):
    assert "CATEGORY: A Open\nCATEGORY: B Barefoot\n" in finding(judged(rulebook), "category-missing").fix
    edition = rulebook.edition("trial")
    assert parse_category("B Barefoot", edition).power == "LOW"
    with pytest.raises(RefusedError, match="Write A Open, B Barefoot, C Clubs or D On the road"):
        parse_category("E Sideways", edition)


@pytest.mark.parametrize(
    ("call", "written", "entered", "warned"),
    [
        ("DL0XYZ", "A Große Leistung", "A Große Leistung", []),
        ("DL0XYZ", "b kleine leistung", "B Kleine Leistung", []),
        ("G0ZZZ", "E Abroad CW", "E Abroad CW", []),
        ("G0ZZZ", "D Abroad", "D Abroad", []),
        ("G0ZZZ", "B Kleine Leistung", "D Abroad", ["category-changed"]),
    ],
)
def test_a_name_that_is_for_some_stations_only_is_taken_from_those(tmp_path, call, written, entered, warned):
    found = judged(rulebook_with(tmp_path, categories=HOME_AND_ABROAD), call=call, category=written)
    assert (found.category.label, codes(found, "warning"), codes(found, "error")) == (entered, warned, [])


def test_a_category_for_one_mode_takes_no_mixed_log_though_no_class_lists_the_modes(tmp_path):
    rulebook = rulebook_with(tmp_path, categories=HOME_AND_ABROAD)
    header = {"call": "G0ZZZ", "category": "SINGLE-OP LOW", "category_mode": "CW"}
    assert judged(rulebook, **header).category.label == "E Abroad CW"
    mixed = judged(rulebook, (CW, PHONE), **header)
    assert (mixed.category.label, codes(mixed, "warning")) == ("D Abroad", ["category-changed"])
    assert [parse_category(f"SINGLE-OP LOW {mode}", rulebook.edition("trial")).mode for mode in ("CW", "MIXED")] == [
        "CW",
        "MIXED",
    ]


def test_header_words_get_no_name_where_that_rests_on_the_station(tmp_path):
    rows = '[{ my.call = { pattern = "DL0.*" }, name = "Clubs" }, { name = "Others" }]'
    edition = rulebook_with(tmp_path, categories=rows).edition("trial")
    assert (label_for(edition, "SINGLE-OP ALL LOW"), label_for(edition, "clubs")) == (None, "Clubs")
