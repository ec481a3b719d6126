import re

import pytest

from tests.support.logs import cabrillo, codes, essence, finding, judged, qso, report

QSOS = [
    qso("K0ZZZ", 20, 545, got=77),
    qso("JA1ZZZ", 40, 600, got=1),
    *(qso(f"G{n}ZZZ", 15, 1500 + n) for n in range(8)),
]
CLEAN = cabrillo(QSOS, name="Test Station")
WITH_TX = cabrillo([{**q, "tx": 1} for q in QSOS], name="Test Station")
FIRST = 8  # the first QSO's line


def with_line(log, number, text):
    lines = log.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)


SAME = {
    "bom": b"\xef\xbb\xbf" + CLEAN.encode(),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr-cr-lf": CLEAN.replace("\n", "\r\r\n"),
    "ctrl-z": CLEAN + "\x1a",
    "nul-padding": CLEAN + "\0" * 3000,
    "tabs": re.sub(" +", "\t", CLEAN),
    "no-break-spaces": CLEAN.replace(" ", "\xa0"),
    "no-break-spaces-latin-1": CLEAN.replace(" ", "\xa0").encode("latin-1"),
    "lower-case": CLEAN.lower(),
    "blank-lines": CLEAN.replace("\n", "\n\n"),
    "indented": CLEAN.replace("\n", "\n   "),
    "no-space-after-colon": re.sub(": +", ":", CLEAN),
    "space-before-colon": CLEAN.replace(":", " :"),
    "greeting-and-signature": "Hello,\nNote: my log is below.\n\n" + CLEAN + "\n73\nTel: 123 456\n",
    "unknown-tag": CLEAN.replace("NAME", "RIG: Homebrew\nNAME"),
    "line-without-tag": CLEAN.replace("NAME", "great contest\nNAME"),
    "misspelt-tag": CLEAN.replace("CATEGORY-POWER", "CATAGORY_POWER"),
    "khz-with-decimals": CLEAN.replace(" 7010", "7023.4"),
    "khz-with-decimal-comma": CLEAN.replace(" 7010", "7023,4"),
    "mhz": CLEAN.replace("14010", "14.025"),
    "band-name": CLEAN.replace("14010", "20M"),
    "time-with-colon": CLEAN.replace("0905", "09:05"),
    "time-without-zero": CLEAN.replace("0905", "905"),
    **{
        f"date-{name}": re.sub(r"2009-05-(\d\d)", form, CLEAN)
        for name, form in {
            "slashes": r"2009/05/\1",
            "month-name": r"\1-May-09",
            "us": r"05/\1/2009",
            "dots": r"\1.05.2009",
            "short": r"\1/05/09",
            "packed": r"200905\1",
            "dashes": r"2009–05–\1",
        }.items()
    },
    "out-of-order": "\n".join([*CLEAN.split("\n")[:7], *reversed(CLEAN.split("\n")[7:-2]), "END-OF-LOG:"]),
    "through-a-spreadsheet": "\n".join(
        re.sub(" +", ";", line) if line.startswith("QSO") else line for line in CLEAN.split("\n")
    ),
    "lost-line-break": CLEAN.replace("599 077\nQSO", "599 077 QSO"),
    "logger-marks": CLEAN.replace("599 077", "599 077 MULT"),
    "colour-codes": CLEAN.replace("CALLSIGN: DL0XYZ", "\x1b[1;32mCALLSIGN: DL0XYZ\x1b[0m"),
    "zero-width-space": CLEAN.replace("JA1ZZZ", "JA1\u200bZZZ"),
}


@pytest.mark.parametrize("name", SAME)
def test_an_ordinary_oddity_gives_the_clean_result(name):
    assert essence(judged(SAME[name])) == essence(judged(CLEAN))
    assert report(CLEAN).raw.qsos == 10


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("K0ZZZ", "KØZZZ", "call-repaired"),
        ("K0ZZZ", "К0ZZZ", "call-repaired"),
        ("599 077", "5NN T77", "exchange-repaired"),
        ("599 077", "599077", "exchange-repaired"),
        ("599 077", "599/077", "exchange-repaired"),
        ("K0ZZZ         599 077", "\nK0ZZZ 599 077", "line-rejoined"),
        ("599 077", "599\n077", "line-rejoined"),
        ("QSO: 14010", "QS0: 14010", "qso-tag-repaired"),
        ("QSO: 14010", "14010", "qso-tag-repaired"),
    ],
)
def test_a_repair_to_a_qso_is_reported(old, new, code):
    found = judged(CLEAN.replace(old, new))
    assert essence(found) == essence(judged(CLEAN))
    assert finding(found.report, code).line in (FIRST, FIRST + 1)


