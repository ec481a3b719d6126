"""The director's decisions, as commands."""

import sys
from datetime import datetime
from pathlib import Path

import click

from robot.cli.common import (
    Context,
    any_event_option,
    call_argument,
    event_option,
    parse_time,
    progress,
    signed,
    summary_option,
    why_option,
)
from robot.desk.director import accounts, decisions, eligibility, inbox
from robot.desk.director.erasure.erase import erase_call, erase_event
from robot.examine.examination import Files
from robot.examine.folders import read_bytes
from robot.radio import callsign
from robot.store.tables import Version
from robot.text import counted

commands = click.Group()

version_argument = click.argument("version", type=int)


def _entered(version: Version) -> None:
    print(
        f"{version.call} is entered as {version.category}, tracking number {version.tracking}{', late' * version.late}."
    )


def _files(context: Context, *paths: Path | None) -> Files:
    return [read_bytes(path, context.settings.limits.mail_bytes) for path in paths if path]


@commands.command()
@version_argument
@click.option("--category", default="", metavar="WORDS", help='Such as "SINGLE-OP ALL LOW", for a log that gives none.')
@why_option
@click.pass_obj
def accept(context: Context, version: int, category: str, why: str) -> None:
    """Accept a held or rejected log all the same.

    `inbox` and `show` give the VERSION's number.
    """
    _entered(decisions.accept(context.desk, signed(why), version, category))


@commands.command()
@version_argument
@why_option
@click.pass_obj
def reject(context: Context, version: int, why: str) -> None:
    """Reject a log. An earlier accepted one becomes the entry again."""
    print(f"Version {version} of {decisions.reject(context.desk, signed(why), version).call} is rejected.")


@commands.command()
@version_argument
@why_option
@click.pass_obj
def restore(context: Context, version: int, why: str) -> None:
    """Make an earlier version the entry again."""
    _entered(decisions.restore(context.desk, signed(why), version))


@commands.command()
@click.argument("mail", type=int)
@click.argument("file", type=Path)
@summary_option
@any_event_option
@why_option
@click.pass_obj
def correct(context: Context, mail: int, file: Path, summary: Path | None, event: str | None, why: str) -> None:
    """Supply a corrected file for a mail, keeping its time of receipt."""
    running = context.desk.event(event) if event else None
    _entered(decisions.correct(context.desk, signed(why), mail, _files(context, file, summary), running))


@commands.command()
@click.argument("file", type=Path)
@summary_option
@event_option
@click.option("--received", metavar="ISO-TIME", required=True, help="The postmark.")
@click.option("--email", help="Where the confirmation goes.")
@why_option
@click.pass_obj
def paper(
    context: Context, file: Path, summary: Path | None, event: str, received: str, email: str | None, why: str
) -> None:
    """Enter a paper log that you have typed up."""
    desk = context.desk
    when = parse_time(received, "--received") or desk.now()
    _entered(decisions.paper_log(desk, signed(why), _files(context, file, summary), desk.event(event), when, email))


@commands.command()
@call_argument
@click.argument("words", nargs=-1)
@event_option
@why_option
@click.pass_obj
def category(context: Context, call: str, words: tuple[str, ...], event: str, why: str) -> None:
    """Change an entry's category, or set a reclassification aside.

    WORDS are such as SINGLE-OP 20M LOW. With none, the log's own header counts again.
    """
    _entered(decisions.recategorise(context.desk, signed(why), context.desk.event(event), call, " ".join(words)))


@commands.command()
@call_argument
@click.argument("where", metavar="[COUNTRY]", default="")
@click.option("--continent", default="", metavar="CODE", help="Such as AS, for a country that lies on two.")
@event_option
@why_option
@click.pass_obj
def country(context: Context, call: str, where: str, continent: str, event: str, why: str) -> None:
    """Set the country that an entry is scored from.

    COUNTRY is a name or a primary prefix, such as Martinique or FM. With none, the call decides again.
    """
    if continent and not where:
        raise click.UsageError("Give the COUNTRY too.")
    report = decisions.set_country(context.desk, signed(why), context.desk.event(event), call, where, continent)
    print(
        f"{call} is scored from {report.country_name or 'no country'}, {report.continent}: {report.adjusted.score:,}."
    )


def _set_status(context: Context, call: str, event: str, why: str, status: str, bars: bool = False) -> None:
    eligibility.set_status(context.desk, signed(why), context.desk.event(event), call, status, bars)
    print(f"The entry of {call} is {status}.")


