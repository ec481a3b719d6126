"""The manual against the code."""

import ast
import re
from pathlib import Path

import click
from msgspec.structs import asdict

from robot.cli import logrobot
from robot.limits import Limits

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text() for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


def codes_in_source():
    found = {}
    for path in (ROOT / "robot").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            name = node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else None
            if name in ("error", "warning", "note", "hold"):
                found.setdefault(node.args[0].value, set()).add(name)
            elif name == "Finding" and isinstance(node.args[1], ast.Constant):  # the edition chooses its severity
                found[node.args[1].value] = {"error", "warning"}
    return found


def test_every_finding_code_is_listed_with_its_kind():
    rows = re.findall(r"(?m)^\| `([a-z-]+)` \| ([a-z, ]+) \|", PAGES[ROOT / "docs" / "findings.md"])
    assert {code: set(kinds.split(", ")) for code, kinds in rows} == codes_in_source()


def test_every_limit_is_listed_with_its_default():
    rows = re.findall(
        r"(?m)^\| `(\w+)` \|.*\| ([0-9,]+) \|$", PAGES[ROOT / "docs" / "configuration.md"].partition("## Limits")[2]
    )
    assert {name: int(value.replace(",", "")) for name, value in rows} == asdict(Limits())


def test_the_manual_names_every_command_and_no_other():
    commands, manual = set(logrobot.list_commands(click.Context(logrobot))), "\n".join(PAGES.values())
    named = set(re.findall(r"(?:`|^|bin/)logrobot ([a-z][a-z-]+)", manual, re.MULTILINE))
    assert named <= commands
    assert {command for command in commands - named if f"`{command}`" not in manual} == set()


def test_every_link_leads_somewhere():
    for page, text in PAGES.items():
        for target, anchor in re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", text):
            assert (page.parent / target).exists(), (page.name, target)
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text().lower(), anchor
