"""What a callsign looks like, and which part of it says where the station is."""

import re
import unicodedata
from typing import NamedTuple

MAX_LENGTH = 20

# Cyrillic and Greek capitals that are drawn like Latin ones, and the slashed zero.
_LOOK_ALIKES = str.maketrans(
    "АВЕКМНОРСТУХІЈЅ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ" + "Ø∅⌀\\⁄∕",
    "ABEKMHOPCTYXIJS" + "ABEZHIKMNOPTYX" + "000///",
    "\u0338",
)
_WELL_FORMED = re.compile(r"(?:[A-Z0-9]{1,6}/)?\d?[A-Z]{1,3}\d{1,6}[A-Z][A-Z0-9]{0,9}(?:/[A-Z0-9]{1,8}){0,2}")
_PLAUSIBLE = re.compile(r"(?=.*[A-Z])[A-Z0-9]+(?:/[A-Z0-9]+){0,3}")
_PREFIX = re.compile(r"\d*[A-Z]+\d+")
_LETTERS = re.compile(r"\d*[A-Z]{0,2}")
# How or under what licence a station operates, not where.
_MARKS = frozenset({"P", "M", "MM", "AM", "A", "E", "J", "LH", "AG", "AE", "KT"})


class Parts(NamedTuple):
    home: str
    designator: str | None = None
    digit: str | None = None
    maritime: bool = False


def normalise(text: str) -> str:
    return unicodedata.normalize("NFKC", text).upper().translate(_LOOK_ALIKES).strip()


def is_well_formed(call: str) -> bool:
    """True for the usual shape: letters, a digit, more letters."""
    return len(call) <= MAX_LENGTH and call.isascii() and _WELL_FORMED.fullmatch(call) is not None


def is_plausible(call: str) -> bool:
    """True for anything that may stand in a log's call column, RAEM and miscopied calls too."""
    return 3 <= len(call) <= MAX_LENGTH and _PLAUSIBLE.fullmatch(call) is not None


def split(call: str) -> Parts:
    first, *rest = call.split("/")
    digit = next((part for part in rest if len(part) == 1 and part.isdigit()), None)
    named = [first, *(part for part in rest if not _is_mark(part, first))]
    maritime = "MM" in rest
    if len(named) == 1:
        return Parts(first, None, digit, maritime)
    designator, home = sorted(named[:2], key=len)
    return Parts(home, designator, digit, maritime)


def _is_mark(part: str, first: str) -> bool:
    """A bare number, a licence mark, or a word after a whole call, as in /QRP and /JOTA."""
    is_word = len(part) > 2 and part.isalpha() and (len(first) >= len(part) or is_well_formed(first))
    return not part or part in _MARKS or part.isdigit() or is_word


def prefix(call: str) -> str:
    """The WPX prefix."""
    if "/" not in call:
        return _prefix_of(call)
    parts = split(call)
    found = _prefix_of(parts.designator or parts.home)
    return found[:-1] + parts.digit if parts.digit else found


def _prefix_of(part: str) -> str:
    if match := _PREFIX.match(part):
        return match[0]
    letters = _LETTERS.match(part)
    return (letters[0] if letters else "") + "0"
