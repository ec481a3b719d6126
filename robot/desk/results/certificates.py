"""Who gets a certificate, and writing them all."""

from collections.abc import Sequence
from pathlib import Path

from robot.desk.desk import Desk
from robot.desk.progress import Progress
from robot.desk.results.event_check import fresh_run
from robot.desk.results.outfolder import rewriting
from robot.results.citation import citation
from robot.results.standings import Standing
from robot.results.whole import Results
from robot.rules.editions.event import Event
from robot.text import file_stem


def eligible(results: Results) -> dict[str, list[Standing]]:
    """By call, the standings of each entry that gets a certificate: its category, then any overlay."""
    found: dict[str, list[Standing]] = {}
    for standing in results.standings:
        if not standing.entrant.handicap:
            found.setdefault(standing.entrant.call, []).append(standing)
    return found


def certificate_pdf(desk: Desk, event: Event, own: Sequence[Standing]) -> bytes:
    from robot.results.certificate import draw

    return draw(citation(event, own, desk.settings.robot.name), desk.settings.robot.certificate_fonts)


def write_certificates(desk: Desk, results: Results, folder: Path, progress: Progress) -> int:
    if results.stale:
        with desk.db.read() as session:
            fresh_run(session, results.event)
    entries = eligible(results)
    with rewriting(folder, f"certificates {results.event.id}") as write:
        for done, (call, own) in enumerate(entries.items()):
            progress("Drawing certificates", done / len(entries))
            write(f"{file_stem(call)}.pdf", certificate_pdf(desk, results.event, own))
    return len(entries)