@commands.command()
@call_argument
@event_option
@why_option
@click.pass_obj
def withdraw(context: Context, call: str, event: str, why: str) -> None:
    """Take an entry out of the lists and the results."""
    _set_status(context, call, event, why, "withdrawn")


@commands.command()
@call_argument
@event_option
@click.option("--no-bar", is_flag=True, help="Do not bar the call and its operators from later awards.")
@why_option
@click.pass_obj
def disqualify(context: Context, call: str, event: str, no_bar: bool, why: str) -> None:
    """Disqualify an entry."""
    _set_status(context, call, event, why, "disqualified", not no_bar)


@commands.command()
@call_argument
@event_option
@why_option
@click.pass_obj
def reinstate(context: Context, call: str, event: str, why: str) -> None:
    """Undo a withdrawal or a disqualification."""
    _set_status(context, call, event, why, "active")


@commands.command()
@call_argument
@event_option
@click.option(
    "--until", type=click.DateTime(["%Y-%m-%d"]), metavar="DATE", required=True, help="The last day, to 23:59:59 UTC."
)
@click.option("--asked", metavar="ISO-TIME", help="When the entrant asked. Default: now.")
@why_option
@click.pass_obj
def extend(context: Context, call: str, event: str, until: datetime, asked: str | None, why: str) -> None:
    """Grant a call an extension of the deadline."""
    eligibility.extend(
        context.desk, signed(why), context.desk.event(event), call, until.date(), parse_time(asked, "--asked")
    )
    print(f"{call} has until {until.date()} 23:59:59 UTC.")


@commands.command()
@click.argument("reply", type=int, required=False)
@click.option("--all", "every", is_flag=True, help="Every reply that was not delivered.")
@click.option("--to", metavar="EMAIL", help="Another address than before.")
@click.option("--why", default="Sent again.", help="The reason, for the record.")
@click.pass_obj
def resend(context: Context, reply: int | None, every: bool, to: str | None, why: str) -> None:
    """Send one of our replies again, or all that were not delivered."""
    if every == (reply is not None) or (every and to):
        raise click.UsageError("Give a REPLY, perhaps with --to, or else --all.")
    if reply is None:
        print(f"{counted(inbox.resend_all(context.desk, signed(why)), 'reply', 'replies')} queued again.")
    else:
        inbox.resend(context.desk, signed(why), reply, to)
        print(f"Reply {reply} is queued again.")


@commands.command()
@click.argument("number", type=int)
@click.option("--reply", is_flag=True, help="The number is that of an undelivered reply, not of a mail.")
@click.option("--why", default="Seen.", help="The reason, for the record.")
@click.pass_obj
def dismiss(context: Context, number: int, reply: bool, why: str) -> None:
    """Take a mail off the inbox, or settle a dispute as it stands. The mail stays stored."""
    inbox.dismiss(context.desk, signed(why), number, reply)
    print(f"{'Reply' if reply else 'Mail'} {number} is off the inbox.")


@commands.command()
@click.argument("call", type=callsign.normalise, required=False)
@click.option("--event", "-e", metavar="ID", help="In place of a CALL: everyone in this finished event.")
@click.option("--why", required=True, help="The reason, for the record.")
@click.pass_obj
def erase(context: Context, call: str | None, event: str | None, why: str) -> None:
    """Erase a station's name, addresses and comments, for good.

    They go from its mails, logs and replies in every event. The call, the QSOs and the score stay. Backups and the
    mailbox's archive are not reached.
    """
    if bool(call) == bool(event):
        raise click.UsageError("Give a CALL, or else --event.")
    desk, by = context.desk, signed(why)
    with progress() as advance:
        erased = (
            erase_event(desk, by, desk.event(event), advance) if event else erase_call(desk, by, call or "", advance)
        )
    print("\n".join(erased.told))


@commands.command()
@click.argument("name")
@click.option("--remove", is_flag=True, help="Take the login away.")
@click.pass_obj
def director(context: Context, name: str, remove: bool) -> None:
    """Give a director a login to the website, or a new password.

    The password is asked for, or read from standard input.
    """
    if remove:
        accounts.remove_director(context.desk, name)
        print(f"{name} can no longer sign in.")
        return
    typed = sys.stdin.isatty()
    password = (
        click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
        if typed
        else sys.stdin.readline().rstrip("\r\n")
    )
    accounts.set_password(context.desk, name, password)
    print(f"{name} can sign in at {context.desk.link('/desk') or '/desk'}")
