"""Input that is built to exhaust a reader."""

import resource
import zlib

from tests.support.logs import cabrillo
from tests.support.mails import mail
from tests.support.wrappings import single

LOG = cabrillo().encode()


def nested(levels):
    body = b"".join(b"--b%d\nContent-Type: multipart/mixed; boundary=b%d\n\n" % (n, n + 1) for n in range(levels))
    return single("multipart/mixed; boundary=b0", body + b"--b%d\n\n" % levels + LOG, "DL0XYZ")


def gigabytes():
    packer = zlib.compressobj(1, wbits=31)
    return (packer.compress(bytes(10_000_000)) + packer.flush()) * 300


HOSTILE = {
    "archive-of-gigabytes": lambda: mail(gigabytes()),
    "mime-2000-levels": lambda: nested(2000),
    "line-of-20-mb": lambda: LOG.replace(b"CALLSIGN", b"SOAPBOX: " + b"x" * 20_000_000 + b"\nCALLSIGN"),
    "line-of-20-mb-in-a-body": lambda: single("text/plain", LOG + b"x" * 20_000_000, "DL0XYZ"),
}


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))
