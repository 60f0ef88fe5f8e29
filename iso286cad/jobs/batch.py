"""Run a job on many files. One file's failure does not stop the rest."""

from collections.abc import Sequence
from pathlib import Path

from iso286cad.errors import UsageError
from iso286cad.jobs import files
from iso286cad.jobs.formats import SUFFIXES
from iso286cad.jobs.paths import Exclude, Search, Task, identity
from iso286cad.jobs.results import FileReport
from iso286cad.jobs.work import Annotating, Listing, failure

Job = Annotating | Listing


def run(
    job: Job, paths: Sequence[Path], exclude: Sequence[Exclude], output: Path | None = None
) -> list[FileReport]:
    tasks = _tasks(paths, exclude, output)
    if isinstance(job, Annotating) and not job.dry_run:
        files.sweep(task.target or Path(identity(task.source)) for task in tasks)
    return [failure(task.source, task.error) if task.error else job(task) for task in tasks]


def _tasks(paths: Sequence[Path], exclude: Sequence[Exclude], output: Path | None) -> list[Task]:
    if not paths:
        raise UsageError("no files were named; give a drawing or a folder")
    if output and output.suffix.lower() in SUFFIXES and not output.is_dir():
        return [_file_to_file(paths, output)]
    if output and output.exists() and not output.is_dir():
        raise UsageError(f"{output} is a file; name a folder for the output")
    tasks = Search(exclude, output).run(paths)
    if not tasks:
        where = ", ".join(map(str, paths))
        raise UsageError(f"no {', '.join(SUFFIXES)} files in {where}; check the path and any excludes")
    return tasks


def _file_to_file(paths: Sequence[Path], output: Path) -> Task:
    if len(paths) != 1 or paths[0].is_dir():
        raise UsageError(
            f"{output} names one file, but there are several inputs; name a folder for the output"
        )
    if identity(paths[0]) == identity(output):
        raise UsageError(f"{output} is the input itself; use in-place, which keeps a backup")
    return Task(paths[0], output)
