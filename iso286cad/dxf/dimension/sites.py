"""Callouts on dimensions. The text lives twice: in the override, and in the block that displays it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from iso286cad.drawing import Edit, Facts, Numbers, Site
from iso286cad.dxf.dimension import angles, style_values
from iso286cad.dxf.dimension.dimstyle import ORDINATE, RADIUS, DimensionStyle, dimension_kind
from iso286cad.dxf.dimension.scales import Scales
from iso286cad.dxf.dimension.template import PROBE, Template
from iso286cad.dxf.storage import encoding
from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.storage.tags import Value
from iso286cad.dxf.structure import direction
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.changes import Changes
from iso286cad.dxf.text.markup import Look
from iso286cad.dxf.text.passage import Passage
from iso286cad.dxf.text.pieces import Piece, join, placed
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import Key, slots_of
from iso286cad.notation.characters import inline, latin
from iso286cad.notation.clause import Setting
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Printed, Side, Span
from iso286cad.notation.writing import Wording
from iso286cad.standard.numbers import spell

_REDRAW = "redraw the dimension in a CAD program"


def dimensions_that_matter(
    reader: Reader, container: str, records: Iterable[Record]
) -> Iterator["Dimension"]:
    """It is quick to see that most have no class in their strings, their style's suffix or their block."""
    scales = Scales(reader, container)
    for record in records:
        strings = record.index.form.strings(record.start, 1, 1000)
        is_plain = (
            reader.scope == "classes"
            and not reader.has_toleranced_suffix
            and not any(reader.may_matter(reader.plain(value, True)) for value in strings)
            and not reader.block_matters(record.string(2).upper())
        )
        if not is_plain and (dimension := Dimension(reader, record, scales)).may_matter():
            yield dimension


