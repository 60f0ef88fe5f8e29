"""Hold the files of a run against each other."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from iso286cad.batch.paths import identity
from iso286cad.callouts.ledger import Ledger
from iso286cad.callouts.results import Examined, Report
from iso286cad.checks import geometry
from iso286cad.checks.mating import Mating
from iso286cad.settings.file import Settings
from iso286cad.settings.mates import Declared
from iso286cad.settings.selectors import FilePattern, folded


class _Shelf:
    """The checked files by the names that mates give them. Others are read when a mate asks for them."""

    def __init__(self, files: Sequence[Examined], read: Callable[[Path], Examined]) -> None:
        self._files, self._read = files, read
        self._by_identity = {identity(file.report.path): file for file in files}
        self._known: dict[FilePattern, Examined] = {}

    def __call__(self, wanted: FilePattern) -> Examined:
        if wanted not in self._known:
            key = identity(wanted.path)
            if key not in self._by_identity:
                self._by_identity[key] = self._stand_in(wanted) or self._read(_as_on_disk(wanted.path))
            self._known[wanted] = self._by_identity[key]
        return self._known[wanted]

    def _stand_in(self, wanted: FilePattern) -> Examined | None:
        """The one checked file that is its annotated copy, or its name in another letter case."""
        named = [file for file in self._files if folded(file.report.path.stem) == folded(wanted.path.stem)]
        found = [file for file in named if wanted.matches(file.report.path)]
        return found[0] if len(found) == 1 else None


def _as_on_disk(path: Path) -> Path:
    """Mates that were typed on Windows are checked on Linux, where letter case counts."""
    if os.path.lexists(path) or path == path.parent:
        return path
    folder = _as_on_disk(path.parent)
    try:
        return next((other for other in folder.iterdir() if folded(other.name) == folded(path.name)), path)
    except OSError:
        return path


def hold_together(
    files: Sequence[Examined],
    settings: Settings,
    mates: Sequence[Declared],
    pairs: Sequence[tuple[Path, Path]],
    read: Callable[[Path], Examined],
    not_read: Mapping[Path, str],
    is_commit: bool,
) -> Report:
    """`read` opens a file that a mate names, and that is not among them."""
    ledger = Ledger([file.report for file in files], settings.options, settings.waivers)
    shelf = _Shelf(files, read)
    mating = Mating(ledger, settings.options, shelf)
    for mate in mates:
        mating.declared(mate)
    for pair in pairs:
        mating.by_size(*(shelf(FilePattern(Path(), str(path))) for path in pair))
    mating.assemblies(files)
    for file in files:
        geometry.check(file, mating, ledger)
    ledger.report_not_read(not_read)
    ledger.report_lost_selectors()
    if not is_commit:  # a waiver may be for any of the drawings that the commit leaves alone
        ledger.report_unused_waivers()
    return replace(ledger.report(), mates=tuple(mating.mates))


def with_classes_only(file: Examined) -> Examined:
    """Sizes with no class were read for the mates; the report has those that it speaks of."""
    spoken_of = {id(finding.callout) for finding in file.report.findings}
    kept = [
        at
        for at, (own, traits) in enumerate(file.callouts())
        if traits.may_have_class or id(own) in spoken_of
    ]
    report = replace(file.report, callouts=tuple(file.report.callouts[at] for at in kept))
    return Examined(report, [file.traits[at] for at in kept], file.pictures and file.pictures.of(kept))
