"""What a mail's headers say: who wrote, to whom, and whether it may be answered (RFC 3834)."""

import hashlib
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime

from robot.mime.parse import header, parse_head, raw_headers, split_head
from robot.settings import is_email

OUR_MESSAGE_ID = re.compile(r"<logrobot\.[0-9a-f]{32}@[\w.-]{1,200}>")
POSTMASTER = "postmaster"
TRIAL_HEADER = "X-Logrobot-Trial"
_MESSAGE_ID = re.compile(r"<[\x21-\x3b\x3d\x3f-\x7e]{1,250}>")
_ADDRESS = re.compile(r"[^\s<>,;:\"()\[\]@]{1,64}@[^\s<>,;:\"'()\[\]@]{1,200}")
_RECIPIENT_HEADERS = ("to", "cc", "bcc", "resent-to", "delivered-to", "x-original-to", "envelope-to", "x-envelope-to")
_RULE_HEADERS = ("x-ms-exchange-inbox-rules-loop", "x-ms-exchange-forwardingloop", "resent-from")
_DAEMONS = re.compile(r"(?i)(^|[\s<\"])(mailer-daemon|postmaster)(@|>|\s|$)")
_NO_REPLY = re.compile(r"(no|do[-_.]?not)[-_.]?reply@")


@dataclass(frozen=True)
class Envelope:
    """`automatic` is set for a bounce or an auto-reply; `no_reply` gives the reason not to answer.

    `trial` is the mark on a mail that `doctor` sent to ourselves.
    """

    sender: str | None = None
    subject: str = ""
    message_id: str | None = None
    references: tuple[str, ...] = ()
    recipients: tuple[str, ...] = ()
    automatic: str = ""
    no_reply: str = ""
    dmarc_failed: bool = False
    only_logs_answered: bool = False
    trial: str = ""

    @property
    def answers_us(self) -> bool:
        return any(OUR_MESSAGE_ID.fullmatch(reference) for reference in self.references)


def read_envelope(
    raw: bytes,
    ours: Collection[str] = (),
    return_path: str | None = None,
    trusted_server: str | None = None,
    trust_nameless: bool = False,
    groups: Collection[str] = (),
) -> Envelope:
    """`return_path` is the listener's MAIL FROM, empty for the null sender."""
    message = parse_head(raw)
    if return_path is None:
        return_path = next((value.strip("<> ") for value in raw_headers(message, "return-path")), None)
    sender = _sender(message, groups, return_path)
    automatic = _automatic(message, return_path)
    submitted = re.split(r"[\s;(]", header(message, "auto-submitted").lower())[0]
    by_our_rule = submitted == "auto-generated" and _is_sent_on_by_us(message, ours)
    by_machine = submitted not in ("", "no") and not by_our_rule
    from_us = sender in ours or sender in groups
    references = _MESSAGE_ID.findall(" ".join(raw_headers(message, "references") + raw_headers(message, "in-reply-to")))
    return Envelope(
        sender=None if from_us else sender,  # else all who write through our address would be one owner
        subject=header(message, "subject"),
        message_id=next(iter(_MESSAGE_ID.findall(" ".join(raw_headers(message, "message-id")))), None),
        references=tuple(dict.fromkeys(references))[-10:],
        recipients=_recipients(message, ours),
        automatic=automatic,
        no_reply=automatic or _no_reply(message, sender, (*ours, *groups), return_path, by_machine),
        dmarc_failed=_dmarc_failed(message, trusted_server, trust_nameless),
        only_logs_answered=by_our_rule,
        trial=header(message, TRIAL_HEADER.lower())[:40] if from_us else "",
    )


def last_hop_time(raw: bytes) -> datetime | None:
    """When the last server took the mail, by its own word. Only a server of ours can be believed."""
    stamp = next(iter(raw_headers(parse_head(raw), "received")), "").rpartition(";")[2]
    try:
        moment = parsedate_to_datetime(stamp)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None


def fingerprint(raw: bytes, received: datetime) -> str:
    """The same for two deliveries of one mail, whose trace headers and line endings may differ."""
    message = parse_head(raw)
    parts = [" ".join(raw_headers(message, name)) for name in ("message-id", "from", "date", "subject")]
    if not parts[0]:  # with no Message-ID, a mail that is sent again looks just like the first
        parts.append(received.isoformat())
    body = split_head(raw)[1] or raw
    return hashlib.sha256("\n".join(parts).encode() + body.replace(b"\r", b"").rstrip()).hexdigest()


def _addresses(value: str) -> list[str]:
    """Those in angle brackets if there are any, as a display name may look like an address."""
    bare = re.sub(r'"[^"]*"(?!@)|\([^()]*\)', " ", value)
    found = (
        _ADDRESS.findall(" ".join(re.findall("<([^<>]*)>", bare))) or _ADDRESS.findall(bare) or _ADDRESS.findall(value)
    )
    return list(dict.fromkeys(filter(is_email, (_ascii_domain(address.strip("'.")) for address in found))))


