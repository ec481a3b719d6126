"""What the QSO lines of a Cabrillo log show together, by which its untidy ones are read."""

import re
from collections import Counter
from typing import NamedTuple

from robot.logs.model import Shape
from robot.logs.qsos import Qsos

_DIGITS = re.compile("[0-9]*")


class Layout(NamedTuple):
    """The columns are where the fields start, if they line up."""

    has_transmitter: bool
    received_column: int | None = None
    transmitter_column: int | None = None
    sent_digits: int = 0  # the usual width of the number before the worked call


def full_width(shape: Shape) -> int:
    """The words of a QSO after its tag, with the transmitter."""
    return 7 + 2 * shape.width


def layout_of(lines: list[str], qsos: Qsos, untidy: list[list[str]], shape: Shape) -> Layout:
    """`qsos` are of the tidy lines, and `untidy` has the words of the others."""
    bare = qsos.transmitter.count(None)
    if not untidy and (not bare or (bare == len(qsos) and all(qsos.received))):
        return Layout(False)  # no line is left to read, or could end in a transmitter that we took for a number
    at = 4 + shape.width
    some = untidy[:50] + [lines[number - 1].split()[1:] for number in qsos.line[:10]]
    widths = Counter(len(_DIGITS.findall(words[at])[0]) for words in some if len(words) > at)
    digits = widths.most_common(1)[0][0] if widths else 0
    endings = Counter(words[-1] for words in untidy)
    tidy = list(zip(qsos.line, qsos.transmitter, qsos.received, strict=True))
    endings.update(lines[n - 1].split()[-1] for n, signal, received in tidy if signal is None and received in (0, 1))
    whole = sum(len(words) == full_width(shape) and len(words[-1]) == 1 for words in untidy)
    # No serial or zone is 0, so lines that end in 0 end in the transmitter; then those in 1 do too.
    marked = endings["0"] + endings["1"] if endings["0"] else whole
    marked += len(qsos) - bare
    if marked * 2 < len(qsos) + len(untidy):
        return Layout(False, sent_digits=digits)
    sample = [lines[n - 1] for n, signal, _ in tidy[:: len(qsos) // 200 + 1] if signal is not None]
    ends = {len(line.rstrip()) - 1 for line in sample}
    starts = [len(line.rsplit(None, 2)[0]) + 1 for line in sample]
    lined_up = len(ends) == 1 and any("  " in line for line in sample)
    return Layout(True, min(starts), ends.pop(), digits) if lined_up else Layout(True, sent_digits=digits)
