"""The operator's commands."""

import logging
import shlex
import signal
import sys
import threading
from collections.abc import Callable
from itertools import chain, repeat
from pathlib import Path

import click
import structlog

from robot import resources
from robot.cli.common import Context, print_json, print_rows, say, signed
from robot.cli.first_config import contest_named, editions_beside, first_config
from robot.cli.logging import set_up_logging
from robot.daemon.daemon import Daemon
from robot.daemon.doctor import trials
from robot.desk.desk import Desk
from robot.desk.director.inbox import retry_parked
from robot.desk.rules.newer import newer_rules
from robot.desk.status import status as read_status
from robot.errors import RefusedError
from robot.rules.editions.rulebook import load_rulebook
from robot.settings import DEFAULT_FILE, Web
from robot.store.backup import back_up
from robot.store.database import OUTAGES, explain
from robot.text import counted, one_line

log = structlog.get_logger()
commands = click.Group()

_WELCOME = """
There is no robot.toml, so the robot serves this machine alone, and keeps its data in robot.db.
Mail it a log by SMTP on 127.0.0.1:{port}, to cw@example.org or ssb@example.org, with your call as the subject:

    swaks --server 127.0.0.1:{port} --from you@example.net --to cw@example.org \\
          --header "Subject: K1ZZZ" --attach @K1ZZZ.log

Or upload one at http://127.0.0.1:{web}/. Replies are files in replies/new/.
`logrobot init` writes a configuration for real mail. Ctrl-C stops.
"""


def _on_stop(action: Callable[[], None]) -> None:
    for number in (signal.SIGTERM, signal.SIGINT):
        # In a thread of its own: the interrupted code may hold the very lock that the action needs.
        signal.signal(number, lambda *_: threading.Thread(target=action).start())


def _wait_for_database(context: Context) -> Desk:
    """At boot, PostgreSQL may come up after us."""
    stop = threading.Event()
    _on_stop(stop.set)
    for wait in chain((0.5, 1, 2), repeat(5)):
        try:
            return context.desk
        except OUTAGES as problem:
            if context.settings.database.url.startswith("sqlite"):
                raise
            log.error("waiting for the database", problem=one_line(explain(problem), 400))
        if stop.wait(wait):
            break
    sys.exit(0)


@commands.command()
@click.option("--full", is_flag=True, help="Play a whole contest, and leave its website running.")
@click.option("--logs", type=click.IntRange(20, 5000), default=300, metavar="COUNT", help="How many logs --full plays.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="PORT",
    help="The website's port. Default: any free one.",
)
@click.option("--contest", metavar="NAME", help="The contest that --full plays. Default: CQ-WPX-CW.")
@click.pass_obj
def demo(context: Context, full: bool, logs: int, port: int, contest: str | None) -> None:
    """Watch the robot work, with mail servers of its own on loopback."""
    from robot.demo.full import play_contest
    from robot.demo.short import show_replies

    set_up_logging(logging.WARNING)
    if full or contest:
        editions = context.settings.robot.editions or editions_beside(context.config or DEFAULT_FILE)
        played = contest_named(contest or "CQ-WPX-CW", load_rulebook(editions))
        stop = threading.Event()
        _on_stop(stop.set)
        play_contest(played, editions, logs, port, stop)
    else:
        show_replies()


@commands.command()
@click.option("--contest", "contests", metavar="NAME", multiple=True, help="Such as CQ-WW-CW. May be repeated.")
@click.option("--email", "emails", metavar="ADDRESS", multiple=True, help="Where entrants send their logs.")
@click.option(
    "--provider",
    type=click.Choice(["gmail", "microsoft", "imap", "postfix"], case_sensitive=False),
    help="Who hosts that address.",
)
@click.pass_obj
def init(context: Context, contests: tuple[str, ...], emails: tuple[str, ...], provider: str | None) -> None:
    """Write a commented robot.toml to start from.

    For a contest of your own, first put its edition in a folder "editions" beside the file.
    """
    path = context.asked_for or DEFAULT_FILE
    if path.exists():
        raise RefusedError(f"{path} exists already. Edit it, or move it away first.")
    if not (contests or emails or provider):
        path.write_bytes((resources.CONFIG / "robot.toml").read_bytes())
        say(f"Wrote {path}. Put your addresses, mailbox and relay in it, then run `logrobot doctor`.")
        return
    text, steps = first_config(path, contests, emails, provider)
    path.write_text(text, encoding="utf-8")
    command = f"logrobot --config {shlex.quote(str(path))}" if context.asked_for else "logrobot"
    steps += [
        f"Run `{command} doctor --send`. It tries everything, and says what to mend.",
        f"Start the robot: `{command} run`.",
    ]
    say("\n".join([f"Wrote {path}. Next:", *(f"{number}. {step}" for number, step in enumerate(steps, start=1))]))


