"""Finding every file and text in a mail or an archive, by content."""

import binascii
import re
from dataclasses import dataclass, replace
from email.message import Message
from typing import Literal

from robot.limits import Limits, enforce, enforce_count
from robot.mime import bodies, smime
from robot.mime.archives import members_of
from robot.mime.budget import Budget, DamagedArchiveError
from robot.mime.parse import decode_words, header, looks_like_entity, looks_like_mail, parse_mail

_NOT_CONTENT = re.compile(r"application/(applefile|(x-)?(pkcs7|pgp)-signature|pgp-(keys|encrypted))|text/(x-)?vcard")
_PGP_MESSAGE = re.compile(rb"\s{0,20}-----BEGIN PGP MESSAGE-----")
_MOST_PADDING = 200_000
_MAC_CLUTTER = re.compile(r"(^|[/\\])(__MACOSX[/\\]|\._|\.DS_Store$)")


@dataclass(frozen=True)
class Part:
    """`problem` says what the file is, if it could not be opened."""

    name: str
    data: bytes
    place: Literal["attachment", "body", "quote"] = "attachment"
    charset: str | None = None
    forwarded: bool = False
    problem: str = ""


def unpack_mail(raw: bytes, limits: Limits) -> list[Part]:
    """Like `unpack_file`, this raises nothing but LimitExceededError."""
    unpacker = _Unpacker(limits)
    unpacker.message(parse_mail(raw, limits), depth=0, forwarded=False)
    return unpacker.parts


def unpack_file(name: str, data: bytes, limits: Limits) -> list[Part]:
    enforce(limits, "mail_bytes", len(data))
    unpacker = _Unpacker(limits)
    unpacker.file(Part(name, data), depth=0)
    return unpacker.parts


