"""The page's parts. Whatever comes from a drawing or a file's name goes through `_text`."""

import base64
import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path

from iso286cad._version import __version__
from iso286cad.callouts.results import Callout, FileReport, Finding, Mate, Report
from iso286cad.drawing import Pictures, SheetPicture
from iso286cad.notation.characters import inline
from iso286cad.notation.writing import deviations, limits_of_size
from iso286cad.reports import zones
from iso286cad.reports.review.entries import entries
from iso286cad.reports.words import MATE_HEADINGS, mate_row, place, plural, printable, short_names
from iso286cad.standard.values import fit_range

_STATUSES = ("invalid", "doubtful", "crowded", "flagged", "rewritten", "valid")
_MOST_DIAGRAMS, _MOST_LETTERS = 200, 12


def _text(value: object) -> str:
    return escape(printable(value))


def review_page(
    report: Report, pictures: Mapping[Path, Pictures], is_check: bool, is_dry_run: bool = False
) -> str:
    style, script = (
        (Path(__file__).parent / name).read_text(encoding="utf-8") for name in ("page.css", "page.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    title = (
        "Release check" if is_check else "Annotation review" + " (dry run: nothing was written)" * is_dry_run
    )
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>{title}</title><style>{style}</style></head><body><h1>{title}</h1>",
        *_Page(report, pictures, is_check).parts(),
        f"<footer>iso286cad {__version__}</footer><script>{script}</script></body></html>\n",
    ]
    return "\n".join(parts)


