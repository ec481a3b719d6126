"""From the verdicts to what each log's report shows."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from robot.crosscheck.final import overlay_scores, priced, tally
from robot.crosscheck.frame import Contest
from robot.crosscheck.model import (
    KEPT,
    NIL,
    OK,
    OTHER_TIME,
    REMOVED,
    SIGNED,
    UNIQUE,
    Doubt,
    Evidence,
    Line,
    Loss,
    Miscopy,
)
from robot.crosscheck.verdicts import Decided
from robot.logs.qsos import Exchanged


def gather_evidence(contest: Contest, decided: Decided, offsets: dict[int, int], doubts: list[Doubt]) -> list[Evidence]:
    scored, overlays = priced(decided.lines, contest), overlay_scores(contest, decided)
    counts: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for log, status, count in decided.lines.group_by("log", "final").len().sort("log", "final").iter_rows():
        counts[log][status] = count
    found = [
        Evidence(
            call=sheet.call,
            bands=final.bands,
            losses=[],
            lost_multipliers=final.lost_multipliers,
            uniques=[],
            miscopied=[],
            checked=sum(counts[n].get(status, 0) for status in (OK, *REMOVED)),
            clock_offset=offsets.get(n, 0),
            overlay_score=overlays.get(n),
            counts=counts[n],
            counted_multipliers=final.multipliers,
            factor=sheet.report.adjusted.factor,
            bonus=final.bonus,
            final=final.score,
        )
        for n, (sheet, final) in enumerate(zip(contest.sheets, tally(scored, contest, decided), strict=True))
    ]
    of = {evidence.call: evidence for evidence in found}
    is_whole = pl.col("percent") == 100
    for line in _lines(contest, scored.filter(pl.col("final") == UNIQUE, is_whole)):
        of[line.call].uniques.append(line)
    for loss in _losses(contest, decided, scored.filter(pl.col("final").is_in(REMOVED) | ~is_whole)):
        (of[loss.ours.call].losses if loss.status in REMOVED else of[loss.ours.call].unconfirmed).append(loss)
        if loss.theirs and loss.status != NIL:
            of[loss.theirs.call].miscopied.append(loss)
    for evidence in found:
        evidence.miscopied.sort(key=lambda loss: loss.theirs.line if loss.theirs else 0)
    firsts, repeats = (decided.lines[decided.replaced[side]] for side in ("i", "i_b"))
    for log, first, repeat in zip(firsts["log"], firsts["line"], repeats["line"], strict=True):
        found[log].replaced.append((first, repeat))
    for log, number in sorted(scored.filter("overruled", pl.col("final") == OK).select("log", "line").iter_rows()):
        found[log].allowed.append(number)
    for log, field in decided.misrecorded.iter_rows():
        found[log].misrecorded.append(field)
    for doubt in doubts:
        if doubt.reason == SIGNED:
            signed_as, call = of[doubt.theirs.call].signed_as, doubt.ours.worked or ""
            signed_as[call] = signed_as.get(call, 0) + 1
    return found


def _lines(contest: Contest, rows: pl.DataFrame) -> Iterator[Line]:
    named = rows.select(contest.calls.gather(rows["log"]), "line", "khz", "band", "minute", "worked")
    columns = [column.to_list() for column in named]
    for texts in (rows["sent"].to_list(), rows["received"].to_list()):
        columns.append(list(map({text: _exchanged(text) for text in set(texts)}.get, texts)))
    return map(Line, *columns, *([rows["mode"].to_list()] if contest.several_modes else []))


def _exchanged(text: str | None) -> Exchanged | None:
    return int(text) if text and len(text) < 10 and text.isdecimal() else text


def _losses(contest: Contest, decided: Decided, lost: pl.DataFrame) -> Iterator[Loss]:
    wrong = decided.miscopies.group_by("i").agg("field", pl.col("logged", "right").str.join(" "))
    miscopies = {i: Miscopy(*miscopy) for i, *miscopy in wrong.iter_rows()}
    lost = lost.join(decided.corrections, on="i", how="left", maintain_order="left")
    theirs = _lines(contest, decided.lines.select(pl.all().gather(lost["other"])))
    facts = lost.select("i", "final", "correct", "points", "kept", "penalty", "overruled", "other_logs").iter_rows()
    for ours, other, (i, status, correct, points, kept, penalty, overruled, logs) in zip(
        _lines(contest, lost), theirs, facts, strict=True
    ):
        shown = other if other.call else None
        yield Loss(ours, status, correct, points - kept, penalty, shown, overruled, kept, miscopies.get(i), logs)


def gather_doubts(contest: Contest, decided: Decided) -> list[Doubt]:
    """Those of the lines that score. A QSO that is kept anyway needs no word on a line at another time."""
    final = pl.col("final")
    doubts = decided.doubts.with_columns(decided.lines["final"].gather(decided.doubts["i"]))
    doubts = doubts.filter(final.is_in(KEPT + REMOVED), (pl.col("reason") != OTHER_TIME) | (final == NIL))
    ours, theirs = (decided.lines[doubts[side]] for side in ("i", "i_b"))
    facts = doubts["reason"], doubts["final"], ours["scope"]
    return list(map(Doubt, _lines(contest, ours), _lines(contest, theirs), *facts))
