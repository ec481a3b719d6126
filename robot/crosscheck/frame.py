"""All QSO lines of a contest in one table.

`i` is a line's place in the table, which is in order of log and then of time. `log` and `to` number the
calls of the two stations, and `to` is below the count of logs just when that station sent one. `channel`
numbers the band and the group of modes together.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import polars as pl

from robot.crosscheck import model
from robot.crosscheck.exchanges import Exchange, by_category
from robot.crosscheck.model import Sheet
from robot.crosscheck.rows import COLUMNS, FIRST_WIDTH, width
from robot.radio.bands import EDGES
from robot.rules.editions.edition import Edition
from robot.rules.scoring import contacts

STATUS = pl.Enum(list(dict.fromkeys((*contacts.STATUSES, *model.KEPT, *model.REMOVED))))
BAND = pl.Enum(list(EDGES))
MODES_A_BAND = 8
# Power is no part of a callsign: one station signs it and the other need not log it.
_QRP = re.compile("/QRPP?$")
_TYPES = {"band": BAND, "status": STATUS, **dict.fromkeys(("line", "khz", "minute", "points"), pl.Int32())}
_BATCH_LOGS = 500


@dataclass(frozen=True)
class Contest:
    sheets: Sequence[Sheet]
    edition: Edition
    calls: pl.Series
    lines: pl.DataFrame
    exchange: Exchange
    several_modes: bool

    def flag(self, values: Sequence[bool], column: str = "to") -> pl.Expr:
        """True where the call in that column is one of a log for which `values` is true."""
        return pl.col(column).is_in(
            pl.Series([n for n, value in enumerate(values) if value], dtype=pl.UInt32).implode()
        )

    @property
    def has_log(self) -> pl.Expr:
        return pl.col("to") < len(self.sheets)

    def unreliable(self, column: str) -> pl.Expr:
        return self.flag([sheet.unreliable for sheet in self.sheets], column)


def key_column(counter: int) -> str:
    return f"key{counter}"


def key_columns(edition: Edition) -> list[str]:
    return [key_column(n) for n in range(len(edition.counters))]


def spread(places: pl.Series, values: pl.Series, length: int) -> pl.Series:
    """A column with these numbers in these places, and null elsewhere."""
    return pl.repeat(None, length, dtype=pl.UInt32, eager=True).scatter(places, values)


def load(sheets: Sequence[Sheet], edition: Edition) -> Contest:
    blocks = [sheet.rows for sheet in sheets if sheet.rows]
    frames = [
        _read(b"".join(batch), edition)
        for at in range(0, len(blocks), _BATCH_LOGS)
        for _, batch in groupby(blocks[at : at + _BATCH_LOGS], width)
    ]
    lines = pl.concat(frames or [_read(b"", edition)], rechunk=True)
    del frames
    logs = np.repeat(np.arange(len(sheets), dtype=np.uint32), [sheet.rows.count(b"\n") for sheet in sheets])
    calls, to = _number_calls(sheets, lines["worked"])
    group = _mode_groups(lines, edition)
    channel = lines["band"].to_physical().cast(pl.UInt16) * MODES_A_BAND + group
    lines = lines.with_columns(log=pl.Series(logs), to=to, channel=channel).with_row_index("i")
    return Contest(sheets, edition, calls, lines, Exchange(edition, lines), bool(group.max()))


def _read(rows: bytes, edition: Edition) -> pl.DataFrame:
    keys = key_columns(edition)
    names = [*COLUMNS, *keys]
    present = names[: width(rows)] if rows else names
    schema = pl.Schema({name: _TYPES.get(name, pl.String()) for name in present})
    table = (
        pl.scan_csv(rows, has_header=False, separator="\t", quote_char=None, schema=schema)
        if rows
        else pl.LazyFrame(schema=schema)
    )
    # A block with no keys is of the first release, or has no line that could be read.
    missing = dict.fromkeys(names[len(present) :], pl.lit(None, pl.String))
    if len(present) == FIRST_WIDTH:
        missing |= {"scope": pl.col("band").cast(pl.String), **dict(zip(keys, _first_keys(edition), strict=True))}
    table = table.with_columns(**missing).select(names).drop("prefix", "country")
    return table.with_columns(pl.col(pl.String).cast(pl.Categorical)).collect()


def _first_keys(edition: Edition) -> list[pl.Expr]:
    """The first release counted only prefixes, countries and zones, once or on each band."""
    values = (pl.col(rule.of if rule.of in ("prefix", "country") else "received") for rule in edition.counters)
    return [
        pl.concat_str(value, "band", separator=" ") if rule.per == "band" else value
        for rule, value in zip(edition.counters, values, strict=True)
    ]


def _number_calls(sheets: Sequence[Sheet], worked: pl.Series) -> tuple[pl.Series, pl.Series]:
    """All calls, those with a log first, and the number of each worked call among them."""
    numbers: dict[str, int] = {sheet.call: n for n, sheet in enumerate(sheets)}
    for n, sheet in enumerate(sheets):
        numbers.setdefault(_QRP.sub("", sheet.call), n)
    calls = [sheet.call for sheet in sheets]
    different = worked.unique().drop_nulls()
    texts = different.to_list()
    for call in sorted(texts):
        if call not in numbers:
            plain = _QRP.sub("", call)
            if plain not in numbers:
                numbers[plain] = len(calls)
                calls.append(plain)
            numbers[call] = numbers[plain]
    to = by_category(worked, different, pl.Series([numbers[call] for call in texts], dtype=pl.UInt32))
    return pl.Series("call", calls, pl.String), to


def _mode_groups(lines: pl.DataFrame, edition: Edition) -> pl.Series:
    """A number for each line's group of modes. A mode that the contest lacks is taken as a slip for the first."""
    modes = lines["mode"].filter(lines["status"] == contacts.OK).unique().drop_nulls()
    groups = [edition.mode_group(mode) for mode in modes]
    numbers = pl.Series([sorted(set(groups)).index(group) for group in groups], dtype=pl.UInt16)
    return by_category(lines["mode"], modes, numbers).fill_null(0)
