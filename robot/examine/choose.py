"""Choosing the log among everything that was sent, and saying what was left."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from msgspec.structs import astuple

from robot.examine.expectations import Intake
from robot.examine.identify import likeness_to
from robot.examine.sent_file import Candidate, SentFile
from robot.findings import Finding, error, hold, note, warning
from robot.logs.formats import cabrillo
from robot.logs.model import Tag
from robot.logs.reader import Contents, with_summary
from robot.mime.unpack import Part
from robot.radio import callsign
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook
from robot.text import counted, listed, quoted

SEND_CABRILLO = (
    "Export the log as Cabrillo from your logging program. That is a plain text file, often named CALL.log "
    "or CALL.cbr. Attach it as it is."
)
_CONVERT = (
    "It is quicker if you send the log as Cabrillo. If your program cannot export that, LogConv by KA5WSS converts "
    "CT and NA files. For CT, we also read the text that its own program B2R9 makes."
)
_HARMLESS = ("a picture", "text that is not a log")
_EDIT = re.compile(rb"(?m)^(?:CALLSIGN|CATEGORY[A-Z-]{0,15}|CLUB|LOCATION|OPERATORS|QSO): .{1,100}")
# A link to a file or to a service that shares files. The home page in a signature is neither.
_LINK_TO_A_FILE = re.compile(
    rb"(?i)https?://(?:[\w.-]{0,60}(?:drive|docs\.google|dropbox|1drv|sharepoint|cloud|transfer|we\.tl|mega\.nz|disk\."
    rb"|yadi\.sk|box\.com|paste)|\S{1,200}?(?:/s/\w{8}|\.(?:log|cbr|cab|adif?|txt|zip)(?![\w./-])))"
)


@dataclass(frozen=True)
class Choice:
    """`findings` are about the files, and say what is wrong when nothing was `chosen`."""

    chosen: Candidate | None
    findings: tuple[Finding, ...]


def choose_log(parts: Sequence[Part], subject_calls: Sequence[str], intake: Intake, rulebook: Rulebook) -> Choice:
    sent = {id(part): SentFile(part, intake, rulebook) for part in parts}
    files = [(file.part, file.contents) for file in sent.values()]
    candidates = [candidate for file in sent.values() for candidate in file.candidates()]

    def preference(candidate: Candidate) -> tuple[object, ...]:
        part, log, event = candidate.part, candidate.log, candidate.event
        return (
            part.place != "quote",
            bool(log.qsos or log.bad_lines),
            candidate.call in subject_calls,
            event is not None and any(route.takes(event) for route in intake.addressed),
            log.format == cabrillo.FORMAT,
            not part.forwarded,
            part.place == "attachment",
            not part.name.upper().endswith((".BAK", ".OLD", "~")),
            len(log.qsos),
        )

    # A Cabrillo header with no QSOs serves as a summary sheet for a log in another format.
    headers = [c for c in candidates if not (c.log.qsos or c.log.bad_lines)]
    chosen = max(candidates, key=preference, default=None)
    unread = [(part, found) for part, found in files if part.place == "attachment" and found.other]
    # Rather than take a quoted old log, say that the new one cannot be read.
    if chosen is None or (chosen.part.place == "quote" and any(found.other != "a picture" for _, found in unread)):
        return Choice(None, (_nothing_readable(files, unread),))
    others = [c for c in candidates if c is not chosen and (c.log.qsos or c.log.bad_lines)]
    findings = (*_left_out(chosen, others, unread), *_edits_beside_quote(chosen, parts))
    sheets = [found.summary for part, found in files if found.summary and part.place != "quote"]
    sheets += [c.log.tags for c in headers if c is not chosen]
    if chosen.log.format != cabrillo.FORMAT:
        return Choice(_completed(sent[id(chosen.part)], sheets, subject_calls), findings)
    if chosen.log.tag("CALLSIGN"):  # it has a header of its own
        sheets = [found.summary for part, found in files if found.summary and part.place == "attachment"]
    if sheet := next((sheet for sheet in sheets if _is_for(sheet, chosen.event)), None):
        chosen = replace(chosen, log=with_summary(chosen.log, tuple(tag._replace(line=None) for tag in sheet)))
    return Choice(chosen, findings)


def _is_for(sheet: tuple[Tag, ...], event: Event | None) -> bool:
    names = [tag.value for tag in sheet if tag.name == "CONTEST" and tag.value]
    return not (event and names) or bool(likeness_to(names[0], event))


def _edits_beside_quote(chosen: Candidate, parts: Sequence[Part]) -> Iterator[Finding]:
    bodies = (part.data for part in parts if part.place == "body" and chosen.part.place == "quote")
    if edits := [edit for body in bodies for edit in _EDIT.findall(body)[:1]]:
        message = f"We did NOT use {quoted(edits[0].decode('latin-1').strip())}, which is outside the quoted log."
        yield warning("edit-not-taken", message, "Correct the log's file, and send it again as an attachment.")


def _completed(file: SentFile, sheets: list[tuple[Tag, ...]], subject_calls: Sequence[str]) -> Candidate:
    """A log in another format has its header from the summary, and its call perhaps from the subject or its name."""
    chosen = file.candidates(tuple(tag._replace(line=None) for sheet in sheets for tag in sheet))[0]
    log, named = chosen.log, [*subject_calls, *calls_in_names([file.part])]
    if named and not log.tag("CALLSIGN"):
        log = replace(log, tags=(*log.tags, Tag("CALLSIGN", named[0])))
    return replace(chosen, log=log)


def calls_in_names(parts: Sequence[Part]) -> list[str]:
    """The rules ask that a file be named after the call."""
    return [call for part in parts if callsign.is_well_formed(call := PurePath(part.name).stem.upper())]


def _describe(part: Part, found: Contents) -> str:
    return f"{quoted(part.name) if part.name else 'The attachment'} is {found.other}"


def _nothing_readable(files: list[tuple[Part, Contents]], unread: list[tuple[Part, Contents]]) -> Finding:
    if what := next((found.other for _, found in files if found.undecoded), None):
        message = f"This is {what}. The robot cannot read it. We kept it for the director."
        return hold("format-not-decoded", message, _CONVERT)
    if unread:
        message = "We found no log. " + ". ".join(_describe(*pair) for pair in unread[:5]) + "."
        return error("not-a-log", message, SEND_CABRILLO)
    if any(part.place == "body" and _LINK_TO_A_FILE.search(part.data[:100_000]) for part, _ in files):
        fix = "Download the file, and attach the file itself. We never follow links."
        return error("log-is-a-link", "Your mail has a link to a file, not the file.", fix)
    sheet = any(found.summary for part, found in files if part.place != "quote")
    return error(
        "log-missing",
        "We found a summary, but no log with it." if sheet else "We found no log in your mail.",
        SEND_CABRILLO,
    )


def _left_out(chosen: Candidate, others: list[Candidate], unread: list[tuple[Part, Contents]]) -> Iterator[Finding]:
    def essence(candidate: Candidate) -> object:
        return astuple(candidate.log.qsos)[1:], [tag[:2] for tag in candidate.log.tags]

    if chosen.part.place == "quote":
        yield note(
            "log-in-quote",
            "We took the log from quoted or forwarded text.",
            "If you meant to send a newer one, attach it.",
        )
    names = []
    for other in others:
        same_entry = other.call in (chosen.call, None) and (other.event and other.event.id) == (
            chosen.event and chosen.event.id
        )
        # One log as body and attachment, or in two formats, is still one log.
        twin = other.log.format != chosen.log.format or (other.part.place == "body" and other.part is not chosen.part)
        if other.part.place == "quote" and chosen.part.place != "quote":
            continue
        if not (same_entry and (twin or essence(other) == essence(chosen))):
            names.append(_name(other))
    if names:
        message = (
            f"There is more than one log here. We took {_name(chosen)}. We did NOT take "
            f"{listed(list(dict.fromkeys(names))[:10])}."
        )
        yield warning("other-log-not-taken", message, "Send each log in a mail of its own.")
    for part, found in unread:
        if found.other not in _HARMLESS:
            yield note(
                "file-not-read",
                f"{_describe(part, found)}. We did not read it.",
                "Nothing to do, unless that was your log.",
            )


def _name(candidate: Candidate) -> str:
    facts = [
        candidate.part.name,
        candidate.event.name if candidate.event else "",
        counted(len(candidate.log.qsos), "QSO"),
    ]
    return f"the log of {candidate.call or 'no callsign'} ({', '.join(filter(None, facts))})"
