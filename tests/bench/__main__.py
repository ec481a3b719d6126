import argparse
import os
import platform
import tempfile
from pathlib import Path

from tests.bench import reading, weekend

PARTS = ("reading", "start", "limits", "weekend")

parser = argparse.ArgumentParser(prog='make bench ARGS="..."')
parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; default: all")
parser.add_argument("--logs", type=int, default=10_000, help="the size of the weekend")
options = parser.parse_args()
if set(options.parts) - set(PARTS):
    parser.error(f"the parts are {', '.join(PARTS)}")

print(f"Python {platform.python_version()} on {os.cpu_count()} cores ({platform.machine()})")
runs = {
    "reading": reading.speed,
    "start": reading.start,
    "limits": reading.limits,
    "weekend": lambda folder: weekend.play(folder, options.logs),
}
for part in options.parts or PARTS:
    with tempfile.TemporaryDirectory(prefix="logrobot-bench-") as folder:
        runs[part](Path(folder))
