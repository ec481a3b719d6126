"""Reading TOML into typed tables, so that a mistake is one line that names its file and key."""

import copy
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from robot.errors import ConfigError
from robot.text import one_line


class Table(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A TOML table. An unknown key is a mistake, most often a misspelling.

    A table checks itself in `__post_init__`, raising ValueError("key: reason").
    """

    def tidy(self, key: str, value: object) -> None:
        msgspec.structs.force_setattr(self, key, value)

    def must_exist(self, *keys: str) -> None:
        for key in keys:
            value = getattr(self, key)
            for path in value if isinstance(value, tuple) else [value]:
                if path and not os.access(path, os.F_OK):
                    raise ValueError(f"{key}: {path} does not exist")


T = TypeVar("T", bound=Table)
_STEP = re.compile(r"\.(\w+)|\[([0-9]+|\.\.\.)\]")
_PLAINER = (
    (r"Object contains unknown field `password`", "password: unknown key; use password_env or password_file"),
    (r"Object contains unknown field `(.*)`", r"\1: unknown key"),
    (r"Object missing required field `(.*)`", r"\1: this key is required"),
    (r"Invalid enum value (.*)", r"\1 is not one of the allowed values"),
    (r"`(\w+) \| null`", r"`\1`"),
    (r"Expected `array`, got `object`", "expected a list; write this heading in [[double brackets]]"),
    (r"`object`", "a table"),
    (r"`array`", "a list"),
    (r"`str`", "text in quotes"),
    (r"`int`", "a whole number"),
    (r"^Expected", "expected"),
)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as problem:
        raise ConfigError(f"{path}: {problem.strerror}") from None
    except UnicodeDecodeError:
        raise ConfigError(f"{path}: save this file as UTF-8") from None
    except tomllib.TOMLDecodeError as problem:
        raise ConfigError(f"{path}: {problem}") from None


def validate(model: type[T], data: dict[str, Any], path: Path) -> T:
    """Relative paths in the data start at the file's folder."""

    def local_path(kind: type, value: object) -> Path:
        if not isinstance(value, str):
            raise TypeError("Expected a path in quotes")
        return path.absolute().parent / Path(value).expanduser()

    def fault_in(table: dict[str, Any]) -> str:
        try:
            msgspec.convert(table, model, dec_hook=local_path)
        except msgspec.ValidationError as problem:
            return str(problem)
        return ""

    try:
        return msgspec.convert(data, model, dec_hook=local_path)
    except msgspec.ValidationError as problem:
        raise ConfigError(f"{path}: {one_line(_explain(str(problem), data, fault_in), 400)}") from None


def _explain(fault: str, data: dict[str, Any], fault_in: Callable[[dict[str, Any]], str]) -> str:
    """The library names no key of a free table, only "[...]", so it is found by trying each alone."""
    reason, _, where = fault.partition(" - at `")
    node: Any = (trial := copy.deepcopy(data))
    key = ""
    for name, index in _STEP.findall(where.rpartition("$")[2]):
        if index == "...":
            for name, value in list(node.items()):
                node.clear()
                node[name] = value
                if fault_in(trial) == fault:
                    break
        key += f".{name}" if name else f"[{int(index) + 1}]"
        node = node[name or int(index)]
    for pattern, plainer in _PLAINER:
        reason = re.sub(pattern, plainer, reason)
    names_own_key = re.match(r"[\w.\[\]-]+: ", reason)
    return f"{key}{'.' if names_own_key else ': '}{reason}".lstrip(".: ")
