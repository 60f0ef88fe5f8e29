"""Callouts on dimensions. The text lives twice: in the override, and in the block that displays it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from iso286cad.drawing import Edit, Remark, Site
from iso286cad.dxf import markup, private_data, style_values
from iso286cad.dxf.changes import Changes
from iso286cad.dxf.dimstyle import ORDINATE, RADIUS, DimensionStyle, dimension_kind
from iso286cad.dxf.index import Record
from iso286cad.dxf.passage import Passage
from iso286cad.dxf.pieces import Piece, join, placed
from iso286cad.dxf.sheet import Sheet
from iso286cad.dxf.slots import Key, slots_of
from iso286cad.dxf.storage import encoding
from iso286cad.dxf.storage.tags import Value
from iso286cad.dxf.structure import direction
from iso286cad.dxf.template import PROBE, Template
from iso286cad.notation.characters import inline, latin
from iso286cad.notation.clause import Setting
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Printed, Side, Span
from iso286cad.notation.writing import Splice, Wording
from iso286cad.standard.numbers import spell

_REDRAW = "redraw the dimension in a CAD program"


def dimensions_that_matter(sheet: Sheet, records: Iterable[Record]) -> Iterator["Dimension"]:
    """It is quick to see that most have no class in their strings, their style's suffix or their block."""
    for record in records:
        strings = record.index.form.strings(record.start, 1, 1000)
        is_plain = (
            sheet.scope == "classes"
            and not sheet.has_toleranced_suffix
            and not any(sheet.may_matter(sheet.plain(value, True)) for value in strings)
            and not sheet.block_matters(record.string(2).upper())
        )
        if not is_plain and (dimension := Dimension(sheet, record)).may_matter():
            yield dimension


