"""Reading AD1C's country file, as cty.dat or cty.csv."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from robot import resources
from robot.errors import ConfigError
from robot.radio.countries import Country, CountryTable

CONTINENTS = {
    "AF": "Africa",
    "AN": "Antarctica",
    "AS": "Asia",
    "EU": "Europe",
    "NA": "North America",
    "OC": "Oceania",
    "SA": "South America",
}

_ALIAS = re.compile(r"(=?)([A-Z0-9/]+)([^\s,]*)")
_ZONE = re.compile(r"\((\d+)\)")
_CONTINENT = re.compile(r"\{([A-Z]{2})\}")
_SUFFIX = re.compile(r"\d?[A-Z]+(\d+[A-Z][A-Z0-9]*)")
_LONG_PREFIX = re.compile(r"RI?1(?:AN|FJ|MV)|LU\dZ|VK9[A-Z]{1,2}|I[MW]0[A-Z]|R[A-Z]?\d[A-Z]|U[A-I]\d[A-Z]")


class _Entity(NamedTuple):
    label: str
    name: str
    continent: str
    zone: str
    aliases: str


@cache
def load_countries(path: Path = resources.COUNTRY_FILE) -> CountryTable:
    try:
        return parse_countries(path.read_bytes().decode("utf-8-sig", "replace"))
    except OSError as problem:
        raise ConfigError(f"{path}: {problem.strerror}") from None
    except ValueError as problem:
        raise ConfigError(f"{path}: not a cty.dat or cty.csv country file ({problem})") from None


def parse_countries(text: str) -> CountryTable:
    text = re.sub(r"(?m)^#.*$", "", text).replace("\x1a", "").strip()
    is_dat = text.partition("\n")[0].count(":") >= 8
    entities = list(_dat(text) if is_dat else _csv(text))
    if not entities:
        raise ValueError("it lists no country")
    marks_calls = "=" in text
    calls: dict[str, Country] = {}
    prefixes: dict[str, Country] = {}
    # The starred entities go last, so that they win a call that their parent lists too.
    for entity in sorted(entities, key=lambda entity: entity.label.startswith("*")):
        if entity.continent not in CONTINENTS:
            raise ValueError(f"{entity.name} has no continent")
        country = Country(entity.label.lstrip("*"), entity.name, entity.continent, int(entity.zone))
        aliases = _ALIAS.findall(entity.aliases)
        places = {overrides: _overridden(country, overrides) for overrides in {alias[2] for alias in aliases}}
        whole = set() if marks_calls else _whole_calls([alias[1] for alias in aliases], country.prefix)
        for mark, name, overrides in aliases:
            (calls if mark or name in whole else prefixes)[name] = places[overrides]
    return CountryTable(calls, prefixes)


def _dat(text: str) -> Iterator[_Entity]:
    for record in filter(str.strip, text.split(";")):
        name, zone, _, continent, _, _, _, label, aliases = (part.strip() for part in record.split(":"))
        yield _Entity(label, name, continent, zone, aliases)


def _csv(text: str) -> Iterator[_Entity]:
    for line in filter(str.strip, text.splitlines()):
        label, *name, _, continent, zone, _, _, _, _, aliases = line.strip().rstrip(";").split(",")
        yield _Entity(label, ",".join(name), continent, zone, aliases)


def _overridden(country: Country, overrides: str) -> Country:
    if zone := _ZONE.search(overrides):
        country = replace(country, zone=int(zone[1]))
    if continent := _CONTINENT.search(overrides):
        country = replace(country, continent=continent[1])
    return country


def _whole_calls(names: list[str], label: str) -> set[str]:
    """Tell calls from prefixes in a file that does not mark them with "=".

    Taken for a prefix, a listed K7A would move K7ABC to Alaska. A real prefix with letters after its
    digit is the entity's label, is well known, or comes in a family (AH7K, KH7K, NH7K).
    """
    endings = {name: match[1] for name in names if (match := _SUFFIX.fullmatch(name))}
    families = Counter(endings.values())
    return {name for name in names if "/" in name} | {
        name
        for name, ending in endings.items()
        if families[ending] < 3 and name != label and not _LONG_PREFIX.fullmatch(name)
    }
