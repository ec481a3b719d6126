"""Long lists, a page at a time."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from flask import request

from robot.web.site import site

PAGE_SIZE = 100


@dataclass(frozen=True)
class Paging:
    total: int
    size: int = PAGE_SIZE

    @property
    def last(self) -> int:
        return max(1, -(-self.total // self.size))

    @property
    def number(self) -> int:
        return min(max(1, request.args.get("page", 1, type=int)), self.last)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    def of(self, rows: list[Any]) -> list[Any]:
        return rows[self.offset : self.offset + self.size]

    def link(self, **changes: object) -> str:
        """This page's address with other arguments, and back on the first page unless one is given."""
        return "?" + urlencode(
            {name: value for name, value in {**request.args, "page": None, **changes}.items() if value}
        )


def paging(total: int) -> Paging:
    return Paging(total, max(1, total) if site().static else PAGE_SIZE)
