"""Commands that need no database."""

import sys
from datetime import UTC, datetime
from pathlib import Path

import click

from robot.cli.common import Context, cty_option, print_json, print_rows, rules_option, say, summary_option
from robot.errors import ConfigError, RefusedError
from robot.examine.examination import Examination, examine_files
from robot.examine.expectations import Intake
from robot.examine.folders import read_bytes
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import YEARS, Rulebook, load_rulebook
from robot.rules.judging.report import contacts_json
from robot.rules.scoring.explain import Why, explained
from robot.text import one_line

commands = click.Group()


def _examine(context: Context, paths: list[Path | None], rulebook: Rulebook) -> Examination:
    limits = context.settings.limits
    return examine_files(
        [read_bytes(path, limits.mail_bytes) for path in paths if path], Intake(limits=limits), rulebook
    )


def _point_out_editions(context: Context) -> None:
    if not context.settings.robot.editions and any(Path().glob("editions/*.toml")):
        advice = "Add that under [robot]." if context.config else "`logrobot init --contest NAME` writes one that does."
        say(f'Logs are not judged by the folder "editions" until robot.toml says editions = "editions". {advice}')


def _render(context: Context, template: str, **values: object) -> str:
    from robot.desk.templating import Templates

    return Templates(context.settings.robot.templates).text(template, **values)


@commands.command()
@click.argument("file", type=Path)
@summary_option
@rules_option
@cty_option
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--qsos", is_flag=True, help="Add every QSO with its points.")
@click.option("--explain", is_flag=True, help="As --qsos, with the row of the points and the new multipliers.")
@click.pass_obj
def check(
    context: Context,
    file: Path,
    summary: Path | None,
    rules: str | None,
    cty: Path | None,
    as_json: bool,
    qsos: bool,
    explain: bool,
) -> None:
    """Judge and score a log, and store nothing.

    FILE is a log in any format, an archive, or a whole mail.
    """
    found = _examine(context, [file, summary], context.rulebook.narrowed(rules, cty))
    report = found.judged.report
    qsos = qsos or explain
    contacts = contacts_json(found.judged.contacts, found.judged.log.bad_lines) if qsos else []
    if explain:
        reasons = dict(explained(found.judged.contacts, found.judged.facts)) if found.judged.facts is not None else {}
        contacts = [row | reasons.get(row["line"], Why(None, []))._asdict() for row in contacts]
    if as_json:
        ignored = {"verdict": "ignored", "reason": found.ignored} if found.ignored else {}
        print_json({**report.to_json(), **ignored, **({"contacts": contacts} if qsos else {})})
    else:
        print(_render(context, "reports/check.txt", report=report, ignored=found.ignored), end="\n" if contacts else "")
        if contacts:
            print_rows(
                list(contacts[0]),
                ([", ".join(v) if isinstance(v, list) else v for v in row.values()] for row in contacts),
            )
    if any(finding.code == "contest-unknown" for finding in report.findings):
        _point_out_editions(context)
    sys.exit(1 if found.ignored or report.verdict != "accepted" else 0)


@commands.command()
@click.argument("file", type=Path)
@summary_option
@rules_option
@cty_option
@click.pass_obj
def convert(context: Context, file: Path, summary: Path | None, rules: str | None, cty: Path | None) -> None:
    """Print any readable log as clean Cabrillo 3."""
    from robot.examine.convert import to_cabrillo

    rulebook = context.rulebook.narrowed(rules, cty)
    judged = _examine(context, [file, summary], rulebook).judged
    report = judged.report
    if not (report.event and judged.log.qsos):
        raise RefusedError(" ".join(f"{f.message} {f.fix}" for f in report.findings[:1]) or "We found no log.")
    sys.stdout.buffer.write(to_cabrillo(judged, rulebook.event_by_id(report.event)).encode())
    for finding in report.findings:
        if finding.severity == "error" or finding.code in (
            "qso-unreadable",
            "columns-inferred",
            "summary-missing",
            "end-missing",
        ):
            say(one_line(f"{f'Line {finding.line}: ' if finding.line else ''}{finding.message}", 600))


@commands.command()
@click.argument("name", metavar="[ID]", required=False)
@click.option("--year", type=click.IntRange(YEARS[0], YEARS[-1]), metavar="YEAR", help="Give the dates for this year.")
@click.pass_obj
def rules(context: Context, name: str | None, year: int | None) -> None:
    """Print an edition of the rules, or list them.

    ID is an edition such as wpx-2009 or its file, a contest such as NAQP-CW, or an event such as CQ-WPX-CW-2027.
    The edition's worked examples are run, and the exit status is 1 if one fails.
    """
    from robot.examine.examples import try_examples
    from robot.rules.editions import sentences

    rulebook = context.rulebook
    if name is None:
        rows = [(e.id, e.title, ", ".join(e.contests)) for _, e in sorted(rulebook.editions.items())]
        print_rows(("edition", "title", "contests"), rows)
        return
    draft = Path(name) if name.endswith(".toml") else Path("editions", f"{name.lower()}.toml")
    if name.endswith(".toml") or (name.lower() not in rulebook.editions and draft in Path().glob("editions/*")):
        if not draft.is_file():
            raise ConfigError(f"{draft}: no such file")
        rulebook, name = load_rulebook(draft.parent), draft.stem
        _point_out_editions(context)
    events = _events_named(name, year, rulebook)
    edition = events[0].edition
    examples = list(try_examples(edition, rulebook))
    print(
        _render(context, "reports/rules.txt", edition=edition, events=events, examples=examples, say=sentences), end=""
    )
    sys.exit(0 if all(tried.passed for tried in examples) else 1)


def _events_named(name: str, year: int | None, rulebook: Rulebook) -> list[Event]:
    if name.lower() not in rulebook.editions:
        if name.upper() in rulebook.contests:
            return rulebook.runnings(name.upper(), year or datetime.now(UTC).year)
        if any(name.upper().startswith(f"{contest}-") for contest in rulebook.contests):
            return [rulebook.event_by_id(name)]
    return list(rulebook.narrowed(name, None).events_in(year or rulebook.edition(name).year))
