"""Does the file say what it is, and is it a kind that the rules take?"""

from collections.abc import Iterator

from robot.findings import Finding, Severity, hold, note, warning
from robot.logs import fields
from robot.logs.formats import cabrillo
from robot.rules.judging.case import Case
from robot.text import quoted


def contest_name(case: Case) -> Iterator[Finding]:
    written, proper = case.log.value("CONTEST"), case.event.contest
    if case.log.format == cabrillo.FORMAT and fields.plain(written) not in case.event.names and case.on_air:
        said = f"CONTEST is {quoted(written)}" if written else "The log has no CONTEST line"
        message = f"{said}. By the dates and the mode of your QSOs we took it for {proper}."
        yield warning("contest-name-repaired", message, f"Next time write:\nCONTEST: {proper}", case.line_of("CONTEST"))


def rules_of_the_year(case: Case) -> Iterator[Finding]:
    if not case.event.rules_known:
        edition = case.edition
        message = (
            f"We judged this log by the rules of {edition.year} ({edition.id}), and do not know that they hold for "
            f"{case.event.year}. The dates, the categories or the deadline may differ."
        )
        fix = "Compare our answer with the sponsor's rules for this year, and tell the director if it is wrong."
        yield warning("rules-of-another-year", message, fix)


def format_allowed(case: Case) -> Iterator[Finding]:
    if case.log.format == cabrillo.FORMAT:
        return
    if case.edition.logs.other_formats == "held":
        yield hold(
            "format-needs-permission",
            f"This log is {case.log.format}, not Cabrillo. The rules take it only if the director agrees.",
            "It is quicker to export Cabrillo from your logging program and send that file.",
        )
    else:
        yield note("format-converted", f"This log is {case.log.format}, not Cabrillo. Please check how we read it.")


def summary_given(case: Case) -> Iterator[Finding]:
    if not case.lacks_summary:
        return
    lines = [
        f"CALLSIGN: {case.call or 'K1ZZZ'}",
        "CATEGORY: SINGLE-OP ALL LOW",
        "NAME: your name",
        "CLUB: your club, if any",
    ]
    if case.home is None or case.home.prefix in case.edition.logs.location.countries:
        lines.insert(2, "LOCATION: your state or province, in the USA and Canada")
    fix = "Send the log again with lines like these in the text of the mail, or in a summary file:\n" + "\n".join(lines)
    # Where the director must decide anyway, the summary can follow.
    severity: Severity = "warning" if case.edition.logs.other_formats == "held" else "error"
    yield Finding(
        severity, "summary-missing", "A log that is not Cabrillo needs a summary with your call and category.", fix
    )
