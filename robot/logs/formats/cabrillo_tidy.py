"""The quick way through QSO lines that follow the template exactly, as nearly all do.

A block of lines is split once and converted column by column, which keeps the work out of Python's
loop. A block with an odd line in it is halved until that line stands alone.
"""

import re
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache, lru_cache, partial
from itertools import groupby
from operator import add, itemgetter
from typing import Any, TypeVar

from msgspec.structs import astuple

from robot.logs import fields
from robot.logs.exchange.words import LONGEST_WORD, USUAL_REPORTS, fit, joined
from robot.logs.model import BadLine, FieldShape, Shape, minute_of
from robot.logs.qsos import ABSENT, Exchanged, Qsos

T = TypeVar("T")

_BLOCK = 256
_MOST_DIGITS = 7
_MOST_KNOWN = 20_000
_TRANSMITTERS = {str(number): number for number in range(10)}
_CALLS = re.compile(r"(?:(?:[A-Z0-9]{1,4}+/)?[0-9]?+[A-Z]{1,3}+[0-9]{1,4}+[A-Z]{1,5}+(?:/[A-Z0-9]{1,3}+)?+ )++")
_ISO_DATE = re.compile(r"(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}")


class _Known(dict[str, T]):
    """Reads each spelling once. What cannot be read is a KeyError."""

    def __init__(self, read: Callable[[str], T | None]) -> None:
        self._read = read

    def __missing__(self, text: str) -> T:
        value = self._read(text)
        if value is None or len(text) > LONGEST_WORD:
            raise KeyError(text)
        if len(self) >= _MOST_KNOWN:
            self.clear()
        self[text] = value
        return value


def _midnight(text: str) -> int | None:
    try:
        return minute_of(date.fromisoformat(text)) if _ISO_DATE.fullmatch(text) else None
    except ValueError:  # no such month or day
        return None


@cache
def _times() -> dict[str, int]:
    minutes = [f"{minute:02}" for minute in range(60)]
    return {time: n for n, time in enumerate(hour + minute for hour in minutes[:24] for minute in minutes)}


def _number(word: str) -> int | None:
    return int(word) if word.isdigit() and len(word) <= _MOST_DIGITS else None


def _word(field: FieldShape, written: str) -> str | None:
    """As the QSO keeps it, if that takes no repair."""
    word = written.upper()
    if word.isdigit():
        return str(int(word)) if len(word) <= _MOST_DIGITS and (field.has_numbers or fit(word, field)) else None
    if field.optional and not word.strip("-"):
        return ABSENT
    return word if word in field.known or (field.has_words and word.replace("-", "").isalnum()) else None


# The logs of one contest share nearly all their spellings.
_FREQUENCY = _Known(lambda word: (found.khz, found.band) if (found := fields.frequency(word)) else None).__getitem__
_OWN_CALL = _Known(lambda word: word if _CALLS.fullmatch(f"{word} ") else None).__getitem__
_REPORT = {report: report for report in USUAL_REPORTS}.__getitem__
_MIDNIGHT = _Known(_midnight).__getitem__
_MODE = _Known(fields.mode).__getitem__
_NUMBER = _Known(_number).__getitem__


def when_and_where(khz: str, mode: str, day: str, time: str) -> BadLine | None:
    """What the first four words of a QSO show, if its date is tidy."""
    try:
        return BadLine(0, None, _FREQUENCY(khz)[1], _MIDNIGHT(day) + _times()[time], mode=_MODE(mode))
    except KeyError:
        start, minute, frequency = _midnight(day), fields.time_of_day(time), fields.frequency(khz)
    if start and minute is not None and frequency:
        return BadLine(0, None, frequency.band, start + minute, mode=fields.mode(mode))
    return None


def _column(read: Callable[[str], T], words: list[str]) -> Iterable[T]:
    """Many a column has one word throughout."""
    is_steady = words[0] == words[-1] and words.count(words[0]) == len(words)
    return [read(words[0])] * len(words) if is_steady else map(read, words)


@lru_cache(maxsize=64)
def _words_of(field: FieldShape) -> Callable[[str], str]:
    return _Known(partial(_word, field)).__getitem__


@lru_cache(maxsize=64)
def _lone(field: FieldShape) -> Callable[[str], Exchanged]:
    return _Known(lambda word: joined([_words_of(field)(word)])).__getitem__ if field.has_words else _NUMBER


class _Reader:
    def __init__(self, lines: list[str], shape: Shape) -> None:
        self.lines = lines
        self.shape = shape
        self.qsos = Qsos()
        self.others: list[int] = []

    def take(self, start: int, stop: int) -> None:
        try:
            block = list(map(list, self._block(start, stop)))
        except (KeyError, ValueError):
            if stop - start == 1:
                self.others.append(stop)
            else:
                self.take(start, (start + stop) // 2)
                self.take((start + stop) // 2, stop)
        else:
            for column, more in zip(astuple(self.qsos), block, strict=True):
                column += more

    def _block(self, start: int, stop: int) -> tuple[Iterable[Any], ...]:
        """The columns of `Qsos`."""
        text, count = " ".join(self.lines[start:stop]), stop - start
        words = text.split()
        width, rest = divmod(len(words), count)
        side = self.shape.width + 1
        end = 5 + 2 * side
        # Each line starts with the tag and no other column takes one, so the columns cannot be out of step.
        if rest or width not in (end, end + 1) or not text.isascii() or words[::width].count("QSO:") != count:
            raise ValueError
        khz, modes, days, times, *columns = (words[n::width] for n in range(1, width))
        (own, *sent), (calls, *received) = columns[:side], columns[side : 2 * side]
        if not _CALLS.fullmatch(" ".join(calls) + " "):
            raise ValueError
        frequencies = list(map(_FREQUENCY, khz))
        return (
            range(start + 1, stop + 1),
            map(itemgetter(0), frequencies),
            map(itemgetter(1), frequencies),
            _column(_MODE, modes),
            map(add, _column(_MIDNIGHT, days), map(_times().__getitem__, times)),
            _column(_OWN_CALL, own),
            *self._side(sent, count),
            calls,
            *self._side(received, count),
            _column(_TRANSMITTERS.__getitem__, columns[-1]) if width > end else [None] * count,
            [True] * count,
        )

    def _side(self, columns: list[list[str]], count: int) -> tuple[Iterable[str], Iterable[Exchanged]]:
        """The reports and the exchanges."""
        reports = _column(_REPORT, columns.pop(0)) if self.shape.report else [""] * count
        if len(columns) == 1:
            return reports, _column(_lone(self.shape.fields[0]), columns[0])
        values = [_column(_words_of(field), column) for field, column in zip(self.shape.fields, columns, strict=True)]
        return reports, map(" ".join, zip(*values, strict=True)) if values else [""] * count


def read_tidy_qsos(lines: list[str], shape: Shape) -> tuple[Qsos, list[int]]:
    """The QSOs of the tidy lines, and the numbers of all other lines that are not empty."""
    reader, start = _Reader(lines, shape), 0
    for is_qso, run in groupby([line[:4] == "QSO:" for line in lines]):
        stop = start + len(list(run))
        if is_qso:
            for at in range(start, stop, _BLOCK):
                reader.take(at, min(at + _BLOCK, stop))
        else:
            reader.others += [index + 1 for index in range(start, stop) if lines[index].strip()]
        start = stop
    return reader.qsos, reader.others
