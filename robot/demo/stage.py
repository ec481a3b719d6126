"""A real daemon in a temporary folder, wired to the demo's servers."""

import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from email.utils import format_datetime, make_msgid
from pathlib import Path
from typing import NamedTuple

from robot.daemon.daemon import Daemon
from robot.demo.servers import HOST, USER, Servers
from robot.desk.desk import Desk, open_desk
from robot.desk.status import status
from robot.mime.compose import mail_with_files
from robot.settings import load_settings
from robot.text import file_stem

_ADDRESSES = {"ssb@example.org": "CQ-WPX-SSB", "cw@example.org": "CQ-WPX-CW"}
_ADDRESS = '[[address]]\nemail = "{}"\ncontest = "{}"\nyear = {}\n\n'
_CONFIG = """\
[[imap]]
host = "{host}"
port = {servers.imap_port}
security = "none"
username = "{user}"
password_file = "password"

[relay]
host = "{host}"
port = {servers.relay_port}
security = "none"
"""


class Stage(NamedTuple):
    desk: Desk
    servers: Servers
    config: Path

    def mail_log(self, sender: str, subject: str, call: str, log: str, when: datetime) -> None:
        when = min(when, datetime.now(UTC))  # the robot would report a server whose clock is ahead
        to = self.desk.settings.address[-1].email
        headers = {"From": sender, "To": to, "Subject": subject, "Date": format_datetime(when)}
        headers["Message-ID"] = make_msgid(domain="example.net")
        self.servers.deliver(mail_with_files([(f"{file_stem(call)}.log", log.encode())], headers), when)

    def wait_until_idle(self, mails: int, stop: threading.Event) -> None:
        while sum(status(self.desk).verdicts.values()) < mails and not stop.wait(0.2):
            pass


@contextmanager
def staged(
    year: int, more_config: str = "", files: dict[str, str] | None = None, addresses: Mapping[str, str] = _ADDRESSES
) -> Iterator[Stage]:
    with tempfile.TemporaryDirectory(prefix="logrobot-demo-") as folder, Servers() as servers:
        config = "".join(_ADDRESS.format(email, contest, year) for email, contest in addresses.items())
        config += _CONFIG.format(host=HOST, user=USER, servers=servers) + more_config
        for name, text in {"robot.toml": config, "password": servers.password, **(files or {})}.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        desk = open_desk(load_settings(Path(folder, "robot.toml")))
        daemon = Daemon(desk)
        daemon.start()
        try:
            yield Stage(desk, servers, Path(folder, "robot.toml"))
        finally:
            daemon.stop()
            desk.db.close()
