"""The ways in which a log travels: each takes the log's bytes and a subject, and gives a mail."""

import base64
import binascii
import bz2
import gzip
import html
import io
import lzma
import quopri
import struct
import tarfile
import textwrap
import zipfile

from tests.support.mails import mail


def zipped(*members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in members:
            archive.writestr(name, data)
    return out.getvalue()


def tarred(data):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w:gz", compresslevel=1) as archive:
        info = tarfile.TarInfo("../logs/entry.log")
        info.size = len(data)
        archive.addfile(info, io.BytesIO(data))
    return out.getvalue()


def winmail(data):
    def attribute(name, kind, value):
        return struct.pack("<BHHI", 2, name, kind, len(value)) + value + struct.pack("<H", sum(value) & 0xFFFF)

    attributes = attribute(0x9002, 6, bytes(14)) + attribute(0x8010, 1, b"ENTRY.LOG\0") + attribute(0x800F, 6, data)
    return b"\x78\x9f\x3e\x22\x01\x00" + attributes


def uuencoded(data):
    lines = (binascii.b2a_uu(data[at : at + 45]) for at in range(0, len(data), 45))
    return b"My log:\nbegin 644 ENTRY.LOG\n" + b"".join(lines) + b"`\nend\n73\n"


def single(content_type, body, subject, encoding="8bit"):
    head = f"From: dl0xyz@example.net\nTo: cw@example.org\nSubject: {subject}\nContent-Type: {content_type}\n"
    return f"{head}Content-Transfer-Encoding: {encoding}\n\n".encode() + body


def multipart(kind, parts, subject):
    body = b"".join(b"--cut\n" + head.encode() + b"\n\n" + content + b"\n" for head, content in parts)
    return single(f"multipart/{kind}; boundary=cut", body + b"--cut--\n", subject)


def lines(data):
    return data.decode("utf-8", "replace").splitlines()


def as_html(data, line="<div>{}</div>"):
    rows = "\n".join(line.format(html.escape(text).replace("  ", "&nbsp; ")) for text in lines(data))
    return f"<html><head><style>p {{ margin: 0 }}</style></head><body>{rows}</body></html>".encode()


def flowed(data):
    return "\n".join(" \n".join(textwrap.wrap(line, 50, break_on_hyphens=False)) for line in lines(data)).encode()


def as_rtf(data):
    return ("{\\rtf1\\ansi{\\fonttbl{\\f0 Courier;}}\\f0 " + "\\par\n".join(lines(data)) + "\\par}").encode()


BASE64 = "Content-Transfer-Encoding: base64"
WRAPPINGS = {
    "attachment": lambda log, subject: mail(log, subject),
    "body": lambda log, subject: single("text/plain", b"Hello,\n\n" + log + b"\n-- \n73\n", subject),
    "body-quoted-printable": lambda log, subject: single(
        "text/plain", quopri.encodestring(log), subject, "Quoted-Printable "
    ),
    "inline-part": lambda log, subject: multipart(
        "mixed", [("", b"73"), ("Content-Disposition: inline", log)], subject
    ),
    "mail-is-the-attachment": lambda log, subject: single(
        "application/octet-stream; name=a.cbr", base64.encodebytes(log), subject, "base64"
    ),
    "forwarded": lambda log, subject: multipart(
        "mixed", [("Content-Type: message/rfc822", mail(log, "my log"))], subject
    ),
    "forwarded-as-base64": lambda log, subject: multipart(
        "mixed", [(f"Content-Type: message/rfc822\n{BASE64}", base64.encodebytes(mail(log)))], subject
    ),
    "forwarded-as-file": lambda log, subject: mail(mail(log, "my log"), subject),
    "html-only": lambda log, subject: single("text/html", as_html(log), subject),
    "html-with-breaks": lambda log, subject: single("text/html", as_html(log, "<span>{}</span><br>"), subject),
    "text-and-html": lambda log, subject: multipart(
        "alternative", [("", log), ("Content-Type: text/html", as_html(log))], subject
    ),
    "flowed": lambda log, subject: single("text/plain; format=flowed", flowed(log), subject),
    "flowed-with-padding-left-on": lambda log, subject: single(
        "text/plain; format=flowed", " \n".join(lines(log)).encode(), subject
    ),
    "quoted": lambda log, subject: single(
        "text/plain", "".join(f"> > {line}\n" for line in lines(log)).encode(), subject
    ),
    "rtf": lambda log, subject: mail(as_rtf(log), subject),
    "uuencode": lambda log, subject: single("text/plain", uuencoded(log), subject),
    "zip": lambda log, subject: mail(zipped(("__MACOSX/._a.log", b"\0\5\26\7"), ("logs/a.log", log)), subject),
    "zip-bzip2": lambda log, subject: mail(zipped(("a.log", log), method=zipfile.ZIP_BZIP2), subject),
    "zip-lzma": lambda log, subject: mail(zipped(("a.log", log), method=zipfile.ZIP_LZMA), subject),
    "zip-in-zip": lambda log, subject: mail(zipped(("a.zip", zipped(("a.log", log)))), subject),
    "gzip": lambda log, subject: mail(gzip.compress(log, 1), subject),
    "bzip2": lambda log, subject: mail(bz2.compress(log, 1), subject),
    "xz": lambda log, subject: mail(lzma.compress(log, preset=0), subject),
    "tar": lambda log, subject: mail(tarred(log), subject),
    "winmail": lambda log, subject: mail(winmail(log), subject),
    "signed": lambda log, subject: multipart(
        "signed",
        [("", log), (f"Content-Type: application/pkcs7-signature; name=smime.p7s\n{BASE64}", b"MIIAAQID")],
        subject,
    ),
    "body-and-attachment": lambda log, subject: multipart(
        "mixed", [("", log), ("Content-Type: text/plain; name=a.log", log)], subject
    ),
}
