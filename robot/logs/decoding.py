"""From bytes to lines of text: the one place that knows encodings and line endings."""

import codecs
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from robot.logs.model import Hints
from robot.radio import callsign

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A name of two words is too short for a statistical detector, so the entrant's country leads.
_LOCAL_ENCODINGS = {
    "UA UA2 UA9 UR EU LZ UN UK EX EY EZ ER Z3 JT": ("cp1251", "koi8-r", "cp866"),
    "OK OM SP HA 9A S5 YO YU E7 4O ZA": ("cp1250", "iso8859-2", "cp852"),
    "LY YL ES": ("cp1257",),
    "SV SV5 SV9 SV/a 5B": ("cp1253",),
    "TA TA1 4J": ("cp1254",),
    "4X": ("cp1255",),
    "HS": ("cp874",),
    "JA JD/o JD/m": ("cp932", "euc-jp"),
    "BY": ("gb18030",),
    "BV VR XX9": ("big5",),
    "HL": ("cp949",),
}
_COMMON_ENCODINGS = ("cp1252", "cp1251", "cp932", "cp850", "cp1250", "koi8-r", "cp949", "gb18030", "mac-roman")
_OWN_CALL = re.compile(rb"(?i)CALLSIGN[^:>\n]{0,20}[:>][ \t]*([A-Z0-9/]{2,20})")
_WORD = re.compile(r"(?:[^\W_]|[^\x00-\x7f\s])+")
_PUNCTUATION = "‘’“”„«»–—…°©®€£·•№"
# With the colour codes of text that was copied from a terminal.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\x1a\x0c\xad\u200b-\u200f\u2060\ufeff]")
_SAMPLE_BYTES = 20_000


class Decoded(NamedTuple):
    text: str
    guessed: str | None = None  # the code page, when the file's letters depend on our guess


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes fall."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(zeros) > 4 and zeros.count(0) > len(zeros) * 0.7 and letters.count(0) < len(letters) * 0.05:
            return encoding
    return None


def decode(data: bytes, hints: Hints, charset: str | None = None) -> Decoded:
    """`charset` is what a mail declared. Mail programs guess it too, so it is only a strong hint."""
    text, guessed = _characters(data, hints, charset)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\n\r", "\n").replace("\r", "\n")
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub("[\x85\u2028\u2029]", "\n", _INVISIBLE.sub("", text)))
    elif any(char in text for char in "\x00\x0c\x1a\x1b"):
        text = _INVISIBLE.sub("", text)
    return Decoded(text, guessed)


def _characters(data: bytes, hints: Hints, charset: str | None) -> Decoded:
    if wide := wide_encoding(data):
        return Decoded(data.decode(wide, "replace"))
    if b"\x1b" in data and b"\x1b$" in data and data.isascii():
        return Decoded(data.decode("iso2022-jp", "replace"))
    try:
        return Decoded(data.decode("utf-8"))
    except UnicodeDecodeError:
        pass
    # Two programs may each have written part of the file, so lines in UTF-8 stay UTF-8.
    lines = data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    legacy = [not _is_utf8(line) for line in lines]
    sample = b"".join(line for line, old in zip(lines, legacy, strict=True) if old)[:_SAMPLE_BYTES]
    encoding = min(_candidates(data, hints, charset), key=lambda name: _oddness(sample.decode(name, "replace")))
    text = "".join(
        line.decode(encoding if old else "utf-8", "replace") for line, old in zip(lines, legacy, strict=True)
    )
    has_letters = any(char.isalpha() and not char.isascii() for char in sample.decode(encoding, "replace"))
    return Decoded(text, encoding if has_letters and encoding != _codec(charset) else None)


def _is_utf8(line: bytes) -> bool:
    """A stray byte among several good sequences is damage, not another encoding."""
    if line.isascii():
        return True
    text = line.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - damaged >= 3 * damaged


def _codec(charset: str | None) -> str | None:
    """The codec for a declared charset, if it is a code page that agrees with ASCII."""
    try:
        name = codecs.lookup(charset or "").name
        if name.startswith(("utf", "ascii", "unicode", "raw")) or b"Az 09\xff".decode(name, "replace")[:5] != "Az 09":
            return None
    except (LookupError, ValueError):  # an unknown charset, or a codec that is not for text
        return None
    return {"iso8859-1": "cp1252", "shift_jis": "cp932"}.get(name, name)


def _candidates(data: bytes, hints: Hints, charset: str | None) -> list[str]:
    own_call = _OWN_CALL.search(data)
    country = hints.country_of(own_call[1].decode().upper()) if own_call else None
    local = next((names for key, names in _LOCAL_ENCODINGS.items() if country in key.split()), ())
    declared = _codec(charset)
    return [*([declared] if declared else []), *local, *_COMMON_ENCODINGS]


def _oddness(text: str) -> int:
    """How many of the words could not be written in any language."""
    return sum(_word_oddness(word) for word in _WORD.findall(text)[:2000] if not word.isascii())


def _word_oddness(word: str) -> int:
    if callsign.is_well_formed(callsign.normalise(word)):
        return 0
    letters = [char for char in word.strip(_PUNCTUATION) if not char.isdigit() and char != "’"]
    strange = sum(unicodedata.category(char)[0] not in "LM" and not "\u3000" <= char <= "\uff20" for char in letters)
    strange += sum("\ue000" <= char <= "\uf8ff" for char in letters)
    scripts = {_script(char) for char in letters}
    accented = sum(not char.isascii() for char in letters)
    all_accents = scripts == {"LATIN"} and accented >= 3 and accented > 0.6 * len(letters)
    case_jumps = any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
    with_digit = scripts == {"LATIN"} and any(map(str.isdigit, word))
    return 2 * strange + (len(scripts) > 1) + with_digit + all_accents + case_jumps + ("HALFWIDTH" in scripts)


def _script(char: str) -> str:
    name = unicodedata.name(char, "?").split()[0]
    return "CJK" if name.startswith(("HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "FULLWIDTH")) else name
