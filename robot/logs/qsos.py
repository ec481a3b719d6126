"""A log's QSOs. They are kept as columns, since nearly all that we ask is one question of thousands of them."""

from collections.abc import Iterable, Iterator, Sequence
from operator import add, itemgetter

from msgspec import Struct
from msgspec.structs import astuple

# One side's exchange without its report. A lone number is an int. Anything else is its fields in upper case, joined by
# one space, numbers without leading zeros, and ABSENT for a field that is left out: "7 UU", "JOHN -".
Exchanged = int | str
ABSENT = "-"


class Qso(Struct, frozen=True, gc=False):
    """`sent` and `received` are None where the line lacks them. `mode` is CW, PH, FM, RY or DG."""

    line: int
    khz: int
    band: str | None
    mode: str
    minute: int
    own_call: str
    sent_report: str
    sent: Exchanged | None
    call: str
    received_report: str
    received: Exchanged | None
    transmitter: int | None
    claimed: bool = True  # False for an X-QSO


class Qsos(Struct, frozen=True):
    """A column for each field of `Qso`. A QSO's index in them is its place."""

    line: list[int] = []
    khz: list[int] = []
    band: list[str | None] = []
    mode: list[str] = []
    minute: list[int] = []
    own_call: list[str] = []
    sent_report: list[str] = []
    sent: list[Exchanged | None] = []
    call: list[str] = []
    received_report: list[str] = []
    received: list[Exchanged | None] = []
    transmitter: list[int | None] = []
    claimed: list[bool] = []

    @classmethod
    def of(cls, qsos: Iterable[Qso]) -> "Qsos":
        return cls(*map(list, zip(*map(astuple, qsos), strict=True)))

    def __len__(self) -> int:
        return len(self.line)

    def __iter__(self) -> Iterator[Qso]:
        return map(Qso, *astuple(self))

    def __getitem__(self, place: int) -> Qso:
        return Qso(*map(itemgetter(place), astuple(self)))

    def __add__(self, others: "Qsos") -> "Qsos":
        return Qsos(*map(add, astuple(self), astuple(others)))

    def at(self, places: Sequence[int]) -> "Qsos":
        if len(places) < 2:  # then `itemgetter` gives no tuple
            return Qsos.of(map(self.__getitem__, places))
        return Qsos(*map(list, map(itemgetter(*places), astuple(self))))

    def sorted_by(self, column: list[int]) -> "Qsos":
        return self if column == sorted(column) else self.at(sorted(range(len(self)), key=column.__getitem__))

    def in_time_order(self) -> "Qsos":
        """Within a minute the file's order holds, read from the bottom if the log has its newest QSO first."""
        minutes = self.minute
        if minutes and minutes[0] > minutes[-1] and minutes == sorted(minutes, reverse=True):
            return self.at(range(len(self))[::-1])
        return self.sorted_by(minutes)
