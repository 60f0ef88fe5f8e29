"""The commands that read drawings."""

import os
import signal
import threading
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.jobs import api, files
from iso286cad.jobs.batch import Interrupted
from iso286cad.jobs.results import Report
from iso286cad.reports import data
from iso286cad.reports.text import Terminal, check_totals

_COMMON = ("standard", "unit", "exclude", "config", "jobs")


def annotate(arguments: Namespace) -> int:
    if arguments.no_backup and not arguments.in_place:
        raise UsageError("--no-backup goes with --in-place")
    table = arguments.fit_table_at or arguments.fit_table
    job = partial(api.annotate, output=arguments.output, backup=not arguments.no_backup, fit_table=table)
    names = ("style", "envelope", "circled_e", "refresh", "in_place", "dry_run")
    return _run(job, names, arguments, partial(Terminal.annotation, dry_run=arguments.dry_run))


def list_callouts(arguments: Namespace) -> int:
    return _run(api.list_callouts, ("all",), arguments, partial(Terminal.listing, why=arguments.why))


def check(arguments: Namespace) -> int:
    return _run(api.check, ("mates", "strict", "style"), arguments, Terminal.check)


def _run(
    job: Callable[..., Report],
    names: Iterable[str],
    arguments: Namespace,
    as_text: Callable[[Terminal, Report], Iterable[str]],
) -> int:
    page = getattr(arguments, "html", None)
    chosen = {name: getattr(arguments, name) for name in (*_COMMON, *names)}
    try:
        with console.progress_bar() as progress, _stopping_politely():
            extras = api.Extras(
                page is not None, progress, console.complain, "commit" in arguments and arguments.commit
            )
            report = job(arguments.paths, **chosen, _extras=extras)
        code = report.exit_code
    except Interrupted as stop:
        report, code = stop.report, 130
    for file in report.files:
        if file.error:
            console.complain(file.error + _output_hint(file.path, arguments))
    if code == 130:
        console.complain("interrupted")
    form = arguments.format
    if form != "text":
        console.write_utf8()
    console.show(
        as_text(Terminal(console.has_colour()), report) if form == "text" else _formatted(report, arguments)
    )
    if page:
        from iso286cad.reports.review import review_page

        files.save(page, review_page(report, "mates" in arguments, getattr(arguments, "dry_run", False)))
    return code


def _output_hint(path: Path, arguments: Namespace) -> str:
    """`annotate drawings out` reads like `cp`."""
    has_no_output = "output" in arguments and not (arguments.output or arguments.in_place)
    is_last = len(arguments.paths) > 1 and path == arguments.paths[-1]
    return (
        f", or give -o {path} to write there"
        if has_no_output and is_last and not os.path.lexists(path)
        else ""
    )


@contextmanager
def _stopping_politely() -> Iterator[None]:
    """A request to terminate, as from a CI runner, is answered like Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _formatted(report: Report, arguments: Namespace) -> str | Iterable[str]:
    form = arguments.format
    if form in ("json", "csv"):
        return (
            data.dumps(data.report_json(report)) if form == "json" else data.report_csv(report, arguments.why)
        )
    from iso286cad.reports import pipeline

    if form == "github":
        return [*pipeline.github(report), check_totals(report)]
    return pipeline.junit(report) if form == "junit" else data.dumps(pipeline.sarif(report))
