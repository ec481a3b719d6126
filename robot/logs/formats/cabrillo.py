"""The Cabrillo reader, for versions 2 and 3. It never stops at a fault."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from robot.findings import Finding, note, warning
from robot.limits import enforce, enforce_count
from robot.logs.formats import cabrillo_qso
from robot.logs.formats.cabrillo_columns import mend_columns, sample_of
from robot.logs.formats.cabrillo_layout import full_width, layout_of
from robot.logs.formats.cabrillo_tidy import read_tidy_qsos, when_and_where
from robot.logs.model import Hints, Log, Tag, stamp
from robot.logs.records import Reading
from robot.logs.tags import KNOWN_TAGS, near_tag, split_joined, split_tag
from robot.text import counted, one_line, quoted

FORMAT = "Cabrillo"

_QSO_TAG = re.compile(r"(?i)[\s\"]*(X[-_ ]?)?QSO(?:\s*:|(?=[\s;,\"]+[0-9]))")
_QSO_WITHOUT_TAG = re.compile(r"(?i)(.{0,12}?)[0-9.]{2,9}\s+[A-Z]{2,3}\s+[0-9][-/.\w]{5,11}\s+[0-9:]{4,5}\s+\w")
# Before a QSO: a comment mark, or a word that is no misspelling of the tag.
_STRUCK_OUT = re.compile(r"(?i)\s*(?:[#;!X]|//|REM\b)|(?!.*(?:QS|SO|Q.?[O0]))\W*[A-Z]{3}")
_RUN_ON = re.compile(r"(?i)(?<=\S)\s*(?=(?:X[-_]?QSO|(?<!X)(?<!X[-_ ])QSO|END-OF-LOG):)")
_START = re.compile(r"(?im)^[^\S\n]*\"?START[-_ ]OF[-_ ]LOG")
_WRAPPED_WORD = re.compile(r"[\w/]{1,20}")
_GLIMPSE = 16


class _Loose(NamedTuple):
    """A QSO line that the quick way could not take."""

    number: int
    words: list[str]
    claimed: bool


def split_logs(text: str) -> list[str]:
    """The logs in a text that may hold several, each padded so that its line numbers stay true."""
    may_be_several = sum(map(text.count, ("START", "tart"))) > 1
    starts = [match.start() for match in _START.finditer(text)] if may_be_several else []
    cuts = [0]
    for start in starts[1:20]:
        if "QSO:" in text[cuts[-1] : start].upper():
            cuts.append(start)
    return ["\n" * text.count("\n", 0, a) + text[a:b] for a, b in zip(cuts, [*cuts[1:], len(text)], strict=True)]


def read_cabrillo(text: str, hints: Hints) -> Log:
    lines = text.split("\n")
    enforce_count(hints.limits, "qsos", text, "\nQSO:")
    if hints.shape_for:
        hints = replace(hints, shape=hints.shape_for(_glimpse(lines)))
    findings = mend_columns(lines, hints.shape)
    qsos, others = read_tidy_qsos(lines, hints.shape)
    reading = Reading(qsos=qsos, findings=findings, shape=hints.shape)
    loose = _read_other_lines(lines, others, reading, hints)
    layout = layout_of(lines, reading.qsos, [words for _, words, _ in loose], hints.shape)
    if layout.has_transmitter:
        loose += _take_back_short_lines(lines, reading)
    reading.add_records(
        [cabrillo_qso.place(n, words, lines[n - 1], layout, claimed, hints) for n, words, claimed in sorted(loose)],
        hints,
    )
    _check_times(reading, loose)
    _check_frame(reading, lines)
    return reading.log(FORMAT, text)


def read_sample(text: str, hints: Hints) -> Log:
    """A few of the QSOs, to try a shape on. Lines that are too untidy to be picked out are taken from the top."""
    lines = text.split("\n")
    return read_cabrillo("\n".join(sample_of(lines, _GLIMPSE) or lines[:100]), hints)


def _glimpse(lines: list[str]) -> Log:
    """The contest's name, and the time, band and mode of a few QSOs, as lines that are not read further."""
    names = [line for line in lines[:100] if line[:8].upper() == "CONTEST:"]
    sample, seen = sample_of(lines, _GLIMPSE), []
    for line in sample:
        _, khz, mode, day, time, *_ = *line.split(None, 5), "", "", "", ""
        if found := when_and_where(khz, mode, day, time):
            seen.append(found)
    tags = tuple(filter(None, (split_tag(line, 0) for line in names)))
    return Log(FORMAT, "\n".join(sample), tags, bad_lines=tuple(seen))


