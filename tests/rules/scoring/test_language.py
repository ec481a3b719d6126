"""Each kind of rule that an edition can say, with sums worked out from what it says."""

import pytest

from robot.rules.scoring.distance import kilometres
from robot.rules.scoring.explain import explained
from tests.support.editions import WHEN, judge_with, rulebook_with
from tests.support.logs import codes, finding

CALLS = ["DL1ZZZ", "F5ZZZ/P", "K1ZZZ", "IT9ZZZ", "K6ZZZ/MM"]
FIVE = [
    "3520 CW 1000 599 1 > DL1ZZZ 599 11",
    "7020 CW 1001 599 2 > F5ZZZ/P 599 22",
    "7120 PH 1002 59 3 > K1ZZZ 59 33",
    "14080 RY 1003 599 4 > IT9ZZZ 599 4",
    "14020 CW 1004 599 5 > K6ZZZ/MM 599 55",
]
PLACES = '["report", { name = "qth", list = ["counties", "us-states"] }]'
COUNTIES = 'lists.counties = { codes = { NOR = "North", SOU = "South", WES = "West" }, spellings = { NTH = "NOR" } }'


@pytest.mark.parametrize(
    ("condition", "fitting"),
    [
        ('their.country = ["K", "F"]', [1, 2, 4]),
        ('their.country.not = "K"', [0, 1, 3]),
        ('their.continent = "EU", different = "country"', [1, 3]),
        ('same = "continent"', [0, 1, 3]),
        ('my.country = "F"', []),
        ('their.call = "F5ZZZ"', [1]),
        ('their.call.not = ["F5ZZZ", "K1ZZZ"]', [0, 3, 4]),
        ('their.call.pattern = "K[0-9].*"', [2, 4]),
        ('their.suffix = ["P", "MM"]', [1, 4]),
        ('their.suffix.not = "MM", their.area = [1, 6]', [0, 2]),
        ('their.prefix = "IT9"', [3]),
        ('band = "40M", mode.not = "SSB"', [1]),
        ('mode = "digital"', [3]),
        ("khz = [{ from = 7100, to = 7200 }, { to = 3600 }]", [0, 2]),
        ("received.serial = { from = 22, to = 55, not = 33 }", [1, 4]),
        ('same = "serial"', [3]),
        ('sent.serial.pattern = "[135]"', [0, 2, 4]),
        ('header.power = "LOW", header.club = "BAVARIAN"', [0, 1, 2, 3, 4]),
        ('header.power.not = "LOW"', []),
        ('either = [{ band = "80M" }, { mode = "SSB" }]', [0, 2]),
        ('unless = { band = "20M", mode = "CW" }', [0, 1, 2, 3]),
    ],
)
def test_a_condition_fits_just_these_qsos(tmp_path, condition, fitting):
    points = f"[{{ {condition}, points = 5 }}, {{ points = 1 }}]"
    rulebook = rulebook_with(tmp_path, points=points, mode_groups='{ digital = ["RTTY", "DIGI"] }')
    contacts = judge_with(rulebook, FIVE, club="Bavarian Contest Club").contacts
    assert [contact.qso.call for contact in contacts if contact.points == 5] == [CALLS[n] for n in fitting]


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({"multipliers": '[{ of = "country" }]'}, 4),  # a ship gives none
        ({"multipliers": '[{ of = "country", their.country = "I" }]', "countries": '"dxcc"'}, 1),
        ({"multipliers": '[{ of = "country", their.country = "I" }]'}, 0),
        ({"multipliers": '[{ of = "continent", per = "mode" }]'}, 4),
        ({"multipliers": '[{ of = "continent", per = ["band"], counts = 2 }]'}, 10),
        ({"multipliers": '[{ of = "call", part = "first letter" }]'}, 4),
        ({"multipliers": '[{ of = "prefix", part = "last character" }]'}, 4),
        ({"multipliers": '[{ of = "call", part.pattern = "[0-9](Z)" }]'}, 1),
        ({"multipliers": '[{ of = "serial", list = { from = 20 } }]'}, 3),
        ({"multipliers": '[{ of = "country", rename = { F = "DL", IT9 = "DL" } }]'}, 2),
        ({"multipliers": '[{ of = "prefix" }, { of = "band" }]'}, 8),
        ({"multipliers": '[{ of = "prefix" }, { of = "band" }]', "score": "{ most_multipliers = 6 }"}, 6),
        ({"multipliers": '[{ of = "call", band = "10M" }]', "score": "{ least_multipliers = 1 }"}, 1),
    ],
)
def test_multipliers_are_counted_as_the_edition_says(tmp_path, keys, count):
    raw = judge_with(rulebook_with(tmp_path, **keys), FIVE).report.raw
    assert (raw.multipliers, raw.score) == (count, 5 * count)


