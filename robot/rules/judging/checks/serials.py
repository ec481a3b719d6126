"""Are the serials real ones, and do the sent ones count up? A repeat or a gap is a note, never a loss."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import eq

from robot.findings import Finding, error, note, warning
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
                line = case.qsos.line[serials.index(number)]
                if side == "received" and is_report:
                    yield error("serials-implausible", message, fix, line)
                else:
                    yield warning("serials-implausible", message, fix, line)
                return
    known = len(sent) - sent.count(None)
    if known > _FEW and sum(map(eq, sent, received)) - sent.count(None) > known * 0.8:
        message = "In most QSOs the received serial is the same as the sent one, so one column is a copy of the other."
        fix = "Export the log again with the serials that you really received. Wrong serials lose QSOs."
        yield warning("serials-implausible", message, fix, case.qsos.line[0])


def sequences(case: Case) -> Iterator[Finding]:
    if case.lacks_exchange or not case.entry_class or any(f.code in _NO_SERIALS for f in case.findings):
        return
    scope = case.entry_class.serials
    sent = case.facts["serials.sent"]
    if scope == "log" and sent == list(range(1, len(sent) + 1)):
        return
    numbered = range(len(sent)) if all(sent) else [place for place, serial in enumerate(sent) if serial is not None]
    groups: dict[str | int | None, Sequence[int]] = {None: numbered}
    if scope != "log":
        column = case.qsos.band if scope == "band" else case.qsos.transmitter
        apart = defaultdict(list)
        for place in numbered:
            apart[column[place]].append(place)
        groups = dict(apart)
    notes = [found for key, places in groups.items() for found in _irregular(case, key, scope, places)]
    if notes and _is_disorder(case, groups.values()):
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


def _irregular(case: Case, key: str | int | None, scope: str, places: Sequence[int]) -> Iterator[tuple[bool, str, int]]:
    where = "" if key is None else f" on {key}" if scope == "band" else f" of transmitter {key}"
    sent, lines = case.facts["serials.sent"], case.qsos.line
    firsts = dict(zip(map(sent.__getitem__, reversed(places)), reversed(places), strict=True))
    if repeats := len(places) - len(firsts):
        again = next(place for place in places if firsts[sent[place]] != place)
        yield True, f"The sent serials{where} repeat {counted(repeats, 'time')}, first at {sent[again]}.", lines[again]
    if gaps := [serial for serial in firsts if serial - 1 not in firsts and serial > 1]:
        message = f"The sent serials{where} skip {counted(len(gaps), 'time')}, first before {min(gaps)}."
        yield False, message, lines[firsts[min(gaps)]]


def _is_disorder(case: Case, groups: Iterable[Sequence[int]]) -> bool:
    """However a station shares its serials among bands and transmitters, on one band they nearly always rise."""
    sent, qsos = case.facts["serials.sent"], case.qsos
    by_band: defaultdict[object, list[int]] = defaultdict(list)
    for places in groups:
        for place in places[:200]:
            by_band[qsos.band[place], qsos.transmitter[place]].append(sent[place])
    rising = [before < after for serials in by_band.values() for before, after in pairwise(serials)]
    return len(rising) >= _FEW and sum(rising) < len(rising) * 0.7
