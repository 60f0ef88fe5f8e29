"""The verdicts on one drawing, and what is to be said of it as a whole."""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from iso286cad.callouts.results import Examined, FileReport, Finding, findings_of
from iso286cad.callouts.verdict import Verdict, judge, spellings
from iso286cad.drawing import Drawing, Pictures, Remark, Site
from iso286cad.notation.notes import Notes
from iso286cad.settings.options import Options
from iso286cad.settings.selectors import Selector
from iso286cad.standard.systems import ANSI


@dataclass(frozen=True, slots=True)
class Reading:
    verdicts: Sequence[Verdict]
    notes: Notes
    options: Options
    remarks: Sequence[Remark] = ()  # on the drawing as a whole
    pictures: Pictures | None = None

    @classmethod
    def of(cls, drawing: Drawing, path: Path, options: Options) -> "Reading":
        """Judge each site, as far as the settings do not overrule that."""
        notes = drawing.notes if drawing.sites else Notes()
        accept, ignore = (
            [s for s in given if drawing.sites and s.covers(path)]
            for given in (options.accept, options.ignore)
        )
        verdicts = []
        for site in drawing.sites:
            if _is_picked(site, ignore):
                continue
            doubt, obstacle = site.facts.doubt, site.facts.obstacle
            can_accept = bool(site.mention.classes and site.mention.size and not obstacle)
            can_overrule = bool(doubt and doubt.rule != "stale-text" and options.folder)
            is_accepted = can_overrule and can_accept and _is_picked(site, accept)
            verdict = judge(site, notes, options, is_accepted)
            if doubt and can_overrule and not is_accepted:
                advice = _how_to_overrule(site, path, options, can_accept)
                verdict = verdict.rejected("doubtful", doubt.rule, f"{doubt.message}; {advice}")
            verdicts.append(verdict)
        return cls(verdicts, notes, options, drawing.remarks)

    def pictured(self, drawing: Drawing, after: bytes | None = None) -> "Reading":
        """With pictures, if they are wanted. A plain size is shown only if it is wrong."""
        shown = [own.site if own.may_have_class or own.status == "invalid" else None for own in self.verdicts]
        is_wanted = self.options.pictures and any(shown)
        return replace(self, pictures=drawing.pictures(shown, after)) if is_wanted else self

    def examined(self, path: Path, output: Path | None = None) -> Examined:
        callouts = tuple(verdict.callout() for verdict in self.verdicts)
        findings: list[Finding] = []
        for verdict, callout in zip(self.verdicts, callouts, strict=True):
            findings += verdict.findings(callout, self.options)
        for remark in (*self._remarks(), *self.remarks):
            findings += findings_of(remark, self.options)
        placed = tuple(replace(finding, path=path) for finding in findings)
        report = FileReport(path=path, output=output, callouts=callouts, findings=placed)
        return Examined(report, [verdict.traits(self.notes) for verdict in self.verdicts], self.pictures)

    def _remarks(self) -> Iterator[Remark]:
        used = {verdict.system.standard for verdict in self.verdicts if verdict.system}
        used.discard(ANSI.standard)  # its fits name it themselves
        if self.notes.standards and used and not used & self.notes.standards:
            cited, verb = sorted(self.notes.standards), "is" if len(used) == 1 else "are"
            yield Remark(
                "edition-mismatch",
                f"the drawing cites {' and '.join(cited)}, but {' and '.join(sorted(used))} {verb} in use; "
                f"give --standard {cited[0]}, or correct the note",
            )
        if "bs1916" in used and self.options.standard is None:
            yield Remark(
                "standard-assumed", "inch sizes follow BS 1916; for ISO/R 286 give --standard r286:1962"
            )
        added = sum(bool(verdict.edit and verdict.edit.wording.mark) for verdict in self.verdicts)
        if added and not self.options.envelope:
            yield Remark(
                "envelope-added",
                f"added the envelope mark (E) to {added} of its callouts: under ISO 286-1:1988 a class "
                "implies the envelope, and plain deviations do not",
            )


def _is_picked(site: Site, selectors: Sequence[Selector]) -> bool:
    return any(selector.picks(site.id, site.place.layer, spellings(site)) for selector in selectors)


def _how_to_overrule(site: Site, path: Path, options: Options, can_accept: bool) -> str:
    try:
        name = Path(os.path.relpath(path, options.folder))
    except ValueError:  # on another drive
        name = path.absolute()
    quoted = json.dumps(name.as_posix(), ensure_ascii=False)  # TOML reads the same escapes
    entry = f'with file = {quoted} and id = "{site.id}" to iso286cad.toml'
    return f"add [[accept]] or [[ignore]] {entry}" if can_accept else f"correct it, or add [[ignore]] {entry}"
