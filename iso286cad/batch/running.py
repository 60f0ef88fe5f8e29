"""Run a job on many files. One file's failure does not stop the rest."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from iso286cad.batch import files
from iso286cad.batch.interrupts import interrupt_put_off
from iso286cad.batch.jobs import Failure, Job, Result, attempt
from iso286cad.batch.paths import Task
from iso286cad.errors import UsageError
from iso286cad.filenames import real_path

# A worker takes about half a second to start, in which one core reads this much.
_WORTH_A_WORKER = 20_000_000
_COST_OF_A_FILE = 100_000


class Stopped(KeyboardInterrupt):
    """Ctrl-C, with a result for each file, or a failure if it was not done."""

    def __init__(self, results: Sequence[Any]) -> None:
        super().__init__()
        self.results = results


@dataclass(frozen=True, slots=True)
class Batch:
    """`jobs` is a number of processes; 0 is as many as pay."""

    jobs: int = 1
    executor: Executor | None = None
    progress: Callable[[int, int], None] | None = None

    def __post_init__(self) -> None:
        if isinstance(self.jobs, bool) or not isinstance(self.jobs, int) or self.jobs < 0:
            raise UsageError(f"jobs cannot be {self.jobs!r}; give a number of processes, or 0 for all cores")

    def run(self, job: Job[Result], tasks: Sequence[Task]) -> list[Result | Failure]:
        reports: dict[Task, Result | Failure] = {
            task: Failure(task.source, task.error) for task in tasks if task.error
        }
        waiting = [task for task in tasks if not task.error]

        def collect(task: Task, report: Result | Failure) -> None:
            reports[task] = report
            if self.progress:
                self.progress(len(reports), len(tasks))

        try:
            self._work(job, waiting, collect)
        except KeyboardInterrupt:
            if len(reports) == len(tasks) and not job.writes:
                raise  # a report with no file missing would pass for a finished check
            so_far = (
                reports.get(task) or Failure(task.source, "not done: interrupted; run again")
                for task in tasks
            )
            raise Stopped(list(so_far)) from None
        return [reports[task] for task in tasks]

    def _work(self, job: Job[Any], tasks: Sequence[Task], collect: Callable[[Task, Any], None]) -> None:
        _sweep(job, tasks)
        costs = [_cost(task) for task in tasks] if self.executor or not self.jobs else []
        load = sum(costs) * job.slowness
        workers = min(self.jobs or min(_cores(), load // _WORTH_A_WORKER), len(tasks))
        with interrupt_put_off(job.writes) as is_stopping:
            if self.executor:
                from iso286cad.batch.parallel import on_executor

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
    job: Job[Any],
    waiting: deque[Task],
    collect: Callable[[Task, Any], None],
    is_stopping: Callable[[], bool],
) -> None:
    """A file whose worker died gets a second try, with the memory to itself."""
    from iso286cad.batch.parallel import in_processes

    lost = in_processes(workers, job, waiting, collect, is_stopping)
    again = deque(lost)
    dead = in_processes(1, job, again, collect, is_stopping) if lost and not is_stopping() else []
    _sweep(job, lost)
    for task in (*dead, *again):
        collect(
            task, Failure(task.source, "not done: its worker died, perhaps for lack of memory; run again")
        )


def _sweep(job: Job[Any], tasks: Sequence[Task]) -> None:
    if job.writes:
        files.sweep(task.target or Path(real_path(task.source)) for task in tasks)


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
