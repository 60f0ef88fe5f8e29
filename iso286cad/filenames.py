"""What Windows does otherwise with the names of files."""

import errno
import os
import sys
from pathlib import Path, PureWindowsPath

ON_WINDOWS = sys.platform == "win32"
_LONG = 256  # of 260, since listing a folder adds \*.* to its path
_TOO_LONG = 206  # ERROR_FILENAME_EXCED_RANGE, which Python files under "not found"
_FORBIDDEN = '<>:"|?*'


def real_path(path: str | Path) -> str:
    """With links resolved as far as the system will. Windows refuses some paths that it can open."""
    try:
        return os.path.realpath(path)
    except OSError:
        whole = Path(os.path.abspath(path))  # noqa: PTH100
    for parent in whole.parents:
        try:
            return str(os.path.realpath(parent) / whole.relative_to(parent))
        except OSError:
            continue
    return str(whole)


def advice_on_name(error: OSError) -> str | None:
    """Windows calls a path that is too long missing, and a forbidden character an invalid argument."""
    if not (ON_WINDOWS and error.errno in (errno.ENOENT, errno.EINVAL, errno.ENAMETOOLONG)):
        return None
    names = [Path(name) for name in (error.filename, error.filename2) if isinstance(name, str | Path)]
    for name in map(PureWindowsPath, names):
        if set(_FORBIDDEN) & set(str(name).removeprefix(name.drive)):
            return f"use a name without any of {_FORBIDDEN}"
    if getattr(error, "winerror", 0) == _TOO_LONG or any(len(str(n.absolute())) >= _LONG for n in names):
        return "use a shorter path, or enable long paths in Windows"
    return None
