"""The commands that read drawings."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from iso286cad.batch import files
from iso286cad.batch.interrupts import stopping_politely
from iso286cad.callouts.results import Report
from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.jobs.annotate import Annotating
from iso286cad.jobs.listing import list_files
from iso286cad.jobs.run import Interrupted, Outcome, Run
from iso286cad.reports import data
from iso286cad.reports.text import Terminal, check_totals

_OPTIONS = ("standard", "unit", "style", "envelope", "circled_e", "refresh", "allow_losses", "when_crowded")


def annotate(arguments: Namespace) -> int:
    if arguments.no_backup and not arguments.in_place:
        raise UsageError("--no-backup goes with --in-place")

    def command(run: Run) -> Outcome:
        options = run.settings.options.with_fit_table(
            arguments.fit_table_at or arguments.fit_table, arguments.style
        )
        job = Annotating(options, arguments.in_place, not arguments.no_backup, arguments.dry_run)
        return job.on(arguments.paths, arguments.output, run)

    return _run(command, arguments, partial(Terminal.annotation, dry_run=arguments.dry_run))


def list_callouts(arguments: Namespace) -> int:
    command = partial(list_files, arguments.paths, all=arguments.all)
    return _run(command, arguments, partial(Terminal.listing, why=arguments.why))


def check(arguments: Namespace) -> int:
    from iso286cad.jobs.checking import check_files

    command = partial(check_files, arguments.paths, mates=arguments.mates, strict=arguments.strict)
    return _run(command, arguments, Terminal.check)


def inspect(arguments: Namespace) -> int:
    from iso286cad.jobs.inspecting import inspect_files
    from iso286cad.reports.inspection import inspection_text

    given = {name: getattr(arguments, name) for name in ("general", "measured", "previous")}
    return _run(
        partial(inspect_files, arguments.paths, arguments.output, **given), arguments, inspection_text
    )


def _run(
    command: Callable[[Run], Outcome],
    arguments: Namespace,
    as_text: Callable[[Terminal, Report], Iterable[str]],
) -> int:
    given = vars(arguments)
    page = given.get("html")
    options = {name: given.get(name) for name in _OPTIONS}
    run = Run.of(arguments.config, arguments.exclude, arguments.jobs).with_options(
        pictures=bool(page), **options
    )
    try:
        with console.progress_bar() as progress, stopping_politely():
            batch = replace(run.batch, progress=progress)
            report, pictures = command(Run(run.settings, batch, console.complain, given.get("commit", False)))
        code = report.exit_code
    except Interrupted as stop:
        (report, pictures), code = stop.outcome, 130
    for file in report.files:
        if file.error:
            console.complain(file.error + _output_hint(file.path, arguments))
    if code == 130:
        console.complain("interrupted")
    form = arguments.format
    if form != "text":
        console.write_utf8(is_spreadsheet=form == "csv")
    console.show(
        as_text(Terminal(console.has_colour()), report) if form == "text" else _formatted(report, arguments)
    )
    if page and "general" in arguments:
        from iso286cad.reports.inspection_page import inspection_page

        files.save(page, inspection_page(report, pictures))
    elif page:
        from iso286cad.reports.review import review_page

        files.save(
            page, review_page(report, pictures, "mates" in arguments, getattr(arguments, "dry_run", False))
        )
    return code


def _output_hint(path: Path, arguments: Namespace) -> str:
    """`annotate drawings out` reads like `cp`."""
    has_no_output = "output" in arguments and not (arguments.output or vars(arguments).get("in_place"))
    is_last = len(arguments.paths) > 1 and path == arguments.paths[-1]
    return (
        f", or give -o {path} to write there"
        if has_no_output and is_last and not os.path.lexists(path)
        else ""
    )


def _formatted(report: Report, arguments: Namespace) -> str | Iterable[str]:
    form = arguments.format
    if "general" in arguments:
        from iso286cad.reports.inspection import inspection_csv, inspection_json

        return data.dumps(inspection_json(report)) if form == "json" else inspection_csv(report)
    if form in ("json", "csv"):
        return (
            data.dumps(data.report_json(report)) if form == "json" else data.report_csv(report, arguments.why)
        )
    from iso286cad.reports import pipeline

    if form == "github":
        return [*pipeline.github(report), check_totals(report)]
    return pipeline.junit(report) if form == "junit" else data.dumps(pipeline.sarif(report))
