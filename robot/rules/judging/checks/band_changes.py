"""The limit on band changes in a clock hour."""

from collections.abc import Iterator
from itertools import repeat

from robot.findings import Finding, warning
from robot.logs.model import stamp
from robot.rules.judging.case import Case
from robot.rules.judging.checks import consequence


def changes_per_hour(case: Case) -> Iterator[Finding]:
    if not (rule := case.band_rule("band-changes")):
        return
    bands: dict[int | None, str | None] = {}
    changes: dict[tuple[int | None, int], int] = {}
    each = rule.each_transmitter
    offences = []
    signals = case.on_air.transmitter if each else repeat(0)
    for place, band, signal in zip(case.places_on_air, consequence.bands(case, rule), signals, strict=False):
        if bands.setdefault(signal, band) == band or signal is None:
            continue
        key = (signal, case.qsos.minute[place] // 60)
        if changes.get(key, 0) < rule.changes:
            changes[key] = changes.get(key, 0) + 1
            bands[signal] = band
            continue
        # An offending QSO does not move its signal.
        qso, who = case.qsos[place], f"transmitter {signal}" if each else "you"
        message = (
            f"{qso.call} on {band} at {stamp(qso.minute)}: {who} had made {rule.changes} band changes in "
            "that hour already."
        )
        offences.append((place, warning("band-changes", message, consequence.advice(rule), qso.line)))
    yield from consequence.apply(case, rule, offences)
