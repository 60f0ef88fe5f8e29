"""Check drawings, and the mates between them."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from iso286cad.jobs.check import geometry
from iso286cad.jobs.check.mating import Mating
from iso286cad.jobs.ledger import Ledger
from iso286cad.jobs.paths import Task, identity
from iso286cad.jobs.results import FileReport, Report
from iso286cad.jobs.settings.file import Settings
from iso286cad.jobs.settings.mates import Declared
from iso286cad.jobs.settings.selectors import FilePattern, folded
from iso286cad.jobs.work import Listing, attempt


class _Shelf:
    """The checked files by the names that mates give them. Others are read when a mate asks for them."""

    def __init__(self, files: Sequence[FileReport], read: Listing) -> None:
        self._files, self._read = files, read
        self._by_identity = {identity(file.path): file for file in files}
        self._known: dict[FilePattern, FileReport] = {}

    def __call__(self, wanted: FilePattern) -> FileReport:
        if wanted not in self._known:
            key = identity(wanted.path)
            if key not in self._by_identity:
                self._by_identity[key] = self._stand_in(wanted) or attempt(
                    self._read, Task(_as_on_disk(wanted.path))
                )
            self._known[wanted] = self._by_identity[key]
        return self._known[wanted]

    def _stand_in(self, wanted: FilePattern) -> FileReport | None:
        """The one checked file that is its annotated copy, or its name in another letter case."""
        named = [file for file in self._files if folded(file.path.name) == folded(wanted.path.name)]
        found = [file for file in named if wanted.matches(file.path)]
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


def check(
    files: Sequence[FileReport],
    settings: Settings,
    mates: Sequence[Declared],
    pairs: Sequence[tuple[Path, Path]],
    is_commit: bool = False,
) -> Report:
    ledger = Ledger(files, settings.options, settings.waivers)
    shelf = _Shelf(files, Listing(replace(settings.options, pictures=False), "all"))
    mating = Mating(ledger, settings.options, shelf)
    for mate in mates:
        mating.declared(mate)
    for pair in pairs:
        mating.by_size(*(shelf(FilePattern(Path(), str(path))) for path in pair))
    mating.assemblies(files)
    for file in files:
        geometry.check(file, mating, ledger)
    ledger.report_lost_selectors()
    if not is_commit:  # a waiver may be for any of the drawings that the commit leaves alone
        ledger.report_unused_waivers()
    return Report(
        files=tuple(map(_with_classes_only, ledger.files)),
        findings=tuple(ledger.findings),
        mates=tuple(mating.mates),
        waived=ledger.waived,
        strict=settings.strict,
    )


def _with_classes_only(file: FileReport) -> FileReport:
    """Sizes with no class were read for the mates; the report has those that it speaks of."""
    spoken_of = {id(finding.callout) for finding in file.findings}
    return replace(
        file, callouts=tuple(c for c in file.callouts if c._form.may_have_class or id(c) in spoken_of)
    )
