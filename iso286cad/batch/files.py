"""Read and write files so that each is always wholly old or wholly new."""

import contextlib
import errno
import os
import re
import stat
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from iso286cad.errors import FileError, Unreadable
from iso286cad.filenames import advice_on_name, real_path

LARGEST_FILE = 1_000_000_000
_TEMPORARY = ".iso286cad-tmp"
_BACKUP = re.compile(r"\.orig(\.\d+)?$", re.IGNORECASE)
_ACCESS_LIST = "system.posix_acl_access"
_WAYS_OUT = {
    errno.ENOENT: "check the name",
    errno.EACCES: "check the permissions, and close any program that holds it open",
    errno.EPERM: "check the permissions",
    errno.EROFS: "write to another folder with -o",
    errno.ENOSPC: "free some space and run again",
    errno.EDQUOT: "free some space and run again",
    errno.EFBIG: "write to a disk that takes larger files",
    errno.EISDIR: "name a file",
    errno.EEXIST: "move the file that stands in the way",
    errno.ENOTDIR: "check the folders in its path",
    errno.ENAMETOOLONG: "shorten the name, leaving room for a backup's .orig",
    errno.ELOOP: "mend or remove the link",
}


class Original(NamedTuple):
    data: bytes
    status: os.stat_result


def explain(error: OSError) -> str:
    """The cause and the way out."""
    cause = error.strerror or str(error)
    way_out = advice_on_name(error) or _WAYS_OUT.get(error.errno or 0, "mend that and run again")
    return f"{cause[:1].lower()}{cause[1:]}; {way_out}"


def read(path: Path) -> Original:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise Unreadable("it is not a regular file; name a drawing or a folder")
        if status.st_size > LARGEST_FILE:
            raise Unreadable(f"it is larger than {LARGEST_FILE // 10**6:,} MB; purge or split the drawing")
        return Original(path.read_bytes(), status)
    except OSError as error:
        if error.errno == errno.ENOENT and os.path.islink(path):  # noqa: PTH114
            raise Unreadable("it is a link to a file that is missing; mend or remove the link") from None
        # Windows calls a wildcard invalid, rather than missing.
        if error.errno in (errno.ENOENT, errno.EINVAL) and _has_wildcard(path):
            raise Unreadable("no file matches it; check the name") from None
        raise Unreadable(f"cannot read it: {explain(error)}") from None


def _has_wildcard(path: Path) -> bool:
    return bool({"*", "?"} & set(str(path).removeprefix(path.drive)))


def write(path: Path, data: bytes, source: os.stat_result | None = None) -> None:
    """Write a temporary file, then rename it. A link of that name is replaced, not what it points to."""
    _make_way(path, source)
    with _staged(path, data) as staged:
        staged.replace(path)


def _make_way(path: Path, source: os.stat_result | None = None) -> None:
    try:
        present = path.stat()
    except OSError:
        path.parent.mkdir(parents=True, exist_ok=True)
    else:
        if not stat.S_ISREG(present.st_mode):
            kind = "a folder" if stat.S_ISDIR(present.st_mode) else "a device or a pipe"
            raise OSError(errno.EISDIR, f"it is {kind}")
        # Paths do not show that a share is mounted twice or ignores case. Some shares number no files.
        if source and present.st_ino and present.st_nlink == 1 and os.path.samestat(present, source):
            raise Unreadable("its output is the input under another name; use another -o, or --in-place")


def write_together(contents: Mapping[Path, bytes], owner: Path, folder: Path = Path()) -> None:
    """Files of one folder that must not be found some old and some new. `sweep` goes by `owner`.

    The old ones but the first are set aside before that is replaced, so a kill can only leave some missing.
    """
    first, *others = contents
    staged, aside = {}, {}
    with contextlib.ExitStack() as stack:
        try:
            for path, data in contents.items():
                _make_way(folder / path)
                staged[path] = stack.enter_context(_staged(folder / owner, data))
            for path in others:
                if os.path.lexists(folder / path):
                    aside[path] = stack.enter_context(_temporary(folder / owner))
                    (folder / path).rename(aside[path])
            for path in contents:
                staged[path].replace(folder / path)
        except OSError as error:
            raise Unreadable(f"cannot write {path}: {explain(error)}") from None
        finally:
            for path, old in aside.items() if aside and os.path.exists(staged[first]) else ():
                with contextlib.suppress(OSError):
                    old.rename(folder / path)


