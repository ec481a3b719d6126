"""A simulated CQ WW weekend through Dovecot to a relay; then log checking, results and the website on its logs."""

import csv
import os
import pickle
import re
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from urllib.request import urlopen

from cabrillo.parser import parse_log_text

from robot.demo.simulator import Weekend
from robot.desk.desk import open_desk
from robot.desk.results.event_check import check_event
from robot.desk.results.folder_check import write_outputs
from robot.mime.compose import mail_with_files
from robot.rules.editions.rulebook import bundled_rulebook
from robot.settings import load_settings
from robot.text import file_stem
from tests.bench.figures import heading, in_turns, seconds, show
from tests.support.accuracy import measure, real_calls
from tests.support.logs import cabrillo
from tests.support.mails import mail
from tests.support.robots import Site
from tests.support.servers import HOST, Dovecot, Relay, free_port, program, wait_until

EVENT = bundled_rulebook().event_by_id("CQ-WW-CW-2026")
QSOS_A_LOG = 550


def apart(function, *arguments):
    """In a process of its own, so that its memory is neither in our way nor in our figures."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def simulate(count, maildir, folder):
    """Write the mails straight into the mailbox, each dated in the two days after the contest."""
    errors, texts, owner = {}, [], maildir.stat()
    for n, log in enumerate(
        Weekend(EVENT, bundled_rulebook().countries(), count, count * QSOS_A_LOG, 1, real_calls()).logs()
    ):
        headers = {
            "From": f"{file_stem(log.call)}@example.net",
            "To": "cw@example.org",
            "Subject": log.call,
            "Message-ID": f"<{n}@example.net>",
        }
        raw = mail_with_files([("entry.log", log.text.encode())], headers)
        when = (EVENT.end + timedelta(seconds=60 + n * 170_000 // count)).timestamp()
        path = maildir / "cur" / f"{when:.0f}.M{n}.bench,S={len(raw)},W={len(raw)}:2,"
        path.write_bytes(raw)
        os.chown(path, owner.st_uid, owner.st_gid)
        os.utime(path, (when, when))
        errors[log.call] = log.errors
        texts.append(log.text)
    (folder / "truth").write_bytes(pickle.dumps(errors))
    for half in (0, 1):
        (folder / f"half{half}").write_bytes(pickle.dumps(texts[half::2]))
    return len(errors), sum(text.count("QSO:") for text in texts)


def merely_parse(file):
    """The seconds that PyPI's cabrillo takes for logs that are in memory already."""
    parse = partial(parse_log_text, ignore_unknown_key=True, check_categories=False, ignore_order=True)
    return sum(seconds(partial(parse, text)) for text in pickle.loads(file.read_bytes()))


def family(pid):
    children = (
        child for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()
    )
    return [pid, *children]


def processor_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def seconds_lost():
    """What all cores have spent waiting for the disk, and what the host has given to other machines."""
    ticks = Path("/proc/stat").read_text().split()
    return [int(ticks[n]) / os.sysconf("SC_CLK_TCK") for n in (5, 8)]


