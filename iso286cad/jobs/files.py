"""Read and write files so that each is always wholly old or wholly new."""

import contextlib
import errno
import os
import stat
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from iso286cad.drawing import Unreadable
from iso286cad.errors import FileError

LARGEST_FILE = 1_000_000_000
_TEMPORARY = ".iso286cad-tmp"
_WAYS_OUT = {
    errno.ENOENT: "check the name",
    errno.EACCES: "check the permissions, and close any program that holds it open",
    errno.EPERM: "check the permissions",
    errno.EROFS: "write to another folder with -o",
    errno.ENOSPC: "free some space and run again",
    errno.EDQUOT: "free some space and run again",
    errno.EISDIR: "name a file",
    errno.ELOOP: "mend or remove the link",
}


class Original(NamedTuple):
    data: bytes
    status: os.stat_result


def explain(error: OSError) -> str:
    """The cause and the way out."""
    cause = error.strerror or str(error)
    return f"{cause[:1].lower()}{cause[1:]}; {_WAYS_OUT.get(error.errno or 0, 'mend that and run again')}"


def read(path: Path) -> Original:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise Unreadable("it is not a regular file; name a drawing or a folder")
        if status.st_size > LARGEST_FILE:
            raise Unreadable(f"it is larger than {LARGEST_FILE // 10**6:,} MB; purge or split the drawing")
        return Original(path.read_bytes(), status)
    except OSError as error:
        raise Unreadable(f"cannot read it: {explain(error)}") from None


def write(path: Path, data: bytes) -> None:
    """Write a temporary file, then rename it."""
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    path.parent.mkdir(parents=True, exist_ok=True)
    with _staged(path, data) as staged:
        staged.replace(path)


def save(path: Path, content: str | bytes) -> None:
    """Write a report, a picture or a model."""
    try:
        write(path, content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise FileError(f"cannot write {path}: {explain(error)}") from None


def replace(path: Path, original: Original, data: bytes, keep_backup: bool) -> None:
    """Put new content in place of a file, or of the file that a link points to."""
    path = path.resolve()
    with _staged(path, data, original.status) as staged:
        _check_unchanged(path, original)
        if keep_backup:
            _back_up(path, original)
            _check_unchanged(path, original)
        staged.replace(path)


def _check_unchanged(path: Path, original: Original) -> None:
    """The content is compared, since a share's clock may be too coarse to show a change."""
    expected = memoryview(original.data)
    with path.open("rb") as file:
        while (chunk := file.read(1 << 20)) and chunk == expected[: len(chunk)].tobytes():
            expected = expected[len(chunk) :]
    if chunk or expected:
        raise Unreadable("it changed while it was being annotated, so it was left alone; run again")


def _back_up(path: Path, original: Original) -> None:
    """As NAME.orig; where that holds an earlier state, as NAME.orig.2 and so on."""
    for number in count(1):
        backup = path.with_name(f"{path.name}.orig" + (f".{number}" if number > 1 else ""))
        if not os.path.lexists(backup):
            break
        if backup.is_file() and backup.read_bytes() == original.data:
            return
    with _staged(path, original.data, original.status) as staged:
        os.utime(staged, ns=(original.status.st_atime_ns, original.status.st_mtime_ns))
        staged.rename(backup)


@contextlib.contextmanager
def _staged(path: Path, data: bytes, like: os.stat_result | None = None) -> Iterator[Path]:
    """A whole temporary file beside `path`. One that stands in for an original is flushed to disk."""
    staged = path.with_name(f"{_prefix(path)}{os.urandom(4).hex()}{_TEMPORARY}")
    try:
        with staged.open("xb") as file:
            file.write(data)
            if like:
                file.flush()
                os.fsync(file.fileno())
        if like:
            _copy_rights(staged, like)
        yield staged
    finally:
        with contextlib.suppress(OSError):
            staged.unlink()


def _copy_rights(path: Path, like: os.stat_result) -> None:
    if hasattr(os, "chown"):
        for owner in (-1, like.st_uid):  # anyone may keep the group; only root can keep the owner
            with contextlib.suppress(OSError):
                os.chown(path, owner, like.st_gid)
    if stat.S_IMODE(path.stat().st_mode) != stat.S_IMODE(like.st_mode):
        path.chmod(stat.S_IMODE(like.st_mode))


def _prefix(path: Path) -> str:
    return f".{zlib.crc32(os.fsencode(path.name)):08x}-"


def sweep(targets: Iterable[Path]) -> None:
    """Remove the temporary files that a killed run left for these targets."""
    prefixes = defaultdict(set)
    for target in targets:
        prefixes[target.parent].add(_prefix(target))
    for folder, own in prefixes.items():
        with contextlib.suppress(OSError):
            for path in folder.glob(f".*{_TEMPORARY}"):
                if path.name[:10] in own:
                    path.unlink()
