"""Knowing a file by its content."""

import re
from itertools import islice

from robot.logs.decoding import wide_encoding
from robot.logs.formats import cabrillo

_SIGNATURES = (
    (rb"\s{0,20}%PDF-", "a PDF file"),
    (rb"\xd0\xcf\x11\xe0.*W\x00o\x00r\x00d\x00D\x00o\x00c", "an old Word file (.doc), which we cannot open"),
    (rb"\xd0\xcf\x11\xe0", "a Word, Excel or other Microsoft Office file"),
    (rb"PK\x03\x04", "an office document"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|RIFF....WEBP|....ftyphei", "a picture"),
    (rb"Rar!\x1a", "a RAR archive, which we cannot open"),
    (rb"SQLite format 3|....Standard (Jet|ACE) DB", "a logging program's own database"),
    (rb"L\x00\x00\x00\x01\x14\x02\x00", "a Windows shortcut to a file, not the file itself"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_START = re.compile(r"(?im)^[^\S\n]{0,40}\"?START[-_ ]OF[-_ ]LOG")
_QSO = re.compile(r"(?im)^[^\S\n]{0,40}\"?QSO[^\S\n]?[:：][ \t\xa0,;\"]*\w")
_OWN_CALL = re.compile(r"(?im)^[^\S\n]{0,40}CALLSIGN:")
_ADIF = re.compile(r"(?i)<CALL:[0-9]{1,3}(?::S)?>")
_ADX = re.compile(r"(?i)<(?:\w{1,20}:)?ADX[\s>]")
_HEAD = 200_000


def describe_binary(data: bytes) -> str | None:
    """What a file is, in the entrant's words, if it is not text."""
    if not data.strip(b" \t\r\n\x00\x1a\xef\xbb\xbf\xff\xfe"):
        return "an empty file"
    for signature, name in _SIGNATURES:
        if re.match(signature, data, re.DOTALL):
            return name
    head = data[:4096].rstrip(b"\x00")
    if b"QSO:" not in head and not wide_encoding(data) and len(_CONTROL.findall(head)) > len(head) / 50:
        return "a binary file"
    return None


def is_adx(text: str) -> bool:
    return _ADX.search(text, 0, 5000) is not None and not _ADIF.search(text, 0, _HEAD)


def text_format(text: str) -> str | None:
    head = text[:_HEAD]
    first_qsos = list(islice(_QSO.finditer(head), 3))
    has_header = _OWN_CALL.search(head) is not None
    signs = (has_header, bool(first_qsos), _START.search(head) is not None)
    if len(first_qsos) == 3 or sum(signs) >= 2:
        return cabrillo.FORMAT
    from robot.logs.formats import adif, columns, table, trlog  # only now: loading them would slow every `check`

    if _ADIF.search(head):
        return adif.FORMAT
    lines = head.split("\n", 400)[:400]
    if any(trlog.QSO_LINE.match(line) for line in lines):
        return trlog.FORMAT
    if table.is_table(lines):
        return columns.FORMAT
    return cabrillo.FORMAT if _START.match(head.lstrip()) else None
