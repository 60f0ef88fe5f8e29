"""Convert in a child process, so that a crash or a hang of the reader costs one file. A child serves many."""

import atexit
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from iso286cad.dwg.conversion import Conversion
from iso286cad.errors import Unreadable
from iso286cad.scratch import no_room

SAVE_AS_DXF = "save it as DXF in the CAD program"
SECONDS, SECONDS_PER_MB = 60.0, 20.0
MOST_MEMORY = 2_000_000_000
_CHILD = ("-P", "-m", "iso286cad.dwg.converter")
_idle: list["_Child"] = []


def has_reader() -> bool:
    return all(find_spec(name) for name in ("acadsharp", "acadsharp_native"))


def convert(data: bytes) -> Conversion:
    if not has_reader():
        raise Unreadable(
            f'DWG needs a reader that is not installed; pip install "iso286cad[dwg]", or {SAVE_AS_DXF}'
        )
    child = _idle_child() or _Child()
    try:
        answer = child.ask(data, SECONDS + SECONDS_PER_MB * len(data) / 1e6)
    except BaseException:
        child.stop()
        raise
    _idle.append(child)
    if answer.error == "OutOfMemoryException":
        raise Unreadable(
            f"reading it takes more than {MOST_MEMORY // 10**6:,} MB; purge it, or {SAVE_AS_DXF}"
        )
    if answer.error.startswith("OSError: "):
        raise no_room(answer.error.removeprefix("OSError: "))
    if answer.error:
        cause = f"it is cut short or damaged, or holds what the DWG reader cannot read ({answer.error})"
        raise Unreadable(f"{cause}; copy it again, or {SAVE_AS_DXF}")
    return answer


def _idle_child() -> "_Child | None":
    with suppress(IndexError):  # other threads take from the list too
        while (child := _idle.pop()).process.poll() is not None:
            child.stop()
        return child
    return None


class _Child:
    def __init__(self) -> None:
        try:
            self._folder = Path(tempfile.gettempdir(), f"iso286cad-{os.urandom(8).hex()}")
        except OSError as error:
            raise no_room(error.strerror or str(error)) from None
        search_path = os.pathsep.join(filter(None, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, *_CHILD, self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": search_path, "DOTNET_GCHeapHardLimit": f"{MOST_MEMORY:x}"},
            start_new_session=True,  # Ctrl-C is for the parent to answer
        )

    def ask(self, data: bytes, seconds: float) -> Conversion:
        assert self.process.stdin and self.process.stdout
        is_late = threading.Event()

        def give_up() -> None:
            is_late.set()
            self.process.kill()

        (timer := threading.Timer(seconds, give_up)).start()
        try:
            pickle.dump(data, self.process.stdin)
            self.process.stdin.flush()
            answer: Conversion = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            cause = f"did not finish in {seconds:.0f} s" if is_late.is_set() else "crashed"
            raise Unreadable(f"the DWG reader {cause}; {SAVE_AS_DXF}") from None
        finally:
            timer.cancel()
        return answer

    def stop(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()
        self.process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)


@atexit.register
def stop_all() -> None:
    while _idle:
        _idle.pop().stop()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)  # those are the parent's
