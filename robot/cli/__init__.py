"""The `logrobot` command."""

import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path

import click

from robot import __version__
from robot.cli.common import Context
from robot.errors import ConfigError, RefusedError
from robot.text import one_line

# A command's module is imported only when it is wanted, so that `check` never loads the database layer.
_SECTIONS = {
    "files": "Logs and rules",
    "operations": "Running the robot",
    "entries": "Entries",
    "decisions": "The director's decisions",
    "rescoring": "A change of rules",
    "checking": "Log checking",
    "results": "Results and awards",
    "history": "Past years",
}


def _commands(module: str) -> dict[str, click.Command]:
    group: click.Group = import_module(f"{__name__}.{module}").commands
    return dict(group.commands)


class _Sections(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for module in _SECTIONS for name in _commands(module)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        lightest_first = dict.fromkeys(("files", "checking", *_SECTIONS))
        return next(filter(None, (_commands(module).get(cmd_name) for module in lightest_first)), None)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for module, title in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl(
                    [(name, command.get_short_help_str(100)) for name, command in _commands(module).items()]
                )


@click.group(cls=_Sections, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--config", type=Path, metavar="FILE", help="Default: ./robot.toml, or with no file the embedded defaults."
)
@click.version_option(__version__, message="%(prog)s %(version)s")
@click.pass_context
def logrobot(context: click.Context, config: Path | None) -> None:
    """A log robot for amateur radio contests. New here? Try `logrobot demo`."""
    context.obj = Context(config)
    if not gc.isenabled():  # the command's modules are loaded now
        gc.freeze()
        gc.enable()


def main() -> None:
    gc.disable()  # what modules make is no garbage, and looking for it would slow the start
    gc.set_threshold(50_000)  # we make objects by the million, and hardly any cycles
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # else loading NumPy starts threads that we have no use for
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names in any alphabet, on any terminal
    try:
        logrobot(prog_name="logrobot")
    except ConfigError as problem:
        _fail(str(problem), 2)
    except (RefusedError, OSError) as problem:
        _fail(str(problem), 1)
    except Exception as problem:
        from robot.store.database import FAULTS, explain

        if not isinstance(problem, FAULTS):
            raise
        _fail(f"the database failed: {explain(problem)}. Check database.url.", 1)


def _fail(message: str, status: int) -> None:
    print(f"logrobot: {one_line(message, 1000)}", file=sys.stderr)
    sys.exit(status)
