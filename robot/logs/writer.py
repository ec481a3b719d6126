"""Writing clean Cabrillo 3."""

from collections.abc import Iterable

from robot.logs.exchange.words import split
from robot.logs.fields import VOICE
from robot.logs.model import FieldShape, Shape, Tag, stamp
from robot.logs.qsos import Exchanged, Qso, Qsos


def write_cabrillo(tags: Iterable[Tag], qsos: Qsos, own_call: str, shape: Shape) -> str:
    """QSOs go in time order."""
    lines = ["START-OF-LOG: 3.0", *(f"{tag.name}: {tag.value}" for tag in tags if tag.value)]
    lines += [qso_line(qso, own_call, shape) for qso in qsos.in_time_order()]
    return "\n".join([*lines, "END-OF-LOG:", ""])


def qso_line(qso: Qso, own_call: str, shape: Shape) -> str:
    """A field that is absent is a dash, so that both sides have all their columns."""

    def side(call: str, report: str, exchanged: Exchanged | None) -> str:
        usual = "59" if qso.mode in VOICE else "599"
        words = map(_padded, split(exchanged, len(shape.fields)), shape.fields)
        return " ".join([f"{call:<13}", *([f"{report or usual:<3}"] if shape.report else []), *words])

    return (
        f"{'QSO' if qso.claimed else 'X-QSO'}: {qso.khz:>5} {qso.mode} {stamp(qso.minute)} "
        f"{side(own_call, qso.sent_report, qso.sent)} {side(qso.call, qso.received_report, qso.received)} "
        f"{'' if qso.transmitter is None else qso.transmitter}"
    ).rstrip()


def _padded(word: str, field: FieldShape) -> str:
    """No number has a single digit, which could be taken for the transmitter."""
    return (word.zfill(3 if "serial" in field.kinds else 2) if word.isdigit() else word).ljust(6)
