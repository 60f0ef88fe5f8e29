"""Judge a site: valid with these limits, invalid, or doubtful."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from iso286cad.callouts.results import Callout, Finding, Status, Traits, findings_of
from iso286cad.callouts.units import Unclear, UnitUnclear, check_separator, unit_of
from iso286cad.drawing import Edit, Remark, Site
from iso286cad.errors import DesignationError
from iso286cad.notation.characters import BAR, CLOSE, ENVELOPE, OPEN, OVER, inline
from iso286cad.notation.meaning import Fault, check_pairing, class_sides, plain_limits
from iso286cad.notation.mention import Mention
from iso286cad.notation.notes import Notes
from iso286cad.notation.printed import MICROMETRES
from iso286cad.notation.writing import Splice, Wording, spliced
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit, spell, tidy
from iso286cad.standard.systems import ANSI, System, system_for
from iso286cad.standard.values import Limits

_CONTEXT = 40  # how many characters on either side of a callout a report shows
_STACK_MARKS = re.compile(f"[{OPEN}{OVER}{BAR}{CLOSE}]")


@dataclass(frozen=True, slots=True)
class Verdict:
    """What we made of a site."""

    site: Site
    status: Status = "valid"
    reason: Remark | None = None
    unit: Unit | None = None
    system: System | None = None
    sides: Sequence[Limits] = ()
    is_outdated: bool = False  # its printed values are to be refreshed
    edit: Edit | None = None
    remarks: tuple[Remark, ...] = ()

    @property
    def may_have_class(self) -> bool:
        return bool(self.site.mention.classes or self.site.mention.doubt or self.site.facts.fault)

    def implies_envelope(self, notes: Notes) -> bool:
        return self.system is not None and self.system.implies_envelope and not notes.cites_independency

    def rejected(self, status: Status, rule: str, message: str) -> "Verdict":
        return replace(self, status=status, reason=Remark(rule, message), sides=())

    def remarking(self, *remarks: Remark) -> "Verdict":
        return replace(self, remarks=(*self.remarks, *remarks)) if remarks else self

    def traits(self, notes: Notes) -> Traits:
        mention, faces = self.site.mention, self.site.facts.faces
        controls_form = mention.envelope or bool(mention.modifier) or self.implies_envelope(notes)
        return Traits(mention.sign, mention.size is not None, self.may_have_class, controls_form, faces)

    def callout(self) -> Callout:
        site, place, mention = self.site, self.site.place, self.site.mention
        by_role = {side.is_hole if side.tolerance_class else None: side for side in self.sides}
        size = self.sides[0].nominal if self.sides else site.mention.size
        return Callout(
            id=site.id,
            entity=site.entity,
            text=excerpt(site),
            status=self.status,
            reason=self.reason.message if self.reason else None,
            size=None if size is None else tidy(size),
            unit=self.unit,
            standard=self.system.standard if self.system else None,
            hole=by_role.get(True),
            shaft=by_role.get(False),
            deviations=by_role.get(None),
            envelope=site.mention.envelope,
            new_text=excerpt(site, self.edit.wording) if self.edit else None,
            layout=place.layout,
            layer=place.layer,
            position=place.position,
            line=place.line,
            evidence=(*mention.evidence, *site.facts.evidence),
        )

    def findings(self, callout: Callout, options: Options) -> list[Finding]:
        # Nothing is rewritten without a class, so there is nothing to warn of leaving alone.
        is_idle = self.reason and self.reason.rule == "doubtful-callout" and not self.may_have_class
        remarks = [self.reason] if self.reason and not is_idle else []
        remarks += [*self.site.facts.remarks, *self.remarks]
        return [finding for remark in remarks for finding in findings_of(remark, options, callout)]


def judge(site: Site, notes: Notes, options: Options, is_accepted: bool = False) -> Verdict:
    """The user's acceptance overrules the format's doubt."""
    verdict, facts, mention = Verdict(site), site.facts, site.mention
    if facts.doubt and not is_accepted:
        return verdict.rejected("doubtful", *facts.doubt)
    try:
        if facts.fault:
            raise Fault(*facts.fault)
        if facts.obstacle or mention.ring:
            raise Unclear(facts.obstacle or mention.doubt)
        check_pairing(mention)
        verdict = replace(verdict, unit=(unit := unit_of(site, notes, options)))
        check_separator(site, notes)
        if unit == "in" and any(side.printed and side.printed.unit == MICROMETRES for side in mention.sides):
            raise Unclear("the size is in inches, but its values are in micrometres; give both in one unit")
        if not mention.classes:
            return replace(verdict, sides=[replace(plain_limits(mention, unit), envelope=mention.envelope)])
        verdict = replace(verdict, system=(system := _system(mention, unit, options)))
        return _with_limits(verdict, system, options)
    except UnitUnclear as reason:
        first, second = (judge(site, notes, replace(options, unit=own), is_accepted) for own in ("mm", "in"))
        if (
            first.reason
            and second.reason
            and first.status == "invalid"
            and first.reason.rule == second.reason.rule
        ):
            return replace(first, unit=None, system=None)
        return verdict.rejected("doubtful", "doubtful-callout", str(reason))
    except (Unclear, DesignationError) as reason:
        return verdict.rejected("doubtful", "doubtful-callout", str(reason))
    except Fault as fault:
        is_explained = facts.cause and fault.rule in ("deviation-mismatch", "bad-deviations")
        return verdict.rejected(
            "invalid", fault.rule, f"{fault}; {facts.cause}" if is_explained else str(fault)
        )


def _system(mention: Mention, unit: Unit, options: Options) -> System:
    """A fit of ANSI B4.1 names its standard itself. In the other unit, it or a ring may be a label."""
    if mention.is_ansi:
        if unit != "in":
            raise Unclear(
                f"{mention.classes[0]} is a fit of ANSI B4.1 only if the size is in inches; "
                "if it is, say so with --unit in"
            )
        return ANSI
    if unit != "mm" and any(found.is_ring for found in mention.classes):
        raise Unclear(
            "a bearing's ring has limits only in millimetres; if the size is, say so with --unit mm"
        )
    system = system_for(options.standard, unit)
    if system is ANSI:
        raise Unclear("ANSI B4.1 gives limits by fit, not by class; for a class, use the standard bs1916")
    return system


def _with_limits(verdict: Verdict, system: System, options: Options) -> Verdict:
    site, mention = verdict.site, verdict.site.mention
    try:
        sides = class_sides(mention, system)
    except Fault as fault:
        if fault.rule == "deviation-mismatch" and not mention.has_sure_values:
            raise Unclear(
                "the values after it are not its class's, and may belong to something else; reword it"
            ) from None
        if fault.rule != "deviation-mismatch" or not options.refresh or site.facts.is_tabulated:
            raise
        sides = class_sides(mention, system, check_printed=False)
        refreshed = Remark("refreshed", str(fault).partition(" is printed")[0] + " was printed")
        verdict = replace(verdict, is_outdated=True).remarking(refreshed)
    for side in sides:
        if side.minimum <= 0:
            raise Unclear(
                f"{side} has a lower limit of size of {spell(side.minimum)}; check the class and the unit"
            )
    return replace(
        verdict, sides=[replace(side, envelope=True) for side in sides] if mention.envelope else sides
    )


def spellings(site: Site) -> list[str]:
    """The texts that a user may name a callout by."""
    return [excerpt(site), inline(site.text[site.mention.start : site.mention.end]), inline(site.text[:1000])]


def excerpt(site: Site, wording: Wording | None = None) -> str:
    """A callout with the rest of its line, if that is short: as it stands, or in a new wording."""
    text, mention = site.text, site.mention
    before = text[max(mention.start - _CONTEXT - 1, 0) : mention.start].rpartition("\n")[2]
    after = text[mention.end : mention.end + _CONTEXT + 1].partition("\n")[0]
    if len(after) > _CONTEXT:
        mark = ENVELOPE.search(after[:8])
        after = after[: mark.end()] if mark else ""
    start = mention.start - (len(before) if len(before) <= _CONTEXT else 0)
    splices = wording.splices(mention, text, on_one_line=True) if wording else []
    moved = [Splice(first - start, last - start, new) for first, last, new in splices]
    line = spliced(text[start : mention.end + len(after)], moved)
    return " ".join(_STACK_MARKS.sub(" ", line).split())
