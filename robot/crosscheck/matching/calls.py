"""How far a logged call is from a real one, and how much it tells that it is near."""

import math

import numpy as np
import polars as pl
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from robot.crosscheck.frame import Contest
from robot.radio import callsign

MOST_EDITS = 2
# For one edit and for two: the share of busts, and the most bits, since stations do answer a call that is like theirs.
_BUSTS = {1: (0.8, 8.0), 2: (0.17, 6.0)}
_SAMPLE, _UNSEEN_PAIRS = 10_000, 1000


class Calls:
    def __init__(self, contest: Contest) -> None:
        self._whole = contest.calls
        self._is_portable = contest.calls.str.contains("/", literal=True)
        self._home = pl.Series(list(map(callsign.home, contest.calls.to_list())), dtype=pl.String)
        self._logs = len(contest.sheets)

    def bits_by_edits(self) -> dict[int, float]:
        """Among the calls of one small country, a near one is less of a surprise than among the whole world's."""
        pairs = len(self._whole) * self._logs
        sample = np.random.default_rng(0).integers(pairs, size=_SAMPLE) if pairs > _SAMPLE else np.arange(pairs)
        edits = self.edits(*map(pl.Series, np.divmod(sample, max(1, self._logs))))
        chance = {n: max(1, int((edits == n).sum())) / (len(sample) + _UNSEEN_PAIRS) for n in _BUSTS}
        return {n: min(most, math.log2(share / chance[n])) for n, (share, most) in _BUSTS.items()}

    def edits(self, logged: pl.Series, real: pl.Series) -> pl.Series:
        """A swap of two letters is one edit, and so is a portable mark that is dropped, added or moved.

        Any more than `MOST_EDITS` are given as one more.
        """
        whole = _distances(self._whole.gather(logged), self._whole.gather(real))
        portable = (self._is_portable.gather(logged) | self._is_portable.gather(real)).arg_true()
        home = _distances(self._home.gather(logged.gather(portable)), self._home.gather(real.gather(portable))) + 1
        return whole.scatter(portable, pl.select(pl.min_horizontal(home, whole.gather(portable))).to_series())


def _distances(a: pl.Series, b: pl.Series) -> pl.Series:
    if a.is_empty():
        return pl.Series("edits", dtype=pl.Int8)
    return pl.Series("edits", cpdist(a.to_list(), b.to_list(), scorer=OSA.distance, score_cutoff=MOST_EDITS), pl.Int8)
