"""Cabrillo's header tags, and the ways in which people misspell them."""

import re
from difflib import get_close_matches

from robot.logs.fields import plain
from robot.logs.model import Tag
from robot.text import one_line

CATEGORY_TAGS = (
    "CATEGORY-OPERATOR",
    "CATEGORY-TRANSMITTER",
    "CATEGORY-ASSISTED",
    "CATEGORY-BAND",
    "CATEGORY-POWER",
    "CATEGORY-STATION",
    "CATEGORY-OVERLAY",
    "CATEGORY",
)
CLASS_TAGS = ("CATEGORY-OPERATOR", "CATEGORY")
PERSONAL_TAGS = (
    "NAME",
    "EMAIL",
    "ADDRESS",
    "ADDRESS-CITY",
    "ADDRESS-STATE-PROVINCE",
    "ADDRESS-POSTALCODE",
    "ADDRESS-COUNTRY",
    "GRID-LOCATOR",
    "SOAPBOX",
)
_DECISIVE_TAGS = ("CALLSIGN", "CONTEST", "CLAIMED-SCORE", "LOCATION", "ARRL-SECTION", "OPERATORS", *CATEGORY_TAGS)
KNOWN_TAGS = frozenset(
    {
        *_DECISIVE_TAGS,
        *PERSONAL_TAGS,
        *("START-OF-LOG", "END-OF-LOG", "CATEGORY-MODE", "CATEGORY-TIME", "CLUB", "CREATED-BY"),
        *("CERTIFICATE", "OFFTIME", "DEBUG", "IOTA-ISLAND-NAME"),
    }
)
_SYNONYMS = {
    "CALL": "CALLSIGN",
    "SECTION": "LOCATION",
    "STATE": "LOCATION",
    "CLUB-NAME": "CLUB",
    "POWER": "CATEGORY-POWER",
    "BAND": "CATEGORY-BAND",
    "OVERLAY": "CATEGORY-OVERLAY",
    "SCORE": "CLAIMED-SCORE",
    "E-MAIL": "EMAIL",
}
_TAG_LINE = re.compile(r"[\s\"]*([^\W\d_][^:\"]{0,39}):(.*)")
_INNER_TAG = re.compile(r"\s(?=(?P<qso>(?:X-)?QSO: *[0-9])|(?P<tag>[A-Z][A-Z-]{3,24}):)")
_VALUE_LENGTH = 500


def split_tag(line: str, number: int) -> Tag | None:
    """The tag in a line, or None. A tag that we know may lack its colon."""
    if match := _TAG_LINE.match(line):
        name, value = "-".join(plain(match[1]).replace("_", " ").replace("-", " ").split()), match[2]
        if " " not in match[1].strip() or name in KNOWN_TAGS or name in _SYNONYMS or name == "CALL-SIGN":
            return Tag(name, _value(value, line), number)
    first, *rest = line.split(None, 1) or [""]
    name = plain(first).rstrip(";=,")
    is_tag = name in KNOWN_TAGS and ("-" in name or first.isupper())
    return Tag(name, _value("".join(rest).lstrip("= "), line), number) if is_tag else None


def split_joined(line: str, ends_header: bool) -> list[str]:
    """A header line, cut before each further tag in it. Only the header's last line can run into a QSO."""
    name, _, _ = line.strip().partition(":")
    if name not in KNOWN_TAGS:
        return [line]
    cuts = [0]
    for match in _INNER_TAG.finditer(line, line.index(":")):
        if match["qso"] and ends_header:
            cuts.append(match.end())
            break
        # People do write CALLSIGN: or CLUB: in their comments.
        if match["tag"] in KNOWN_TAGS and (name != "SOAPBOX" or match["tag"] == name or "-" in match["tag"]):
            name = match["tag"]
            cuts.append(match.end())
    return [line[start:end] for start, end in zip(cuts, [*cuts[1:], len(line)], strict=True)]


def _value(text: str, line: str) -> str:
    # A spreadsheet quotes whole lines and pads them with separators.
    text = text.replace('"', "") if line.startswith('"') else text
    return one_line(re.sub(r"^[,;]|[,;]{2,}\s*$", "", text[: _VALUE_LENGTH * 8]), _VALUE_LENGTH)


def near_tag(name: str) -> str | None:
    """The tag that a misspelt name was meant to be, where ignoring it would change the entry."""
    close = get_close_matches(name, _DECISIVE_TAGS, n=1, cutoff=0.9)
    return _SYNONYMS.get(name) or next(iter(close), None)
