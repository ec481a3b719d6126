import smtplib
import ssl
import subprocess
import threading
from contextlib import contextmanager

import pytest

from robot.limits import Limits
from robot.mail.listener import MailListener
from robot.settings import Listener
from tests.support.logs import cabrillo
from tests.support.mails import mail
from tests.support.postfix import Postfix
from tests.support.servers import HOST, IS_ROOT, Certificates, free_port, is_listening, wait_until

OURS = ("cw@example.org", "ssb@example.org")
SENDER = "dl0xyz@example.net"


@contextmanager
def listening(keep, limits=None, **settings):
    listener, stop = (
        MailListener(Listener(port=0, **settings), OURS, limits or Limits(), keep),
        threading.Event(),
    )
    thread = threading.Thread(target=listener.serve, args=[stop])
    thread.start()
    try:
        yield HOST, listener.port, "localhost"
    finally:
        stop.set()
        thread.join()


def test_it_takes_our_addresses_over_starttls_and_relays_nothing(tmp_path):
    kept, certificates = [], Certificates(tmp_path)
    with (
        listening(lambda *mail: kept.append(mail), cert_file=certificates.pem) as where,
        smtplib.SMTP(*where) as smtp,
    ):
        smtp.starttls(context=ssl.create_default_context(cafile=certificates.ca))
        refused = smtp.sendmail(
            "", ["CW@example.org", "victim@example.net"], b"Subject: a\r\n\r\n" + b"x" * 5000 + b"\nbare\r\n"
        )
    assert [code for code, _ in refused.values()] == [550]
    assert [(len(raw), *envelope) for raw, *envelope in kept] == [(5021, "", ("cw@example.org",))]


@pytest.mark.parametrize("protocol", ["smtp", "lmtp"])
def test_our_own_trouble_is_a_451_that_tells_nothing(protocol):
    def keep(*_):
        raise OSError("secret")

    client = smtplib.LMTP if protocol == "lmtp" else smtplib.SMTP
    with (
        listening(keep, protocol=protocol) as where,
        client(*where) as smtp,
        pytest.raises(smtplib.SMTPDataError) as refusal,
    ):
        smtp.sendmail(SENDER, OURS[0], mail())
    assert (refusal.value.smtp_code, b"secret" in refusal.value.smtp_error) == (451, False)


def test_lmtp_answers_once_for_each_recipient():
    with listening(lambda *_: None, protocol="lmtp") as where, smtplib.LMTP(*where, timeout=20) as lmtp:
        lmtp.sendmail(SENDER, OURS, mail())
        assert (lmtp.getreply(), lmtp.noop()) == ((250, b"2.0.0 Kept"), (250, b"OK"))


def test_size_and_connections_are_capped():
    with (
        listening(lambda *_: None, Limits(mail_bytes=1000, connections=1)) as where,
        smtplib.SMTP(*where) as smtp,
    ):
        with pytest.raises(smtplib.SMTPConnectError, match="421"):
            smtplib.SMTP(*where)
        with pytest.raises(smtplib.SMTPSenderRefused, match="552"):
            smtp.sendmail(SENDER, OURS[0], mail(bytes(2000)))


def test_with_no_configuration_the_robot_serves_loopback_and_says_how_to_use_it(site):
    if is_listening(2525) or is_listening(8000):
        pytest.skip("the default ports are in use")
    (site.folder / "robot.toml").unlink()
    with site.daemon():
        with smtplib.SMTP(HOST, 2525, "localhost") as smtp:
            smtp.sendmail(SENDER, OURS[0], mail(cabrillo(rules="ww-2026")))
        (reply,) = wait_until(lambda: list(site.folder.glob("replies/new/*")))
    assert "X-Log-Verdict: accepted" in reply.read_text()
    assert "swaks --server 127.0.0.1:2525" in site.log()


def test_a_log_goes_from_swaks_through_postfix_and_lmtp_to_its_reply(site, need, relay):
    swaks = need("swaks")
    need("postfix")
    if not IS_ROOT:
        pytest.skip("Postfix starts only as root")
    port = free_port()
    (site.folder / "DL0XYZ.log").write_text(cabrillo())
    with Postfix(lmtp_port=port, relay_port=relay.port) as postfix:
        site.configure(
            listener={"port": port, "protocol": "lmtp"},
            relay={"host": HOST, "port": postfix.port, "security": "none"},
        )
        with site.daemon():
            words = [
                "--server",
                f"{HOST}:{postfix.port}",
                "--helo",
                "localhost",
                "--from",
                SENDER,
                "--to",
                ",".join(OURS),
            ]
            subprocess.run(
                [swaks, *words, "--header", "Subject: DL0XYZ", "--attach", "@DL0XYZ.log"],
                cwd=site.folder,
                check=True,
            )
            wait_until(lambda: relay.raw and postfix.log().count("status=sent") == 3, what="Postfix")
    assert [(reply["To"], reply["X-Log-Verdict"]) for reply in relay.mails] == [(SENDER, "accepted")]
