"""From a file's bytes to the logs in it, whatever their format."""

from dataclasses import dataclass, replace

from robot.findings import note
from robot.limits import enforce
from robot.logs import sniff
from robot.logs.decoding import decode
from robot.logs.formats import cabrillo
from robot.logs.model import Hints, Log, Tag
from robot.logs.summary import is_summary, read_summary

# What we cannot tell by its content is known by its name.
_UNDECODED = {".BIN": "CT .BIN", ".QDF": "NA .QDF"}


@dataclass(frozen=True)
class Contents:
    """A file holds logs or a summary sheet; else `other` says what it is, which may be an `undecoded` format."""

    logs: tuple[Log, ...] = ()
    summary: tuple[Tag, ...] = ()
    undecoded: str = ""
    other: str = ""


def read_file(data: bytes, hints: Hints, name: str = "", charset: str | None = None) -> Contents:
    """Raises nothing but LimitExceededError."""
    if b"\0" in data[:80]:  # the other readers are loaded only when they may be needed
        from robot.logs.formats import ctbin, dbase

        if dbase.is_dbase(data):
            return Contents((dbase.read_dbase(data, hints),))
        if what := ctbin.describe(data):
            return Contents(undecoded=_UNDECODED[".BIN"], other=what)
    if what := sniff.describe_binary(data):
        undecoded = _UNDECODED.get(name[-4:].upper(), "") if what == "a binary file" else ""
        return Contents(undecoded=undecoded, other=f"a {undecoded} file" if undecoded else what)
    if len(data) > hints.limits.lines:
        enforce(hints.limits, "lines", max(data.count(b"\n"), data.count(b"\r") // 2))
    text, guessed = decode(data, hints, charset)
    if sniff.is_adx(text):
        from robot.logs.formats import adx

        text = adx.as_adif(text, hints.limits)
    log_format = sniff.text_format(text)
    if log_format != "ADIF" and _may_have_line_over(text, hints.limits.line_length):  # ADIF needs no line breaks
        enforce(hints.limits, "line_length", max(map(len, text.split("\n"))))
    if log_format is None:
        tags = read_summary(text)
        return Contents(summary=tuple(tags)) if is_summary(tags) else Contents(other="text that is not a log")
    if log_format == cabrillo.FORMAT:
        logs = [cabrillo.read_cabrillo(part, hints) for part in cabrillo.split_logs(text)]
    else:
        from robot.logs.formats import adif, columns, trlog

        readers = {adif.FORMAT: adif.read_adif, trlog.FORMAT: trlog.read_trlog, columns.FORMAT: columns.read_columns}
        logs = [readers[log_format](text, hints)]
    return Contents(tuple(_with_guess(log, guessed) for log in logs))


def _may_have_line_over(text: str, length: int) -> bool:
    """Such a line would cover a whole stretch of half that length."""
    half = length // 2 or 1
    return any(text.find("\n", at, at + half) < 0 for at in range(0, len(text) - half + 1, half))


def _with_guess(log: Log, encoding: str | None) -> Log:
    tag = next((tag for tag in log.all("NAME", "CLUB") if not tag.value.isascii()), None)
    if not (encoding and tag):
        return log
    finding = note(
        "encoding-guessed",
        f'The file does not name its alphabet. We took it for {encoding} and read "{tag.value}".',
        "If that is wrong, save the file as UTF-8 and send it again.",
        tag.line,
    )
    return replace(log, findings=(*log.findings, finding))


def with_summary(log: Log, summary: tuple[Tag, ...]) -> Log:
    """A summary sheet overrules what other formats only hint at, and fills the gaps of a Cabrillo header."""
    given = {tag.name for tag in (log.tags if log.format == cabrillo.FORMAT else summary) if tag.value}
    if log.format == cabrillo.FORMAT:
        return replace(log, tags=(*log.tags, *(tag for tag in summary if tag.name not in given)))
    return replace(log, tags=(*summary, *(tag for tag in log.tags if tag.name not in given)))
