"""Results and awards, as commands."""

from itertools import groupby
from pathlib import Path
from typing import Any

import click

from robot.cli.common import (
    Context,
    call_argument,
    event_option,
    format_option,
    out_option,
    parse_time,
    print_json,
    print_rows,
    progress,
    say,
    signed,
    why_option,
)
from robot.desk.director import eligibility
from robot.desk.results import awards
from robot.desk.results.certificates import write_certificates
from robot.desk.results.publishing import directors_results
from robot.desk.results.publishing import publish as set_publication
from robot.radio import callsign
from robot.results.clubs import ClubStanding, TeamStanding, near_matches
from robot.results.countries import CountryStanding
from robot.results.plaques import Combined, PlaqueWon
from robot.results.whole import Results
from robot.text import counted, one_line

commands = click.Group()

_NONE_ELIGIBLE = "No entry can win an award. `logrobot results` gives the reason beside each."


def _results(context: Context, event: str) -> Results:
    found = directors_results(context.desk, context.desk.event(event))
    if found.stale:
        say("Something has changed since the logs were checked. Run `logrobot crosscheck` again.")
    return found


def _section(title: str, columns: tuple[str, ...], rows: list[Any]) -> None:
    if rows:
        print(f"\n{title}")
        print_rows(columns, rows)


def _area_columns(found: Results, rows: list[dict[str, Any]]) -> list[str]:
    """Those that say something of these entries."""
    rule = found.event.edition.awards
    own = [kind for kind in found.own_kinds if any(row[kind] for row in rows)]
    if rule.regional and own and all(any(row[kind] for kind in own) for row in rows):
        return [column for kind in own for column in (kind, f"{kind}_rank")]
    return ["country", "country_rank", *["call_area"] * bool(rule.call_areas), *own]


def _teams(title: str, teams: list[TeamStanding]) -> None:
    _section(title, TeamStanding._fields, [(*team[:3], " ".join(team.members)) for team in teams])


@commands.command()
@event_option
@format_option
@click.pass_obj
def results(context: Context, event: str, form: str) -> None:
    """Print the standings: raw before log checking, and final after it."""
    found = _results(context, event)
    rows = found.rows() + found.rows(overlays=True)
    if form == "json":
        print_json(found.to_json())
    elif form == "csv":
        print_rows(found.columns, (row.values() for row in rows), form)
    else:
        print(f"{found.event.name}: {found.stage} scores of {counted(len(found.rows()), 'entry', 'entries')}")
        for category, group in groupby(rows, lambda row: row["category"]):
            entries = list(group)
            columns = ("rank", "call", "score", *_area_columns(found, entries), "remark")
            _section(one_line(category), columns, [[row[name] for name in columns] for row in entries])
        _section("COUNTRIES", CountryStanding._fields, found.countries)
        for name, listed in groupby(found.clubs, lambda club: club.group):
            _section(f"{name} CLUBS".strip(), ClubStanding._fields[:5], [club[:5] for club in listed])
        _teams("TEAMS", found.teams)
        _section("CHECKLOGS", ("call",), [[call] for call in found.checklogs])
        _section("DISQUALIFIED", ("call",), [[call] for call in found.disqualified])


@commands.command("awards")
@event_option
@click.pass_obj
def awards_(context: Context, event: str) -> None:
    """List the winners of plaques, trophies and certificates."""
    found = _results(context, event)
    print(f"{found.event.name}: awards by the {found.stage} scores")
    _section("PLAQUES", PlaqueWon._fields, found.plaques)
    _section("BOTH MODES COMBINED", Combined._fields, found.combined[:10])
    for club in found.club_trophies:
        _section(f"{club.group} CLUB TROPHY".strip(), ("name", "score", "logs"), [club[1:4]])
    _teams("TOP TEAMS", found.team_awards)
    _section("TOP COUNTRY", CountryStanding._fields, [country for country in found.countries if country.rank == 1])
    winners = [(award.area.name, *award[1:]) for award in found.certificates]
    _section("CERTIFICATES", ("area", "category", "place", "call", "score"), winners)
    if not winners:
        say(_NONE_ELIGIBLE)


