"""What a callsign looks like, and which part of it says where the station is."""

import re
import unicodedata
from string import ascii_uppercase
from typing import NamedTuple

MAX_LENGTH = 20

# Cyrillic and Greek capitals that are drawn like Latin ones, and the slashed zero.
_LOOK_ALIKES = str.maketrans(
    "АВЕКМНОРСТУХІЈЅ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ" + "Ø∅⌀\\⁄∕", "ABEKMHOPCTYXIJS" + "ABEZHIKMNOPTYX" + "000///", "\u0338"
)
_WELL_FORMED = re.compile(r"(?:[A-Z0-9]{1,6}/)?\d?[A-Z]{1,3}\d{1,6}[A-Z][A-Z0-9]{0,9}(?:/[A-Z0-9]{1,8}){0,2}")
_PLAUSIBLE = re.compile(r"(?=.*[A-Z])[A-Z0-9]+(?:/[A-Z0-9]+){0,3}")
_PREFIX = re.compile(r"\d*[A-Z]+\d+")
_LETTERS = re.compile(r"\d*[A-Z]{0,2}")
# How or under what licence a station operates, not where.
_MARKS = frozenset({"P", "M", "MM", "AM", "A", "E", "J", "LH", "R", "N", "T", "AA", "AG", "AE", "KT"})
# In Argentina and Uruguay, a station away from home signs the letter of the province where it is.
_SIGNS_PROVINCE = re.compile(r"(?:A[YZ]|L[O-W]|C[V-X])\d|L\d")


class Parts(NamedTuple):
    home: str
    designator: str | None = None
    digit: str | None = None
    maritime: bool = False
    province: str = ""
    suffix: str = ""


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
    signs_province = _SIGNS_PROVINCE.match(first) is not None
    province = next((part for part in rest if signs_province and len(part) == 1 and part.isalpha()), "")
    named = [first, *(part for part in rest if part != province and not _is_mark(part, first))]
    designator, home = sorted(named[:2], key=len) if len(named) > 1 else (None, first)
    return Parts(home, designator, digit, "MM" in rest, province, rest[-1] if rest and rest[-1] != home else "")


def home(call: str) -> str:
    """The call without /P, /4 or a host country."""
    return split(call).home if "/" in call else call


def _is_mark(part: str, first: str) -> bool:
    """A bare number, a licence mark, or a word after a whole call, as in /QRP and /JOTA."""
    is_word = len(part) > 2 and part.isalpha() and (len(first) >= len(part) or is_well_formed(first))
    return not part or part in _MARKS or part.isdigit() or is_word


def prefix(call: str) -> str:
    """The WPX prefix, as far as it can be told without a country file."""
    return portable_prefix(split(call)) if "/" in call else _prefix_of(call)


def portable_prefix(parts: Parts) -> str:
    found = _prefix_of(parts.designator or parts.home)
    return found[:-1] + parts.digit if parts.digit else found


def area_of(prefix: str) -> str:
    """The call area's digit: 1 for K1, S51 and OZ150."""
    return prefix[2:].lstrip(ascii_uppercase)[:1] or prefix[-1]


def _prefix_of(part: str) -> str:
    if match := _PREFIX.match(part):
        return match[0]
    letters = _LETTERS.match(part)
    return (letters[0] if letters else "") + "0"
