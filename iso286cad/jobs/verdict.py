"""Judge a site: valid with these limits, invalid, or doubtful."""

import re
from dataclasses import dataclass, field, replace

from iso286cad.drawing import Remark, Site
from iso286cad.errors import DesignationError
from iso286cad.jobs.options import Options
from iso286cad.jobs.results import Callout, Finding, Form, Status
from iso286cad.jobs.units import Unclear, check_separator, unit_of
from iso286cad.notation.characters import BAR, CLOSE, ENVELOPE, OPEN, OVER, inline
from iso286cad.notation.meaning import Fault, check_pairing, class_sides, plain_limits
from iso286cad.notation.notes import Notes
from iso286cad.notation.printed import MICROMETRES
from iso286cad.notation.writing import Splice, Wording, spliced
from iso286cad.standard.numbers import Unit, spell, tidy
from iso286cad.standard.systems import System, system_for
from iso286cad.standard.values import Limits

_CONTEXT = 40  # how many characters on either side of a callout a report shows
_STACK_MARKS = re.compile(f"[{OPEN}{OVER}{BAR}{CLOSE}]")


@dataclass(slots=True)
class Verdict:
    site: Site
    status: Status = "valid"
    reason: Remark | None = None
    unit: Unit | None = None
    system: System | None = None
    sides: list[Limits] = field(default_factory=list)
    is_outdated: bool = False  # its printed values are to be refreshed
    wording: Wording | None = None
    remarks: tuple[Remark, ...] = ()

    @property
    def may_have_class(self) -> bool:
        return bool(self.site.mention.classes or self.site.mention.doubt or self.site.fault)

    def implies_envelope(self, notes: Notes) -> bool:
        return self.system is not None and self.system.implies_envelope and not notes.cites_independency

    def reject(self, status: Status, rule: str, message: str) -> None:
        self.status, self.reason, self.sides = status, Remark(rule, message), []

    def callout(self, notes: Notes, rank: int) -> Callout:
        site, place, mention = self.site, self.site.place, self.site.mention
        by_role = {side.is_hole if side.tolerance_class else None: side for side in self.sides}
        size = self.sides[0].nominal if self.sides else site.mention.size
        controls_form = mention.envelope or bool(mention.modifier) or self.implies_envelope(notes)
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
            new_text=excerpt(site, self.wording) if self.wording else None,
            layout=place.layout,
            layer=place.layer,
            position=place.position,
            line=place.line,
            evidence=(*mention.evidence, *site.evidence),
            _form=Form(
                mention.sign, mention.size is not None, self.may_have_class, controls_form, site.faces, rank
            ),
        )

    def findings(self, callout: Callout, options: Options) -> list[Finding]:
        # Nothing is rewritten without a class, so there is nothing to warn of leaving alone.
        is_idle = self.reason and self.reason.rule == "doubtful-callout" and not self.may_have_class
        remarks = [self.reason] if self.reason and not is_idle else []
        remarks += [*self.site.remarks, *self.remarks]
        return [finding for remark in remarks for finding in options.findings(*remark, callout)]


def judge(site: Site, notes: Notes, options: Options) -> Verdict:
    verdict = Verdict(site)
    try:
        if site.doubt:
            verdict.reject("doubtful", *site.doubt)
        elif site.fault:
            raise Fault(*site.fault)
        elif site.obstacle:
            raise Unclear(site.obstacle)
        else:
            _find_limits(verdict, notes, options)
    except (Unclear, DesignationError) as reason:
        verdict.reject("doubtful", "doubtful-callout", str(reason))
    except Fault as fault:
        is_explained = site.cause and fault.rule in ("deviation-mismatch", "bad-deviations")
        verdict.reject("invalid", fault.rule, f"{fault}; {site.cause}" if is_explained else str(fault))
    return verdict


def _find_limits(verdict: Verdict, notes: Notes, options: Options) -> None:
    site, mention = verdict.site, verdict.site.mention
    if mention.ring:  # also where the user accepted it
        raise Unclear(mention.doubt)
    check_pairing(mention)
    verdict.unit = unit_of(site, notes, options)
    check_separator(site, notes)
    if verdict.unit == "in" and any(
        side.printed and side.printed.unit == MICROMETRES for side in mention.sides
    ):
        raise Unclear("the size is in inches, but its values are in micrometres; give both in one unit")
    if not mention.classes:
        verdict.sides = [replace(plain_limits(mention, verdict.unit), envelope=mention.envelope)]
        return
    verdict.system = system_for(options.standard, verdict.unit)
    try:
        sides = class_sides(mention, verdict.system)
    except Fault as fault:
        if fault.rule == "deviation-mismatch" and not mention.has_sure_values:
            raise Unclear(
                "the values after it are not its class's, and may belong to something else; reword it"
            ) from None
        if fault.rule != "deviation-mismatch" or not options.refresh or site.is_tabulated:
            raise
        sides = class_sides(mention, verdict.system, check_printed=False)
        verdict.is_outdated = True
        verdict.remarks += (Remark("refreshed", str(fault).partition(" is printed")[0] + " was printed"),)
    for side in sides:
        if side.minimum <= 0:
            raise Unclear(
                f"{side} has a lower limit of size of {spell(side.minimum)}; check the class and the unit"
            )
    verdict.sides = [replace(side, envelope=True) for side in sides] if mention.envelope else sides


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
    splices = wording.splices(mention, text) if wording else []
    moved = [Splice(first - start, last - start, new) for first, last, new in splices]
    line = spliced(text[start : mention.end + len(after)], moved)
    return " ".join(_STACK_MARKS.sub(" ", line).split())
