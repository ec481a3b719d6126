import subprocess
import sys
import time
from statistics import median

# A process's peak memory includes that of the one that started it, so a small one stands between.
_STARTER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print("", time.perf_counter() - start, usage.ru_maxrss // 1000, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def heading(text):
    print(f"\n{text}", flush=True)


def show(what, figure, target="", met=None):
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"  {what:<52} {figure:<44} {target} {verdict}".rstrip(), flush=True)


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def whole_process(words, **options):
    """How it ended, its seconds, and the megabytes of the largest of it and its children."""
    done = subprocess.run([sys.executable, "-S", "-c", _STARTER, *words], capture_output=True, check=False, **options)
    took, megabytes = done.stderr.split()[-2:]
    return done, float(took), int(megabytes)


def in_turns(actions, rounds):
    """The median time of each. They take turns, so that a busy moment slows them alike."""
    return [
        median(times) for times in zip(*([seconds(action) for action in actions] for _ in range(rounds)), strict=True)
    ]
