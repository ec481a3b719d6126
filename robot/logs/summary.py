"""Summary sheets and title lines: free text that stands in for a Cabrillo header."""

import re

from robot.logs import fields
from robot.logs.model import Tag
from robot.logs.tags import CLASS_TAGS, KNOWN_TAGS
from robot.radio import callsign
from robot.text import one_line

_LABELS = {
    "CALLSIGN": r"(STATION |CONTEST |MY )?CALL( ?SIGN)?( USED)?|STATION",
    "CONTEST": r"CONTEST( NAME)?",
    "CATEGORY": r"(ENTRY |OPERATING )?(CATEGORY|CLASS)|ENTRY",
    "CATEGORY-POWER": r"(OUTPUT )?POWER( OUTPUT| CLASS| LEVEL)?|PWR",
    "CATEGORY-BAND": r"BANDS?",
    "CATEGORY-MODE": r"MODE",
    "CATEGORY-TRANSMITTER": r"TRANSMITTERS?",
    "CATEGORY-ASSISTED": r"ASSISTED|ASSISTANCE",
    "CATEGORY-OVERLAY": r"OVERLAY",
    "OPERATORS": r"OPERATOR( ?S| LIST)?|OPS?",
    "NAME": r"(OPERATOR |YOUR )?NAME",
    "CLUB": r"CLUB( NAME| AFFILIATION| COMPETITION| PARTICIPATION)?",
    "CLAIMED-SCORE": r"(CLAIMED |FINAL |TOTAL )?SCORE( CLAIMED)?",
    "LOCATION": r"(ARRL )?SECTION|STATE",
    "EMAIL": r"E ?MAIL",
    "X-ZONE": r"(MY |CQ )*ZONE|SENT EXCHANGE|EXCHANGE SENT",
    "SOAPBOX": r"COMMENTS?",
}
_LABELLED = re.compile(r"([A-Za-z][A-Za-z()_ -]{1,28}?)[ .]*[:=]\s*(.*)")
_NEXT_LABEL = re.compile(r"(?<=[^\s:=])\s{2,}(?=[A-Za-z][A-Za-z -]{1,24}:)")
_CONTEST_TITLE = re.compile(r"(?i)\bCQ[- ]?(WW|WPX|WORLD)")
_BOX = re.compile(r"[\[(][ _]?([xX*+✓✔]?)[ _]?[\])]")
_MOST_LINES = 500


def read_summary(text: str) -> list[Tag]:
    """The sheet's facts as Cabrillo tags. They have no line number, as they are not in the log."""
    tags = []
    for line in text.split("\n", _MOST_LINES)[:_MOST_LINES]:
        for piece in _NEXT_LABEL.split(line[:500].strip()):
            if (match := _LABELLED.fullmatch(piece)) and (tag := _tag(match[1], one_line(match[2]))):
                tags.append(tag)
    return tags


def _tag(label: str, value: str) -> Tag | None:
    words = " ".join(re.sub("[-_()]", " ", label.upper()).split())
    name = next((name for name, pattern in _LABELS.items() if re.fullmatch(pattern, words)), words.replace(" ", "-"))
    value = _ticked(value)
    if not value or (name not in KNOWN_TAGS and name not in _LABELS):
        return None
    if name == "OPERATORS" and re.search("(?i)single|multi|check", value):
        name = "CATEGORY-OPERATOR"
    elif name == "CLAIMED-SCORE":
        value = value.rpartition("=")[2].strip()
    elif name == "CALLSIGN":
        value = value.split()[0]
        return Tag(name, value) if callsign.is_plausible(callsign.normalise(value)) else None
    return Tag(name, value)


def _ticked(value: str) -> str:
    """Of a form's choices, those with a mark in their box. The box stands before its words, or after them."""
    pieces = _BOX.split(value)
    words, marks = pieces[::2], pieces[1::2]
    if len(marks) < 2 and all(marks):
        return _BOX.sub("", value).strip()
    choices = words[:-1] if words[0].strip() else words[1:]
    return " ".join(choice.strip() for choice, mark in zip(choices, marks, strict=True) if mark)


def is_summary(tags: list[Tag]) -> bool:
    """More than a signature: it says in which category to enter, or gives a call and a score."""
    names = {tag.name for tag in tags}
    return bool(names.intersection(CLASS_TAGS)) or {"CALLSIGN", "CLAIMED-SCORE"} <= names


def title_tags(line: str, number: int) -> list[Tag]:
    """What a title such as "2003 CQ WW Contest K7ZZZ" tells."""
    if not _CONTEST_TITLE.search(line):
        return []
    words = fields.plain(line[:200]).split()
    calls = [word for word in words if callsign.is_well_formed(word) and word not in _LOGGERS]
    return [Tag("X-TITLE", one_line(line), number), *(Tag("CALLSIGN", call, number) for call in calls[-1:])]


# Logging programs that are named after a callsign.
_LOGGERS = frozenset({"TR4W", "N1MM", "N3FJP", "N6TR", "K1EA", "EI5DI", "K8CC"})