def peak_megabytes(pid):
    """Of a process and its children together."""
    peaks = (re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{p}/status").read_text())[1] for p in family(pid))
    return sum(map(int, peaks)) / 1000


def receive(folder, dovecot, count, with_more=False):
    """Returns the site, with every log stored. The time runs from before the daemon starts, with no database."""
    folder.mkdir()
    box, answered = dovecot.mailbox(), []
    box.mails()  # Dovecot makes the mailbox
    logs, lines = apart(simulate, count, dovecot.folder / "homes" / box.user / "mail", folder)
    heading(
        f"{logs:,} logs with {lines:,} QSOs ({'real' if real_calls() else 'made-up'} calls), through Dovecot to a relay"
    )
    peer = apart(merely_parse, folder / "half0")  # half before and half after, as the machine's speed drifts
    with Relay() as relay:
        relay.answer = lambda recipient: answered.append(time.perf_counter())
        address = [{"email": "cw@example.org", "contest": EVENT.contest, "year": EVENT.year}]
        site = Site(folder, address=address, imap=[box.settings()], relay=relay.settings(), web={"port": free_port()})
        start, lost = time.perf_counter(), seconds_lost()
        with site.daemon(quiet=True) as daemon:
            wait_until(lambda: len(answered) >= logs, 3600)
            disk, stolen = (now - before for now, before in zip(seconds_lost(), lost, strict=True))
            used = " + ".join(f"{processor_seconds(pid):.1f}" for pid in family(daemon.pid))
            megabytes, took, tenth = peak_megabytes(daemon.pid), answered[-1] - start, logs // 10
            first, last = answered[tenth] - answered[0], answered[-1] - answered[-1 - tenth]
            peer += apart(merely_parse, folder / "half1")
            figure = f"{took:.1f} s; {peer / took:.2f}x the peer's parse ({peer:.1f} s)"
            show("stored and answered", figure, "1x", peer >= took)
            show("processor time of the daemon and its children", f"{used} s")
            show("waiting for the disk; taken by the host", f"{disk:.1f} s; {stolen:.1f} s")
            show("their memory", f"{megabytes:.0f} MB", "500 MB", megabytes <= 500)
            if with_more:
                figure = f"{last:.1f} s against {first:.1f} s"
                show("the last tenth against the first", figure, "no slower", last <= first * 1.05)
                show("the database", f"{(folder / 'robot.db').stat().st_size / 1e6:.0f} MB")
                browse(site)
                idle(box, answered)
        if with_more:
            restart(site, box, answered)
    assert len(site.entries()) == logs
    return site


def reply_time(box, answered, after_delivery=lambda: None):
    """A faulty log, which changes no entry."""
    count, start = len(answered), time.perf_counter()
    box.deliver(mail(cabrillo(rules="ww-2026"), "my log"))
    after_delivery()
    wait_until(lambda: len(answered) > count)
    return answered[count] - start


def idle(box, answered):
    times = [(time.sleep(3), reply_time(box, answered))[1] for _ in range(5)]
    show(
        "from arrival to reply on an idle robot",
        f"{median(times):.2f} s; the slowest {max(times):.2f} s",
        "1 s",
        max(times) <= 1,
    )


def restart(site, box, answered):
    started = []
    for _ in range(2):  # the second start follows a kill
        took = reply_time(box, answered, lambda: started.append(site.start()))
        time.sleep(0.5)
        started[-1].kill()
        started[-1].wait()
    show("from a restart after a kill to the next reply", f"{took:.1f} s", "10 s", took <= 10)


def browse(site):
    base = f"http://{HOST}:{site.config['web']['port']}"
    pages = {
        "the list": "",
        "a search": "?q=K1",
        "filtered, sorted, page 9": "?category=SINGLE-OP+ALL+LOW&sort=received&desc=1&page=9",
    }
    urls = [f"{base}/assets/icon.svg", *(f"{base}/logs/{EVENT.id}{query}" for query in pages.values())]
    bare, *times = in_turns([lambda url=url: urlopen(url).read() for url in urls], 21)
    for name, took in zip(pages, times, strict=True):
        show(f"website: {name}", f"{took * 1000:.0f} ms; an icon {bare * 1000:.0f} ms", "100 ms", took < 0.1)


def check(folder):
    start = time.perf_counter()
    desk = open_desk(load_settings(folder / "robot.toml"))
    checked = check_event(desk, EVENT, lambda step: None)
    stored = time.perf_counter() - start
    writing = seconds(lambda: write_outputs(checked, EVENT, desk.templates, folder / "checked", lambda *_: None))
    return stored, writing, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6, len(checked.decided)


def play(folder, count):
    if not program("dovecot"):
        heading("The weekend needs Dovecot, which is not installed.")
        return
    with Dovecot() as dovecot:
        small = receive(folder / "small", dovecot, count // 10)
        site = receive(folder / "full", dovecot, count, with_more=True)
        check_and_rank(small, site)  # while the certificate that the sites name is still there


def check_and_rank(small, site):
    heading("Log checking and results on those logs")
    tenth, (stored, writing, gigabytes, lines) = apart(check, small.folder)[0], apart(check, site.folder)
    show("checked, up to stored final scores", f"{stored:.0f} s, {lines / stored:,.0f} lines/s", "60 s", stored <= 60)
    show(
        "the same for a tenth of the logs",
        f"{tenth:.1f} s; the whole takes {stored / tenth:.1f}x",
        "about 10x",
        stored / tenth < 13,
    )
    show("writing the verdicts and every report", f"{writing:.0f} s", "60 s", writing <= 60)
    show("memory", f"{gigabytes:.1f} GB", "4 GB", gigabytes <= 4)
    with (site.folder / "checked" / "verdicts.csv").open() as file:
        rows = csv.reader(file)
        next(rows)
        named, deserved, mistakes = measure(rows, pickle.loads((site.folder / "truth").read_bytes()))
    show("planted errors named rightly", f"{named:.2%} of {mistakes['errors']:,}", "99.7%", named >= 0.997)
    show("removals that are deserved", f"{deserved:.2%}", "99.9%", deserved >= 0.999)
    commands = (["results", "--event", EVENT.id, "--format", "json"], ["logs", "--format", "json"])
    results, listing = in_turns([partial(site.run, *words) for words in commands], 3)
    show(
        "`logrobot results`, as a whole process",
        f"{results:.1f} s; `logrobot logs` {listing:.1f} s",
        "5 s",
        results < 5,
    )
