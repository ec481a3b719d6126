"""Whose log is this?"""

from collections.abc import Iterator

from robot.findings import Finding, error, note, warning
from robot.radio import callsign
from robot.rules.judging import header
from robot.rules.judging.case import Case
from robot.rules.scoring.facts import places_of
from robot.text import counted, quoted


def callsign_given(case: Case) -> Iterator[Finding]:
    tags = case.log.all("CALLSIGN")
    likely = next(filter(callsign.is_well_formed, case.log.qsos.own_call), "K1ZZZ")
    fix = f"Write the callsign that you used, in a line such as:\nCALLSIGN: {likely}"
    if not tags:
        if not case.lacks_summary:
            yield error("callsign-missing", "The log does not give your callsign.", fix)
    elif case.call is None:
        yield error("callsign-invalid", f"{quoted(tags[0].value)} is not a callsign.", fix, tags[0].line)
    elif case.home is None:
        message = f"{case.call} belongs to no country that we know, so we cannot score the log."
        yield error(
            "callsign-no-country", message, "Correct CALLSIGN. If it is right, tell the director.", tags[0].line
        )
    elif other := next((tag for tag in tags[1:] if case.call not in callsign.normalise(tag.value)), None):
        message = f"The log has two callsigns: {case.call} and {quoted(other.value)}."
        yield error(
            "callsign-conflict", message, "Keep only the CALLSIGN line with the call that you used.", other.line
        )
    elif not tags[0].value.isascii():
        message = f"We read your callsign {quoted(tags[0].value)} as {case.call}."
        yield note("call-repaired", message, line=tags[0].line)


def own_call_in_qsos(case: Case) -> Iterator[Finding]:
    qsos = case.log.qsos
    others = places_of(set(qsos.own_call) - {case.call, ""}, qsos.own_call)
    if case.call and others:
        yield warning(
            "own-call-differs",
            f"CALLSIGN is {case.call}, but your call is {quoted(qsos.own_call[others[0]])} in "
            f"{counted(len(others), 'QSO line')}. The entry is for {case.call}.",
            "If you used another call on the air, correct CALLSIGN and send the log again.",
            qsos.line[others[0]],
        )


def operators_named(case: Case) -> Iterator[Finding]:
    multi_op = case.category and case.category.operator == "MULTI-OP"
    operators, line = header.operators(case.log), case.line_of("OPERATORS")
    if multi_op and not operators and case.edition.logs.operators_required:
        fix = "Add a line with their calls, such as:\nOPERATORS: K1ZZZ N2ZZZ"
        yield error("operators-missing", "A multi-operator log must list its operators.", fix, line)
    elif multi_op and len(operators) == 1 and not case.category_is_ruled:
        message = f"This is a multi-operator entry, but it lists only {operators[0]} as an operator."
        fix = "List all who operated, or if you were alone enter as SINGLE-OP. For example:\nOPERATORS: K1ZZZ N2ZZZ"
        yield warning("operators-too-few", message, fix, line)
    # A single op may list a home call beside the contest call.
    elif case.category and case.category.operator == "SINGLE-OP" and len(set(operators) - {case.call}) > 1:
        message = f"This is a single-operator entry, but it lists {len(operators)} operators."
        fix = "If more than one person operated, send the log again with:\nCATEGORY-OPERATOR: MULTI-OP"
        yield warning("operators-in-single-op", message, fix, line)
