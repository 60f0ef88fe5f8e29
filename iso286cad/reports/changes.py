"""What changed between two revisions, as text and as data."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from iso286cad.callouts.results import Callout, Finding
from iso286cad.checks.revisions import Change, Comparison
from iso286cad.reports.data import VERSION, Json, callout_json, finding_json
from iso286cad.reports.words import columns, place, plural, printable, sentence


def label(change: Change) -> str:
    return change.effect or change.kind


def by_file(comparison: Comparison) -> Iterator[tuple[str, list[Change]]]:
    """Each pair of files that differs, under its heading."""
    for (old, new), own in groupby(comparison.changes, lambda change: (change.old_path, change.new_path)):
        lone = f"{new} (new file)" if new else f"{old} (file removed)"
        yield f"{old} -> {new}" if old and new else lone, list(own)


def cautions(comparison: Comparison) -> list[Finding]:
    """What is said of a file as a whole, such as that a part of it was not read."""
    files = {file.path: file for file in (*comparison.old, *comparison.new)}.values()
    return [own for file in files for own in file.findings if not own.callout and own.severity != "note"]


def totals(comparison: Comparison) -> str:
    counts = Counter(map(label, comparison.changes))
    kinds = ", ".join(f"{count:,} {name}" for name, count in counts.items())
    words = f"{plural(len(comparison.changes), 'change')}: {kinds}" if counts else "No change"
    if comparison.errors:
        words = f"{plural(len(comparison.errors), 'file')} could not be read. {words} in the rest"
    words += f". {plural(comparison.unchanged, 'tolerance')} unchanged."
    if unsure := sum(own.status != "valid" for file in comparison.new for own in file.callouts):
        words += f" {plural(unsure, 'invalid or doubtful callout')} compared by text alone; see list --all."
    words += " General and geometric tolerances, angles and threads are not compared."
    if comparison.not_read:
        words += f" {plural(len(comparison.not_read), 'DWG file')} left out for the DXF of the same name."
    return words


def comparison_text(comparison: Comparison) -> Iterator[str]:
    for heading, changes in by_file(comparison):
        yield printable(heading)
        rows = [
            [label(own), _words(own.old), "->", _words(own.new), place(shown)]
            for own in changes
            if (shown := own.new or own.old)
        ]
        yield from (*columns(rows, "  "), "")
    yield from map(sentence, cautions(comparison))
    yield totals(comparison)


def _words(callout: Callout | None) -> str:
    if callout is None:
        return "(none)"
    return callout.text if callout.status == "valid" else f"{callout.text} [{callout.status}]"


def comparison_json(comparison: Comparison) -> Json:
    sides = (("old", comparison.old), ("new", comparison.new))
    return {
        "version": VERSION,
        "changes": [
            {
                "kind": change.kind,
                "effect": change.effect,
                "old": _callout(change.old, change.old_path),
                "new": _callout(change.new, change.new_path),
            }
            for change in comparison.changes
        ],
        "unchanged": comparison.unchanged,
        "files": [
            {"path": file.path.as_posix(), "revision": name, "error": file.error}
            for name, files in sides
            for file in files
        ],
        "findings": [finding_json(finding) for finding in cautions(comparison)],
        "not_read": [path.as_posix() for path in comparison.not_read],
    }


def _callout(callout: Callout | None, path: Path | None) -> Json | None:
    return {"path": path.as_posix(), **callout_json(callout)} if callout and path else None
