"""The commands that read drawings."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from iso286cad.cli import console
from iso286cad.errors import UsageError
from iso286cad.jobs import api
from iso286cad.jobs.results import Report
from iso286cad.reports import data
from iso286cad.reports.text import Terminal, check_totals

_COMMON = ("standard", "unit", "exclude", "config")


def _chosen(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in (*_COMMON, *names)}


def annotate(arguments: Namespace) -> int:
    if arguments.no_backup and not arguments.in_place:
        raise UsageError("--no-backup goes with --in-place")
    chosen = _chosen(arguments, "style", "envelope", "circled_e", "refresh", "in_place", "dry_run")
    chosen |= {
        "fit_table": arguments.fit_table_at or arguments.fit_table,
        "_pictures": _wants_page(arguments),
    }
    report = api.annotate(arguments.paths, arguments.output, backup=not arguments.no_backup, **chosen)
    return _finish(report, arguments, Terminal(console.has_colour()).annotation(report, arguments.dry_run))


def list_callouts(arguments: Namespace) -> int:
    report = api.list_callouts(arguments.paths, **_chosen(arguments, "all"))
    return _finish(report, arguments, Terminal(console.has_colour()).listing(report))


def check(arguments: Namespace) -> int:
    report = api.check(
        arguments.paths, **_chosen(arguments, "mates", "strict", "style"), _pictures=_wants_page(arguments)
    )
    return _finish(report, arguments, Terminal(console.has_colour()).check(report))


def _wants_page(arguments: Namespace) -> bool:
    if arguments.html and arguments.html.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"--html {arguments.html}: name the page with .html, so that it replaces no drawing")
    return arguments.html is not None


def _finish(report: Report, arguments: Namespace, text: Iterable[str]) -> int:
    form = arguments.format
    for file in report.files:
        if file.error:
            console.complain(file.error)
    console.show(text if form == "text" else _formatted(report, form))
    if page := getattr(arguments, "html", None):
        from iso286cad.jobs import files
        from iso286cad.reports.review import review_page

        files.save(
            page,
            review_page(
                report, is_check="mates" in arguments, is_dry_run=getattr(arguments, "dry_run", False)
            ),
        )
    return report.exit_code


def _formatted(report: Report, form: str) -> str | Iterable[str]:
    if form in ("json", "csv"):
        return data.dumps(data.report_json(report)) if form == "json" else data.report_csv(report)
    from iso286cad.reports import pipeline

    if form == "github":
        return [*pipeline.github(report), check_totals(report)]
    return pipeline.junit(report) if form == "junit" else data.dumps(pipeline.sarif(report))
