"""The rows in which a log's QSOs are stored."""

import pytest

from robot.crosscheck.rows import parse_rows, qso_rows, width
from tests.support.contests import log_of, rows
from tests.support.logs import cabrillo, judged, qso


@pytest.mark.parametrize("name", ["JIM", "JÖRG", "J[M", "J]M", "J\\M", "J,2", "NULL"])
def test_a_word_is_stored_as_it_was_read_whatever_is_in_it(name):
    first, *others = rows("NAQP-CW")
    stored = qso_rows(judged(log_of("NAQP-CW", [[*first[:-2], name, "CT"], *others])))
    assert next(parse_rows(stored))["received"] == f"{name} CT"
    assert {row.count(b"\t") + 1 for row in stored.splitlines()} == {width(stored)}


def test_what_a_qso_lacks_is_an_empty_cell():
    log = cabrillo([qso("K1ZZZ", got=7), qso("K2ZZZ/MM", at=1, got="")])
    found = [(row["worked"], row["received"], row["country"]) for row in parse_rows(qso_rows(judged(log)))]
    assert found == [("K1ZZZ", "7", "K"), ("K2ZZZ/MM", "", "")]
