"""Refusing documents, sheets and the rarer archives that are too large."""

import json

from tests.bench.figures import heading, show, whole_process
from tests.bench.reading import COMMAND
from tests.support.containers import CONTAINERS
from tests.support.hostile import capped
from tests.support.logs import cabrillo
from tests.support.oversized import OVERSIZED


def check(path, data):
    """The findings' codes, the seconds, and the most megabytes that the command or its child process held."""
    path.write_bytes(data)
    done, took, megabytes = whole_process([COMMAND, "check", path, "--json"], preexec_fn=capped)
    return [finding["code"] for finding in json.loads(done.stdout or '{"findings": []}')["findings"]], took, megabytes


def refusals(folder):
    heading("Oversized documents, sheets and archives, refused by a whole process that is capped at 512 MB")
    log = cabrillo().encode()
    for name, data in (("plain", log), ("as xlsx", CONTAINERS["xlsx"](log))):
        _, took, megabytes = check(folder / "log", data)
        show(f"baseline: a short log, {name}", f"{took:.2f} s, {megabytes} MB")
    for name, make in OVERSIZED.items():
        codes, took, megabytes = check(folder / name, make())
        met = codes == ["limit-exceeded"] and took < 2 and megabytes < 512
        show(name, f"{took:.2f} s, {megabytes} MB", "under 2 s and 512 MB", met)