@pytest.mark.parametrize("tag", ["CALLSIGN", "CATEGORY-BAND", "NAME", "QSO"])
def test_lines_that_a_mail_program_joined_are_read_apart(tag):
    found = judged(CLEAN.replace(f"\n{tag}:", f" {tag}:", 1))
    assert essence(found) == essence(judged(CLEAN))
    assert (found.report.name, "line-split" in codes(found.report)) == ("Test Station", True)


def test_a_comment_that_mentions_a_tag_or_a_qso_stays_a_comment():
    comment = "SOAPBOX: Old CALLSIGN: DL9ZZZ, best QSO: 28010 CW 2009-05-30 1200 DL0XYZ 599 1 VK9ZZ 599 1\n"
    found = judged(CLEAN.replace("CATEGORY-BAND", comment + "CATEGORY-BAND"))
    assert essence(found) == essence(judged(CLEAN))


@pytest.mark.parametrize("start", ["#QSO:", "; QSO:", "// QSO:", "DUPE:", "XQSO:", "X_QSO:", "X QSO:"])
def test_a_qso_that_is_struck_out_does_not_score(start):
    found = judged(CLEAN.replace("QSO: 14010", f"{start} 14010"))
    assert [(contact.qso.call, contact.status) for contact in list(found.contacts)[:2]] == [
        ("K0ZZZ", "x-qso"),
        ("JA1ZZZ", "ok"),
    ]
    assert ("qso-struck-out" in codes(found.report)) != start.startswith("X")


def test_transmitters_may_be_letters():
    found = judged(cabrillo([qso("K1ZZZ", tx="A"), qso("K2ZZZ", 40, 1, tx="B")]))
    assert [(contact.qso.received, contact.qso.transmitter) for contact in found.contacts] == [(101, 0), (102, 1)]


def test_a_log_with_its_newest_qso_first_keeps_the_order_within_a_minute():
    qsos = [qso("K1ZZZ", 20, 0), qso("K2ZZZ", 20, 10), qso("K3ZZZ", 40, 10)]
    assert [contact.qso.call for contact in judged(cabrillo(qsos[::-1])).contacts] == ["K1ZZZ", "K2ZZZ", "K3ZZZ"]


def test_a_column_of_zeros_in_the_serials_place_is_named_and_not_dropped():
    assert "serials-implausible" in codes(report(re.sub(r"(?m)599 (\d+)$", "599 000", CLEAN)), "error")


def test_a_log_of_unreadable_lines_is_judged_by_the_rules_of_its_year():
    found = report(re.sub(r"(?m)^QSO.*", r"\g<0> K1 3", CLEAN))
    assert (found.rules, codes(found, "error")) == ("wpx-2009", ["too-many-unreadable"])


@pytest.mark.parametrize(("call", "encoding"), [("KØZZZ", "latin-1"), ("К0ZZZ", "cp1251")])
def test_look_alikes_in_a_code_page_are_read_too(call, encoding):
    assert essence(judged(CLEAN.replace("K0ZZZ", call).encode(encoding))) == essence(judged(CLEAN))


def test_decomposed_accents_are_composed_and_a_stray_byte_spoils_one_letter_only():
    assert report(cabrillo(name="Zoe\u0308")).name == "Zoë"
    assert report(cabrillo(name="Иван ?Петров").encode().replace(b"?", b"\xeb")).name == "Иван \ufffdПетров"


def test_a_wrapped_transmitter_column_is_rejoined():
    assert essence(judged(WITH_TX.replace("    1\n", "\n1\n"))) == essence(judged(WITH_TX))


@pytest.mark.parametrize(("mode", "exchange"), [("SSB", "59 05"), ("USB", "5905"), ("ph", "59 5")])
def test_phone_is_read_in_its_spellings(mode, exchange):
    log = cabrillo([qso("K1ZZZ", mode=mode)], rules="ww-2008", mode="SSB", saturday="2008-10-25").replace(
        "59 05", exchange
    )
    (contact,) = judged(log).contacts
    assert (contact.status, contact.qso.received_report, contact.qso.received) == ("ok", "59", 5)


