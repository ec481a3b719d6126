"""Are the exchanges logged?"""

from collections.abc import Iterator

from robot.findings import Finding, error, warning
from robot.logs.formats import cabrillo
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG
from robot.rules.scoring.contacts import lacking_exchange
from robot.text import listed


def missing_fields(case: Case, place: int) -> list[str]:
    sides = {"sent": case.facts.sent, "received": case.facts.received}
    return [f"the {side} {name}" for side, said in sides.items() for name in said.missing.get(place, ())]


def exchange_logged(case: Case) -> Iterator[Finding]:
    # Until a summary gives the call, we cannot tell the zone that was sent.
    if not case.lacks_exchange or case.category == CHECKLOG or (case.lacks_summary and not case.home):
        return
    what, consequence = case.edition.exchange, case.edition.logs.without_exchange
    place = min(lacking_exchange(case.facts), key=case.qsos.line.__getitem__)
    line = case.qsos.line[place]
    message = f"Most QSO lines lack the sent {what}, the received {what} or both."
    fix = f"Send the log again with both {what}s in every QSO line."
    if what == "exchange":
        message = f"Most QSO lines lack part of the exchange. The first lacks {listed(missing_fields(case, place))}."
        parts = ["the report"] * case.event.shape.report + [field.name for field in case.edition.fields]
        fix = f"Send the log again. Each QSO line needs {listed(parts)}, both sent and received."
        if case.log.format != cabrillo.FORMAT:
            fix += " If you sent the same in every QSO, you may give it in your summary:\nSENT EXCHANGE: what you sent"
    if consequence == "error" and not case.category_is_ruled:
        yield error("log-without-exchange", message, fix, line)
        return
    if consequence == "checklog" and case.category and not case.category_is_ruled:
        case.category = CHECKLOG
        message += " By the rules that makes this a checklog, which gets no score in the results."
    yield warning("log-without-exchange", message, fix, line)
