"""`logrobot demo`: three mails, their replies, and the director's list."""

import sys
from datetime import UTC, datetime, timedelta

from robot.demo.stage import staged
from robot.desk import listing
from robot.desk.filters import aligned

_GOOD = """\
START-OF-LOG: 3.0
CONTEST: CQ-WPX-CW
CALLSIGN: DL0XYZ
CATEGORY-OPERATOR: SINGLE-OP
CATEGORY-BAND: ALL
CATEGORY-POWER: LOW
CLAIMED-SCORE: 80
CLUB: Example Contest Club
QSO: 14010 CW 2009-05-30 0010 DL0XYZ        599 001    K1ZZZ         599 007
QSO: 14012 CW 2009-05-30 0014 DL0XYZ        599 002    JA1ZZZ        599 021
QSO: 14015 CW 2009-05-30 0021 DL0XYZ        599 003    PA/N8ZZZ      599 012
QSO:  7008 CW 2009-05-30 0102 DL0XYZ        599 004    K1ZZZ         599 044
QSO:  7011 CW 2009-05-30 0109 DL0XYZ        599 005    OK1ZZZ        599 063
QSO:  7014 CW 2009-05-30 0115 DL0XYZ        599 006    DK2ZZZ        599 038
END-OF-LOG:
"""
_FAULTY = """\
START-OF-LOG: 2.0
CONTEST: CQ-WPX-CW
CALLSIGN: K1ZZZ
CATEGORY: SINGLE-OP ALL HIGH
QSO: 14010 CW 2009-05-30 0010 K1ZZZ         599 001    DL0XYZ        599 001
QSO: 14020 CW 2009-05-30 0031 K1ZZZ         599 002    VE3ZZZ        599
QSO: 14025 CW 2009-05-30 0040 K1ZZZ         599 003    G0ZZZ         599 019
QSO:  7008 CW 2009-05-30 0102 K1ZZZ         599 004    DL0XYZ        599 004
QSO:  7020 CW 2009-05-30 0120 K1ZZZ         599 005    PY2ZZZ        599 102
END-OF-LOG:
"""
_MENDED = _FAULTY.replace("CATEGORY:", "ARRL-SECTION: EMA\nCATEGORY:").replace(
    "VE3ZZZ        599", "VE3ZZZ        599 015"
)
_MAILS = (
    ("DL0XYZ sends a good log", "DL0XYZ", "DL0XYZ", _GOOD),
    ("K1ZZZ sends a faulty log", "K1ZZZ", "K1ZZZ WPX log", _FAULTY),
    ("K1ZZZ corrects it and sends it again", "K1ZZZ", "K1ZZZ", _MENDED),
)


def heading(text: str) -> None:
    print(f"\n{'=' * 72}\n{text}\n{'=' * 72}", flush=True)


def show_replies() -> None:
    when = datetime(2009, 6, 1, 18, 0, tzinfo=UTC)
    with staged(2009) as stage:
        print("The robot is running, with an IMAP server and a relay of its own on this machine.")
        for number, (story, call, subject, log) in enumerate(_MAILS, start=1):
            heading(f"{number}. {story}. The robot replies:")
            stage.mail_log(f"{call.lower()}@example.net", subject, call, log, when + timedelta(hours=number))
            reply = stage.servers.reply(number)
            body = reply.get_body(("plain",))
            print(*(f"{name}: {reply[name]}" for name in ("From", "To", "Subject")), sep="\n", end="\n\n")
            print(body.get_content().replace("\r\n", "\n") if body else "", end="")
        heading("The director's list")
        with stage.desk.db.read() as session:
            rows = [(r.call, r.category, r.tracking, r.qsos, r.score) for r in listing.entries(session, None)]
        print(aligned([("Call", "Category", "Tracking", "QSOs", "Score"), *rows], left=3))
    command = sys.argv[0] if sys.argv[0].endswith("logrobot") else "logrobot"
    print(f"\nTry your own log:   {command} check YOUR.log")
    print(f"A whole contest:    {command} demo --full")
    print(f"Run your own robot: {command} run")
