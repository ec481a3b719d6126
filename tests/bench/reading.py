"""Reading and judging one log."""

import random
import subprocess
import sys
from functools import partial
from pathlib import Path

from cabrillo.parser import parse_log_text

from robot.demo.cast import made_up_calls
from robot.rules.editions.rulebook import bundled_rulebook
from tests.bench.figures import heading, in_turns, seconds, show
from tests.support import contests, corpus
from tests.support.accuracy import real_calls
from tests.support.hostile import HOSTILE, capped
from tests.support.logs import cabrillo, multi_op, qso, report

COMMAND = Path(sys.executable).with_name("logrobot")
BANDS = (160, 80, 40, 20, 15, 10)


def busy_weekend(count, zones):
    """Half as many calls as QSOs, a few dupes and wrong zones, and two transmitters that change band once an hour."""
    chance = random.Random(1)
    pool = chance.sample(real_calls() or made_up_calls(30_000, chance), min(count // 2, 30_000))
    unworked = {band: chance.sample(pool, len(pool)) for band in BANDS}
    qsos = []
    for n in range(count):
        at, tx = n * 2880 // count, n % 2
        band = BANDS[(at // 60 + 3 * tx) % 6]
        call = chance.choice(pool) if chance.random() < 0.05 else unworked[band].pop()
        country = bundled_rulebook().countries().station(call).country
        miscopied = not country or chance.random() < 0.01
        got = chance.randint(1, 40 if zones else 2500) if miscopied or not zones else country.zone
        qsos.append(qso(call, band, at, got=got, tx=tx))
    return qsos


def one_signal(qsos):
    return [{**q, "tx": 0, "band": BANDS[q["at"] // 60 % 6]} for q in qsos]


def ours(data):
    bundled_rulebook().countries().forget()  # as for the first log after a start
    return report(data)


def speed(folder):
    heading("Reading, judging and scoring, against PyPI's cabrillo only parsing (target 2x, aim 3x)")
    wpx, ww = busy_weekend(10_000, False), busy_weekend(10_000, True)
    logs = {
        "WPX multi-two, 10,000 QSOs": multi_op("TWO", wpx, "wpx-2026"),
        "WPX single op, 10,000 QSOs in 36 hours": cabrillo([{**q, "at": q["at"] * 3 // 4} for q in wpx]),
        "WW multi-two, 10,000 QSOs": multi_op("TWO", ww, "ww-2026"),
        "WW multi-one, 10,000 QSOs": multi_op("ONE", one_signal(ww), "ww-2026"),
    }
    for row in (row for row in corpus.ROWS if int(row["qso_lines"]) > 7500):
        logs[f"{Path(row['log']).stem}, {int(row['qso_lines']):,} real QSOs"] = corpus.data_of(row).decode()
    compare(logs, 2)
    heading("The same for other contests (target 1.5x)")
    others = [name for name in contests.SAMPLES if not name.startswith(("CQ-WPX-CW", "CQ-WW-SSB"))]
    logs = {f"{name}, 2,000 QSOs": contests.log_of(name, contests.rows(name, 2000)) for name in others}
    for path in sorted((corpus.FOLDER / "contests").glob("*.log")):
        text = path.read_text(errors="replace")
        if (count := text.count("QSO:")) > 1000:
            logs[f"{path.stem}, {count:,} real QSOs"] = text
    compare(logs, 1.5)


def compare(logs, target):
    for name, text in logs.items():
        baseline = partial(parse_log_text, text, ignore_unknown_key=True, check_categories=False, ignore_order=True)
        mine, theirs = in_turns([partial(ours, text.encode()), baseline], 15)
        lines = text.count("QSO:")
        figure = f"{lines / mine:,.0f} against {lines / theirs:,.0f} lines/s"
        show(name, figure, f"{theirs / mine:.1f}x", theirs / mine >= target)


def start(folder):
    heading("`logrobot check` on a small log, as a whole process")
    (folder / "small.log").write_text(cabrillo())
    commands = [
        [sys.executable, "-c", "pass"],
        [COMMAND, "check", "small.log"],
        [COMMAND, "check", "small.log", "--json"],
    ]
    bare, *times = in_turns(
        [partial(subprocess.run, words, cwd=folder, check=True, capture_output=True) for words in commands], 15
    )
    for name, took in zip(("as text", "as JSON"), times, strict=True):
        show(name, f"{took:.2f} s; bare Python {bare:.2f} s", "under 0.5 s", took < 0.5)


def limits(folder):
    heading("Refusals by a whole process that is capped at 512 MB, and growth with size")
    for name, make in HOSTILE.items():
        (folder / name).write_bytes(make())
        with (folder / "said").open("w") as said:
            took = seconds(
                partial(subprocess.run, [COMMAND, "check", folder / name], stdout=said, preexec_fn=capped, check=False)
            )
        show(
            name,
            f"{took:.2f} s",
            "under 2 s",
            took < 2 and "The limit is" in " ".join((folder / "said").read_text().split()),
        )
    logs = [multi_op("TWO", busy_weekend(count, True), "ww-2026").encode() for count in (13_000, 130_000)]
    small, large = in_turns([partial(ours, log) for log in logs], 5)
    show(
        "130,000 QSOs against 13,000",
        f"{large:.2f} s against {small:.2f} s: {large / small:.1f}x",
        "about 10x",
        large / small < 13,
    )
