"""A DXF file as a drawing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from iso286cad.drawing import Edit, Rewritten, Scope, Site, Spot
from iso286cad.dxf import markup, texts
from iso286cad.dxf.changes import Changes
from iso286cad.dxf.dimensions import Dimension
from iso286cad.dxf.index import DIMENSIONS, Index, Record
from iso286cad.dxf.passage import Passage
from iso286cad.dxf.pieces import Chain, Piece, join
from iso286cad.dxf.sheet import Sheet
from iso286cad.notation.characters import latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.notes import Notes, read_notes
from iso286cad.standard.numbers import Unit

_HEADER_UNITS: dict[str, Unit] = {"1": "in", "4": "mm"}


class DxfDrawing:
    def __init__(self, data: bytes, scope: Scope = "classes") -> None:
        self.sheet = Sheet(Index(data), scope)
        self._sources: dict[Site, Dimension | texts.Text] = {}
        self._shown: dict[tuple[int, int], str] = {}
        for container in list(self.sheet.index.contents):
            self._read(container)
        self.sites = sorted(self._sources, key=_order)

    def _read(self, container: str) -> None:
        sheet = self.sheet
        records = sheet.index.contents[container]
        dimensions = [Dimension(sheet, record) for record in records if record.name in DIMENSIONS]
        dimensions = [dimension for dimension in dimensions if dimension.may_matter()]
        tables = [texts.Table(sheet, record) for record in records if record.name == "ACAD_TABLE"]
        slots = [slot for record in records for slot in sheet.slots(record)]
        has_text = any(sheet.may_matter(slot.plain) for slot in slots)
        if not (dimensions or tables or has_text) or container not in sheet.structure.shown:
            return
        neighbours: dict[str, list[Piece]] = defaultdict(list)
        stand_ins: dict[Piece, Site] = {}
        for dimension in dimensions:
            for site in dimension.sites():
                self._sources[site] = dimension
                if slots and site.mention.classes and not any(side.printed for side in site.mention.sides):
                    piece = dimension.as_piece(site)
                    stand_ins[piece] = site
                    neighbours[site.place.layout or ""].append(piece)
        for table in tables:
            for chain in table.chains():
                self._sources.update(texts.read(sheet, chain, table))
        for slot in slots if has_text or stand_ins else ():
            neighbours[sheet.structure.placement(slot.record).layout].append(sheet.piece(slot))
        for pieces in neighbours.values():
            for chain in join(pieces):
                site_of_chain = stand_ins.get(chain.columns[0][0])
                for free in _beside_dimension(site_of_chain, chain) if site_of_chain else [chain]:
                    self._sources.update(texts.read(sheet, free))

    @cached_property
    def notes(self) -> Notes:
        sheet = self.sheet
        shown = (
            record
            for container in sheet.structure.shown
            for record in sheet.index.contents.get(container, ())
        )
        words = (text for record in shown for text in self._words(record))
        return read_notes(words, _HEADER_UNITS.get(sheet.index.variable("$INSUNITS")))

    def _words(self, record: Record) -> Iterator[str]:
        sheet = self.sheet
        yield from (slot.plain for slot in sheet.slots(record))
        if record.name in DIMENSIONS or record.name == "ACAD_TABLE":
            yield markup.plain_text(record.string(1), True)
            for shown, _ in sheet.structure.displayed(record.string(2).upper()):
                yield from (slot.plain for slot in sheet.slots(shown))

    def rewrite(self, edits: Sequence[Edit]) -> Rewritten:
        from iso286cad.dxf.appearance.legibility import Legibility
        from iso286cad.dxf.appearance.scene import Scene

        changes = self._changes(edit.site for edit in edits)
        sources: dict[int, tuple[Dimension | texts.Text, list[Edit]]] = {}
        for edit in edits:
            source = self._sources[edit.site]
            sources.setdefault(id(source), (source, []))[1].append(edit)
        for source, own in sources.values():
            source.rewrite(own, changes)
            if isinstance(source, Dimension):
                source.style.override(changes.editor, source.overrides)
        changes.write_texts()
        self._shown = changes.shown
        crowded = Legibility(Scene(self.sheet), changes).mend()
        return Rewritten(changes.editor.result(), crowded)

    def _changes(self, sites: Iterable[Site]) -> Changes:
        changes = Changes(self.sheet.index)
        for site in sites:
            self._sources[site].enter(site, changes)
        return changes

    def displayers(self) -> dict[tuple[int, int], Site]:
        """The keys of the texts that display the callouts."""
        return self._changes(self.sites).sites

    def spots(self, sites: Sequence[Site]) -> list[Spot | None]:
        from iso286cad.dxf.appearance.legibility import spots
        from iso286cad.dxf.appearance.scene import Scene

        return spots(Scene(self.sheet), [self._changes([site]).sites for site in sites], self._shown)


def _order(site: Site) -> tuple[object, ...]:
    anchor = site.anchors[0]
    return (*(anchor if isinstance(anchor, tuple) else (anchor, 0)), site.mention.start)


def _beside_dimension(site: Site, chain: Chain) -> list[Chain]:
    """Take free text beside a dimension as its deviations. Return what is left to read on its own."""
    found = mentions(latin(Passage([chain]).text))[:1]
    if found and found[0].classes == site.mention.classes and any(side.printed for side in found[0].sides):
        for own, beside in zip(site.mention.sides, found[0].sides, strict=True):
            own.printed = beside.printed
        site.is_tabulated = True
        return []
    return [Chain([[piece]]) for column in chain.columns[1:] for piece in column]
