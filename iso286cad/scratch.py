"""Temporary files, for libraries that read and write only by name."""

import errno
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iso286cad.errors import Unreadable

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MORE_THAN_A_BLOCK = 8192


@contextmanager
def scratch_file(name: str) -> Iterator[Path]:
    """A path in a folder of its own, which is removed afterwards."""
    try:
        with tempfile.TemporaryDirectory(prefix="iso286cad-") as folder:
            yield Path(folder, name)
    except OSError as error:
        raise no_room(error.strerror or str(error)) from None


def no_room(cause: str) -> Unreadable:
    place = f" in {tempfile.tempdir}" if tempfile.tempdir else ""
    return Unreadable(
        f"cannot write a temporary file{place}: {cause[:1].lower()}{cause[1:]}; "
        "free some space there, or set TMPDIR to another folder"
    )


def read_back(path: Path) -> bytes:
    """What a library wrote. They hide a full disk or misname it, so this tries if the file could go on."""
    data = path.read_bytes() if path.exists() else b""
    try:
        with path.open("ab") as file:
            file.write(bytes(_MORE_THAN_A_BLOCK))
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise
    return data
