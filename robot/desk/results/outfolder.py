"""Writing a set of files into a folder again, so that none of our own is left stale and no one else's is deleted.

A hidden list in the folder says what we wrote there. A file is ours while it is on that list and unchanged.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

LIST_NAME = ".logrobot-files.json"
_Lists = dict[str, dict[str, str]]  # for each set, its files' names and digests


@contextmanager
def rewriting(folder: Path, what: str) -> Iterator[Callable[[str, bytes | str], None]]:
    """Gives a function that writes one file, by name. `what` names the set, as several may share a folder.

    Once all is written, the files of that set that were not written again are deleted. After a failure none is.
    """
    folder.mkdir(parents=True, exist_ok=True)
    lists = _read(folder / LIST_NAME)
    ours, written = lists.setdefault(what, {}), set()

    def write(name: str, content: bytes | str) -> None:
        data = content.encode() if isinstance(content, str) else content
        (folder / name).unlink(missing_ok=True)  # some file systems wait for the disk when a file is overwritten
        (folder / name).write_bytes(data)
        for names in lists.values():
            names.pop(name, None)
        ours[name] = _digest(data)
        written.add(name)

    try:
        yield write
        # Going by what the folder holds, a list that was tampered with cannot point outside it.
        stale = {name: ours.pop(name) for name in ours.keys() - written}
        for path in folder.iterdir():
            if path.name in stale and _is_unchanged(path, stale[path.name]):
                path.unlink()
    finally:
        if kept := {name: files for name, files in lists.items() if files}:
            (folder / LIST_NAME).write_bytes(msgspec.json.encode(kept))
        else:
            (folder / LIST_NAME).unlink(missing_ok=True)


def _read(path: Path) -> _Lists:
    try:
        return msgspec.json.decode(path.read_bytes(), type=_Lists)
    except (FileNotFoundError, ValueError, msgspec.DecodeError):  # with a damaged list, no file is known to be ours
        return {}


def _is_unchanged(path: Path, digest: str) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) == digest


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]
