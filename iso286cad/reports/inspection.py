"""What `inspect` prints."""

from collections.abc import Iterator
from decimal import Decimal

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.callouts.results import FileReport, Report
from iso286cad.reports.data import Json, report_json, table_csv
from iso286cad.reports.text import Terminal
from iso286cad.reports.words import columns, plural, printable
from iso286cad.standard.numbers import spell

_KEYS = (
    *("number", "id", "text", "kind", "count", "size", "unit", "upper", "lower", "minimum", "maximum"),
    *("envelope", "source", "basis", "role", "remark", "layout", "change"),
)


def inspection_json(report: Report) -> Json:
    whole = report_json(report)
    assert isinstance(whole["files"], list)
    for own, file in zip(whole["files"], report.files, strict=True):
        keys = (*_KEYS, "position", "measured", "used", "ok")
        own["characteristics"] = [{key: getattr(row, key) for key in keys} for row in file.characteristics]
        own |= {"parts": file.parts, "workbook": file.workbook and file.workbook.as_posix()}
    return whole


def inspection_csv(report: Report) -> str:
    parts = [part for file in report.files for part in file.parts]
    rows = (
        [
            file.path.as_posix(),
            *(getattr(row, key) for key in _KEYS),
            *row.measured,
            *([row.ok] if parts else []),
        ]
        for file in report.files
        for row in file.characteristics
    )
    return table_csv([["path", *_KEYS, *parts, *(["ok"] if parts else [])], *rows])


def inspection_text(terminal: Terminal, report: Report) -> Iterator[str]:
    for file in report.files:
        if file.characteristics:
            written = ", ".join(str(path) for path in (file.workbook, file.output) if path)
            yield printable(f"{file.path}{f' -> {written}' if written else ''}")
            headings = ["No.", "Text", "Limits", *file.parts, "From"]
            yield from (*columns([headings, *map(_row, file.characteristics)], "  "), "")
    yield from terminal.findings(report)
    rows = [row for file in report.files for row in file.characteristics]
    open_ = sum(row.upper is None and not row.role for row in rows)
    counted = plural(len(rows), "characteristic")
    yield f"{plural(len(report.files), 'file')}: {counted}, {open_:,} with no limits."
    yield from (line for file in report.files for line in _parts(file))


def _row(row: Characteristic) -> list[str]:
    low, high = row.minimum, row.maximum
    limits = "" if low is None or high is None else f"{spell(low)} to {spell(high)} {row.unit}"
    results = []
    for value, verdict, used in zip(row.measured, row.verdicts, row.used, strict=True):
        words = [
            spell(value) if isinstance(value, Decimal) else "",
            {True: "in", False: "OUT", None: ""}[verdict],
        ]
        words += ["" if used is None else f"({used:.0%})", "not measured" if value is None and limits else ""]
        results.append(" ".join(filter(None, words)))
    source = row.remark or row.basis or row.source
    text = row.text if len(row.text) <= 40 else f"{row.text[:37]}..."
    return [
        str(row.number),
        text,
        limits,
        *results,
        f"{row.change.upper()}; {source}" if row.change else source,
    ]


def _parts(file: FileReport) -> Iterator[str]:
    for at, part in enumerate(file.parts):
        out = sum(row.verdicts[at] is False for row in file.characteristics)
        empty = sum(row.upper is not None and row.measured[at] is None for row in file.characteristics)
        judged = sum(row.verdicts[at] is not None for row in file.characteristics)
        open_ = sum(
            row.verdicts[at] is None and row.upper is None and not row.role for row in file.characteristics
        )
        more = f", {open_} not judged for want of limits" if open_ else ""
        verdict = "OUT of limits" if out else "not complete" if empty or not judged else "in limits"
        yield f"{printable(part)}: {verdict}; {judged - out} in, {out} out, {empty} not measured{more}."