def save(path: Path, content: str | bytes) -> None:
    """Write a report, a picture or a model."""
    sweep([path])
    try:
        write(path, content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise FileError(f"cannot write {path}: {explain(error)}") from None


def save_together(contents: Mapping[Path, bytes]) -> None:
    """Write a model at each of its limits."""
    sweep(contents)
    try:
        write_together(contents, next(iter(contents)))
    except Unreadable as reason:
        raise FileError(str(reason)) from None


def replace(path: Path, original: Original, data: bytes, keep_backup: bool) -> None:
    """Put new content in place of a file, or of the file that a link points to."""
    path = Path(real_path(path))
    if os.path.islink(path):  # noqa: PTH114
        raise Unreadable("it is a link that cannot be followed, so it was left alone; name the file itself")
    if _BACKUP.search(path.name):
        raise Unreadable("it is a backup, so it was left alone; leave it out, or rename it")
    # Renaming asks only for the folder's permission, but a released drawing is often locked by its own.
    if not os.access(path, os.W_OK) and os.path.exists(path):
        raise Unreadable("it is read-only, so it was left alone; make it writable, or write a copy with -o")
    with _staged(path, data, original.status) as staged:
        _check_unchanged(path, original)
        backup = _back_up(path, original) if keep_backup else None
        try:
            if keep_backup:
                _check_unchanged(path, original)
            staged.replace(path)
        except BaseException:
            # An interrupt, or a share's error, may also come after the renaming.
            if backup and os.path.exists(staged):
                with contextlib.suppress(OSError):
                    backup.unlink()
            raise


def _check_unchanged(path: Path, original: Original) -> None:
    """The content is compared, since a share's clock may be too coarse to show a change."""
    if not (os.path.exists(path) and _holds(path, original.data)):
        raise Unreadable("it changed while it was being annotated, so it was left alone; run again")


def _holds(path: Path, data: bytes) -> bool:
    done = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            if not data.startswith(chunk, done):
                return False
            done += len(chunk)
    return done == len(data)


def _back_up(path: Path, original: Original) -> Path | None:
    """As NAME.orig; where that holds an earlier state, as NAME.orig.2 and so on. None if there is one."""
    for number in count(1):
        backup = path.with_name(f"{path.name}.orig" + (f".{number}" if number > 1 else ""))
        if not os.path.lexists(backup):
            break
        with contextlib.suppress(OSError):  # a link is no copy: it would follow the change
            if stat.S_ISREG(backup.lstat().st_mode) and _holds(backup, original.data):
                return None
    with _staged(path, original.data, original.status) as staged:
        with contextlib.suppress(OSError):  # some shares let only an owner set the times
            os.utime(staged, ns=(original.status.st_atime_ns, original.status.st_mtime_ns))
        staged.rename(backup)
    return backup


@contextlib.contextmanager
def _staged(path: Path, data: bytes, like: os.stat_result | None = None) -> Iterator[Path]:
    """A whole temporary file beside `path`. One that stands in for an original is flushed to disk."""
    mode = 0o600 if like else 0o666  # others must not read a private drawing meanwhile
    with _temporary(path) as staged:
        with open(staged, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            if like:
                file.flush()
                os.fsync(file.fileno())
        if like:
            _copy_rights(staged, path, like)
        yield staged


@contextlib.contextmanager
def _temporary(path: Path) -> Iterator[Path]:
    """A name beside `path` that `sweep` knows."""
    temporary = path.with_name(f"{_prefix(path)}{os.urandom(4).hex()}{_TEMPORARY}")
    try:
        yield temporary
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _copy_rights(path: Path, original: Path, like: os.stat_result) -> None:
    if sys.platform != "win32":
        for owner in (-1, like.st_uid):  # anyone may keep the group; only root can keep the owner
            with contextlib.suppress(OSError):
                os.chown(path, owner, like.st_gid)
    if sys.platform == "linux":  # access control lists are extended attributes
        with contextlib.suppress(OSError):
            os.removexattr(path, _ACCESS_LIST)  # the folder's default, which the original may not have
        with contextlib.suppress(OSError):
            for name in os.listxattr(original):
                with contextlib.suppress(OSError):
                    os.setxattr(path, name, os.getxattr(original, name))
    if stat.S_IMODE(path.stat().st_mode) != stat.S_IMODE(like.st_mode):
        path.chmod(stat.S_IMODE(like.st_mode))


def _prefix(path: Path) -> str:
    """In lower case, since the next run may spell the name otherwise."""
    return f".{zlib.crc32(os.fsencode(path.name.lower())):08x}-"


def sweep(targets: Iterable[Path]) -> None:
    """Remove the temporary files that a killed run left for these targets."""
    prefixes = defaultdict(set)
    for target in targets:
        prefixes[target.parent].add(_prefix(target))
    for folder, own in prefixes.items():
        with contextlib.suppress(OSError):
            for name in os.listdir(folder):  # noqa: PTH208 - a Path for each entry is slow
                if name.endswith(_TEMPORARY) and name[:10] in own:
                    with contextlib.suppress(OSError):
                        (folder / name).unlink()
