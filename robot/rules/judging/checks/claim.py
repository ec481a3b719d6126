"""Does our raw score agree with the entrant's?"""

from collections import Counter
from collections.abc import Iterator
from math import gcd

from robot.findings import Finding, note, warning
from robot.rules.judging import header
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG
from robot.rules.scoring.contacts import UNREADABLE
from robot.text import quoted

_SHOWN_LINES = 5


def claimed_score(case: Case) -> Iterator[Finding]:
    claimed, line, raw = header.claimed_score(case.log), case.line_of("CLAIMED-SCORE"), case.raw
    if claimed is None and (written := case.log.value("CLAIMED-SCORE")):
        yield note(
            "claimed-score-unreadable",
            f"The claimed score {quoted(written)} is not a number. We ignored it.",
            line=line,
        )
    if not claimed or claimed == raw.score or not raw.qsos or case.category == CHECKLOG:
        return
    message = f"You claim {claimed:,}. We count {raw.score:,}: {raw.working}."
    if why := _bonus_difference(case, claimed):
        yield note("claim-differs-by-bonus", f"{message} {why}", "Nothing to do. We go by our own count.", line)
        return
    message += f" {_not_counted(case)}"
    fix = "We go by our own count."
    if abs(claimed - raw.score) * 10 <= claimed:
        fix = f"Small differences are normal: logging programs use other country files. {fix}"
    yield warning("claimed-score-differs", message, fix, line)


def _bonus_difference(case: Case, claimed: int) -> str:
    """Many loggers leave the bonuses out, or know only some of them."""
    raw, bonuses = case.raw, case.edition.score.bonuses
    claimed_bonus = claimed - (raw.score - raw.bonus)
    if raw.bonus and not claimed_bonus:
        return "Your claim is the same, without the bonus."
    if bonuses and claimed_bonus > 0 and claimed_bonus % gcd(*(bonus.points for bonus in bonuses)) == 0:
        # Else one more QSO, worth a round number, would pass for a bonus.
        by_qsos = raw.multipliers and abs(claimed - raw.score) % raw.multipliers == 0 and case.lost
        return "" if by_qsos else f"Your claim is the same with a bonus of {claimed_bonus:,}."
    return ""


def _not_counted(case: Case) -> str:
    lost = [(case.contacts.status[place], case.qsos.line[place]) for place in case.lost]
    lost += [(UNREADABLE, bad.line) for bad in case.log.bad_lines]
    parts = []
    for status, count in Counter(status for status, _ in lost).most_common():
        lines = sorted(line for why, line in lost if why == status)
        shown = ", ".join(map(str, lines[:_SHOWN_LINES])) + (", ..." if count > _SHOWN_LINES else "")
        parts.append(f"{count:,} {status} (line{'s' * (count > 1)} {shown})")
    return f"Not counted: {'; '.join(parts)}." if parts else "We counted every QSO."
