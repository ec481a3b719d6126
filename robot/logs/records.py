"""From the text fields of any format to QSOs, with a finding for each line that cannot be read."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from itertools import product

from robot.findings import Finding, note, warning
from robot.limits import enforce
from robot.logs import dates, fields
from robot.logs.exchange.side import Exchange, read_side
from robot.logs.exchange.whole_log import unswapped
from robot.logs.exchange.words import STANDARD_REPORTS, joined, places, split
from robot.logs.model import USUAL_SHAPE, BadLine, Hints, Log, Shape, Tag, minute_of
from robot.logs.qsos import Exchanged, Qso, Qsos
from robot.radio import callsign
from robot.text import listed, quoted

# What people and programs write in the call's place to strike a QSO out. Most would pass for some country's call.
_NOT_CALLS = re.compile(
    r"DUP(?:E[DS]?|LICATE[D]?)?|DOUBLE|NIL|NOQSO|NOCALL|NONE|NULL|TEST(?:ING)?|VOID|DEL(?:ETED?)?|REMOVED?|CANCEL+(?:ED)?"
    r"|ERR(?:OR)?|BUST(?:ED)?|BAD|WRONG|INVALID|MISTAKE|LOST|SKIP(?:PED)?|BLANK|EMPTY|UNKNOWN|IGNORED?|DUMMY|QR[LMNTZ]"
    r"|QS[OY]|CALL(?:SIGN)?|AGN|SRI|SORRY|X{3,}"
)
_DASH_FOR_SLASH = re.compile(r"[-_](?=[0-9]?[A-Z])")


@dataclass(slots=True)
class Record:
    """One QSO as its format spells it. `fault` is what the format's own reader found wrong."""

    line: int
    frequency: str = ""
    mode: str = ""
    date: str = ""
    time: str = ""
    own_call: str = ""
    sent: list[str] = field(default_factory=list)
    call: str = ""
    received: list[str] = field(default_factory=list)
    transmitter: str = ""
    claimed: bool = True
    fault: str = ""
    written: str = ""  # the whole line, where the format has lines
    glued: str = ""  # the word that the call was cut out of


@dataclass
class Reading:
    """What a reader has gathered so far."""

    tags: list[Tag] = field(default_factory=list)
    qsos: Qsos = field(default_factory=Qsos)
    bad_lines: list[BadLine] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    shape: Shape = USUAL_SHAPE

    def add_records(self, records: Sequence[Record], hints: Hints) -> None:
        enforce(hints.limits, "qsos", len(records) + len(self.qsos))
        days, doubtful = dates.settle((record.date for record in records), hints.is_contest_day)
        if doubtful:
            self.findings.append(
                warning(
                    "date-order-unclear",
                    f"The date {quoted(doubtful)} can be read in two ways. We read it as {days[doubtful]}.",
                    "If that is wrong, write the dates as year-month-day and send the log again.",
                    next(record.line for record in records if record.date == doubtful),
                )
            )
        self.shape = hints.shape
        run_together = _run_together(records, hints.shape)
        more: list[Qso] = []
        for record in records:
            more += self._qsos_of(record, days.get(record.date), hints, run_together)
            enforce(hints.limits, "qsos", len(self.qsos) + len(more))
        if more:
            both = self.qsos + Qsos.of(more)
            self.qsos = both.sorted_by(both.line)
        self.qsos, swapped = unswapped(self.qsos, hints.shape)
        self.findings += swapped
        if len(hints.modes) > 1 and (bare := next((r for r in records if not (r.mode or r.fault)), None)):
            message = "The log does not give each QSO's mode. We took a report such as 59 for phone, and 599 for CW."
            self.findings.append(warning("mode-assumed", message, "If that is wrong, add the modes.", bare.line))

    def log(self, log_format: str, text: str) -> Log:
        found = (tuple(self.tags), self.qsos, tuple(self.bad_lines), tuple(self.findings))
        return Log(log_format, text, *found, self.shape)

    def _qsos_of(self, record: Record, day: date | None, hints: Hints, run_together: bool) -> list[Qso]:
        frequency = fields.frequency(record.frequency)
        mode = fields.mode(record.mode) if record.mode else _unwritten_mode(record, hints.modes)
        time = fields.time_of_day(record.time)
        call = read_call(record.call)
        band, minute = (
            frequency.band if frequency else None,
            minute_of(day) + time if day and time is not None else None,
        )
        if is_no_call(record.call):
            self.bad_lines.append(BadLine(record.line, None, band, minute, False, mode))
            message = f"This line does not count: {quoted(record.call)} is not a callsign."
            fix = "If it was a QSO, write the call there, also for a dupe, and send the log again."
            self.findings.append(warning("not-a-call", message, fix, record.line))
            return []
        sent, received = (read_side(s, mode or "", self.shape, run_together) for s in (record.sent, record.received))
        if not record.fault and (sent.too_long or received.too_long):
            record.fault = f"it has too many fields {'before' if sent.too_long else 'after'} the worked call"
        if record.fault or not (frequency and mode and call) or minute is None:
            self.bad_lines.append(BadLine(record.line, call, band, minute, record.claimed, mode))
            parts = (
                ("frequency", record.frequency, frequency),
                ("mode", record.mode, mode),
                ("date", record.date, day),
                ("time", record.time, time),
                ("call", record.call, call),
            )
            self.findings.append(_unreadable(record, parts, self.shape))
            return []
        self._report_repairs(record, call, sent, received)
        start = (
            record.line,
            *frequency,
            mode,
            minute,
            read_call(record.own_call) or callsign.normalise(record.own_call),
        )
        end = (fields.number(record.transmitter), record.claimed)
        pairs = list(product(_each_place(sent.value, self.shape), _each_place(received.value, self.shape)))
        if len(pairs) > 1:
            message = f"This line names places on both sides of a border. We read it as {len(pairs)} QSOs."
            self.findings.append(note("border-qso", message, line=record.line))
        return [Qso(*start, sent.report, mine, call, received.report, theirs, *end) for mine, theirs in pairs]

    def _report_repairs(self, record: Record, call: str, sent: Exchange, received: Exchange) -> None:
        if record.glued:
            message = f"We read {quoted(record.glued)} as the call {call} and a part of the exchange."
            self.findings.append(note("call-repaired", message, line=record.line))
        elif call != record.call.upper():
            message = f"We read the call {quoted(record.call)} as {call}."
            self.findings.append(note("call-repaired", message, line=record.line))
        for words, read in ((record.sent, sent), (record.received, received)):
            if read.respelt or read.reordered:
                meant = f"{read.report} {read.value}".strip()
                message = f"We read the exchange {quoted(' '.join(words))} as {meant}."
                fix = "If that is wrong, send the log again. The report comes first."
                self.findings.append(
                    warning("exchange-reordered", message, fix, record.line)
                    if read.reordered
                    else note("exchange-repaired", message, line=record.line)
                )