def _read_other_lines(lines: list[str], numbers: list[int], reading: Reading, hints: Hints) -> list[_Loose]:
    """Gather the tags, and return the untidy QSO lines."""
    loose: list[_Loose] = []
    inside = False
    for number, line in _taken_apart(lines, numbers, reading):
        if _QSO_TAG.match(line) or (_QSO_WITHOUT_TAG.match(line) and not line.lstrip().upper().startswith("X-")):
            loose += _qsos_of(number, line, reading)
            enforce(hints.limits, "qsos", len(loose))
        elif (tag := split_tag(line, number)) and (inside or tag.name in KNOWN_TAGS):
            inside = tag.name != "END-OF-LOG" and (inside or tag.name == "START-OF-LOG" or not reading.tags)
            _keep_tag(tag, reading)
        elif _rejoin(number, lines, loose, reading):
            reading.findings.append(
                note("line-rejoined", "This line is the end of the QSO above it. We joined them.", line=number)
            )
        elif inside and line.strip(' \t,;"') and not line.lstrip().startswith("#"):
            message = f"We ignored a line that has no tag: {quoted(line)}."
            reading.findings.append(note("line-ignored", message, "If it matters, put its tag before it.", number))
    return loose


def _taken_apart(lines: list[str], numbers: list[int], reading: Reading) -> Iterator[tuple[int, str]]:
    """The lines with these numbers. A header line that a mail program has joined to the next gives both."""
    for number in numbers:
        line = lines[number - 1]
        line = line if line.isascii() else line.replace("：", ":")
        pieces = [line]
        if line.count(":") > 1:
            ends_header = any(map(_QSO_TAG.match, lines[number : number + 2]))
            pieces = split_joined(line, ends_header)
        if len(pieces) > 1:
            message = f"This line holds {len(pieces)} lines of the log. We read them apart."
            reading.findings.append(note("line-split", message, line=number))
        yield from ((number, piece) for piece in pieces)


def _qsos_of(number: int, line: str, reading: Reading) -> list[_Loose]:
    """The QSOs in one line: more than one where a line break was lost."""
    found = []
    for piece in _RUN_ON.split(line) if line.count(":") > 1 else [line]:
        if piece.upper().startswith("END-OF-LOG"):
            reading.tags.append(Tag("END-OF-LOG", "", number))
            continue
        if tag := _QSO_TAG.match(piece):
            words, claimed = cabrillo_qso.words_of(piece[tag.end() :]), not tag[1]
        elif untagged := _QSO_WITHOUT_TAG.match(piece):
            words, claimed = cabrillo_qso.words_of(piece[untagged.end(1) :]), not _STRUCK_OUT.match(untagged[1])
            reading.findings.append(_untagged(number, untagged[1], claimed))
        else:
            continue
        if words:
            found.append(_Loose(number, words, claimed))
    return found


def _untagged(number: int, start: str, claimed: bool) -> Finding:
    if claimed:
        return note("qso-tag-repaired", 'This line does not start with "QSO:". We read it as a QSO.', line=number)
    message = f"This line starts with {quoted(start.strip())}, so we did not score it."
    return warning("qso-struck-out", message, 'To claim it, start the line with "QSO:" and send the log again.', number)


