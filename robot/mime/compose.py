"""Building the mails that we send."""

import binascii
import uuid
from collections.abc import Iterable, Mapping
from datetime import datetime
from email import message_from_bytes, policy
from email.header import Header
from email.mime.application import MIMEApplication
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.utils import format_datetime, formataddr

from robot.text import one_line

_WIRE = policy.compat32.clone(linesep="\r\n", max_line_length=998, mangle_from_=False)


def new_message_id(sender: str) -> str:
    """Its form lets us know our own mail in a reply's In-Reply-To or in a bounce."""
    return f"<logrobot.{uuid.uuid4().hex}@{sender.partition('@')[2]}>"


def safe_header(value: str) -> str:
    """One line, in which a reader's program can find no encoded word to unpack into more."""
    text = one_line(value, 500).replace("=?", "= ?")
    return text if text.isascii() else Header(text, "utf-8").encode()


def compose(
    sender: tuple[str, str], date: datetime, headers: Mapping[str, str], references: Iterable[str], text: str, html: str
) -> bytes:
    """`references` ends with the mail that this one answers.

    Its form never varies, so it is written out here: the library's generator took as long as the templates.
    """
    boundary = f"=_{uuid.uuid4().hex}"
    fields = {
        "Content-Type": f'multipart/alternative; boundary="{boundary}"',
        "MIME-Version": "1.0",
        "From": formataddr((one_line(sender[0], 60), sender[1])),
        "Date": format_datetime(date),
        **{name: safe_header(value) for name, value in headers.items()},
    }
    if thread := [reference for reference in references if "=?" not in reference]:
        fields |= {"In-Reply-To": thread[-1], "References": "\n ".join(thread)}
    fields["Auto-Submitted"] = "auto-replied" if thread or "X-Log-Verdict" in headers else "auto-generated"
    fields["X-Auto-Response-Suppress"] = "All"
    head = "".join(f"{name}: {value}\n" for name, value in fields.items())
    whole = f"\n--{boundary}\n".join((head, _text_part(text, "plain"), _text_part(html, "html")))
    return f"{whole}\n--{boundary}--\n".replace("\n", "\r\n").encode("ascii")


def text_of(raw: bytes) -> str:
    """The plain text of a mail that `compose` made."""
    body = message_from_bytes(raw, policy=policy.default).get_body(("plain",))
    return str(body.get_content()).replace("\r\n", "\n") if body else ""


def _text_part(text: str, subtype: str) -> str:
    text, encoding = text.replace("\r\n", "\n").replace("\r", "\n"), "7bit"
    if not text.isascii() or max(map(len, text.split("\n"))) >= 990:
        text, encoding = binascii.b2a_qp(text.encode("utf-8", "replace")).decode(), "quoted-printable"
    return f'Content-Type: text/{subtype}; charset="utf-8"\nContent-Transfer-Encoding: {encoding}\n\n{text}'


def mail_with_files(files: Iterable[tuple[str, bytes]], headers: Mapping[str, str], text: str = "") -> bytes:
    """Files that came some other way, as a mail, so that everything that we keep has one form."""
    message = MIMEMultipart()
    for name, value in headers.items():
        message[name] = safe_header(value)
    message.attach(MIMEText(one_line(text), "plain", "utf-8"))
    for name, data in files:
        part = MIMEApplication(data)
        part.add_header("Content-Disposition", "attachment", filename=one_line(name, 100) or "log")
        message.attach(part)
    return message.as_bytes(policy=_WIRE)
