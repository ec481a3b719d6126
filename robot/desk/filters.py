"""The filters that every template may use. Sponsors' own templates rely on their names."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from robot.crosscheck.model import Line, by_band
from robot.findings import Finding
from robot.logs.model import stamp
from robot.rules.scoring.operating import hours_and_minutes
from robot.rules.scoring.score import Score
from robot.text import counted, file_stem, listed, slug_of

_SHOWN_IN_GROUP = 5
_MORE_LINES = 60
_MOST_GROUPS = 40
_WIDTH = 72


@dataclass(frozen=True)
class Group:
    """Findings of one kind: the first few in full, then only the others' line numbers."""

    shown: list[Finding]
    more: int
    more_lines: list[int]
    advice: str
    sample: list[str]


def grouped(findings: Iterable[Finding], shown: int = _SHOWN_IN_GROUP) -> list[Group]:
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        kinds.setdefault((finding.code, finding.fix), []).append(finding)
    groups = []
    for (_, fix), found in list(kinds.items())[:_MOST_GROUPS]:
        # A fix is a sentence and then lines to copy, or those lines alone.
        lines = fix.split("\n")
        advice = "" if fix.startswith("You wrote:") else lines.pop(0)
        rest = found[shown:]
        more_lines = [finding.line for finding in rest[:_MORE_LINES] if finding.line]
        groups.append(Group(found[:shown], len(rest), more_lines, advice.removeprefix("Nothing to do.").strip(), lines))
    return groups


def remarks(findings: Iterable[Finding], severity: str) -> list[Group]:
    """Those that do not hold the log."""
    return grouped(finding for finding in findings if finding.severity == severity and not finding.holds)


def score_rows(score: Score) -> list[list[str]]:
    """By band, with a heading and a total. A multiplier that the log has none of gets no column: a phone is narrow."""
    totals = score.by_kind
    kinds = {
        kind: name for kind, name in zip(totals, score.headings, strict=True) if totals[kind] or not score.multipliers
    }
    lines = [(band.band, band.qsos, band.points, band.multipliers) for band in score.bands]
    return [
        ["Band", "QSOs", "Points", *kinds.values()],
        *(
            [label, f"{qsos:,}", f"{points:,}", *(f"{counts[kind]:,}" for kind in kinds)]
            for label, qsos, points, counts in (*lines, ("Total", score.qsos, score.points, totals))
        ),
    ]


def fill(text: str, indent: int = 0, first: str | None = None) -> str:
    pad = " " * indent
    lead = pad if first is None else first.ljust(indent)
    words, lines = " ".join(text.split()), []
    # Not textwrap, which is slow. A word that is too long has a line to itself.
    while len(lead) + len(words) > _WIDTH:
        cut = words.rfind(" ", 0, max(_WIDTH - len(lead) + 1, 0))
        if cut < 0 and (cut := words.find(" ")) < 0:
            break
        lines.append(lead + words[:cut])
        lead, words = pad, words[cut + 1 :]
    return "\n".join([*lines, lead + words])


def aligned(rows: Iterable[Iterable[object]], left: int = 1) -> str:
    """A table in plain text. The first `left` columns are flush left, and the others flush right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if n < left else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def _utc(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC" if moment else ""


FILTERS: dict[str, Any] = {
    "aligned": aligned,
    "by_band": by_band,
    "counted": counted,
    "file_stem": file_stem,
    "fill": fill,
    "grouped": grouped,
    "hours": hours_and_minutes,
    "listed": listed,
    "lookup": lambda key, table: table[key],
    "number": "{:,}".format,
    "qso": Line.text,
    "remarks": remarks,
    "score_rows": score_rows,
    "slug": slug_of,
    "stamp": stamp,
    "utc": _utc,
}
