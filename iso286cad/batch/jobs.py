"""A function on one file, and what comes of it."""

import os
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from iso286cad.batch.paths import Task
from iso286cad.errors import Unreadable

Result = TypeVar("Result", covariant=True)


class Job(Protocol[Result]):
    """It has to survive pickling."""

    @property
    def writes(self) -> bool: ...

    @property
    def slowness(self) -> int:
        """Against a plain reading of the same bytes."""

    def __call__(self, task: Task) -> Result: ...


class Failure(NamedTuple):
    path: Path
    reason: str


def attempt(job: Job[Result], task: Task) -> Result | Failure:
    """Whatever goes wrong with one file, it is left as it was and the batch goes on."""
    try:
        return job(task)
    except Unreadable as reason:
        return Failure(task.source, str(reason))
    except MemoryError:
        return Failure(task.source, "not done: there is not enough memory; run again with --jobs 1")
    except Exception as error:
        if os.environ.get("ISO286CAD_DEBUG"):
            raise
        return Failure(
            task.source, f"not done: a fault in iso286cad ({error!r}); please report it with this file"
        )