@commands.command()
@event_option
@click.argument("scores", type=click.Choice(["raw", "final", "none"]))
@click.pass_obj
def publish(context: Context, event: str, scores: Any) -> None:
    """Show the raw or the final scores on the website, or none."""
    running = context.desk.event(event)
    set_publication(context.desk, signed("Published."), running, None if scores == "none" else scores)
    print(f"The website shows {'no' if scores == 'none' else 'the ' + scores} scores for {running.name}.")
    if scores != "none" and not running.is_late(context.desk.now()):
        say(f"Logs are not due until {running.deadline:%Y-%m-%d}: entrants can still send, replace or withdraw them.")


@commands.command()
@event_option
@out_option
@click.pass_obj
def certificates(context: Context, event: str, out: Path) -> None:
    """Write a PDF certificate for each eligible entry."""
    found = directors_results(context.desk, context.desk.event(event))
    with progress() as advance:
        written = write_certificates(context.desk, found, out, advance)
    print(f"Wrote {counted(written, 'certificate')} to {out}, by the {found.stage} scores.")
    if not written:
        say(_NONE_ELIGIBLE)


@commands.command()
@click.argument("count", type=click.IntRange(1, 3))
@event_option
@click.option("--area", default="", help="A country or a lesser area, such as Japan, DL, W6 or Ohio. Default: all.")
@why_option
@click.pass_obj
def places(context: Context, count: int, event: str, area: str, why: str) -> None:
    """Award second or third places too."""
    awards.set_places(context.desk, signed(why), context.desk.event(event), count, area)
    print(f"{counted(count, 'place')} in {one_line(area).upper() or 'every area'}.")


@commands.command()
@event_option
@click.pass_obj
def clubs(context: Context, event: str) -> None:
    """List every club that is named, and those that may be one."""
    found = _results(context, event).all_clubs
    print_rows(
        ("name", "score", "logs", "excluded"), ((club.name, club.score, club.logs, club.excluded) for club in found)
    )
    pairs = [(small.name, large.name) for small, large in near_matches(found)]
    _section("Perhaps one club; see `logrobot merge-club`:", ("club", "into"), pairs)


@commands.command()
@click.argument("name")
@click.argument("into", required=False)
@event_option
@why_option
@click.pass_obj
def merge_club(context: Context, name: str, into: str | None, event: str, why: str) -> None:
    """Count a club under another name. With no INTO, undo that."""
    awards.merge_club(context.desk, signed(why), context.desk.event(event), name, into)
    print("Recorded. `logrobot clubs` shows how the clubs are counted now.")


@commands.command()
@click.argument("name")
@event_option
@click.option("--member", type=callsign.normalise, metavar="CALL", help="Exclude only this member's scores.")
@click.option("--lift", is_flag=True, help="Undo the exclusion.")
@why_option
@click.pass_obj
def exclude_club(context: Context, name: str, event: str, member: str | None, lift: bool, why: str) -> None:
    """Exclude a club, or one of its members."""
    awards.exclude(context.desk, signed(why), context.desk.event(event), name, member, not lift)
    print("Recorded.")


@commands.command()
@click.argument("name")
@click.argument("calls", type=callsign.normalise, nargs=-1)
@event_option
@click.option("--received", metavar="ISO-TIME", help="When the team's list came. Default: now.")
@click.option("--why", default="", help="A remark for the record.")
@click.pass_obj
def team(context: Context, name: str, calls: tuple[str, ...], event: str, received: str | None, why: str) -> None:
    """Register a team. With no CALLS, strike it off."""
    desk = context.desk
    when = parse_time(received, "--received") or desk.now()
    by = signed(f"The list came at {when:%Y-%m-%d %H:%M} UTC. {why}")
    awards.register_team(desk, by, desk.event(event), name, calls, when)
    print("Recorded.")


@commands.command()
@call_argument
@event_option
@click.option("--lift", is_flag=True, help="Strike the name from the register.")
@why_option
@click.pass_obj
def bar(context: Context, call: str, event: str, lift: bool, why: str) -> None:
    """Enter a call or an operator in the register of disqualifications.

    The event is the one of the disqualification, and may be from before the robot.
    """
    eligibility.set_bar(context.desk, signed(why), context.desk.event(event), call, not lift)
    print("Recorded.")


@commands.command()
@click.pass_obj
def register(context: Context) -> None:
    """Print the register of disqualifications."""
    with context.desk.db.read() as session:
        print_rows(("call", "disqualified_in"), eligibility.register(session))
