"""Finding miscopied calls among the lines that no other log bears out."""

from typing import NamedTuple

import polars as pl

from robot.crosscheck.exchanges import Field
from robot.crosscheck.frame import Contest
from robot.crosscheck.matching.calls import MOST_EDITS, Calls
from robot.crosscheck.matching.odds import NEAR, RARE, SAME_MOMENT, SHOWN, with_odds
from robot.crosscheck.matching.pairs import ANY_TIME, APART, SIDE, is_among, one_to_one, other_side, pair_up, weighed

_MOST_NEARBY, _MOST_BY_SERIAL, _A_CROWD = 16, 4, 100


class Busts(NamedTuple):
    """Pairs in which side A has another call than B's, with their `odds`.

    In those that are `signed`, the call is what B was signing. The `possible` are likelier than not, but not shown.
    """

    shown: pl.DataFrame
    possible: pl.DataFrame


def one_sided(
    still_open: pl.DataFrame, loose: pl.DataFrame, confirmed: pl.DataFrame, contest: Contest, calls: Calls
) -> Busts:
    """`loose` are matched lines whose copy is wrong, with its bits as `fit`. `confirmed` counts each log's matches."""
    lines = pl.concat([still_open, loose.select(SIDE)])
    pairs = with_odds(_candidates(lines, contest, calls), still_open, loose, confirmed, contest, calls)
    shown = one_to_one(pairs.filter(pl.col("odds") >= SHOWN), [-pl.col("odds"), pl.col("spare_b"), APART])
    left = pairs.filter(~is_among(pairs["i"], shown["i"], shown["i_b"]) & ~is_among(pairs["i_b"], shown["i_b"]))
    return Busts(shown, left.sort(-pl.col("odds"), "i").unique("i_b", keep="first"))


def _candidates(lines: pl.DataFrame, contest: Contest, calls: Calls) -> pl.DataFrame:
    """A's lines near the time of B's claim, and those at any time that have both its serials."""

    def sift(pairs: pl.DataFrame) -> pl.DataFrame:
        pairs = pairs.rename(other_side)
        pairs = weighed(pairs.filter(pl.col("to") != pl.col("log_b")), contest.exchange)
        pairs = pairs.with_columns(calls.edits(pairs["to"], pairs["log_b"]))
        return pairs.filter(NEAR | (pl.col("serial") + pl.col("fixed") >= 0)).drop("to_b", "spare")

    window, serials = contest.edition.checking.window_minutes, contest.exchange.serials
    claims = lines.filter(contest.has_log)
    pairs = pair_up(claims, lines, {"to": "log", "channel": "channel"}, window, _MOST_NEARBY, sift)
    if not serials:
        return pairs
    lines, crossed = _with_fields(lines, serials)
    agreeing = pair_up(lines.filter(contest.has_log), lines, {"to": "log", **crossed}, ANY_TIME, _MOST_BY_SERIAL, sift)
    agreeing = agreeing.filter(pl.col("serial") > 0, pl.col("serial_b") > 0).join(pairs, on=["i", "i_b"], how="anti")
    return pl.concat([pairs, agreeing])


def _with_fields(lines: pl.DataFrame, fields: list[Field]) -> tuple[pl.DataFrame, dict[str, str]]:
    """The lines with these fields as columns, and the keys that pair what one sent with what the other received."""
    crossed: dict[str, str] = {}
    for n, field in enumerate(fields):
        sent, received = f"sent{n}", f"received{n}"
        values = {sent: field.sent.gather(lines["i"]), received: field.received.gather(lines["i"])}
        lines, crossed = lines.with_columns(**values), crossed | {sent: received, received: sent}
    return lines, crossed


def two_sided(still_open: pl.DataFrame, contest: Contest, calls: Calls) -> pl.DataFrame:
    """Pairs in which each side miscopied the other's call. Both exchanges and the time must agree.

    Where a crowd of lines agree so, that tells nothing, and none is taken.
    """

    def sift(pairs: pl.DataFrame) -> pl.DataFrame:
        pairs = pairs.filter(
            pl.col("log") != pl.col("log_b"), pl.col("to") != pl.col("log_b"), pl.col("to_b") != pl.col("log")
        )
        pairs = pairs.with_columns(calls.edits(pairs["to"], pairs["log_b"])).filter(NEAR)
        pairs = pairs.with_columns(edits_b=calls.edits(pairs["to_b"], pairs["log"]))
        return pairs.filter(pl.col("edits_b") <= MOST_EDITS)

    exchange = contest.exchange
    lines, crossed = _with_fields(still_open, exchange.serials or exchange.fields)
    logs_with = lines.select("to", "log").unique()["to"].value_counts()
    rare = logs_with.filter(pl.col("count") <= RARE)["to"].implode()
    doubtful = lines.filter(contest.has_log | pl.col("to").is_in(rare))
    pairs = pair_up(doubtful, lines, {"channel": "channel", **crossed}, SAME_MOMENT, _A_CROWD, sift, in_crowds=False)
    total = pl.col("edits") + pl.col("edits_b")
    by_serials = pl.col("serial") + pl.col("serial_b") >= SHOWN
    enough = by_serials | (total < 2 * MOST_EDITS) | is_among(pairs["i_b"], doubtful["i"])
    return one_to_one(weighed(pairs, exchange).filter(enough), [total, APART])
