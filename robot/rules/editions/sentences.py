"""An edition's conditions and keys in plain words, for a director to read beside the printed rules."""

from robot.rules.editions.keys.conditions import Condition, Match, Side, Values, is_list_name, items_of
from robot.rules.editions.keys.contests import Contest, Schedule
from robot.rules.editions.keys.exchange import Field, Form
from robot.rules.editions.keys.scoring import Bonus, Counter, PointsRow, fact_named
from robot.rules.editions.keys.words import each
from robot.text import counted, listed

_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_PLACES = {1: "first", 2: "second", 3: "third", 4: "fourth"}
_KINDS = {
    "serial": "a serial number",
    "zone": "a CQ zone from 1 to 40",
    "itu-zone": "an ITU zone from 1 to 90",
    "number": "a number",
    "locator": "a locator such as JO62",
    "word": "any word",
}
_FACTS = {"khz": "the frequency in kHz", "km": "the distance in km"}
_MOST_SHOWN = 14


def values(given: Values | None) -> str:
    items = items_of(given)
    lists = [str(item) for item in items if is_list_name(item)]
    others = [_match(item) if isinstance(item, Match) else str(item) for item in items if not is_list_name(item)]
    others[_MOST_SHOWN:] = ["..."] * (len(others) > _MOST_SHOWN)
    return listed([*[f"on the list of {listed(lists, 'or')}"] * bool(lists), *others], "or")


def _match(match: Match) -> str:
    parts = []
    if match.most is not None:
        parts.append(f"from {match.least or 0} to {match.most}")
    elif match.least is not None:
        parts.append(f"{match.least} or more")
    if match.pattern:
        parts.append(f"of the form {match.pattern}")
    if match.but is not None:
        parts.append(f"not {values(match.but)}")
    return " but ".join(parts)


def _fact(fact: str) -> str:
    whose, _, name = fact.rpartition(".")
    name = "call area" if name == "area" and whose in ("my", "their", "sender") else name
    match whose:
        case "my":
            return f"your {name}"
        case "their" | "sender":
            return f"their {name}"
        case "sent" | "received":
            return f"the {name} {whose}"
        case "header":
            return f"the header's {name.upper()}"
    return _FACTS.get(name, f"the {name}")


def condition(given: Condition) -> str:
    """Empty for one that always holds."""
    parts = [
        f"{_fact(fact)} is {values(allowed).replace('on the list of ', '') if fact == 'mode' else values(allowed)}"
        for fact, allowed in given.terms
    ]
    parts += [f"both have the same {name}" for name in each(given.same)]
    parts += [f"the {name} differs" for name in each(given.different)]
    if given.either:
        parts.append(f"either {', or '.join(map(condition, given.either))}")
    return " and ".join(parts) + (f", unless {condition(given.unless)}" if given.unless else "")


def expected(form: Form) -> str:
    return listed([*(_KINDS[kind] for kind in each(form.kind)), *filter(None, [values(form.values)])], "or")


def _senders(side: Side | None, is_only: bool) -> str:
    if side is None:
        return "" if is_only else "from all others, "
    return f"if {' and '.join(f'{_fact(fact)} is {values(allowed)}' for fact, allowed in side.terms('sender'))}, then "


def field(given: Field) -> str:
    forms = [
        _senders(form.sender, len(given.forms) == 1)
        + expected(form)
        + (", or nothing" * (form.optional or given.optional))
        for form in given.forms
    ]
    return f"{given.name}: {'; '.join(forms)}.{'' if given.compared else ' Log checking does not compare it.'}"


def scope(names: str | tuple[str, ...]) -> str:
    facts = [_fact(fact_named(name)).removeprefix("the ").replace("their call", "station") for name in each(names)]
    return f"once for each {listed(facts)}" if facts else "once in the contest"


def _on(points: int | dict[str, int]) -> str:
    if isinstance(points, int):
        return counted(points, "point")
    bands = {worth: [band for band in points if points[band] == worth] for worth in points.values()}
    return "; ".join(f"{counted(worth, 'point')} on {listed(where)}" for worth, where in bands.items())


def points_row(row: PointsRow, is_first: bool) -> str:
    when = f"If {words}" if (words := condition(row)) else "Every QSO" if is_first else "Any other QSO"
    worth = "not allowed" if row.points is None else _on(row.points)
    if row.per_km:
        worth += f", and {row.km_points} more for each whole {row.per_km:,} km"
    return f"{f'({row.name}) ' if row.name else ''}{when}: {worth}."


def counter(rule: Counter) -> str:
    what = _fact(fact_named(rule.of))
    if rule.part:
        part = f"part {rule.part.pattern}" if isinstance(rule.part, Match) else rule.part
        what = f"the {part}{' characters' * part[-1].isdigit()} of {what}"
    text = what + (f", where that is {values(rule.values)}" if rule.values is not None else "")
    text += f", {scope(rule.scope)}"
    if words := condition(rule):
        text += f", if {words}"
    renamed = (f" Any {values(old)} counts as {new}." for old, new in rule.rename.items())
    return f"{text}.{''.join(renamed)}"


def bonus(rule: Bonus) -> str:
    every = "each" if rule.every == 1 else f"every {rule.every}"
    least = f" Each needs {rule.least_qsos} QSOs." if rule.least_qsos > 1 else ""
    most = f" At most {rule.most:,}." if rule.most else ""
    return f"{counted(rule.points, 'point')} for {every} of these: {counter(rule)}{least}{most}"


def _days(schedule: Schedule) -> str:
    months = listed(_MONTHS[month - 1] for month in each(schedule.months)) or "every month"
    dates = listed(each(schedule.dates))
    if not schedule.has_rule:
        return dates
    if schedule.is_weekly:
        days = f"{schedule.day}{f' of {months}' if schedule.months else ''}"
    elif schedule.day:
        days = f"{'the' if isinstance(schedule.day, str) else 'day'} {schedule.day} of {months}"
    else:
        place = _PLACES[schedule.weekend] if isinstance(schedule.weekend, int) else "last"
        days = f"the {place} full weekend of {months}"
    return f"{days} (but {dates})" if dates else days


def when(contest: Contest) -> str:
    return listed(dict.fromkeys(_days(schedule) for schedule in contest.schedules.values()))


def modes(contest: Contest) -> str:
    return listed(each(contest.modes))