class _Page:
    def __init__(self, report: Report, pictures: Mapping[Path, Pictures], is_check: bool) -> None:
        self._report, self._pictures, self._is_check = report, pictures, is_check
        self._names = short_names(report)
        self._files = [file for file in report.files if file.callouts or file.findings or file.error]
        self._findings: dict[int, list[Finding]] = defaultdict(list)
        for finding in report.all_findings:
            self._findings[id(finding.callout)].append(finding)
        self._anchors = {
            id(c): f"{n}-{at}" for n, file in enumerate(self._files) for at, c in enumerate(file.callouts)
        }
        self._entries = {id(c): own for file in self._files for c, own in entries(file)}

    def parts(self) -> Iterator[str]:
        yield from self._totals()
        yield from self._attention()
        yield from self._mates()
        yield from self._filters()
        for number, file in enumerate(self._files):
            yield from self._file(number, file)
        if quiet := [
            file.path for file in self._report.files if not (file.callouts or file.findings or file.error)
        ]:
            yield f"<details><summary>{plural(len(quiet), 'file')} with no callout</summary><ul>"
            yield from (*(f"<li>{_text(path)}</li>" for path in quiet), "</ul></details>")

    def _status(self, callout: Callout) -> str:
        rules = {
            finding.rule for finding in self._findings.get(id(callout), ()) if finding.severity != "note"
        }
        if callout.status != "valid":
            return callout.status
        if rules:
            return "crowded" if "crowded" in rules else "flagged"
        return "rewritten" if callout.new_text else "valid"

    def _totals(self) -> Iterator[str]:
        report = self._report
        callouts = [callout for file in report.files for callout in file.callouts]
        statuses = Counter(map(self._status, callouts))
        counts = {"files": len(report.files), "callouts": len(callouts)}
        counts |= (
            {"mates": len(report.mates)}
            if self._is_check
            else {"rewritten": sum(bool(c.new_text) for c in callouts)}
        )
        bad = {"invalid": statuses["invalid"], "doubtful": statuses["doubtful"]}
        if self._is_check:
            bad["failed mates"] = sum(not mate.ok for mate in report.mates)
        else:
            bad["crowded"] = sum(finding.rule == "crowded" for finding in report.all_findings)
        bad["files not done"] = sum(bool(file.error) for file in report.files)
        bad |= {"DWG not read": len(report.not_read)} if report.not_read else {}
        yield '<dl class="totals">'
        for name, count in (counts | bad).items():
            kind = (
                ("warning" if name in ("doubtful", "crowded") else "error") if name in bad and count else ""
            )
            yield f'<div class="{kind}"><dt>{name}</dt><dd>{count:,}</dd></div>'
        yield "</dl>"

    def _attention(self) -> Iterator[str]:
        numbers = {file.path: number for number, file in enumerate(self._files)}
        items = [
            ("error", f"#file-{numbers[file.path]}", self._names[file.path], "not done", file.error)
            for file in self._files
            if file.error
        ]
        crowded = list(self._crowded())
        for finding in self._report.all_findings:
            is_shown = finding.rule == "crowded" and id(finding.callout) in self._anchors
            if finding.severity != "note" and not is_shown:
                anchor, number = self._anchors.get(id(finding.callout)), numbers.get(finding.path or Path())
                link = f"#row-{anchor}" if anchor else "#mates" if number is None else f"#file-{number}"
                where = (self._names[finding.path] if finding.path else "Mates") + (
                    f": {finding.callout.text}" if finding.callout else ""
                )
                items.append((finding.severity, link, where, finding.rule, finding.message))
        yield "<h2>Needs a person</h2>"
        yield from ('<div class="collisions">', *crowded, "</div>") if crowded else ()
        yield '<ul class="attention">' if items else "" if crowded else '<p class="clear">Nothing.</p>'
        for severity, link, where, rule, message in sorted(
            items, key=lambda item: (item[3] != "crowded", item[0])
        ):
            words = f'<a href="{link}">{_text(where)}</a> – {_text(message)}'
            yield f'<li><span class="badge {severity}">{rule}</span><span>{words}</span></li>'
        yield "</ul>" if items else ""

    def _crowded(self) -> Iterator[str]:
        """What still collides, with its close-ups."""
        for file in self._files:
            close_ups = self._pictures.get(file.path, Pictures()).close_ups or {}
            for rank, callout in enumerate(file.callouts):
                found = [f for f in self._findings.get(id(callout), ()) if f.rule == "crowded"]
                if not found:
                    continue
                states = "".join(
                    f"<div>{picture}{name}</div>"
                    for name, picture in zip(("Before", "After"), close_ups.get(rank, ()), strict=False)
                )
                yield (
                    f'<article><h3><span class="badge {found[0].severity}">crowded</span> '
                    f'<a href="#row-{self._anchors[id(callout)]}">'
                    f"{_text(self._names[file.path])}: {_text(callout.text)}</a></h3>"
                    f'<div class="pair">{states}</div>'
                    + "".join(f"<p>{_text(finding.message)}</p>" for finding in found)
                    + "</article>"
                )

    def _mates(self) -> Iterator[str]:
        if mates := self._report.mates:
            yield '<h2 id="mates">Mates</h2><div class="mates">'
            for number, mate in enumerate(sorted(mates, key=lambda mate: mate.ok)):
                yield _mate(mate, self._names, number < _MOST_DIAGRAMS)
            yield "</div>"

    def _filters(self) -> Iterator[str]:
        present = Counter(self._status(callout) for file in self._files for callout in file.callouts)
        yield '<form id="filters"><label>File <select id="file"><option value="">All</option>'
        yield from (
            f'<option value="file-{n}">{_text(file.path)}</option>' for n, file in enumerate(self._files)
        )
        yield '</select></label><label>Status <select id="status"><option value="">All</option>'
        yield from (
            f'<option value="{name}">{name} ({present[name]})</option>' for name in _STATUSES if present[name]
        )
        yield '</select></label><output id="count"></output>'
        yield '<span class="keys">↑ ↓ choose a row · Enter shows it on the sheet · Esc goes back</span>'
        yield "</form>"

    def _file(self, number: int, file: FileReport) -> Iterator[str]:
        pictures = self._pictures.get(file.path, Pictures())
        target = f" <small>→ {_text(file.output)}</small>" if file.output and file.output != file.path else ""
        yield f'<section id="file-{number}"><h2>{_text(file.path)}{target}</h2>'
        yield f'<p class="error">{_text(file.error)}</p>' if file.error else ""
        problem = pictures.problem
        yield f'<p class="warning">Pictures are missing: {_text(problem)}.</p>' if problem else ""
        if letters := pictures.missing_letters:
            some = _text(letters[:_MOST_LETTERS]) + "…" * (len(letters) > _MOST_LETTERS)
            yield (
                f'<p class="warning">The machine that made this page has no font for {some}, so the pictures '
                "show boxes instead. Install one, such as Noto Sans CJK or DejaVu Sans, "
                "and run <code>ezdxf --fonts</code>.</p>"
            )
        yield from (_finding(finding) for finding in file.findings if finding.callout is None)
        rows = {at: (at + 1, callout) for at, callout in enumerate(file.callouts)}
        for sheet in pictures.sheets:
            yield from self._sheet(number, sheet, rows)
        if rows:
            states = ["Callout"] if self._is_check else ["Before", "After"]
            headings = "".join(f"<th>{name}</th>" for name in ("No.", *states, "Limits", "Status"))
            yield f"<table><thead><tr>{headings}</tr></thead><tbody>"
            yield from (
                self._row(
                    at, callout, (pictures.close_ups or {}).get(rank, ()), (pictures.blanks or {}).get(rank)
                )
                for rank, (at, callout) in rows.items()
            )
            yield "</tbody></table>"
        yield "</section>"

    def _sheet(
        self, number: int, sheet: SheetPicture, rows: Mapping[int, tuple[int, Callout]]
    ) -> Iterator[str]:
        yield f"<figure><figcaption>{_text(sheet.layout)}"
        yield '<button type="button" hidden>Whole sheet</button></figcaption>'
        yield f'<svg class="sheet" viewBox="0 0 {sheet.width} {sheet.height}">{sheet.svg}'
        for rank, corners in sheet.places.items():
            if rank in rows:
                at, callout = rows[rank]
                points = " ".join(f"{corner.real:.0f},{corner.imag:.0f}" for corner in corners)
                x, y = max(corner.real for corner in corners), min(corner.imag for corner in corners)
                yield (
                    f'<a id="mark-{number}-{rank}" href="#row-{number}-{rank}" tabindex="-1" '
                    f'class="mark {self._status(callout)}"><title>{_text(callout.text)}</title>'
                    f'<polygon points="{points}"/><text x="{x:.0f}" y="{y:.0f}">{at}</text></a>'
                )
        yield "</svg></figure>"

    def _row(self, at: int, callout: Callout, close_ups: Sequence[str], blank: str | None) -> str:
        status = self._status(callout)
        before, after = (close_ups[0], close_ups[-1]) if close_ups else ("", "")
        if blank:
            before, after = f'<p class="blank">No picture: {_text(blank)}.</p>', ""
        states = [before + _text(callout.text)]
        states += (
            []
            if self._is_check
            else [after + (_text(callout.new_text) if callout.new_text else "<i>unchanged</i>")]
        )
        findings = "".join(map(_finding, self._findings.get(id(callout), ())))
        findings += "".join(_entry(*entry) for entry in self._entries.get(id(callout), ()))
        return (
            f'<tr id="row-{self._anchors[id(callout)]}" tabindex="0" data-status="{status}"'
            f"{' data-rewritten' if callout.new_text else ''}><th>{at}</th>"
            + "".join(f'<td class="state">{state}</td>' for state in states)
            + f'<td class="limits">{"".join(limits_html(callout))}</td>'
            f'<td><span class="badge {status}">{status}</span>'
            f'{findings}<p class="place">{_text(place(callout))}</p></td></tr>'
        )


