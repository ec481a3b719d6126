"""What an entrant can do on the website: check a log, upload and confirm it, and decide on their own entry."""

from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.desk.desk import Desk
from robot.desk.director.decisions import tell, turn_down
from robot.desk.director.eligibility import weigh_again
from robot.desk.director.journal import ENTRANT, Signature, note_decision
from robot.desk.director.rescore import refresh
from robot.desk.letters.write import Letter, is_over_cap, post
from robot.desk.pipeline import admit, matters
from robot.desk.pipeline.answer import answer, settle
from robot.desk.pipeline.codes import tidy_code
from robot.desk.pipeline.keep import Arrival, envelope_of, keep
from robot.desk.pipeline.ownership import renew_code, waiting_for_owner
from robot.desk.pipeline.record import locked_entry, reasons, release
from robot.desk.rules.shelf import hold_rules
from robot.errors import RefusedError
from robot.examine.examination import Examination, Files, examine_mail
from robot.examine.expectations import intake_for
from robot.findings import error
from robot.mime.compose import mail_with_files
from robot.rules.editions.event import end_of
from robot.settings import is_email
from robot.store.tables import Decision, Entry, Version

_BY = Signature(ENTRANT, "It was asked for on the private page, with the access code.")
_NEWS = {
    "withdraw": "Your entry is withdrawn. It is in no list and no result.",
    "reinstate": "Your entry is back in the contest.",
    "checklog": "Your entry is now a checklog. It helps to check the other logs, and has no score in the results.",
    "compete": "Your entry is no longer a checklog.",
}


def check_upload(desk: Desk, files: Files) -> Examination:
    """Just as it would be judged if it were submitted now. Nothing is stored."""
    intake = intake_for((), None, desk.now(), desk.settings, desk.rulebook)
    return examine_mail(mail_with_files(files, {}), None, intake, desk.rulebook)


def submit_upload(desk: Desk, files: Files, email: str, code: str = "") -> None:
    if not is_email(email) or "." not in email.partition("@")[2] or email.lower() in desk.settings.own_addresses:
        raise RefusedError("That is not an e-mail address that we can write to.")
    raw = mail_with_files(files, {"From": email, "Subject": "Upload"}, tidy_code(code) if code else "")
    keep(desk, [Arrival(raw, desk.now(), "web", wrapped=True)])


def upload_by_token(session: Session, token: str) -> Version | None:
    return session.scalar(select(Version).where(Version.upload_token == token))


def confirm_upload(desk: Desk, token: str) -> None:
    """From here on it is weighed as a mail from that address would be."""
    with desk.db.write() as session:
        version = upload_by_token(session, token)
        if version is None:
            raise RefusedError("This link is not one of ours.")
        entry = locked_entry(desk, session, version.event, version.call)
        session.refresh(version)
        if version.confirmed or version.verdict != "held":
            return
        version.confirmed = True
        admit.weigh(desk, session, version, entry)
        version.mail.note = reasons(version)
        answer(desk, session, settle(session, version, entry), version.mail, envelope_of(desk, version.mail))


def entry_by_code(session: Session, code: str) -> Entry | None:
    return session.scalar(select(Entry).where(Entry.access_code == tidy_code(code)))


def _opened(desk: Desk, session: Session, code: str, even_if_shared: bool = False) -> Entry:
    """The entry, locked. It may have changed hands since its page was shown."""
    hold_rules(desk.db, session)
    entry = entry_by_code(session, code)
    if entry is None or (entry.code_shared and not even_if_shared):
        raise RefusedError("This access code cannot do that any more.")
    return entry


def settle_held(desk: Desk, code: str, number: int, wanted: bool) -> None:
    """The holder's word on a log that someone else has sent for the call. The director has the last one."""
    with desk.db.write() as session:
        entry = _opened(desk, session, code)
        version = next((held for held in waiting_for_owner(session, entry) if held.id == number), None)
        if version is None:
            raise RefusedError("That log is not waiting for you any more.")
        note_decision(
            desk, session, _BY, "release" if wanted else "refuse", entry.event, entry.call, f"version {number}"
        )
        matters.notice_press(session, version, wanted)
        if wanted:
            answer(desk, session, release(desk, session, version, entry), version.mail, envelope_of(desk, version.mail))
        else:
            message = f"Someone else sent a log for {entry.call} before you, and has refused yours."
            fix = "The director has been told, and has the last word. If the call is yours, write to the director."
            turn_down(desk, session, version, entry, error("refused", message, fix), _BY)


def replace_code(desk: Desk, code: str) -> None:
    """The new code goes by mail, so whoever has stolen the old one gains nothing."""
    with desk.db.write() as session:
        entry = _opened(desk, session, code, even_if_shared=True)
        if not (entry.email and entry.version):
            raise RefusedError("We could not mail you a new code. Ask the director.")
        renew_code(session, entry)
        note_decision(desk, session, _BY, "new code", entry.event, entry.call)
        post(desk, session, Letter("code", entry.email, entry.event, entry.call, {"access_code": entry.access_code}))


def last_moment(desk: Desk, session: Session, entry: Entry) -> datetime:
    """Until when the entrant may withdraw, or make the log a checklog."""
    event, extension = desk.event(entry.event), admit.extended_to(session, entry.event, entry.call)
    until = event.deadline + timedelta(days=event.edition.logs.withdraw_days or 0)
    return max(until, end_of(extension)) if extension else until


def open_changes(desk: Desk, session: Session, entry: Entry) -> list[str]:
    """What `change_entry` would do now. An entrant can undo only what the entrant did."""
    version = entry.version
    if not version or entry.code_shared or desk.now().replace(microsecond=0) > last_moment(desk, session, entry):
        return []
    if entry.status == "active":
        other = ["compete"] if version.as_checklog else [] if version.category == "CHECKLOG" else ["checklog"]
        return [*other, "withdraw"]
    withdrawals = select(Decision.who).filter_by(event=entry.event, call=entry.call, action="withdraw")
    own = entry.status == "withdrawn" and session.scalar(withdrawals.order_by(Decision.id.desc())) == ENTRANT
    return ["reinstate"] if own else []


def change_entry(desk: Desk, code: str, change: str) -> str:
    """Withdraw the entry or make it a checklog, or undo either. Returns the news, which is also mailed."""
    with desk.db.write() as session:
        entry = _opened(desk, session, code)
        if not (entry.version and change in open_changes(desk, session, entry)):
            raise RefusedError("You cannot do that here now. Write to the director.")
        if change in ("checklog", "compete"):
            entry.version.as_checklog = change == "checklog"
            refresh(desk, session, entry.version)
        else:
            entry.status = "withdrawn" if change == "withdraw" else "active"
        note_decision(desk, session, _BY, change, entry.event, entry.call)
        if not is_over_cap(desk, session, entry.email or "", "decision"):
            tell(desk, session, entry, _BY, _NEWS[change])
        if change == "withdraw":
            matters.settle_two_calls(session, entry)
        elif change == "reinstate":
            weigh_again(desk, session, desk.event(entry.event), entry.call, entry)
    return _NEWS[change]
