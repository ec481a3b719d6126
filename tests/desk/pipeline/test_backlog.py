"""A backlog is recorded in batches, which must show in nothing but the speed."""

import re
from datetime import date, timedelta

import pytest
from sqlalchemy import event, select, text

from robot.desk.director import eligibility
from robot.desk.director.journal import Signature
from robot.desk.letters import write
from robot.store.queries import set_ruling
from robot.store.tables import Entry, Mail, Matter, Reply, Version, VersionData
from tests.support.logs import TWO_QSOS, cabrillo, calls
from tests.support.mails import mail, parse, text_of
from tests.support.robots import DEADLINE, EVENT, IN_TIME, Robot

CALLS = calls(40, "G")
LATE = DEADLINE + timedelta(hours=2)
# These differ by chance, or by the order of the inserts.
INCIDENTAL = {"id", "version_id", "tracking", "access_code", "message_id", "raw"}


def entry_of(call, qsos=TWO_QSOS, sender=None, **options):
    return mail(cabrillo(qsos, call), **{"subject": call, "sender": sender or f"{call}@example.net", **options})


def backlog():
    """Newcomers, and among them one of each kind that only looks like one."""
    a, b, c, d, e, f, g, h, i, j, k, *others = CALLS
    odd = [
        (entry_of(a, TWO_QSOS[:1]), IN_TIME),  # replaces an entry
        (entry_of(b, sender=f"{a}@example.net"), IN_TIME),
        (entry_of(c), IN_TIME),
        (entry_of(c, TWO_QSOS[:1], "stranger@example.net"), IN_TIME),
        (entry_of(d, subject="my log"), IN_TIME),
        (entry_of(e, headers={"Precedence": "bulk"}), IN_TIME),
        (entry_of(f, files=[("other.log", cabrillo(call="F5ZZZ"))]), IN_TIME),
        (entry_of(g), IN_TIME),  # has a ruled category
        (mail(None, "Cheap watches", "shop@example.net"), IN_TIME),
        (entry_of(h, subject="my log"), DEADLINE - timedelta(hours=1)),
        (entry_of(i), LATE),
        (entry_of(j), LATE),  # has an extension
        (entry_of(k, sender=f"{others[0]}@example.net"), LATE),  # the same QSOs under two calls
        (entry_of(h), LATE),  # put right within the grace period
    ]
    return [(entry_of(call), IN_TIME) for call in (a, *others[:20])] + odd + [(entry_of(c), LATE) for c in others[20:]]


def stored(robot):
    def plain(row):
        return {name: getattr(row, name) for name in row.__table__.columns.keys() if name not in INCIDENTAL}  # noqa: SIM118

    def wording(reply):
        return re.sub(r"\b2009-\d{6}\b|\b\w{4}-\w{4}-\w{4}\b", "*", text_of(parse(reply.raw)))

    with robot.desk.db.read() as session:
        versions = session.scalars(select(Version).order_by(Version.mail_id)).all()
        replies = session.scalars(select(Reply).order_by(Reply.mail_id, Reply.kind))
        return {
            "mails": [(plain(m), m.version_id and session.get(Version, m.version_id).mail_id) for m in robot.all(Mail)],
            "versions": [(plain(v), plain(session.get(VersionData, v.id))) for v in versions],
            "entries": {e.call: (plain(e), e.version.mail_id) for e in session.scalars(select(Entry))},
            "replies": [(plain(reply), wording(reply)) for reply in replies],
            "matters": [plain(matter) for matter in robot.all(Matter)],
        }


def test_a_backlog_comes_out_as_the_same_mails_do_one_by_one(robot, worker, tmp_path):
    singly, mails = Robot(tmp_path, f"sqlite:///{tmp_path}/singly.db", worker), backlog()
    for one in (robot, singly):
        one.now = LATE
        by, running = Signature("director", "Agreed."), one.desk.event(EVENT)
        eligibility.extend(one.desk, by, running, CALLS[9], date(2009, 7, 3), IN_TIME)
        with one.desk.db.write() as session:
            set_ruling(session, "category", EVENT, CALLS[6], {"operator": "CHECKLOG"})
        for raw, at in mails:
            one.keep(raw, at)
            one.now = LATE
            if one is singly:
                one.work()
    statements = []
    event.listen(robot.desk.db.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    replies = robot.work()
    assert sum(sql.startswith("INSERT INTO entries") for sql in statements) < len(robot.entries()) / 2
    assert stored(robot) == stored(singly)
    told = {reply["Subject"].partition(":")[0]: reply["X-Log-Tracking"] for reply in replies if reply["X-Log-Tracking"]}
    assert told == {entry.call: entry.tracking for entry in robot.entries() if entry.call != CALLS[4]}
    singly.desk.db.close()


@pytest.mark.parametrize("fault", [ValueError, MemoryError])
def test_a_mail_that_fails_while_it_is_recorded_harms_no_other_in_its_batch(robot, monkeypatch, fault):
    compose = write.compose

    def faulty(sender, when, headers, *rest):
        if headers["Subject"].startswith(f"{CALLS[4]}: log accepted"):
            raise fault("a bug")
        return compose(sender, when, headers, *rest)

    for call in CALLS[:7]:
        robot.keep(entry_of(call))
    monkeypatch.setattr(write, "compose", faulty)
    if fault is MemoryError:  # our trouble, not the mail's: its whole batch waits
        with pytest.raises(MemoryError):
            robot.work()
        assert [mail.state for mail in robot.all(Mail)] == ["done"] * 3 + ["queued"] * 4
        monkeypatch.undo()
    verdicts = sorted(reply["X-Log-Verdict"] for reply in robot.work())
    parked = [mail.id for mail in robot.all(Mail) if mail.state == "parked"]
    assert (verdicts, parked) == ((["accepted"] * 6 + ["held"], [5]) if fault is ValueError else (["accepted"] * 7, []))
    assert len(robot.all(Version)) == len(robot.entries()) == 7 - len(parked)


def test_a_stored_mail_that_is_damaged_holds_up_no_other(robot):
    for call in CALLS[:7]:
        robot.keep(entry_of(call))
    with robot.desk.db.write() as session:
        session.execute(text("UPDATE mail_bodies SET raw = :raw WHERE mail_id = 5"), {"raw": b"damaged"})
    assert len(robot.work()) == 6
    assert [mail.id for mail in robot.all(Mail) if mail.state != "done"] == [5]
