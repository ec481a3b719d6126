"""What a sponsor meets who writes an edition."""

import re
from pathlib import Path

import msgspec
import pytest
from click.testing import CliRunner

from robot.cli import logrobot
from robot.errors import ConfigError
from robot.examine.examples import try_examples
from robot.radio.ctyfile import load_countries
from robot.rules.editions.edition import Edition
from robot.rules.editions.references import unknown_countries
from robot.rules.editions.rulebook import bundled_rulebook, load_rulebook
from tests.support.editions import WHEN, rulebook_with
from tests.support.logs import cabrillo, report

RULEBOOK = bundled_rulebook()
MANUAL = (Path(__file__).parents[3] / "docs" / "editions.md").read_text()
PLACES = {"lists": '{ counties = "NOR SOU" }', "exchange": '[{ name = "qth", list = "counties" }]'}


def rules(folder, name):
    (folder / "robot.toml").write_text('[robot]\neditions = "editions"\n')
    return CliRunner().invoke(logrobot, ["--config", str(folder / "robot.toml"), "rules", name], catch_exceptions=False)


@pytest.mark.parametrize("edition", RULEBOOK.editions.values(), ids=RULEBOOK.editions)
def test_a_shipped_edition_passes_its_examples_names_real_countries_and_can_be_stored(edition):
    assert [tried for tried in try_examples(edition, RULEBOOK) if not tried.passed] == []
    assert list(unknown_countries(edition, load_countries)) == []
    assert msgspec.json.decode(msgspec.json.encode(edition), type=Edition) == edition


def test_the_shipped_lists_have_as_many_codes_as_their_sponsors_say():
    sizes = {
        ("txqp-2025", "counties"): 254,
        ("cqp-2023", "counties"): 58,
        ("arrl-ss-2014", "sections"): 83,
        ("arrl-ss-2020", "sections"): 84,
        ("arrl-ss-2023", "sections"): 85,
        ("cq-160-2025", "states"): 49,
        ("cq-160-2025", "canadian-areas"): 14,
        ("naqp-2025", "canadian-provinces"): 13,
        ("arrl-10-2024", "mexican-states"): 32,
    }
    assert {(name, key): len(RULEBOOK.editions[name].lists[key].codes) for name, key in sizes} == sizes


def test_the_manuals_qso_party_works_as_written_and_a_wrong_example_fails(tmp_path):
    first, *steps = re.findall(r"```toml\n(.*?)```", MANUAL.split("\n## ")[1], re.DOTALL)
    text = first.rpartition("points = [{ points")[0] + "".join(steps)
    (tmp_path / "editions").mkdir()
    (tmp_path / "editions" / "island-2027.toml").write_text(text)
    shown = rules(tmp_path, "island-2027")
    words = " ".join(shown.output.split())
    assert shown.exit_code == 0
    assert "on the second Saturday of March" in words
    assert "2. If the mode is CW: 2 points." in words
    assert "ok examples[1]: 2 QSOs, 3 points x 2 multipliers x 2 for the category + 100 bonus points = 112" in words

    (tmp_path / "editions" / "island-2027.toml").write_text(text.replace("score = 112", "score = 116"))
    shown = rules(tmp_path, "ISLAND-QP-2027")
    assert (shown.exit_code, "FAILED" in shown.output, "QSO 3: K3ZZZ" in " ".join(shown.output.split())) == (
        1,
        True,
        True,
    )


