"""Pairs of lines that may be the two sides of one QSO, and choosing among them one to one."""

from collections.abc import Sequence

import polars as pl

SIDE = ("i", "log", "to", "band", "time", "sent", "received", "spare")

APART = (pl.col("time") - pl.col("time_b")).abs()
COPIED = (pl.col("received") == pl.col("sent_b")).fill_null(False)
COPIED_B = (pl.col("received_b") == pl.col("sent")).fill_null(False)
MISCOPIES = (~COPIED).cast(pl.Int8) + (~COPIED_B).cast(pl.Int8)


def side_b(lines: pl.DataFrame) -> pl.DataFrame:
    return lines.select(pl.col(SIDE).name.suffix("_b"))


def pair_up(a: pl.DataFrame, b: pl.DataFrame, keys: dict[str, str]) -> pl.DataFrame:
    """Each line of `a` with each of `b`, where a's column equals the column of b's that `keys` names for it."""
    return a.select(SIDE).join(
        side_b(b), left_on=list(keys), right_on=[f"{name}_b" for name in keys.values()], coalesce=False
    )


def one_to_one(pairs: pl.DataFrame, cost: Sequence[pl.Expr]) -> pl.DataFrame:
    """The cheapest pairs first, and no line twice. Only the few contested ones go through Python."""
    ends = pl.concat([pairs["i"], pairs["i_b"]])
    shared = ends.filter(ends.is_duplicated()).unique().implode()
    is_contested = pairs.select(pl.col("i").is_in(shared) | pl.col("i_b").is_in(shared)).to_series()
    contested = pairs.filter(is_contested).sort([*cost, pl.col("i"), pl.col("i_b")])
    taken: set[int] = set()
    chosen = []
    for both in contested.select("i", "i_b").iter_rows():
        chosen.append(taken.isdisjoint(both))
        taken.update(both if chosen[-1] else ())
    return pl.concat([pairs.filter(~is_contested), contested.filter(pl.Series(chosen, dtype=pl.Boolean))])


def without(lines: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    """The lines that are in none of these pairs."""
    return lines.filter(~pl.col("i").is_in(pl.concat([pairs["i"], pairs["i_b"]]).implode()))


def both_ways(pairs: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """A row for each side of each pair, with that side's own columns unsuffixed."""
    names = [name for column in columns for name in (column, f"{column}_b")]
    swapped = {name: name.removesuffix("_b") if name.endswith("_b") else f"{name}_b" for name in names}
    return pl.concat([pairs.select(names), pairs.select(names).rename(swapped).select(names)])