def _ascii_domain(address: str) -> str:
    local, _, domain = address.lower().partition("@")
    try:
        return f"{local}@{domain.encode('idna').decode()}"
    except UnicodeError:  # an empty or overlong label
        return ""


def _sender(message: Message, groups: Collection[str], return_path: str | None) -> str | None:
    written = raw_headers(message, "from")
    found = _addresses(", ".join(written)) or _addresses(header(message, "from")) or _addresses(return_path or "")
    if found and found[0] in groups and _is_our_alias(message, found[:1]):
        # A group rewrites From to pass DMARC, and keeps the author here.
        found = _addresses(header(message, "x-original-from") or header(message, "x-original-sender")) or found
    return found[0] if len(found) == 1 else None


def _recipients(message: Message, ours: Collection[str]) -> tuple[str, ...]:
    values = [value for name in _RECIPIENT_HEADERS for value in raw_headers(message, name)]
    values += re.findall(r"\bfor\s+(\S+)", " ".join(raw_headers(message, "received")))
    return ours_among(_ADDRESS.findall(" ".join(values)), ours)


def ours_among(addresses: Collection[str], ours: Collection[str]) -> tuple[str, ...]:
    """Our addresses among these, with or without a +tag."""
    lowered = [address.lower().strip("'") for address in addresses]
    plain = [address if address in ours else re.sub(r"\+[^@]*@", "@", address) for address in lowered]
    return tuple(dict.fromkeys(address for address in plain if address in ours))


def _automatic(message: Message, return_path: str | None) -> str:
    content_type = header(message, "content-type").lower()
    if content_type.startswith("multipart/report"):
        return "a read receipt" if "disposition-notification" in content_type else "a bounce"
    daemon = _DAEMONS.search(header(message, "from"))
    # People do write from postmaster@, but never with the null sender.
    if (daemon and not (return_path and daemon[2].lower() == "postmaster")) or header(message, "x-failed-recipients"):
        return "a bounce"
    replied = header(message, "auto-submitted").lower().startswith(("auto-replied", "auto-notified"))
    vacation = any(header(message, name) for name in ("x-autoreply", "x-autorespond"))
    return "an auto-reply" if replied or vacation or header(message, "precedence").lower() == "auto_reply" else ""


def _is_our_alias(message: Message, ours: Collection[str]) -> bool:
    names = " ".join(header(message, name) for name in ("list-id", "list-post", "mailing-list", "x-beenthere")).lower()
    words = set(re.findall(r"[\w.@+-]+", names))
    return any(address in words or address.replace("@", ".") in words for address in ours)


def _is_sent_on_by_us(message: Message, ours: Collection[str]) -> bool:
    """Exchange marks all that a mailbox's rule sends on as automatic, whoever wrote it."""
    named = " ".join(value for name in _RULE_HEADERS for value in raw_headers(message, name))
    return bool(ours_among(_ADDRESS.findall(named), ours))


def _no_reply(
    message: Message, sender: str | None, ours: Collection[str], return_path: str | None, by_machine: bool
) -> str:
    if return_path == "":
        return "it has an empty return path"
    if sender is None:
        return "it has no single From address"
    if sender in ours and raw_headers(message, "x-original-from"):
        return f"it comes from {sender}; if that is a group of yours, name it in mail.groups"
    if sender in ours or _NO_REPLY.match(sender):
        return f"it comes from {sender}"
    if by_machine:
        return "it was sent automatically"
    from_list = any(name.lower().startswith("list-") for name in message.keys())  # noqa: SIM118
    bulk = header(message, "precedence").lower() in ("bulk", "junk", "list")
    return "it is bulk or list mail" if (from_list or bulk) and not _is_our_alias(message, ours) else ""


def _dmarc_failed(message: Message, trusted_server: str | None, trust_nameless: bool) -> bool:
    """Anyone can write this header, so only our own server's counts, and only its first word on DMARC."""
    for value in raw_headers(message, "authentication-results") if trusted_server or trust_nameless else ():
        results = re.sub(r'\([^()]*\)|"[^"]*"', " ", value.lower()).split(";")
        said = [match[1] for result in results if (match := re.match(r"\s*dmarc\s*=\s*(\w+)", result))]
        # Microsoft gives no name, so that its header differs from a forged one only by standing above it.
        if trust_nameless and "=" in results[0]:
            return said[:1] == ["fail"]
        if said and trusted_server and results[0].split()[:1] == [trusted_server.lower()]:
            return said[0] == "fail"
    return False
