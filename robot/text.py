"""Keeping users' text as text, wherever it is shown."""

import csv
import io
import re
import unicodedata
import zlib
from collections.abc import Iterable, Sequence

# Control characters, lone surrogates, and the marks that reverse the direction of text.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_EMAIL = re.compile(r"[<(\[]?[^\s<>()\[\],;@]{1,64} ?@ ?[^\s<>()\[\],;@.]{1,63}\.[^\s<>()\[\],;]{1,200}[>)\]]?")


def printable(text: str) -> str:
    """The text without anything that steers a terminal or that a database refuses."""
    return _UNSAFE.sub("", text)


def one_line(text: str, limit: int = 200) -> str:
    line = " ".join(printable(" ".join(text[: limit * 8].split())).split())
    return line if len(line) <= limit else line[: limit - 3] + "..."


def without_emails(text: str) -> str:
    """For what is shown in public: people type their address into any field."""
    return " ".join(_EMAIL.sub(" ", text[:2000]).split()).strip(" ,;:-") if "@" in text else text


def quoted(text: str, limit: int = 60) -> str:
    return f'"{one_line(text, limit)}"'


def plural_of(noun: str) -> str:
    """Of a regular English noun. One that ends in a lone s is taken to be plural already."""
    if re.search("[^aeiou]y$", noun):
        return noun[:-1] + "ies"
    return noun + "es" if noun.endswith(("x", "ss", "ch", "sh")) else noun if noun.endswith("s") else noun + "s"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(words: Iterable[object], joint: str = "and") -> str:
    *first, last = [str(word) for word in words] or [""]
    return f"{', '.join(first)} {joint} {last}" if first else last


def file_stem(call: str) -> str:
    """A callsign as a file name: 9A/DL1ZZZ becomes 9A-DL1ZZZ."""
    return re.sub(r"[^A-Za-z0-9]", "-", call)


def call_in(stem: str) -> str:
    """The opposite of `file_stem`."""
    return stem.upper().replace("-", "/")


def slug_of(text: str) -> str:
    """As a part of a page's address. Names that differ only in accents, signs or another alphabet stay apart."""
    if re.fullmatch(r"[A-Za-z0-9 /*,.:()'-]*", text):
        return file_stem(text).lower()
    bare = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "-".join((*re.findall(r"[a-z0-9]+", bare.lower()), f"{zlib.crc32(text.encode(errors='replace')):08x}"))


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if not isinstance(value, str):
        return value
    text = one_line(value, 2000)
    # A spreadsheet would run such a cell as a formula.
    return "'" + text if text.startswith(("=", "+", "-", "@")) else text


def to_csv(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(value) for value in row] for row in rows)
    return out.getvalue()