class Dimension:
    def __init__(self, reader: Reader, record: Record, scales: Scales | None = None) -> None:
        self._reader, self.record = reader, record
        self._scales = scales or Scales(reader, record.container)
        self.style = DimensionStyle(record, reader.dimension_styles)
        self._kind = dimension_kind(record)
        position = record.find(1)
        self._override, self._codec = reader.index.decode(
            b"" if position is None else record.bytes_at(position)
        )
        self._expansion = Template(self._override, self.style.template, self._kind)
        self._template = self._expansion.text
        self._measurement = ""
        self._twins: dict[int, list[tuple[Passage, Mention]]] = {}  # in the blocks, by a mention's start

    @cached_property
    def blocks(self) -> list[str]:
        """Its block, and those of an annotative dimension's other scales."""
        contexts = (
            record for record in self._reader.structure.belongings(self.record) if "DIM" in record.name
        )
        return list(dict.fromkeys(record.string(2).upper() for record in (self.record, *contexts)))

    @cached_property
    def displays(self) -> list[Passage]:
        found = []
        for block in self.blocks:
            shown = self._reader.structure.displayed(block)
            pieces = [self._reader.piece(slot, at) for record, at in shown for slot in slots_of(record)]
            if chains := list(join(pieces, is_one_text=True)):
                found.append(Passage(chains))
        return found

    def may_matter(self) -> bool:
        reader = self._reader
        # Without the implied R, since `R1` looks like a class.
        if reader.may_matter(markup.plain_text(self._template.replace("R<>", "<>"), True, "1")):
            return True
        if reader.scope != "classes" and self._style_values(Decimal(1)):
            return True
        return reader.block_matters(self.record.string(2).upper())

    @cached_property
    def _measured(self) -> float | None:
        return self.style.measurement(self._reader.structure.placement(self.record).layout != "Model")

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
            (m for m in self._reader.sizes(text) if m.has_size_in(span)),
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
        found = self._reader.callouts(text, setting, span)
        styled = self._add_style_values(text, span, found)
        sites = []
        for mention in found:
            facts = self._facts(text, mention, span, is_known)
            sites.append(
                self._site(text, mention, self._rounding(mention, facts) if mention is styled else facts)
            )
        if self.displays and not any(mention.classes or mention.doubt for mention in found):
            display = self.displays[0]
            for mention in self._reader.callouts(display.text, setting):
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
            self._reader.scope != "classes"
            and own.sign in ("", "Ø")
            and not own.doubt
            and (values.upper or values.lower)
        ):
            own.sides = [Side((own.end, own.end), None, displayed)]
            found.insert(0, own)
        return own if own.sides else None

    def _rounding(self, mention: Mention, facts: Facts) -> Facts:
        """A class shows whether the displayed values are right. Without one, the style's own are meant."""
        values, displayed = style_values.as_set(self.style), mention.sides[0].printed
        assert values and displayed
        facts = facts._replace(cause=style_values.rounding(values, displayed))
        is_stale = facts.cause and not mention.classes and displayed.upper > displayed.lower
        return facts.remarking("stale-text", facts.cause) if is_stale else facts

    def _site(self, text: str, mention: Mention, facts: Facts) -> Site:
        record = self.record
        place = self._reader.place(record, record.point(11 if record.find(11) is not None else 10))
        return Site(record.id, "DIMENSION", text, mention, place, (record.number,), facts)

    def _only_in_block(self, display: Passage, mention: Mention) -> Site:
        obstacle = "only the dimension's block shows the class; type it into the dimension's text"
        facts = Facts(obstacle=obstacle).doubting(mention.doubt).doubting(obstacle, "stale-text")
        return self._site(display.text, mention, facts)

    def _facts(self, text: str, mention: Mention, span: Span | None, is_known: bool) -> Facts:
        style, is_measured = self.style, span is not None and mention.has_size_in(span)
        is_basic = style.number("DIMGAP") < 0
        facts = Facts(
            needs_restating=self._style_values(mention.size) is not None,
            obstacle=self._obstacle(text, mention, is_known or not is_measured),
            bars_envelope="an ordinate dimension"
            if self._kind == ORDINATE
            else "a basic dimension" * is_basic,
            numbers=Numbers(
                None, style.converted_to, style.separator, False if int(style.number("DIMZIN")) & 4 else None
            ),
        ).doubting(mention.doubt)
        self._twins[mention.start] = []
        for display in self.displays:
            facts = self._against_block(text, mention, display, facts)
        if mention.size is not None and mention.classes and not mention.doubt:
            facts = self._against_points(mention.size, mention.size_text, is_measured, facts)
        return facts

    def _obstacle(self, text: str, mention: Mention, is_known: bool) -> str:
        users = self._reader.structure.dimension_blocks.get(self.blocks[0], ())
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
        return self._reader.obstacle(self.record, self._override)

    def _reads_like(self, record: Record) -> bool:
        if record is self.record:
            return True
        other = Dimension(self._reader, record, self._scales)
        if other._template != self._template:
            return False
        is_shown = self._reader.structure.is_shown(record.container)
        return "<>" not in self._template or not is_shown or other._computed == self._computed

    def _twin(self, own: Mention, text: str, display: Passage) -> Mention | None:
        """The size in the block that displays this one: by its rank, its classes, or its value."""
        shown = self._reader.sizes(display.text)
        sizes = self._reader.sizes(text)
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

    def _against_block(self, text: str, own: Mention, display: Passage, facts: Facts) -> Facts:
        shown = self._twin(own, text, display)
        if shown is None:
            facts = facts.barring(f"its block shows {inline(display.text)!r}; {_REDRAW}")
            return facts.doubting(facts.obstacle, "stale-text")
        self._twins[own.start].append((display, shown))
        facts = facts.barring(display.obstacle(shown))
        for slot in display.slots(shown):
            facts = facts.barring(self._reader.obstacle(slot.record, slot.raw))
        values = self._style_values(own.size)
        from_style = values is not None and style_values.may_show(values, own.size, shown)
        if _tolerance(shown, from_style) == _tolerance(own, from_style) and own.size in (shown.size, None):
            return facts
        if from_style and shown.limits and shown.classes in ([], own.classes):
            return facts
        message = f"its block shows {inline(display.text)!r}, but its text is {inline(text)!r}; {_REDRAW}"
        facts = facts._replace(needs_restating=True)
        shows_more = shown.has_tolerance or self._reader.may_matter(display.text)
        if (shows_more and own.classes) or shown.size not in (own.size, None):
            return facts.doubting(message, "stale-text")
        return facts.remarking("stale-text", message)

    def _against_points(self, size: Decimal, spelt: str, is_measured: bool, facts: Facts) -> Facts:
        measured = self._measured
        if measured is None or self.style.scale_is_unclear or (not is_measured and "<>" in self._template):
            return facts
        places = len(re.sub(r"^[^.,]*[.,]?", "", spelt))
        slack = max(
            0.5 * 10**-places if is_measured or places else 0.05, float(self.style.exact("DIMRND")) / 2
        )
        is_rounded = self._computed is not None and _bare(self._computed) == _bare(spelt)
        if is_measured:
            is_right = is_rounded or abs(measured - float(size)) <= slack * 1.001
            real = "" if is_right else spell(Decimal(f"{measured:.4f}"))
        else:
            real = self._scales.departure(
                self.record, float(size), 0.5 if is_rounded and not places else slack
            )
        if not real:
            return facts
        message = f"it shows {spell(size)}, but its points measure {real}; correct one of them"
        # A program that redraws it would show the new deviations beside the other size.
        return (
            facts.doubting(message, "stale-text")
            if is_measured
            else facts.remarking("size-mismatch", message)
        )

    def as_piece(self, site: Site) -> Piece:
        """The dimension's text as a neighbour of free text, which may hold its deviations."""
        text = latin(site.text[site.mention.start :]).partition("\n")[0]
        for display, shown in self._twins.get(site.mention.start, ())[:1]:
            return replace(display.within(shown.start, shown.end)[-1].piece, slot=None, text=text)
        height = self.style.text_height
        along = direction(self.record.real(53) or self.record.real(50))
        return placed(text, self.record.point(11), along, height, 1, (0.5, 0.5))

    def drawn_text(self) -> str:
        """What a program shows that draws the dimension itself."""
        return self._template.replace("<>", self._computed or "1")

    def shown_text(self) -> str:
        """As a reader sees it. A question mark stands for a size that cannot be worked out."""
        if self.displays:
            return self.displays[0].text
        value = angles.degrees(self.record) if angles.is_angular(self.record) else None
        size = f"{round(value, 2):g}°" if value else None if self.style.scale_is_unclear else self._computed
        return markup.plain_text(self._template, True, size or "?")

    def text_keys(self) -> list[Key]:
        """Of the texts that display it."""
        slots = (part.piece.slot for display in self.displays for part in display.parts)
        return [*self._own_keys(), *(slot.key for slot in slots if slot)]

    def _own_keys(self) -> list[Key]:
        """Without a block, it displays itself."""
        return [] if self.blocks[0] in self._reader.index.blocks else [(self.record.start, 0)]

    def collect(self, edits: Sequence[Edit], changes: Changes) -> None:
        """The changes to the texts that display it."""
        for edit in edits:
            for display, shown in self._twins[edit.site.mention.start]:
                changes.add(display.splices(shown, _for_block(edit, shown)))
        for key in self._own_keys():
            changes.drafts[key] = lambda look: self._edited(edits, look).replace("<>", self._measurement)

    def _edited(self, edits: Sequence[Edit], look: Look) -> str:
        splices = tuple(
            own for edit in edits for own in edit.wording.splices(edit.site.mention, edit.site.text)
        )
        return markup.edited(
            self._template, splices, True, self._reader.index.has_mtext, self._measurement, look
        )

    def write(self, edits: Sequence[Edit], editor: Editor, look: Look, is_off_its_line: bool) -> None:
        """The dimension's own record. A text that left its place at the line must not take the line along."""
        text = self._edited(edits, look)
        overrides: dict[str, Value] = (
            {"DIMTMOVE": 2} if is_off_its_line and self._reader.index.has_mtext else {}
        )
        if any(edit.site.facts.needs_restating for edit in edits):
            overrides |= {name: 0 for name in ("DIMTOL", "DIMLIM") if self.style.number(name)}
        override, dimpost = self._expansion.collapse(text)
        if dimpost is not None:
            overrides["DIMPOST"] = encoding.encode(dimpost, self._codec)
        new = encoding.encode(override, self._codec)
        position = self.record.find(1)
        if position is not None:
            editor.set(self.record, position, new)
        else:
            at = self.record.find(3) or self.record.find(1001) or len(self.record.codes)
            editor.replace(self.record, at, at, [(1, new)])
        self.style.override(editor, overrides)


def _bare(spelt: str) -> str:
    return (
        re.sub(r"(?:[.,]|([.,][0-9]*?))0*$", lambda found: found[1] or "", spelt)
        .replace(",", ".")
        .lstrip("0")
    )


def _for_block(edit: Edit, shown: Mention) -> Wording:
    """A block that shows only limits of size gets its nominal size back."""
    if shown.limits and edit.wording.size is None and edit.wording.sides is not None:
        return replace(edit.wording, size=inline(edit.site.mention.size_text))
    return edit.wording


def _tolerance(mention: Mention, ignore_values: bool) -> list[object]:
    printed = [mention.limits, *(side.printed for side in mention.sides)]
    values = [] if ignore_values else [found[:3] for found in printed if found]
    return [mention.classes, mention.envelope, values]