class _Unpacker:
    def __init__(self, limits: Limits) -> None:
        self.parts: list[Part] = []
        self._limits = limits
        self._budget = Budget(limits)

    def message(self, message: Message, depth: int, forwarded: bool) -> None:
        payload = message.get_payload() if message.is_multipart() else None
        content_type = message.get_content_type()
        if isinstance(payload, list):
            is_mail = content_type.startswith("message/")
            for child in payload:
                if not isinstance(child, Message):
                    continue
                if is_mail and not child.keys() and _is_base64(message):
                    # A forwarded mail may not be encoded, and some programs do so anyway.
                    self.file(
                        Part("", _base64(str(child.get_payload()).encode("ascii", "ignore")), forwarded=True), depth + 1
                    )
                else:
                    self.message(child, depth, forwarded or is_mail)
        elif not _NOT_CONTENT.fullmatch(content_type):
            self._leaf(message, depth, forwarded)

    def _leaf(self, message: Message, depth: int, forwarded: bool) -> None:
        data = _payload(message)
        name = _parameter(message, "filename", "content-disposition") or _parameter(message, "name")
        is_text = message.get_content_maintype() in ("text", "multipart")
        attached = name or not is_text or header(message, "content-disposition").lower().startswith("attachment")
        part = Part(name, data, "attachment" if attached else "body", _parameter(message, "charset") or None, forwarded)
        if _parameter(message, "format").lower() == "flowed" and not attached:
            part = replace(part, data=bodies.unflow(data, _parameter(message, "delsp").lower() == "yes"))
        if message.get_content_type() == "text/html" and b"<" in data:
            part = self._from_html(part)
        self.file(part, depth)

    def file(self, part: Part, depth: int) -> None:
        if _MAC_CLUTTER.search(part.name):
            return
        enforce(self._limits, "archive_depth", depth)
        part = replace(part, name=re.split(r"[/\\]", decode_words(part.name))[-1][-100:])
        try:
            signed = smime.signed_content(part.data, self._limits)
            members = members_of(part.data, part.name, self._budget)
        except DamagedArchiveError as problem:
            self._refuse(part, str(problem))
            return
        if signed is not None:
            self._signed(part, signed, depth + 1)
        elif _PGP_MESSAGE.match(part.data):
            self._refuse(part, "an encrypted mail or file (PGP), which we cannot open")
        elif members == []:
            self._refuse(part, "an empty archive")
        elif members:
            for name, data in members:
                self.file(Part(name, data, forwarded=part.forwarded), depth + 1)
        elif part.place == "attachment" and looks_like_mail(part.data):
            self._budget.spend(0)
            self.message(parse_mail(part.data, self._limits), depth + 1, forwarded=True)
        else:
            self._text(part, depth)

    def _refuse(self, part: Part, problem: str) -> None:
        self.parts.append(replace(part, data=b"", place="attachment", problem=problem))

    def _signed(self, part: Part, content: bytes, depth: int) -> None:
        """What was signed is the sender's own mail, or a file by itself."""
        self._budget.spend(len(content))
        if looks_like_entity(content):
            self.message(parse_mail(content, self._limits), depth, part.forwarded)
        elif content:
            self.file(Part(part.name.removesuffix(".p7m"), content, forwarded=part.forwarded), depth)

    def _text(self, part: Part, depth: int) -> None:
        enforce_count(self._limits, "lines", part.data, b"\n")
        if bodies.is_html(part.data):
            part = self._from_html(part)
        elif bodies.is_rtf(part.data):
            text = bodies.rtf_to_text(part.data)
            problem = "a word processor's file that we cannot read" if text is None else ""
            part = replace(part, data=(text or "").encode("utf-8", "replace"), charset="utf-8", problem=problem)
        rest, at = [], 0
        for name, data, span in bodies.uuencoded(part.data):
            self._budget.spend(len(data))
            self.file(Part(name, data, forwarded=part.forwarded), depth + 1)
            rest.append(part.data[at : span.start])
            at = span.stop
        data = b"".join([*rest, part.data[at:]]) if at else part.data
        if part.place == "body" or data.startswith(b">"):
            own, quoted = bodies.split_quoted(bodies.without_markup(data))
            found = (replace(part, data=own), replace(part, data=quoted, place="quote"))
            self.parts += [piece for piece in found if piece.data.strip()]
        elif data.strip() or not at:
            self.parts.append(replace(part, data=data))

    def _from_html(self, part: Part) -> Part:
        enforce_count(self._limits, "lines", part.data, b"<")
        for charset in (part.charset or "utf-8", "utf-8", "cp1252", "latin-1"):
            try:
                markup = part.data.decode(charset)
                break
            except (LookupError, ValueError):  # an unknown or wrong charset
                continue
        return replace(part, data=bodies.html_to_text(markup).encode("utf-8", "replace"), charset="utf-8")


def _parameter(message: Message, name: str, field: str = "content-type") -> str:
    if name not in str(message.get(field, "")).lower():
        return ""  # the library would take the header apart to find that out
    try:
        value = message.get_param(name, "", field)
        if isinstance(value, tuple):
            value = value[2].encode("raw-unicode-escape").decode(value[0] or "utf-8", "replace")
    except (LookupError, ValueError, TypeError):  # RFC 2231 parameters with an unknown charset or mixed numbering
        return "?"
    return str(value)[:300]


def _is_base64(message: Message) -> bool:
    return "base64" in header(message, "content-transfer-encoding").lower()


def _payload(message: Message) -> bytes:
    """The library gives cut-off base64 back undecoded, and trips over the encoding header's spelling."""
    encoding = header(message, "content-transfer-encoding").lower()
    del message["content-transfer-encoding"]
    data = message.get_payload(decode=True)
    data = data if isinstance(data, bytes) else b""
    if "base64" in encoding:
        return _base64(data)
    return binascii.a2b_qp(data) if "quoted" in encoding else data


def _base64(data: bytes) -> bytes:
    data = data.rstrip(b"=\r\n")
    chunks = data.split(b"=", _MOST_PADDING) if b"=" in data else [data]  # some programs pad every line
    return b"".join(map(_unpadded_base64, filter(None, chunks)))


def _unpadded_base64(data: bytes) -> bytes:
    data = data.replace(b"=", b"")
    try:
        return binascii.a2b_base64(data + b"==")
    except binascii.Error:  # cut off after the first letter of four, which holds no whole byte
        return binascii.a2b_base64(data + b"A==")[:-1]
