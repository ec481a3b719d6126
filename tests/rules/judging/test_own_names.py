"""A sponsor's own name for a category, written by an entrant or by the director."""

import pytest

from robot.errors import RefusedError
from robot.rules.judging.typed import parse_category
from tests.support.editions import judge_with, rulebook_with
from tests.support.logs import codes, finding

NAMES = """[
  { header.operator = "MULTI-OP", name = "C Clubs" },
  { header.station = "MOBILE", name = "D On the road" },
  { header.power = "HIGH", name = "A Open" },
  { name = "B Barefoot" },
]"""


@pytest.fixture
def rulebook(tmp_path):
    return rulebook_with(tmp_path, categories=NAMES)


def judged(rulebook, **tags):
    tags = {"category_operator": None, "category_power": None, **tags}
    return judge_with(rulebook, ["7010 CW 1200 599 1 > OK1ZZZ 599 1"], **tags).report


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
