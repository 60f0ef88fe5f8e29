"""Hand files to other processes or machines."""

import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from iso286cad.batch.jobs import Failure, Job, attempt
from iso286cad.batch.paths import Task

Collect = Callable[[Task, Any], None]
Parcel = Sequence[Task]
Line = Any  # an end of a pipe, whose class depends on the system
_MOST_ON_WINDOWS = 61
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def on_executor(
    executor: Executor,
    job: Job[Any],
    parcels: Sequence[Parcel],
    collect: Collect,
    is_stopping: Callable[[], bool],
) -> None:
    futures: dict[Future[list[Any]], Parcel] = {}
    # `as_completed` would wait for ever on what the executor cancels when it is shut down.
    finished: queue.SimpleQueue[Future[list[Any]]] = queue.SimpleQueue()

    def give_up(parcel: Parcel, error: BaseException) -> None:
        for task in () if is_stopping() else parcel:
            collect(task, Failure(task.source, f"not done: its worker failed ({error!r}); run again"))

    def cancel() -> None:
        for future in futures:
            future.cancel()

    try:
        for parcel in parcels:
            if is_stopping():
                break
            try:
                future = executor.submit(_do, job, parcel, Path.cwd())
            except Exception as error:  # it is broken or shut down, and each kind has its own word for that
                give_up(parcel, error)
            else:
                futures[future] = parcel
                future.add_done_callback(finished.put)
        is_cancelled = False
        while futures:
            if is_stopping() and not is_cancelled:
                cancel()
                is_cancelled = True
            try:
                future = finished.get(timeout=0.1)
            except queue.Empty:
                continue
            parcel = futures.pop(future)
            if fault := CancelledError() if future.cancelled() else future.exception():
                give_up(parcel, fault)
            else:
                for task, report in zip(parcel, future.result(), strict=True):
                    collect(task, report)
    finally:
        cancel()


def _do(job: Job[Any], parcel: Parcel, folder: Path) -> list[Any]:
    return [attempt(job, task._replace(folder=folder)) for task in parcel]


@dataclass(slots=True)
class _Worker:
    process: BaseProcess
    task: Task | None = None


def in_processes(
    count: int, job: Job[Any], waiting: deque[Task], collect: Collect, is_stopping: Callable[[], bool]
) -> list[Task]:
    """Work off the queue, as far as workers can be started. Return the files whose worker died.

    Each worker has a pipe of its own and one file at a time, so that its death touches no other file.
    In a `ProcessPoolExecutor` it would end all the workers, and lose the reports of files already written.
    """
    workers: dict[Line, _Worker] = {}
    lost = []
    try:
        for _ in range(min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count):
            _hire(job, workers)
        while workers:
            line: Line
            for line in wait(list(workers)):
                worker = workers[line]
                try:
                    report = line.recv()
                except (EOFError, OSError):
                    _dismiss(line, workers)
                    if worker.task:
                        lost.append(worker.task)
                        if waiting and not is_stopping():
                            _hire(job, workers)
                    continue
                if worker.task:
                    collect(worker.task, report)
                if waiting and not is_stopping():
                    worker.task = waiting.popleft()
                    with suppress(OSError):  # a death shows at the next reading
                        line.send(worker.task)
                else:
                    _dismiss(line, workers)
    finally:
        for line in list(workers):
            _dismiss(line, workers)
    return lost


def _hire(job: Job[Any], workers: dict[Line, _Worker]) -> None:
    """One more worker, unless the system has no process or pipe to spare."""
    with suppress(OSError), _signals_blocked():
        ours, theirs = multiprocessing.Pipe()
        # Listed before it starts, so that it is dismissed whenever an interrupt comes.
        workers[ours] = _Worker(multiprocessing.Process(target=_serve, args=(job, theirs)))
        with theirs:  # if it does not start, the closed pipe shows that
            workers[ours].process.start()


def _dismiss(line: Line, workers: dict[Line, _Worker]) -> None:
    process = workers[line].process
    if process.pid:
        process.kill()
        process.join()
    del workers[line]
    line.close()


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """A new process inherits the block, so that Ctrl-C cannot end it with a traceback while it starts."""
    if sys.platform == "win32":
        yield
        return
    if multiprocessing.get_start_method() != "fork":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # its start lifts any block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(job: Job[Any], line: Line) -> None:
    """Ctrl-C is for the parent to answer. If the parent is killed, its workers must not live on."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        line.send(None)  # ready
        while True:
            line.send(attempt(job, line.recv()))
