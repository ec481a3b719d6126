"""From the name that a sponsor gives a category back to the header words that lead to it."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from itertools import product

from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.words import MIXED
from robot.rules.judging.category import Category, category_of
from robot.rules.judging.naming import labels_by_header, words_asked_for
from robot.rules.scoring.scheme import Scheme, scheme_of

Parts = dict[str, str]


def own_names(edition: Edition) -> dict[str, list[Parts]]:
    """Each name, with every header that gives it to some entrant."""
    return _own_names(scheme_of(edition))


@lru_cache(maxsize=32)
def _own_names(scheme: Scheme) -> dict[str, list[Parts]]:
    edition = scheme.edition
    names: defaultdict[str, list[Parts]] = defaultdict(list)
    stations = (None, *(word for word, tag in words_asked_for(edition).items() if tag == "STATION"))
    for name, rules in edition.classes.items() if edition.categories else ():
        entry = category_of(name)
        bands = ("ALL", *(edition.bands if entry.operator == "SINGLE-OP" and edition.logs.single_band else ()))
        modes = (MIXED, *edition.modes_of(name)) if edition.modes_of(name) else (None,)
        for station, band, mode, power in product(stations, bands, modes, rules.powers):
            for label in labels_by_header(replace(entry, band=band, power=power, mode=mode, station=station), edition):
                rest = {"band": band if len(bands) > 1 else None, "mode": mode, "station": station}
                said = {part: word for part, word in rest.items() if word}
                names[label] += [_class_parts(category_of(other), power) | said for other in (name, *rules.takes)]
    return dict(names)


def _class_parts(entry: Category, power: str) -> Parts:
    parts = {"operator": entry.operator, "power": power}
    if entry.operator == "SINGLE-OP":
        return parts | {"assisted": "YES" if entry.assisted else "NO"}
    return parts | {"transmitter": entry.transmitter}


def name_in(text: str, edition: Edition) -> str | None:
    """The one that `text` is, whatever its case and spacing."""
    wanted = text.upper().split()
    return next((name for name in own_names(edition) if name.upper().split() == wanted), None)


def parts_named(text: str, known: Parts, edition: Edition) -> Parts | None:
    """What `text` stands for, if it is such a name: of the headers that give it, the nearest to what is `known`."""
    headers = own_names(edition).get(name_in(text, edition) or "", [])
    return min(headers, key=lambda parts: sum(known.get(p, word) != word for p, word in parts.items()), default=None)
