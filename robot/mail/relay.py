"""Handing mail to an SMTP relay, or to a Maildir where there is none."""

import contextlib
import mailbox
import re
import smtplib
import socket
from pathlib import Path
from typing import Protocol

from robot.mail.login import Login
from robot.settings import Relay
from robot.text import one_line

# Answers that look permanent but are about us, and pass: Gmail's quota is "550 5.4.5".
_OUR_TROUBLE = re.compile(
    r"(?i)\b5\.4\.5\b|\b5\.7\.0\b|sending (limit|quota)|rate limit|submission ?quota|relay(ing)? (access )?(denied|not)"
)


class NotSentError(Exception):
    """The relay refused this one mail. Any OSError instead means that it takes none just now."""

    def __init__(self, reason: str, permanent: bool) -> None:
        super().__init__(reason)
        self.permanent = permanent


class Outlet(Protocol):
    def open(self) -> None: ...

    def send(self, sender: str, recipient: str, data: bytes) -> None: ...

    def close(self) -> None: ...


class MaildirOutlet:
    def __init__(self, path: Path) -> None:
        self._path = path

    def open(self) -> None:
        for folder in ("new", "cur", "tmp"):
            (self._path / folder).mkdir(parents=True, exist_ok=True)

    def send(self, sender: str, recipient: str, data: bytes) -> None:
        self.open()
        mailbox.Maildir(self._path).add(data.replace(b"\r\n", b"\n"))

    def close(self) -> None:
        return


class SmtpOutlet:
    """Keeps its connection between mails."""

    def __init__(self, settings: Relay, login: Login) -> None:
        self._settings, self._login = settings, login
        self._smtp: smtplib.SMTP | None = None

    def open(self) -> None:
        if self._smtp:
            return
        settings, login = self._settings, self._login
        port = settings.port or {"tls": 465, "starttls": 587, "none": 25}[settings.security]
        # Naming ourselves spares smtplib a DNS look-up that can hang.
        where = (settings.host, port, socket.gethostname())
        try:
            if settings.security == "tls":
                self._smtp = smtplib.SMTP_SSL(*where, timeout=settings.timeout_seconds, context=login.tls)
            else:
                self._smtp = smtplib.SMTP(*where, timeout=settings.timeout_seconds)
            if settings.security == "starttls":
                self._smtp.starttls(context=login.tls)
            self._log_in(self._smtp)
        except BaseException:
            self.close()
            raise

    def _log_in(self, smtp: smtplib.SMTP) -> None:
        login = self._login
        if login.tokens:
            answer = f"user={login.username}\x01auth=Bearer {login.tokens.current()}\x01\x01"
            smtp.ehlo()
            try:
                smtp.auth("XOAUTH2", lambda challenge=None: "" if challenge else answer)
            except smtplib.SMTPAuthenticationError:
                login.tokens.discard()
                raise
        elif login.username:
            smtp.login(login.username, login.password or "")

    def send(self, sender: str, recipient: str, data: bytes) -> None:
        self.open()
        assert self._smtp
        try:
            self._smtp.sendmail(sender, [recipient], data)
        except smtplib.SMTPRecipientsRefused as refusal:
            self._refused(*refusal.recipients[recipient], about_mail=True)
        except (smtplib.SMTPSenderRefused, smtplib.SMTPDataError) as refusal:
            self._refused(refusal.smtp_code, refusal.smtp_error, isinstance(refusal, smtplib.SMTPDataError))
        except OSError:
            self.close()
            raise

    def _refused(self, code: int, text: bytes | str, about_mail: bool) -> None:
        reason = one_line(f"{code} {text.decode('latin-1') if isinstance(text, bytes) else text}", 300)
        self.close()
        raise NotSentError(reason, permanent=code >= 500 and about_mail and not _OUR_TROUBLE.search(reason))

    def close(self) -> None:
        smtp, self._smtp = self._smtp, None
        if smtp:
            with contextlib.suppress(OSError):
                smtp.quit()
            smtp.close()
