"""An edition's scoring, compiled once."""

import re
from collections.abc import Callable
from functools import partial

from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.conditions import Match, compiled_pattern, is_list_name
from robot.rules.editions.keys.scoring import Counter, fact_named
from robot.rules.editions.keys.words import each
from robot.rules.scoring.compiled import Columns, Known, Rule, Sieve, compile_condition, one_of
from robot.rules.scoring.exchanges import FieldReader

_PARTS = {"letter": "[A-Z]", "digit": "[0-9]", "character": "."}
# A ship is in no country, a call area lies within one, and K1ZZZ/M is the station K1ZZZ.
_COUNTED_AS = {
    "their.country": ["their.land"],
    "their.area": ["their.land", "their.area"],
    "their.call": ["their.station"],
}
_MOST_SCHEMES = 100


class Scheme:
    """Each part gives a column from a log's facts.

    `rows` numbers the row of the points that fits, from 1. `points` is None for a QSO that is not allowed. Two QSOs
    with one call and one `scope` are dupes. `keys` has a column for each counter: a value and its scope, or "".
    """

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.fields = [FieldReader(field, edition) for field in edition.fields]
        self._fits = [compile_condition(row, edition) for row in edition.points_rows]
        facts = [fact for row in edition.points_rows for fact in row.facts]
        distance = ["km"] if any(row.per_km for row in edition.points_rows) else []
        self.rows = Rule(facts, self._row)
        self.points = Rule([*facts, "band", *distance], self._points)
        scope = [fact_named(name) for name in edition.once_per]
        self.scope = Rule(scope, partial(self._scope, scope))
        self.keys = [self._keys(counter) for counter in edition.counters]
        self.factors = [(row, compile_condition(row, edition)) for row in edition.score.factors]
        self.categories = [(row, compile_condition(row, edition)) for row in edition.categories]
        self.off_limits = [Sieve(rule, edition) for rule in edition.off_limits]

    def _row(self, known: Known) -> int | None:
        return next((n for n, fits in enumerate(self._fits, 1) if fits(known)), None)

    def _points(self, known: Known) -> int | None:
        number = self._row(known)
        row = self.edition.points_rows[number - 1] if number else None
        if row is None or row.points is None:
            return None
        points = row.points if isinstance(row.points, int) else row.points.get(known["band"], 0)
        return points + (known["km"] or 0) // row.per_km * row.km_points if row.per_km else points

    def _scope(self, facts: list[str], known: Known) -> str:
        values = (self.edition.mode_group(known[fact]) if fact == "mode" else known[fact] for fact in facts)
        return " ".join("-" if value is None else str(value) for value in values)

    def _keys(self, counter: Counter) -> Callable[[Columns], list[str]]:
        edition, of = self.edition, fact_named(counter.of)
        source = _COUNTED_AS.get(of, [of])
        scope = [fact for name in map(fact_named, each(counter.scope)) for fact in _COUNTED_AS.get(name, [name])]
        fits, cut = compile_condition(counter, edition), _cutting(counter.part)
        is_listed = one_of(counter.values, edition) if counter.values is not None else None
        renamed = {
            code: new.upper()
            for old, new in counter.rename.items()
            for code in (edition.lists[old].codes if is_list_name(old) else [old.upper()])
        }

        def key(known: Known) -> str:
            parts = [known[fact] for fact in source]
            if None in parts or not fits(known):
                return ""
            value = edition.mode_group(parts[0]) if of == "mode" else "-".join(map(str, parts))
            value = cut(value)
            if not value or (is_listed and not (is_listed(value) or value.upper() in renamed)):
                return ""
            value = renamed.get(value.upper(), value)
            return f"{value} {self._scope(scope, known)}" if scope else value

        conditions = super(Counter, counter).facts
        return Rule([*source, *scope, *conditions], key)


def _cutting(part: str | Match | None) -> Callable[[str], str]:
    if isinstance(part, Match):
        search = compiled_pattern(part.pattern).search
        return lambda value: found.group(found.re.groups and 1) or "" if (found := search(value)) else ""
    if part is None:
        return str
    end, what = part.split()
    if what.isdigit():
        return lambda value: value[: int(what)] if end == "first" else value[-int(what) :]
    return lambda value: (re.findall(_PARTS[what], value) or [""])[0 if end == "first" else -1]


_SCHEMES: dict[int, Scheme] = {}


def scheme_of(edition: Edition) -> Scheme:
    """By identity, since an edition cannot be hashed. The scheme holds its edition, so the number stays that one's."""
    if (scheme := _SCHEMES.get(id(edition))) is None:
        if len(_SCHEMES) >= _MOST_SCHEMES:
            forget_schemes()
        scheme = _SCHEMES[id(edition)] = Scheme(edition)
    return scheme


def forget_schemes() -> None:
    _SCHEMES.clear()
