"""For plugins in a drawing program: check and annotate the texts of its dimensions.

It needs only the standard library, since such a program brings its own Python.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from iso286cad.callouts.reading import Reading
from iso286cad.callouts.results import Finding
from iso286cad.callouts.rewrite import planned, verify
from iso286cad.callouts.verdict import Verdict, judge
from iso286cad.checks.lint import callout_remarks
from iso286cad.drawing import Edit, Scope
from iso286cad.engineering.guidance import first_choices
from iso286cad.errors import DesignationError, Unreadable
from iso286cad.for_plugins.labels import MEASUREMENT, Kept, Label, Plain, recalled, values_of
from iso286cad.notation.characters import CLOSE, OPEN, OVER, inline
from iso286cad.notation.designation import read
from iso286cad.notation.notes import read_notes
from iso286cad.notation.writing import STYLES, Style
from iso286cad.reports.zones import diagram
from iso286cad.settings.options import Options
from iso286cad.standard.values import Limits

__all__ = ["STYLES", "Options", "Outcome", "Sheet", "Style", "diagram", "first_choices", "on_one_line"]

_LAST_STACK = re.compile(rf" ?(\(?){OPEN}([^{OVER}]*){OVER}([^{CLOSE}]*){CLOSE}\)?$")


class Outcome(NamedTuple):
    """What a label is to become, which may be what it is."""

    label: Label
    findings: Sequence[Finding] = ()
    sides: Sequence[Limits] = ()  # of the dimension's own size


def on_one_line(label: Label) -> str:
    return " ".join(inline(Plain.of(label).text).split())


class Sheet:
    """`texts` are the drawing's notes, which may name its unit or the edition of the standard."""

    def __init__(self, texts: Iterable[str] = (), separator: str = ".") -> None:
        self._notes, self._separator = replace(read_notes(texts), separator=separator), separator

    def check(self, label: Label) -> list[Finding]:
        """A class that is kept counts as if it were shown."""
        own, options = recalled(label, with_values=True), Options()
        verdicts = self._judged(Plain.of(own or label), options, "all")
        found = self._findings([own.remarking(*callout_remarks(own, options)) for own in verdicts], options)
        return [*found, *self._strayed(label)]

    def annotate(self, label: Label, options: Options) -> Outcome:
        """Values that were written for another size go, even if no others can take their place."""
        own = recalled(label)
        outcome = self._rewritten(own or label, options)
        if own and label.kept and not outcome.sides:
            return outcome._replace(label=replace(own, kept=label.kept._replace(values="")))
        return outcome._replace(findings=[*outcome.findings, *self._strayed(outcome.label)])

    def follow(self, label: Label) -> Outcome:
        """Bring the values that were written up to date. A size that is not measured yet has to wait."""
        kept = label.kept
        if kept is None or label.measured is None or recalled(label) is None:
            return Outcome(label)
        if kept.unit != label.unit:
            label = replace(label, obstacle=f"its class was given in {kept.unit}, and the unit has changed")
        return self.annotate(label, Options(style=kept.style))

    def fit(self, label: Label, designation: str, options: Options) -> Outcome:
        """With this class or fit in place of any tolerance. Raises `DesignationError` if it cannot be."""
        plain = Plain.of(replace(recalled(label) or label, values=(), kept=None))
        size = plain.size()
        if size is None or size.size is None or label.setting == "angle":
            raise DesignationError("it shows no single length that could take a class")
        sides = read(f"{size.size} {designation}", unit=size.unit or label.unit)
        if not all(side.tolerance_class for side in sides):
            raise DesignationError("give a class or a fit, such as H7 or H7/g6")
        options = replace(options, envelope=options.envelope or sides[0].envelope)
        outcome = self._rewritten(plain.with_tolerance(size, _designation(sides), ""), options)
        if not outcome.sides:
            reasons = [finding.message for finding in outcome.findings]
            raise DesignationError(reasons[0] if reasons else "its text would not be read as a callout")
        return outcome

    def _judged(self, plain: Plain, options: Options, scope: Scope) -> list[Verdict]:
        notes = replace(self._notes, header_unit=plain.label.unit)
        return [judge(site, notes, options) for site in plain.sites(scope, self._separator)]

    def _findings(self, verdicts: Sequence[Verdict], options: Options) -> list[Finding]:
        return list(Reading(verdicts, self._notes, options).examined(Path()).report.findings)

    def _strayed(self, label: Label) -> list[Finding]:
        kept, size = label.kept, Plain.of(label).size()
        if kept is None or (size and size.classes) or recalled(label):
            return []
        message = (
            f"its values are not those written for {kept.designation}, and no longer follow its size; "
            "give it a class again, or empty the class that it keeps"
        )
        return [Finding("doubtful-callout", "warning", message)]

    def _rewritten(self, label: Label, options: Options) -> Outcome:
        """All of its callouts, or none."""
        plain = Plain.of(label)
        verdicts = [
            planned(replace(own, is_outdated=True), self._notes, options)
            for own in self._judged(plain, options, "classes")
        ]
        findings = self._findings(verdicts, options)
        edits = [own.edit for own in verdicts if own.edit]
        if not edits or len(edits) < len(verdicts):
            return Outcome(label, findings)
        size = plain.size()
        main = next((own for own in edits if size and own.site.mention.size_span == size.size_span), None)
        new = _edited(plain, edits, main)
        try:
            verify(edits, Plain.of(new).sites("unweighed", self._separator))
        except Unreadable as reason:
            return Outcome(label, [Finding("doubtful-callout", "warning", str(reason))])
        return Outcome(new, findings, main.sides if main else ())


def _designation(sides: Sequence[Limits]) -> str:
    return "/".join(dict.fromkeys(side.tolerance_class or "" for side in sides))


def _edited(plain: Plain, edits: Sequence[Edit], main: Edit | None) -> Label:
    """Only deviations that end the text can be stacked."""
    splices = [one for own in edits for one in own.wording.splices(own.site.mention, plain.text, True)]
    text, values = plain.spliced(splices), tuple[str, ...]()
    may_stack = main is edits[-1] and len(edits[-1].sides) == 1 and edits[-1].style != "limits"
    if may_stack and (last := _LAST_STACK.search(text)):
        text, values = (
            text[: last.start()],
            tuple(f"({row})" if last[1] else row for row in last.groups()[1:]),
        )
    new = replace(plain.label, text=inline(text), values=values, kept=None)
    written = Plain.of(new).size()
    if main is None or written is None or main.style == "class":
        return new
    mention = main.site.mention
    size = (
        MEASUREMENT if plain.span else f"{main.sides[0].nominal:f}" if mention.limits else mention.size_text
    )
    unit = plain.label.unit or ""
    return replace(new, kept=Kept(_designation(main.sides), main.style, size, unit, values_of(written)))
