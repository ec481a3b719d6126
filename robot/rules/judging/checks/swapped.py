"""Has a single line got its sent and received exchange the wrong way round? Log checking would take that QSO."""

from collections.abc import Iterator, Sequence
from itertools import compress, count
from operator import eq

from robot.findings import Finding, warning
from robot.rules.judging.case import Case

_FEW = 4


def single_lines(case: Case) -> Iterator[Finding]:
    places = set(_by_serial(case.facts["serials.sent"], case.facts["serials.received"]))
    for field in case.edition.fields:
        if "serial" not in field.kinds:
            places.update(_by_word(case.facts[f"sent.{field.name}"], case.facts[f"received.{field.name}"]))
    for qso in (case.qsos[place] for place in sorted(places) if case.counts(place)):
        message = f"With {qso.call} you sent {qso.sent} and received {qso.received}. They look swapped."
        fix = "If they are, correct the line and send the log again, or log checking will take the QSO."
        yield warning("line-swapped", message, fix, qso.line)


def _by_serial(sent: Sequence[int | None], received: Sequence[int | None]) -> Iterator[int]:
    """The serials before and after leave one number out, and that is in the other column."""
    for n in compress(count(1), map(eq, received[1:], [serial and serial + 1 for serial in sent[:-2]])):
        if (missing := received[n]) and sent[n + 1] == missing + 1 and sent[n] not in (None, missing):
            yield n


def _by_word(sent: Sequence[object], received: Sequence[object]) -> Iterator[int]:
    """The lines before and after sent the same, and that is in the other column."""
    if len(sent) > _FEW and sent.count(sent[0]) < len(sent):
        for n, word in enumerate(sent):
            before, after = sent[n - 1 if n else 2], sent[n + 1 if n + 1 < len(sent) else -3]
            if word != before and before == after == received[n] and None not in (word, before):
                yield n
