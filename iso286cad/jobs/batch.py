"""Run a job on many files. One file's failure does not stop the rest."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path

from iso286cad.errors import UsageError
from iso286cad.jobs import files
from iso286cad.jobs.interrupts import interrupt_put_off
from iso286cad.jobs.paths import Task
from iso286cad.jobs.results import FileReport, Report
from iso286cad.jobs.work import Annotating, Job, attempt, failure

# A worker takes about half a second to start, in which one core reads this much.
_WORTH_A_WORKER = 20_000_000
_COST_OF_A_FILE = 100_000
_SLOWER_WITH_PICTURES = 10


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with a report in which each file that was not done has its error set."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report


@dataclass(frozen=True, slots=True)
class Batch:
    """`jobs` is a number of processes; 0 is as many as pay."""

    jobs: int = 1
    executor: Executor | None = None
    progress: Callable[[int, int], None] | None = None

    def __post_init__(self) -> None:
        if isinstance(self.jobs, bool) or not isinstance(self.jobs, int) or self.jobs < 0:
            raise UsageError(f"jobs cannot be {self.jobs!r}; give a number of processes, or 0 for all cores")

    def run(self, job: Job, tasks: Sequence[Task]) -> list[FileReport]:
        reports = {task: failure(task.source, task.error) for task in tasks if task.error}
        waiting = [task for task in tasks if not task.error]

        def collect(task: Task, report: FileReport) -> None:
            reports[task] = report
            if self.progress:
                self.progress(len(reports), len(tasks))

        try:
            self._work(job, waiting, collect)
        except KeyboardInterrupt:
            if len(reports) == len(tasks) and not _writes(job):
                raise  # a report with no file missing would pass for a finished check
            so_far = (
                reports.get(task) or failure(task.source, "not done: interrupted; run again")
                for task in tasks
            )
            raise Interrupted(Report(files=tuple(so_far))) from None
        return [reports[task] for task in tasks]

    def _work(self, job: Job, tasks: Sequence[Task], collect: Callable[[Task, FileReport], None]) -> None:
        _sweep(job, tasks)
        costs = [_cost(task) for task in tasks] if self.executor or not self.jobs else []
        load = sum(costs) * (_SLOWER_WITH_PICTURES if job.options.pictures else 1)
        workers = min(self.jobs or min(_cores(), load // _WORTH_A_WORKER), len(tasks))
        with interrupt_put_off(_writes(job)) as is_stopping:
            if self.executor:
                from iso286cad.jobs.parallel import on_executor

                parcels = list(_parcels(tasks, costs, min(sum(costs) / (16 * max(workers, 4)), 16_000_000)))
                on_executor(self.executor, job, parcels, collect, is_stopping)
                return
            waiting = deque(tasks)
            if workers > 1:
                _with_second_tries(workers, job, waiting, collect, is_stopping)
            while waiting and not is_stopping():
                task = waiting.popleft()
                collect(task, attempt(job, task))


def _with_second_tries(
    workers: int,
    job: Job,
    waiting: deque[Task],
    collect: Callable[[Task, FileReport], None],
    is_stopping: Callable[[], bool],
) -> None:
    """A file whose worker died gets a second try, with the memory to itself."""
    from iso286cad.jobs.parallel import in_processes

    lost = in_processes(workers, job, waiting, collect, is_stopping)
    again = deque(lost)
    dead = in_processes(1, job, again, collect, is_stopping) if lost and not is_stopping() else []
    _sweep(job, lost)
    for task in (*dead, *again):
        collect(
            task, failure(task.source, "not done: its worker died, perhaps for lack of memory; run again")
        )


def _writes(job: Job) -> bool:
    return isinstance(job, Annotating) and not job.dry_run


def _sweep(job: Job, tasks: Sequence[Task]) -> None:
    if _writes(job):
        files.sweep(task.target or Path(os.path.realpath(task.source)) for task in tasks)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _cost(task: Task) -> int:
    try:
        return _COST_OF_A_FILE + task.source.stat().st_size
    except (OSError, ValueError):
        return _COST_OF_A_FILE


def _parcels(tasks: Sequence[Task], costs: Sequence[int], most: float) -> Iterator[list[Task]]:
    """Several small files travel together."""
    parcel, load = [], 0
    for task, cost in zip(tasks, costs, strict=True):
        parcel.append(task)
        load += cost
        if load >= most:
            yield parcel
            parcel, load = [], 0
    if parcel:
        yield parcel
