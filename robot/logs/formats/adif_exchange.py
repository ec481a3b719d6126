"""Finding a contest's exchange among an ADIF record's fields, where every logger has its own habits."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from robot.logs import fields
from robot.logs.exchange.side import read_side
from robot.logs.exchange.words import split
from robot.logs.model import FieldShape, Shape
from robot.logs.qsos import ABSENT

Values = Mapping[str, str]


class Side(NamedTuple):
    """The names of one side's fields. `own` is put before the name of a fact about the station."""

    report: str
    strings: tuple[str, ...]
    serial: str
    zones: Mapping[str, str]
    power: str
    own: str


SENT = Side("RST_SENT", ("STX_STRING",), "STX", {"zone": "MY_CQ_ZONE", "itu-zone": "MY_ITU_ZONE"}, "TX_PWR", "MY_")
RECEIVED = Side(
    "RST_RCVD", ("SRX_STRING", "APP_N1MM_EXCHANGE1"), "SRX", {"zone": "CQZ", "itu-zone": "ITUZ"}, "RX_PWR", ""
)
_PLACES = ("CNTY", "ARRL_SECT", "STATE", "VE_PROV", "DARC_DOK", "REGION", "PRECEDENCE", "CLASS", "QTH")
_ADIF_NAMES = {"SECTION": "ARRL_SECT", "COUNTY": "CNTY", "DOK": "DARC_DOK"}


def keeps_zones_as_serials(records: Sequence[Values]) -> bool:
    """Some loggers do. STX then stays the same, where others count up; but those that do not use it write 1."""
    sent, received = ({fields.number(values.get(name, "")) for values in records} for name in ("STX", "SRX"))
    is_steady = len(records) > 1 and len(sent) == 1 and not sent & {0, None}
    return is_steady and (sent != {1} or len(received - {0, None}) > 1)


def words_of(values: Values, side: Side, mode: str, shape: Shape, zones_as_serials: bool) -> list[str]:
    """The report and a word for each field. What was typed wins over what a logger may have looked up."""
    report, count = values.get(side.report, ""), len(shape.fields)
    string = next((values[name] for name in side.strings if _is_used(values.get(name, ""))), "")
    in_report = split(read_side(report.split(), mode, shape).value if len(report) > 3 else None, count)
    in_string = _string(string.split(), report, mode, shape)
    found = []
    for field, *typed in zip(shape.fields, in_report, in_string, strict=True):
        sources = [values.get(side.serial, ""), *typed[::-1]] if field.kinds == {"serial"} else typed
        others = _own_fields(values, side, field, zones_as_serials)
        found.append(next(filter(_is_used, chain(sources, others)), ABSENT))
    if shape.report and found == in_report:
        return report.split()
    return [*re.findall(r"^[-+]?\w{0,3}", report)[: shape.report], *found]


def _is_used(word: str) -> bool:
    """Loggers write 0 in a field that they do not use."""
    return word != ABSENT and bool(word.strip("0"))


def _string(words: list[str], report: str, mode: str, shape: Shape) -> list[str]:
    """The string may repeat the report, even with no space after it."""
    count = len(shape.fields)
    if not words:
        return [ABSENT] * count
    longest = 4 if shape.fields and "serial" in shape.fields[0].kinds else 2
    is_glued = shape.report and len(words[0]) > longest and words[0].startswith(report[:3] or "59")
    if len(words) == count and not is_glued:
        return words
    return split(read_side(words, mode, shape._replace(report=is_glued)).value, count)


def _own_fields(values: Values, side: Side, field: FieldShape, zones_as_serials: bool) -> Iterator[str]:
    """What ADIF's fields for such a fact hold, the most trustworthy first."""
    serial = values.get(side.serial, "")
    zones = [values.get(name, "") for kind, name in side.zones.items() if kind in field.kinds]
    # Loggers count STX up in every contest, so it says less than SRX does.
    if ("serial" in field.kinds and side is RECEIVED) or (
        zones and zones_as_serials and (side is RECEIVED or serial != "1")
    ):
        yield serial
    yield from (word for name in _PLACES if (word := fields.plain(values.get(side.own + name, ""))) in field.known)
    name = field.name.upper().replace("-", "_")
    if name not in ("QTH", "STATE", "COUNTRY"):  # in ADIF these are a town, any country's state and a name in full
        yield from values.get(side.own + _ADIF_NAMES.get(name, name), "").split()[:1]
    if "locator" in field.kinds:
        yield values.get(side.own + "GRIDSQUARE", "")
    yield from zones
    if "serial" in field.kinds or (zones and (side is RECEIVED or zones_as_serials)):
        yield serial
    elif "POWER" in name or (field.has_numbers and field.has_words and not zones):
        yield values.get(side.power, "")
