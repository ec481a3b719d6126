"""Every limit on what we take in. The largest real log is 1.2 MB and 13,000 QSOs."""

from typing import Annotated, AnyStr

from msgspec import Meta, Struct

MEGABYTE = 1_000_000
Positive = Annotated[int, Meta(gt=0)]


class Limits(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    mail_bytes: Positive = 32 * MEGABYTE
    unpacked_bytes: Positive = 48 * MEGABYTE
    archive_members: Positive = 200
    archive_depth: Positive = 4
    mime_depth: Positive = 30
    mime_parts: Positive = 500
    lines: Positive = 1_000_000
    line_length: Positive = 20_000
    qsos: Positive = 200_000
    seconds_per_mail: Positive = 120
    connections: Positive = 100
    replies_per_day: Positive = 50
    uploads_per_hour: Positive = 60
    wrong_logins_per_hour: Positive = 10


_MEANING = {
    "mail_bytes": "bytes in one mail or file",
    "unpacked_bytes": "bytes after unpacking",
    "archive_members": "files in archives",
    "archive_depth": "archives inside one another",
    "mime_depth": "mail parts inside one another",
    "mime_parts": "parts in one mail",
    "lines": "lines in one mail or file",
    "line_length": "characters in one line",
    "qsos": "QSOs in one log",
    "seconds_per_mail": "seconds to read one mail",
}


class LimitExceededError(Exception):
    """Its text is written for the sender."""


def exceeded(limits: Limits, name: str) -> LimitExceededError:
    return LimitExceededError(
        f"This is more than we can take. The limit is {getattr(limits, name):,} {_MEANING[name]}."
    )


def enforce(limits: Limits, name: str, amount: int) -> None:
    if amount > getattr(limits, name):
        raise exceeded(limits, name)


def enforce_count(limits: Limits, name: str, data: AnyStr, mark: AnyStr) -> None:
    """On how often `mark` occurs. Counting is slow, and most data is too short to need it."""
    if len(data) > getattr(limits, name):
        enforce(limits, name, data.count(mark))
