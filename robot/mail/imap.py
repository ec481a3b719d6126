"""One IMAP mailbox: fetch what is there, and move it to the archive once it is kept."""

import contextlib
import hashlib
import selectors
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from imapclient import DELETED, IMAPClient
from imapclient.exceptions import IMAPClientError, LoginError

from robot.mail.login import Login
from robot.settings import Imap

_BATCH_MAILS = 50
_BATCH_BYTES = 4_000_000
_HEAD_BYTES = 65_536


@dataclass(frozen=True)
class Waiting:
    """`place` names this mail in this mailbox for good. `flagged` is \\Deleted, by us or by a person."""

    uid: int
    place: str
    received: datetime
    size: int
    flagged: bool


class Mailbox:
    def __init__(self, settings: Imap, login: Login) -> None:
        self.settings, self._login = settings, login
        self._client: Any = None
        self._validity = 0
        self._archive = settings.archive

    def open(self) -> None:
        """Connect, unless we are connected."""
        if self._client:
            return
        settings, login = self.settings, self._login
        tls = settings.security == "tls"
        self._client = client = IMAPClient(
            settings.host, settings.port, ssl=tls, ssl_context=login.tls, timeout=settings.timeout_seconds
        )
        client.normalise_times = False
        client._imap.debug = 0  # else every mail is formatted twice for a log that we do not keep
        if settings.security == "starttls":
            client.starttls(login.tls)
        self._log_in()
        prefix = next(iter(client.namespace().personal or ()), [""])[0] if client.has_capability("NAMESPACE") else ""
        self._archive = prefix + settings.archive.removeprefix(prefix)
        if not client.folder_exists(self._archive):
            with contextlib.suppress(IMAPClientError):  # another robot was first; else the move will say why
                client.create_folder(self._archive)
                client.subscribe_folder(self._archive)
        self._validity = client.select_folder(settings.folder)[b"UIDVALIDITY"]

    def _log_in(self) -> None:
        login = self._login
        if not login.tokens:
            password = login.password or ""
            (self._client.login if password.isascii() else self._client.plain_login)(login.username, password)
            return
        try:
            self._client.oauth2_login(login.username, login.tokens.current())
        except LoginError:
            login.tokens.discard()
            raise

    def close(self) -> None:
        # Never CLOSE: it would expunge mail that a person has flagged.
        client, self._client = self._client, None
        if client:
            with contextlib.suppress(OSError, IMAPClientError):
                client.socket().settimeout(2)
                client.logout()
            with contextlib.suppress(OSError):
                client.shutdown()

    def waiting(self) -> Iterator[list[Waiting]]:
        """All that is in the folder, in small batches. Read or unread means nothing, as people read it too."""
        self._client.noop()
        uids = sorted(self._client.search("ALL"))
        for start in range(0, len(uids), _BATCH_MAILS):
            wanted = uids[start : start + _BATCH_MAILS]
            found = self._client.fetch(wanted, ["INTERNALDATE", "RFC822.SIZE", "FLAGS"])
            batch: list[Waiting] = []
            for uid in wanted:
                if found.get(uid, {}).get(b"INTERNALDATE"):  # else it has vanished
                    batch.append(self._describe(uid, found[uid]))
                if sum(mail.size for mail in batch) > _BATCH_BYTES:
                    yield batch
                    batch = []
            if batch:
                yield batch

    def _describe(self, uid: int, data: dict[bytes, Any]) -> Waiting:
        received, size = data[b"INTERNALDATE"].astimezone(UTC), data[b"RFC822.SIZE"]
        # With the time and size, since a restored mailbox can reuse UIDs under the same UIDVALIDITY.
        key = f"{self.settings.label} {self._validity} {uid} {received.isoformat()} {size}"
        return Waiting(uid, hashlib.sha256(key.encode()).hexdigest(), received, size, DELETED in data[b"FLAGS"])

    def fetch(self, mails: Sequence[Waiting], most_bytes: int) -> dict[int, bytes]:
        """Of a mail over `most_bytes`, only the start. One that has vanished is left out."""
        bodies = {}
        for whole, item in ((True, "BODY.PEEK[]"), (False, f"BODY.PEEK[]<0.{_HEAD_BYTES}>")):
            if uids := [mail.uid for mail in mails if (mail.size <= most_bytes) == whole]:
                for uid, data in self._client.fetch(uids, [item]).items():
                    body = data.get(b"BODY[]", data.get(b"BODY[]<0>"))
                    if uid in uids and body is not None:
                        bodies[uid] = body
        # Servers answer with nothing for a mail that another session has just moved.
        return {
            mail.uid: bodies[mail.uid]
            for mail in mails
            if bodies.get(mail.uid) or (mail.uid in bodies and not mail.size)
        }

    def archive(self, uids: Sequence[int]) -> None:
        client = self._client
        if not uids:
            return
        if client.has_capability("MOVE"):
            client.move(uids, self._archive)
            return
        client.copy(uids, self._archive)
        client.add_flags(uids, [DELETED], silent=True)
        # A plain EXPUNGE would also remove what others have flagged.
        if client.has_capability("UIDPLUS"):
            client.uid_expunge(uids)

    def wait(self, seconds: float, stop: threading.Event) -> None:
        """Sleep until mail may have come. IDLE misses things, so the caller always looks afterwards."""
        if not (self.settings.idle and self._client.has_capability("IDLE")):
            stop.wait(seconds)
            return
        self._client.idle()
        until = time.monotonic() + seconds
        # Only whether the server has spoken matters. The library's own check can read half a line and lose it.
        with selectors.DefaultSelector() as selector:
            selector.register(self._client.socket(), selectors.EVENT_READ)
            while not stop.wait(0.05) and time.monotonic() < until and not selector.select(0.5):
                pass
        self._client.idle_done()
