"""The fields of the exchange as numbers, and how much it tells that two of them agree.

Evidence is counted in bits, so that it adds up: one bit doubles the odds that two lines are one QSO.
"""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from robot.logs.qsos import ABSENT
from robot.rules.editions.edition import Edition

# A serial is about as likely as any other up to twice its size. A zone, a state or a name is shared by many
# stations, goes with the call, and is often filled in by the logger, so however rare it is, it tells little.
_MOST_SERIAL_BITS, _MOST_FIXED_BITS = 10, 4
# One serial in thirty is miscopied. A logger that fills in the rest from a busted call errs more often.
_WRONG_SERIAL_BITS, _WRONG_FIXED_BITS = -5, -3
_UNSEEN_LINES = 100  # so that a handful of lines cannot make a value look common


def by_category(column: pl.Series, different: pl.Series, values: pl.Series) -> pl.Series:
    """For each cell of a categorical column, the value that stands beside it in `different`, or else null."""
    codes, wanted = column.to_physical(), different.to_physical()
    size = 1 + pl.select(pl.max_horizontal(pl.lit(codes).max(), pl.lit(wanted).max(), 0)).item()
    return pl.repeat(None, size, dtype=values.dtype, eager=True).scatter(wanted, values).gather(codes)


@dataclass(frozen=True)
class Field:
    """For each line, a number stands as itself and a word as its place in `words`, counted down from -1."""

    name: str
    has_serials: bool
    sent: pl.Series
    received: pl.Series
    words: pl.Series

    def is_serial(self, value: pl.Expr) -> pl.Expr:
        return (value >= 0) & self.has_serials

    def text(self, values: pl.Series) -> pl.Series:
        words = self.words.gather(pl.select(pl.when(values < 0).then(-1 - values)).to_series())
        return words.fill_null(values.cast(pl.String))

    @cached_property
    def shares(self) -> pl.DataFrame:
        """For each value, the share of the other lines that send it too."""
        counts = self.sent.drop_nulls().rename("value").value_counts()
        return counts.select("value", share=(pl.col("count") - 1) / (len(self.sent) + _UNSEEN_LINES))


class Exchange:
    """The fields that the edition compares."""

    def __init__(self, edition: Edition, lines: pl.DataFrame) -> None:
        different = pl.concat([lines["sent"].unique(), lines["received"].unique()]).unique().drop_nulls()
        parts = different.cast(pl.String).str.split(" ")
        self.fields: list[Field] = []
        for place, rule in enumerate(edition.fields):
            if not rule.compared:
                continue
            part = pl.DataFrame({"text": parts.list.get(place, null_on_oob=True)})
            text = pl.col("text")
            number = pl.when(text.str.contains("^[0-9]+$")).then(text.cast(pl.Int32, strict=False))
            word = pl.when(number.is_null(), text != ABSENT).then(text)
            values = part.select(pl.coalesce(number, -word.rank("dense").cast(pl.Int32))).to_series()
            sent, received = (by_category(lines[side], different, values) for side in ("sent", "received"))
            if rule.kinds & {"serial", "zone", "itu-zone"}:  # no one sends 0: the logger did not record the number
                sent = pl.select(pl.when(sent != 0).then(sent)).to_series()
            words = part.select(word.drop_nulls().unique().sort()).to_series()
            self.fields.append(Field(rule.name, "serial" in rule.kinds, sent, received, words))
        self.serials = [field for field in self.fields if field.has_serials]

    def unproved(self, copiers: pl.Series, senders: pl.Series) -> pl.Series:
        """In how many fields each line of `copiers` does not have what its line of `senders` sent."""
        count = pl.zeros(len(copiers), pl.Int8, eager=True)
        for field in self.fields:
            count += (field.received.gather(copiers) != field.sent.gather(senders)).fill_null(True).cast(pl.Int8)
        return count

    def weigh(self, copiers: pl.Series, senders: pl.Series) -> pl.DataFrame:
        """The bits that each copy gives, for or against, by its `serial` and by what is `fixed` for a station."""
        zeros = pl.zeros(len(copiers), pl.Float64, eager=True)
        bits = pl.DataFrame({"serial": zeros, "fixed": zeros})
        value = pl.col("value")
        for field in self.fields:
            copies = pl.DataFrame({"value": field.sent.gather(senders), "copy": field.received.gather(copiers)})
            copies = copies.join(field.shares, on="value", how="left", maintain_order="left")
            is_serial = field.is_serial(value)
            most = pl.when(is_serial).then((2.0 * value + 2).log(2).clip(0, _MOST_SERIAL_BITS))
            right = pl.min_horizontal(most.otherwise(_MOST_FIXED_BITS), -pl.col("share").log(2))
            wrong = pl.when(is_serial).then(_WRONG_SERIAL_BITS).otherwise(_WRONG_FIXED_BITS)
            told = pl.when(value == pl.col("copy")).then(right).when(value != pl.col("copy")).then(wrong)
            bits += copies.select(serial=told * is_serial, fixed=told * ~is_serial).fill_null(0)
        return bits

    def fixed_received(self, lines: pl.Series) -> dict[str, pl.Expr]:
        """Columns of what these lines received, without the serials."""
        received = [(field, pl.lit(field.received.gather(lines))) for field in self.fields]
        return {
            f"fixed{n}": pl.when(~field.is_serial(value)).then(value).otherwise(0)
            for n, (field, value) in enumerate(received)
        }
