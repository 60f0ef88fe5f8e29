"""Ctrl-C, put off until a file is whole and reported."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def interrupt_put_off(is_wanted: bool) -> Iterator[Callable[[], bool]]:
    """Yields a test for Ctrl-C, which is raised at the end. A second one is raised at once.

    Between a file's renaming and its report, an interrupt would have a changed file named as not done.
    """
    is_stopping = False

    def note(*_: object) -> None:
        nonlocal is_stopping
        if is_stopping:
            raise KeyboardInterrupt
        is_stopping = True

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    taken = [n for n in numbers if is_wanted and signal.getsignal(n) is signal.default_int_handler]
    try:
        for number in taken:
            signal.signal(number, note)
        yield lambda: is_stopping
    finally:
        for number in taken:
            signal.signal(number, signal.default_int_handler)
    if is_stopping:
        raise KeyboardInterrupt


@contextmanager
def stopping_politely() -> Iterator[None]:
    """A request to terminate, as from a CI runner, is answered like Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
