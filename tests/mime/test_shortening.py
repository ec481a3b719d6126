from email import message_from_bytes

from hypothesis import given
from hypothesis import strategies as st

from robot.limits import Limits
from robot.mime.parse import parse_mail
from robot.mime.shortening import Shortened

RUN = ["Ab+/" * 19] * 9
PIECES = [
    RUN,
    RUN[:3],
    [""],
    ["--b"],
    ["--b", "Content-Type: text/plain", ""],
    ["--b", "Content-Type: message/rfc822", ""],
    ["--b--"],
    ["Subject: one"],
    ["QQ=="],
    ["Grüße\r--b\rfrom here - and there"],
    ["--b", "Content-Type: multipart/mixed; boundary=c", "", "--c"],
]


@given(st.lists(st.sampled_from(PIECES), max_size=12), st.sampled_from(["\n", "\r\n"]), st.booleans())
def test_every_part_is_what_the_library_alone_finds(pieces, end, is_ended):
    lines = ["Content-Type: multipart/mixed; boundary=b", "", *(line for piece in pieces for line in piece)]
    raw = (end.join(lines) + end * is_ended).encode()

    def parts(message):
        return [(part.items(), part.is_multipart() or part.get_payload()) for part in message.walk()]

    assert parts(parse_mail(raw, Limits())) == parts(message_from_bytes(raw))


def test_a_run_becomes_one_line():
    assert Shortened("\r\n".join(["", *RUN * 50, "QQ=="]).encode()).data.count(b"\n") == 1
