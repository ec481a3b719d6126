"""The robot.toml that `init` writes: the commented example, filled in as far as we are told."""

import difflib
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from robot import resources
from robot.errors import ConfigError
from robot.rules.editions.rulebook import Rulebook, load_rulebook
from robot.settings import is_email
from robot.text import listed, quoted

_YEAR = datetime.now(UTC).year
_WITH_PASSWORD = """\
# Mail is moved to the folder "Archive" once it is kept, and never deleted.
[[imap]]
host = "{imap}"
port = 993
security = "tls"
username = "{email}"
password_env = "ROBOT_PASSWORD"       # or password_file

[relay]
host = "{smtp}"
port = 587
security = "starttls"
username = "{email}"
password_env = "ROBOT_PASSWORD"
{limits}"""
_OAUTH2 = """\
token_url = "https://login.microsoftonline.com/{tenant}/oauth2/v2.0/token"
client_id = "YOUR-APPLICATION-ID"
refresh_token_env = "ROBOT_REFRESH_TOKEN"   # or refresh_token_file
# client_secret_env = "ROBOT_CLIENT_SECRET"   # if the application has a secret
scope = "offline_access https://outlook.office.com/IMAP.AccessAsUser.All https://outlook.office.com/SMTP.Send\""""
_MICROSOFT = f"""\
# Mail is moved to the folder "Archive" once it is kept, and never deleted.
[[imap]]
host = "outlook.office365.com"
port = 993
security = "tls"
username = "{{email}}"

[imap.oauth2]
{_OAUTH2}

[relay]
host = "smtp.office365.com"
port = 587
security = "starttls"
username = "{{email}}"
per_minute = 30                       # Microsoft's sending limits
per_day = 10000

[relay.oauth2]
{_OAUTH2}

[mail]
trust_nameless_results = true         # believe Microsoft's word that a From address is forged"""
_POSTFIX = """\
# Postfix hands mail to the listener, and takes the replies.
[listener]
host = "127.0.0.1"
port = 2525
protocol = "lmtp"

[relay]
host = "127.0.0.1"
port = 25
security = "none\""""


class _Provider(NamedTuple):
    tables: str
    steps: tuple[str, ...]


class FirstConfig(NamedTuple):
    text: str
    steps: list[str]


def _provider(name: str, emails: Sequence[str]) -> _Provider:
    email, domain = emails[0], emails[0].partition("@")[2]
    export = "then: export ROBOT_PASSWORD='...'"
    if name == "gmail":
        free = domain in ("gmail.com", "googlemail.com")
        limit = (
            "500                         # a free account's" if free else "2000                        # Workspace's"
        )
        limits = f"per_day = {limit} sending limit"
        tables = _WITH_PASSWORD.format(imap="imap.gmail.com", smtp="smtp.gmail.com", email=email, limits=limits)
        return _Provider(
            tables, (f"In the Google account, turn on 2-step verification and make an app password, {export}",)
        )
    if name == "microsoft":
        steps = (
            "Register an application in Microsoft Entra with the scopes in the file, and put its id in both client_id.",
            f"Allow IMAP and Authenticated SMTP for {email} in the Microsoft 365 admin centre.",
            f"Sign in to that application as {email} for a refresh token, then: export ROBOT_REFRESH_TOKEN='...'",
        )
        tenant = "consumers" if re.match(r"(outlook|hotmail|live|msn)\.[a-z.]{2,6}$", domain) else domain
        return _Provider(_MICROSOFT.format(email=email, tenant=tenant), steps)
    if name == "postfix":
        lines = (
            f"relay_domains = {', '.join(dict.fromkeys(address.partition('@')[2] for address in emails))}",
            f"relay_recipient_maps = inline:{{ {', '.join(f'{address}=ok' for address in emails)} }}",
            "relay_transport = lmtp:inet:127.0.0.1:2525",
            "message_size_limit = 32000000",
        )
        return _Provider(
            _POSTFIX, ("\n     ".join(("Add to /etc/postfix/main.cf, and run `postfix reload`:", *lines)),)
        )
    limits = "# per_minute = 30                     # your provider's sending limits\n# per_day = 2000"
    tables = _WITH_PASSWORD.format(imap=f"imap.{domain}", smtp=f"smtp.{domain}", email=email, limits=limits)
    guess = f"The hosts imap.{domain} and smtp.{domain} are a guess: compare them with your provider's."
    return _Provider(tables, (guess, f"Find the mailbox's password, {export}"))


