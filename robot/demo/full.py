"""`logrobot demo --full`: a simulated contest from mail to certificates, and its website to explore."""

import json
import math
import random
import re
import secrets
import socket
import threading
from datetime import timedelta
from pathlib import Path

from robot.demo.logbook import SimulatedLog
from robot.demo.servers import HOST
from robot.demo.simulator import Weekend
from robot.demo.stage import Stage, staged
from robot.desk.director import accounts
from robot.desk.director.journal import Signature
from robot.desk.progress import unwatched
from robot.desk.results import event_check, publishing
from robot.desk.results.certificates import eligible, write_certificates
from robot.desk.results.release import release_reports
from robot.results.plaque_file import words_of
from robot.rules.editions.edition import Edition
from robot.rules.editions.event import Event
from robot.rules.editions.rulebook import Rulebook, load_rulebook
from robot.store.queries import find_entry
from robot.text import counted, slug_of

_YEAR = 2026
_QSOS_A_LOG = 250  # in a contest of 48 hours
_BY = Signature("demo", "Part of the demo.")


def _event_of(contest: str, rulebook: Rulebook) -> Event:
    """A sponsor's own contest is played by the newest of their editions, also if its year is yet to come."""
    years = [rulebook.editions[name].year for name in rulebook.own if contest in rulebook.editions[name].contests]
    return rulebook.event(contest, max(years, default=_YEAR))


def _plaques(edition: Edition) -> str:
    """For the first of the sponsor's own categories, or else for the usual ones."""
    own = dict.fromkeys(" ".join(re.sub(r"{\w+}", "", row.name).split()).strip(",") for row in edition.categories)
    names = [name for name in own if words_of(name)][:5] or ["SINGLE-OP ALL HIGH", "SINGLE-OP ALL LOW", "MULTI-OP"]
    keys = [f"category = {json.dumps(name)}" for name in names]
    areas = () if edition.awards.regional else ('continent = "EU"', 'country = "K"')
    keys += [*(f"{keys[0]}\n{area}" for area in areas), 'kind = "club"']
    return "".join(f'[[plaque]]\n{plaque}\ndonor = "Example Contest Club"\n\n' for plaque in keys)


def _address(call: str) -> str:
    return f"{slug_of(call)}@example.net"


def _mail_all(stage: Stage, event: Event, logs: list[SimulatedLog]) -> None:
    """Most logs come at once, some at the deadline and a few after it. Three mails need the director."""
    chance, span = random.Random(1), event.deadline - event.end
    for log in logs:
        share = chance.choices((chance.expovariate(7), 1 - chance.expovariate(25), 1.02), (80, 18, 2))[0]
        text = log.text.replace(
            "Sample DX Group", chance.choice(("Sample DX Group",) * 4 + ("SAMPLE DX GROUP", "Sample DX Grup"))
        )
        stage.mail_log(_address(log.call), log.call, log.call, text, event.end + span * share)
    last = event.deadline - timedelta(minutes=5)
    first, second = logs[0].call, logs[1].call
    stage.mail_log("someone.else@example.net", first, first, logs[0].text, last + timedelta(hours=2))
    stage.mail_log(_address(second), f"{second} contest log", second, logs[1].text, last + timedelta(hours=2))
    stage.mail_log("dl0xyz@example.net", "DL0XYZ", "DL0XYZ", "%PDF-1.4", last)


def play_contest(contest: str, editions: Path | None, count: int, port: int, stop: threading.Event) -> None:
    """`editions` is the folder of the sponsor's own."""
    played = _event_of(contest, load_rulebook(editions))
    if not port:
        with socket.create_server((HOST, 0)) as free:
            port = free.getsockname()[1]
    config = f'[web]\nport = {port}\n\n[robot]\nname = "Demo contest robot"\nplaques = "plaques.toml"\n'
    if editions:
        config += f"editions = {json.dumps(str(editions.absolute()), ensure_ascii=False)}\n"
    files = {"plaques.toml": _plaques(played.edition)}
    with staged(played.year, config, files, {"logs@example.org": contest}) as stage:
        desk, event = stage.desk, stage.desk.event(played.id)
        print(f"Simulating {event.name} with made-up calls...", flush=True)
        qsos = round(count * _QSOS_A_LOG * math.sqrt(event.rules.hours / 48))
        logs = list(Weekend(event, desk.rulebook.countries(), count, qsos, seed=1).logs())
        print(f"Mailing {counted(len(logs), 'log')} to the robot, which judges and answers each...", flush=True)
        _mail_all(stage, event, logs)
        stage.wait_until_idle(len(logs) + 3, stop)
        if stop.is_set():
            return
        print("Checking the logs against each other...", flush=True)
        checked = event_check.check_event(desk, event, unwatched)
        lost = sum(len(evidence.losses) for evidence in checked.evidence)
        print(
            f"{counted(len(checked.decided), 'QSO')} checked, and {lost:,} removed. Releasing the reports "
            "and the results...",
            flush=True,
        )
        release_reports(desk, _BY, event, unwatched)
        publishing.publish(desk, _BY, event, "final")
        final = publishing.directors_results(desk, event)
        folder = stage.config.with_name("certificates")
        print(f"{counted(write_certificates(desk, final, folder, unwatched), 'certificate')} drawn.")
        _invite(stage, event, next(iter(eligible(final)), final.standings[0].entrant.call), folder)
        while not stop.wait(0.5):  # once Polars is loaded, Ctrl-C no longer ends a wait without a limit
            pass


def _invite(stage: Stage, event: Event, winner: str, certificates: Path) -> None:
    desk, password = stage.desk, secrets.token_urlsafe(9)
    accounts.set_password(desk, "demo", password)
    with desk.db.read() as session:
        entry = find_entry(session, event.id, winner)
    assert entry
    print(
        f"""
The website is running:

  Logs received     {desk.link(f"/logs/{event.id}")}
  Results           {desk.link(f"/results/{event.id}")}
  A winner's page   {desk.link(f"/entry/{entry.access_code}")}
  Director's desk   {desk.link("/desk")}   name: demo   password: {password}

  Certificates      {certificates}
  Commands          logrobot --config {stage.config} inbox

Ctrl-C stops it and removes everything.""",
        flush=True,
    )
