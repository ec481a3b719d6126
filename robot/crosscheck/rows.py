"""A log's QSOs as tab-separated rows: what the store keeps, and what log checking loads in bulk."""

from collections.abc import Iterator, Sequence

from msgspec import json

from robot.rules.editions.edition import Edition
from robot.rules.judging.judge import Judged
from robot.rules.scoring.contacts import UNREADABLE

# Stored rows have these columns in this order, and then a key for each of the edition's counters.
COLUMNS = (
    *("line", "khz", "band", "minute", "worked", "sent", "received", "prefix", "country", "points", "status"),
    *("mode", "scope"),
)
# The first release stored no more than this many, and its blocks are read as they are.
FIRST_WIDTH = 11

_JSON = json.Encoder()
_COMMA_TO_TAB = bytes.maketrans(b",", b"\t")
_NOT_PUNCTUATION = bytes(byte for byte in range(256) if byte not in b"[,]\\")


def qso_rows(judged: Judged) -> bytes:
    """A row for every QSO line. No field holds a tab or a line break, so none needs quoting."""
    contacts, qsos = judged.contacts, judged.contacts.qsos
    band, country = _without_none(qsos.band), _without_none(contacts.country)
    sent, received = _without_none(qsos.sent), _without_none(qsos.received)
    of_the_line = (qsos.line, qsos.khz, band, qsos.minute, qsos.call, sent, received)
    worth = (contacts.prefix, country, contacts.points, contacts.status, qsos.mode, contacts.scope, *contacts.keys)
    no_keys = "\t" * len(contacts.keys) if contacts else ""
    unreadable = (
        f"{bad.line}\t\t{bad.band or ''}\t{bad.minute or ''}\t{bad.call or ''}\t\t\t\t\t0\t{UNREADABLE}\t\t{no_keys}\n"
        for bad in judged.log.bad_lines
    )
    return _tabbed(*of_the_line, *worth) + "".join(unreadable).encode()


def _without_none(column: Sequence[object]) -> Sequence[object]:
    return column if all(column) else ["" if value is None else value for value in column]


def _tabbed(*columns: Sequence[object]) -> bytes:
    """By way of JSON, which is three times as quick, unless a text holds some of JSON's own punctuation."""
    lines = _JSON.encode_lines(zip(*columns, strict=True))
    if lines.translate(None, _NOT_PUNCTUATION) == f"[{',' * (len(columns) - 1)}]".encode() * len(columns[0]):
        return lines.translate(_COMMA_TO_TAB, b'[]"')
    return "".join("\t".join(map(str, row)) + "\n" for row in zip(*columns, strict=True)).encode()


def parse_rows(rows: bytes) -> Iterator[dict[str, str]]:
    """Each row by the names of those `COLUMNS` that it has."""
    return (dict(zip(COLUMNS, row.split("\t"), strict=False)) for row in rows.decode().split("\n")[:-1])


def columns_of(rows: bytes, *names: str) -> list[list[bytes]]:
    """Some of the columns that every block has, each as a list."""
    cells, across = rows.replace(b"\n", b"\t").split(b"\t")[:-1], width(rows)
    return [cells[COLUMNS.index(name) :: across] for name in names]


def width(rows: bytes) -> int:
    """All rows of a block have the same number of columns."""
    return rows.count(b"\t", 0, rows.find(b"\n")) + 1


def fits(rows: bytes, edition: Edition) -> bool:
    """Whether the block has a key for each of the edition's counters, or what it takes to make them."""
    if width(rows) == FIRST_WIDTH:
        return all(rule.of in ("prefix", "country", "zone") for rule in edition.counters)
    return width(rows) == len(COLUMNS) + len(edition.counters) or rows.count(b"\n") == rows.count(UNREADABLE.encode())