@lru_cache(maxsize=256)
def read_call(text: str) -> str | None:
    """None for what cannot be a call, and for what may as well be a number, as N800 may."""
    call = callsign.normalise(text).strip("/.,;")
    if callsign.is_well_formed(call):
        return call
    if callsign.is_well_formed(slashed := _DASH_FOR_SLASH.sub("/", call)):
        return slashed
    return call if callsign.is_plausible(call) and fields.digits(call) is None else None


def is_no_call(text: str) -> bool:
    return _NOT_CALLS.fullmatch(fields.plain(text).strip("-*.!?()[]<>")) is not None


def _unwritten_mode(record: Record, modes: tuple[str, ...]) -> str | None:
    if len(modes) < 2:
        return next(iter(modes), None)
    reports = (fields.digits(word) or "" for word in (*record.sent[:1], *record.received[:1]))
    by_report = next(({2: "PH", 3: "CW"}.get(len(report)) for report in reports if report.startswith("5")), None)
    return by_report if by_report in modes else None


def _run_together(records: Sequence[Record], shape: Shape) -> bool:
    """Whether this log has the habit of writing 5914 for "59 14"."""
    firsts = [side[0] for record in records for side in (record.sent, record.received) if 0 < len(side) < shape.width]
    count = sum(word.startswith("59") and word not in STANDARD_REPORTS for word in firsts)
    return count > 2 and count * 2 > len(records)


def _each_place(value: Exchanged | None, shape: Shape) -> list[Exchanged | None]:
    if "/" not in str(value):
        return [value]
    choices = [places(word, field) for word, field in zip(split(value, len(shape.fields)), shape.fields, strict=True)]
    return [joined(list(words)) for words in product(*choices)]


def _unreadable(record: Record, parts: Iterable[tuple[str, str, object]], shape: Shape) -> Finding:
    faults = [
        f"we cannot read the {name} {quoted(text, 30)}" if text else f"it has no {name}"
        for name, text, value in parts
        if value is None
    ]
    shown = f" The line is {quoted(record.written, 100)}." if record.written else ""
    return warning(
        "qso-unreadable",
        f"This QSO does not count: {record.fault or listed(faults)}.{shown}",
        "Correct the line and send the log again. A QSO needs frequency, mode, date, time and both calls, "
        f"each with its {listed(shape.names)}.",
        record.line,
    )
