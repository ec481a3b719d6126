"""The subject of an entrant's mail: the callsign and nothing else."""

import re

from robot.findings import Finding, error, warning
from robot.logs import fields
from robot.radio import callsign
from robot.rules.editions.event import Event
from robot.text import one_line

_REPLY_WORDS = (
    "re|fwd?|aw|wg|sv|vs|vb|vl|antw|doorst|tr|r|rif|i|rv|res|enc|odp|pd|ynt|ilt|ref|réf|vá|отв|ответ|пер|пересл|"
    "відп|απ|σχετ|πρθ|回复|回覆|答复|转发|轉寄|返信|転送|답장|회신|전달"
)
_GATEWAY_WORDS = r"ext(?:ern(?:al|e|o)?)?(?: (?:e-?mail|sender|message))?"
_MARKS = re.compile(
    rf"(?i)^(?:\s*(?:(?:{_REPLY_WORDS})\s*(?:\[\d+\]|\(\d+\))?\s*[:：]|[\[(*]+\s*{_GATEWAY_WORDS}\s*[\])*]+:?|{_GATEWAY_WORDS}:))+"
    rf"|\s*(?:\(fwd\)|\[{_GATEWAY_WORDS}\])\s*$"
)
_FORWARD_BRACKETS = re.compile(r"(?i)\s*\[fwd?:(.*)\]\s*")


def _words(subject: str) -> list[str]:
    bare = _MARKS.sub("", subject)
    if match := _FORWARD_BRACKETS.fullmatch(bare):
        bare = _MARKS.sub("", match[1])
    return callsign.normalise(re.sub("[\u200b-\u200f\ufeff]", "", bare)).split()


def calls_in(subject: str) -> list[str]:
    words = _words(subject)
    pieces = [*re.findall(r"[A-Z0-9/]+", " ".join(words)), "".join(words)]
    return list(dict.fromkeys(filter(callsign.is_well_formed, pieces)))


def _mode_rule(event: Event) -> str:
    """A contest of several modes has none to ask for."""
    rule = event.edition.logs.subject_mode
    return "allowed" if rule == "expected" and len(event.modes) > 1 else rule


def proper_subject(call: str, event: Event | None) -> str:
    return f"{call} {event.rules.mode}" if event and _mode_rule(event) == "expected" else call


def check_subject(subject: str, call: str, event: Event) -> list[Finding]:
    words, rule = _words(subject), _mode_rule(event)
    modes = [mode for word in words if rule != "no" and (mode := fields.mode(word))]
    rest = "".join(word for word in words if rule == "no" or not fields.mode(word))
    fix = f"You wrote:  {one_line(subject, 80) or '(nothing)'}\nWrite:      {proper_subject(call, event)}"
    if rest != call or len(modes) > 1:
        if callsign.is_well_formed(rest) and call not in rest and len(words) - len(modes) == 1:
            return [
                error(
                    "subject-other-call",
                    f"The subject says {rest}, but the log is for {call}. They must be the same.",
                    fix,
                )
            ]
        wanted = "your callsign and the mode" if rule == "expected" else "your callsign"
        return [error("subject-not-callsign", f"The subject must be {wanted} and nothing else.", fix)]
    if modes and modes[0] not in event.modes:
        return [error("subject-wrong-mode", f"The subject names another mode than the log's, {event.rules.mode}.", fix)]
    if rule == "expected" and not modes:
        return [
            warning(
                "subject-mode-missing",
                "The rules ask for the mode in the subject too. This time we took it from the log.",
                fix,
            )
        ]
    return []
