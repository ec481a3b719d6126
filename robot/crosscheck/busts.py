"""Finding miscopied calls among the lines that no exact match has taken."""

import polars as pl
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from robot.crosscheck.frame import Contest
from robot.crosscheck.pairs import APART, COPIED, COPIED_B, MISCOPIES, SIDE, one_to_one, pair_up, side_b
from robot.radio import callsign

_MOST_EDITS = 2
_SAME_MOMENT = 2  # minutes
_RARE = 2  # a call that no more logs than this have is likely a miscopy


class Calls:
    """Distances between calls, and which calls are so often worked that they were surely on the air."""

    def __init__(self, contest: Contest, open_lines: pl.DataFrame) -> None:
        self._whole = contest.calls
        self._home = pl.Series(
            [callsign.split(call).home if "/" in call else call for call in contest.calls], dtype=pl.String
        )
        self.has_log = contest.has_log
        self.logs_with = open_lines.group_by("to").agg(logs_with=pl.col("log").n_unique())

    def edits(self, pairs: pl.DataFrame, logged: str, real: str) -> pl.Series:
        """A swap of two letters is one edit, and so is a portable mark that is dropped, added or moved."""

        def distance(calls: pl.Series) -> pl.Series:
            if pairs.is_empty():
                return pl.Series(dtype=pl.Int32)
            sides = (calls.gather(pairs[column]).to_list() for column in (logged, real))
            return pl.Series(cpdist(*sides, scorer=OSA.distance, score_cutoff=_MOST_EDITS)).cast(pl.Int32)

        return pl.select(pl.min_horizontal(distance(self._whole), (distance(self._home) + 1).alias("home"))).to_series()


def one_sided(open_lines: pl.DataFrame, calls: Calls, zones: bool, window: int) -> tuple[pl.DataFrame, pl.Series]:
    """Pairs in which side A miscopied B's call, and the lines of B for which that is possible but not shown."""
    slot = pl.col("time") // (window + 1)
    claims = side_b(open_lines.filter(calls.has_log))
    around = pl.concat([claims.with_columns(slot=pl.col("time_b") // (window + 1) + step) for step in (-1, 0, 1)])
    pairs = open_lines.select(*SIDE, slot=slot).join(
        around, left_on=["log", "band", "slot"], right_on=["to_b", "band_b", "slot"], coalesce=False
    )
    pairs = pairs.filter(window >= APART, pl.col("to") != pl.col("log_b"))
    pairs = pairs.with_columns(edits=calls.edits(pairs, "to", "log_b")).filter(pl.col("edits") <= _MOST_EDITS)
    pairs = pairs.join(calls.logs_with, on="to").with_columns(explained=pl.col("log").n_unique().over("to"))
    # If the logged call has a log, the QSO is not in it, so it is lost whichever way we name it.
    unheard_of = calls.has_log | (pl.col("logs_with") - pl.col("explained") < _RARE)
    near, at_once = pl.col("edits") == 1, APART <= _SAME_MOMENT
    if zones:  # similar calls share a zone, so it says little
        shown = (unheard_of & (COPIED | (near & at_once))) | (COPIED & at_once & (near | (APART <= 1)))
        possible = COPIED & (near | (APART <= 2 * _SAME_MOMENT))
    else:
        shown, possible = COPIED | COPIED_B | (unheard_of & near & at_once), near & at_once
    chosen = one_to_one(pairs.filter(shown), [MISCOPIES, ~unheard_of, pl.col("edits"), APART])
    taken = pl.concat([chosen["i"], chosen["i_b"]]).implode()
    return chosen, pairs.filter(possible, ~pl.col("i").is_in(taken))["i_b"]


def two_sided(open_lines: pl.DataFrame, calls: Calls, zones: bool) -> pl.DataFrame:
    """Pairs in which each side miscopied the other's call. Both exchanges and the time must agree."""
    lines = open_lines.join(calls.logs_with, on="to")
    doubtful = lines.filter(calls.has_log | (pl.col("logs_with") <= _RARE))
    moments = pl.concat(
        [doubtful.with_columns(pl.col("time") + step) for step in range(-_SAME_MOMENT, _SAME_MOMENT + 1)]
    )
    pairs = pair_up(moments, lines, {"band": "band", "time": "time", "sent": "received", "received": "sent"})
    pairs = pairs.filter(
        pl.col("log") != pl.col("log_b"), pl.col("to") != pl.col("log_b"), pl.col("to_b") != pl.col("log")
    )
    pairs = pairs.with_columns(edits=calls.edits(pairs, "to", "log_b")).filter(pl.col("edits") <= _MOST_EDITS)
    pairs = pairs.with_columns(edits_b=calls.edits(pairs, "to_b", "log")).filter(pl.col("edits_b") <= _MOST_EDITS)
    total = pl.col("edits") + pl.col("edits_b")
    if zones:
        rare = doubtful["i"].implode()
        pairs = pairs.filter((total < 2 * _MOST_EDITS) | pl.col("i_b").is_in(rare))
    return one_to_one(pairs, [total])
