import pytest

from robot.desk.director.decisions import recategorise
from robot.desk.director.journal import Signature
from robot.desk.results import event_check, publishing
from robot.desk.results.overrules import mark_unreliable, overrule
from robot.desk.results.release import release_reports
from robot.errors import RefusedError
from tests.support.logs import cabrillo, qso
from tests.support.mails import words_of
from tests.support.robots import EVENT

BY = Signature("director", "Heard on the recording.")
OURS = [qso("JA1ZZY", 20, 100, 1, 1), qso("K1ZZZ", 40, 200, 2, 5)]
THEIRS = [qso("DL0XYZ", 20, 100, 1, 1), qso("G0ZZZ", 40, 300, 2, 7)]


@pytest.fixture
def event(robot):
    robot.send(cabrillo(OURS))
    robot.send(cabrillo(THEIRS, "JA1ZZZ"), subject="JA1ZZZ", sender="ja1zzz@example.net")
    return robot.desk.event(EVENT)


def check(robot, event):
    event_check.check_event(robot.desk, event, lambda step: None)
    return standing(robot, event)


def standing(robot, event):
    found = publishing.directors_results(robot.desk, event)
    return {row["call"]: row["score"] for row in found.rows()}["DL0XYZ"], found.stage, found.stale


def test_a_run_is_stored_and_goes_stale_when_an_entry_changes(robot, event):
    assert (standing(robot, event), check(robot, event)) == ((18, "raw", False), (6, "final", False))
    robot.send(cabrillo([*OURS, qso("PY2ZZZ", 15, 400)]))
    assert standing(robot, event) == (12 * 3, "final", True)
    with pytest.raises(RefusedError, match="has changed"):
        publishing.publish(robot.desk, BY, event, "final")
    assert check(robot, event) == (9 * 2, "final", False)


def test_an_overruled_verdict_survives_the_next_run_and_a_new_version(robot, event):
    check(robot, event)
    overrule(robot.desk, BY, event, "DL0XYZ", 7, "ok")
    assert (standing(robot, event)[2], check(robot, event)[0]) == (True, 18)
    robot.send(cabrillo(OURS, name="One line longer"))
    assert check(robot, event)[0] == 18
    overrule(robot.desk, BY, event, "DL0XYZ", 8, None)
    overrule(robot.desk, BY, event, "DL0XYZ", 9, "nil")
    assert check(robot, event)[0] == 0


def test_an_unreliable_log_costs_no_one_a_qso(robot, event):
    mark_unreliable(robot.desk, BY, event, "JA1ZZZ", True)
    assert [check(robot, event)[0] for _ in range(2)] == [18, 18]


def test_released_reports_are_mailed_once_and_again_only_when_they_change(robot, event):
    def release():
        release_reports(robot.desk, BY, event, lambda *_: None)
        return robot.replies()

    with pytest.raises(RefusedError, match="not been checked"):
        release()
    check(robot, event)
    ours, theirs = release()
    assert "you logged JA1ZZY, and it was JA1ZZZ" in words_of(ours)
    assert "theirs 14010 2009-05-30 0140 JA1ZZZ 1 DL0XYZ 1" in words_of(ours)
    assert "DL0XYZ logged you as JA1ZZY" in words_of(theirs)
    assert release() == []
    overrule(robot.desk, BY, event, "DL0XYZ", 7, "ok")
    check(robot, event)
    [again] = release()
    assert (again["To"], "ruled that line 7 counts" in words_of(again)) == ("dl0xyz@example.net", True)
    assert "checklog" not in words_of(again)


def test_a_checklog_is_told_that_its_score_is_not_ranked(robot, event):
    recategorise(robot.desk, BY, event, "JA1ZZZ", "CHECKLOG")
    check(robot, event)
    robot.replies()
    release_reports(robot.desk, BY, event, lambda *_: None)
    assert ["is a checklog" in words_of(reply) for reply in robot.replies()] == [False, True]
