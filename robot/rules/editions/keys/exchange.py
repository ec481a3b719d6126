"""What an edition says of the exchange, and of the lists that its words come from."""

from functools import cached_property
from typing import Annotated, Literal, get_args

from msgspec import Meta, field

from robot.rules.editions.keys.conditions import Match, Side, Values, items_of
from robot.rules.editions.keys.words import each
from robot.tomlfile import Table

Kind = Literal["serial", "zone", "itu-zone", "number", "locator", "word"]
ZONES = range(1, 41)
ITU_ZONES = range(1, 91)


class CodeList(Table, frozen=True, kw_only=True):
    """`codes` gives each code's name, if it has one, and `spellings` the code that another spelling means."""

    codes: dict[str, str]
    spellings: dict[str, str] = field(default_factory=dict)


class Form(Table, frozen=True, kw_only=True, dict=True):
    """What some stations send in a field: anything of a `kind`, or in the `list`."""

    sender: Side | None = None
    kind: Kind | tuple[Kind, ...] = ()
    values: Values | None = field(default=None, name="list")
    optional: bool = False

    @cached_property
    def kinds(self) -> frozenset[str]:
        listed = ("number" if _is_numeric(item) else "word" for item in items_of(self.values))
        return frozenset((*each(self.kind), *listed))


def _is_numeric(item: str | int | Match) -> bool:
    return isinstance(item, int) or (isinstance(item, Match) and (item.least, item.most) != (None, None))


class Field(Form, frozen=True, kw_only=True, dict=True):
    """It has one form for everyone, or `holds` several: then a station sends the first that fits it."""

    name: Annotated[str, Meta(pattern=r"^[a-z][a-z0-9-]*$", max_length=24)]
    holds: tuple[Form, ...] = ()
    compared: bool = True

    def __post_init__(self) -> None:
        if self.holds and (self.kind or self.values is not None or self.sender):
            raise ValueError("holds: put kind, list and sender inside each of its rows")
        if not self.kinds:
            raise ValueError(f"kind: say what the field holds, with a list or with one of {', '.join(get_args(Kind))}")

    @cached_property
    def forms(self) -> tuple[Form, ...]:
        return self.holds or (Form(sender=self.sender, kind=self.kind, values=self.values),)

    @cached_property
    def kinds(self) -> frozenset[str]:
        return frozenset(kind for form in self.forms for kind in form.kinds)

    @property
    def may_be_absent(self) -> bool:
        """A station that fits no form sends nothing."""
        return self.optional or any(form.optional for form in self.forms) or self.forms[-1].sender is not None
