"""Faults that every QSO line of a log shares: a column too many, or the columns in another order.

They are mended before the lines are read, since no single line can show that "339 599" is serial 339.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, permutations

from robot.findings import Finding, note, warning
from robot.logs import fields
from robot.logs.exchange.words import POSSIBLE, STANDARD_REPORTS, fit
from robot.logs.formats.cabrillo_qso import is_call, is_field
from robot.logs.formats.cabrillo_tidy import read_tidy_qsos
from robot.logs.model import FieldShape, Shape
from robot.text import listed, quoted

_SAMPLE = 12
_HEAD = 5  # the tag, frequency, mode, date and time
_TRANSMITTERS = frozenset("0123456789AB")
_MOST_TO_REORDER = 5

_Columns = list[tuple[str, ...]]
_Test = Callable[[list[str]], bool]


def mend_columns(lines: list[str], shape: Shape) -> list[Finding]:
    """Rewrite the QSO lines in place, if their fault is certain."""
    sample = sample_of(lines, _SAMPLE)
    if _is_plainly_right(sample[::3], shape):
        return []
    rows = [line.upper().split() for line in sample]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    if not _HEAD + 2 * (shape.width + 1) <= width <= 40:
        return []
    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    surplus = _surplus(columns, shape)
    kept = [at for at in range(width) if at not in surplus]
    order = _order(kept, columns, shape)
    if order is None or order == list(range(width)):
        return []
    first, written = _rewrite(lines, order, width, surplus)
    if not first:
        return []
    old, new = (quoted(" ".join(words[_HEAD:]), 90) for words in (written, lines[first - 1].split()))
    example = f"We read {old} as {new}."
    if order != kept:
        fix = f"If that is wrong, send the log again. Each call is followed by {listed(shape.names)}, in this order."
        return [warning("columns-reordered", f"The columns of this log are in another order. {example}", fix, first)]
    return [note("column-dropped", f"We left out a column that says nothing new. {example}", line=first)]


def _is_plainly_right(lines: list[str], shape: Shape) -> bool:
    """This spares nearly every log a closer look. With two numbers in the exchange, either may stand for the other."""
    qsos, untidy = read_tidy_qsos(lines, shape)
    if untidy or len(set(qsos.own_call)) > 1 or sum(field.has_numbers for field in shape.fields) > 1:
        return False
    sides = (str(side).split() for side in (*qsos.sent, *qsos.received))
    return len(shape.fields) < 2 or all(min(map(fit, words, shape.fields)) > POSSIBLE for words in sides)


def sample_of(lines: list[str], count: int) -> list[str]:
    """About this many QSO lines, from all over the log."""
    for step in (len(lines) // count + 1, 1):
        found = [line for line in lines[::step] if _is_qso(line)]
        if len(found) * 2 > count:
            break
    return found[:: len(found) // (count + 1) + 1]


def _is_qso(line: str) -> bool:
    return line[:20].lstrip().upper().startswith(("QSO: ", "QSO:\t", "X-QSO: "))


def _mostly(test: Callable[[str], object], words: Sequence[str]) -> bool:
    return sum(bool(test(word)) for word in words) * 3 >= len(words) * 2


def _surplus(columns: _Columns, shape: Shape) -> dict[int, _Test]:
    """The columns to drop, each with the test that a line must pass for it."""
    has_transmitter = _TRANSMITTERS.issuperset(columns[-1])
    spare = len(columns) - _HEAD - 2 * (shape.width + 1)
    spare -= has_transmitter and spare % 2
    tests = ((at, _says_nothing(at, columns, shape)) for at in range(2, len(columns) - has_transmitter))
    return dict(islice(((at, test) for at, test in tests if test), spare))


def _says_nothing(at: int, columns: _Columns, shape: Shape) -> _Test | None:
    """It is all zeros, or a copy of another, or the report in a contest that has none."""
    column = columns[at]
    if at >= _HEAD and not "".join(column).strip("0"):
        return lambda words: not words[at].strip("0")
    twin = columns.index(column) if _mostly(is_call, column) else at - 1
    if twin < at and column == columns[twin]:
        return lambda words: words[at] == words[twin]
    if not shape.report and _mostly(STANDARD_REPORTS.__contains__, column):
        return lambda words: fields.digits(words[at]) is not None
    return None


def _order(kept: list[int], columns: _Columns, shape: Shape) -> list[int] | None:
    """The kept columns in the template's order, or None if they are not the template's."""
    end = _HEAD + 2 * (shape.width + 1)
    head, body, tail = kept[:_HEAD], kept[_HEAD:end], kept[end:]
    if len(tail) > 1 or (tail and not _TRANSMITTERS.issuperset(columns[tail[0]])):
        return None

    calls = [at for at in body if _mostly(lambda word: is_call(word) and not is_field(word, shape), columns[at])]
    reports = [at for at in body if shape.report and _mostly(STANDARD_REPORTS.__contains__, columns[at])]
    unchanged = kept if len(kept) < len(columns) else None
    if len(calls) != 2 or len(reports) != 2 * shape.report:
        return unchanged
    if len(set(columns[calls[1]])) == 1 and len(set(columns[calls[0]])) > 2:
        calls.reverse()
    rest, count = [at for at in body if at not in calls + reports], len(shape.fields)
    sent, received = (_fields_in_order(some, columns, shape) for some in (rest[:count], rest[count:]))
    if sent is None or received is None:
        return unchanged
    return [*head, calls[0], *reports[:1], *sent, calls[1], *reports[1:], *received, *tail]


def _fields_in_order(side: list[int], columns: _Columns, shape: Shape) -> Sequence[int] | None:
    """As they stand, unless another order suits the fields far better. None if a column suits no field."""

    def mean(column: tuple[str, ...], field: FieldShape) -> float:
        is_stuck = (
            field.kinds == {"serial"} and len(column) > 2 and len(set(column)) == 1 and column[0].lstrip("0") != "1"
        )
        return sum(fit(word, field) for word in column) / len(column) - 1.5 * is_stuck

    means = {at: [mean(columns[at], field) for field in shape.fields] for at in side}

    def fits(order: Sequence[int]) -> list[float]:
        return [means[at][place] for place, at in enumerate(order)]

    best = max(permutations(side), key=lambda order: sum(fits(order))) if len(side) <= _MOST_TO_REORDER else side
    order = best if sum(fits(best)) > sum(fits(side)) + 1 else side
    return order if min(fits(order), default=1) > 0.7 else None


def _rewrite(lines: list[str], order: list[int], width: int, surplus: dict[int, _Test]) -> tuple[int, list[str]]:
    """Returns the first line that was changed, by its number and its old words."""
    first: tuple[int, list[str]] = (0, [])
    for index, line in enumerate(lines):
        words = line.split()
        if len(words) == width and _is_qso(line) and all(test(words) for test in surplus.values()):
            lines[index] = " ".join(words[at] for at in order)
            first = first if first[0] else (index + 1, words)
    return first