def _finding(finding: Finding) -> str:
    return f'<p class="{finding.severity}">{finding.rule}: {_text(finding.message)}</p>'


def _entry(kind: str, toml: str) -> str:
    purpose = "take it as a callout" if kind == "accept" else "leave it out"
    lines = "\n".join(map(_text, toml.split("\n")))
    return (
        f'<div class="entry"><p class="note">To {purpose}, add to iso286cad.toml: '
        f'<button type="button" aria-label="Copy the {kind} entry">Copy</button></p><pre>{lines}</pre></div>'
    )


def limits_html(callout: Callout) -> Iterator[str]:
    for side in filter(None, (callout.hole, callout.shaft, callout.deviations)):
        values = inline(deviations(side.upper, side.lower))
        yield f"<p><b>{side.tolerance_class or ''}</b> {values}<br>"
        yield f"{inline(limits_of_size(side))} {side.unit}</p>"
    yield f"<p>{fit_range(callout.fit)}</p>" if callout.fit else ""


def _mate(mate: Mate, names: Mapping[Path, str], has_diagram: bool) -> str:
    name, *cells, _ = mate_row(mate, names)
    facts = "".join(
        f"<dt>{heading}</dt><dd>{_text(cell)}</dd>"
        for heading, cell in zip(MATE_HEADINGS[1:], cells, strict=False)
    )
    diagram = zones.diagram([mate.fit.hole, mate.fit.shaft]) if mate.fit and has_diagram else ""
    passed = '<span class="badge valid">ok</span>' if mate.expect else ""
    badge = passed if mate.ok else '<span class="badge error">failed</span>'
    return f"<article><h3>{_text(name)} {badge}</h3><dl>{facts}</dl>{diagram}</article>"
