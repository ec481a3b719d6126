"""Log checking: against a sponsor's verdicts, on planted faults, in a crowd, and its speed on a folder."""

import csv
import shutil
import sys
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

from cabrillo.parser import parse_log_text

from robot.demo.faults import FAULTS
from robot.demo.simulator import Weekend
from robot.rules.editions.rulebook import bundled_rulebook
from robot.text import file_stem
from tests.bench.figures import heading, seconds, show, whole_process
from tests.support import crowds, sponsor
from tests.support.accuracy import measure, real_calls

COMMAND = Path(sys.executable).with_name("logrobot")
QSOS_A_LOG = 550


def real(folder):
    if not sponsor.CONTESTS:
        heading("The real contests need LOGROBOT_CORPUS.")
    for contest in sponsor.CONTESTS:
        found = sponsor.compare(contest)
        heading(f"NRAU-Baltic {contest.name}, against its committee: {found.logs} logs, {found.lines:,} QSO lines")
        theirs = f"the sponsor's: {len(found.sponsors_refuted)} of {len(found.sponsors_nils)}"
        figure = f"{len(found.refuted)} of {len(found.nils)}; {theirs}"
        show("not-in-logs that the two logs refute", figure, "1", len(found.refuted) <= 1)
        for kind, verdicts in found.errors.items():
            figure = f"{found.found(kind):.1%}: " + ", ".join(f"{n} {name}" for name, n in verdicts.most_common())
            show(f"the sponsor's {verdicts.total()} wrong {kind}s", figure, "95%", found.found(kind) >= 0.95)
        credited = Counter(loss.status for loss in found.credited.values())
        show(
            "errors that we name and the sponsor credited",
            ", ".join(f"{n} {name}" for name, n in credited.items()) or "0",
        )
        show(
            f"top {sponsor.TOP} final scores within {sponsor.CLOSE:.0%}",
            str(found.close_scores),
            "18",
            found.close_scores >= 18,
        )


def write_logs(folder, texts):
    folder.mkdir()
    for call, text in texts.items():
        (folder / f"{file_stem(call)}.log").write_text(text)
    return folder


def crosscheck(logs):
    """As a whole process: its seconds, and the megabytes of the largest of it and its children."""
    shutil.rmtree(logs.with_suffix(".out"), ignore_errors=True)
    done, took, megabytes = whole_process([COMMAND, "crosscheck", "--dir", logs, "--out", logs.with_suffix(".out")])
    assert done.returncode == 0, done.stderr
    return took, megabytes


def crowded(folder):
    heading("Unmatched lines that share minutes and serials: 35,000 and 70,000, as a whole process")
    for crowd in crowds.CROWDS:
        (took, memory), (took_2, memory_2) = (
            crosscheck(write_logs(folder / f"{crowd.__name__}-{lines}", crowd(lines))) for lines in (35_000, 70_000)
        )
        figure = f"{took:.1f} s and {took_2:.1f} s; {memory:.0f} MB and {memory_2:.0f} MB"
        show(crowd.__name__.replace("_", " "), figure, "500 MB", memory_2 <= 500)


def simulated(folder, event_id, count, qsos, faults=()):
    """Writes the logs, and returns the truth."""
    event = bundled_rulebook().event_by_id(event_id)
    weekend = Weekend(event, bundled_rulebook().countries(), count, count * qsos, 1, real_calls(), faults=faults)
    logs = list(weekend.logs())
    write_logs(folder, {log.call: log.text for log in logs})
    return {log.call: log.errors for log in logs}


def planted(folder, count):
    heading(f"{count:,} simulated logs with the rarer faults too: far calls, mistyped times, operators' calls, repeats")
    for event_id in ("CQ-WPX-CW-2026", "CQ-WW-CW-2026", "NAQP-CW-JAN-2026"):
        errors = simulated(folder / event_id, event_id, count, 200, FAULTS)
        crosscheck(folder / event_id)
        with (folder / f"{event_id}.out" / "verdicts.csv").open() as file:
            named, deserved, mistakes = measure(list(csv.reader(file))[1:], errors)
        show(event_id, f"{named:.2%} of {mistakes['errors']:,} named rightly; {deserved:.2%} of removals deserved")


def speed(folder, count):
    heading("`crosscheck --dir` as a whole process with its reports, against PyPI's cabrillo parsing")

    def parse(paths):
        for path in paths:
            parse_log_text(path.read_text(), ignore_unknown_key=True, check_categories=False, ignore_order=True)

    def turn(logs):
        """The peer reads half before and half after, as the machine's speed drifts."""
        paths = sorted(logs.iterdir())
        before, ours = seconds(partial(parse, paths[::2])), crosscheck(logs)[0]
        return ours, before + seconds(partial(parse, paths[1::2]))

    for size, event_id in product((count // 10, count), ("CQ-WW-CW-2026", "CQ-WPX-CW-2026")):
        logs = folder / f"{event_id}-{size}"
        simulated(logs, event_id, size, QSOS_A_LOG)
        ours, theirs = map(median, zip(*(turn(logs) for _ in range(5 if size <= 2000 else 1)), strict=True))
        figure = f"{ours:.1f} s against {theirs:.1f} s: {theirs / ours:.2f}x"
        show(f"{event_id}, {size:,} logs", figure, "2x, aim 3x", theirs / ours >= 2)
