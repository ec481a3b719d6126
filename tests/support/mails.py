"""Mails as entrants send them."""

import email
import email.policy
from email.message import EmailMessage
from email.utils import make_msgid


def mail(
    log=None,
    subject="DL0XYZ",
    sender="dl0xyz@example.net",
    to="cw@example.org",
    body="73",
    headers=(),
    files=(),
):
    message = EmailMessage()
    for name, value in {
        "From": sender,
        "To": to,
        "Subject": subject,
        "Message-ID": make_msgid(domain="example.net"),
        **dict(headers),
    }.items():
        if value is not None:
            message[name] = value
    message.set_content(body)
    for name, data in [*([("entry.log", log)] if log is not None else []), *files]:
        content = data.encode() if isinstance(data, str) else data
        message.add_attachment(content, maintype="application", subtype="octet-stream", filename=name)
    return message.as_bytes(policy=email.policy.SMTP)


def parse(raw):
    return email.message_from_bytes(raw, policy=email.policy.default)


def text_of(message):
    return message.get_body(("plain",)).get_content().replace("\r\n", "\n")


def words_of(message):
    """The text without its line breaks, to look for a sentence in."""
    return " ".join(text_of(message).split())
