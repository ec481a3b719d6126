"""The numbers behind the charts over time. The templates draw them as SVG."""

from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from robot.crosscheck.rows import columns_of
from robot.logs.model import moment_of
from robot.rules.editions.event import Event
from robot.rules.judging.report import Report
from robot.rules.scoring.contacts import OFF_AIR

_MOST_BARS = 80
_SHORT_CONTEST_MINUTES = 360


class Bar(NamedTuple):
    label: str
    parts: dict[str, int]

    @property
    def total(self) -> int:
        return sum(self.parts.values())


class Chart(NamedTuple):
    """`shaded` are stretches measured in bars, each with its label."""

    bars: list[Bar]
    ticks: list[str]
    shaded: list[tuple[float, float, str]]
    series: tuple[str, ...] = ()
    minutes: int = 60

    @property
    def peak(self) -> int:
        return max((bar.total for bar in self.bars), default=0)


def arrivals(event: Event, by_hour: dict[str, int]) -> Chart:
    """From the end of the contest to the deadline. Logs from before it are in the first bar, and late ones in none."""
    start, end = event.end + timedelta(minutes=1), event.deadline + timedelta(seconds=1)
    hours = max(1, int((end - start) / timedelta(hours=1)))
    step = next((step for step in (1, 2, 3, 6, 12, 24) if hours / step <= _MOST_BARS), 168)
    counts: Counter[int] = Counter()
    for hour, logs in by_hour.items():
        moment = datetime.fromisoformat(hour).replace(tzinfo=UTC)
        counts[max(0, (moment - start) // timedelta(hours=step))] += logs if moment < end else 0
    form = "%d %b" if step >= 24 else "%a %H:00"
    bars = [Bar(f"{start + timedelta(hours=n * step):{form}}", {"logs": counts[n]}) for n in range(-(-hours // step))]
    return Chart(bars, [bars[0].label, bars[len(bars) // 2].label, "Deadline"], [])


def _slots(event: Event) -> tuple[int, list[int]]:
    """The minutes in a bar, and the first one of each. The time between a contest's periods has none."""
    step = 60 if sum(map(len, event.periods)) > _SHORT_CONTEST_MINUTES else 10
    return step, [at for at in event.minutes[::step] if any(p.start - step < at < p.stop for p in event.periods)]


def by_hour_and_band(event: Event, logs: Iterable[bytes]) -> Chart:
    """Of one log's stored rows, or of all."""
    off_air, (step, slots) = {status.encode() for status in OFF_AIR}, _slots(event)
    lines: Counter[tuple[bytes, ...]] = Counter()
    for rows in logs:
        lines.update(zip(*columns_of(rows, "minute", "band", "status"), strict=True))
    counts: Counter[tuple[int, str]] = Counter()
    for (minute, band, status), qsos in lines.items():
        if status not in off_air:
            counts[int(minute) - (int(minute) - event.minutes[0]) % step, band.decode()] += qsos
    bands = event.edition.bands
    bars = [
        Bar(f"{moment_of(at):%a %H:%M}", {band: counts[at, band] for band in bands if counts[at, band]}) for at in slots
    ]
    return Chart(bars, [bars[0].label, bars[len(bars) // 2].label, f"{event.end:%a %H:%M}"], [], bands, step)


def activity(event: Event, report: Report, rows: bytes) -> Chart:
    """One log's QSOs by hour and band, with its breaks."""
    step, slots = _slots(event)

    def place(minute: int) -> float:
        return sum(min(1, max(0, (minute - at) / step)) for at in slots)

    breaks = [
        (place(last + 1), place(back), f"Break from {moment_of(last + 1):%a %H:%M} to {moment_of(back - 1):%a %H:%M}")
        for (_, last), (back, _) in pairwise(report.periods)
    ]
    return by_hour_and_band(event, [rows])._replace(shaded=breaks)
