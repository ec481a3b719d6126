"""Are the serials real ones, and do the sent ones count up? A repeat or a gap is a note, never a loss."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import eq

from robot.findings import Finding, error, note, warning
from robot.logs.model import Qso
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG
from robot.rules.scoring.facts import occurrences
from robot.text import counted

_RULE = {
    "log": "one sequence for the whole log",
    "band": "a sequence for each band",
    "transmitter": "a sequence for each transmitter",
}
_REPORTS = (0, 59, 599)
# Fewer QSOs than this can look odd by chance.
_FEW = 8
_NO_SERIALS = ("serials-implausible", "exchange-implausible")
_DOUBTS = ("columns-inferred", "columns-reordered", "exchange-reordered", "sides-swapped")


def are_serials(case: Case) -> Iterator[Finding]:
    """Anything else in the serial's place scores now, and loses the QSO in log checking."""
    sent, received = case.facts["serials.sent"], case.facts["serials.received"]
    if not sent or case.category == CHECKLOG:
        return
    fix = "Write the report first and then the serial, and send the log again. Wrong serials lose QSOs."
    for side, serials in (("sent", sent), ("received", received)):
        counts = occurrences(serials[:: len(serials) // 100 + 1])
        for number, count in counts.most_common(1):
            is_report = number in _REPORTS and count > max(2, counts.total() / 2)
            # Many stations give 1 to those who work them first.
            if is_report or (count > max(_FEW, counts.total() * 0.8) and (number != 1 or side == "sent")):
                message = f"Most {side} serials in this log are {number}, so they cannot be the real ones."
                line = case.contacts[serials.index(number)].qso.line
                if side == "received" and is_report:
                    yield error("serials-implausible", message, fix, line)
                else:
                    yield warning("serials-implausible", message, fix, line)
                return
    known = len(sent) - sent.count(None)
    if known > _FEW and sum(map(eq, sent, received)) - sent.count(None) > known * 0.8:
        message = "In most QSOs the received serial is the same as the sent one, so one column is a copy of the other."
        fix = "Export the log again with the serials that you really received. Wrong serials lose QSOs."
        yield warning("serials-implausible", message, fix, case.contacts[0].qso.line)


def sequences(case: Case) -> Iterator[Finding]:
    if case.lacks_exchange or not case.entry_class or any(f.code in _NO_SERIALS for f in case.findings):
        return
    scope = case.entry_class.serials
    sent = case.facts["serials.sent"]
    if scope == "log" and sent == list(range(1, len(sent) + 1)):
        return
    numbered = [(serial, qso) for serial, qso in zip(sent, case.facts.qsos, strict=False) if serial is not None]
    groups: defaultdict[str | int | None, list[tuple[int, Qso]]] = defaultdict(list)
    if scope == "log":
        groups[None] = numbered
    else:
        for pair in numbered:
            groups[pair[1].band if scope == "band" else pair[1].transmitter].append(pair)
    notes = [found for key, group in groups.items() for found in _irregular(key, scope, group)]
    if notes and _is_disorder(groups.values()):
        message = "The sent serials do not count up with the time, so they may be another column."
        fix = "Check that each line has your serial before the other station's. Wrong serials lose QSOs."
        yield warning("serials-implausible", message, fix, notes[0][2])
        return
    fix = f"Your class sends {_RULE[scope]}, from 001. "
    if any(finding.code in _DOUBTS for finding in case.findings):
        fix += "Check that we took the right column for them."
    else:
        fix += "This costs you nothing: leave the serials as you sent them."
    for is_repeat, message, line in notes:
        yield note("serial-repeated", message, fix, line) if is_repeat else note("serial-skipped", message, fix, line)


def _irregular(key: str | int | None, scope: str, group: list[tuple[int, Qso]]) -> Iterator[tuple[bool, str, int]]:
    where = "" if key is None else f" on {key}" if scope == "band" else f" of transmitter {key}"
    firsts = dict(reversed(group))
    if repeats := len(group) - len(firsts):
        serial, again = next((serial, qso) for serial, qso in group if firsts[serial] is not qso)
        yield True, f"The sent serials{where} repeat {counted(repeats, 'time')}, first at {serial}.", again.line
    if gaps := [serial for serial in firsts if serial > 1 and serial - 1 not in firsts]:
        message = f"The sent serials{where} skip {counted(len(gaps), 'time')}, first before {min(gaps)}."
        yield False, message, firsts[min(gaps)].line


def _is_disorder(groups: Iterable[list[tuple[int, Qso]]]) -> bool:
    """However a station shares its serials among bands and transmitters, on one band they nearly always rise."""
    by_band: defaultdict[object, list[int]] = defaultdict(list)
    for group in groups:
        for serial, qso in group[:200]:
            by_band[qso.band, qso.transmitter].append(serial)
    rising = [before < after for serials in by_band.values() for before, after in pairwise(serials)]
    return len(rising) >= _FEW and sum(rising) < len(rising) * 0.7
