"""Finding and rendering templates, as plain text or as HTML."""

import contextlib
from collections.abc import MutableMapping
from functools import cached_property
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateSyntaxError
from jinja2.bccache import Bucket, FileSystemBytecodeCache

from robot import resources
from robot.desk.filters import FILTERS
from robot.errors import ConfigError
from robot.text import printable


def _cache(pattern: str) -> FileSystemBytecodeCache | None:
    """Compiling the templates would be a fifth of the time that `check` takes."""
    try:
        return _Cache(pattern=pattern)
    except (OSError, RuntimeError):  # no private folder for temporary files
        return None


class _Cache(FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: Bucket) -> None:
        with contextlib.suppress(OSError):  # a full disk
            super().dump_bytecode(bucket)


class _Environment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Ours never change, and the library's chain of maps is slow to copy for each page and each import."""
        return {**self.globals, **(d or {})}


class Templates:
    """A file in the sponsor's folder takes the place of ours with the same name."""

    def __init__(self, folder: Path | None = None) -> None:
        self.loader = FileSystemLoader([path for path in (folder, resources.TEMPLATES) if path])

    def _environment(self, escape: bool) -> Environment:
        environment = _Environment(
            loader=self.loader,
            autoescape=escape,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=_cache(f"logrobot-{escape}-%s"),
        )
        environment.filters.update(FILTERS)
        environment.globals["style"] = "mail/style.html" if escape else "mail/style.txt"
        return environment

    @cached_property
    def plain(self) -> Environment:
        return self._environment(escape=False)

    @cached_property
    def markup(self) -> Environment:
        return self._environment(escape=True)

    def text(self, name: str, **context: Any) -> str:
        return printable(self.plain.get_template(name).render(context)).strip("\n") + "\n"

    def html(self, name: str, **context: Any) -> str:
        return self.markup.get_template(name).render(context)

    def compile_letters(self) -> None:
        """A sponsor's broken template should stop the start, not park the first log."""
        for name in self.plain.list_templates(
            filter_func=lambda name: name.startswith("mail/") and name.endswith((".j2", ".txt", ".html"))
        ):
            try:
                self.plain.get_template(name)
            except TemplateSyntaxError as problem:
                raise ConfigError(f"{problem.filename}: line {problem.lineno}: {problem.message}") from None
