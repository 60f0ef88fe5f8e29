"""The command that compares two revisions."""

from argparse import Namespace
from dataclasses import replace

from iso286cad.batch import files
from iso286cad.batch.interrupts import stopping_politely
from iso286cad.cli import console
from iso286cad.jobs.comparing import close_ups, compare
from iso286cad.jobs.run import Run
from iso286cad.reports.changes import comparison_json, comparison_text
from iso286cad.reports.data import dumps


@stopping_politely()
def diff(arguments: Namespace) -> int:
    run = Run.of(arguments.config, arguments.exclude, arguments.jobs)
    run = run.with_options(standard=arguments.standard, unit=arguments.unit)
    with console.progress_bar() as progress:
        run = replace(run, batch=replace(run.batch, progress=progress), warn=console.complain)
        comparison = compare(arguments.old, arguments.new, run)
        pictures = close_ups(comparison, run) if arguments.html else {}
    for error in comparison.errors:
        console.complain(error)
    console.show(
        dumps(comparison_json(comparison)) if arguments.format == "json" else comparison_text(comparison)
    )
    if arguments.html:
        from iso286cad.reports.review.changes import changes_page

        files.save(arguments.html, changes_page(comparison, pictures))
    return comparison.exit_code
