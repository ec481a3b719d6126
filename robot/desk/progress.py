"""How long work tells of its progress."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""It is given the step, and the share of that which is done."""


def unwatched(*_: object) -> None:
    """For work that no one is shown the progress of."""
