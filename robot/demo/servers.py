"""An IMAP server (pymap) and an SMTP relay (aiosmtpd), in a thread and on loopback only."""

import asyncio
import email
import email.policy
import secrets
import threading
from argparse import Namespace
from datetime import datetime
from email.message import EmailMessage
from types import TracebackType
from typing import Self

from aiosmtpd.smtp import SMTP, Envelope, Session
from imapclient import IMAPClient
from proxyprotocol.sock import SocketInfoLocal
from pymap.backend.dict import DictBackend
from pymap.imap import IMAPServer

HOST = "127.0.0.1"
USER = "robot"


class Servers:
    def __init__(self) -> None:
        self.password = secrets.token_hex(8)
        self.imap_port = self.relay_port = 0
        self._relayed: list[bytes] = []
        self._connections: list[object] = []
        self._arrived = threading.Condition()
        self._loop = asyncio.new_event_loop()

    def __enter__(self) -> Self:
        self._loop.run_until_complete(self._listen())
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._entrants = IMAPClient(HOST, self.imap_port, ssl=False, timeout=60)
        self._entrants.login(USER, self.password)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, problem: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._entrants.logout()
        asyncio.run_coroutine_threadsafe(self._close(), self._loop).result(10)
        self._loop.call_soon_threadsafe(self._loop.stop)

    async def _listen(self) -> None:
        # pymap's own command listens on every interface, so only its server object is built here.
        options = Namespace(
            host=HOST, port=0, debug=False, cert=None, key=None, tls=False, passlib_cfg=None, proxy_protocol=None
        )
        vars(options).update(demo_data=False, demo_user=USER, demo_password=self.password)
        backend, config = await DictBackend.init(options, reject_dnsbl=False)
        config.apply_context()
        converse = IMAPServer(backend.login, config)

        async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            # The loop holds a task only weakly, and pymap's own way of starting one lets it be collected.
            self._connections.append(asyncio.current_task())
            await converse(reader, writer, SocketInfoLocal(writer))

        imap = await asyncio.start_server(serve, HOST, 0)
        relay = await self._loop.create_server(lambda: SMTP(self, hostname="localhost"), HOST, 0)
        self._servers = (imap, relay)
        self.imap_port, self.relay_port = (server.sockets[0].getsockname()[1] for server in self._servers)

    async def _close(self) -> None:
        for server in self._servers:
            server.close()
        if others := asyncio.all_tasks() - {asyncio.current_task()}:
            await asyncio.wait(others, timeout=2)

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:
        with self._arrived:
            self._relayed.append(envelope.original_content or b"")
            self._arrived.notify_all()
        return "250 OK"

    def deliver(self, raw: bytes, when: datetime) -> None:
        self._entrants.append("INBOX", raw, msg_time=when)

    def reply(self, number: int) -> EmailMessage:
        """The relay's mail of this number, counted from 1, once it has come."""
        with self._arrived:
            if not self._arrived.wait_for(lambda: len(self._relayed) >= number, timeout=120):
                raise TimeoutError("the robot sent no reply")
            return email.message_from_bytes(self._relayed[number - 1], policy=email.policy.default)