def _keep_tag(tag: Tag, reading: Reading) -> None:
    if tag.name not in KNOWN_TAGS and not tag.name.startswith(("X-", "HQ-")) and tag.value:
        if len(reading.tags) < 500 and (meant := near_tag(tag.name)):
            message = f"We read the tag {quoted(tag.name)} as {meant}."
            reading.findings.append(
                warning("tag-repaired", message, f"Write:\n{meant}: {one_line(tag.value, 60)}", tag.line)
            )
            tag = tag._replace(name=meant)
        else:
            reading.findings.append(
                note("tag-unknown", f"We ignored the unknown tag {quoted(tag.name)}.", line=tag.line)
            )
    reading.tags.append(tag)


def _rejoin(number: int, lines: list[str], loose: list[_Loose], reading: Reading) -> bool:
    """Add a line to the QSO above it, if a mail program has wrapped that QSO."""
    words = lines[number - 1].split()
    known = [field.known for field in reading.shape.fields]
    has_field = any(word.isdigit() or any(word in codes for codes in known) for word in words)
    if not (has_field and all(_WRAPPED_WORD.fullmatch(word) for word in words)):
        return False
    above = number - 1 if number < 3 or lines[number - 2].strip() else number - 2
    if loose and loose[-1].number == above:
        room = full_width(reading.shape) - len(loose[-1].words)
        if len(words) > room or (room == 1 and len(words[0]) > 1):
            return False
        loose[-1].words.extend(words)
        return True
    if len(words) == 1 and words[0] in list("0123456789"):
        qsos, place = reading.qsos, bisect_left(reading.qsos.line, above)
        if place < len(qsos) and qsos.line[place] == above and qsos.transmitter[place] is None:
            qsos.transmitter[place] = int(words[0])
            return True
    return False


def _take_back_short_lines(lines: list[str], reading: Reading) -> list[_Loose]:
    """In a log with a transmitter column, a line without its received number looks tidy, and is not."""
    qsos = reading.qsos
    bare = [line for line, transmitter in zip(qsos.line, qsos.transmitter, strict=True) if transmitter is None]
    if short := {number for number in bare if len(lines[number - 1].split()[-1]) == 1}:
        reading.qsos = qsos.at([place for place, number in enumerate(qsos.line) if number not in short])
    return [_Loose(number, lines[number - 1].split()[1:], True) for number in short]


def _check_times(reading: Reading, loose: list[_Loose]) -> None:
    """One time may lack its zero. If all do, the column may be another one."""
    times = [words[3] for _, words, _ in loose if len(words) > 3]
    if len(times) >= len(reading.qsos) > 3 and all(len(time) < 4 for time in times):
        first = reading.qsos[0]
        message = f"No time in this log has four digits. We read the first as {stamp(first.minute)} UTC."
        fix = "If that is wrong, write the time after the date, as in 0905, and send the log again."
        reading.findings.append(warning("times-unclear", message, fix, first.line))


def _check_frame(reading: Reading, lines: list[str]) -> None:
    names = {tag.name for tag in reading.tags}
    if "START-OF-LOG" not in names:
        reading.findings.append(
            warning(
                "start-missing",
                "The log has no START-OF-LOG line, so its beginning may be cut off.",
                "Check that we have all your QSOs. The first line must be:\nSTART-OF-LOG: 3.0",
                1,
            )
        )
    if "END-OF-LOG" not in names:
        last = f" The last one is at {stamp(max(reading.qsos.minute))} UTC." if reading.qsos else ""
        reading.findings.append(
            warning(
                "end-missing",
                "The log has no END-OF-LOG line, so it may be cut off. We read "
                f"{counted(len(reading.qsos), 'QSO')}.{last}",
                "If QSOs are missing, send the whole log again. Its last line must be:\nEND-OF-LOG:",
                len(lines) - (not lines[-1]),
            )
        )
