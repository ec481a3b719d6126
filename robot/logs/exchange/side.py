"""From the words of one side of a QSO to its report and fields."""

import re
from itertools import combinations
from typing import NamedTuple

from robot.logs import fields
from robot.logs.exchange.words import LIKELY, POSSIBLE, STANDARD_REPORTS, SURE, USUAL_REPORTS, fit, joined, tidy
from robot.logs.fields import VOICE
from robot.logs.model import Shape
from robot.logs.qsos import ABSENT, Exchanged

_PLACEHOLDER = re.compile(r"[-?*.]*")
_USUAL_SIDE = re.compile(r"599? [0-9]{1,7}")
_ANY_REPORT = re.compile(r"[1-5][1-9][1-9]?|[-+][0-9]{1,2}")
# Without its neighbours, a number must look more like a report to be taken for one.
_LONE_REPORT = re.compile(r"[3-5][3-9]9|5[5-9]")
_SEPARATOR = re.compile(r"(?<=\w)[-/|:_](?=\w)")
_NUMBER_AND_WORD = re.compile(r"([0-9]+)([A-Z]+)")
_REPORT_FITS = 2 * SURE
_FIELD_LACKS = 2.5


class Exchange(NamedTuple):
    """`respelt` and `reordered` say that we changed more than capitals and zeros. `too_long`: words were left over."""

    report: str = ""
    value: Exchanged | None = None
    respelt: bool = False
    reordered: bool = False
    too_long: bool = False


def read_side(written: list[str], mode: str, shape: Shape, run_together: bool = False) -> Exchange:
    """What is missing stays empty. `run_together` says that this log writes no space after its reports."""
    if shape.report and len(written) == shape.width == 2 and _USUAL_SIDE.fullmatch(" ".join(written)):
        return Exchange(written[0], int(written[1]))
    words = [ABSENT if _PLACEHOLDER.fullmatch(word) else fields.plain(word) for word in written]
    if len(words) != shape.width:
        words = [word for word in words if word != ABSENT]
    respelt = reordered = False
    if _has_needless_report(words, mode, shape):
        words, respelt = words[1:], True
    if len(words) > shape.width:
        return Exchange(too_long=True)
    if len(words) < shape.width:
        pieces = _pieces(words, mode, shape, run_together)
        whole, apart = _aligned(words, mode, shape), _aligned(pieces, mode, shape)
        is_better = apart.merit > whole.merit and apart.all_fit
        words, respelt = (apart.words, True) if is_better else (whole.words, respelt)
    elif shape.report and (at := _late_report(words, mode, shape)):
        words, reordered = [words[at], *words[:at], *words[at + 1 :]], True
    report = _report(words.pop(0)) if shape.report else ""
    values = [tidy(word, field, mode) for word, field in zip(words, shape.fields, strict=True)]
    if all(value == ABSENT for value in values) and not all(field.optional for field in shape.fields):
        return Exchange(report)
    respelt |= any(
        value not in (ABSENT, word) and not word.isdigit() for word, value in zip(words, values, strict=True)
    )
    return Exchange(report, joined(values), respelt, reordered)


def _report(word: str) -> str:
    spelt = fields.digits(word) or word
    return spelt if _ANY_REPORT.fullmatch(spelt) else ""


def _has_needless_report(words: list[str], mode: str, shape: Shape) -> bool:
    """Some loggers write one in every contest."""
    if shape.report or not words or not _is_lone_report(words[0], "PH"):
        return False
    return len(words) > shape.width or fit(words[0], shape.fields[0], mode) < LIKELY


def _late_report(words: list[str], mode: str, shape: Shape) -> int:
    """Where the report is in "001 599"; 0 if it is in its place, or nowhere."""
    if words[0] in USUAL_REPORTS or words[0] in STANDARD_REPORTS or not shape.fields:
        return 0
    at = next((at for at, word in enumerate(words) if word in STANDARD_REPORTS), 0)
    return at if at and fit(words[0], shape.fields[0], "") else 0


def _pieces(words: list[str], mode: str, shape: Shape, run_together: bool) -> list[str]:
    """The words, cut where two fields may have been written as one: 599001, 599|001, 001UP."""
    pieces = [piece for word in words for piece in _SEPARATOR.split(word)]
    if shape.report and pieces:
        first = fields.digits(pieces[0], cut=mode == "CW") or pieces[0]
        size = 2 if mode in VOICE else 3
        head, rest = _report(first[:size]), first[size:]
        # On phone, 595 is a serial like any other, but it is no zone.
        is_whole = len(first) == 3 and (_is_lone_report(first, mode) or _fit_first(first, mode, shape) == SURE)
        if rest and _LONE_REPORT.fullmatch(head) and (run_together or not is_whole):
            pieces[:1] = [head, rest]
    for at in reversed(range(len(pieces))):
        both = _NUMBER_AND_WORD.fullmatch(pieces[at])
        if both and len(pieces) < shape.width and both[0] not in STANDARD_REPORTS:
            pieces[at : at + 1] = both.groups()
    return pieces if len(pieces) <= shape.width else words


def _fit_first(word: str, mode: str, shape: Shape) -> int:
    return fit(word, shape.fields[0], mode) if shape.fields else 0


def _is_lone_report(word: str, mode: str) -> bool:
    spelt = _report(word)
    is_long_enough = len(spelt) == 3 or mode in VOICE
    return spelt.startswith(("+", "-")) or (is_long_enough and _LONE_REPORT.fullmatch(spelt) is not None)


class _Aligned(NamedTuple):
    merit: float
    all_fit: bool
    words: list[str]


def _aligned(words: list[str], mode: str, shape: Shape) -> _Aligned:
    """The words in their order, with ABSENT in the places that suit them worst."""

    def placed(chosen: tuple[int, ...]) -> _Aligned:
        by_place = dict(zip(chosen, words, strict=True))
        filled = [by_place.get(place, ABSENT) for place in range(shape.width)]
        pairs = list(zip(filled[shape.report :], shape.fields, strict=True))
        fits = [fit(word, field, mode) for word, field in pairs if word != ABSENT]
        if shape.report and 0 in by_place:
            fits.append(_REPORT_FITS if _is_lone_report(filled[0], mode) else -_REPORT_FITS)
        lacking = sum(word == ABSENT and not field.optional for word, field in pairs)
        return _Aligned(sum(fits) - lacking * _FIELD_LACKS, min(fits, default=SURE) >= POSSIBLE, filled)

    return max(map(placed, combinations(range(shape.width), len(words))), key=lambda aligned: aligned.merit)
