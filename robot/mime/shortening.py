"""Taking long runs of base64 out of the parser's way: it looks at every line, and that was a fifth of a mail's cost."""

import re
import secrets

# Such a line is no header. From there on only a boundary matters to the parser, and that begins with a dash.
_START = re.compile(rb"\n(?=(?:[A-Za-z0-9+/]{60,100}+\r?\n){8})")
_MARK = secrets.token_hex(16)


class Shortened:
    """`data` has one line in place of each run, which `restored` puts back. The line cannot be guessed."""

    def __init__(self, body: bytes) -> None:
        self._runs: list[str] = []
        pieces, at = [], 0
        while start := _START.search(body, at):
            dash = body.find(b"-", start.end())
            run = body[start.end() : body.rfind(b"\n", 0, dash) if dash > 0 else len(body)].rstrip(b"\r\n")
            pieces += [body[at : start.end()], f"{_MARK}{len(self._runs)}{_MARK}".encode()]
            self._runs.append(run.decode("ascii", "surrogateescape"))
            at = start.end() + len(run)
        self.data = b"".join([*pieces, body[at:]])

    def restored(self, text: str) -> str:
        pieces = text.split(_MARK)
        pieces[1::2] = [self._runs[int(number)] for number in pieces[1::2]]
        return "".join(pieces)
