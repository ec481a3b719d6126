"""Adding up points, multipliers and bonuses."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from robot.rules.editions.edition import Edition
from robot.rules.scoring.contacts import OK, Contacts
from robot.rules.scoring.formula import bonus_of, capped, score_of
from robot.text import counted, plural_of


@dataclass(frozen=True, slots=True)
class BandScore:
    """A multiplier that counts once in the contest belongs to the band where it was first worked."""

    band: str
    qsos: int
    points: int
    multipliers: dict[str, int]


@dataclass(frozen=True, slots=True)
class Score:
    qsos: int = 0
    points: int = 0
    multipliers: int = 0
    score: int = 0
    bands: tuple[BandScore, ...] = ()
    factor: float = 1
    bonus: int = 0

    @property
    def by_kind(self) -> dict[str, int]:
        kinds = self.bands[0].multipliers if self.bands else {}
        return {kind: sum(band.multipliers[kind] for band in self.bands) for kind in kinds}

    @property
    def headings(self) -> list[str]:
        """For the columns of `by_kind`: Zones, Counties."""
        return [plural_of(kind[:1].upper() + kind[1:]) for kind in self.by_kind]

    @property
    def has_multipliers(self) -> bool:
        """False in a contest that has none."""
        return bool(self.by_kind) or not self.bands

    @property
    def working(self) -> str:
        """The sum in words: 30 points x 4 multipliers + 500 bonus points."""
        text = counted(self.points, "point")
        if self.has_multipliers:
            text += f" x {counted(self.multipliers, 'multiplier')}"
        if (worked := sum(self.by_kind.values())) > self.multipliers:
            text += f" (the most that count, of {worked:,})"
        if self.factor != 1:
            text += f" x {self.factor:g} for the category"
        return f"{text} + {counted(self.bonus, 'bonus point')}" if self.bonus else text

    def totals(self) -> dict[str, float]:
        return {
            "qsos": self.qsos,
            "points": self.points,
            "multipliers": self.multipliers,
            **({"factor": self.factor} if self.factor != 1 else {}),
            **({"bonus": self.bonus} if self.bonus else {}),
            "score": self.score,
        }


class WorkedMultipliers:
    """Those of the contacts whose places were added. They are looked at in bulk, and only when someone asks."""

    def __init__(self, contacts: Contacts, edition: Edition) -> None:
        self._worked = [(keys, {""}) for keys in contacts.keys[: len(edition.multipliers)]]
        self._added: list[int] = []
        self.add = self._added.append

    def new_in(self, place: int) -> list[int]:
        """Which of the edition's multipliers this contact would bring."""
        for keys, worked in self._worked:
            worked.update(map(keys.__getitem__, self._added))
        self._added.clear()
        return [n for n, (keys, worked) in enumerate(self._worked) if keys[place] not in worked]


def tally(contacts: Contacts, edition: Edition, factor: float = 1, counts: Sequence[bool] | None = None) -> Score:
    """The score of the contacts that are OK, or of those for which `counts` is true."""
    counts = [status == OK for status in contacts.status] if counts is None else counts
    on_band = list(compress(contacts.qsos.band, counts))
    qsos = Counter(on_band)
    points = dict.fromkeys(qsos, 0)
    for band, worth in zip(on_band, compress(contacts.points, counts), strict=True):
        points[band] += worth
    keys = [list(compress(column, counts)) for column in contacts.keys]
    found = {band: {rule.name: 0 for rule in edition.multipliers} for band in qsos}
    for rule, column in zip(edition.multipliers, keys, strict=False):
        first_bands = dict(zip(reversed(column), reversed(on_band), strict=True))
        first_bands.pop("", None)
        for band, count in Counter(first_bands.values()).items():
            found[band][rule.name] += count * rule.counts
    bonuses = zip(edition.score.bonuses, keys[len(edition.multipliers) :], strict=True)
    bonus = sum(bonus_of(rule, Counter(column)) for rule, column in bonuses)
    bands = tuple(BandScore(band, qsos[band], points[band], found[band]) for band in edition.bands if band in qsos)
    total = sum(points.values())
    multipliers = capped(edition, sum(sum(band.multipliers.values()) for band in bands))
    return Score(
        len(on_band), total, multipliers, score_of(edition, total, multipliers, factor, bonus), bands, factor, bonus
    )