def editions_beside(path: Path) -> Path | None:
    """Where a sponsor's own contest is looked for, until a configuration says otherwise."""
    folder = path.absolute().parent / "editions"
    return folder if folder.is_dir() else None


def first_config(path: Path, contests: Sequence[str], emails: Sequence[str], provider: str | None) -> FirstConfig:
    editions = editions_beside(path)
    rulebook = load_rulebook(editions)
    contests = [contest_named(name, rulebook) for name in contests]
    if wrong := next((email for email in emails if not is_email(email)), None):
        raise ConfigError(f"--email: {quoted(wrong)} is not an e-mail address")
    if len(emails) > 1 and len(emails) != len(contests):
        raise ConfigError("--email: give one address for all contests, or one for each --contest")
    steps = [f"Put your contest in {path}, in place of CQ-WPX-CW. `logrobot rules` lists them."] if not contests else []
    steps += [f"Put your own address in {path}, in place of logs@example.org."] if not emails else []
    contests, emails = contests or ["CQ-WPX-CW"], [email.lower() for email in emails] or ["logs@example.org"]
    pairs = zip(emails * len(contests), contests, strict=False)
    addresses = "\n\n".join(f'[[address]]\nemail = "{email}"\ncontest = "{contest}"' for email, contest in pairs)
    addresses += f"\n# year = {_YEAR}{' ' * 25}# default: the latest running that has begun"

    # The example is paragraphs, each with one table.
    paragraphs = (resources.CONFIG / "robot.toml").read_text(encoding="utf-8").strip().split("\n\n")
    paragraphs = _replacing(
        paragraphs, r"\[\[address\]\]", f"# One for each address that entrants write to.\n{addresses}"
    )
    event = rulebook.event(contests[0], _YEAR)
    example_event = f'# [[event]]\n# id = "{event.id}"\n# deadline = {event.deadline:%Y-%m-%d}'
    paragraphs = _replacing(paragraphs, r"# \[\[event\]\]", f"# Move the deadline of one event.\n{example_event}")
    if provider:
        chosen = _provider(provider, list(dict.fromkeys(emails)))
        paragraphs = _replacing(paragraphs, r"# \[+(imap|relay|listener)\]", chosen.tables)
        steps += chosen.steps
    else:
        steps.append(
            f"Put your mailbox and relay in {path}. To rehearse without them, take the # off [listener] and [web], "
            "run `doctor` without --send, and read the replies in the folder replies/new."
        )
    text = "\n\n".join(paragraphs) + "\n"
    if editions:
        text = text.replace('# editions = "editions"  ', 'editions = "editions"    ')
    return FirstConfig(text, steps)


def contest_named(written: str, rulebook: Rulebook) -> str:
    """By its name, by another that logs give it, or by its edition's."""
    name, known = "-".join(written.upper().replace("_", " ").split()), sorted(rulebook.contests)
    if name in known:
        return name
    meant = [
        contest
        for contest in known
        if name in ((event := rulebook.event(contest, _YEAR)).edition.id.upper().rpartition("-")[0], *event.names)
    ]
    if len(meant) == 1:
        return meant[0]
    near = meant or [contest for contest in known if name in contest] or difflib.get_close_matches(name, known)
    offer = f"Did you mean {listed(near, 'or')}?" if near else f"We have {listed(known)}."
    own = 'For a contest of your own, first put its edition in a folder "editions" beside the file.'
    raise ConfigError(f"--contest: we have no contest {quoted(written)}. {offer} {own}")


def _replacing(paragraphs: list[str], heading: str, new: str) -> list[str]:
    """`new` in place of the first paragraph with such a heading, and the others with one left out."""
    found = [n for n, paragraph in enumerate(paragraphs) if re.search(f"(?m)^{heading}", paragraph)]
    return [new if n == found[0] else paragraph for n, paragraph in enumerate(paragraphs) if n not in found[1:]]
