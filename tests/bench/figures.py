import time
from statistics import median


def heading(text):
    print(f"\n{text}", flush=True)


def show(what, figure, target="", met=None):
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"  {what:<52} {figure:<44} {target} {verdict}".rstrip(), flush=True)


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def in_turns(actions, rounds):
    """The median time of each. They take turns, so that a busy moment slows them alike."""
    return [
        median(times) for times in zip(*([seconds(action) for action in actions] for _ in range(rounds)), strict=True)
    ]
