"""Findings beside the lines that they are about."""

from collections.abc import Iterable
from typing import NamedTuple

from robot.desk.filters import Group, grouped
from robot.findings import Finding
from robot.text import printable

_MOST_LINES = 40


class Shown(NamedTuple):
    group: Group
    lines: list[tuple[Finding, str]]


def beside_lines(findings: Iterable[Finding], text: str) -> list[Shown]:
    lines = text.split("\n")

    def source(finding: Finding) -> str:
        return printable(lines[finding.line - 1][:200]).rstrip() if finding.line and finding.line <= len(lines) else ""

    return [Shown(group, [(f, source(f)) for f in group.shown]) for group in grouped(findings, _MOST_LINES)]
