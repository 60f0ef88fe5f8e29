"""The commands that read drawings."""

from argparse import Namespace
from collections.abc import Iterable

from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.jobs import api
from iso286cad.jobs.results import Report
from iso286cad.reports import data
from iso286cad.reports.text import Terminal


def annotate(arguments: Namespace) -> int:
    if arguments.no_backup and not arguments.in_place:
        raise UsageError("--no-backup goes with --in-place")
    names = (
        "style",
        "envelope",
        "circled_e",
        "refresh",
        "standard",
        "unit",
        "exclude",
        "in_place",
        "dry_run",
    )
    chosen = {name: getattr(arguments, name) for name in names}
    report = api.annotate(arguments.paths, arguments.output, backup=not arguments.no_backup, **chosen)
    return _finish(
        report, arguments.format, Terminal(console.has_colour()).annotation(report, arguments.dry_run)
    )


def list_callouts(arguments: Namespace) -> int:
    chosen = {name: getattr(arguments, name) for name in ("all", "standard", "unit", "exclude")}
    report = api.list_callouts(arguments.paths, **chosen)
    return _finish(report, arguments.format, Terminal(console.has_colour()).listing(report))


def _finish(report: Report, form: str, text: Iterable[str]) -> int:
    for file in report.files:
        if file.error:
            console.complain(file.error)
    if form == "json":
        console.show(data.dumps(data.report_json(report)))
    else:
        console.show(data.report_csv(report) if form == "csv" else text)
    return report.exit_code
