"""Does each QSO say which transmitter made it, and do two keep apart, where the class needs that?"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress, count, pairwise
from operator import ne

from robot.findings import Finding, error, warning
from robot.logs.model import stamp
from robot.rules.judging.case import Case
from robot.rules.scoring.facts import places_of
from robot.text import counted, listed

_FIX = (
    "End every QSO line with its transmitter, 0 or 1. For multi-one, 0 is the run signal and 1 the multiplier signal."
)
# Two signals within so many minutes of each other are on the air together, not one after the other.
_TOGETHER = 2


def column_present(case: Case) -> Iterator[Finding]:
    if not (case.category and case.entry_class and case.entry_class.transmitter_column):
        return
    qsos = case.on_air
    used = set(qsos.transmitter)
    bare = qsos.at(places_of(used & {None}, qsos.transmitter))
    if len(bare) * 2 > len(qsos):
        message = f"A {case.category.class_name} log must show which transmitter made each QSO."
        yield error("transmitter-column-missing", message, _FIX, bare.line[0])
        return
    for qso in bare:
        yield warning("transmitter-missing", f"The QSO with {qso.call} does not show its transmitter.", _FIX, qso.line)
    numbers = sorted(used - {None}, key=str)
    if len(numbers) > 2:
        line = qsos.line[qsos.transmitter.index(numbers[2])]
        message = f"The log shows transmitters {listed(numbers)}, and {case.category.class_name} may have two."
        yield warning("too-many-transmitters", message, _FIX, line)


def different_bands(case: Case) -> Iterator[Finding]:
    """A QSO offends if the other signal is on its band both just before and just after it. Else they took turns."""
    if not (case.entry_class and case.entry_class.different_bands):
        return
    qsos, offences = case.on_air, []
    on_band: dict[str | None, list[int]] = defaultdict(list)
    for place, (band, transmitter) in enumerate(zip(qsos.band, qsos.transmitter, strict=True)):
        if transmitter is not None:
            on_band[band].append(place)
    for places in on_band.values():
        signals = list(map(qsos.transmitter.__getitem__, places))
        turns = compress(count(1), map(ne, signals, signals[1:]))
        for start, stop in pairwise(turns):
            minutes = qsos.minute[places[stop]] - qsos.minute[places[start - 1]]
            if signals[start - 1] == signals[stop] and minutes <= 2 * _TOGETHER:
                offences += places[start:stop]
    if offences:
        first = qsos[min(offences, key=qsos.line.__getitem__)]
        message = (
            f"In {counted(len(offences), 'QSO')} both transmitters are on one band, first on {first.band} at "
            f"{stamp(first.minute)}. The two signals must be on different bands."
        )
        fix = "These QSOs still count, and the director can see this. If a band or transmitter is wrong, correct it."
        yield warning("signals-on-one-band", message, fix, first.line)
