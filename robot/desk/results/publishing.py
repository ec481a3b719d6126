"""An event's results, from the stored scores and the director's rulings."""

import structlog
from sqlalchemy import and_
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.eligibility import register
from robot.desk.director.journal import Signature, note_decision
from robot.desk.results.event_check import fresh_run, is_stale, latest_run
from robot.desk.results.past_winners import past_winners
from robot.errors import ConfigError, RefusedError
from robot.results import clubs, plaques, standings
from robot.results.countries import country_standings
from robot.results.entrants import Entrant, barred_in, entrant
from robot.results.plaque_file import Plaque, read_plaques
from robot.results.whole import Results, Stage
from robot.rules.editions.event import Event
from robot.rules.judging.report import parse_report
from robot.store.queries import current, ruling, rulings, set_ruling
from robot.store.tables import CheckedLog, Entry, Version, VersionData


def published_stage(session: Session, event: Event) -> Stage | None:
    stage: Stage | None = ruling(session, "publication", event.id)
    return stage


def publish(desk: Desk, by: Signature, event: Event, stage: Stage | None) -> None:
    """No stage takes the scores off the website again."""
    with desk.db.write() as session:
        if stage and session.scalar(current(Entry.id, event=event.id).limit(1)) is None:
            raise RefusedError(f"{event.name} has no entries.")
        if stage == "final":
            fresh_run(session, event)
        set_ruling(session, "publication", event.id, "", stage)
        note_decision(desk, session, by, "publish", event.id, detail=stage or "nothing")


def club_scope(event: Event) -> str:
    """Clubs are ruled on for all modes of a year together."""
    return f"{min(event.edition.contests)}-{event.year}"


def entrants_of(desk: Desk, session: Session, event: Event, stage: Stage, overlay: str | None = None) -> list[Entrant]:
    """An entry that has changed since it was checked has its unchecked score, until the next run.

    With an `overlay`, only the entries in it.
    """
    run = latest_run(session, event) if stage == "final" else None
    is_checked = and_(
        CheckedLog.run_id == (run.id if run else 0), CheckedLog.call == Entry.call, CheckedLog.version_id == Version.id
    )
    columns = (
        VersionData.report,
        Version.late,
        Entry.status,
        Version.judged_at,
        CheckedLog.final,
        CheckedLog.overlay_final,
    )
    query = current(*columns, event=event.id).join(Version.data).outerjoin(CheckedLog, is_checked)
    query = query.where(Version.overlay == overlay) if overlay else query
    barred = barred_in(event, [(call, desk.event(earlier)) for call, earlier in register(session)])
    found = []
    for stored, late, status, judged_at, final, in_overlay in session.connection().execute(query):
        report = parse_report(stored)
        checked = run is not None and final is not None and judged_at <= run.made_at
        if not checked:
            final, in_overlay = report.adjusted.score, report.overlay.score if report.overlay else None
        found.append(entrant(report, event, final, in_overlay, late, status == "disqualified", barred, checked))
    return found


def results_of(desk: Desk, session: Session, event: Event, public: bool = False) -> Results | None:
    """Final where the logs have been checked. The `public` sees each mode only as far as it is published."""

    def stage_of(mode: Event) -> Stage | None:
        return published_stage(session, mode) if public else "final" if latest_run(session, mode) else "raw"

    stage, edition = stage_of(event), event.edition
    if stage is None:
        return None
    year = [other for contest in edition.contests for other in _runnings(desk, contest, event)]
    added = {"year": year, "running": [other for other in year if other.running == event.running], "event": [event]}
    club_events, rule, offered = added[edition.clubs.over], edition.awards, _offered_plaques(desk, public)
    adds_modes = rule.combined_trophy or rule.country_competition or any(p.kind == "combined" for p in offered)
    by_event = {
        other: entrants_of(desk, session, other, shown) if (shown := stage_of(other)) else []
        for other in (year if adds_modes else club_events)
    }
    entrants, modes = by_event[event], list(by_event.values())
    table = standings.standings(entrants, edition)
    club_rulings = clubs.ClubRulings(
        *(rulings(session, kind, club_scope(event)) for kind in ("club-merge", "club-excluded", "member-excluded"))
    )
    all_clubs = clubs.all_clubs((entry for other in club_events for entry in by_event[other]), club_rulings)
    club_table = clubs.club_standings(all_clubs, edition.clubs)
    may_win = {club.name for club in club_table if club.award_eligible}
    teams = clubs.team_standings(rulings(session, "team", event.id), entrants)
    earlier = past_winners(
        desk, session, event, offered, lambda other, overlay: entrants_of(desk, session, other, "final", overlay)
    )
    rivals = plaques.Rivals(table, modes, [club for club in all_clubs if club.name in may_win], teams, earlier)
    run = latest_run(session, event)
    return Results(
        event=event,
        stage=stage,
        stale=stage == "final" and run is not None and is_stale(session, event, run),
        entrants=entrants,
        standings=table,
        certificates=standings.certificate_winners(table, rulings(session, "places", event.id), rule),
        plaques=plaques.award_plaques(offered, event, rivals),
        combined=plaques.combined(modes) if rule.combined_trophy else [],
        club_events=club_events,
        all_clubs=all_clubs,
        clubs=club_table,
        teams=teams,
        countries=country_standings(modes, rule.country_competition) if rule.country_competition else [],
    )


def _runnings(desk: Desk, contest: str, event: Event) -> list[Event]:
    """The contest's events in the year of `event`, with that one as it was given."""
    return [event if other.id == event.id else other for other in desk.rulebook.runnings(contest, event.year)]


def _offered_plaques(desk: Desk, public: bool) -> tuple[Plaque, ...]:
    """A mistake in the file stops the director, but does not take the public's results away."""
    try:
        return read_plaques(desk.settings.robot.plaques, desk.rulebook) if desk.settings.robot.plaques else ()
    except ConfigError as problem:
        if not public:
            raise
        structlog.get_logger().error("no plaques are shown", reason=str(problem))
        return ()


def directors_results(desk: Desk, event: Event) -> Results:
    with desk.db.read() as session:
        results = results_of(desk, session, event)
    assert results
    return results