@pytest.mark.parametrize(
    ("once_per", "counted"),
    [
        ("[]", 1),
        ('["band"]', 2),
        ('["band", "mode"]', 3),
        ('["period"]', 2),
        ('["qth"]', 2),
        ('["sent.qth", "qth"]', 3),
    ],
)
def test_a_station_counts_again_where_the_edition_says(tmp_path, once_per, counted):
    when = WHEN.replace("hours = 24", 'periods = [{ start = "10:00", hours = 1 }, { start = "12:00", hours = 1 }]')
    lines = [
        "7020 CW 1000 599 NOR > K1ZZZ 599 SOU",
        "7120 PH 1001 59 NOR > K1ZZZ 59 WES",
        "7020 CW 1130 599 WES > K1ZZZ 599 NOR",
        "3520 CW 1200 599 SOU > K1ZZZ 599 WES",
    ]
    found = judge_with(rulebook_with(tmp_path, when, COUNTIES, exchange=PLACES, once_per=once_per), lines).report
    assert (found.raw.qsos, codes(found).count("out-of-period")) == (counted, 1)


def test_factors_multiply_and_bonuses_are_added_after_them(tmp_path):
    score = """
    score.factors = [{ header.power = "LOW", factor = 1.5 }, { header.station = "MOBILE", factor = 3 }]
    score.bonuses = [
      { their.call = "K1ZZZ", per = "mode", points = 100 },
      { of = "qth", per = "call", every = 2, points = 1000 },
      { of = "sent.qth", least_qsos = 3, points = 10000 },
    ]"""
    lines = [
        "7020 CW 1000 599 NOR > K1ZZZ 599 NOR",
        "7120 PH 1001 59 NOR > K1ZZZ 59 SOU",
        "3520 CW 1002 599 NOR > K1ZZZ 599 WES",
        "3520 CW 1003 599 SOU > K2ZZZ 599 NOR",
        "3520 CW 1004 599 SOU > K3ZZZ 599 SOU",
    ]
    rulebook = rulebook_with(tmp_path, more=COUNTIES + score, exchange=PLACES, once_per='["band", "mode"]')
    found = judge_with(rulebook, lines, category_station="MOBILE", claimed_score=22).report
    assert found.raw.working == "5 points x 4.5 for the category + 11,200 bonus points"
    assert found.raw.score == 22 + 200 + 1000 + 10000
    assert "the same, without the bonus" in finding(found, "claim-differs-by-bonus").message
    assert "claimed-score-differs" not in codes(found)


def test_a_suffix_makes_no_new_station_for_a_bonus(tmp_path):
    rulebook = rulebook_with(tmp_path, score='{ bonuses = [{ their.call = "K1ZZZ", points = 100 }] }')
    lines = [f"7020 CW 100{n} 599 {n + 1} > K1ZZZ{suffix} 599 7" for n, suffix in enumerate(("", "/M", "/9"))]
    assert judge_with(rulebook, lines).report.raw.bonus == 100


