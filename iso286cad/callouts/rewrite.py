"""Decide what each valid callout becomes, and prove that the rewritten file says so."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from iso286cad.callouts.verdict import Verdict, excerpt
from iso286cad.drawing import Edit, Remark, Site
from iso286cad.errors import Unreadable
from iso286cad.notation.characters import CIRCLED_E, inline, latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention
from iso286cad.notation.notes import Notes
from iso286cad.notation.writing import Manner, Splice, Wording, is_in_style, spliced, word
from iso286cad.settings.options import Options

_NEIGHBOURHOOD = 90  # characters, which is as far as an envelope mark reaches


def planned(verdict: Verdict, notes: Notes, options: Options) -> Verdict:
    """With its edit, or with a remark on what was not done."""
    site, mention = verdict.site, verdict.site.mention
    if verdict.status == "valid" and site.facts.read_only and not is_in_style(mention, options.style):
        message = f"{site.facts.read_only}, so it was left; change it in the program that made the drawing"
        return verdict.remarking(Remark("not-read", message))
    if verdict.status != "valid" or not mention.classes or site.facts.is_tabulated:
        return verdict
    manner = manner_of(verdict, notes, options)
    style = site.facts.stand_ins.get(options.style, options.style)
    if style != options.style:
        message = f"the file has no place here for the style {options.style}, so it gets the style {style}"
        verdict = verdict.remarking(Remark("style-not-available", message))
    is_implied = verdict.implies_envelope(notes) and options.style != "class"
    mark = manner.envelope_mark if (options.envelope or is_implied) and not mention.envelope else ""
    if mark and (why := _bars_envelope(site)):
        verdict, mark = (
            verdict.remarking(Remark("envelope-not-added", f"no envelope mark was added: {why}")),
            "",
        )
    if verdict.is_outdated or site.facts.needs_restating or not is_in_style(mention, style):
        wording = replace(word(verdict.sides, style, manner), mark=mark)
        if mention.limits and wording.size is None:
            wording = replace(wording, size=f"{verdict.sides[0].nominal:f}".replace(".", manner.separator))
    elif mark:
        wording = Wording(None, None, mark)
    else:
        return verdict
    if _reads_clearly(edit := Edit(site, verdict.sides, style, wording)):
        return replace(verdict, edit=edit)
    message = f"{excerpt(site, wording)!r} could be misread; set it apart from the text around it"
    return verdict.rejected("doubtful", "doubtful-callout", message)


def _reads_clearly(edit: Edit) -> bool:
    """Whether the new words keep their meaning among their neighbours, stacked or on one line."""
    text, mention = edit.site.text, edit.site.mention
    start, end = max(mention.start - _NEIGHBOURHOOD, 0), mention.end + _NEIGHBOURHOOD
    if edit.wording.sides is None or not re.search(
        "[0-9]", text[start : mention.start] + text[mention.end : end]
    ):
        return True
    splices = [Splice(a - start, b - start, new) for a, b, new in edit.wording.splices(mention, text)]
    new = latin(spliced(text[start:end], splices))
    return all(
        any(_says(found) in _readings(edit) for found in mentions(form)) for form in (new, inline(new))
    )


def with_one_separator(notes: Notes, verdicts: Sequence[Verdict]) -> Notes:
    """Where no text of a drawing shows a separator, it has that of most of its dimensions' styles."""
    stated = Counter(filter(None, (verdict.site.facts.numbers.separator for verdict in verdicts)))
    return replace(
        notes, separator=notes.separator or max(sorted(stated), key=stated.__getitem__, default=None)
    )


def manner_of(verdict: Verdict, notes: Notes, options: Options) -> Manner:
    """The callout's own habits come first, then the drawing's, so that one sheet has one separator."""
    site, mention = verdict.site, verdict.site.mention
    numbers = " ".join([mention.size_text, *(side.printed.text for side in mention.sides if side.printed)])
    own = re.search(r"[.,](?=[0-9])", numbers)
    separator = own[0] if own else notes.separator or "."
    leading_zero = True
    if verdict.unit == "in":
        below_one = re.search(r"(?<![0-9])(0?)\.[0-9]", numbers)
        stated = (
            notes.leading_zero if site.facts.numbers.leading_zero is None else site.facts.numbers.leading_zero
        )
        leading_zero = bool(below_one[1]) if below_one else stated or separator == ","
    return Manner(separator, leading_zero, CIRCLED_E if options.circled_e else notes.envelope_mark)


def _bars_envelope(site: Site) -> str:
    if site.mention.modifier:
        return f"the size has the modifier {site.mention.modifier}"
    kind = site.facts.bars_envelope or ("a reference dimension" if site.mention.is_reference else "")
    return kind and f"it is {kind}"


def verify(edits: Sequence[Edit], read_back: Sequence[Site]) -> None:
    """Hold the sites of the rewritten file against the edits."""
    waiting: dict[tuple[Hashable, Hashable], list[Site]] = defaultdict(list)
    for site in read_back:
        is_stale = site.facts.doubt is not None and site.facts.doubt.rule == "stale-text"
        if not (site.facts.obstacle or is_stale or site.facts.needs_restating):
            for anchor in site.anchors:
                waiting[anchor, _says(site.mention)].append(site)
    used: set[Site] = set()
    for edit in edits:
        keys = [(anchor, reading) for reading in _readings(edit) for anchor in edit.site.anchors]
        found = next(
            (site for key in keys for site in _drain(waiting.get(key, [])) if site not in used), None
        )
        if found is None:
            site = edit.site
            raise Unreadable(
                f"{site.entity} {site.id} did not read back as {excerpt(site, edit.wording)!r}, so nothing "
                "was written; try another --style, or retype that callout"
            )
        used.add(found)


def _drain(sites: list[Site]) -> Iterator[Site]:
    while sites:
        yield sites.pop()


def _says(mention: Mention) -> Hashable:
    printed = [mention.limits, *(side.printed for side in mention.sides)]
    values = tuple(found[:3] for found in printed if found)
    return mention.size, tuple(map(str, mention.classes)), values, mention.envelope


def _readings(edit: Edit) -> list[Hashable]:
    """What the new text has to say, worked out from the limits and not from the wording."""
    sides, style, mention = edit.sides, edit.style, edit.site.mention
    envelope = mention.envelope or bool(edit.wording.mark)
    if edit.wording.sides is None:
        return [_says(replace(mention, envelope=envelope))]
    classes = tuple(side.tolerance_class for side in sides)
    values = tuple(
        (side.maximum, side.minimum, True) if style == "limits" else (side.upper, side.lower, False)
        for side in sides
        if style != "class"
    )
    if len(sides) == 1 and style == "limits":
        return [(size, (), values, envelope) for size in (None, sides[0].nominal)]
    return [
        (sides[0].nominal, () if len(sides) == 1 and style == "deviations" else classes, values, envelope)
    ]
