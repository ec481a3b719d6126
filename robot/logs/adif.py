"""The ADIF (.adi) reader."""

import re
from collections import Counter
from collections.abc import Iterator

from robot.findings import warning
from robot.limits import enforce
from robot.logs import fields
from robot.logs.model import Hints, Log, Tag
from robot.logs.records import Reading, Record
from robot.logs.summary import read_summary, title_tags
from robot.text import counted, one_line

FORMAT = "ADIF"

_FIELD = re.compile(r"<([A-Za-z][A-Za-z0-9_]{0,60}):([0-9]{1,7})(?::[A-Za-z])?>|(?i:<(EOR|EOH)>)")
_RECORD_END = re.compile(r"(?i)(<EOR>)[^\S\n]*(?=<)")
# Where loggers put each side's number, the most trustworthy first. CQZ may come from a country file.
_SOURCES = {
    "serial": (("STX", "STX_STRING"), ("SRX", "SRX_STRING", "APP_N1MM_EXCHANGE1")),
    "zone": (("STX_STRING", "MY_CQ_ZONE"), ("SRX_STRING", "CQZ", "SRX")),
}


def read_adif(text: str, hints: Hints) -> Log:
    # One record a line at most, so that a line number names one QSO.
    text = _RECORD_END.sub("\\1\n", text)
    reading = Reading()
    records = []
    headers: dict[str, Counter[str]] = {"CALLSIGN": Counter(), "CONTEST": Counter()}
    for line, values, ended in _records(text):
        records.append(_record(line, values, hints))
        enforce(hints.limits, "qsos", len(records))
        headers["CALLSIGN"][records[-1].own_call] += 1
        headers["CONTEST"][values.get("CONTEST_ID", "")] += 1
        if not ended:
            records[-1].fault = "the file ends in the middle of it"
            message = f"The file may be cut off. It ends in a QSO, after {counted(len(records) - 1, 'whole QSO')}."
            reading.findings.append(warning("end-missing", message, "Export the log again and send it.", line))
    for name, seen in headers.items():
        reading.tags += [Tag(name, one_line(value)) for value, _ in seen.most_common(2) if value][:1]
    for number, title in enumerate(text.partition("<")[0].split("\n")[:10], start=1):
        reading.tags += title_tags(title, number)
    reading.tags[:0] = read_summary(text.partition("<")[0])
    reading.add_records(records, hints)
    return reading.log(FORMAT, text)


def _records(text: str) -> Iterator[tuple[int, dict[str, str], bool]]:
    values: dict[str, str] = {}
    line, counted_to = 1, 0
    for match in _FIELD.finditer(text):
        if match[3]:
            if match[3].upper() == "EOR" and values:
                yield line, values, True
            values = {}
            continue
        if not values:
            line, counted_to = line + text.count("\n", counted_to, match.start()), match.start()
        # Lengths are miscounted by loggers and by hand, so a word is taken whole and a tag ends any value.
        rest = text[match.end() : match.end() + 100].partition("<")[0]
        length = int(match[2])
        overrun = re.findall(r"^\S*", rest[length:])[0] if rest[length - 1 : length].strip() else ""
        values[match[1].upper()] = (rest[:length] + overrun).strip()
    if "CALL" in values or "QSO_DATE" in values:
        yield line, values, False


def _record(line: int, values: dict[str, str], hints: Hints) -> Record:
    def first(*names: str) -> str:
        return next((values[name] for name in names if values.get(name)), "")

    sent, received = _SOURCES[hints.exchange or "serial"]
    exact, band = fields.frequency(first("FREQ")), fields.frequency(first("BAND"))
    trust_exact = exact and (not band or exact.band == band.band)
    return Record(
        line,
        frequency=first("FREQ") if trust_exact else first("BAND", "FREQ"),
        mode=first("MODE", "SUBMODE"),
        date=first("QSO_DATE"),
        time=first("TIME_ON", "TIME_OFF"),
        own_call=first("STATION_CALLSIGN", "OPERATOR"),
        sent=_exchange(first("RST_SENT"), first(*sent), hints),
        call=first("CALL"),
        received=_exchange(first("RST_RCVD"), first(*received), hints),
        transmitter=first("APP_N1MM_TRANSMITTER_ID", "TX_ID"),
    )


def _exchange(report: str, string: str, hints: Hints) -> list[str]:
    """The string may repeat the report, and some loggers put the number in the report's field."""
    words = string.split()
    if not words:
        return report.split()
    if len(words) > 1:
        return words[:2]
    longest = 2 if hints.exchange == "zone" else 4
    has_report = len(words[0]) > longest and words[0].startswith(report or "59") and not words[0].startswith("0")
    return words if has_report else [next(iter(report.split()), ""), words[0]]
