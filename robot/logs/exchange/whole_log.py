"""What only many QSOs together can show: which side of the exchange is the entrant's own."""

from collections.abc import Sequence
from itertools import islice, pairwise

from msgspec.structs import replace

from robot.findings import Finding, warning
from robot.logs.exchange.side import read_side
from robot.logs.exchange.words import LIKELY, POSSIBLE, SURE, UNFIT, fit, joined, split
from robot.logs.model import FieldShape, Log, Shape
from robot.logs.qsos import ABSENT, Exchanged, Qso, Qsos
from robot.text import listed

_SAMPLE = 40
_FEWEST = 5
_FEWEST_VALUES = 3
_MARKS = {UNFIT: 0, POSSIBLE: 0.5, LIKELY: 0.8, SURE: 1}


def unswapped(qsos: Qsos, shape: Shape) -> tuple[Qsos, list[Finding]]:
    """Where the received column is plainly the one that was sent, the two change places."""
    count, sample = len(shape.fields), _sample(qsos)
    if len(set(sample.sent)) < _FEWEST_VALUES or len(set(sample.call)) < _FEWEST:
        return qsos, []
    sent = zip(*(split(value, count) for value in sample.sent), strict=True)
    swapped = [
        _is_others(mine)
        and not _is_own(mine, field, sample.band)
        and _is_own([split(value, count)[place] for value in sample.received], field, sample.band)
        for place, (field, mine) in enumerate(zip(shape.fields, sent, strict=True))
    ]
    if not any(swapped):
        return qsos, []
    names = listed(field.name for field, swap in zip(shape.fields, swapped, strict=True) if swap)
    first = _exchanged(sample[0], swapped)
    message = (
        f"The sent and the received {names} have changed places in this log. We changed them back: "
        f"you sent {first.sent} to {first.call}, and received {first.received}."
    )
    fix = "If that is wrong, send the log again. What you sent comes first, and what you received comes last."
    return Qsos.of(_exchanged(qso, swapped) for qso in qsos), [warning("sides-swapped", message, fix, first.line)]


def _sample(qsos: Qsos) -> Qsos:
    sides = enumerate(zip(qsos.sent, qsos.received, strict=True))
    whole = (place for place, (sent, received) in sides if sent is not None and received is not None)
    return qsos.at(list(islice(whole, _SAMPLE))).in_time_order()


def _is_own(values: Sequence[str], field: FieldShape, bands: Sequence[str | None]) -> bool:
    """What one station sends counts up, in the log or on each band, or else stays the same."""
    if len(set(values)) == 1:
        return values[0] != ABSENT and not (values[0].isdigit() and field.kinds - {"word"} == {"serial"})
    if "serial" not in field.kinds:
        return False
    steps, last = 0, 0
    last_on: dict[str | None, int] = {}
    for value, band in zip(values, bands, strict=True):
        number = int(value) if value.isdecimal() else -1
        steps += number - 1 in (last, last_on.get(band, 0))
        last = last_on[band] = number
    return steps >= 0.8 * (len(values) - 1)


def _is_others(values: Sequence[str]) -> bool:
    """It changes often, as no mobile's county does, and it does not rise, as serials do even with gaps."""
    if len(set(values)) < _FEWEST_VALUES:
        return False
    steps = list(pairwise(values))
    rises = sum(a.isdecimal() and b.isdecimal() and int(a) < int(b) <= int(a) + 9 for a, b in steps)
    return sum(a != b for a, b in steps) * 3 >= len(steps) and rises < 0.8 * len(steps)


def _exchanged(qso: Qso, swapped: list[bool]) -> Qso:
    if all(swapped):
        return replace(qso, sent=qso.received, received=qso.sent)
    pairs = zip(split(qso.sent, len(swapped)), split(qso.received, len(swapped)), swapped, strict=True)
    sent, received = zip(*((b, a) if swap else (a, b) for a, b, swap in pairs), strict=True)
    return replace(qso, sent=joined(list(sent)), received=joined(list(received)))


def with_sent(qsos: Qsos, written: str, shape: Shape) -> Qsos:
    """Few formats but Cabrillo record what is sent in every QSO alike, so a summary may give it once."""
    steady = tuple(field for field in shape.fields if field.kinds != {"serial"})
    words, count = written.split(), len(shape.fields)
    for some in (shape.fields, steady) if words else ():
        value = read_side(words, "", Shape(shape.report, some)).value
        given = dict(zip(some, split(value, len(some)), strict=True))
        if steady and all(given[field] != ABSENT or field.optional for field in steady):
            break
    else:
        return qsos

    def is_open(word: str, field: FieldShape) -> bool:
        """Loggers number the QSOs even for those who send a word instead."""
        is_word = field in steady and given[field] != ABSENT and not given[field].isdigit()
        return (word == ABSENT and field in steady) or (is_word and word.isdigit())

    def completed(sent: Exchanged | None) -> Exchanged | None:
        pairs = zip(split(sent, count), shape.fields, strict=True)
        return joined([given[field] if is_open(word, field) else word for word, field in pairs])

    return replace(qsos, sent=list(map(completed, qsos.sent)))


def suitability(log: Log, shape: Shape, minutes: range | None) -> float:
    """From 0 to 1, how well the QSOs in these minutes suit the shape that they were read as."""
    qsos = [qso for qso in log.qsos if minutes is None or qso.minute in minutes]
    bad = [line for line in log.bad_lines if minutes is None or line.minute in minutes]
    if not (qsos and shape.fields):
        return len(qsos) / (len(qsos) + len(bad) or 1)
    count, sample = len(shape.fields), qsos[:_SAMPLE]
    # Cabrillo has a column for every field, but other formats often lack some.
    absent = 0.3 if log.format == "Cabrillo" else 0.5
    marks = [
        _MARKS[fit(word, field)] if word != ABSENT else _MARKS[LIKELY] if field.optional else absent
        for qso in sample
        for side in (qso.sent, qso.received)
        for word, field in zip(split(side, count), shape.fields, strict=True)
    ]
    sent = zip(*(split(qso.sent, count) for qso in sample), strict=True)
    strange = len(sample) > 2 and any(map(_is_strange, sent, shape.fields))
    return sum(marks) / len(marks) * len(qsos) / (len(qsos) + len(bad)) * (0.5 if strange else 1)


def _is_strange(sent: Sequence[str], field: FieldShape) -> bool:
    """A serial that never changes, or anything else that always does."""
    if not all(map(str.isdigit, sent)):
        return False
    return len(set(sent)) == 1 if "serial" in field.kinds else len(set(sent)) * 2 > len(sent)
