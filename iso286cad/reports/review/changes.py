"""The page of two revisions: each change, before and after."""

from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path

from iso286cad._version import __version__
from iso286cad.callouts.results import Callout
from iso286cad.checks.revisions import Comparison
from iso286cad.drawing import Pictures
from iso286cad.reports.changes import by_file, cautions, label, totals
from iso286cad.reports.review.page import limits_html
from iso286cad.reports.words import place, printable, sentence

_STYLE = "tbody tr { cursor: auto; } .state { width: 44%; } .state svg { max-height: 15rem; }"


def _text(value: object) -> str:
    return escape(printable(value))


def changes_page(comparison: Comparison, pictures: Mapping[Path, Pictures]) -> str:
    style, title = (Path(__file__).parent / "page.css").read_text(encoding="utf-8"), "Changed tolerances"
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>{title}</title><style>{style}{_STYLE}</style></head><body><h1>{title}</h1>",
        f"<p>{totals(comparison)}</p>",
        *(f'<p class="error">{_text(error)}</p>' for error in comparison.errors),
        *(f'<p class="{own.severity}">{_text(sentence(own))}</p>' for own in cautions(comparison)),
        *_tables(comparison, _close_ups(comparison, pictures)),
        f"<footer>iso286cad {__version__}</footer></body></html>\n",
    ]
    return "\n".join(parts)


def _close_ups(comparison: Comparison, pictures: Mapping[Path, Pictures]) -> dict[int, str]:
    """By the identity of each callout, since two may be equal."""
    found = {}
    for file in (*comparison.old, *comparison.new):
        own = pictures.get(file.path, Pictures())
        for at, callout in enumerate(file.callouts):
            picture = "".join((own.close_ups or {}).get(at, ())[:1])
            why = (own.blanks or {}).get(at) or ("" if picture else own.problem)
            found[id(callout)] = f'<p class="blank">No picture: {_text(why)}.</p>' if why else picture
    return found


def _tables(comparison: Comparison, close_ups: Mapping[int, str]) -> Iterator[str]:
    for heading, changes in by_file(comparison):
        yield f"<section><h2>{_text(heading.replace(' -> ', ' → '))}</h2><table>"
        yield "<thead><tr><th>Change</th><th>Before</th><th>After</th></tr></thead><tbody>"
        for change in changes:
            yield f'<tr><td><span class="badge warning">{label(change)}</span></td>'
            for callout in (change.old, change.new):
                yield f'<td class="state">{close_ups.get(id(callout), "")}{_facts(callout)}</td>'
            yield "</tr>"
        yield "</tbody></table></section>"


def _facts(callout: Callout | None) -> str:
    if callout is None:
        return '<p class="blank">Not in this revision.</p>'
    doubt = (
        f'<p class="{callout.status}">{callout.status}: {_text(callout.reason)}</p>' if callout.reason else ""
    )
    limits = "".join(limits_html(callout)).replace("<br>", " · ")
    return f'<b>{_text(callout.text)}</b>{limits}{doubt}<p class="place">{_text(place(callout))}</p>'
