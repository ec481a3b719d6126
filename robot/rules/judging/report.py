"""The result of judging one log."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Any

from msgspec import json

from robot.findings import Finding, Verdict, verdict_of
from robot.logs.model import BadLine
from robot.rules.editions.event import event_id
from robot.rules.judging.category import Category
from robot.rules.judging.clubs import ClubShare
from robot.rules.scoring.contacts import OK, UNREADABLE, Contact
from robot.rules.scoring.operating import Period, operating_minutes
from robot.rules.scoring.score import Score
from robot.text import without_emails

_SEVERITY_ORDER = {"error": 0, "warning": 1, "note": 2}
# The hook is for the clubs' shares, which are fractions.
ENCODER = json.Encoder(enc_hook=str)


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The gravest first, then as they stand in the file."""
    return tuple(sorted(findings, key=lambda f: (_SEVERITY_ORDER[f.severity], not f.holds, f.line or 0)))


@dataclass(frozen=True)
class Report:
    """The database keeps this as JSON, so a field may be added, with a default, but never renamed."""

    findings: tuple[Finding, ...] = ()
    call: str | None = None
    contest: str | None = None
    year: int | None = None
    rules: str | None = None
    format: str | None = None
    name: str | None = None
    email: str | None = None
    club: str | None = None
    clubs: tuple[ClubShare, ...] = ()
    operators: tuple[str, ...] = ()
    location: str | None = None
    country: str | None = None
    country_name: str | None = None
    continent: str | None = None
    zone: int | None = None
    category: Category | None = None
    reclassified_from: Category | None = None
    claimed_score: int | None = None
    qso_lines: int = 0
    periods: tuple[Period, ...] = ()
    enough_hours: bool = True
    cut_off: bool = False
    raw: Score = field(default_factory=Score)
    adjusted: Score = field(default_factory=Score)
    overlay: Score | None = None
    overlay_until: int | None = None
    running: str = ""
    sent: dict[str, str] = field(default_factory=dict)  # what the entrant mostly sent, by field
    off_limits: int = 0  # QSOs that count, but break a rule which the director should look at

    def __post_init__(self) -> None:
        """These are shown in public. It is done here so that it holds for stored reports too."""
        for key in ("name", "club"):
            if "@" in (text := getattr(self, key) or ""):
                object.__setattr__(self, key, without_emails(text) or None)
        if any("@" in club.name for club in self.clubs):
            clubs = (replace(club, name=without_emails(club.name)) for club in self.clubs)
            object.__setattr__(self, "clubs", tuple(club for club in clubs if club.name))

    def __reduce__(self) -> tuple[Any, ...]:
        """Its many small parts pass between processes as JSON in a tenth of the time."""
        return parse_report, (ENCODER.encode(self),)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)

    @property
    def event(self) -> str | None:
        return event_id(self.contest, self.running, self.year) if self.contest and self.year else None

    @property
    def station(self) -> str | None:
        """CATEGORY-STATION's word, unless it is a fixed station."""
        return self.category.station if self.category else None

    @property
    def operating_minutes(self) -> int:
        return operating_minutes(self.periods)

    def adding(self, findings: Iterable[Finding]) -> "Report":
        return replace(self, findings=in_order((*findings, *self.findings)))

    def to_json(self) -> dict[str, Any]:
        """The object that `logrobot check --json` prints."""
        return {
            "verdict": self.verdict,
            **{key: getattr(self, key) for key in ("call", "contest", "year", "rules", "format", "name", "club")},
            **{key: getattr(self, key) for key in ("event", "country", "continent")},
            "claimed_score": self.claimed_score,
            "operating_minutes": self.operating_minutes,
            "category": self.category.to_json() if self.category else None,
            "raw": self.raw.totals(),
            "adjusted": self.adjusted.totals(),
            "overlay": self.overlay.totals() if self.overlay else None,
            "bands": [asdict(band) for band in self.adjusted.bands],
            "findings": [
                {"severity": f.severity, "code": f.code, "line": f.line, "message": f.message, "fix": f.fix}
                for f in self.findings
            ],
        }


@cache
def _decoder() -> json.Decoder[Report]:
    return json.Decoder(Report, dec_hook=lambda kind, text: kind(text))


def parse_report(stored: str | bytes) -> Report:
    """What `ENCODER` wrote."""
    return _decoder().decode(stored)


def contacts_json(contacts: Iterable[Contact], bad_lines: Iterable[BadLine]) -> list[dict[str, Any]]:
    """A row for each QSO line, in the file's order."""
    keys = ("line", "call", "band", "prefix", "country", "points", "status")
    rows: list[tuple[Any, ...]] = [
        (c.qso.line, c.qso.call, c.qso.band, c.prefix, c.country, c.points if c.status == OK else 0, c.status)
        for c in contacts
    ]
    rows += [(bad.line, bad.call, bad.band, None, None, 0, UNREADABLE) for bad in bad_lines]
    return [dict(zip(keys, row, strict=True)) for row in sorted(rows, key=lambda row: row[0])]
