"""The single fields of a QSO, in the spellings that loggers and people use."""

import re
import unicodedata
from typing import NamedTuple

from robot.radio import bands

VOICE = ("PH", "FM")  # the modes in which a report has two digits
_DASHES = str.maketrans("‐‑‒–—−", "------")
_MODES = {
    **dict.fromkeys(("CW", "A1A", "A1", "CWR", "CWU", "CWL"), "CW"),
    **dict.fromkeys(("PH", "SSB", "USB", "LSB", "PHONE", "FONE", "J3E", "AM"), "PH"),
    **dict.fromkeys(("FM", "NFM", "FMN", "F3E"), "FM"),
    **dict.fromkeys(("RY", "RTTY", "RTY", "RTTYR", "FSK", "AFSK", "F1B"), "RY"),
    **dict.fromkeys(("DG", "DIG", "DIGI", "DIGITAL", "DATA", "PKT", "PK", "PS", "OLIVIA", "HELL", "JS8", "Q65"), "DG"),
}
_DIGITAL = re.compile(r"FT[248]|JT(?:4|9|65)[A-C]?|(?:[BQ]?PSK|MFSK|MSK)[0-9]{0,3}")
# A radio's own name for a mode adds the sideband or the filter.
_SIDEBAND = re.compile(r"[-_ /]\(?(?:[ULRNW]|[UL]SB|REV)\)?$")
# Morse shorthand for digits.
_CUT_NUMBERS = str.maketrans("TOANEU", "001952")
_NOT_NUMBERS = frozenset({"NA", "NAN", "NO", "NONE", "NOT", "NOTE", "OUT", "ONE", "TEN"})
_NUMBER = re.compile(r"#?([0-9]{1,3}[ ,.'’][0-9]{3}|[0-9]{1,7})(?:[.,]0{0,2})?")
_TIME = re.compile(r"([0-9]{1,2})[:.H]([0-9]{2})(?:[:.][0-9]{2}(?:\.[0-9]+)?)?([AP]M)?|([0-9]{1,4})|([0-9]{6})")
_FREQUENCY = re.compile(r"([0-9]{1,9}(?:[.,][0-9]{1,9}){0,2})(?:[KM]?HZ)?")


class Frequency(NamedTuple):
    khz: int
    band: str | None


def plain(text: str) -> str:
    """In capitals, with full-width letters and typographic dashes as their ASCII twins."""
    if text.isascii():
        return text.upper()
    return unicodedata.normalize("NFKC", text).translate(_DASHES).upper()


def mode(text: str) -> str | None:
    word = _SIDEBAND.sub("", plain(text).rstrip(".,"))
    return "DG" if _DIGITAL.fullmatch(word) else _MODES.get(word)


def frequency(text: str) -> Frequency | None:
    """From kHz, MHz, Hz or a band's name. A frequency outside every band has no `band`."""
    if len(text) in (4, 5) and text.isascii() and text.isdigit() and (band := bands.band_of(int(text))):
        return Frequency(int(text), band)
    word = plain(text).replace(" ", "")
    if band := bands.band_named(word):
        return Frequency(bands.EDGES[band][0], band)
    match = _FREQUENCY.fullmatch(word)
    if not match:
        return None
    whole, *rest = re.split("[.,]", match[1])
    value = float(f"{whole}.{''.join(rest)}")
    for khz in (value, round(value * 1000, 3), value / 1000):
        if band := bands.band_of(khz):
            return Frequency(int(khz), band)
    # These bands' customary names in MHz lie just below their edges.
    if band := {10.0: "30M", 18.0: "17M", 24.0: "12M"}.get(value):
        return Frequency(bands.EDGES[band][0], band)
    return Frequency(int(value), None)


def time_of_day(text: str) -> int | None:
    """Minutes since midnight."""
    match = _TIME.fullmatch(plain(text).replace(" ", "").removesuffix("UTC").removesuffix("Z"))
    if not match:
        return None
    if match[1]:
        hour, minute = int(match[1]), int(match[2])
        if match[3] and hour <= 12:
            hour = hour % 12 + (12 if match[3] == "PM" else 0)
    else:
        hour, minute = divmod(int(match[4] or match[5][:4]), 100)
    return hour * 60 + minute if hour < 24 and minute < 60 else None


def digits(text: str, cut: bool = True) -> str | None:
    """A number's digits, from such forms as 1.207 and "12.". With `cut`, 5NN and TT1 are spelt out."""
    word = plain(text)
    if word.isascii() and word.isdigit():
        return word if len(word) <= 7 else None
    if cut and word not in _NOT_NUMBERS:
        word = word.translate(_CUT_NUMBERS)
    match = _NUMBER.fullmatch(word)
    return "".join(filter(str.isdigit, match[1])) if match else None


def number(text: str, cut: bool = True) -> int | None:
    found = digits(text, cut)
    return int(found) if found else None


def whole_number(text: str) -> int | None:
    """A score as people write it: 1234, 1,234, 1.234, 1 234 or "1234 points"."""
    match = re.fullmatch(
        r"([0-9]{1,3}(?:[ ,.'’][0-9]{3}){1,4}|[0-9]{1,15})(?:[.,]0{1,2})?(?: ?P[A-Z]*\.?)?", plain(text)
    )
    return int(re.sub("[^0-9]", "", match[1])) if match else None