@commands.command()
@click.option("--once", is_flag=True, help="Fetch, process, send what is due, and exit.")
@click.pass_obj
def run(context: Context, once: bool) -> None:
    """Receive, judge and answer logs until stopped."""
    daemon = Daemon(context.desk if once else _wait_for_database(context))
    _on_stop(daemon.bells.ring_all)
    if once:
        sys.exit(0 if daemon.run_once() else 1)
    daemon.start()
    if not context.config:
        say(_WELCOME.format(port=daemon.listener_port, web=daemon.web_port))
    healthy = daemon.wait()
    daemon.stop()
    sys.exit(0 if healthy else 1)


@commands.command()
@click.option("--send", is_flag=True, help="Also mail a log to our own address, and follow it to its reply.")
@click.pass_obj
def doctor(context: Context, send: bool) -> None:
    """Try the rules, the database, each mailbox and the relay."""
    set_up_logging(logging.WARNING)
    failed = False
    for trial in trials(context.settings, context.config, send):
        print(f"{trial.word:6}  {trial.what}: {trial.detail}", flush=True)
        failed = failed or not trial.passed
    sys.exit(1 if failed else 0)


@commands.command()
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
@click.pass_obj
def status(context: Context, as_json: bool) -> None:
    """Show the queues, the last polls and what needs attention."""
    found = read_status(context.desk)
    with context.desk.db.read() as session:
        notes = newer_rules(context.desk, session)
    if as_json:
        print_json({**vars(found), "newer_rules": notes})
        return
    rows: list[tuple[object, ...]] = [(f"Mails {verdict}", count, None) for verdict, count in found.verdicts.items()]
    rows += [("Mails waiting", found.queued, found.oldest_queued), ("Mails parked", found.parked, None)]
    rows += [("Replies waiting", found.unsent, found.oldest_unsent), ("Replies undelivered", found.undelivered, None)]
    rows += [(f"Last poll of {mailbox}", None, when or "never") for mailbox, when in found.polls.items()]
    print_rows(("what", "count", "since"), rows)
    for word, lines in (("PROBLEM", found.problems), ("Note", notes)):
        for line in lines:
            print(f"{word}: {line}")
    if found.parked or found.undelivered:
        print("`logrobot inbox` lists the parked mail and the undelivered replies.")
    if found.undelivered:
        print("Once the cause is mended, `logrobot resend --all` sends them all again.")


@commands.command()
@click.argument("file", type=Path)
@click.pass_obj
def backup(context: Context, file: Path) -> None:
    """Copy the whole database, while the robot runs."""
    back_up(context.desk.db, file)
    print(f"Wrote {file} ({file.stat().st_size:,} bytes).")


@commands.command()
@click.argument("mails", metavar="[MAIL]...", type=int, nargs=-1)
@click.pass_obj
def retry(context: Context, mails: tuple[int, ...]) -> None:
    """Put parked mail back in the queue: these, or all."""
    print(f"{counted(retry_parked(context.desk, signed('Tried again.'), mails), 'mail')} queued again.")


@commands.command()
@click.pass_obj
def web(context: Context) -> None:
    """Serve the website alone. Uploads wait for `logrobot run`."""
    from robot.web.server import WebServer
    from robot.web.tasks.runner import serve_tasks

    settings, stop = context.settings.web or Web(), threading.Event()
    server = WebServer(_wait_for_database(context), settings)
    _on_stop(stop.set)
    say(f"Serving on http://{settings.host}:{server.port}/")
    background = threading.Thread(target=serve_tasks, args=(context.desk, stop))
    background.start()
    try:
        server.serve(stop)
    finally:
        stop.set()
        background.join()