def test_the_manual_names_every_key():
    def keys(kind, seen):
        inner = [*getattr(kind, "types", ()), getattr(kind, "item_type", None), getattr(kind, "value_type", None)]
        if isinstance(kind, msgspec.inspect.StructType) and kind.cls not in seen:
            seen.add(kind.cls)
            yield from (field.encode_name for field in kind.fields)
            inner = [field.type for field in kind.fields]
        for other in filter(None, inner):
            yield from keys(other, seen)

    wanted = set(keys(msgspec.inspect.type_info(Edition), set())) - {"id"}
    written = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", MANUAL.partition("## Keys")[2]))))
    assert len(wanted) > 100
    assert wanted - written == set()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"points": '[{ their.country = "nordic", points = 1 }]'}, "points[1].their.country: nordic is not a list"),
        ({"points": '[{ their.country = "USA", points = 1 }]'}, "points[1].their.country: USA is no country"),
        ({"points": '[{ unless.their.continent = "EUR", points = 1 }]'}, "points[1].unless.their.continent: EUR is"),
        ({"points": "[{ received.seriel = 1, points = 1 }]"}, "did you mean serial?"),
        ({"points": '[{ mode = "PHONE", points = 1 }]'}, "points[1].mode: PHONE is not one of"),
        ({"points": "[{ band = 80, points = 1 }]"}, "points[1].band: 80 is not one of"),
        ({"points": '[{ points = 1 }, { band = "80M", points = 2 }]'}, "points[1]: this row fits every QSO"),
        ({"points": '[{ band = "80M" }]'}, "points[1].points: give the points"),
        ({"points": "[{ points = 1, per_km = 500 }]"}, "points[1].per_km: a distance needs a locator"),
        ({"points": '[{ their.call.pattern = "(K", points = 1 }]'}, "points[1].their.call.pattern: missing )"),
        ({"multipliers": '[{ of = "county" }]'}, "multipliers[1].of: county is not a field"),
        ({"multipliers": '[{ of = "call", per = "bnad" }]'}, "multipliers[1].per: bnad is not"),
        ({"exchange": '["serial", "report"]'}, "exchange[2]: the report must come first"),
        ({"exchange": '[{ name = "qth" }]'}, "exchange[1].kind: say what the field holds"),
        ({"categories": '[{ band = "80M", name = "LOW BAND" }]'}, "categories[1].band: this is about a whole log"),
        ({"categories": '[{ name = "{power.__class__}" }]'}, "categories[1].name: in braces write one of"),
        ({"points": '[{ header.powr = "QRP", points = 1 }]'}, "POWR is not a tag of Cabrillo; did you mean POWER?"),
        ({"points": '[{ header.power = "QRPP", points = 1 }]'}, "points[1].header.power: QRPP is not one of"),
        ({"points": '[{ header.station = "MOBIL", points = 1 }]'}, "did you mean MOBILE?"),
        ({"points": '[{ header.overlay = "ROOKIE", points = 1 }]'}, "ROOKIE is not among this edition's overlays"),
        ({"points": '[{ their.suffix = "/MM", points = 1 }]'}, "write /MM without its stroke"),
        ({**PLACES, "points": '[{ received.qth.not = "COUNTIES", points = 1 }]'}, "for the list, write counties"),
        ({**PLACES, "points": '[{ received.qth = "NORT", points = 1 }]'}, "NORT is not a code that the qth can hold"),
        ({"when": 'mode = "CW"\nmonth = 7\nday = 1'}, "contests.TRIAL.hours: say how long"),
        ({"when": WHEN + "\nchecking.penalty = 1"}, "move it above them all"),
        ({"lists": '{ a = "b", b = "a" }'}, "circle"),
        ({"lists": '{ a = { codes = "X", spellings.Y = "Z" } }'}, "lists.a.spellings.Y"),
        ({"when": WHEN + '\nstart = "noon"'}, "contests.TRIAL.start: write a day and a time"),
        ({"when": 'mode = "CW"'}, "contests.TRIAL.month: this key is required"),
    ],
)
def test_a_name_that_stands_for_nothing_is_refused_by_file_and_key(tmp_path, keys, message):
    with pytest.raises(ConfigError, match=rf"trial\.toml: .*{re.escape(message)}"):
        rulebook_with(tmp_path, **keys)


