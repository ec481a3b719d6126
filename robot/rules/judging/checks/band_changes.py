"""The limit on band changes in a clock hour."""

from collections.abc import Iterator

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
    for contact, place in zip(case.on_air, consequence.places(case, rule), strict=True):
        qso = contact.qso
        signal = qso.transmitter if each else 0
        if bands.setdefault(signal, place) == place or signal is None:
            continue
        key = (signal, qso.minute // 60)
        if changes.get(key, 0) < rule.changes:
            changes[key] = changes.get(key, 0) + 1
            bands[signal] = place
            continue
        # An offending QSO does not move its signal.
        who = f"transmitter {signal}" if each else "you"
        message = (
            f"{qso.call} on {place} at {stamp(qso.minute)}: {who} had made {rule.changes} band changes in "
            "that hour already."
        )
        offences.append((contact, warning("band-changes", message, consequence.advice(rule), qso.line)))
    yield from consequence.apply(case, rule, offences)
