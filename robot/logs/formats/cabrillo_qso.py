"""Placing the words of an untidy Cabrillo QSO line in their fields, so that columns never shift."""

import re

from robot.logs import dates, fields
from robot.logs.exchange.side import read_side
from robot.logs.exchange.words import POSSIBLE, SURE, fit
from robot.logs.formats.cabrillo_layout import Layout
from robot.logs.model import Hints, Shape
from robot.logs.records import Record, is_no_call, read_call
from robot.radio import callsign

_SEPARATORS = re.compile(r"[;|\"]|,(?![0-9]{1,3}\s)")
_UNITS = frozenset({"KHZ", "MHZ", "UTC", "Z", "GMT"})
_RADIO_LETTERS = {"A": "0", "B": "1"}
_MARK = re.compile(r"\W*(?:DUPE?|MULT[0-9I]?|NEW)?\W*")
_NUMBER_FIRST = re.compile(r"[0-9]{1,7}(?=[0-9]?[A-Z])")
_REPORT_LAST = re.compile(r"(.+[A-Z])(599?)")


def words_of(text: str) -> list[str]:
    """The words after the tag, where a spreadsheet may have put commas or semicolons between them."""
    words = text.replace(",", " ").split() if text.count(",") >= 6 else text.split()
    words = _SEPARATORS.sub(" ", " ".join(words) + " ").split()
    return [word for word in words if word.upper() not in _UNITS]


def is_call(word: str) -> bool:
    call = read_call(word) or ""
    return callsign.is_well_formed(call) and not _is_cut_number(call)


def is_field(word: str, shape: Shape) -> bool:
    """A long locator, and a listed word too, may have the shape of a call."""
    return any(fit(word.upper(), field, "") == SURE for field in shape.fields)


def _is_cut_number(word: str) -> bool:
    """T1T and 5NN1A have the shape of a call. So has N1AA, which is one."""
    return fields.digits(word) is not None and word.startswith(("TT", "5NN", "ENN"))


def place(number: int, words: list[str], raw_line: str, layout: Layout, claimed: bool, hints: Hints) -> Record:
    record = Record(number, claimed=claimed, written=raw_line)
    when = next((i for i, word in enumerate(words[:4]) if i and dates.readings(word)), 2)
    if when > 2 or len(words) < when + 4:
        record.fault = "the line is too short" if when <= 2 else "it has too many fields before the date"
        record.call = next((word for word in words[5:] if is_call(word)), "")
        return record
    if when == 2:
        record.frequency, record.mode = words[:2]
    else:
        record.fault = "it lacks the frequency or the mode"
    record.date, record.time, *rest = words[when:]
    if rest[0].upper() in ("AM", "PM"):
        record.time += rest.pop(0)
    if is_call(record.time):
        record.fault = "it has no time"
        rest.insert(0, record.time)
    shape = hints.shape
    rest = _cut_apart(rest, record, layout, hints)
    if _starts_with_own_call(rest, shape):
        record.own_call = rest.pop(0)
    worked = _worked_call_index(rest, shape)
    if worked is None:
        record.fault = "it has no worked call"
        return record
    record.sent, record.call = rest[:worked], rest[worked]
    record.glued = record.glued if record.call.upper() in record.glued.upper() else ""
    _place_received(record, rest[worked + 1 :], layout, shape)
    return record


def _cut_apart(words: list[str], record: Record, layout: Layout, hints: Hints) -> list[str]:
    """A field that fills its column runs into the next: 0001K1ZZZ, VP2E/DL1ZZZZ599."""
    shape, words = hints.shape, list(words)
    for at in (0, shape.width, shape.width + 1):
        if at >= len(words) or len(words) >= 2 * (shape.width + 1) + layout.has_transmitter:
            break
        word = words[at].upper()
        if shape.report and (both := _REPORT_LAST.fullmatch(word)) and is_call(both[1]):
            record.glued, words[at : at + 1] = word, both.groups()
        elif at == shape.width and not any(map(is_call, words[at + 1 : at + 2])):
            cut = _end_of_number(word, layout, hints)
            if cut and shape.fields:
                record.glued, words[at : at + 1] = word, (word[:cut], word[cut:])
    return words