class Dimension:
    def __init__(self, sheet: Sheet, record: Record) -> None:
        self._sheet, self.record = sheet, record
        self.style = DimensionStyle(record, sheet.dimension_styles)
        self._kind = dimension_kind(record)
        position = record.find(1)
        self._override, self._codec = sheet.index.decode(
            b"" if position is None else record.bytes_at(position)
        )
        self._expansion = Template(self._override, self.style.template, self._kind)
        self._template = self._expansion.text
        self._measurement = ""
        self._twins: dict[Site, list[tuple[Passage, Mention]]] = {}
        self.overrides: dict[str, Value] = {}

    @cached_property
    def blocks(self) -> list[str]:
        """Its block, and those of an annotative dimension's other scales."""
        contexts = (
            record for record in self._sheet.structure.belongings(self.record) if "DIM" in record.name
        )
        return list(dict.fromkeys(record.string(2).upper() for record in (self.record, *contexts)))

    @cached_property
    def displays(self) -> list[Passage]:
        found = []
        for block in self.blocks:
            shown = self._sheet.structure.displayed(block)
            pieces = [self._sheet.piece(slot, at) for record, at in shown for slot in slots_of(record)]
            if chains := list(join(pieces, is_one_text=True)):
                found.append(Passage(chains))
        return found

    def may_matter(self) -> bool:
        sheet = self._sheet
        # Without the implied R, since `R1` looks like a class.
        if sheet.may_matter(markup.plain_text(self._template.replace("R<>", "<>"), True, "1")):
            return True
        if sheet.scope != "classes" and self._style_values(Decimal(1)):
            return True
        return sheet.block_matters(self.record.string(2).upper())

    @cached_property
    def _measured(self) -> float | None:
        return self.style.measurement(self._sheet.structure.placement(self.record).layout != "Model")

    @cached_property
    def _computed(self) -> str | None:
        return None if self._measured is None else self.style.display(self._measured)

    def _text(self) -> tuple[str, Span | None]:
        """The plain text with the measurement in it, and where that stands."""
        at = markup.plain_text(self._template, True, PROBE).find(PROBE)
        text = markup.plain_text(self._template, True, self._measurement)
        return text, (at, at + len(self._measurement)) if at >= 0 else None

    def _settle_measurement(self) -> bool:
        """Take the size from the block, or else from the points. Return whether it is known."""
        self._measurement = self._computed or "1"
        text, span = self._text()
        if span is None:
            return True
        own = next(
            (m for m in self._sheet.sizes(text) if m.has_size_in(span)),
            None,
        )
        if (
            own
            and self.displays
            and (shown := self._twin(own, text, self.displays[0]))
            and shown.size is not None
        ):
            start = shown.size_span[0]
            self._measurement = self.displays[0].text[start : start + len(shown.size_text)]
            return True
        return self._computed is not None and not self.style.scale_is_unclear

    def _style_values(self, size: Decimal | None) -> Printed | None:
        """With DIMTOL or DIMLIM on, the style prints the deviations."""
        return None if size is None else style_values.as_set(self.style)

    def sites(self) -> list[Site]:
        is_known = self._settle_measurement()
        text, span = self._text()
        setting: Setting = "angle" if self._kind is None else "radius" if self._kind == RADIUS else "size"
        found = self._sheet.callouts(text, setting, span)
        styled = self._add_style_values(text, span, found)
        sites = [self._site(text, mention, span, is_known) for mention in found]
        for site in sites:
            if site.mention is styled:
                self._explain_rounding(site)
        if self.displays and not any(mention.classes or mention.doubt for mention in found):
            display = self.displays[0]
            for mention in self._sheet.callouts(display.text, setting):
                if mention.classes:
                    return [self._only_in_block(display, mention)]
        return sites

    def _add_style_values(self, text: str, span: Span | None, found: list[Mention]) -> Mention | None:
        """Give the size the values that the style displays with it. Return the mention that got them."""
        values = style_values.as_set(self.style)
        if values is None or self._kind in (None, RADIUS):
            return None
        own = next((m for m in (*found, *mentions(latin(text))) if span is None or m.has_size_in(span)), None)
        if own is None or own.size is None or len(own.sides) > 1 or (own.sides and own.sides[0].printed):
            return None
        shown = self._twin(own, text, self.displays[0]) if self.displays else None
        if span is None and shown and not (shown.limits or any(side.printed for side in shown.sides)):
            return None  # the style adds nothing to a typed size in the program that drew this block
        displayed = style_values.as_displayed(self.style, values, own.size, shown)
        if own.sides:
            own.sides[0].printed = displayed
        elif (
            self._sheet.scope != "classes"
            and own.sign in ("", "Ø")
            and not own.doubt
            and (values.upper or values.lower)
        ):
            own.sides = [Side((own.end, own.end), None, displayed)]
            found.insert(0, own)
        return own if own.sides else None

    def _explain_rounding(self, site: Site) -> None:
        """A class shows whether the displayed values are right. Without one, the style's own are meant."""
        values, displayed = style_values.as_set(self.style), site.mention.sides[0].printed
        assert values and displayed
        site.cause = style_values.rounding(values, displayed)
        if site.cause and not site.mention.classes and displayed.upper > displayed.lower:
            site.remarks += (Remark("stale-text", site.cause),)

    def _new_site(self, text: str, mention: Mention) -> Site:
        record = self.record
        point = record.point(11 if record.find(11) is not None else 10)
        site = Site(
            record.id,
            "DIMENSION",
            text,
            mention,
            self._sheet.place(record, point),
            (record.number,),
        )
        site.doubt = Remark("doubtful-callout", mention.doubt) if mention.doubt else None
        return site

    def _only_in_block(self, display: Passage, mention: Mention) -> Site:
        site = self._new_site(display.text, mention)
        site.obstacle = "only the dimension's block shows the class; type it into the dimension's text"
        site.doubt = site.doubt or Remark("stale-text", site.obstacle)
        return site

    def _site(self, text: str, mention: Mention, span: Span | None, is_known: bool) -> Site:
        site, style = self._new_site(text, mention), self.style
        is_measured = span is not None and mention.has_size_in(span)
        site.needs_restating = self._style_values(mention.size) is not None
        site.obstacle = self._obstacle(text, mention, is_known or not is_measured)
        if self._kind == ORDINATE or style.number("DIMGAP") < 0:
            site.bars_envelope = "an ordinate dimension" if self._kind == ORDINATE else "a basic dimension"
        site.separator, site.converted_to = style.separator, style.converted_to
        site.leading_zero = False if int(style.number("DIMZIN")) & 4 else None
        self._twins[site] = []
        for display in self.displays:
            self._hold_against(site, display)
        if mention.size is not None and mention.classes and not mention.doubt:
            self._hold_against_points(site, mention.size, is_measured)
        return site

    def _obstacle(self, text: str, mention: Mention, is_known: bool) -> str:
        users = self._sheet.structure.dimension_blocks.get(self.blocks[0], ())
        if not is_known:
            return f"its size cannot be worked out from its points and style; {_REDRAW}"
        if self.style.number("DIMALT"):
            return "it shows alternate units (DIMALT), which would need deviations of their own"
        if len(mention.sides) > 1 and self._style_values(mention.size):
            return "its style prints one tolerance (DIMTOL or DIMLIM) beside the two classes of a fit"
        if markup.splits_a_stack(text, mention.size_span[0], mention.end):
            return "it stands inside a stack, and stacks do not nest; retype it outside the stack"
        if self.displays and not all(self._reads_like(user) for user in users[:50]):
            return f"it shares its block with a dimension that reads otherwise; {_REDRAW}"
        return self._sheet.obstacle(self.record, self._override)

    def _reads_like(self, record: Record) -> bool:
        if record is self.record:
            return True
        other = Dimension(self._sheet, record)
        if other._template != self._template:
            return False
        is_shown = self._sheet.structure.is_shown(record.container)
        return "<>" not in self._template or not is_shown or other._computed == self._computed

    def _twin(self, own: Mention, text: str, display: Passage) -> Mention | None:
        """The size in the block that displays this one: by its rank, its classes, or its value."""
        shown = self._sheet.sizes(display.text)
        sizes = self._sheet.sizes(text)
        rank = next((at for at, size in enumerate(sizes) if size.start == own.start), None)
        if rank is None:
            return None
        ranked = shown[rank] if len(shown) == len(sizes) else None
        alike = [mention for mention in shown if own.classes and mention.classes == own.classes]
        if ranked and (not alike or any(ranked is mention for mention in alike)):
            return ranked
        if len(alike) > 1:
            alike = [mention for mention in alike if mention.size == own.size]
        alike = alike or [mention for mention in shown if mention.size == own.size or mention.limits]
        return alike[0] if len(alike) == 1 else None

    def _hold_against(self, site: Site, display: Passage) -> None:
        own = site.mention
        shown = self._twin(own, site.text, display)
        if shown is None:
            site.obstacle = site.obstacle or f"its block shows {inline(display.text)!r}; {_REDRAW}"
            site.doubt = site.doubt or Remark("stale-text", site.obstacle)
            return
        self._twins[site].append((display, shown))
        site.obstacle = site.obstacle or display.obstacle(shown)
        for slot in display.slots(shown):
            site.obstacle = site.obstacle or self._sheet.obstacle(slot.record, slot.raw)
        values = self._style_values(own.size)
        from_style = values is not None and style_values.may_show(values, own.size, shown)
        if _tolerance(shown, from_style) == _tolerance(own, from_style) and own.size in (shown.size, None):
            return
        if from_style and shown.limits and shown.classes in ([], own.classes):
            return
        message = (
            f"its block shows {inline(display.text)!r}, but its text is {inline(site.text)!r}; {_REDRAW}"
        )
        site.needs_restating = True
        shows_more = shown.has_tolerance or self._sheet.may_matter(display.text)
        if (shows_more and own.classes) or shown.size not in (own.size, None):
            site.doubt = site.doubt or Remark("stale-text", message)
        else:
            site.remarks += (Remark("stale-text", message),)

    def _hold_against_points(self, site: Site, size: Decimal, is_measured: bool) -> None:
        measured = self._measured
        if measured is None or self.style.scale_is_unclear or (not is_measured and "<>" in self._template):
            return
        places = len(re.sub(r"^[^.,]*[.,]?", "", site.mention.size_text))
        slack = max(
            0.5 * 10**-places if is_measured or places else 0.05, float(self.style.exact("DIMRND")) / 2
        )
        if abs(measured - float(size)) > slack * 1.001 and self._computed != site.mention.size_text:
            rule = "stale-text" if is_measured else "size-mismatch"
            real = spell(Decimal(f"{measured:.4f}"))
            remark = Remark(
                rule, f"it shows {spell(size)}, but its points measure {real}; correct one of them"
            )
            if is_measured:  # a program that redraws it would show these deviations beside the other size
                site.doubt = site.doubt or remark
            else:
                site.remarks += (remark,)

    def as_piece(self, site: Site) -> Piece:
        """The dimension's text as a neighbour of free text, which may hold its deviations."""
        text = latin(site.text[site.mention.start :]).partition("\n")[0]
        for display, shown in self._twins.get(site, ())[:1]:
            return replace(display.within(shown.start, shown.end)[-1].piece, slot=None, text=text)
        height = self.style.text_height
        along = direction(self.record.real(53) or self.record.real(50))
        return placed(text, self.record.point(11), along, height, 1, (0.5, 0.5))

    def drawn_text(self) -> str:
        """What a program shows that draws the dimension itself."""
        return self._template.replace("<>", self._computed or "1")

    def keys(self) -> list[Key]:
        """Of the texts that display it."""
        slots = (part.piece.slot for display in self.displays for part in display.parts)
        return [*self._own_keys(), *(slot.key for slot in slots if slot)]

    def _own_keys(self) -> list[Key]:
        """Without a block, it displays itself."""
        return [] if self.blocks[0] in self._sheet.index.blocks else [(self.record.start, 0)]

    def rewrite(self, edits: Sequence[Edit], changes: Changes) -> None:
        splices: list[Splice] = []
        for edit in edits:
            site = edit.site
            splices += edit.wording.splices(site.mention, site.text)
            site.remarks += tuple(private_data.copies_left(self.record, edit))
            for display, shown in self._twins[site]:
                changes.add(display.splices(shown, _for_block(edit, shown)))
        text = markup.edit(self._template, splices, True, self._sheet.index.has_mtext, self._measurement)
        if any(edit.site.needs_restating for edit in edits):
            self.overrides |= {name: 0 for name in ("DIMTOL", "DIMLIM") if self.style.number(name)}
        changes.shown |= dict.fromkeys(self._own_keys(), text.replace("<>", self._measurement))
        override, dimpost = self._expansion.collapse(text)
        if dimpost is not None:
            self.overrides["DIMPOST"] = encoding.encode(dimpost, self._codec)
        new = encoding.encode(override, self._codec)
        position = self.record.find(1)
        if position is not None:
            changes.editor.set(self.record, position, new)
        else:
            at = self.record.find(3) or self.record.find(1001) or len(self.record.codes)
            changes.editor.replace(self.record, at, at, [(1, new)])


def _for_block(edit: Edit, shown: Mention) -> Wording:
    """A block that shows only limits of size gets its nominal size back."""
    if shown.limits and edit.wording.size is None and edit.wording.sides is not None:
        return replace(edit.wording, size=inline(edit.site.mention.size_text))
    return edit.wording


def _tolerance(mention: Mention, ignore_values: bool) -> list[object]:
    printed = [mention.limits, *(side.printed for side in mention.sides)]
    values = [] if ignore_values else [found[:3] for found in printed if found]
    return [mention.classes, mention.envelope, values]
