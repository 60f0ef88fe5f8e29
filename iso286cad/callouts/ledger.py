"""The findings of a run, less those that are waived."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from iso286cad.callouts.results import Callout, FileReport, Finding, Report, findings_of
from iso286cad.drawing import Remark
from iso286cad.settings.options import Options
from iso286cad.settings.rules import RULES
from iso286cad.settings.selectors import Waiver
from iso286cad.settings.source import Origin


class Ledger:
    def __init__(self, files: Sequence[FileReport], options: Options, waivers: Sequence[Waiver]) -> None:
        self._files, self._options, self._waivers = files, options, waivers
        self._paths = {file.path for file in files}
        self._by_file: dict[Path, list[Finding]] = defaultdict(list)
        self._used: set[Waiver] = set()
        self.findings: list[Finding] = []  # those that belong to no one file
        self.waived = 0
        self._not_read: tuple[Path, ...] = ()
        for file in files:
            self._by_file[file.path] += [
                found for found in file.findings if not self._is_waived(found, [file.path])
            ]

    def report(self) -> Report:
        files = tuple(replace(file, findings=tuple(self._by_file[file.path])) for file in self._files)
        return Report(files=files, findings=tuple(self.findings), waived=self.waived, not_read=self._not_read)

    def enter_at(
        self,
        remark: Remark,
        path: Path,
        callout: Callout | None = None,
        mate: str | None = None,
        is_inferred: bool = False,
    ) -> bool:
        """A finding on a callout, and whether it counts. Its file may have been read only for a mate."""
        for finding in self._findings(remark, is_inferred):
            finding = replace(finding, callout=callout, path=path, line=callout.line if callout else None)
            if not self._is_waived(finding, [path], mate):
                (self._by_file[path] if path in self._paths else self.findings).append(finding)
                return True
        return False

    def enter(
        self,
        remark: Remark,
        origin: Origin,
        mate: str | None,
        paths: Sequence[Path],
        is_inferred: bool = False,
    ) -> None:
        """A finding on a mate or a setting, which concerns these drawings."""
        for finding in self._findings(remark, is_inferred):
            if not self._is_waived(finding, paths, mate):
                self.findings.append(replace(finding, path=origin.path, line=origin.line))

    def _findings(self, remark: Remark, is_inferred: bool) -> list[Finding]:
        found = findings_of(remark, self._options)
        return [replace(f, severity="warning") if is_inferred and f.severity == "error" else f for f in found]

    def _is_waived(self, finding: Finding, paths: Sequence[Path], mate: str | None = None) -> bool:
        callout = finding.callout
        waivers = [
            waiver
            for waiver in self._waivers
            if waiver.rule == finding.rule
            and (waiver.mate or mate or "").lower() == (mate or "").lower()
            and (waiver.selector.file is None or any(map(waiver.selector.covers, paths)))
            and (
                waiver.selector.picks(callout.id, callout.layer, [callout.text])
                if callout
                else not waiver.selector.names_a_callout
            )
        ]
        self._used.update(waivers)
        self.waived += bool(waivers)
        return bool(waivers)

    def report_not_read(self, causes: Mapping[Path, str]) -> None:
        self._not_read = tuple(sorted(causes))
        for path in self._not_read:
            self.enter_at(Remark("dwg-not-read", causes[path]), path)

    def report_lost_selectors(self) -> None:
        """A misspelt file in `[[ignore]]` would have its callouts rewritten after all."""
        for selector in (*self._options.accept, *self._options.ignore):
            pattern = selector.file
            if pattern and not pattern.exists() and not any(map(pattern.matches, self._paths)):
                entry = selector.origin.section
                message = f"{entry} names {pattern.text}, which matches no file; correct or remove it"
                self.enter(Remark("unused-waiver", message), selector.origin, None, [])

    def report_unused_waivers(self) -> None:
        """But not those for a drawing that exists and was not part of this run, nor for annotate's notes."""
        read = [file.path for file in self._files if not file.error]
        for waiver in self._waivers:
            pattern = waiver.selector.file
            is_elsewhere = pattern and not any(map(pattern.matches, read)) and pattern.exists()
            if waiver not in self._used and not is_elsewhere and RULES[waiver.rule].default != "note":
                where = f" in {pattern.text}" if pattern else ""
                message = f"the waiver of {waiver.rule}{where} matches no finding; remove it"
                self.enter(Remark("unused-waiver", message), waiver.selector.origin, None, [])
