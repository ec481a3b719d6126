"""Pairs of lines that may be the two sides of one QSO, and choosing among them one to one."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import polars as pl
from numpy.typing import NDArray

from robot.crosscheck.exchanges import Exchange

SIDE = ("i", "log", "to", "channel", "time", "spare")
EACH_OTHER = {"log": "to", "to": "log"}
APART = (pl.col("time") - pl.col("time_b")).abs()

_TIME_BITS = 26
ANY_TIME = 2**_TIME_BITS - 1
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_PAIRS_AT_ONCE = 200_000


def _places(lines: pl.DataFrame, keys: Sequence[str]) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """A number for each line, with a hash of its keys above its time; these sorted, and the lines' order."""
    mixed = np.zeros(len(lines), np.uint64)
    for key in keys:
        mixed = (mixed ^ (mixed >> np.uint64(29)) ^ lines[key].to_numpy().astype(np.uint64)) * _MIXER
    places = (mixed >> np.uint64(1)).astype(np.int64) & ~ANY_TIME | lines["time"].clip(0, ANY_TIME).to_numpy()
    order = pl.Series(places).arg_sort().to_numpy().astype(np.intp)  # it is stable, and uses every core
    return places[order], order


def pair_up(
    a: pl.DataFrame,
    b: pl.DataFrame,
    keys: dict[str, str],
    minutes: int,
    most: int,
    sift: Callable[[pl.DataFrame], pl.DataFrame] = lambda pairs: pairs,
    in_crowds: bool = True,
) -> pl.DataFrame:
    """Each line of `a` with those of `b` within `minutes`, where a's column equals the one of b's that `keys` names.

    A line gets only the `most` that are nearest in time, or with `in_crowds` off none if there are more, so the
    work grows no faster than the lines. `sift` is given the pairs a part at a time, and returns what is wanted.
    """
    a, b = a.drop_nulls(list(keys)), b.drop_nulls(list(keys.values()))
    (ours, a_order), (theirs, b_order) = _places(a, list(keys)), _places(b, list(keys.values()))
    group, time = ours & ~ANY_TIME, ours & ANY_TIME
    first = np.searchsorted(theirs, group | np.maximum(time - minutes, 0))
    counts = np.searchsorted(theirs, group | np.minimum(time + minutes, ANY_TIME), "right") - first
    crowded = np.flatnonzero(counts > most)
    nearest = np.searchsorted(theirs, ours[crowded]) - most // 2
    first[crowded] = np.clip(nearest, first[crowded], first[crowded] + counts[crowded] - most)
    counts[crowded] = most if in_crowds else 0
    # In the order of `a` again, since looking up columns is much quicker so.
    first[a_order], counts[a_order] = first.copy(), counts.copy()

    ends = np.cumsum(counts)
    cuts = [0, *np.searchsorted(ends, range(_PAIRS_AT_ONCE, counts.sum(), _PAIRS_AT_ONCE)), len(a)]
    b = b.select(pl.all().name.suffix("_b"))
    same = [pl.col(name) == pl.col(f"{other}_b") for name, other in keys.items()]  # hashes may collide
    parts = []
    for start, stop in pairwise(cuts):
        rows = np.repeat(np.arange(start, stop), counts[start:stop])
        within = np.arange(len(rows)) - (ends[rows] - counts[rows] - (ends[start - 1] if start else 0))
        pairs = a[rows].hstack(b[b_order[first[rows] + within]]).filter(minutes >= APART, *same)
        parts.append(sift(pairs.select(*SIDE, *(f"{name}_b" for name in SIDE))))
    return pl.concat(parts)


def weighed(pairs: pl.DataFrame, exchange: Exchange) -> pl.DataFrame:
    """With the bits of side A's copy as `serial` and `fixed`, and those of B's as `serial_b` and `fixed_b`."""
    theirs = exchange.weigh(pairs["i_b"], pairs["i"]).select(pl.all().name.suffix("_b"))
    return pairs.hstack(exchange.weigh(pairs["i"], pairs["i_b"])).hstack(theirs)


def is_among(lines: pl.Series, *others: pl.Series) -> pl.Series:
    """As `is_in`, for the numbers of lines, which need no hashing."""
    parts = [part.to_numpy() for part in others]
    among = np.zeros(max(int(part.max(initial=0)) for part in parts) + 2, np.bool_)  # the last is for all beyond
    for part in parts:
        among[part] = True
    return pl.Series(among.take(lines.to_numpy(), mode="clip"))


def one_to_one(pairs: pl.DataFrame, cost: Sequence[pl.Expr]) -> pl.DataFrame:
    """The cheapest pairs first, and no line twice. Only the few contested ones go through Python."""
    shared = np.bincount(pl.concat([pairs["i"], pairs["i_b"]]).to_numpy()) > 1
    is_contested = pl.Series(shared[pairs["i"].to_numpy()] | shared[pairs["i_b"].to_numpy()])
    contested = pairs.filter(is_contested).sort([*cost, pl.col("i"), pl.col("i_b")])
    taken: set[int] = set()
    chosen = []
    for both in contested.select("i", "i_b").iter_rows():
        chosen.append(taken.isdisjoint(both))
        taken.update(both if chosen[-1] else ())
    return pl.concat([pairs.filter(~is_contested), contested.filter(pl.Series(chosen, dtype=pl.Boolean))])


def without(lines: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    """The lines that are in none of these pairs."""
    return lines.filter(~is_among(lines["i"], pairs["i"], pairs["i_b"]))


def apart_from(pairs: pl.DataFrame, others: pl.DataFrame) -> pl.Series:
    """Whether each pair shares no line with the others."""
    ends = others["i"], others["i_b"]
    return ~(is_among(pairs["i"], *ends) | is_among(pairs["i_b"], *ends))


def other_side(column: str) -> str:
    return column.removesuffix("_b") if column.endswith("_b") else f"{column}_b"


def both_ways(pairs: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """A row for each side of each pair, with that side's own columns unsuffixed."""
    names = [name for column in columns for name in (column, f"{column}_b")]
    return pl.concat([pairs.select(names), pairs.select(names).rename(other_side).select(names)])


def doubts(pairs: pl.DataFrame, reason: str) -> pl.DataFrame:
    """Side A's verdict is one for the director to look at."""
    return pairs.select("i", "i_b").with_columns(reason=pl.lit(reason))
