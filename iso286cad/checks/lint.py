"""The rules that `check` adds for a single callout."""

import re
from collections.abc import Iterator
from dataclasses import replace

from iso286cad.callouts import fit_table
from iso286cad.callouts.reading import Reading
from iso286cad.callouts.verdict import Verdict
from iso286cad.checks.slips import likely_slip
from iso286cad.drawing import Drawing, Remark
from iso286cad.engineering import guidance
from iso286cad.notation.characters import inline, latin
from iso286cad.notation.writing import deviations, is_in_style
from iso286cad.settings.options import Options
from iso286cad.standard.values import Fit, Limits

# Only a word that stands right beside the size says what it is: `BORE FOR SHAFT Ø40 H7` is no shaft.
_HOLE = r"(?:bores?|holes?|ream(?:ed)?|drill(?:ed)?|slot|keyway|i\.?d\.?|bohrung)"
_SHAFT = r"(?:shaft|spigot|journal|o\.?d\.?|welle|zapfen)"
_BEFORE = re.compile(rf"(?i)\s*(?:[0-9]+ ?x? ?)?(?:(?P<hole>{_HOLE})|{_SHAFT})[ :]*")
_AFTER = re.compile(
    rf"(?i)\s*(?:\(E\)|Ⓔ)?\s*(?:(?P<hole>(?:thru|through)\b|↧|(?:x ?)?[0-9.,]+ ?deep\b|{_HOLE}$)|{_SHAFT}$)"
)


def linted(reading: Reading, drawing: Drawing) -> Reading:
    verdicts = [verdict.remarking(*callout_remarks(verdict, reading.options)) for verdict in reading.verdicts]
    remarks = [*reading.remarks, *fit_table.check(drawing, reading)]
    if lack := drawing.lack_of_dimensions:
        remarks.append(Remark("no-dimensions", lack))
    return replace(reading, verdicts=verdicts, remarks=remarks)


def callout_remarks(verdict: Verdict, options: Options) -> Iterator[Remark]:
    site, mention = verdict.site, verdict.site.mention
    if verdict.status != "valid":
        return
    if not mention.classes:
        yield from _slips(verdict.sides[0], mention.sign)
        return
    subject = Fit(*verdict.sides) if len(verdict.sides) == 2 else verdict.sides[0]
    if isinstance(subject, Limits) and (is_hole := _says_hole(verdict)) not in (None, subject.is_hole):
        yield wrong_feature(subject, bool(is_hole))
    yield from company_remarks(subject, options)
    style = site.facts.stand_ins.get(options.style, options.style)
    if not (site.facts.is_tabulated or is_in_style(mention, style)):
        yield Remark("not-annotated", f"{subject} is not in the style {style}; run iso286cad annotate")


def _slips(printed: Limits, sign: str) -> Iterator[Remark]:
    if sign != "R" and (found := likely_slip(printed, sign == "Ø")):
        meant, slip = found
        right = inline(deviations(meant.upper, meant.lower))
        yield Remark(
            "likely-slip", f"{printed} is {slip} {meant}, which is {right}; correct it, or waive this"
        )


def wrong_feature(limits: Limits, is_hole: bool) -> Remark:
    given, feature, case = ("shaft", "hole", "upper") if is_hole else ("hole", "shaft", "lower")
    return Remark(
        "wrong-feature", f"{limits} is a {given} class on a {feature}; a {feature} takes {case} case letters"
    )


def _says_hole(verdict: Verdict) -> bool | None:
    site, mention = verdict.site, verdict.site.mention
    if site.facts.is_hole is not None:
        return site.facts.is_hole
    before = latin(site.text[max(mention.start - 60, 0) : mention.start]).rpartition("\n")[2]
    after = latin(site.text[mention.end : mention.end + 60]).partition("\n")[0].rstrip()
    said = {bool(found["hole"]) for found in (_BEFORE.fullmatch(before), _AFTER.match(after)) if found}
    return said.pop() if len(said) == 1 else None


def company_remarks(subject: Limits | Fit, options: Options) -> Iterator[Remark]:
    """Preferred classes and fits, and the basis. A bearing or ANSI B4.1 leaves no choice of either."""
    sides = (subject.hole, subject.shaft) if isinstance(subject, Fit) else (subject,)
    if any(side.has_own_table for side in sides):
        return
    if not _is_preferred(subject, options.preferred):
        if options.preferred:
            message = (
                f"{subject} is not on the company's list; use one of {', '.join(sorted(options.preferred))}"
            )
        else:
            message = f"{subject} is not preferred by the standard; iso286cad select lists the fits that are"
        yield Remark("non-preferred", message)
    if isinstance(subject, Fit) and options.basis not in guidance.bases(subject):
        twin = guidance.twin(subject)
        advice = guidance.symbol(twin) if twin else "a hole H" if options.basis == "hole" else "a shaft h"
        yield Remark("fit-basis", f"{subject} is not on the {options.basis} basis; use {advice}")


def _is_preferred(subject: Limits | Fit, own: frozenset[str]) -> bool:
    """A company's list with no fits in it allows any fit of its classes."""
    if not own:
        return guidance.preference(subject) is not None
    if isinstance(subject, Limits):
        return any(subject.tolerance_class in name.split("/") for name in own)
    if any("/" in name for name in own):
        return guidance.symbol(subject) in own
    return _is_preferred(subject.hole, own) and _is_preferred(subject.shaft, own)
