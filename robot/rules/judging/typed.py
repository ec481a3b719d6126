"""A category that someone has typed, with no log around it."""

from robot.errors import RefusedError
from robot.logs.model import Log, Tag
from robot.rules.editions.edition import Edition
from robot.rules.judging.category import Category
from robot.rules.judging.classify import classify, names_to_offer
from robot.rules.judging.naming import is_named_by_header, labels_by_header
from robot.text import listed, quoted


def parse_category(words: str, edition: Edition) -> Category:
    """A category that the director has typed, as in "SINGLE-OP 20M LOW". It must be one that the edition has."""
    category, findings = classify(Log("", tags=(Tag("CATEGORY", words),)), edition, ())
    faults = [f.message for f in findings if f.code not in ("power-missing", "band-missing")]
    if category and category.band not in ("ALL", *edition.bands):
        faults.append(f"{category.band} is not a band of this contest.")
    if category is None or faults:
        first = faults[0].split(". ")[0].rstrip(".").removesuffix(", and ignored it").replace("The log does", "It does")
        names = names_to_offer(edition)
        advice = f"Write {listed(names, 'or')}." if names else "Write it like SINGLE-OP ALL LOW."
        raise RefusedError(f"{quoted(words)} is not a category of {edition.id}. {first}. {advice}")
    return category


def label_for(edition: Edition, text: str) -> str | None:
    """The label that results give a category which someone has written in their own way. None if we are not sure."""
    for row in edition.categories:
        if row.name.upper() == " ".join(text.upper().split()):
            return row.name
    category, findings = classify(Log("", tags=(Tag("CATEGORY", text),)), edition, ())
    sure = is_named_by_header(edition) and all(finding.code == "band-missing" for finding in findings)
    return labels_by_header(category, edition).pop() if category and sure else None
