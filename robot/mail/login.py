"""Logging in to a mail server: verified TLS, and a password or a token."""

import contextlib
import ssl
from collections.abc import Callable
from pathlib import Path

from robot.errors import ConfigError
from robot.mail.oauth import Tokens
from robot.mail.refusals import UnwelcomeError
from robot.settings import Server, read_secret


class Login:
    """`key` is the server's place in the configuration, for messages."""

    def __init__(self, server: Server, key: str, token_folder: Path) -> None:
        self.username = server.username
        self._password = read_secret(f"{key}.password", server.password_env, server.password_file)
        self.tokens = server.oauth2 and Tokens(server.oauth2, f"{key}.oauth2", server.timeout_seconds, token_folder)
        try:
            self.tls = ssl.create_default_context(cafile=server.ca_file)
        except OSError:
            raise ConfigError(f"{key}.ca_file: {server.ca_file} holds no certificate that we can read") from None

    def perform(self, log_in: Callable[[str, str], None]) -> None:
        """`log_in` is given the user and the password or token, and raises UnwelcomeError if they are refused."""
        user = self.username or ""
        if not self.tokens:
            log_in(user, self._password or "")
            return
        if self.tokens.is_current:
            with contextlib.suppress(UnwelcomeError):  # a server may end a token before its stated life
                log_in(user, self.tokens.access)
                return
        self.tokens.renew()
        log_in(user, self.tokens.access)

    def unsaved_token(self) -> str:
        """Why the newest refresh token is only in memory, after one more try. Empty if all is well."""
        return self.tokens.refresh.save() if self.tokens else ""
