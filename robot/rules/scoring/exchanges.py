"""What an exchange says by the edition's fields, and what is wrong with it."""

from collections.abc import Sequence
from operator import eq
from typing import Any, NamedTuple

from robot.logs.exchange.words import LOCATOR
from robot.logs.qsos import ABSENT, Exchanged
from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.conditions import is_list_name, words_in
from robot.rules.editions.keys.exchange import ITU_ZONES, ZONES, Field, Form
from robot.rules.editions.keys.words import each
from robot.rules.scoring.compiled import Answers, Columns, Rule, Test, all_hold, one_of

_KINDS: dict[str, Test] = {
    "serial": str.isdecimal,
    "number": str.isdecimal,
    "zone": lambda word: word.isdecimal() and int(word) in ZONES,
    "itu-zone": lambda word: word.isdecimal() and int(word) in ITU_ZONES,
    "locator": lambda word: LOCATOR.fullmatch(word) is not None,
    "word": bool,
}


class Sendable:
    """One form of a field, made ready."""

    def __init__(self, form: Form, edition: Edition) -> None:
        self.form = form
        self.lists = {word: edition.lists[word] for word in words_in(form.values) if is_list_name(word)}
        self.spellings = {other: code for codes in self.lists.values() for other, code in codes.spellings.items()}
        self._tests = [_KINDS[kind] for kind in each(form.kind)]
        if form.values is not None:
            self._tests.append(one_of(form.values, edition))

    def fits(self, word: str) -> bool:
        return any(test(word) for test in self._tests)


class Oddity(NamedTuple):
    """A word that its sender cannot have sent. It is `usable` if some other station could have."""

    field: Field
    word: str
    expected: Sendable
    usable: bool


class Said(NamedTuple):
    """What one side sent in all QSOs. All but `values` are by the QSO's place, and hold only the exceptions.

    `values` has a column for each field, with None where it is absent or where nobody could have sent it.
    """

    values: dict[str, Sequence[str | None]]
    missing: dict[int, list[str]]
    oddities: dict[int, list[Oddity]]
    respelt: dict[int, Exchanged]


class _Word(NamedTuple):
    value: str | None
    is_missing: bool = False
    oddity: Oddity | None = None
    respelt: str | None = None


class FieldReader:
    def __init__(self, field: Field, edition: Edition) -> None:
        self.field = field
        self._forms = [Sendable(form, edition) for form in field.forms]
        self.forms_of = {whose: self._choosing_form(whose, edition) for whose in ("my", "their")}
        self._words = Answers(lambda key: self._read(*key))

    def read(
        self, words: Sequence[Exchanged | None], whose: str, columns: Columns
    ) -> tuple[Sequence[str | None], dict[int, _Word]]:
        """The values, and by their places the words that are not simply right."""
        if self.field.kinds == {"serial"} and "".join(texts := list(map(str, words))).isdecimal():
            return texts, {}  # they hardly repeat, so remembering them would not pay
        forms = self.forms_of[whose](columns)
        # Where all send the same form, as the entrant always does, the word alone is the key.
        is_uniform = not forms or forms.count(forms[0]) == len(forms)
        keys: Sequence[Any] = words if is_uniform else list(zip(words, forms, strict=True))
        distinct = {key: self._words[(key, forms[0]) if is_uniform else key] for key in set(keys)}
        odd = {key: word for key, word in distinct.items() if word.is_missing or word.oddity or word.respelt}
        values = {key: word.value for key, word in distinct.items()}
        places = {n: odd[key] for n, key in enumerate(keys) if key in odd} if odd else {}
        return keys if all(map(eq, values, values.values())) else list(map(values.__getitem__, keys)), places

    def _choosing_form(self, whose: str, edition: Edition) -> Rule[Sendable | None]:
        terms = {own: own.form.sender.terms(whose) if own.form.sender else [] for own in self._forms}
        fits = {own: all_hold(terms[own], edition) for own in terms}
        facts = (term.fact for some in terms.values() for term in some)
        return Rule(facts, lambda known: next((own for own in self._forms if fits[own](known)), None))

    def _read(self, written: Exchanged | None, own: Sendable | None) -> _Word:
        if written in (None, ABSENT):
            return _Word(None, own is not None and not (self.field.optional or own.form.optional))
        word, form = _meant(str(written), own, self._forms)
        oddity = Oddity(self.field, word, own, form is not None) if own and form is not own else None
        return _Word(word if form else None, False, oddity, None if word == str(written) else word)


def read_exchanges(
    readers: Sequence[FieldReader], exchanges: Sequence[Exchanged | None], whose: str, columns: Columns
) -> Said:
    """`whose` says who sent them: "my" or "their"."""
    said = Said({}, {}, {}, {})
    for n, (reader, words) in enumerate(zip(readers, _by_field(exchanges, len(readers)), strict=True)):
        said.values[reader.field.name], odd = reader.read(words, whose, columns)
        for place, word in odd.items():
            if word.is_missing:
                said.missing.setdefault(place, []).append(reader.field.name)
            if word.oddity:
                said.oddities.setdefault(place, []).append(word.oddity)
            if word.respelt:
                fields = str(said.respelt.get(place, exchanges[place])).split()
                text = " ".join([*fields[:n], word.respelt, *fields[n + 1 :]])
                said.respelt[place] = int(text) if text.isdecimal() else text
    return said


def _by_field(exchanges: Sequence[Exchanged | None], count: int) -> list[Sequence[Exchanged | None]]:
    if count == 1:
        return [exchanges]
    words = " ".join(map(str, exchanges)).split()
    if len(words) != count * len(exchanges):
        whole = ((str(exchange or ABSENT).split() + [ABSENT] * count)[:count] for exchange in exchanges)
        words = [word for fields in whole for word in fields]
    return [words[n::count] for n in range(count)]


def _meant(word: str, own: Sendable | None, forms: Sequence[Sendable]) -> tuple[str, Sendable | None]:
    """The word as the first form that takes it spells it. That others may send any word proves nothing for it."""
    for form in [own, *(form for form in forms if "word" not in each(form.form.kind))] if own else forms:
        is_code = any(word in codes.codes for codes in form.lists.values())
        spelt = word if is_code else form.spellings.get(word, word)
        if form.fits(spelt):
            return spelt, form
    return word, None