def test_a_word_off_the_list_is_named_with_near_ones_and_keeps_its_points(tmp_path):
    rulebook = rulebook_with(tmp_path, more=COUNTIES, exchange=PLACES, multipliers='[{ of = "qth" }]')
    lines = [f"7020 CW 100{n} 599 NOR > K{n}ZZZ 599 {qth}" for n, qth in enumerate(["NOR", "NTH", "SUO", "MA"])]
    found = judge_with(rulebook, lines)
    assert (found.report.raw.points, found.report.raw.multipliers) == (4, 2)
    assert found.contacts.qsos[1].received == "NOR"
    odd = finding(found.report, "not-on-list")
    assert (odd.line, "Did you mean SOU (South)" in odd.message) == (8, True)


def test_a_log_whose_words_are_mostly_impossible_is_rejected(tmp_path):
    lines = [f"7020 CW 100{n} 599 NOR > K{n}ZZZ 599 JOHN" for n in range(6)]
    found = judge_with(rulebook_with(tmp_path, more=COUNTIES, exchange=PLACES), lines).report
    assert codes(found, "error") == ["exchange-implausible"]


def test_what_a_field_holds_depends_on_who_sends_it(tmp_path):
    holds = '[{ sender.country = "K", list = "us-states" }, { sender.continent = "EU", kind = "serial" }]'
    rulebook = rulebook_with(tmp_path, exchange=f'["report", {{ name = "qth", holds = {holds} }}]')
    worked = ["K1ZZZ 599 MA", "K2ZZZ 599 7", "K3ZZZ 599", "F5ZZZ 599 7", "JA1ZZZ 599", "K4ZZZ 599 GA"]
    found = judge_with(rulebook, [f"7020 CW 100{n} 599 {n + 1} > {line}" for n, line in enumerate(worked)])
    assert [contact.status for contact in found.contacts] == ["ok", "ok", "no-exchange", "ok", "ok", "ok"]
    assert "K2ZZZ" in finding(found.report, "not-on-list").message


def test_a_qso_that_fits_no_row_is_not_allowed_and_is_no_first_for_a_dupe(tmp_path):
    rulebook = rulebook_with(tmp_path, points='[{ mode = "SSB", points = 2 }]')
    found = judge_with(rulebook, ["7020 CW 1000 599 1 > K1ZZZ 599 7", "7120 PH 1001 59 2 > K1ZZZ 59 9"])
    assert [contact.status for contact in found.contacts] == ["not-allowed", "ok"]
    assert finding(found.report, "not-allowed").line == 6


def test_outside_the_segments_a_qso_scores_nothing_but_a_bare_band_does(tmp_path):
    rulebook = rulebook_with(tmp_path, WHEN + "\nsegments = [[7010, 7060]]")
    lines = [f"{khz} CW 100{n} 599 {n + 1} > K{n}ZZZ 599 7" for n, khz in enumerate((7000, 7009, 7010, 7060, 7061))]
    assert [c.status for c in judge_with(rulebook, lines).contacts] == ["ok", "out-of-band", "ok", "ok", "out-of-band"]


@pytest.mark.parametrize(
    ("one", "other", "km"),
    # A degree of latitude is 111.19 km, and half the globe 20,015.
    [("JJ00", "JJ01", 111), ("JJ00AA", "JJ00AM", 55), ("JJ00", "AI09", 20015), ("JO62", "JO62", 0)],
)
def test_distances_go_from_centre_to_centre(one, other, km):
    assert kilometres(one, other) == km


def test_a_pattern_cannot_be_made_to_hang(tmp_path):
    points = '[{ header.soapbox.pattern = "(A+)+(A*)*B", points = 5 }, { points = 1 }]'
    assert judge_with(rulebook_with(tmp_path, points=points), FIVE, soapbox="A" * 190).report.raw.points == 5


def test_each_qso_is_explained_by_its_row_and_its_new_multipliers(tmp_path):
    keys = {"points": '[{ same = "continent", points = 1 }, { points = 3 }]', "multipliers": '[{ of = "continent" }]'}
    found = judge_with(rulebook_with(tmp_path, **keys), FIVE[:3])
    assert list(explained(found.contacts, found.facts)) == [
        (6, (1, ["continent EU"])),
        (7, (1, [])),
        (8, (2, ["continent NA"])),
    ]
