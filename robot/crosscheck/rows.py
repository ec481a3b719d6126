"""A log's QSOs as tab-separated rows: what the store keeps, and what log checking loads in bulk."""

from collections.abc import Iterator

from robot.rules.editions.edition import Edition
from robot.rules.judging.judge import Judged
from robot.rules.scoring.compiled import Answers
from robot.rules.scoring.contacts import UNREADABLE

# Stored rows have these columns in this order, and then a key for each of the edition's counters.
COLUMNS = (
    *("line", "khz", "band", "minute", "worked", "sent", "received", "prefix", "country", "points", "status"),
    *("mode", "scope"),
)
# The first release stored no more than this many, and its blocks are read as they are.
FIRST_WIDTH = 11
# To look a number up is quicker than to spell it again.
_TEXTS = Answers(lambda value: "" if value is None else str(value))


def qso_rows(judged: Judged) -> bytes:
    """A row for every QSO line. No field holds a tab or a line break, so none needs quoting."""
    text, join = _TEXTS, "\t".join
    rows = [
        join(
            (  # noqa: RUF005  (unpacking is slower)
                text[qso.line], text[qso.khz], qso.band or "", text[qso.minute], qso.call, text[qso.sent],
                text[qso.received], c.prefix, c.country or "", text[c.points], c.status, qso.mode, c.scope,
            ) + c.keys
        )
        for c in judged.contacts
        for qso in (c.qso,)
    ]  # fmt: skip
    no_keys = "\t" * len(judged.contacts[0].keys) if judged.contacts else ""
    rows += [
        f"{bad.line}\t\t{bad.band or ''}\t{bad.minute or ''}\t{bad.call or ''}\t\t\t\t\t0\t{UNREADABLE}\t\t{no_keys}"
        for bad in judged.log.bad_lines
    ]
    return "\n".join([*rows, ""]).encode(errors="replace")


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
