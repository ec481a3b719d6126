"""Log checking, as commands. A folder needs no database, so that layer is imported only where it is used."""

import gc
from itertools import count
from pathlib import Path

import click

from robot.cli.common import (
    Context,
    any_event_option,
    call_argument,
    cty_option,
    event_option,
    out_option,
    print_rows,
    progress,
    rules_option,
    say,
    signed,
    why_option,
)
from robot.crosscheck.model import OVERRULES, STEPS
from robot.crosscheck.review import ErrorRate, Review
from robot.desk.results.folder_check import write_outputs
from robot.desk.results.folder_logs import read_folder
from robot.desk.templating import Templates
from robot.errors import ConfigError
from robot.examine.expectations import Intake
from robot.text import counted, listed, one_line

commands = click.Group()

_SHOWN = 10


@commands.command()
@any_event_option
@click.option("--dir", "folder", type=Path, metavar="FOLDER", help="Check these logs, with no database.")
@out_option
@rules_option
@cty_option
@click.pass_obj
def crosscheck(
    context: Context, event: str | None, folder: Path | None, out: Path, rules: str | None, cty: Path | None
) -> None:
    """Check an event's logs against each other.

    Writes verdicts.csv, scores.csv, error-rates.csv, doubtful.csv, missing-logs.csv and reports/CALL.txt.
    """
    if (event is None) == (folder is None):
        raise ConfigError("give either --event ID or --dir FOLDER")
    rulebook = (context.rulebook if folder else context.desk.rulebook).narrowed(rules, cty)
    out.mkdir(parents=True, exist_ok=True)
    templates, steps = Templates(context.settings.robot.templates), count()
    with progress() as advance:

        def step(name: str) -> None:
            advance(name, next(steps) / STEPS)

        if folder:
            step("Reading")
            running, sheets, remarks = read_folder(folder, Intake(limits=context.settings.limits), rulebook)
            from robot.crosscheck import engine  # not before, so that the readers start at once

            gc.freeze()  # the logs stay to the end
            checked = engine.crosscheck(sheets, running.edition, step=step)
        else:
            from robot.desk.results import event_check

            running = rulebook.event_by_id(event or "")
            trial = rulebook if rules or cty else None
            checked = event_check.check_event(context.desk, running, step, trial)
            remarks = ["With --rules or --cty this is a trial: nothing was stored."] if trial else []
        write_outputs(checked, running, templates, out, advance)
    for remark in remarks:
        say(one_line(remark, 1000))
    print(
        f"{running.name}, rules {running.edition.id}: {counted(len(checked.evidence), 'log')}, "
        f"{counted(len(checked.decided), 'QSO line')}."
    )
    _print_review(checked.review, out)
    if folder:
        gc.freeze()  # there is no database to close, and the last collection would take a thirtieth of the time


def _print_review(review: Review, out: Path) -> None:
    lost, of = sum(rate.errors for rate in review.rates), sum(rate.checked for rate in review.rates)
    print(f"{of:,} could be checked, and {lost:,} of those had an error. The files are in {out}.")
    if review.doubts:
        print(f"To look over: {counted(len(review.doubts), 'doubtful verdict')}, in doubtful.csv.")
    signed_as = [(count, case.call, call) for case in review.cases for call, count in case.signed_as.items()]
    for qsos, call, other in sorted(signed_as, reverse=True)[:_SHOWN]:
        print(f"{call} was logged as {other} in {counted(qsos, 'QSO')}. They count for both sides.")
    if lost:
        print("\nThe highest error rates:")
        totals = ErrorRate._fields.index("dupe_percent")
        print_rows(ErrorRate._fields[:totals], [rate[:totals] for rate in review.rates[:_SHOWN] if rate.errors])


@commands.command()
@call_argument
@click.argument("line", type=int)
@click.argument("verdict", type=click.Choice([*OVERRULES, "lift"]))
@event_option
@why_option
@click.pass_obj
def overrule(context: Context, call: str, line: int, verdict: str, event: str, why: str) -> None:
    """Fix the verdict on one QSO, or lift such a ruling."""
    from robot.desk.results.overrules import overrule

    overrule(context.desk, signed(why), context.desk.event(event), call, line, None if verdict == "lift" else verdict)
    print("Recorded. It takes effect with the next `logrobot crosscheck`.")


@commands.command()
@call_argument
@event_option
@click.option("--lift", is_flag=True, help="Trust the log again.")
@why_option
@click.pass_obj
def unreliable(context: Context, call: str, event: str, lift: bool, why: str) -> None:
    """Mark a log as one that costs no other station a QSO."""
    from robot.desk.results.overrules import mark_unreliable

    mark_unreliable(context.desk, signed(why), context.desk.event(event), call, not lift)
    print("Recorded. It takes effect with the next `logrobot crosscheck`.")


@commands.command()
@event_option
@click.pass_obj
def release(context: Context, event: str) -> None:
    """Release the log checking reports, and mail each entrant theirs."""
    from robot.desk import listing
    from robot.desk.results.release import release_reports

    with progress() as advance:
        sent = release_reports(context.desk, signed("Log checking is done."), context.desk.event(event), advance)
    print(f"The reports are released, and {counted(sent, 'letter')} went to the outbox.")
    with context.desk.db.read() as session:
        if calls := listing.without_address(session, context.desk.event(event).id):
            say(f"We have no address for {listed(calls)}. Their reports are in the folder that `crosscheck` wrote.")
