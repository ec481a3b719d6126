"""What log checking takes, and what it finds for each log."""

from typing import NamedTuple

from msgspec import Struct

from robot.logs.model import stamp
from robot.logs.qsos import Exchanged
from robot.rules.judging.report import Report
from robot.rules.scoring.score import BandScore, Score

OK, UNCHECKED, UNIQUE = "ok", "unchecked", "unique"
NIL, BUSTED, EXCHANGE, WRONG_BAND = "nil", "busted", "exchange", "wrong-band"
KEPT = (OK, UNCHECKED, UNIQUE)
REMOVED = (NIL, BUSTED, EXCHANGE, WRONG_BAND)
OVERRULES = (OK, NIL, BUSTED, EXCHANGE)
STEPS = 8  # that a run reports, from reading to storing

# Why a verdict is doubtful.
SIGNED = "signed"  # kept: the call is not the other log's, but many logged it so
THIN = "thin"  # busted, on no more evidence than that needs
TAKEN = "taken"  # kept: the other log has our call, but with another station's exchange
NEAR_MATCH = "near-match"  # kept: the other log has a line that may be ours
MISTIMED = "mistimed"  # kept: the times differ, but the serials or the order of the lines agree
OTHER_TIME = "other-time"  # not in the log, although it has our call at another time
OTHER_CHANNEL = "other-channel"  # kept: the band or mode differs, and neither side is shown to be wrong
SENDERS_SLIP = "senders-slip"  # kept: the exchange differs, and the sender's log seems to be wrong


class Sheet(NamedTuple):
    """One log. `rows` are its QSOs as `qso_rows` writes them. An `unreliable` log costs no one a QSO."""

    call: str
    report: Report
    rows: bytes
    unreliable: bool = False


class Overrule(NamedTuple):
    """The director's verdict on a QSO. It is not named by its line, which a new version may move.

    The `scope` tells apart QSOs of one minute, such as those with a station on a county line.
    """

    call: str
    worked: str
    band: str
    minute: int
    status: str
    scope: str | None = None


# These are stored as JSON, so a field may be added, with a default, but never renamed.
class Line(Struct, frozen=True, array_like=True):
    """`mode` is given only in a contest of several."""

    call: str
    line: int
    khz: int | None
    band: str | None
    minute: int | None
    worked: str | None
    sent: Exchanged | None
    received: Exchanged | None
    mode: str | None = None

    def text(self) -> str:
        when = stamp(self.minute) if self.minute else "?"
        sent, received = ("-" if exchange is None else exchange for exchange in (self.sent, self.received))
        where = f"{self.khz or self.band:>5} {self.mode}" if self.mode else f"{self.khz or self.band:>5}"
        return f"{where} {when} {self.call:<10} {sent:<4} {self.worked:<10} {received}"


class Miscopy(Struct, frozen=True):
    """The fields of an exchange that are wrong, with their values as logged and as sent."""

    fields: list[str]
    logged: str
    right: str


class Loss(Struct, frozen=True):
    """`theirs` is the other station's line of this QSO, or for a not-in-log its line nearest in time.

    `points` are those lost, and `kept` the rest. `other_logs` is for a station that sent none.
    """

    ours: Line
    status: str
    correct: str | None
    points: int
    penalty: int
    theirs: Line | None
    overruled: bool
    kept: int = 0
    miscopy: Miscopy | None = None
    other_logs: int | None = None


class Doubt(Struct, frozen=True):
    """A verdict for the director to look at, and the other log's line that makes it so."""

    ours: Line
    theirs: Line
    reason: str
    status: str
    scope: str | None

    @property
    def costs(self) -> bool:
        return self.status in REMOVED


class FinalBand(Struct, frozen=True):
    band: str
    qsos: int
    points: int
    penalty: int
    multipliers: int


class Evidence(Struct, frozen=True):
    """`miscopied` are other stations' losses that concern this one. `clock_offset` is in minutes fast.

    `counts` are the lines of each status. `unconfirmed` are QSOs that cost points because the station sent no
    log, which is no error. `replaced` has the line of each first QSO with that of the repeat that counts for
    it. `signed_as` counts the QSOs that others logged under another call, and `misrecorded` names the sent
    fields that most partners contradict. `allowed` are the lines that count by the director's ruling.
    """

    call: str
    bands: list[FinalBand]
    losses: list[Loss]
    lost_multipliers: list[str]
    uniques: list[Line]
    miscopied: list[Loss]
    checked: int
    clock_offset: int
    overlay_score: int | None
    counts: dict[str, int] = {}
    unconfirmed: list[Loss] = []
    replaced: list[tuple[int, int]] = []
    signed_as: dict[str, int] = {}
    misrecorded: list[str] = []
    counted_multipliers: int | None = None
    factor: float = 1
    bonus: int = 0
    final: int | None = None
    allowed: list[int] = []

    @property
    def qsos(self) -> int:
        return sum(band.qsos for band in self.bands)

    @property
    def keeps_a_part(self) -> bool:
        """Whether some QSO with an error still has points, and so is not lost."""
        return any(loss.kept for loss in self.losses)

    @property
    def unique_count(self) -> int:
        """Also those that the rules do not count."""
        return self.counts.get(UNIQUE, len(self.uniques))

    @property
    def penalty(self) -> int:
        return sum(band.penalty for band in self.bands)

    @property
    def points(self) -> int:
        """After the penalties, and never below nothing."""
        return max(0, sum(band.points for band in self.bands) - self.penalty)

    @property
    def multipliers(self) -> int:
        """After any cap."""
        worked = sum(band.multipliers for band in self.bands)
        return worked if self.counted_multipliers is None else self.counted_multipliers

    @property
    def score(self) -> int:
        return self.points * self.multipliers if self.final is None else self.final

    def working(self, has_multipliers: bool) -> str:
        """The sum in words, as a raw score has it."""
        worked = {"": sum(band.multipliers for band in self.bands)} if has_multipliers else {}
        total = BandScore("", self.qsos, self.points, worked)
        return Score(self.qsos, self.points, self.multipliers, self.score, (total,), self.factor, self.bonus).working


def by_band(report: Report, evidence: Evidence, form: str | None = None) -> list[tuple[object, ...]]:
    """Raw QSOs, points and multipliers; then final QSOs, points, penalty and multipliers. The last row is the total.

    With a `form`, the numbers are formatted by it.
    """
    raw = {band.band: (band.qsos, band.points, sum(band.multipliers.values())) for band in report.raw.bands}
    final = {band.band: (band.qsos, band.points, band.penalty, band.multipliers) for band in evidence.bands}
    rows: dict[str, tuple[int, ...]] = {
        band: raw.get(band, (0,) * 3) + final.get(band, (0,) * 4) for band in raw | final
    }
    rows["Total"] = tuple(sum(row[column] for row in rows.values()) for column in range(7))
    return [(band, *(format(n, form) if form else n for n in row)) for band, row in rows.items()]
