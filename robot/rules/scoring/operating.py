"""Time on the air."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

Period = tuple[int, int]


def periods_on_air(minutes: Iterable[int], break_minutes: int) -> tuple[Period, ...]:
    """The first and last minute of each stretch between breaks. A break is counted in empty minutes."""
    busy = sorted(minutes)
    breaks = [(before, after) for before, after in pairwise(busy) if after - before > break_minutes]
    firsts = busy[:1] + [after for _, after in breaks]
    lasts = [before for before, _ in breaks] + busy[-1:]
    return tuple(zip(firsts, lasts, strict=True))


def operating_minutes(periods: Sequence[Period]) -> int:
    return sum(last - first + 1 for first, last in periods)


def last_minute_within(periods: Sequence[Period], allowed: int) -> int | None:
    """The clock minute at which the allowance ends, or None if the log never passes it."""
    for first, last in periods:
        if last - first + 1 > allowed:
            return first + allowed - 1
        allowed -= last - first + 1
    return None


def hours_and_minutes(minutes: int) -> str:
    return f"{minutes // 60} h {minutes % 60:02} min"
