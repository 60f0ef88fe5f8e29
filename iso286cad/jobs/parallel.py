"""Hand parcels of files to other processes or machines."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    as_completed,
    wait,
)
from dataclasses import replace
from pathlib import Path

from iso286cad.jobs.paths import Task
from iso286cad.jobs.results import FileReport
from iso286cad.jobs.work import Job, attempt, failure

Collect = Callable[[Task, FileReport], None]
Parcel = Sequence[Task]
_MOST_ON_WINDOWS = 61


def _do(job: Job, parcel: Parcel, folder: Path) -> list[FileReport]:
    """The worker may stand in another folder; the report has the names that the user gave."""
    reports = []
    for task in parcel:
        whole = Task(folder / task.source, task.target and folder / task.target)
        report = attempt(job, whole)
        error = report.error and report.error.replace(str(whole.source), str(task.source))
        error = error and error.replace(f"write {whole.target}", f"write {task.target}")
        findings = tuple(replace(finding, path=task.source) for finding in report.findings)
        output = report.output and (task.target or task.source)
        reports.append(replace(report, path=task.source, output=output, error=error, findings=findings))
    return reports


def on_executor(executor: Executor, job: Job, parcels: Sequence[Parcel], collect: Collect) -> None:
    futures: dict[Future[list[FileReport]], Parcel] = {}

    def give_up(parcel: Parcel, error: BaseException) -> None:
        for task in parcel:
            collect(task, failure(task.source, f"not done: its worker failed ({error!r}); run again"))

    try:
        for parcel in parcels:
            try:
                futures[executor.submit(_do, job, parcel, Path.cwd())] = parcel
            except RuntimeError as error:  # it is broken, or shut down
                give_up(parcel, error)
        for future in as_completed(futures):
            try:
                _deliver(futures[future], future.result(), collect)
            except Exception as error:  # whatever the executor makes of a lost worker
                give_up(futures[future], error)
    finally:
        for future in futures:
            future.cancel()


def _deliver(parcel: Parcel, reports: Sequence[FileReport], collect: Collect) -> None:
    for task, report in zip(parcel, reports, strict=True):
        collect(task, report)


def in_processes(workers: int, job: Job, parcels: Sequence[Parcel], collect: Collect) -> None:
    """A worker that dies breaks the whole pool. Its files are tried again singly, to find the culprit."""
    waiting = deque(parcels)
    while waiting:
        lost = _until_broken(workers, job, waiting, collect)
        suspects: deque[Parcel] = deque([task] for parcel in lost for task in parcel)
        while suspects:
            for (task,) in _until_broken(1, job, suspects, collect):
                collect(
                    task,
                    failure(task.source, "not done: its worker died, perhaps for lack of memory; run again"),
                )


def _until_broken(workers: int, job: Job, waiting: deque[Parcel], collect: Collect) -> list[Parcel]:
    """Work off the queue. Return the parcels that were under way if a worker died."""
    running: dict[Future[list[FileReport]], Parcel] = {}
    workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        while waiting or running:
            while waiting and len(running) < 2 * workers - 1:
                running[pool.submit(_do, job, waiting[0], Path.cwd())] = waiting[0]
                waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                _deliver(running[future], future.result(), collect)
                del running[future]
    except BrokenExecutor:
        pass
    finally:
        # After Ctrl-C, what is under way is finished and reported, so that the message is true.
        pool.shutdown(cancel_futures=True)
        for future in [
            future
            for future in running
            if future.done() and not future.cancelled() and not future.exception()
        ]:
            _deliver(running.pop(future), future.result(), collect)
    return list(running.values())


def _start_worker() -> None:
    """Ctrl-C is for the parent to answer. If the parent is killed, its workers must not live on."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
