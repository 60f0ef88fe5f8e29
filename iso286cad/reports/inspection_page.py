"""The inspection sheet as one page. Whatever comes from a drawing or a file's name goes through `_text`."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from html import escape
from pathlib import Path

from iso286cad._version import __version__
from iso286cad.callouts.characteristic import Characteristic
from iso286cad.callouts.results import FileReport, Finding, Report
from iso286cad.drawing import Pictures, SheetPicture
from iso286cad.reports.words import plural, printable, short_names
from iso286cad.standard.numbers import signed, spell

_HEADINGS = (
    "No.",
    "Characteristic",
    "Count",
    "Nominal",
    "Upper",
    "Lower",
    "Min",
    "Max",
    "(E)",
    "Source",
    "Remark",
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_MOST_LETTERS = 12


def _text(value: object) -> str:
    return escape(printable(value))


def inspection_page(report: Report, pictures: Mapping[Path, Pictures]) -> str:
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    names = short_names(report)
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>Inspection sheet</title><style>{style}</style></head><body><h1>Inspection sheet</h1>",
        *map(_finding, report.findings),
    ]
    if len(report.files) > 1:
        links = (f'<a href="#file-{n}">{_text(names[file.path])}</a>' for n, file in enumerate(report.files))
        parts += ["<nav>", *links, "</nav>"]
    for number, file in enumerate(report.files):
        parts.append(f'<section id="file-{number}"><h2>{_text(names[file.path])} {_summary(file)}</h2>')
        parts += [*_file(number, file, pictures.get(file.path, Pictures())), "</section>"]
    return "\n".join([*parts, f"<footer>iso286cad {__version__}</footer></body></html>\n"])


def _summary(file: FileReport) -> str:
    if file.error and not file.characteristics:
        return ""
    words = [plural(len(file.characteristics), "characteristic")]
    if file.parts:
        out = sum(row.ok is False for row in file.characteristics)
        missing = sum(
            _has_limits(row) and None in _padded(row.measured, file.parts) for row in file.characteristics
        )
        words += [plural(len(file.parts), "part"), f'<span class="{"out" * bool(out)}">{out} out</span>']
        words += [f'<span class="warning">{missing} with limits not measured</span>'] * bool(missing)
    return f"<small>{' · '.join(words)}</small>"


def _file(number: int, file: FileReport, pictures: Pictures) -> Iterator[str]:
    rows = file.characteristics
    if file.error:
        yield f'<p class="error">{_text(file.error)}</p>'
    if pictures.problem:
        yield f'<p class="warning">The picture is not complete: {_text(pictures.problem)}.</p>'
    if letters := pictures.missing_letters:
        some = _text(letters[:_MOST_LETTERS]) + "…" * (len(letters) > _MOST_LETTERS)
        yield f'<p class="warning">No font was found for {some}, so the picture shows boxes instead.</p>'
    for sheet in pictures.sheets:
        yield from _sheet(number, sheet, rows)
    yield from map(_finding, file.findings)
    if rows:
        shown = {rank for sheet in pictures.sheets for rank in sheet.places}
        has_changes = any(row.change for row in rows)
        headings = (*_HEADINGS, *["Change"] * has_changes, *(file.parts or ["Measured"]))
        yield '<div class="rows"><table><thead><tr>'
        yield "".join(f'<th scope="col">{_text(name)}</th>' for name in headings) + "</tr></thead><tbody>"
        for rank, row in enumerate(rows):
            label = f'<a href="#balloon-{number}-{rank}">{row.number}</a>' if rank in shown else row.number
            yield f'<tr id="row-{number}-{rank}"><th scope="row">{label}</th>{_cells(row)}'
            yield f'<td class="change">{row.change or ""}</td>' * has_changes
            yield "".join(_results(row, file.parts)) + "</tr>"
        yield "</tbody></table></div>"


def _finding(finding: Finding) -> str:
    about = f"{finding.callout.text}: " if finding.callout else ""
    return f'<p class="{finding.severity}">{_text(f"{finding.rule}: {about}{finding.message}")}</p>'


def _sheet(number: int, sheet: SheetPicture, rows: Sequence[Characteristic]) -> Iterator[str]:
    yield f"<figure><figcaption>{_text(sheet.layout)}</figcaption>"
    yield f'<svg viewBox="0 0 {sheet.width} {sheet.height}">{sheet.svg}'
    # Rows may share a balloon. One that is out goes on top.
    for rank in sorted(
        (at for at in sheet.places if at < len(rows)), key=lambda at: (rows[at].ok is False, -at)
    ):
        row, corners = rows[rank], sheet.places[rank]
        centre, radius = sum(corners) / len(corners), abs(corners[1] - corners[0]) * 0.4
        yield (
            f'<a id="balloon-{number}-{rank}" href="#row-{number}-{rank}" '
            f'class="balloon{" out" * (row.ok is False)}"><title>{row.number}: {_text(row.text)}</title>'
            f'<circle cx="{centre.real:.0f}" cy="{centre.imag:.0f}" r="{radius:.0f}"/></a>'
        )
    yield "</svg></figure>"


def _cells(row: Characteristic) -> str:
    unit = {"in": " in", "°": "°"}.get(row.unit or "", "")
    numbers = [
        f"{row.count}×" if row.count > 1 else "",
        "" if row.size is None else spell(row.size) + unit,
        *("" if value is None else signed(value) for value in (row.upper, row.lower)),
        *("" if value is None else spell(value) for value in (row.minimum, row.maximum)),
    ]
    source = " ".join(filter(None, (row.role, row.basis or ("" if row.source == "none" else row.source))))
    return (
        f'<td class="words">{_text(row.text)}</td>'
        + "".join(f'<td class="number">{value}</td>' for value in numbers)
        + f'<td>{"(E)" * row.envelope}</td><td class="source">{_text(source)}</td>'
        + f'<td class="remark">{_text(row.remark)}</td>'
    )


def _has_limits(row: Characteristic) -> bool:
    return row.minimum is not None and row.maximum is not None


def _padded(values: Sequence[Decimal | bool | None], parts: Sequence[str]) -> list[Decimal | bool | None]:
    return [*values, *[None] * (len(parts) - len(values))]


def _results(row: Characteristic, parts: Sequence[str]) -> Iterator[str]:
    """A cell for each part. With none, there is one to fill in by hand."""
    if not parts:
        yield '<td class="result"></td>'
        return
    verdicts, shares = row.verdicts, row.used
    for at, value in enumerate(_padded(row.measured, parts)):
        if value is None:
            kind, words = "warning" if _has_limits(row) else "note", "" if row.role else "not measured"
        else:
            verdict = {True: "in", False: "out", None: "not judged"}[verdicts[at]]
            kind = "note" if verdicts[at] is None else verdict
            words = (f"{value:f} " if isinstance(value, Decimal) else "") + f"<b>{verdict}</b>"
            words += "" if (share := shares[at]) is None else f" <small>{_percent(share)}</small>"
        yield f'<td class="result {kind}">{words}</td>'


def _percent(share: float) -> str:
    """A value that is out never reads as 100%."""
    return f"{max(share, 1.01) if share > 1 else share:.0%}"