@pytest.mark.parametrize(
    "data",
    [
        b"# ours\nNOR, North, NTH\nsou, South\n07\n",
        "Code;Name\r\nNOR;North;NTH\r\nSOU;South\r\n7;\r\n;\r\n".encode("utf-8-sig"),
        'NOR\t"North"\tNTH\nSOU\tSouth\n7\n'.encode("utf-16"),
    ],
)
def test_a_list_is_read_as_a_spreadsheet_saves_it_from_a_file_or_by_its_name(tmp_path, data):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists" / "parts.csv").write_bytes(data)
    rulebook = rulebook_with(
        tmp_path, lists='{ own.file = "lists/parts.csv" }', exchange='[{ name = "x", list = "parts" }]'
    )
    lists = rulebook.edition("trial").lists
    assert lists["own"] == lists["parts"]
    assert (lists["own"].codes, lists["own"].spellings) == ({"NOR": "North", "SOU": "South", "7": ""}, {"NTH": "NOR"})


def test_a_category_word_that_means_nothing_fails_like_an_example(tmp_path):
    rulebook = rulebook_with(tmp_path, logs='{ category_words = { A = "SINGLE-OP 6-HOURS", B = "SINGLE-OP LWO" } }')
    assert [tried[:2] for tried in try_examples(rulebook.edition("trial"), rulebook)] == [
        ("logs.category_words.B", False)
    ]


def test_the_short_forms_still_change_one_of_our_editions(tmp_path):
    changes = (
        'points.other_continent.40M = 10\nmultipliers = [{ kind = "country", per = "band" }]\noverlays.ROOKIE = false'
    )
    (tmp_path / "ours.toml").write_text(f'extends = "wpx-2026"\n{changes}\n')
    found = report(cabrillo(rules="wpx-2026"), rulebook=load_rulebook(tmp_path))
    assert (found.rules, found.raw.points, found.raw.by_kind) == ("ours", 3 + 10, {"country": 2})


def test_an_edition_may_give_its_days_in_another_way_than_the_one_that_it_extends(tmp_path):
    changes = '[contests.SAC-CW]\nday = "first Monday"\nstart_hour = 3\n'
    (tmp_path / "ours.toml").write_text(f'extends = "sac-2024"\n{changes}')
    assert load_rulebook(tmp_path).event("SAC-CW", 2027).period == "2027-09-06 0300 to 2027-09-07 0259 UTC"


def test_a_sponsors_edition_is_not_displaced_by_ours_that_are_second_hand(tmp_path):
    (tmp_path / "ours.toml").write_text('extends = "wpx-2009"\nyear = 2011\n')
    rulebook = load_rulebook(tmp_path)
    in_force = [rulebook.event("CQ-WPX-CW", year).edition.id for year in (2010, 2011, 2022, 2026)]
    assert in_force == ["wpx-2010", "ours", "ours", "wpx-2026"]


def test_a_sponsors_template_can_still_print_the_short_forms():
    edition = RULEBOOK.edition("ww-2008")
    assert edition.points.on("20M") == {"same_country": 0, "within.NA": 2, "same_continent": 1, "other_continent": 3}
    assert (edition.exchange, [(m.kind, m.per) for m in edition.multipliers]) == (
        "zone",
        [("zone", "band"), ("country", "band")],
    )


def test_an_edition_that_no_configuration_names_yet_is_shown_and_pointed_out(tmp_path, monkeypatch):
    (tmp_path / "editions").mkdir()
    rulebook_with(tmp_path / "editions")
    monkeypatch.chdir(tmp_path)
    for name in ("trial", "editions/trial.toml"):
        shown = CliRunner().invoke(logrobot, ["rules", name], catch_exceptions=False)
        assert (shown.exit_code, "edition trial" in shown.stdout, "`logrobot init" in shown.stderr) == (0, True, True)
    with pytest.raises(ConfigError, match="no such file"):
        CliRunner().invoke(logrobot, ["rules", "other.toml"], catch_exceptions=False)
    (tmp_path / "own.log").write_text("START-OF-LOG: 3.0\nCONTEST: TRIAL\nCALLSIGN: DL0XYZ\nEND-OF-LOG:\n")
    assert "`logrobot init" in CliRunner().invoke(logrobot, ["check", "own.log"]).stderr
