"""Logging in to a mail server: verified TLS, a password, or an OAuth2 token that renews itself."""

import json
import os
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

from robot.errors import ConfigError
from robot.settings import OAuth2, Server, read_secret
from robot.text import one_line


class TokenError(OSError):
    """The token server gave no token."""


class Login:
    """`key` is the server's place in the configuration, for messages."""

    def __init__(self, server: Server, key: str) -> None:
        self.username = server.username
        self.password = read_secret(f"{key}.password", server.password_env, server.password_file)
        self.tokens = Tokens(server.oauth2, f"{key}.oauth2", server.timeout_seconds) if server.oauth2 else None
        try:
            self.tls = ssl.create_default_context(cafile=server.ca_file)
        except OSError:
            raise ConfigError(f"{key}.ca_file: {server.ca_file} holds no certificate that we can read") from None


class Tokens:
    """Access tokens from a refresh token or, with none, from the client's own credentials."""

    def __init__(self, settings: OAuth2, key: str, timeout: float) -> None:
        self._settings, self._timeout = settings, timeout
        self._secret = read_secret(f"{key}.client_secret", settings.client_secret_env, settings.client_secret_file)
        self._refresh = read_secret(f"{key}.refresh_token", settings.refresh_token_env, settings.refresh_token_file)
        self._token, self._good_until = "", 0.0

    def current(self) -> str:
        if time.monotonic() >= self._good_until:
            self._renew()
        return self._token

    def discard(self) -> None:
        """The server refused the token, whatever its stated life."""
        self._good_until = 0.0

    def _renew(self) -> None:
        form = {
            "grant_type": "refresh_token" if self._refresh else "client_credentials",
            "refresh_token": self._refresh,
            "client_id": self._settings.client_id,
            "client_secret": self._secret,
            "scope": self._settings.scope,
        }
        data = urllib.parse.urlencode({name: value for name, value in form.items() if value}).encode()
        try:
            with urllib.request.urlopen(self._settings.token_url, data, self._timeout) as response:
                answer = json.load(response)
            self._token = str(answer["access_token"])
            self._good_until = time.monotonic() + float(answer.get("expires_in", 3600)) * 0.8
        except urllib.error.HTTPError as problem:
            raise TokenError(
                f"the token server said {problem.code}: {one_line(problem.read(300).decode('latin-1'))}"
            ) from None
        except (ValueError, KeyError, TypeError):
            raise TokenError("the token server's answer holds no token") from None
        if (rotated := answer.get("refresh_token")) and rotated != self._refresh:
            self._refresh = str(rotated)
            if self._settings.refresh_token_file:
                _save(self._settings.refresh_token_file, self._refresh)


def _save(path: Path, secret: str) -> None:
    """Microsoft replaces the refresh token as it is used, and the old one expires in time."""
    draft = path.with_name(f"{path.name}.{os.urandom(4).hex()}")
    try:
        draft.touch(0o600)
        draft.write_text(secret, encoding="utf-8")
        draft.replace(path)
    except OSError:  # a read-only secret: the new token serves until we stop
        return
