"""OAuth2 tokens that renew themselves."""

import contextlib
import hashlib
import http.client
import json
import os
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

from robot.errors import ConfigError
from robot.mail.refusals import UnwelcomeError
from robot.settings import OAuth2, read_secret
from robot.text import one_line

# A mailbox and the relay often share one refresh token, which each use replaces.
_ONE_RENEWAL = threading.Lock()


class RefreshToken:
    """Microsoft replaces it as it is used, and the old one expires in time.

    The new one goes to the configured file, or else to `folder`. There it is named after the configured
    token, so that it is forgotten when the operator gives another.
    """

    def __init__(self, settings: OAuth2, key: str, folder: Path) -> None:
        self._key, self._folder = f"{key}.refresh_token", folder
        self._variable = settings.refresh_token_env
        self._file = None if self._variable else settings.refresh_token_file
        self._unsaved = ""
        self._given = read_secret(self._key, self._variable, self._file) or ""

    @property
    def _spare(self) -> Path:
        return self._folder / f"refresh-token-{hashlib.sha256(os.fsencode(self._given)).hexdigest()[:16]}"

    def newest(self) -> str:
        with contextlib.suppress(ConfigError):
            if (given := read_secret(self._key, self._variable, self._file) or "") != self._given:
                self._given, self._unsaved = given, ""
        try:
            return self._unsaved or self._spare.read_text(encoding="utf-8")
        except OSError:
            return self._given

    def replace(self, token: str) -> None:
        self._unsaved = token
        self.save()

    def save(self) -> str:
        """Returns why that failed, if it did."""
        try:
            if self._unsaved:
                self._store(self._unsaved)
        except OSError as problem:
            return f"{self._key}: {self._folder}: {problem.strerror}"
        self._unsaved = ""
        return ""

    def prove_writable(self) -> Path | None:
        """Where a new token would be saved, if there is one at all."""
        token = self.newest()
        return self._store(token) if token else None

    def _store(self, token: str) -> Path:
        with contextlib.suppress(OSError):
            if self._file and not self._spare.exists():
                return _write(self._file, token)
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return _write(self._spare, token)


class Tokens:
    """Access tokens from a refresh token or, with none, from the client's own credentials."""

    def __init__(self, settings: OAuth2, key: str, timeout: float, folder: Path) -> None:
        self._settings, self._timeout = settings, timeout
        self._secret = read_secret(f"{key}.client_secret", settings.client_secret_env, settings.client_secret_file)
        self.refresh = RefreshToken(settings, key, folder)
        self.access, self._good_until = "", 0.0

    @property
    def is_current(self) -> bool:
        return time.monotonic() < self._good_until

    def renew(self) -> None:
        with _ONE_RENEWAL:
            refresh = self.refresh.newest()
            rotated = self._ask(refresh)
            if refresh and rotated and rotated != refresh:
                self.refresh.replace(rotated)

    def _ask(self, refresh: str) -> str:
        form = {
            "grant_type": "refresh_token" if refresh else "client_credentials",
            "refresh_token": refresh,
            "client_id": self._settings.client_id,
            "client_secret": self._secret,
            "scope": self._settings.scope,
        }
        data = urllib.parse.urlencode({name: value for name, value in form.items() if value}).encode()
        try:
            with urllib.request.urlopen(self._settings.token_url, data, self._timeout) as response:
                answer = json.load(response)
            self.access = str(answer["access_token"])
            self._good_until = time.monotonic() + float(answer.get("expires_in", 3600)) * 0.8
        except urllib.error.HTTPError as problem:
            said = one_line(problem.read(300).decode("latin-1"))
            raise UnwelcomeError(f"the token server said {problem.code}: {said}") from None
        except (ValueError, KeyError, TypeError, http.client.HTTPException):
            raise UnwelcomeError("the token server's answer holds no token") from None
        return str(answer.get("refresh_token") or "")


def _write(path: Path, secret: str) -> Path:
    draft = path.with_name(f"{path.name}.{os.urandom(4).hex()}")
    try:
        draft.touch(0o600)
        with draft.open("w", encoding="utf-8") as file:
            file.write(secret)
            file.flush()
            os.fsync(file.fileno())
        return draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