def _end_of_number(word: str, layout: Layout, hints: Hints) -> int:
    """Where the call begins, if that is certain: 0019A1A holds 9A1A, and 0013S51A may hold two calls."""

    def is_real(call: str) -> bool:
        return is_call(call) and hints.country_of(call) is not None

    number = _NUMBER_FIRST.match(word)
    if not number or is_real(word):
        return 0
    cuts = [cut for cut in (number.end(), number.end() - 1) if cut and is_real(word[cut:])]
    if len(cuts) > 1 and word.startswith("0"):  # padded, so the column has one width
        cuts = [cut for cut in cuts if cut == layout.sent_digits]
    return cuts[0] if len(cuts) == 1 else 0


def _starts_with_own_call(words: list[str], shape: Shape) -> bool:
    is_whole = len(words) >= 2 * (shape.width + 1)
    return is_call(words[0]) or ((shape.report or is_whole) and fields.digits(words[0]) is None)


def _worked_call_index(words: list[str], shape: Shape) -> int | None:
    """The template's place if a call stands there, otherwise the likeliest word."""
    home = shape.width
    is_whole = len(words) > 2 * home
    if is_whole and (is_call(words[home]) or is_no_call(words[home])):
        return home
    near = [at for at in (*range(home, -1, -1), home + 1, home + 2) if at < len(words)]
    near = [at for at in near if not is_field(words[at], shape)]
    # Where the exchange has words of its own, one that is no regular call could be any of them.
    tests = (is_call, is_no_call) if any(field.has_words for field in shape.fields) else (is_call, read_call)
    found = next((at for test in tests for at in near if test(words[at])), None)
    return home if found is None and is_whole and not words[home].isdigit() else found


def _place_received(record: Record, words: list[str], layout: Layout, shape: Shape) -> None:
    width = shape.width
    if len(words) == width + 1:
        words = [*words[:width], _RADIO_LETTERS.get(words[width].upper(), words[width])]
    if any(word.upper().startswith("QSO") or (is_call(word) and not is_field(word, shape)) for word in words[width:]):
        record.fault = "it has a second call after the exchange"
    while len(words) > width and _is_mark(words[-1].upper(), words[:width], shape):
        words = words[:-1]
    is_digit = words and len(words[-1]) == 1 and words[-1].isdigit()
    if is_digit and _ends_in_transmitter(words, record, layout, shape):
        record.transmitter = words[-1]
        words = words[:-1]
    record.received = words


def _is_mark(word: str, exchange: list[str], shape: Shape) -> bool:
    """A logger's own, such as DUPE or a new multiplier, after an exchange that is plainly whole."""
    if _MARK.fullmatch(word) or not shape.fields:
        return not word.isdigit()
    last = shape.fields[-1]
    is_whole = fit(exchange[-1].upper(), last) > (POSSIBLE if last.has_words else 0)
    is_free_text = "word" in last.kinds and not last.known
    return is_whole and not is_free_text and fields.digits(word) is None and word not in last.known


def _ends_in_transmitter(words: list[str], record: Record, layout: Layout, shape: Shape) -> bool:
    """In "599 1", is the 1 a serial or the transmitter?"""
    numbers = shape.report + sum(field.has_numbers for field in shape.fields)
    if len(words) > shape.width or sum(map(str.isdigit, words[:-1])) >= numbers:
        return True
    if len(words) > 1 and not shape.fields[-1].has_numbers and fields.digits(words[-2]) is None:
        return True
    before = read_side(words[:-1], fields.mode(record.mode) or "", shape)
    if before.value is not None and len(shape.fields) == 1:
        # The first word holds a number already, unless it is an odd report such as 591.
        return layout.has_transmitter or len(words[0]) > 3
    if not layout.has_transmitter:
        return False
    column = len(record.written.rstrip()) - 1
    if layout.received_column and layout.transmitter_column:
        return column >= layout.transmitter_column or column < layout.received_column
    return words[-1] in "01"