@pytest.mark.parametrize(
    ("call", "name", "encoding"),
    [
        ("DL0XYZ", "Jürgen Weiß", "utf-8"),
        ("DL0XYZ", "Jürgen Weiß", "latin-1"),
        ("DL0XYZ", "Jürgen Müller", "cp850"),
        ("UA3ZZZ", "Иван Петров", "cp1251"),
        ("UA3ZZZ", "Иван Петров", "koi8-r"),
        ("DL0XYZ", "Иван Петров", "cp1251"),
        ("UA3ZZZ", "José Muñoz", "latin-1"),
        ("JA1ZZY", "山田 太郎", "shift_jis"),
        ("JA1ZZY", "山田 太郎", "iso2022-jp"),
        ("DL0XYZ", "山田 太郎", "shift_jis"),
        ("DL0XYZ", "김철수", "cp949"),
        ("BG2ZZZ", "王小明", "gbk"),
        ("OK1ZZZ", "Jiří Dvořák", "cp1250"),
        ("SV1ZZZ", "Νίκος Παππάς", "cp1253"),
    ],
)
def test_a_name_is_readable_in_any_encoding(call, name, encoding):
    found = report(cabrillo(call=call, name=name).encode(encoding))
    assert (found.name, found.raw) == (name, report(cabrillo(call=call)).raw)


@pytest.mark.parametrize(
    ("written", "score"),
    [("", None), ("1,234", 1234), ("1.234", 1234), ("1 234", 1234), ("1234 points", 1234), ("lots", None)],
)
def test_the_claimed_score_in_its_spellings(written, score):
    found = report(cabrillo(claimed_score=written))
    assert (found.claimed_score, found.verdict) == (score, "accepted")


HEAD = "QSO: 14010 CW 2009-05-30 0905 DL0XYZ"


@pytest.mark.parametrize("with_column", [False, True])
@pytest.mark.parametrize(
    "line",
    [
        f"{HEAD} 599 K0ZZZ 599 077",
        f"{HEAD} 599 001 K0ZZZ 599",
        f"{HEAD} 599 001 K0ZZZ 599 DUPE",
        f"{HEAD} 599 001 K0ZZZ",
        f"{HEAD} 599 001 599 077",
        f"{HEAD} 599 001 K0 ZZZ 599 077",
        f"{HEAD} 599 001 K0ZZZ 599 077 12 34",
        "QSO: 14010 XX 2009-05-30 0905 DL0XYZ 599 001 K0ZZZ 599 077",
        "QSO: 14010 2009-05-30 0905 DL0XYZ 599 001 K0ZZZ 599 077",
        "QSO: 14010 CW 2009-05-30 DL0XYZ 599 001 K0ZZZ 599 077",
        "QSO: 14010 CW 2009-05-32 0905 DL0XYZ 599 001 K0ZZZ 599 077",
        "QSO: 14010 CW 2009-05-30 2461 DL0XYZ 599 001 K0ZZZ 599 077",
        "QSO: 14010 CW 2009-05",
    ],
)
def test_a_damaged_line_is_named_and_the_rest_counts(line, with_column):
    found = report(with_line(WITH_TX if with_column else CLEAN, FIRST, line + " 1" * with_column))
    assert (found.verdict, found.raw.qsos, found.qso_lines) == ("accepted", 9, 10)
    assert [f.line for f in found.findings if f.severity == "warning"] == [FIRST]


def test_a_serial_of_1_in_its_column_is_not_taken_for_the_transmitter():
    line = WITH_TX.split("\n")[FIRST - 1].replace("077    1", "1")
    assert judged(with_line(WITH_TX, FIRST, line)).contacts.qsos[0].received == 1


def test_a_transmitter_column_is_not_taken_for_missing_serials():
    found = report(cabrillo([{**q, "got": "", "tx": n % 2} for n, q in enumerate(QSOS)]))
    assert (found.category.operator, found.raw.qsos) == ("CHECKLOG", 10)


def test_a_log_without_its_end_says_how_far_it_got():
    found = report(CLEAN.replace("END-OF-LOG:\n", ""))
    assert found.verdict == "accepted"
    assert re.search("cut off.*10 QSOs.*2009-05-31 0107", finding(found, "end-missing").message)


def test_dates_that_two_contests_fit_equally_are_not_guessed_in_silence():
    # Both 2024-05-25 and 2025-05-24 are the Saturday of WPX CW.
    log = cabrillo(saturday="2024-05-25").replace("2024-05-25", "24/05/25")
    assert "date-order-unclear" in codes(report(log), "warning")


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (b"", "an empty file"),
        (b"%PDF-1.4\n", "a PDF file"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "an old Word file"),
        (b"Rar!\x1a\x07", "a RAR archive"),
        (b"Dear director\n", "not a log"),
    ],
)
def test_a_file_that_is_no_log_is_told_what_it_is(data, what):
    found = finding(report(data, name="DL0XYZ.log"), "not-a-log")
    assert (found.severity, what in found.message, "Cabrillo" in found.fix) == ("error", True, True)
