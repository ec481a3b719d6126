"""From bytes to a message, within the limits, whatever its headers look like."""

import re
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from email.parser import BytesFeedParser, BytesParser
from functools import lru_cache, partial
from typing import Any

from robot.limits import Limits, enforce, enforce_count
from robot.mime.shortening import Shortened
from robot.text import one_line

_HEADER_LENGTH = 4000
_HEAD_BYTES = 256_000
_SNIFFED_BYTES = 32_000
_END_OF_HEAD = re.compile(rb"\r?\n\r?\n")
_MAIL_HEADERS = re.compile(
    rb"(?im)^(from|to|subject|date|received|return-path|message-id|mime-version|content-type|delivered-to):"
)
# Its lines look like headers, and it has no empty one, so the search for their end would read all of it.
_CABRILLO = re.compile(rb"(?i)(?:\xef\xbb\xbf)?\s{0,9}(?:START-OF-LOG|QSO):")
_HEADER_LINE = re.compile(rb"From |[\x21-\x39\x3b-\x7e]*:|[ \t]")


class _Part(Message):
    """Counts as the parser builds the tree, so that a hostile one is refused before it is deep."""

    def __init__(self, limits: Limits, parts: list[None], **options: Any) -> None:
        super().__init__(**options)
        self.limits, self.depth = limits, 0
        parts.append(None)
        enforce(limits, "mime_parts", len(parts) - 1)  # the parser makes one to try the factory

    def attach(self, payload: Any) -> None:
        payload.depth = self.depth + 1
        enforce(self.limits, "mime_depth", payload.depth)
        super().attach(payload)

    def restore(self, body: Shortened) -> None:
        payload = vars(self)["_payload"]  # as it is: `get_payload` would replace bytes outside ASCII
        if isinstance(payload, str):
            self.set_payload(body.restored(payload))

    def set_raw(self, name: str, value: str) -> None:
        # The library's reading of a header's parameters takes quadratic time.
        super().set_raw(name, value[:_HEADER_LENGTH])

    def get_boundary(self, failobj: Any = None) -> Any:
        try:
            return super().get_boundary(failobj)
        except (ValueError, TypeError):  # RFC 2231 parameters that contradict each other
            return failobj


def split_head(raw: bytes) -> tuple[bytes, bytes]:
    end = _END_OF_HEAD.search(raw, 0, _HEAD_BYTES)
    return (raw[: end.end()], raw[end.end() :]) if end else (raw[:_HEAD_BYTES], raw[_HEAD_BYTES:])


def looks_like_mail(data: bytes) -> bool:
    """Other text has lines like headers too, but not two of a mail's own among its first."""
    if _CABRILLO.match(data):
        return False
    head = split_head(_trimmed(data[:_SNIFFED_BYTES]))[0]
    names = {name.lower() for name in _MAIL_HEADERS.findall(head)}
    return len(names) >= 2 and bool(names - {b"date", b"to"}) and _HEADER_LINE.match(head) is not None


def looks_like_entity(data: bytes) -> bool:
    """A part of a mail by itself, which need have no header but its type."""
    if _CABRILLO.match(data):
        return False
    head = split_head(data[:_SNIFFED_BYTES])[0]
    return _HEADER_LINE.match(head) is not None and re.search(rb"(?im)^content-type:", head) is not None


def _trimmed(raw: bytes) -> bytes:
    return raw.removeprefix(b"\xef\xbb\xbf").lstrip()


def _mended_head(head: bytes) -> bytes:
    """The library takes a line without a colon for the start of the body, and loses the headers after it."""
    lines = head.splitlines(keepends=True)
    last = max((i for i, line in enumerate(lines) if _MAIL_HEADERS.match(line)), default=0)
    return b"".join(
        line if i >= last or _HEADER_LINE.match(line) else b"X-Broken: " + line for i, line in enumerate(lines)
    )


def parse_head(raw: bytes) -> Message:
    """To be read only."""
    return _parsed_head(split_head(_trimmed(raw))[0])


@lru_cache(maxsize=1)  # a mail's envelope and its fingerprint are read one after the other
def _parsed_head(head: bytes) -> Message:
    return BytesParser(partial(_Part, Limits(), [])).parsebytes(_mended_head(head), headersonly=True)


def parse_mail(raw: bytes, limits: Limits) -> Message:
    enforce(limits, "mail_bytes", len(raw))
    for line_end in (b"\n", b"\r"):
        enforce_count(limits, "lines", raw, line_end)
    head, body = split_head(_trimmed(raw))
    # In one piece: fed in small ones, the parser copies a very long line again for each.
    shortened = Shortened(body)
    parser = BytesFeedParser(partial(_Part, limits, []))
    parser.feed(_mended_head(head) + shortened.data)
    message = parser.close()
    for part in message.walk():
        part.restore(shortened)
    return message


def raw_headers(message: Message, name: str) -> list[str]:
    """Unfolded, with bytes outside ASCII read as UTF-8 or else Latin-1. Encoded words are left."""
    values = [value for key, value in message.raw_items() if key.lower() == name]
    return [" ".join(_decode(str(value).encode("utf-8", "surrogateescape"), None).split()) for value in values[:100]]


def header(message: Message, name: str) -> str:
    """Every header that is shown or compared passes through here."""
    return decode_words(next(iter(raw_headers(message, name)), ""))


def decode_words(value: str) -> str:
    try:
        pieces = decode_header(value) if value.isascii() else [(value, None)]
    except (HeaderParseError, ValueError):  # broken base64 in an encoded word
        pieces = [(value, None)]
    return one_line(
        "".join(_decode(piece, charset) if isinstance(piece, bytes) else piece for piece, charset in pieces), 500
    )


def _decode(data: bytes, charset: str | None) -> str:
    for encoding in (charset or "utf-8", "utf-8"):
        try:
            return data.decode(encoding)
        except (LookupError, ValueError):  # an unknown or wrong charset
            continue
    return data.decode("latin-1")
