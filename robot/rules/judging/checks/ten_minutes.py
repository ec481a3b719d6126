"""Multi-one's ten minutes on a band, for the run signal and the multiplier signal."""

from collections.abc import Iterator
from typing import NamedTuple

from robot.findings import Finding, warning
from robot.logs.model import stamp
from robot.rules.editions.keys.entries import BandRule
from robot.rules.judging.case import Case
from robot.rules.judging.checks import consequence
from robot.rules.scoring.contacts import OK
from robot.rules.scoring.score import WorkedMultipliers

RUN, MULTIPLIER = 0, 1


class _Move(NamedTuple):
    """`band` is with the mode where the rule says so."""

    band: str | None
    minute: int


class _Signal(NamedTuple):
    band: str | None = None
    free_at: int = 0

    def on(self, qso: "_Move", minutes: int) -> "_Signal | None":
        """This signal after making the QSO, or None if it may not leave its band yet."""
        if qso.band == self.band:
            return self
        return _Signal(qso.band, qso.minute + minutes) if qso.minute >= self.free_at else None


_Station = tuple[_Signal, _Signal]


def ten_minute_rule(case: Case) -> Iterator[Finding]:
    """Where the log does not say which signal made a QSO, every reading is followed that is legal so far."""
    if not (rule := case.band_rule("ten-minutes")):
        return
    signals_of = _signals(case)
    readings: list[_Station] = [(_Signal(), _Signal())]
    worked, statuses = WorkedMultipliers(case.contacts, case.edition), case.contacts.status
    offences = []
    two_signals = rule.multiplier_signal or rule.two_run_signals
    on_air = zip(case.places_on_air, consequence.bands(case, rule), case.on_air.transmitter, strict=True)
    for place, band, transmitter in on_air:
        signals = signals_of.get(transmitter, (RUN, MULTIPLIER)) if two_signals else (RUN,)
        is_free = signals == (RUN,) or (rule.two_run_signals and len(signals) == 1)
        if not is_free or len(readings) > 1 or readings[0][signals[0]].band != band:
            move = _Move(band, case.qsos.minute[place])
            may_be_new = MULTIPLIER in signals and statuses[place] == OK
            is_new = rule.two_run_signals or (may_be_new and bool(worked.new_in(place)))
            after = _after(readings, move, signals, is_new, rule)
            if not after:
                qso, why = case.qsos[place], _why(readings[0], move, signals, is_new, rule)
                message = f"{qso.call} on {band} at {stamp(qso.minute)}: {why}."
                offences.append((place, warning("ten-minute-rule", message, consequence.advice(rule), qso.line)))
                if rule.when_broken == "removed":
                    continue
            readings = after or readings
        if statuses[place] == OK:
            worked.add(place)
    yield from consequence.apply(case, rule, offences)


def _signals(case: Case) -> dict[int | None, tuple[int, ...]]:
    """Which signal each transmitter number means. The lowest is the run signal."""
    numbers = sorted(n for n in set(case.on_air.transmitter) if n is not None)
    if len(numbers) == 1 and not (case.entry_class and case.entry_class.transmitter_column):
        return {}  # loggers write 0 throughout when the column is not asked for
    return {number: (RUN,) if number == numbers[0] else (MULTIPLIER,) for number in numbers}


def _after(
    readings: list[_Station], qso: _Move, signals: tuple[int, ...], is_new: bool, rule: BandRule
) -> list[_Station]:
    minutes = rule.minutes
    after: list[_Station] = []
    for run, multiplier in readings:
        if RUN in signals and (moved := run.on(qso, minutes)):
            after.append((moved, multiplier))
        is_apart = rule.two_run_signals or qso.band != run.band
        if MULTIPLIER in signals and is_new and is_apart and (moved := multiplier.on(qso, minutes)):
            after.append((run, moved))
    # Clocks that have run out are all alike, which keeps the readings few.
    settled = ((_expired(run, qso), _expired(multiplier, qso)) for run, multiplier in after)
    return list(dict.fromkeys(settled))


def _expired(signal: _Signal, qso: _Move) -> _Signal:
    return _Signal(signal.band) if 0 < signal.free_at <= qso.minute else signal


def _why(station: _Station, qso: _Move, signals: tuple[int, ...], is_new: bool, rule: BandRule) -> str:
    run, multiplier = station
    if rule.two_run_signals:
        signal = station[signals[0]]
        return f"that transmitter had to stay on {signal.band} until {stamp(signal.free_at)[-4:]}"
    if RUN in signals:
        return f"the run signal had to stay on {run.band} until {stamp(run.free_at)[-4:]}"
    if not is_new:
        return "the multiplier signal may work only new multipliers"
    if qso.band == run.band:
        return "the multiplier signal may not be on the run signal's band"
    return f"the multiplier signal had to stay on {multiplier.band} until {stamp(multiplier.free_at)[-4:]}"
