"""Is each word of an exchange one that its sender can have sent?"""

from collections import Counter
from collections.abc import Iterator

from robot.findings import Finding, error, warning
from robot.rules.editions.sentences import expected
from robot.rules.judging.case import Case
from robot.rules.judging.category import CHECKLOG
from robot.rules.scoring.contacts import NO_EXCHANGE, NOT_ALLOWED, OFF_AIR
from robot.rules.scoring.exchanges import Oddity, Said
from robot.text import counted, listed, quoted

_NEAR_MATCHES = 3
_MOST_LOOKED_UP = 200
_FEW = 4


def received_words(case: Case) -> Iterator[Finding]:
    if case.edition.exchange != "exchange":
        return
    odd = [pair for pair in _on_air(case, case.facts.received) if case.contacts.status[pair[0]] != NO_EXCHANGE]
    for n, (place, oddity) in enumerate(odd):
        gives_multiplier = any(oddity.field.name in rule.fields for rule in case.edition.multipliers)
        if case.contacts.status[place] == NOT_ALLOWED:
            outcome = " The QSO does not count."
        else:
            outcome = " It gives no multiplier." if gives_multiplier and not oddity.usable else ""
        near = _near(oddity) if n < _MOST_LOOKED_UP else ""
        what = f"The {oddity.field.name} {quoted(oddity.word)} from {case.qsos.call[place]}"
        message = f"{what} is not {expected(oddity.expected.form)}."
        fix = "If that is a slip of typing, correct it and send the log again. If it is what you copied, leave it."
        yield warning("not-on-list", message + near + outcome, fix, case.qsos.line[place])
    wrong = Counter(oddity.field.name for _, oddity in odd if not oddity.usable and oddity.field.compared)
    for name, count in wrong.most_common(1):
        if count > max(_FEW, len(case.on_air) / 2) and case.category != CHECKLOG:
            message = f"The received {name} is impossible in {counted(count, 'QSO')}, so log checking would take them."
            fix = "Check that the columns are in the order that the rules give, and send the log again."
            yield error("exchange-implausible", message, fix, case.qsos.line[odd[0][0]])


def sent_words(case: Case) -> Iterator[Finding]:
    """A log repeats what it sends, so each word is named once."""
    if case.edition.exchange != "exchange":
        return
    lines: dict[tuple[str, str], tuple[Oddity, list[int]]] = {}
    for place, oddity in _on_air(case, case.facts.sent):
        lines.setdefault((oddity.field.name, oddity.word), (oddity, []))[1].append(case.qsos.line[place])
    for oddity, numbers in list(lines.values())[:_MOST_LOOKED_UP]:
        name = oddity.field.name
        message = f"Your own {name} is {quoted(oddity.word)} in {counted(len(numbers), 'QSO')}, which is not "
        fix = f"Write the {name} that you sent on the air, and send the log again."
        yield warning(
            "sent-not-on-list", f"{message}{expected(oddity.expected.form)}.{_near(oddity)}", fix, min(numbers)
        )


def _on_air(case: Case, said: Said) -> Iterator[tuple[int, Oddity]]:
    for place, oddities in sorted(said.oddities.items()):
        if case.contacts.status[place] not in OFF_AIR:
            yield from ((place, oddity) for oddity in oddities)


def _near(oddity: Oddity) -> str:
    """Codes whose name starts so, then those one slip away, the likest first."""
    from rapidfuzz.distance import OSA, Prefix

    names = {code: name for codes in oddity.expected.lists.values() for code, name in codes.codes.items()}
    word = oddity.word
    spelt_out = [
        code for code, name in names.items() if len(word) > 1 and name.upper().replace(" ", "").startswith(word)
    ]
    slips = {code: OSA.distance(word, code) for code in names}
    fewest = min(slips.values(), default=0)
    alike = [code for code in names if slips[code] == fewest <= len(word) // 2]
    alike.sort(key=lambda code: (sorted(code) != sorted(word), -Prefix.similarity(word, code)))
    near = list(dict.fromkeys([*spelt_out, *alike]))[:_NEAR_MATCHES]
    return f" Did you mean {listed((f'{c} ({names[c]})' if names[c] else c for c in near), 'or')}?" if near else ""
