"""Checking all logs of an event against each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from robot.crosscheck.evidence import gather_doubts, gather_evidence
from robot.crosscheck.frame import Contest, load, spread
from robot.crosscheck.matching.match import match
from robot.crosscheck.model import UNCHECKED, Evidence, Overrule, Sheet
from robot.crosscheck.review import Review, review_of
from robot.crosscheck.verdicts import decide
from robot.rules.editions.edition import Edition

_MISSING_LOGS = 200
_CSV_ROWS = 500_000


@dataclass(frozen=True)
class Checked:
    """`decided` has a row for each QSO line, and `evidence` is in the order of the sheets."""

    contest: Contest
    decided: pl.DataFrame
    corrections: pl.DataFrame
    evidence: list[Evidence]
    review: Review

    def missing_logs(self) -> list[tuple[str, int]]:
        """The most-worked calls that sent no log, each with the number of logs that it is in."""
        lines = self.decided.select("to", "other_logs", "verdict").filter(pl.col("verdict") == UNCHECKED).drop_nulls()
        top = lines.group_by("to").agg(logs=pl.max("other_logs") + 1).sort("logs", "to", descending=[True, False])
        return [(self.contest.calls[to], logs) for to, logs in top.head(_MISSING_LOGS).iter_rows()]

    def write_verdicts(self, path: Path) -> None:
        order = self.decided.select((pl.col("log").cast(pl.Int64) * 2**32 + pl.col("line")).arg_sort()).to_series()
        wanted = self.decided.select("log", "line", "worked", "final")
        # Calls hold only letters, digits and strokes, but a spreadsheet could run an exchange as a formula.
        correct = self.corrections.with_columns(pl.col("correct").str.replace(r"^[=+@-]", "'$0"))
        wanted = wanted.with_columns(
            correction=spread(correct["i"], pl.int_range(len(correct), eager=True), len(wanted))
        )
        with path.open("wb") as file:
            file.write(b"call,line,worked,status,correct\n")
            for start in range(0, len(order), _CSV_ROWS):
                rows = wanted[order.slice(start, _CSV_ROWS)]
                calls, texts = self.contest.calls.gather(rows["log"]), correct["correct"].gather(rows["correction"])
                rows.select(calls, "line", "worked", "final", texts).write_csv(file, include_header=False)


def crosscheck(
    sheets: Sequence[Sheet],
    edition: Edition,
    overrules: Sequence[Overrule] = (),
    step: Callable[[str], None] = lambda name: None,
) -> Checked:
    """The same logs always give the same result. `step` is told what comes next, six times."""
    step("Loading")
    contest = load(sheets, edition)
    matches = match(contest, step)
    step("Deciding")
    decided, offsets = decide(contest, matches, overrules), matches.clock_offsets
    del matches
    step("Scoring")
    doubts = gather_doubts(contest, decided)
    evidence = gather_evidence(contest, decided, offsets, doubts)
    return Checked(contest, decided.lines, decided.corrections, evidence, review_of(sheets, evidence, doubts))
