"""One word of an exchange: how well it suits a field, and how it is kept."""

import re

from robot.logs import fields
from robot.logs.model import FieldShape
from robot.logs.qsos import ABSENT, Exchanged
from robot.radio import callsign
from robot.text import printable

# How well a word suits a field. The rules decide what is valid; this only tells the columns apart.
UNFIT, POSSIBLE, LIKELY, SURE = range(4)

USUAL_REPORTS = frozenset(
    {f"{r}{s}9" for r in "2345" for s in "123456789"}
    | {f"5{s}{t}" for s in "56789" for t in "5678"}
    | {f"{r}{s}" for r in "345" for s in "123456789"}
)
STANDARD_REPORTS = frozenset({"59", "599", "5NN", "ENN"})
LOCATOR = re.compile("[A-R]{2}[0-9]{2}(?:[A-X]{2}(?:[0-9]{2})?)?")
_ZONES = frozenset({"zone", "itu-zone"})
_HIGHEST_ZONE = 90
LONGEST_WORD = 24
_MOST_PLACES = 4


def fit(word: str, field: FieldShape, mode: str = "CW") -> int:
    if word in field.known or ("locator" in field.kinds and LOCATOR.fullmatch(word)):
        return SURE
    if field.has_numbers and (number := _number(word, field, mode)) is not None:
        if field.kinds <= _ZONES and number > _HIGHEST_ZONE:
            return POSSIBLE
        return SURE if word.isdigit() else LIKELY
    if "word" not in field.kinds or word == ABSENT:
        return UNFIT
    if word.isdigit():
        return POSSIBLE if len(word) > 1 and not field.known else UNFIT
    if len(places(word, field)) > 1:
        return SURE
    return POSSIBLE if field.known else LIKELY


def tidy(word: str, field: FieldShape, mode: str = "CW") -> str:
    """The word as a QSO keeps it. Junk where only a number can stand is ABSENT."""
    if (number := _number(word, field, mode)) is not None and (field.has_numbers or word.isdigit()):
        return str(number)
    if not field.has_words:
        return ABSENT
    if word not in field.known and (listed := callsign.normalise(word).strip(".,")) in field.known:
        return listed
    return "".join(printable(word).split())[:LONGEST_WORD] or ABSENT


def _number(word: str, field: FieldShape, mode: str) -> int | None:
    """Cut numbers exist on CW only, and T07 is none where a word may be sent."""
    if not field.has_words and not word.isalpha():
        word = word.replace("O", "0")  # a slip of the hand in any mode
    return fields.number(word, cut=mode == "CW" and not field.has_words)


def places(word: str, field: FieldShape) -> list[str]:
    """A station on a border sends two listed places or more, as in HARR/FBEN."""
    parts = list(dict.fromkeys(word.split("/")))
    is_border = word not in field.known and len(parts) <= _MOST_PLACES and field.known.issuperset(parts)
    return parts if is_border else [word]


def joined(values: list[str]) -> Exchanged:
    text = " ".join(values)
    return int(text) if text.isascii() and text.isdigit() else text


def split(exchanged: Exchanged | None, count: int) -> list[str]:
    """The opposite of `joined`: one word for each of `count` fields."""
    return [*("" if exchanged is None else str(exchanged)).split(), *[ABSENT] * count][:count]
